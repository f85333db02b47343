import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from django.db.models import Count, Q, QuerySet

from ccass.books.market.models import Alert, Run
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.clock import clock_advance, clock_retry
from ccass.books.reports.models import Edition
from ccass.core.actors import Actor, Right
from ccass.core.calendar import HONG_KONG
from ccass.core.events import Event
from ccass.core.language import _, dated, listed
from ccass.core.phrases import sentences
from ccass.core.records import Record, require_sound
from ccass.core.words import Status
from ccass.features.clearing.selectors import trade_positions
from ccass.features.instructions.selectors import instructions
from ccass.foundation.db.history import last_id
from ccass.operating.timetable.tasks import catch_up

_MOST_NAMED = 3


def advance_and_tell(*, actor: Actor, record: Record) -> str:
    """Advance the clock, wait briefly for the runs, and say what happened that `actor` may know."""
    before = last_id(Run)
    advance_and_wait(actor=actor, record=record)
    return _tell(actor, before)


def advance_and_wait(*, actor: Actor, record: Record) -> None:
    actor.require(Right.CLOCK_ADVANCE)
    require_sound([record])
    clock_advance(actor=actor, to=record.get("to"))
    catch_up()


def retry_and_tell(*, actor: Actor) -> str:
    """Run again what has failed or is late, and say what came of it."""
    before = last_id(Run)
    clock_retry(actor=actor)
    catch_up()
    return _tell(actor, before)


def _tell(actor: Actor, before: int) -> str:
    clock = market_clock()
    now, work_due = clock.read()
    lines = [_("It is now {time:%H:%M} on {date}.", time=now, date=dated(now.date()))]
    if runs := list(Run.objects.filter(pk__gt=before).order_by("pk")):
        reports = Edition.objects.filter(run__gt=before).values_list("report", flat=True)
        lines += [_runs_named(runs), *_results(actor, runs, now.date())]
        if new := listed(reports.order_by("report").distinct()):
            lines.append(_("New reports: {reports}.", reports=new))
    if actor.is_operator and (unread := Alert.objects.filter(acknowledged_by="").count()):
        lines.append(_("Alerts to read: {count:,}.", count=unread))
    if clock.failed_at:
        lines.append(_("A run failed and was undone. The operator is shown why."))
    elif work_due:
        lines.append(_("More runs are still to finish."))
    return sentences(*lines)


def _runs_named(runs: Sequence[Run]) -> str:
    if len(runs) > _MOST_NAMED:
        return _("{count:,} events ran.", count=len(runs))
    template = _("{event} at {time:%H:%M}")
    names = [template.format(event=run.label, time=run.at.astimezone(HONG_KONG)) for run in runs]
    semicolon = _("{first}; {second}").format(first="", second="")
    return _("Ran: {events}.", events=semicolon.join(names))


def _results(actor: Actor, runs: Sequence[Run], today: dt.date) -> list[str]:
    if actor.is_operator:
        return [run.summary for run in runs] if len(runs) <= _MOST_NAMED else []
    return [*_si_counts(actor, runs, today), *_position_counts(actor, runs, today)]


def _si_counts(actor: Actor, runs: Sequence[Run], today: dt.date) -> list[str]:
    if not actor.may(Right.SI_ENQUIRE):
        return []
    events, since = {run.event for run in runs}, runs[0].at
    wanted = {}
    if Event.MATCHING in events:
        wanted[_("{count:,} matched")] = Q(position__opened_at__gte=since)
        wanted[_("{count:,} still unmatched")] = Q(state=Status.UNMATCHED)
    if events & {Event.BATCH, Event.SPSA_BATCH, Event.SI_BATCH}:
        wanted[_("{count:,} settled")] = Q(position__settled_at__gte=since)
        due = Q(position__closed_at=None, position__due__lte=today)
        wanted[_("{count:,} due but not settled")] = due
    return _counted(_("Your SIs: {counts}."), instructions(actor), wanted)


def _position_counts(actor: Actor, runs: Sequence[Run], today: dt.date) -> list[str]:
    positions = trade_positions(actor, today)
    if not (actor.may(Right.POSITION_ENQUIRE) and positions.exists()):
        return []
    events, since = {run.event for run in runs}, runs[0].at
    wanted = {}
    if events & {Event.NETTING, Event.CLEARING}:
        wanted[_("{count:,} opened")] = Q(opened_at__gte=since)
    if events & {Event.DAY_START, Event.BATCH, Event.CNS_BATCH, Event.SPSA_BATCH}:
        wanted[_("{count:,} closed")] = Q(settled_at__gte=since)
        wanted[_("{count:,} due and still open")] = Q(closed_at=None, due__lte=today)
    return _counted(_("Your trade positions: {counts}."), positions, wanted)


def _counted(sentence: str, rows: QuerySet[Any], wanted: Mapping[str, Q]) -> list[str]:
    counts = rows.aggregate(
        **{f"n{at}": Count("pk", filter=each) for at, each in enumerate(wanted.values())}
    )
    phrases = [words.format(count=n) for words, n in zip(wanted, counts.values(), strict=True)]
    return [sentence.format(counts=listed(phrases))] if phrases else []
