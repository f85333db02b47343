"""Find a firm's orders, and what it has input for each."""

import datetime as dt
from collections.abc import Iterable
from typing import Any

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Subquery, Value, When

from ccass.books.market.models import Security
from ccass.core.calendar import PURGED_AFTER
from ccass.core.words import Cause, Status, TransferStatus
from ccass.features.instructions.models import Instruction
from ccass.features.nominee.models import CorporateInstruction
from ccass.features.nominee.words import InstructionStatus
from ccass.features.transfers.models import Transfer
from ccass.practice.world.models import ClientOrder
from ccass.practice.world.words import ALTERATIONS, Flaw, OrderKind, OrderStatus

_GIVEN_UP = (Status.DELETED, Status.REJECTED, Status.REVOKED)
#: An input is for an order if it quotes the order's reference, or quotes none and has these terms.
_SAME_SI = ("type", "counterparty", "stock", "quantity", "settlement_date")
_SAME_ATI = ("stock", "quantity", "to_account")


def arrived(firm: str, now: dt.datetime) -> QuerySet[ClientOrder]:
    return ClientOrder.objects.filter(participant=firm, arrives_at__lte=now)


def with_inputs(orders: QuerySet[ClientOrder]) -> QuerySet[Any]:
    """Annotate orders with the number of the firm's last input for each, as `instruction`."""
    return orders.annotate(instruction=_of_inputs("-pk", "pk"))


def with_times(orders: QuerySet[ClientOrder]) -> QuerySet[Any]:
    """Also annotate when the first input for each was made, and when an SI for it first matched."""
    matched = sis_for_order().filter(position__isnull=False).order_by("position__opened_at")
    found: QuerySet[Any] = with_inputs(orders).annotate(
        input_at=_of_inputs("pk", "input_at"),
        matched_at=Subquery(matched.values("position__opened_at")[:1]),
    )
    return found


def inbox(firm: str, now: dt.datetime) -> QuerySet[Any]:
    """Select the orders that have arrived, each with its `status`.

    An order is done once something is input for it, whether or not that is right.
    """
    later = arrived(firm, now).filter(
        reference=OuterRef("reference"), kind__in=ALTERATIONS, number__gt=OuterRef("number")
    )
    was_altered = Q(kind=OrderKind.AMEND) | Q(corrected_at__isnull=False)
    same_money = Q(amount=OuterRef("amount")) | Q(amount=None)
    up_to_date = sis_for_order().filter(same_money, **{name: OuterRef(name) for name in _SAME_SI})
    is_done = (
        Q(~Exists(sis_for_order()), kind=OrderKind.CANCEL)
        | (was_altered & Exists(up_to_date))
        | (~was_altered & ~Q(kind=OrderKind.CANCEL) & Q(instruction__isnull=False))
    )
    has_lapsed = Q(due__lt=now.date() - PURGED_AFTER) | Q(kind=OrderKind.ELECT, due__lt=now.date())
    found: QuerySet[Any] = with_inputs(arrived(firm, now)).annotate(
        stock_name=Subquery(Security.objects.filter(code=OuterRef("stock")).values("name")),
        status=Case(
            When(reply_due__isnull=False, then=Value(OrderStatus.QUERIED)),
            When(
                flaw=Flaw.DUPLICATE, corrected_at__isnull=False, then=Value(OrderStatus.WITHDRAWN)
            ),
            When(Exists(later), then=Value(OrderStatus.REPLACED)),
            When(is_done, then=Value(OrderStatus.DONE)),
            When(has_lapsed, then=Value(OrderStatus.LAPSED)),
            default=Value(OrderStatus.TO_DO),
        ),
    )
    return found


def in_force(orders: Iterable[ClientOrder], moment: dt.datetime) -> dict[str, Any]:
    """Return, by reference, the last order about each deal that had arrived by that moment.

    `orders` must be in order of number.
    """
    real = (each for each in orders if each.flaw != Flaw.DUPLICATE)
    return {each.reference: each for each in real if each.arrives_at <= moment}


def sis_for_order() -> QuerySet[Instruction]:
    """Build a subquery of the SIs for the outer query's order."""
    sis = Instruction.objects.filter(_quotes_or_has(_SAME_SI), participant=OuterRef("participant"))
    return sis.filter(kind=Cause.SI).exclude(state__in=_GIVEN_UP)


def atis_for_order() -> QuerySet[Transfer]:
    since = Q(input_at__gte=OuterRef("arrives_at"), participant=OuterRef("participant"))
    atis = Transfer.objects.filter(since, _quotes_or_has(_SAME_ATI), kind=Cause.ATI)
    return atis.filter(status=TransferStatus.SETTLED)


def _of_inputs(order: str, field: str) -> Case:
    elections = CorporateInstruction.objects.filter(
        **{name: OuterRef(name) for name in ("participant", "announcement", "account")},
        status=InstructionStatus.ACCEPTED,
    )
    ati, election, si = (
        Subquery(each.order_by(order).values(field)[:1])
        for each in (atis_for_order(), elections, sis_for_order())
    )
    return Case(
        When(kind=OrderKind.MOVE, then=ati), When(kind=OrderKind.ELECT, then=election), default=si
    )


def _quotes_or_has(names: Iterable[str]) -> Q:
    quoted = ClientOrder.objects.filter(
        participant=OuterRef("participant"), reference=OuterRef("reference")
    )
    has_terms = Q(~Exists(quoted), **{name: OuterRef(name) for name in names})
    return Q(reference=OuterRef("reference")) | has_terms
