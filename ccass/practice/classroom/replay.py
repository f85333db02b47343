"""Set what a trainee did beside what the solution does, from the two markets' own records."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ccass.books.market.services.lock import market_lock
from ccass.channels.enquiries.books import AUDIT_TRAIL
from ccass.channels.enquiries.feed import EVENTS
from ccass.core.actors import SYSTEM, Actor
from ccass.foundation.db.history import last_id
from ccass.foundation.db.setup import using_file
from ccass.foundation.journal.models import Entry, Occurrence, Subject
from ccass.foundation.journal.services import journal
from ccass.foundation.journal.words import Topic, TrailAction
from ccass.practice.exercises.reading import USERS

#: A replay shows this many acts, and as many outcomes, of each market.
MOST_LINES = 300


class Line(NamedTuple):
    #: It is empty for what the market did in answer.
    user: str
    what: str
    number: str
    terms: dict[str, str]


class Moment(NamedTuple):
    at: dt.datetime
    own: list[Line]
    solution: list[Line]


def start_note() -> None:
    """Mark where the scene ends in the audit trail and the feed, and so where a replay begins."""
    with market_lock(SYSTEM, None) as now:
        journal(SYSTEM, now, Topic.EXERCISE, TrailAction.OPEN, {"": {"feed": last_id(Occurrence)}})


def replay(actor: Actor, solved: Path) -> tuple[list[Moment], bool]:
    """Return each time at which anything happened in either, and whether lines were left out."""
    own = list(_lines(actor))
    with using_file(solved):
        solution = list(_lines(actor))
    by_time: dict[dt.datetime, tuple[list[Line], list[Line]]] = defaultdict(lambda: ([], []))
    for side, lines in enumerate((own, solution)):
        for at, line in lines:
            by_time[at][side].append(line)
    acts = sum(bool(line.user) for _at, line in own)
    is_cut = max(acts, len(own) - acts) >= MOST_LINES
    return [Moment(at, *by_time[at]) for at in sorted(by_time)], is_cut


def _lines(actor: Actor) -> Iterator[tuple[dt.datetime, Line]]:
    """What the runs did comes first, since at any one minute they came before the user's acts."""
    start = Entry.objects.filter(kind=Topic.EXERCISE, action=TrailAction.OPEN).latest("pk")
    own = {"participant": actor.participant}
    entries = Entry.objects.filter(**own, pk__gt=start.pk, username__in=USERS).exclude(kind="clock")
    acts = list(entries.order_by("pk").values()[:MOST_LINES])
    acted = {(each["at"], each["number"]) for each in acts}
    outcomes = Occurrence.objects.filter(**own, pk__gt=start.details["feed"])
    later = []
    for each in outcomes.exclude(subject=Subject.REPORT).order_by("pk").values()[:MOST_LINES]:
        what = _shown(EVENTS.columns, each, "subject", "status", "reason")
        line = each["at"], Line("", what, each["number"], {})
        if (each["at"], each["number"]) in acted:
            later.append(line)
        else:
            yield line
    for each in acts:
        what = _shown(AUDIT_TRAIL.columns, each, "kind", "action")
        number = "" if each["kind"] == Topic.EXERCISE else each["number"]
        terms = {name: text for name, text in each["details"].items() if text not in {"", "N"}}
        yield each["at"], Line(each["username"], what, number, terms)
    yield from later


def _shown(columns: Any, row: Any, *names: str) -> str:
    by_name = {column.name: column for column in columns}
    return " · ".join(filter(None, (by_name[name].show(row[name]) for name in names)))
