"""Check that calls and collateral agree with the ledgers."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Case, ExpressionWrapper, F, Sum, When

from ccass.books.accounts.models import Hold
from ccass.books.money.models import MoneyBalance, PaymentInstruction, PaymentVersion, Posting
from ccass.core.accounts import DEPOSITORY, HELD_CASH, HoldKind, SubAccount
from ccass.core.language import _
from ccass.core.payments import PaymentPurpose, PaymentStatus
from ccass.core.words import Cause
from ccass.features.risk.models import Call
from ccass.features.risk.selectors import specific_collateral
from ccass.foundation.db.fields import ScaledField
from ccass.foundation.db.scope import Scope
from ccass.foundation.db.sets import unlike


def calls_booked(scope: Scope) -> Iterator[str]:
    """What a call moves outside the collateral account is what it says is to be paid."""
    cents = ScaledField[Any, Any](places=2)
    paid = Case(When(payer=DEPOSITORY, then="amount"), default=-F("amount"), output_field=cents)
    postings = scope.new(Posting).filter(cause=Cause.CALL).exclude(payer_account__in=HELD_CASH)
    calls = scope.new(Call).exclude(amount=0)
    yield from unlike(
        calls.filter(payment="").values_list("number", "currency", "amount"),
        postings.values_list("number", "currency").annotate(total=Sum(paid)),
        _("The postings of call {number} do not agree with it."),
    )
    ever = PaymentInstruction.objects.filter(purpose=PaymentPurpose.CALL)
    cpis = scope.newly(ever, PaymentVersion, "payment")
    owed = ExpressionWrapper(-F("amount"), cents)
    yield from unlike(
        calls.exclude(payment="").values_list("number", "participant", "currency", "amount"),
        cpis.values_list("subject", "payer", "currency", owed),
        _("The CPI of call {number} does not agree with it."),
    )


def collateral_kept(_scope: Scope) -> Iterator[str]:
    held = MoneyBalance.objects.exclude(participant=DEPOSITORY)
    for each in held.filter(sub_account__in=HELD_CASH, amount__lt=0):
        yield _("{account} is overdrawn.", account=each)
    given = specific_collateral().exclude(payment__status=PaymentStatus.ISSUED)
    holds = Hold.objects.filter(kind=HoldKind.SPECIFIC, quantity__gt=0)
    cash = held.filter(sub_account=SubAccount.SPECIFIC_CASH).exclude(amount=0)
    yield from unlike(
        given.exclude(account=None).values_list("participant", "stock").annotate(Sum("quantity")),
        holds.values_list("participant", "stock", "quantity"),
        _("The stock that {participant} has as specific collateral is not what it gave."),
        "participant",
    )
    yield from unlike(
        given.exclude(amount=None).values_list("participant", "currency").annotate(Sum("amount")),
        cash.values_list("participant", "currency", "amount"),
        _("The cash that {participant} has as specific collateral is not what it gave."),
        "participant",
    )
