"""Work out sellable balances: last night's holdings, less overdue shorts (10A.7A)."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Q, Sum

from ccass.books.accounts.models import HOLDING, Balance, Movement, StockAccount
from ccass.books.market.selectors import applies, market_parameters
from ccass.books.participants.models import Participant
from ccass.books.settlement.selectors import due_positions
from ccass.core.accounts import COLLATERAL_ACCOUNT, DEPOSITORY, AccountKind
from ccass.core.calendar import Calendar, at
from ccass.core.checks import Check
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.refusals import Code, Refusal
from ccass.core.schedule import SELLABLE_FIXED, moment_of
from ccass.core.words import Cause
from ccass.features.clearing.models import Adjustment, Designation
from ccass.features.clearing.selectors import uncancelled_trades
from ccass.foundation.db.history import added_since


class Seller(NamedTuple):
    """This names a stock in some of a participant's accounts.

    They are an SPSA, those that it has designated to one non-clearing participant, or all the rest.
    """

    participant: str
    investor_id: str
    stock: str
    non_clearer: str = ""


@dataclass
class Sellable:
    holding: int = 0
    overdue: int = 0
    adjusted: int = 0
    sold: int = 0

    @property
    def balance(self) -> int:
        return max(self.holding - self.overdue + self.adjusted, 0)

    @property
    def left(self) -> int:
        return max(self.balance - self.sold, 0)


class Sale(NamedTuple):
    row: int | None
    market: str
    domain: str
    quantity: int
    seller: str
    sell_clearer: str
    investor_id: str


def selling_day(now: dt.datetime, calendar: Calendar) -> dt.date:
    """Return today until its trades are netted, and after that the next trading day."""
    today = now.date()
    is_open = today.year in calendar.years and calendar.is_trading_day(today)
    if is_open and now < moment_of(SlotKey.CONNECT_NETTING, today, calendar):
        return today
    return calendar.next_that(calendar.is_trading_day, today)


def sellables(
    day: dt.date, market: str, participants: Collection[str], leaving_out: Collection[int] = ()
) -> dict[Seller, Sellable]:
    """Return the sellable balances on `day`, which should come from `selling_day`.

    A day that is still to come is worked out from the present holdings. `leaving_out` has the ids
    of trades that are not to count as sold.
    """
    found: dict[Seller, Sellable] = defaultdict(Sellable)
    spsas = StockAccount.objects.filter(participant__among=participants, kind=AccountKind.SPSA)
    ids = {row[:2]: row[2] for row in spsas.values_list("participant", "number", "investor_id")}
    keepers = {investor_id: firm for (firm, _account), investor_id in ids.items()}
    is_apart = market_parameters().on(day).applies(Check.DESIGNATED_ACCOUNTS)
    designated = _designated(day, participants) if is_apart else {}
    for firm, account, stock, quantity in _opening_holdings(day, market, participants):
        if account != COLLATERAL_ACCOUNT:
            investor_id, non_clearer = (of.get((firm, account), "") for of in (ids, designated))
            found[Seller(firm, investor_id, stock, non_clearer)].holding += quantity

    overdue_or_taken_over = Q(due__lt=day) | ~Q(trade="")
    shorts = due_positions(day).filter(
        overdue_or_taken_over, market=market, receiver=DEPOSITORY, deliverer__among=participants
    )
    for firm, stock, n in shorts.values_list("deliverer", "stock").annotate(Sum("open_quantity")):
        found[Seller(firm, "", stock)].overdue = n

    adjustments = Adjustment.objects.filter(date=day, stock__market=market)
    borne_by_spsas: Counter[Seller] = Counter()
    for firm, investor_id, stock, whose, n in adjustments.values_list(*Seller._fields, "quantity"):
        if firm in participants:
            found[Seller(firm, "", stock, whose if is_apart else "")].adjusted += n
            borne_by_spsas[Seller(firm, "", stock)] += n if investor_id else 0
        if investor_id in keepers:
            found[Seller(keepers[investor_id], investor_id, stock)].adjusted -= n

    ours = Q(sell_clearer__among=participants, investor_id="") | Q(investor_id__among=keepers)
    sales = uncancelled_trades().filter(ours, date=day, market=market).exclude(pk__in=leaving_out)
    sold = sales.values_list("sell_clearer", "investor_id", "domain", "seller")
    for firm, investor_id, stock, seller, n in sold.annotate(Sum("quantity")):
        non_clearer = seller if is_apart and seller != firm and not investor_id else ""
        found[Seller(keepers.get(investor_id, firm), investor_id, stock, non_clearer)].sold += n

    # A general clearer's overdue short comes off the balance of each firm that it clears for.
    for key, sellable in found.items():
        if key.non_clearer and (own := key._replace(non_clearer="")) in found:
            sellable.overdue = max(found[own].overdue - borne_by_spsas[own], 0)
    return found


def _designated(day: dt.date, clearers: Collection[str]) -> dict[tuple[str, int], str]:
    """Map clearer and account to the firm that the account is designated to on `day`.

    A designation to a firm that has since left the clearer no longer counts.
    """
    made = Designation.objects.filter(participant__among=clearers, date__lte=day).order_by("pk")
    latest = {row[:2]: row[2] for row in made.values_list("participant", "account", "non_clearer")}
    cleared = set(Participant.objects.filter(clearer__among=clearers).values_list("clearer", "id"))
    return {key: firm for key, firm in latest.items() if (key[0], firm) in cleared}


def _opening_holdings(
    day: dt.date, market: str, participants: Collection[str]
) -> Iterator[tuple[Any, ...]]:
    """Yield rows that add up to the day's opening holdings.

    They are the present balances, and then the day's movements reversed. Holdings that the operator
    loads, and early STIs, are not reversed, so they count at once.
    """
    held = Balance.objects.filter(participant__among=participants, stock__market=market)
    yield from held.values_list(*HOLDING, "quantity")
    moves = Movement.objects.filter(added_since(Movement, at(day, dt.time())), stock__market=market)
    moves = moves.exclude(
        Q(cause=Cause.OPENING) | Q(cause=Cause.STI, at__lt=at(day, SELLABLE_FIXED))
    )
    for side, sign in (("from", 1), ("to", -1)):
        own = moves.filter(Q((f"{side}_participant__among", participants)))
        grouped = own.values_list(f"{side}_participant", f"{side}_account", "stock")
        for *holding, quantity in grouped.annotate(Sum("quantity")):
            yield *holding, sign * quantity


def require_sellable(now: dt.datetime, sales: Sequence[Sale], replaced: Collection[int]) -> None:
    """Refuse each sale that exceeds what is left of today's sellable balance, taken in order."""
    if not sales:
        return
    named = {sale.investor_id for sale in sales} - {""}
    accounts = StockAccount.objects.filter(investor_id__among=named, closed=False)
    spsas = {each.investor_id: each for each in accounts}
    firms = {*(sale.sell_clearer for sale in sales), *(s.participant_id for s in spsas.values())}
    balances = {
        market: sellables(now.date(), market, firms, replaced)
        for market in {sale.market for sale in sales}
    }
    is_apart, faults = applies(Check.DESIGNATED_ACCOUNTS), []
    for sale in sales:
        spsa = spsas.get(sale.investor_id)
        if sale.investor_id and (spsa is None or sale.seller not in spsa.brokers.split()):
            message = _(
                "{seller} is no executing broker of an SPSA with that investor ID.",
                seller=sale.seller,
            )
            faults.append(Refusal(Code.NOT_AVAILABLE, message, field="investor_id", row=sale.row))
            continue
        keeper = spsa.participant_id if spsa else sale.sell_clearer
        non_clearer = sale.seller if is_apart and sale.seller != keeper and not spsa else ""
        sellable = balances[sale.market][Seller(keeper, sale.investor_id, sale.domain, non_clearer)]
        if sale.quantity > sellable.left:
            whose = _("Investor {investor_id}", investor_id=sale.investor_id) if spsa else keeper
            message = _(
                "{seller} may sell only {left:,} more of {stock} today. "
                "Its sellable balance is {balance:,}.",
                seller=non_clearer or whose,
                left=sellable.left,
                stock=sale.domain,
                balance=sellable.balance,
            )
            if non_clearer:
                why = _("Only the accounts that {firm} has designated to it count.", firm=keeper)
                message = sentences(message, why)
            faults.append(Refusal(Code.OVER_SELLABLE, message, field="quantity", row=sale.row))
        else:
            sellable.sold += sale.quantity
    if faults:
        raise Refusal.of(faults)
