"""Run the work that is due. It is found in the database, so a lost or repeated call is harmless."""

import datetime as dt
import math
import time
from contextlib import suppress

from django.db import DatabaseError
from django.utils import timezone, translation

from ccass.clearing.models import TradingDay
from ccass.core.actors import SYSTEM, Right
from ccass.core.refusals import Code, Refusal
from ccass.core.report_ids import ReportId
from ccass.core.schedule import Event, Slot, open_markets
from ccass.core.words import Region
from ccass.db import bulk
from ccass.market.models import Clock, Run
from ccass.market.selectors import coming_slot, market_calendars, market_clock, rules_fixed
from ccass.market.services.clock import clock_pass
from ccass.market.services.lock import market_lock
from ccass.reports.services import editions_publish
from ccass.risk.models import Call
from ccass.risk.words import Reckoning
from ccass.timetable import hong_kong, mainland

_RETRY_AFTER = dt.timedelta(seconds=30)
_OCCASIONAL: dict[str, ReportId] = {
    Reckoning.SECURITY_DEPOSIT: ReportId.CRMGF03,
    Reckoning.INTEREST: ReportId.CCMIA14,
}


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
                _note(error, clock)
            raise


def _note(error: Exception, before: Clock) -> None:
    """Unless the run is done after all: by another worker, or by a commit whose answer was lost."""
    with market_lock(SYSTEM, Right.OPERATE):
        clock = market_clock()
        if (clock.work_at, clock.next_slot) == (before.work_at, before.next_slot):
            failure = f"{type(error).__name__}: {error}"
            Clock.objects.update(failure=failure, failed_at=timezone.now())


def _ready(clock: Clock) -> bool:
    resting = clock.failed_at is not None and timezone.now() < clock.failed_at + _RETRY_AFTER
    return clock.read().work_due and not resting


def _run_next() -> None:
    """One transaction: the event, its row in the log, its reports, and the clock's next step."""
    with market_lock(SYSTEM, Right.OPERATE), rules_fixed():
        clock, started = market_clock(), time.monotonic()
        slot = coming_slot(clock)
        if slot is None or not _ready(clock):
            return
        bulk.make_room()
        now = clock.work_at
        markets = open_markets(now.date(), market_calendars(), slot.region)
        if slot.region is Region.HONG_KONG:
            summary = hong_kong.EVENTS[slot.event](now)
        else:
            summary = mainland.EVENTS[slot.event](now, markets)
        run = Run.objects.create(
            region=slot.region,
            date=now.date(),
            slot=slot.key,
            event=slot.event,
            at=now,
            summary=summary,
            finished_at=timezone.now(),
            milliseconds=round((time.monotonic() - started) * 1000),
        )
        editions_publish(run, _reports_after(slot, now), markets)
        clock_pass(slot, now)


def _reports_after(slot: Slot, now: dt.datetime) -> tuple[ReportId, ...]:
    """Some reports follow an event only on the days when it has had that work to do."""
    if slot.event is Event.DAY_START and TradingDay.objects.filter(final_at=now).exists():
        # Trades that are due the next day cannot wait for the afternoon's statement.
        return (ReportId.CCLTN05,)
    if slot.event is Event.CLEARING:
        calls = Call.objects.filter(kind__in=_OCCASIONAL, at=now)
        kinds = set(calls.values_list("kind", flat=True).distinct())
        return (*slot.reports, *(_OCCASIONAL[kind] for kind in sorted(kinds)))
    return slot.reports
