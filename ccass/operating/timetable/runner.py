"""Run the work that is due. It is found in the database, so a lost or repeated call is harmless."""

import datetime as dt
import math
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import Any

from django.db import DatabaseError, connection
from django.dispatch import Signal
from django.utils import timezone, translation

from ccass.books.market.models import Clock, Run
from ccass.books.market.selectors import (
    coming_slot,
    market_calendars,
    market_clock,
    next_days_slots,
    rules_fixed,
)
from ccass.books.market.services.clock import clock_pass, clock_stop, clock_wake
from ccass.books.market.services.lock import lock_renewed, market_lock
from ccass.books.market.services.setting_aside import or_set_aside
from ccass.books.reports.declared import reports_after
from ccass.books.reports.services import editions_publish
from ccass.core.actors import SYSTEM, Right
from ccass.core.events import Event, Occasion, Slot
from ccass.core.language import _, listed
from ccass.core.phrases import sentences
from ccass.core.refusals import Code, Refusal
from ccass.core.schedule import markets_served
from ccass.core.work import work_of
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import any_where
from ccass.foundation.db.history import last_id
from ccass.operating.timetable.work import STEPS

_RETRY_AFTER = dt.timedelta(seconds=30)
#: Until a transaction is this old, it takes in the next event too. Most events have nothing to do,
#: and would spend more time on their commit than on their work.
_SHARED_FOR_SECONDS = 0.1

#: Sent with the market's time `now` just before a day's first event, while the lock is held and
#: all that came before has been committed.
day_starting = Signal()
#: Sent when a run is about to start. A receiver may return how long it must wait first.
runs_due = Signal()
#: Sent with the market's time `now` when the clock reaches its `stop_at`, while the lock is held. A
#: receiver may return the time at which it must next stop.
stop_reached = Signal()


@translation.override("en")
def run_due(*, seconds: float = math.inf) -> None:
    """Run each due event in turn, starting none after `seconds`. A failure is noted and raised.

    It works in English, whatever the language of a request that calls it.
    """
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and _ready(clock := market_clock()):
        try:
            _run_next()
        except Exception as error:
            if isinstance(error, Refusal) and error.code is Code.RUN_IN_PROGRESS:
                return  # Another worker has the lock, and will go on to whatever else is due.
            # If it cannot be noted, it is still the run's own cause that is raised.
            with suppress(Refusal, DatabaseError):
                _record_failure(error, clock)
            raise


def _record_failure(error: Exception, before: Clock) -> None:
    """Record a run's failure on the clock, unless the clock has moved on.

    It has if another worker did the run, or if the run was committed and only the answer was lost.
    """
    with market_lock(SYSTEM, Right.OPERATE):
        clock = market_clock()
        if (clock.work_at, clock.next_slot) == (before.work_at, before.next_slot):
            named = f"{type(error).__name__}: {error}"
            failure = str(error) if isinstance(error, Refusal) else named
            Clock.objects.update(failure=failure, failed_at=timezone.now())


def _ready(clock: Clock) -> bool:
    waits = (clock.held_until, clock.failed_at and clock.failed_at + _RETRY_AFTER)
    return clock.read().work_due and not any(each and timezone.now() < each for each in waits)


def _run_next() -> None:
    """In one transaction, run the event that is due, and any that can follow it quickly."""
    is_nested = connection.in_atomic_block
    with market_lock(SYSTEM, Right.OPERATE), ExitStack() as running:
        shared_until = time.monotonic() + _SHARED_FOR_SECONDS
        if not _ready(clock := market_clock()) or _is_held_back(clock):
            return
        if clock.stops_first:
            answers: list[Any] = [at for _by, at in stop_reached.send(Clock, now=clock.due_at)]
            clock_stop(min(filter(None, answers), default=None))
            return
        # Not before, since whatever is done at a stop may change the calendar or the parameters.
        running.enter_context(rules_fixed())
        if clock.held_until:
            shared_until = 0  # The next may be held back too.
        if not is_nested and _starts_day(clock):
            day_starting.send(Clock, now=clock.work_at)
        bulk.make_room()
        slot, clock = _run(clock)
        # A change of book makes the fixed rules out of date.
        while slot.event is not Event.RULE_BOOK and time.monotonic() < shared_until:
            if not _ready(clock) or clock.stops_first or (not is_nested and _starts_day(clock)):
                return
            try:
                with lock_renewed(clock.read()):
                    slot, clock = _run(clock)
            except Exception:
                # Those before it are kept. It is tried again, and its failure noted, by itself.
                return


def _is_held_back(clock: Clock) -> bool:
    answers: list[tuple[object, Any]] = [] if clock.held_until else list(runs_due.send(Clock))
    delays = [delay for _by, delay in answers if delay]
    if delays:
        Clock.objects.update(held_until=timezone.now() + max(delays))
    return bool(delays)


def _starts_day(clock: Clock) -> bool:
    """Say whether anything listens for the start of a day, and the event that is due is one."""
    return day_starting.has_listeners() and not any_where(Run, date=clock.work_at.date())


def _run(clock: Clock) -> tuple[Slot, Clock]:
    """Run the next event, log it, publish its reports and move the clock on."""
    slot, now, started = _due_slot(clock), clock.work_at, time.monotonic()
    markets = markets_served(slot, now.date(), market_calendars())
    summary = _event_run(slot, now, markets)
    run = Run(
        region=slot.region,
        date=now.date(),
        slot=slot.key,
        event=slot.event,
        at=now,
        summary=summary,
        finished_at=timezone.now(),
        milliseconds=round((time.monotonic() - started) * 1000),
    )
    bulk.insert_objects(Run, [run])
    run.pk = last_id(Run)
    editions_publish(run, reports_after(slot, run), markets)
    return slot, clock_pass(slot, now)


def _due_slot(clock: Clock) -> Slot:
    known = next_days_slots(clock)
    unknown = [key for key in clock.slots_left if key not in known]
    if unknown or (slot := coming_slot(clock)) is None:
        message = _(
            "The day's timetable has an event that this release does not know: {keys}. "
            "Serve the market with the release that stored it.",
            keys=listed(unknown),
        )
        raise Refusal(Code.NOT_AVAILABLE, message)
    return slot


def _event_run(slot: Slot, now: dt.datetime, markets: Sequence[str]) -> str:
    """Run an event and return its summary. A fault that no step isolates sets it all aside."""
    with or_set_aside(now, slot.label):
        run = Occasion(now, slot, markets)
        return sentences(*(STEPS[w](run) for w in work_of(slot)))
    if slot.event is Event.BANKS:
        clock_wake(None)  # Otherwise the same event would be due again at once.
    return _("NOT DONE: the whole event was set aside. Alerts gives the cause.")
