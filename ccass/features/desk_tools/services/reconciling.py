"""Reconcile a firm's file with CCASS, and carry its breaks over from the last time."""

import datetime as dt
from collections.abc import Sequence

from django.db.models import Max, QuerySet

from ccass.books.market.selectors import market_clock, rules_fixed
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.core.actors import Actor
from ccass.core.calendar import at
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.features.desk_tools.layouts import FILES, RECONCILIATION
from ccass.features.desk_tools.models import Break, Reconciliation
from ccass.features.desk_tools.reconciliation import cash, deliveries, positions
from ccass.features.desk_tools.selectors import require_market_day
from ccass.features.desk_tools.words import Book, BreakStatus, DeskRight, DeskTopic
from ccass.foundation.db import bulk
from ccass.foundation.files.tables import read_table
from ccass.foundation.journal.services import journal

_COMPARERS = {
    Book.POSITIONS: positions.compare,
    Book.CASH: cash.compare,
    Book.DELIVERIES: deliveries.compare,
}
_MOST_FAULTS = 100
#: Each reconciliation that finds a break again gives it these fields anew.
_FOUND_AGAIN = (
    *("stock", "own_quantity", "ccass_quantity", "own_amount", "ccass_amount"),
    *("cause", "whose", "explanation", "date", "age"),
)


def books_reconcile(*, actor: Actor, record: Record, name: str, data: bytes) -> Reconciliation:
    """Compare a file with CCASS. The lock is taken only once the breaks have been found."""
    actor.require(DeskRight.RECONCILE)
    record = record.over(RECONCILIATION.defaults)
    require_sound([record])
    kind, now = record["kind"], market_clock().read().now
    day = record["date"] or now.date()
    _check_date(actor, kind, day, now)
    table = read_table(data, FILES[kind])
    rows = table.records(FILES[kind])
    closed = _standing(actor, kind).filter(status=BreakStatus.CLOSED).order_by("pk")
    try:
        require_sound(rows)
        with rules_fixed():
            moment = min(now, at(day, dt.time.max))
            found = _COMPARERS[kind](actor, moment, rows, {each.item: each for each in closed})
    except Refusal as refusal:
        raise Refusal.of(refusal.faults[:_MOST_FAULTS]) from None
    made = Reconciliation(
        participant=actor.participant,
        kind=kind,
        date=day,
        by=actor.username,
        file="".join(filter(str.isprintable, name))[-100:],
        rows=len(rows),
        notes=sentences(*table.notes),
    )
    with market_lock(actor, DeskRight.RECONCILE) as made.at:
        _check_date(actor, kind, day, made.at)
        _carry_over(actor, made, found)
        (made.number,) = numbers_take("RC", 1)
        made.save(force_insert=True)
        details = {"kind": kind, "date": day, "rows": made.rows, "breaks": made.breaks}
        journal(actor, made.at, DeskTopic.RECONCILIATION, "submit", {made.number: details})
    return made


def _check_date(actor: Actor, kind: str, day: dt.date, now: dt.datetime) -> None:
    earlier = Reconciliation.objects.filter(participant=actor.participant, kind=kind)
    if (last := earlier.aggregate(last=Max("date"))["last"]) and day < last:
        message = _(
            "These books have been reconciled up to {date}, and their breaks carry on from then. "
            "Give that date or a later one.",
            date=last,
        )
        raise Refusal(Code.DATE_OUT_OF_RANGE, message, field="date")
    require_market_day(day, now)


def _standing(actor: Actor, kind: str) -> QuerySet[Break]:
    own = Break.objects.filter(participant=actor.participant, kind=kind)
    return own.exclude(status=BreakStatus.CLEARED)


def _carry_over(actor: Actor, made: Reconciliation, found: Sequence[Break]) -> None:
    """Store the breaks. A closed one stays closed while its item has any difference."""
    standing = list(_standing(actor, made.kind).defer("explanation"))
    still_open = {each.item: each for each in standing if each.status == BreakStatus.OPEN}
    accepted = {(e.item, e.difference) for e in standing if e.status == BreakStatus.CLOSED}
    new, again = list[Break](), list[Break]()
    for each in (each for each in found if (each.item, each.difference) not in accepted):
        before = still_open.get(each.item)
        each.participant, each.kind, each.status = made.participant, made.kind, BreakStatus.OPEN
        each.since, each.date = before.since if before else made.date, made.date
        each.age = (each.date - each.since).days
        each.number = before.number if before else ""
        (again if before else new).append(each)
    for each, number in zip(new, numbers_take("BR", len(new)), strict=True):
        each.number = number
    bulk.insert_objects(Break, new)
    rows = ([*(getattr(each, name) for name in _FOUND_AGAIN), each.number] for each in again)
    bulk.update(Break, _FOUND_AGAIN, rows)
    differing, carried = {each.item for each in found}, {each.number for each in again}
    gone = [
        each.number
        for each in standing
        if each.number not in carried
        and (each.status == BreakStatus.OPEN or each.item not in differing)
    ]
    Break.objects.filter(number__among=gone).update(status=BreakStatus.CLEARED)
    made.breaks, made.new, made.cleared = len(new) + len(again), len(new), len(gone)
    made.found = [*again, *new]
