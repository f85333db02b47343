"""One writer at a time: every change starts here, and learns the market's time here."""

import datetime as dt
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from django.conf import settings
from django.db import transaction

from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.db.locking import BusyError, locked
from ccass.journal.selectors import already_done
from ccass.market.models import Clock

_held_at: ContextVar[dt.datetime | None] = ContextVar("held_at", default=None)


@contextmanager
def market_lock(actor: Actor, right: Right | None) -> Iterator[dt.datetime]:
    """Check `right`, then yield the market's time inside a transaction that holds the lock.

    A participant also waits for work that is due. The operator does not, and so can mend what
    made a run fail.
    """
    actor.require(right)
    if now := _held_at.get():
        with transaction.atomic():
            yield now
        return

    deadline = time.monotonic() + settings.PATIENCE_SECONDS
    with suppress(BusyError):
        while (wait := deadline - time.monotonic()) > 0:
            with locked(Clock, wait=max(wait, 0.01)) as clock:
                now, work_due = clock.read()
                if actor.is_operator or not work_due:
                    with _acting(actor, now):
                        yield now
                    return
            time.sleep(0.1)
    message = _("A run is in progress. Nothing was changed: send it again shortly.")
    raise Refusal(Code.RUN_IN_PROGRESS, message)


@contextmanager
def clock_reread() -> Iterator[None]:
    """Within the lock, for work that sets the clock anew and then acts at that time."""
    token = _held_at.set(None)
    try:
        yield
    finally:
        _held_at.reset(token)


def lock_held() -> bool:
    return _held_at.get() is not None


@contextmanager
def _acting(actor: Actor, now: dt.datetime) -> Iterator[None]:
    if already_done(actor):
        raise Refusal(Code.ALREADY_DONE, _("This was sent before, and was done then."))
    token = _held_at.set(now)
    try:
        yield
    finally:
        _held_at.reset(token)
    if actor.rehearsing:
        transaction.set_rollback(True)
