"""The day's events and service windows (section 6.2)."""

import datetime as dt
from dataclasses import dataclass
from datetime import time

from ccass.core.calendar import DAY, Calendar, at
from ccass.core.parameters import Parameters
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Word


class Event(Word):
    MATCHING = "matching", "SI matching"
    BATCH = "batch", "Batch settlement run"
    DAY_END = "day_end", "Day end"


class ReportId(Word):
    CSESI02 = "CSESI02", "Intra-day ISI/SI Full List"
    CCLUS01 = "CCLUS01", "Unmatched SI"
    CSESB01 = "CSESB01", "Daily Stock Balance"


@dataclass(frozen=True)
class Slot:
    """An event's place in the day. Its key stays the same when its time is changed."""

    key: str
    time: time
    event: Event
    reports: tuple[ReportId, ...]


_UNMATCHED = (ReportId.CCLUS01,)
_FULL_LIST = (ReportId.CSESI02,)
#: From this time the Full List also shows what is due on later days (12.1.8 iv).
EVENING = time(17)


def timetable(parameters: Parameters) -> tuple[Slot, ...]:
    """A full day's slots, in the order in which they run."""
    return (
        Slot("matching_1", parameters.first_matching_time, Event.MATCHING, _UNMATCHED),
        Slot("matching_2", time(10, 0), Event.MATCHING, _UNMATCHED),
        Slot("batch_1", time(10, 30), Event.BATCH, _FULL_LIST),
        Slot("matching_3", time(11, 30), Event.MATCHING, _UNMATCHED),
        Slot("batch_2", time(12, 0), Event.BATCH, _FULL_LIST),
        Slot("matching_4", time(13, 30), Event.MATCHING, _UNMATCHED),
        Slot("batch_3", time(14, 0), Event.BATCH, _FULL_LIST),
        Slot("matching_5", time(14, 30), Event.MATCHING, _UNMATCHED + _FULL_LIST),
        Slot("matching_6", time(15, 15), Event.MATCHING, _UNMATCHED + _FULL_LIST),
        Slot("matching_7", time(15, 45), Event.MATCHING, _UNMATCHED),
        Slot("batch_4", time(15, 45), Event.BATCH, _FULL_LIST),
        Slot("matching_8", EVENING, Event.MATCHING, _UNMATCHED + _FULL_LIST),
        Slot("matching_9", time(18, 0), Event.MATCHING, _UNMATCHED + _FULL_LIST),
        Slot("day_end", parameters.day_end_time, Event.DAY_END, (ReportId.CSESB01,)),
    )


def slots_on(day: dt.date, calendar: Calendar, parameters: Parameters) -> list[Slot]:
    if not calendar.is_business_day(day):
        return []
    settles = calendar.is_settlement_day(day)
    return [slot for slot in timetable(parameters) if settles or slot.event is not Event.BATCH]


def next_slot(
    day: dt.date, left_today: list[Slot], calendar: Calendar, parameters: Parameters
) -> tuple[dt.datetime, Slot | None]:
    """The first of `left_today`, or else of a later day.

    Where the calendar runs out there is no slot, and the time is the last that it covers.
    """
    while not left_today:
        if (day + DAY).year not in calendar.years:
            return at(day, time(23, 59)), None
        day += DAY
        left_today = slots_on(day, calendar, parameters)
    return at(day, left_today[0].time), left_today[0]


@dataclass(frozen=True)
class Window:
    """When a function is open on a business day: each first minute is in, each last is out."""

    name: str
    sessions: tuple[tuple[time, time], ...]

    def require_open(self, now: dt.datetime, calendar: Calendar) -> None:
        today = now.date()
        sessions = self.sessions if calendar.is_business_day(today) else ()
        for opens, closes in sessions:
            if opens <= now.time() < closes:
                return
            if now.time() < opens:
                raise self._closed(f"at {opens:%H:%M} today")
        day = calendar.business_day_from(today + DAY)
        raise self._closed(f"at {self.sessions[0][0]:%H:%M} on {day:%a} {day}")

    def _closed(self, when: str) -> Refusal:
        return Refusal(Code.CLOSED, f"{self.name} is closed. It opens {when}.")


SI_MAINTENANCE = Window("SI maintenance", ((time(8), time(15, 45)), (time(17), time(19))))
