import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Sum

from ccass.books.accounts.models import HOLDING, Balance
from ccass.books.participants.selectors import of_participant
from ccass.books.settlement.models import Loan, Position
from ccass.books.settlement.selectors import due_positions
from ccass.core.accounts import DEPOSITORY
from ccass.core.actors import Actor
from ccass.core.nominee.lines import Choice, Ground, Line
from ccass.features.nominee.models import Announcement, CorporateInstruction, Entitlement
from ccass.features.nominee.words import ENDED, InstructionStatus, Progress

LIVE = tuple(each for each in Progress if each not in ENDED)


def live() -> QuerySet[Announcement]:
    return Announcement.objects.filter(status__in=LIVE)


def concerning(firm: str) -> Q:
    """Match the announcements in stock that a firm holds, has lent or is due, or that it is in."""
    stocks = Q(stock=OuterRef("stock")) | Q(stock=OuterRef("rights_stock"))
    positions = Position.objects.filter(Q(deliverer=firm) | Q(receiver=firm), closed_at=None)
    found = (
        Balance.objects.filter(stocks, participant=firm, quantity__gt=0),
        positions.filter(stocks),
        Loan.objects.filter(stocks, lender=firm, outstanding__gt=0),
        entitlements_of(firm).filter(dividend=OuterRef("pk")),
    )
    return Q(*map(Exists, found), _connector=Q.OR)


def entitlements_of(firm: str) -> QuerySet[Entitlement]:
    return Entitlement.objects.filter(Q(payer=firm) | Q(payee=firm))


def instructions(actor: Actor) -> QuerySet[CorporateInstruction]:
    return CorporateInstruction.objects.filter(participant=actor.participant)


def lines_of(numbers: Collection[str], firm: str = "") -> dict[str, list[Line]]:
    """Return the stored lines of those announcements, of all firms or of one, by number."""
    rows = (entitlements_of(firm) if firm else Entitlement.objects).filter(dividend__among=numbers)
    return _grouped(Line, rows.order_by("pk").values_list("dividend", *Line._fields))


def choices_of(numbers: Collection[str], firm: str = "") -> dict[str, list[Choice]]:
    """Return the instructions that are in force for those announcements, by number."""
    rows = CorporateInstruction.objects.filter(
        of_participant(firm), announcement__among=numbers, status=InstructionStatus.ACCEPTED
    )
    return _grouped(Choice, rows.order_by("pk").values_list("announcement", *Choice._fields))


def bases_of(stocks: Collection[str], today: dt.date, firm: str = "") -> dict[str, list[Line]]:
    """Return, by stock, a bare line for each holding, each position that is due, and each loan.

    HKSCC's own holding gets none, since the longs claim on it.
    """
    found: dict[str, list[Line]] = defaultdict(list)
    held = Balance.objects.filter(of_participant(firm), stock__among=stocks, quantity__gt=0)
    held = held.exclude(participant=DEPOSITORY).order_by("participant", "account")
    for holder, account, stock, quantity in held.values_list(*HOLDING, "quantity"):
        found[stock].append(Line(Ground.HOLDING, DEPOSITORY, holder, account, "", quantity))
    whose = of_participant(firm, "deliverer") | of_participant(firm, "receiver")
    failed = due_positions(today).filter(whose, stock__among=stocks, open_quantity__gt=0)
    terms = ("stock", "deliverer", "receiver", "pk", "open_quantity")
    for stock, payer, payee, number, quantity in failed.order_by("pk").values_list(*terms):
        found[stock].append(Line(Ground.CLAIM, payer, payee, None, number, quantity))
    loans = Loan.objects.filter(of_participant(firm, "lender"), stock__among=stocks)
    lent = loans.filter(outstanding__gt=0).order_by("pk")
    for stock, lender, number, quantity in lent.values_list("stock", "lender", "pk", "outstanding"):
        found[stock].append(Line(Ground.LOAN, DEPOSITORY, lender, None, number, quantity))
    return found


def shares_held(stocks: Collection[str]) -> Counter[str]:
    """Return how many shares of each stock the depository has issued."""
    held = Balance.objects.filter(stock__among=stocks, quantity__gt=0)
    return Counter(dict(held.values_list("stock").annotate(Sum("quantity"))))


def _grouped(make: Any, rows: Iterable[Sequence[Any]]) -> dict[str, list[Any]]:
    found = defaultdict(list)
    for row in rows:
        found[row[0]].append(make._make(row[1:]))
    return found
