"""Purge old instructions at day end (12.1.4)."""

import datetime as dt
from collections.abc import Iterable
from typing import Any

from django.db.models import Q, QuerySet

from ccass.books.participants.authorisable import BY_RUN
from ccass.books.settlement.models import Position
from ccass.books.settlement.services.positions import positions_cancel
from ccass.core.calendar import at
from ccass.core.words import AWAITING_PAYMENT, BEFORE_MATCHING, Action, Status
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.alleging import allegements_end
from ccass.features.instructions.services.history import UNSEEN, record_step
from ccass.foundation.db.compiled import compiled


def instructions_purge(now: dt.datetime, before: dt.date) -> int:
    """Purge and count the instructions that are too old.

    Those are the ones input before `before` and never matched, and the ones due before it and still
    unsettled. One whose shares are on hold for a payment is left to settle.
    """
    positions = _failed(before)
    found = _stale(at(before, dt.time()), positions)
    numbers = {number for pair in found for number in pair if number}
    positions_cancel(now, positions, Action.PURGE)
    record_step(now, numbers, Action.PURGE, BY_RUN, state=Status.PURGED, **UNSEEN)
    allegements_end(now, numbers, Action.PURGE)
    return len(numbers)


@compiled
def _failed(before: dt.date) -> QuerySet[Position, str]:
    failed = Position.objects.filter(closed_at=None, due__lt=before, trade_date=None)
    return failed.exclude(status__in=AWAITING_PAYMENT).values_list("pk", flat=True)


@compiled
def _stale(before: dt.datetime, positions: Iterable[str]) -> QuerySet[Any, tuple[str, str]]:
    stale = Q(state__in=BEFORE_MATCHING, input_at__lt=before) | Q(position__among=positions)
    return Instruction.objects.filter(stale).values_list("pk", "twin")
