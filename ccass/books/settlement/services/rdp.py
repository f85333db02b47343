"""Keep a delivery's shares on hold until they are paid for (12.1.6, 13.1.1, 14.7.2).

Under Realtime Delivery versus Payment (RDP) they wait for a CPI. A DVP ISI on hold is handled in
the same way, but waits for an EPI that is confirmed on the next settlement day.
"""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Sequence

from django.db.models import Sum

from ccass.books.accounts.selectors import deliverable
from ccass.books.accounts.services import holds_change, reservations_change
from ccass.books.market.selectors import applies, market_calendar
from ccass.books.money.models import PaymentInstruction
from ccass.books.money.services.payments import payments_change, payments_create
from ccass.books.participants.authorisable import BY_RUN
from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import open_parts
from ccass.books.settlement.services.parts import deliveries_book
from ccass.books.settlement.services.positions import positions_change
from ccass.core.accounts import HoldKind, SubAccount
from ccass.core.checks import Check
from ccass.core.deadlines import confirmed_at
from ccass.core.language import _
from ccass.core.payments import BEFORE_DELIVERY, Instrument, PaymentPurpose, PaymentStatus
from ccass.core.positions import Delivery, Holding
from ccass.core.stock import Stock
from ccass.core.words import AWAITING_PAYMENT, Action, Reason, Status
from ccass.foundation.db import bulk


def rdp_start(now: dt.datetime, stock: Stock, deliveries: Sequence[Delivery], by: str = "") -> None:
    """Put the deliveries' shares on hold, and ask each receiver's bank to pay.

    The shares have already been taken from `stock`.
    """
    if not deliveries:
        return
    _change_holds(deliveries, 1)
    bulk.update(
        Position, ["from_reserved"], ((stock.drawn.get(d.number, 0), d.number) for d in deliveries)
    )
    numbers = [each.number for each in deliveries]
    positions_change(now, numbers, Action.HOLD_SHARES, by, status=Status.SHARES_ON_HOLD, reason="")
    payments = [
        PaymentInstruction(
            kind=Instrument.CPI if each.is_rdp else Instrument.EPI,
            purpose=PaymentPurpose.RDP if each.is_rdp else PaymentPurpose.HELD_DVP,
            sub_account=SubAccount.MISCELLANEOUS,
            payer=each.receiver,
            payee=each.deliverer,
            currency=each.currency,
            amount=each.amount,
            subject=each.number,
        )
        for each in deliveries
    ]
    if epis := [each for each in payments if each.kind == Instrument.EPI]:
        next_morning = confirmed_at(now, market_calendar())
        for epi in epis:
            epi.due_at = next_morning
    payments_create(now, payments)


def rdp_validate(now: dt.datetime, numbers: Collection[str]) -> None:
    """Note that the receivers' banks have undertaken to pay, so that nobody can revoke (12.1.5)."""
    held = Position.objects.filter(number__among=numbers, status=Status.SHARES_ON_HOLD)
    if numbers and (found := list(held.values_list("pk", flat=True))):
        positions_change(now, found, Action.VALIDATE, status=Status.PAYMENT_VALIDATED)


def rdp_settle(now: dt.datetime, numbers: Collection[str]) -> None:
    """Deliver the shares on hold for these positions, which have been paid for."""
    if deliveries := _awaiting_payment(numbers):
        if applies(Check.PAYMENT_VALIDATED):
            rdp_validate(now, [each.number for each in deliveries if each.is_rdp])
        stock = deliverable({each.destination for each in deliveries})
        for delivery in deliveries:
            stock.give(delivery)
        _change_holds(deliveries, -1)
        deliveries_book(now, deliveries, deliveries, Action.SETTLE)
        reservations_change(stock.reserved_at_first, stock.reserved)


def rdp_return(now: dt.datetime, numbers: Collection[str]) -> None:
    """Free the shares on hold for positions that went unpaid, and make them matched again."""
    if deliveries := _awaiting_payment(numbers):
        _free_shares(deliveries)
        returned = [each.number for each in deliveries]
        changes = {"status": Status.MATCHED, "reason": Reason.UNPAID}
        positions_change(now, returned, Action.RETURN_SHARES, "", **changes)


def rdp_cancel(now: dt.datetime, numbers: Collection[str], note: str = "") -> None:
    """Free the shares and cancel the payments of any of these closing positions that have them.

    The note says why. By default it is that they were revoked.
    """
    if deliveries := _awaiting_payment(numbers):
        _free_shares(deliveries)
        unpaid = PaymentInstruction.objects.filter(
            purpose__in=BEFORE_DELIVERY, status=PaymentStatus.ISSUED, subject__among=numbers
        )
        payments_change(
            now, list(unpaid), PaymentStatus.CANCELLED, BY_RUN, note or _("The receiver revoked it")
        )


def _awaiting_payment(numbers: Collection[str]) -> list[Delivery]:
    if not numbers:
        return []
    found = Position.objects.filter(number__among=numbers, status__in=AWAITING_PAYMENT)
    return open_parts(found.order_by("pk"))


def _free_shares(deliveries: Sequence[Delivery]) -> None:
    """Lift the hold on the shares, and reserve again those that came from a linked receipt."""
    _change_holds(deliveries, -1)
    linked = Position.objects.filter(
        number__among=[d.number for d in deliveries], from_reserved__gt=0
    )
    links = linked.values_list("deliverer", "deliverer_account", "stock", "due", "deliverer_link")
    reservations_change({}, {row[:-1]: row[-1] for row in links.annotate(Sum("from_reserved"))})


def _change_holds(deliveries: Sequence[Delivery], sign: int) -> None:
    changes: Counter[Holding] = Counter()
    for each in deliveries:
        changes[each.source] += sign * each.quantity
    holds_change(HoldKind.RDP, changes)
