from collections import Counter
from collections.abc import Collection, Iterable

from django.db.models import BigIntegerField, Case, F, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.db.models.functions import Coalesce

from ccass.books.accounts.models import HOLDING, Balance, Hold, Movement, Reservation, StockAccount
from ccass.core.actors import Actor
from ccass.core.positions import Holding
from ccass.core.stock import Stock
from ccass.foundation.db import balances as stored
from ccass.foundation.db.compiled import compiled


def stock_accounts(actor: Actor) -> QuerySet[StockAccount]:
    return StockAccount.objects.filter(participant=actor.participant)


def account_kinds(participants: Iterable[str]) -> dict[tuple[str, int], str]:
    """Return the kind of each open account, by participant and account number."""
    return {(firm, number): kind for firm, number, kind in _open_accounts(set(participants))}


@compiled
def _open_accounts(participants: Iterable[str]) -> QuerySet[StockAccount, tuple[str, int, str]]:
    accounts = StockAccount.objects.filter(participant__among=participants, closed=False)
    return accounts.values_list("participant", "number", "kind")


def balances(actor: Actor) -> QuerySet[Balance]:
    return Balance.objects.filter(participant=actor.participant, quantity__gt=0)


def of_balance(model: type[Reservation | Hold], **wanted: object) -> Coalesce:
    """Build a subquery for how much of each balance in the outer query is reserved, or on hold."""
    own = model.objects.filter(**{name: OuterRef(name) for name in HOLDING}, **wanted)
    total = own.values("stock").annotate(total=Sum("quantity")).values("total")
    return Coalesce(Subquery(total), 0, output_field=BigIntegerField())


def deliverable(holdings: Collection[Holding]) -> Stock:
    """Load the holdings' free and reserved stock. Stock on hold is left out, and is not usable."""
    free = Counter(quantities(holdings))
    reserved = {
        row[:-1]: row[-1]
        for row in stored.load(Reservation, HOLDING, holdings, "due", "linkage", "quantity")
    }
    for link, quantity in reserved.items():
        free[link[:3]] -= quantity
    for *holding, quantity in stored.load(Hold, HOLDING, holdings, "quantity"):
        free[tuple(holding)] -= quantity
    return Stock(free, reserved)


def quantities(holdings: Collection[Holding]) -> dict[Holding, int]:
    """Return the balance of each of `holdings` that has one."""
    return {row[:-1]: row[-1] for row in stored.load(Balance, HOLDING, holdings, "quantity")}


def movements(actor: Actor) -> QuerySet[Movement]:
    """Select the participant's movements, with only its own accounts, and - for what left it."""
    out, into = Q(from_participant=actor.participant), Q(to_participant=actor.participant)
    return Movement.objects.filter(out | into).annotate(
        out_of=Case(When(out, then="from_account")),
        into=Case(When(into, then="to_account")),
        counterparty=Case(When(~into, then="to_participant"), When(~out, then="from_participant")),
        change=Case(
            When(into, then="quantity"), default=-F("quantity"), output_field=BigIntegerField()
        ),
    )


def ledger_totals(*, participant: str, mark: int) -> Counter[Holding]:
    """Add up the participant's balances from its movements, up to the last id `mark`."""
    totals: Counter[Holding] = Counter()
    for side, sign in (("to", 1), ("from", -1)):
        rows = Movement.objects.filter(Q((f"{side}_participant", participant)), pk__lte=mark)
        grouped = rows.values_list(f"{side}_participant", f"{side}_account", "stock")
        for holder, account, stock, total in grouped.annotate(total=Sum("quantity")):
            totals[holder, account, stock] += sign * total
    return totals
