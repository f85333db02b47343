"""Lay announcements' dates out along one line of days."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from ccass.core.calendar import DAY
from ccass.core.language import _
from ccass.foundation.terminal.columns import Row

#: The columns that are marked, with what each mark is called.
MARKS = {
    "ex_date": _("Ex-date"),
    "shareholding_date": _("Shareholding date"),
    "rights_due": _("Rights credited on"),
    "last_day": _("Last day"),
    "paid_on": _("Payment date"),
}
_MOST_TICKS = 8


class Mark(NamedTuple):
    name: str
    label: str
    date: dt.date
    #: In thousandths of the width.
    place: int


class Track(NamedTuple):
    row: Row
    marks: list[Mark]


class Timeline(NamedTuple):
    tracks: list[Track]
    ticks: list[Mark]
    today: int


def timeline(rows: Sequence[Row], today: dt.date) -> Timeline:
    """The rows are those of a list of announcements."""
    days = [today, *(row[name] for row in rows for name in MARKS if row[name])]
    first, count = min(days), (max(days) - min(days)).days + 1

    def mark(name: str, day: dt.date) -> Mark:
        return Mark(name, MARKS.get(name, ""), day, (2 * (day - first).days + 1) * 500 // count)

    tracks = [
        Track(row, sorted((mark(n, row[n]) for n in MARKS if row[n]), key=lambda each: each.date))
        for row in rows
    ]
    ticks = [mark("", first + DAY * n) for n in range(0, count, -(-count // _MOST_TICKS))]
    return Timeline(tracks, ticks, mark("", today).place)
