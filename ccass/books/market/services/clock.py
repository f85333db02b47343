"""Set the clock, and keep it pointed at the next event. It never goes back."""

import datetime as dt
from collections.abc import Sequence

from django.dispatch import Signal
from django.utils import timezone

from ccass.books.market import selectors
from ccass.books.market.models import Clock, Run
from ccass.books.market.services.lock import market_lock
from ccass.core import schedule
from ccass.core.actors import Actor, Right
from ccass.core.calendar import DAY, HONG_KONG
from ccass.core.events import Slot
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.foundation.db import bulk
from ccass.foundation.journal.services import journal

_LONGEST_ADVANCE = dt.timedelta(days=366)
#: Sent with the `actor` and the time `to` before the clock is advanced. A receiver may refuse.
advancing = Signal()


def clock_open(*, actor: Actor, start: dt.datetime) -> None:
    """Open the market, with its clock paused at `start`. Earlier events count as done."""
    with market_lock(actor, Right.OPERATE):
        clock = selectors.market_clock()
        if clock.opened:
            raise Refusal(Code.ALREADY_DONE, _("This market has already been opened."))
        clock.opened = True
        _set_time(clock, start)
        _point_at(clock, start, [slot for slot in _slots(start) if slot.time > start.time()])
        _save(clock)
        journal(actor, start, "clock", "open", {"": {"at": start}})


def clock_advance(*, actor: Actor, to: dt.datetime | None = None) -> dt.datetime:
    """Move the clock to `to`, or else to the next event. A worker then runs whatever is due."""
    with market_lock(actor, Right.CLOCK_ADVANCE) as now:
        clock = selectors.market_clock()
        if to is None and not clock.next_slot:
            message = _(
                "The calendar has no further event. The operator can load next year's holidays."
            )
            raise Refusal(Code.OUTSIDE_CALENDAR, message)
        target = (to or clock.work_at).astimezone(HONG_KONG)
        advancing.send(Clock, actor=actor, to=target)
        _check_advance(now, target)
        _set_time(clock, target)
        clock.failed_at = None
        _save(clock)
        journal(actor, now, "clock", "advance", {"": {"to": f"{target:%Y-%m-%d %H:%M}"}})
        return target


def clock_set_speed(*, actor: Actor, speed: int) -> None:
    """Set the clock's speed: 0 pauses it, 1 is real time, and 60 is a minute each second."""
    with market_lock(actor, Right.OPERATE) as now:
        clock = selectors.market_clock()
        _set_time(clock, now)
        clock.speed = speed
        _save(clock)
        journal(actor, now, "clock", "set speed", {"": {"speed": speed}})


def clock_retry(*, actor: Actor) -> None:
    """Let a failed run be tried again at once, without the usual wait after a failure."""
    with market_lock(actor, Right.OPERATE) as now:
        clock = selectors.market_clock()
        if not clock.read().work_due:
            raise Refusal(Code.NOT_DUE, _("No run is due, so there is none to run again."))
        Clock.objects.update(failed_at=None)
        journal(actor, now, "clock", "run again", {"": {"at": f"{now:%Y-%m-%d %H:%M}"}})


def clock_pass(slot: Slot, now: dt.datetime) -> Clock:
    """Note that a slot has run, and return the clock, pointed at the next one."""
    clock = selectors.market_clock()
    clock.failure, clock.failed_at, clock.held_until = "", None, None
    left = _left_today(clock, now) - {slot.key}
    _point_at(clock, now, [each for each in _slots(now) if each.key in left])
    _save(clock, ["failure", "failed_at", "held_until", "next_at", "slots_left"])
    return clock


def clock_wake(at: dt.datetime | None) -> None:
    bulk.update(Clock, ["wake_at"], [(at, 1)])


def clock_stop(at: dt.datetime | None) -> None:
    bulk.update(Clock, ["stop_at"], [(at, 1)])


def clock_reschedule(now: dt.datetime) -> None:
    """Find the next event again, after a change to the calendar, the parameters or the markets."""
    clock = selectors.market_clock()
    if not clock.opened:
        return
    if not clock.next_slot:
        _set_time(clock, now)
    slots = []
    if left := _left_today(clock, now):
        # The change may have brought in an event that the day did not have.
        done = set(Run.objects.filter(date=now.date()).values_list("slot", flat=True))
        slots = [
            s for s in _slots(now) if s.key in left or (s.time > now.time() and s.key not in done)
        ]
    _point_at(clock, now, slots)
    _save(clock)


def _check_advance(now: dt.datetime, target: dt.datetime) -> None:
    if target < now:
        message = _("The clock never goes back. Give a time from {now:%Y-%m-%d %H:%M} on.", now=now)
        raise Refusal(Code.DATE_OUT_OF_RANGE, message, field="to")
    if target - now > _LONGEST_ADVANCE:
        raise Refusal(Code.DATE_OUT_OF_RANGE, _("Advance by a year at most."), field="to")
    calendar = selectors.market_calendar()
    try:
        for offset in range((target.date() - now.date()).days + 1):
            calendar.kind(now.date() + DAY * offset)
    except Refusal as fault:
        raise Refusal(fault.code, fault.message, field="to") from None


def _set_time(clock: Clock, market_time: dt.datetime) -> None:
    clock.market_time, clock.real_time = market_time, timezone.now()


def _slots(now: dt.datetime) -> list[Slot]:
    return schedule.slots_on(
        now.date(), selectors.market_calendars(), selectors.market_parameters()
    )


def _left_today(clock: Clock, now: dt.datetime) -> set[str]:
    is_today = clock.next_at.astimezone(HONG_KONG).date() == now.date()
    return set(clock.slots_left if is_today else ())


def _point_at(clock: Clock, now: dt.datetime, left_today: list[Slot]) -> None:
    when, left = schedule.next_slots(
        now.date(), left_today, selectors.market_calendars(), selectors.market_parameters()
    )
    clock.next_at, clock.slots_left = max(when, now), [slot.key for slot in left]


def _save(clock: Clock, only: Sequence[str] = ()) -> None:
    names = only or [field.name for field in Clock._meta.concrete_fields if not field.primary_key]
    bulk.update(Clock, names, [[*(getattr(clock, name) for name in names), clock.pk]])
