"""Check that bills agree with the money ledger, and with the interest that accrued."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import Case, F, Sum, When

from ccass.books.money.models import Charge, Posting
from ccass.core.accounts import DEPOSITORY
from ccass.core.language import _
from ccass.core.tariff import INTEREST
from ccass.core.words import Cause
from ccass.features.billing.models import InterestAccrual
from ccass.foundation.db.fields import ScaledField
from ccass.foundation.db.scope import Entry, Scope
from ccass.foundation.db.sets import unlike


def fees_booked(scope: Scope) -> Iterator[str]:
    bills = scope.new(Charge).values_list("number", "currency").annotate(total=Sum("amount"))
    cents = ScaledField[Any, Any](places=2)
    charged = Case(When(payee=DEPOSITORY, then="amount"), default=-F("amount"), output_field=cents)
    booked = scope.new(Posting).filter(cause=Cause.FEE).values_list("number", "currency")
    told = _("The posting of bill {number} does not agree with its lines.")
    return unlike(bills.exclude(total=0), booked.annotate(total=Sum(charged)), told)


def interest_booked(scope: Scope) -> Iterator[str]:
    """What each run billed as interest is the accruals that it marked as booked."""
    for firm in sorted({key[0] for key in scope.unbalanced("interest", _booked, _billed)}):
        yield _("The interest booked to {participant} is not what accrued.", participant=firm)


def _booked() -> Iterable[Entry]:
    booked = InterestAccrual.objects.exclude(booked_at=None)
    accrued = booked.values_list("participant", "kind", "currency", "booked_at")
    return accrued.annotate(total=Sum("amount"))


def _billed(scope: Scope) -> Iterable[Entry]:
    lines = scope.new(Charge).filter(fee__in=INTEREST)
    earned = Sum(-F("amount"), output_field=ScaledField[Any, Any](places=2))
    return lines.values_list("participant", "fee", "currency", "at").annotate(total=earned)
