"""Check that payments and holds agree with the ledgers."""

from collections.abc import Iterator

from django.db.models import Count, Sum
from django.db.models.functions import Upper

from ccass.books.accounts.models import HOLDING, Hold
from ccass.books.money.models import PaymentInstruction, PaymentVersion, Posting
from ccass.books.settlement.models import Position
from ccass.core.accounts import HoldKind
from ccass.core.language import _
from ccass.core.payments import BEFORE_DELIVERY, MADE, UNDER_WAY
from ccass.core.words import AWAITING_PAYMENT, Cause
from ccass.foundation.db.scope import Scope
from ccass.foundation.db.sets import unlike

_PAID = (Cause.DDI, Cause.DCI, Cause.EPI, Cause.CPI)


def payments_booked(scope: Scope) -> Iterator[str]:
    ever = PaymentInstruction.objects.filter(status__in=MADE)
    made = scope.newly(ever, PaymentVersion, "payment", status__in=MADE).values_list(
        "number", "kind", "currency", "amount", "payer", "sub_account", "payee", "sub_account"
    )
    postings = scope.new(Posting).filter(cause__in=_PAID)
    booked = postings.values_list(
        "number",
        Upper("cause"),
        "currency",
        "amount",
        "payee",
        "payee_account",
        "payer",
        "payer_account",
    )
    yield from unlike(made, booked, _("The postings of payment {number} do not agree with it."))
    for row in postings.values_list("number").annotate(n=Count("pk")).filter(n__gt=1):
        yield _("Payment {number} has more than one posting.", number=row[0])


def rdp_shares_held(_scope: Scope) -> Iterator[str]:
    waiting = Position.objects.filter(closed_at=None, status__in=AWAITING_PAYMENT)
    wanted = waiting.values_list("deliverer", "deliverer_account", "stock").annotate(
        Sum("quantity")
    )
    held = Hold.objects.filter(kind=HoldKind.RDP, quantity__gt=0).values_list(*HOLDING, "quantity")
    told = _("The shares that {participant} has on hold do not agree with its RDP deliveries.")
    yield from unlike(wanted, held, told, "participant")
    cpis = PaymentInstruction.objects.filter(purpose__in=BEFORE_DELIVERY, status__in=UNDER_WAY)
    yield from unlike(
        waiting.values_list("number", "amount"),
        cpis.values_list("subject", "amount"),
        _("The CPI of {number} does not agree with it."),
    )
