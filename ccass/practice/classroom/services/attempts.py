"""Start an attempt, keep its marks up to date, and end it."""

import datetime as dt
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation

from ccass.books.market.models import Clock
from ccass.books.market.selectors import market_clock
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.foundation.db.setup import rolled_back, using_file
from ccass.operating.timetable.runner import run_due
from ccass.operating.timetable.tasks import catch_up
from ccass.practice.classroom import folders, scenes
from ccass.practice.classroom.marks import marks_of
from ccass.practice.classroom.models import Assignment, Attempt, Trainee, Variant
from ccass.practice.classroom.routers import CLASSES
from ccass.practice.classroom.selectors import attempts_of, attempts_to_mark, exams_in_progress
from ccass.practice.classroom.services.access import require_room
from ccass.practice.classroom.services.log import log
from ccass.practice.classroom.words import Act, Stage
from ccass.practice.exercises.proving import run_to_the_end
from ccass.practice.exercises.selectors import current_exercise, progress_of

#: A trainee's clock may go this far past the last deadline. A year's runs would hold up the class.
DAYS_PAST_THE_END = 7
#: One trainee's attempts at one assignment, so that nobody can use up the classroom's.
MOST_TRIES = 20
_ONE_ATTEMPT = _("An exam has one attempt. Only your trainer can give you another.")
_CLOSED = {
    Stage.HANDED_IN: _("This attempt has been handed in, so nothing in it can be changed."),
    Stage.TIME_UP: _("The time for this exam has run out, so nothing in it can be changed."),
    Stage.DISCARDED: _("This attempt has been discarded, so nothing in it can be changed."),
}


def attempt_start(trainee: Trainee, assignment: Assignment) -> Attempt | None:
    """Return the trainee's open attempt at it, or else start one in a copy of its market.

    Return None while no market is ready. Preparing one takes seconds, and if requests waited for
    that, a class that started together would hold every thread of the server.
    """
    earlier = attempts_of(trainee).filter(variant__assignment=assignment, is_discarded=False)
    with transaction.atomic(CLASSES):
        if (latest := earlier.last()) and latest.is_open:
            return latest
        if latest and assignment.is_exam:
            raise Refusal(Code.ALREADY_DONE, _ONE_ATTEMPT)
        _require_another(trainee, assignment)
        if variant := scenes.variant_free(assignment):
            return _copied(trainee, variant)
        if assignment.faults:
            raise scenes.unprepared()
        Assignment.objects.filter(pk=assignment.pk).update(wanted_at=timezone.now())
    return None


def attempt_restart(attempt: Attempt, trainee: Trainee) -> Attempt | None:
    """Discard a trainee's practice, and start another."""
    if attempt.assignment.is_exam:
        raise Refusal(Code.FORBIDDEN, _ONE_ATTEMPT)
    _require_another(trainee, attempt.assignment)
    attempt_discard(attempt, trainee)
    return attempt_start(trainee, attempt.assignment)


def _require_another(trainee: Trainee, assignment: Assignment) -> None:
    require_no_exam(trainee.pk)
    require_room()
    if attempts_of(trainee).filter(variant__assignment=assignment).count() >= MOST_TRIES:
        message = _("You have made {most} attempts at it, which is the limit.", most=MOST_TRIES)
        raise Refusal(Code.TOO_LARGE, message)


def _copied(trainee: Trainee, variant: Variant) -> Attempt:
    assignment, attempt = (
        variant.assignment,
        Attempt(variant=variant, maker=trainee, checker=trainee),
    )
    if assignment.minutes:
        attempt.ends_at = timezone.now() + dt.timedelta(minutes=assignment.minutes)
    elif trainee.checker:
        attempt.checker = trainee.checker
    else:
        attempt.maker = Trainee.objects.filter(checker=trainee).first() or trainee
    folder, solved = folders.attempt_folder(attempt), shutil.ignore_patterns(f"{folders.SOLVED}*")
    shutil.copytree(folders.scene_folder(variant), folder, ignore=solved)
    with using_file(folder / folders.MARKET):
        # What a process keeps in memory is filed under these, so no two markets may share them.
        Clock.objects.update(revision=uuid.uuid4(), epoch=uuid.uuid4())
    attempt.save(force_insert=True)
    if assignment.is_exam:
        scenes.variant_use_up(variant)
    _log(attempt, Act.STARTED, trainee)
    return attempt


def require_no_exam(*trainees: uuid.UUID, but: Attempt | None = None) -> None:
    """During an exam all else is closed, since a practice has hints, forecasts and a solution."""
    if any(
        key != (but and but.pk) for key in exams_in_progress(*trainees).values_list("pk", flat=True)
    ):
        raise Refusal(Code.FORBIDDEN, _("An exam is in progress. Hand that in first."))


