"""What an event of the feed settled. It is worked out on reading, so a run writes no more for it.

The terms of a position or a transfer never change, and a position's history has what was still open
before it closed. Only the event of a part that leaves a CNS position open stores its own figures.
"""

from functools import cache
from typing import Any

from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, When

from ccass.books.settlement.models import Position, PositionVersion
from ccass.core.words import Payment, Status, TransferStatus
from ccass.features.instructions.models import Instruction
from ccass.features.transfers.models import Transfer
from ccass.foundation.journal.models import Occurrence, Subject

_INSTRUCTION = Q(subject=Subject.INSTRUCTION, status=Status.SETTLED)
_TRANSFER = Q(subject=Subject.TRANSFER, status=TransferStatus.SETTLED)
_LAST_PART = Q(subject=Subject.POSITION, status=Status.SETTLED)
_EARLIER_PART = Q(quantity__isnull=False)


@cache
def events_with_settled() -> QuerySet[Any]:
    """Select all events, with `settled_quantity`, `settled_amount` and `settled_currency`.

    All are null if the event settled nothing, and the last two if it was free of payment. The
    query is slow to build, so it is kept. Filter it, and never read it as it is.
    """
    number = OuterRef("number")
    instruction = Instruction.objects.filter(pk=number)
    paid_instruction = instruction.exclude(payment=Payment.FOP)
    transfer = Transfer.objects.filter(pk=number)
    paid_transfer = transfer.filter(amount__gt=0)
    paid_position = Position.objects.filter(pk=number).exclude(payment=Payment.FOP)
    last_open = PositionVersion.objects.filter(position=number, closed_at=None).order_by("-pk")
    found: QuerySet[Any] = Occurrence.objects.annotate(
        settled_quantity=Case(
            When(_INSTRUCTION, _first(instruction, "position__quantity")),
            When(_TRANSFER, _first(transfer, "quantity")),
            When(_LAST_PART, _first(last_open, "open_quantity")),
            default=F("quantity"),
        ),
        settled_amount=Case(
            When(_INSTRUCTION, _first(paid_instruction, "position__amount")),
            When(_TRANSFER, _first(paid_transfer, "amount")),
            When(
                _LAST_PART, _first(last_open.exclude(position__payment=Payment.FOP), "open_amount")
            ),
            default=F("amount"),
        ),
        settled_currency=Case(
            When(_INSTRUCTION, _first(paid_instruction, "position__currency")),
            When(_TRANSFER, _first(paid_transfer, "currency")),
            When(_LAST_PART | _EARLIER_PART, _first(paid_position, "currency")),
        ),
    )
    return found


def _first(rows: QuerySet[Any], field: str) -> Subquery:
    return Subquery(rows.values(field)[:1])
