from collections import Counter
from collections.abc import Collection, Iterable

from django.db.models import BigIntegerField, Case, F, Q, QuerySet, Sum, When

from ccass.accounts.models import HOLDING, Balance, Movement, StockAccount
from ccass.core.actors import Actor
from ccass.core.batch import Holding
from ccass.db import balances as stored


def stock_accounts(actor: Actor) -> QuerySet[StockAccount]:
    return StockAccount.objects.filter(participant=actor.participant)


def account_kinds(participants: Iterable[str]) -> dict[tuple[str, int], str]:
    accounts = StockAccount.objects.filter(participant__among=set(participants))
    rows = accounts.values_list("participant", "number", "kind")
    return {(participant, number): kind for participant, number, kind in rows}


def balances(actor: Actor) -> QuerySet[Balance]:
    return Balance.objects.filter(participant=actor.participant, quantity__gt=0)


def quantities(holdings: Collection[Holding]) -> dict[Holding, int]:
    """The balance of each of `holdings` that has one."""
    return {row[:-1]: row[-1] for row in stored.load(Balance, HOLDING, holdings, "quantity")}


def movements(actor: Actor) -> QuerySet[Movement]:
    """From the participant's side: its own account, and + for what it received."""
    out = Q(from_participant=actor.participant)
    return Movement.objects.filter(out | Q(to_participant=actor.participant)).annotate(
        account=Case(When(out, then="from_account"), default="to_account"),
        counterparty=Case(When(out, then="to_participant"), default="from_participant"),
        change=Case(
            When(out, then=-F("quantity")), default="quantity", output_field=BigIntegerField()
        ),
    )


def ledger_totals(*, participant: str | None = None, mark: int | None = None) -> Counter[Holding]:
    """Balances as the movements up to the id `mark` give them."""
    totals: Counter[Holding] = Counter()
    for side, sign in (("to", 1), ("from", -1)):
        rows = Movement.objects.all() if mark is None else Movement.objects.filter(pk__lte=mark)
        if participant:
            rows = rows.filter(**{f"{side}_participant": participant})
        grouped = rows.values_list(f"{side}_participant", f"{side}_account", "stock")
        for holder, account, stock, total in grouped.annotate(total=Sum("quantity")):
            totals[holder, account, stock] += sign * total
    return totals
