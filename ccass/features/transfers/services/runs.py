"""Do the STI run, and purge old transfers."""

import datetime as dt
from collections.abc import Collection

from django.db.models import QuerySet

from ccass.books.participants.authorisable import BY_RUN
from ccass.core.calendar import at
from ccass.core.events import Slot
from ccass.core.stis import run_takes
from ccass.core.stock import in_passes
from ccass.core.words import Action, TransferStatus
from ccass.features.transfers.models import Transfer
from ccass.features.transfers.selectors import OPEN
from ccass.features.transfers.services.booking import TransferBooker, record_step
from ccass.foundation.db.compiled import compiled, rows_where


def sti_run(now: dt.datetime, markets: Collection[str], slot: Slot) -> tuple[int, int]:
    """Try each waiting STI and conversion, oldest first, until a pass moves nothing.

    Returns how many were done, and how many of those that it tried are left.
    """
    waiting = [each for each in _waiting(markets) if run_takes(slot, each.amount)]
    if not waiting:
        return 0, 0
    reasons = {each.number: each.reason for each in waiting}
    booker = TransferBooker(now, waiting)
    left = in_passes(waiting, booker.complete)
    booker.book()
    done = [each for each in waiting if each.status == TransferStatus.SETTLED]
    record_step(now, done, Action.SETTLE, BY_RUN)
    record_step(
        now, [each for each in left if each.reason != reasons[each.number]], Action.LEAVE, BY_RUN
    )
    return len(done), len(left)


@compiled
def _waiting(markets: Collection[str]) -> QuerySet[Transfer]:
    found = Transfer.objects.filter(status=TransferStatus.WAITING, market__among=markets)
    return found.order_by("input_at", "pk")


def transfers_purge(now: dt.datetime, before: dt.date) -> int:
    """Purge the old transfers that are still open. Only the operator ends a withheld one."""
    stale = rows_where(
        Transfer, status__among=OPEN, input_at__lt=at(before, dt.time()), withheld=False
    )
    for transfer in stale:
        transfer.status, transfer.reason = TransferStatus.PURGED, ""
    record_step(now, stale, Action.PURGE, BY_RUN)
    return len(stale)
