from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.db import models

from ccass.books.money.models import (
    LEDGER_ACCOUNT,
    Charge,
    MoneyBalance,
    PaymentInstruction,
    PaymentVersion,
    Posting,
)
from ccass.books.participants.authorisable import BY_BANK
from ccass.books.participants.models import Default, Participant
from ccass.core.actors import Actor
from ccass.core.amounts import CENT
from ccass.core.payments import (
    BEFORE_DELIVERY,
    OUTSTANDING,
    Instrument,
    PaymentOutcome,
    PaymentPurpose,
    PaymentStatus,
)
from ccass.core.regions import RULES
from ccass.core.words import Region, Word
from ccass.foundation.db.compiled import compiled
from ccass.foundation.db.fields import ScaledField
from ccass.foundation.journal.selectors import HistoryStep

#: An account is a participant, a sub-account and a currency.
Account = tuple[str, str, str]
_SPLIT = 10**9


def money_balances(actor: Actor) -> models.QuerySet[MoneyBalance]:
    return MoneyBalance.objects.filter(participant=actor.participant)


def postings(participant: str) -> models.QuerySet[Any]:
    """Select the participant's postings, with its own sub-account, and + for what it is paid."""
    out = models.Q(payer=participant)
    return Posting.objects.filter(out | models.Q(payee=participant)).annotate(
        sub_account=models.Case(models.When(out, then="payer_account"), default="payee_account"),
        counterparty=models.Case(models.When(out, then="payee"), default="payer"),
        change=_signed_amount(out),
    )


def _signed_amount(pays: models.Q) -> models.Case:
    return models.Case(
        models.When(pays, then=-models.F("amount")),
        default="amount",
        output_field=ScaledField(places=2),
    )


def ledger_totals(after: int = 0) -> dict[tuple[str, str, str], Decimal]:
    """Add up every account's postings, or only those after the id `after`."""
    totals: dict[tuple[str, str, str], Decimal] = defaultdict(Decimal)
    for side, sign in (("payee", 1), ("payer", -1)):
        for currency, account, participant, high, low in _posted_after(after, side=side):
            totals[participant, account, currency] += sign * (high * _SPLIT + low) * CENT
    return totals


@compiled
def _posted_after(last: int, *, side: str) -> models.QuerySet[Any, tuple[Any, ...]]:
    """Add the high and the low digits of the cents apart.

    All that ever passed through an account can be more than SQLite will add up.
    """
    cents = models.ExpressionWrapper(models.F("amount"), models.BigIntegerField())
    grouped = Posting.objects.filter(pk__gt=last).values_list("currency", f"{side}_account", side)
    return grouped.annotate(high=models.Sum(cents / _SPLIT), low=models.Sum(cents % _SPLIT))


def debtors(region: Region) -> models.QuerySet[Any]:
    """Build a subquery of the participants that owe HKSCC money for CNS."""
    owing = MoneyBalance.objects.filter(sub_account=RULES[region].settlement, amount__lt=0)
    return owing.values("participant")


def defaulters() -> models.QuerySet[Any]:
    """Build a subquery of the firms with an unresolved rejected DDI, or declared in default."""
    rejected = PaymentInstruction.objects.filter(kind=Instrument.DDI, status=PaymentStatus.REJECTED)
    declared = Default.objects.filter(ended_at=None).values("participant")
    failing = models.Q(id__in=rejected.values("payer")) | models.Q(id__in=declared)
    return Participant.objects.filter(failing | models.Q(clearing_house__in=declared)).values("id")


def unpaid_net_money() -> models.QuerySet[PaymentInstruction]:
    """Select each participant's last CPI for China Connect net money, if it is unpaid and owed."""
    cpis = PaymentInstruction.objects.filter(purpose=PaymentPurpose.CONNECT)
    firm = models.OuterRef("payer")
    later = cpis.filter(
        models.Q(payer=firm) | models.Q(payee=firm), number__gt=models.OuterRef("number")
    )
    return cpis.filter(
        ~models.Exists(later), status=PaymentStatus.UNPAID, payer__in=debtors(Region.MAINLAND)
    )