def advance_check(*, actor: Actor, to: dt.datetime, **_signal: object) -> None:
    exercise = None if actor.is_operator else current_exercise()
    if exercise and to > (last := exercise.ends_at + dt.timedelta(days=DAYS_PAST_THE_END)):
        message = _("This exercise's clock goes no further than {last:%Y-%m-%d %H:%M}.", last=last)
        raise Refusal(Code.DATE_OUT_OF_RANGE, message, field="to")


@contextmanager
def changing(attempt: Attempt) -> Iterator[None]:
    """Let the block write to the attempt's market, which the thread is in, and then mark it.

    So a write is marked before it is acknowledged. If the process dies first, the attempt is stale.
    """
    with _held_afresh(attempt, settings.PATIENCE_SECONDS):
        if not attempt.is_open:
            raise Refusal(Code.CLOSED, _CLOSED[attempt.stage])
        if attempt.is_stale:
            catch_up()  # A write waits for due runs, which no other thread can do while it is held.
        _update(attempt, is_stale=True, acted_at=timezone.now())
        yield
        if not attempt.is_final:
            _update(attempt, **_marks(attempt))


def attempt_mark(attempt: Attempt, wait: float = 60) -> None:
    """Do a second of its due runs, and mark it. One that is finished gets its final marks."""
    with _held_afresh(attempt, wait), folders.in_attempt(attempt), translation.override("en"):
        if attempt.is_final:
            return
        if not attempt.is_finished:
            run_due(seconds=1)
            _update(attempt, **_marks(attempt))
            return
        run_due()
        left_at = market_clock().read().now
        with at_the_last_deadline(attempt):
            marks = _marks(attempt)
        _update(attempt, **marks | {"market_time": left_at, "is_final": True})


@contextmanager
def at_the_last_deadline(attempt: Attempt) -> Iterator[None]:
    """Run the attempt's clock on for the block alone, so that an exam can still be opened again."""
    with folders.held(attempt.pk), rolled_back():
        run_to_the_end(attempt.variant.exercise)
        yield


def marks_bring_up_to_date(**whose: object) -> None:
    for attempt in attempts_to_mark().filter(**whose):
        attempt_mark(attempt)


def attempt_hand_in(attempt: Attempt, by: Trainee | None) -> None:
    """End it, for the trainee or as the trainer. Its goals are marked as if the clock ran on."""
    with _held_afresh(attempt):
        if not attempt.is_open:
            raise Refusal(Code.CLOSED, _CLOSED[attempt.stage])
        with transaction.atomic(CLASSES):
            _update(attempt, handed_in_at=timezone.now())
            _log(attempt, Act.HANDED_IN, by)
        attempt_mark(attempt)


def attempt_discard(attempt: Attempt, by: Trainee | None) -> None:
    """Let its trainees start again. It earns no mark, and can still be looked at."""
    with _held_afresh(attempt), transaction.atomic(CLASSES):
        if not attempt.is_discarded:
            _update(attempt, is_discarded=True)
            _log(attempt, Act.DISCARDED, by)


def time_give(attempt: Attempt, record: Record) -> None:
    """Add to an exam's time. One that has ended opens again, with that long to go."""
    require_sound([record])
    with _held_afresh(attempt), transaction.atomic(CLASSES):
        if attempt.ends_at is None or attempt.is_discarded:
            raise Refusal(Code.WRONG_STATUS, _("Only an exam that still counts has a time limit."))
        if not attempt.is_open and exams_in_progress(attempt.maker_id).exists():
            message = _("The trainee is sitting another exam. Wait until that has ended.")
            raise Refusal(Code.WRONG_STATUS, message)
        start = attempt.ends_at if attempt.is_open else timezone.now()
        ends_at = start + dt.timedelta(minutes=record["minutes"])
        _update(attempt, ends_at=ends_at, handed_in_at=None, is_final=False, is_stale=True)
        _log(attempt, Act.MORE_TIME, None, minutes=record["minutes"])


@contextmanager
def _held_afresh(attempt: Attempt, seconds: float = 60) -> Iterator[None]:
    """Hold it, and read again whatever another thread may have changed during the wait."""
    with folders.held(attempt.pk, seconds):
        names = "ends_at", "handed_in_at", "is_discarded", "is_final", "is_stale"
        if (stored := Attempt.objects.filter(pk=attempt.pk).values(*names).first()) is None:
            raise Refusal(Code.NOT_FOUND, _("The trainer has deleted this attempt."))
        vars(attempt).update(stored)
        yield


def _marks(attempt: Attempt) -> dict[str, object]:
    reading, marks = market_clock().read(), marks_of(progress_of(attempt.variant.exercise))
    return {"marks": marks, "market_time": reading.now, "is_stale": reading.work_due}


def _update(attempt: Attempt, **values: object) -> None:
    Attempt.objects.filter(pk=attempt.pk).update(**values)
    vars(attempt).update(values)


def _log(attempt: Attempt, act: Act, by: Trainee | None, **more: object) -> None:
    about = {"trainee": by or attempt.maker, "assignment": attempt.assignment, **more}
    log(attempt.assignment.classroom_id, act, by_trainer=by is None, **about)
