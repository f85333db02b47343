"""One writer at a time: every change starts here, and learns the market's time here."""

import datetime as dt
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar

from django.conf import settings
from django.db import transaction
from django.dispatch import Signal

from ccass.books.market.alerts import alert_raise
from ccass.books.market.models import Clock, Reading
from ccass.books.market.words import AlertKind
from ccass.core.actors import SYSTEM, Actor
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Word
from ccass.foundation.db import bulk, heartbeat
from ccass.foundation.db.locking import BusyError, locked
from ccass.foundation.journal.selectors import already_done

#: Sent with the clock's `reading`, inside the lock and before its holder has changed anything.
lock_taken = Signal()

_held_at: ContextVar[dt.datetime | None] = ContextVar("held_at", default=None)
_rehearsing = ContextVar("rehearsing", default=False)
_take_and_keep: ContextVar[Callable[[], None] | None] = ContextVar("take_and_keep", default=None)


@contextmanager
def market_lock(actor: Actor, right: Word | None) -> Iterator[dt.datetime]:
    """Check `right`, then yield the market's time inside a transaction that holds the lock.

    A participant also waits for work that is due. The operator does not, and so can mend what
    made a run fail.
    """
    actor.require(right)
    if take_and_keep := _take_and_keep.get():
        take_and_keep()
    if now := _held_at.get():
        with transaction.atomic(), _undone_if_rehearsing(actor):
            yield now
        return

    deadline = time.monotonic() + settings.PATIENCE_SECONDS
    with suppress(BusyError):
        while (wait := deadline - time.monotonic()) > 0:
            with locked(Clock, wait=max(wait, 0.01)) as clock:
                now, work_due = reading = clock.read()
                if actor.is_operator or not work_due:
                    bulk.update(Clock, ["revision"], [(uuid.uuid4(), clock.pk)])
                    lock_taken.send(Clock, reading=reading)
                    with _acting(actor, now):
                        yield now
                    return
            time.sleep(0.1)
    frozen_hold_end()
    raise run_in_progress()


def run_in_progress() -> Refusal:
    message = _("A run is in progress. Nothing was changed: send it again shortly.")
    return Refusal(Code.RUN_IN_PROGRESS, message)


def frozen_hold_end() -> None:
    """Take the lock from a process that has been stopped while it held it, if there is one."""
    if heartbeat.silent_holder_end():
        text = _(
            "It gave no sign of life for {seconds} seconds, so its work was undone. A run is "
            "done again by the next free worker. Look for a stopped process, and restart it.",
            seconds=int(settings.SILENCE_SECONDS),
        )
        alert_raise(Clock.objects.get().read().now, AlertKind.LOCK_FREED, text)


@contextmanager
def lock_kept(actor: Actor, once_taken: Callable[[], None]) -> Iterator[None]:
    """Take the lock at the block's first `market_lock`, and keep it until the block ends.

    So input is read without the lock, and all that the block writes commits together. That first
    `market_lock` must not be inside a transaction that the block opened.
    """

    def take_and_keep() -> None:
        waiting = _take_and_keep.set(None)
        try:
            stack.enter_context(market_lock(actor, None))
        except Exception:
            _take_and_keep.reset(waiting)
            raise
        once_taken()

    with ExitStack() as stack:
        stack.callback(_take_and_keep.reset, _take_and_keep.set(take_and_keep))
        yield


@contextmanager
def clock_reread() -> Iterator[None]:
    """Make the next `market_lock` read the clock again, for a holder that has reset the clock."""
    token = _held_at.set(None)
    try:
        yield
    finally:
        _held_at.reset(token)


@contextmanager
def lock_renewed(reading: Reading) -> Iterator[None]:
    """Let the holder go on at a later time, as if it had taken the lock again, in a savepoint."""
    require_lock()
    with transaction.atomic():
        lock_taken.send(Clock, reading=reading)
        with _acting(SYSTEM, reading.now):
            yield


def lock_held() -> bool:
    return _held_at.get() is not None


def require_lock() -> None:
    """Raise unless inside `market_lock`. Each writer of ledgers, positions or numbers calls it."""
    if not lock_held():
        raise RuntimeError("The books can be changed only inside `market_lock`.")


@contextmanager
def _acting(actor: Actor, now: dt.datetime) -> Iterator[None]:
    if already_done(actor):
        raise Refusal(Code.ALREADY_DONE, _("This was sent before, and was done then."))
    token = _held_at.set(now)
    try:
        with _undone_if_rehearsing(actor):
            yield
    finally:
        _held_at.reset(token)


@contextmanager
def _undone_if_rehearsing(actor: Actor) -> Iterator[None]:
    """Roll back a rehearsal when its outermost service ends, and not at each inner one."""
    if not actor.rehearsing or _rehearsing.get():
        yield
        return
    token = _rehearsing.set(True)
    try:
        yield
    finally:
        _rehearsing.reset(token)
    transaction.set_rollback(True)