def payments(participant: str) -> models.QuerySet[Any]:
    """Select the participant's payments, with + for what it is paid. Only a payer sees the note."""
    out = models.Q(payer=participant)
    return PaymentInstruction.objects.filter(out | models.Q(payee=participant)).annotate(
        counterparty=models.Case(models.When(out, then="payee"), default="payer"),
        change=_signed_amount(out),
        own_note=models.Case(
            models.When(out, then="note"), default=models.Value(""), output_field=models.TextField()
        ),
    )


def bank_payments(bank: str) -> models.QuerySet[PaymentInstruction]:
    """Select the payments of a bank's customers that have been sent to the bank."""
    ours = PaymentInstruction.objects.filter(models.Q(payer_bank=bank) | models.Q(payee_bank=bank))
    sent = PaymentVersion.objects.filter(payment=models.OuterRef("pk"), status=PaymentStatus.ISSUED)
    return ours.filter(models.Exists(sent))


def charges(participant: str) -> models.QuerySet[Any]:
    return Charge.objects.filter(participant=participant).annotate(
        change=models.ExpressionWrapper(-models.F("amount"), ScaledField(places=2))
    )


def payment_outcome(payment: str = "pk") -> models.Case:
    """Build SQL for the `PaymentOutcome`, if any, of the payment in that outer field."""
    rejections = PaymentVersion.objects.filter(status=PaymentStatus.UNPAID, by=BY_BANK)
    is_rejected = models.Exists(rejections.filter(payment=models.OuterRef(payment)))
    return models.Case(
        models.When(is_rejected, then=models.Value(PaymentOutcome.REJECTED)),
        output_field=models.TextField(),
    )


def payment_history(number: str, *, with_notes: bool) -> list[HistoryStep]:
    """List a payment's history. The caller must first check that the user may see the payment."""
    steps = PaymentVersion.objects.filter(payment=number).order_by("pk")
    return [
        HistoryStep(at, _step(status, by).label, by, note if with_notes else "")
        for at, status, by, note in steps.values_list("at", "status", "by", "note")
    ]


def _step(status: str, by: str) -> Word:
    is_rejected = (status, by) == (PaymentStatus.UNPAID, BY_BANK)
    return PaymentOutcome.REJECTED if is_rejected else PaymentStatus(status)


def uninstructed(participant: str | None = None) -> dict[Account, Decimal]:
    """Return the balance that each account will have once its outstanding payments are made."""
    firm, of_all = participant or "", not participant
    left = defaultdict(Decimal, {row[:-1]: row[-1] for row in _balances(firm, of_all=of_all)})
    for side, sign in (("payer", 1), ("payee", -1)):
        for row in _outstanding(firm, side=side, of_all=of_all):
            left[row[:-1]] += sign * row[-1]
    return {account: amount for account, amount in sorted(left.items()) if amount}


@compiled
def _balances(firm: str, *, of_all: bool) -> models.QuerySet[Any, tuple[Any, ...]]:
    balances = MoneyBalance.objects.filter(models.Q() if of_all else models.Q(participant=firm))
    return balances.values_list(*LEDGER_ACCOUNT, "amount")


@compiled
def _outstanding(firm: str, *, side: str, of_all: bool) -> models.QuerySet[Any, tuple[Any, ...]]:
    """A delivery on hold is left out, since it is not in the ledger until it is paid."""
    own = PaymentInstruction.objects.filter(models.Q() if of_all else models.Q((side, firm)))
    outstanding = own.filter(status__in=OUTSTANDING).exclude(purpose__in=BEFORE_DELIVERY)
    return outstanding.values_list(side, "sub_account", "currency").annotate(models.Sum("amount"))
