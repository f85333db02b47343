"""Set what a trainee did beside what the solution does, from the two markets' own records."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from ccass.books.market.services.lock import market_lock
from ccass.channels.enquiries.books import AUDIT_TRAIL
from ccass.channels.enquiries.feed import EVENTS
from ccass.core.actors import SYSTEM, Actor
from ccass.core.payments import PaymentStatus
from ccass.core.words import Status
from ccass.foundation.db.history import last_id
from ccass.foundation.db.setup import using_file
from ccass.foundation.journal.models import Entry, Occurrence, Subject
from ccass.foundation.journal.services import journal
from ccass.foundation.journal.words import Topic, TrailAction
from ccass.foundation.terminal.columns import named
from ccass.practice.exercises.reading import USERS

#: A replay shows this many acts, and as many outcomes, of each market.
MOST_LINES = 300
#: A trainee may word these as they like.
_FREE = {"reference", "remarks", "note"}
_STATUSES = {each.value: each.label for each in (*PaymentStatus, *Status)}


class Line(NamedTuple):
    #: It is empty for what the market did in answer.
    user: str
    what: str
    number: str
    terms: dict[str, str]
    #: The terms in which an act differs from the solution's, if that has one very like it.
    differing: Collection[str] = ()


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
    own = [(at, _compared(line, [each for _at, each in solution])) for at, line in own]
    by_time: dict[dt.datetime, tuple[list[Line], list[Line]]] = defaultdict(lambda: ([], []))
    for side, lines in enumerate((own, solution)):
        for at, line in lines:
            by_time[at][side].append(line)
    is_cut = len(own) >= MOST_LINES
    return [Moment(at, *by_time[at]) for at in sorted(by_time)], is_cut


def _compared(act: Line, solution: list[Line]) -> Line:
    """An act that differs in more than two terms may be another way of doing the work."""
    alike = (each.terms for each in solution if each.user and each.what == act.what)
    differences = (
        [
            name
            for name, text in act.terms.items()
            if terms.get(name, text) != text and name not in _FREE
        ]
        for terms in alike
    )
    fewest = min(differences, key=len, default=[])
    return (
        act._replace(differing=tuple(fewest)) if len(fewest) <= min(2, len(act.terms) // 2) else act
    )


def _lines(actor: Actor) -> Iterator[tuple[dt.datetime, Line]]:
    """At any one time the runs came first, then the user's acts, and then what those led to."""
    start = Entry.objects.filter(kind=Topic.EXERCISE, action=TrailAction.OPEN).latest("pk")
    entries = Entry.objects.filter(participant=actor.participant, pk__gt=start.pk)
    acts = list(
        entries.filter(username__in=USERS).exclude(kind="clock").order_by("pk")[:MOST_LINES]
    )
    events = Occurrence.objects.filter(participant=actor.participant, pk__gt=start.details["feed"])
    outcomes = list(events.exclude(subject=Subject.REPORT).order_by("pk")[:MOST_LINES])
    done = {(each.at, each.number, each.action) for each in acts}
    acted = {(at, number) for at, number, _action in done}
    # The feed has an event for most acts too. That is not shown, but it places the others.
    echoes = {
        (e.at, e.number): e.pk for e in reversed(outcomes) if (e.at, e.number, e.action) in done
    }

    def follows(event: Occurrence) -> bool:
        subject = event.at, event.number
        return subject in acted and event.pk > echoes.get(subject, 0)

    outcomes = [each for each in outcomes if (each.at, each.number, each.action) not in done]
    yield from (_outcome(each) for each in outcomes if not follows(each))
    yield from map(_act, acts)
    yield from map(_outcome, filter(follows, outcomes))


def _act(entry: Entry) -> tuple[dt.datetime, Line]:
    kind, action = named(AUDIT_TRAIL.columns, "kind action")
    what = f"{kind.show(entry.kind)} · {action.show(entry.action)}"
    number = "" if entry.kind == Topic.EXERCISE else entry.number
    terms = {name: text for name, text in entry.details.items() if text not in {"", "N"}}
    return entry.at, Line(entry.username, what, number, terms)


def _outcome(event: Occurrence) -> tuple[dt.datetime, Line]:
    action, reason = named(EVENTS.columns, "action reason")
    became = action.show(event.action) or _STATUSES.get(event.status, event.status)
    parts = Subject(event.subject).label, became, reason.show(event.reason)
    return event.at, Line("", " · ".join(map(str, filter(None, parts))), event.number, {})
