"""Read holidays from iCalendar, or from the Hong Kong government's JSON form of it."""

import datetime as dt
import json
import re
from collections.abc import Iterator

import icalendar

from ccass.core import parse
from ccass.core.calendar import DAY
from ccass.core.language import _
from ccass.core.refusals import Refusal
from ccass.files import workbooks
from ccass.files.encoding import decode
from ccass.files.limits import MAX_ROWS, too_large, unreadable
from ccass.files.tables import Table

#: A time zone's name is looked up as a file, and a duration can run past the year 9999.
_DAMAGE = (
    *(ValueError, LookupError, TypeError, AttributeError),
    *(RecursionError, OSError, OverflowError),
)
_TRAILING_SPACE = re.compile(r"(?<![ \t])[ \t]++$(?!\n[ \t])", re.MULTILINE)
_LONGEST = dt.timedelta(days=31)
#: An event's first day, the day after its last if it gives one, and its name.
_Event = tuple[str, str, str]


def read_calendar(data: bytes) -> Table | None:
    """A `date` and a `name` for each day of each event, or None if this is no calendar file."""
    text = "" if workbooks.is_workbook(data) else decode(data).strip()
    if text.upper().startswith("BEGIN:VCALENDAR"):
        events = _ical_events(text)
    elif text.startswith(("{", "[")):
        events = _json_events(text)
    else:
        return None
    try:
        listed = list(events)
    except _DAMAGE as error:
        raise unreadable(_("The calendar is damaged or incomplete. Download it again.")) from error

    rows: dict[int, dict[str, str]] = {}
    for start, end, name in listed:
        for day in _days(start, end, row=len(rows) + 1):
            rows[len(rows) + 1] = {"date": day, "name": name}
        if len(rows) > MAX_ROWS:
            raise too_large(_("The calendar has more than {most:,} days.", most=MAX_ROWS))
    return Table(frozenset({"date", "name"}), rows)


def _ical_events(text: str) -> Iterator[_Event]:
    # A line that the next one continues may end in a space that counts; any other may not.
    tidy = _TRAILING_SPACE.sub("", "\n".join(text.splitlines()))
    # As bytes, since the library takes one line of text for the name of a file.
    for event in icalendar.Calendar.from_ical(tidy.encode()).events:
        if "RRULE" in event:
            raise unreadable(_("The calendar has a repeating event. List each holiday by itself."))
        yield f"{event.start:%Y%m%d}", f"{event.end:%Y%m%d}", str(event.get("SUMMARY", ""))


def _json_events(text: str) -> Iterator[_Event]:
    def value(item: object) -> str:
        return str(item[0] if isinstance(item, list) else item)

    for calendar in json.loads(text)["vcalendar"]:
        for event in calendar["vevent"]:
            yield (
                value(event["dtstart"]),
                value(event.get("dtend", "")),
                value(event.get("summary") or ""),
            )


def _days(start: str, end: str, *, row: int) -> list[str]:
    """An event's end date is not part of it."""
    try:
        first = parse.date(start)
        length = parse.date(end) - first if end else DAY
    except Refusal as fault:
        raise Refusal(fault.code, fault.message, field="date", row=row) from None
    if length > _LONGEST:
        message = _("The event on {date} lasts over a month. Check its end.", date=first)
        raise unreadable(message, row=row)
    return [str(first + DAY * offset) for offset in range(max(length.days, 1))]
