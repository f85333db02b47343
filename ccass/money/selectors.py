from collections import defaultdict
from decimal import Decimal

from django.db.models import Case, F, Q, QuerySet, Sum, When

from ccass.core.actors import Actor
from ccass.db.fields import ScaledField
from ccass.money.models import MoneyBalance, Posting


def money_balances(actor: Actor) -> QuerySet[MoneyBalance]:
    return MoneyBalance.objects.filter(participant=actor.participant)


def postings(actor: Actor) -> QuerySet[Posting]:
    """From the participant's side: its own sub-account, and + for what it is paid."""
    out = Q(payer=actor.participant)
    return Posting.objects.filter(out | Q(payee=actor.participant)).annotate(
        sub_account=Case(When(out, then="payer_account"), default="payee_account"),
        counterparty=Case(When(out, then="payee"), default="payer"),
        change=Case(
            When(out, then=-F("amount")), default="amount", output_field=ScaledField(places=2)
        ),
    )


def ledger_totals() -> dict[tuple[str, str, str], Decimal]:
    """Balances as the postings give them."""
    totals: dict[tuple[str, str, str], Decimal] = defaultdict(Decimal)
    for side, sign in (("payee", 1), ("payer", -1)):
        grouped = Posting.objects.values_list(side, f"{side}_account", "currency")
        for participant, account, currency, total in grouped.annotate(total=Sum("amount")):
            totals[participant, account, currency] += sign * total
    return totals
