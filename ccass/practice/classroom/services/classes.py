"""What the trainer does to a class as a whole: its code, its assignments and its trainees."""

import datetime as dt
import shutil
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

from django.db import connections, transaction
from django.db.models import F, Model, Q
from django.utils import timezone

from ccass.core.language import _
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.practice.classroom import folders
from ccass.practice.classroom.models import Assignment, Attempt, Classroom, Trainee
from ccass.practice.classroom.routers import CLASSES
from ccass.practice.classroom.selectors import attempts, attempts_of
from ccass.practice.classroom.services.access import random_code, tokens_end
from ccass.practice.classroom.services.library import Offer, library
from ccass.practice.classroom.services.log import log
from ccass.practice.classroom.words import Act

CODE_LASTS = dt.timedelta(hours=2)
MOST_ASSIGNMENTS = 60


@transaction.atomic(CLASSES)
def class_make(record: Record) -> Classroom:
    require_sound([record])
    if Classroom.objects.filter(name__iexact=record["name"]).exists():
        raise Refusal(Code.DUPLICATE, _("There is a class of that name already."), field="name")
    classroom = Classroom.objects.create(name=record["name"], **_new_code())
    log(classroom.pk, Act.MADE)
    return classroom


@transaction.atomic(CLASSES)
def code_renew(classroom: Classroom) -> None:
    Classroom.objects.filter(pk=classroom.pk).update(**_new_code())
    log(classroom.pk, Act.CODE_MADE)


@transaction.atomic(CLASSES)
def code_close(classroom: Classroom) -> None:
    Classroom.objects.filter(pk=classroom.pk).update(code_expires_at=timezone.now())
    log(classroom.pk, Act.CODE_CLOSED)


def _new_code() -> dict[str, object]:
    return {"code": random_code(8), "code_expires_at": timezone.now() + CODE_LASTS}


def exercises_assign(classroom: Classroom, keys: Sequence[str], record: Record) -> int:
    """Assign exercises in the library's order, all as practice or all as exams. Say how many."""
    require_sound([record])
    chosen, minutes = [each for each in library() if each.key in keys], record.get("minutes")
    if not chosen:
        raise Refusal(Code.REQUIRED, _("Tick at least one exercise."))
    with transaction.atomic(CLASSES):
        had = [(bytes(each.source), each.is_exam) for each in classroom.assignments.all()]
        if minutes and (faults := [*map(_no_exam, (e for e in chosen if not e.exercise.figures))]):
            raise Refusal.of(faults)
        # Practice is assigned once. An exam may be set again, as a resit for the whole class.
        if not (new := [each for each in chosen if minutes or (each.source, False) not in had]):
            raise Refusal(Code.DUPLICATE, _("The class has those as practice already."))
        if len(had) + len(new) > MOST_ASSIGNMENTS:
            message = _("A class can have at most {most} exercises.", most=MOST_ASSIGNMENTS)
            raise Refusal(Code.TOO_LARGE, message)
        now = timezone.now()
        for place, each in enumerate(new):
            made_at = now + dt.timedelta(milliseconds=place)  # They are listed in this order.
            made = classroom.assignments.create(
                source=each.source, minutes=minutes, made_at=made_at
            )
            log(classroom.pk, Act.ASSIGNED, assignment=made, minutes=minutes)
    return len(new)


def _no_exam(offer: Offer) -> Refusal:
    message = _(
        '"{title}" has no figures that can differ by trainee, so it cannot be an exam.',
        title=str(offer.exercise.title),
    )
    return Refusal(Code.INVALID, message)


@transaction.atomic(CLASSES)
def trainees_pair(maker: Trainee, checker: Trainee | None) -> None:
    """Pair two trainees, or let one work alone. Attempts that have started stay as they are."""
    if checker and (checker == maker or checker.classroom_id != maker.classroom_id):
        raise Refusal(Code.INVALID, _("Choose another trainee of the same class."))
    both = [each.pk for each in (maker, checker) if each]
    Trainee.objects.filter(Q(pk__in=both) | Q(checker__in=both)).update(checker=None)
    Trainee.objects.filter(pk=maker.pk).update(checker=checker)
    log(maker.classroom_id, Act.PAIRED if checker else Act.PARTED, trainee=maker)


def trainee_remove(trainee: Trainee) -> None:
    """Delete a trainee and their attempts. One that was shared stays with the other trainee."""
    shared = [each for each in attempts_of(trainee) if each.is_shared]
    with transaction.atomic(CLASSES):
        Attempt.objects.filter(maker=trainee).update(maker=F("checker"))
        Attempt.objects.filter(checker=trainee).update(checker=F("maker"))
        log(trainee.classroom_id, Act.REMOVED)
    tokens_end(shared)
    _delete(trainee, attempts_of(trainee))


def assignment_withdraw(assignment: Assignment) -> None:
    scenes = [folders.scene_folder(each) for each in assignment.variants.all()]
    _delete(assignment, attempts().filter(variant__assignment=assignment), scenes)
    log(assignment.classroom_id, Act.WITHDREW)


def class_delete(classroom: Classroom) -> None:
    made = attempts().filter(variant__assignment__classroom=classroom)
    _delete(classroom, made, [folders.class_folder(classroom.pk)])


def _delete(row: Model, its_attempts: Iterable[Attempt], more: Iterable[Path] = ()) -> None:
    with ExitStack() as stack:
        doomed = list(its_attempts)
        for attempt in doomed:
            stack.enter_context(folders.held(attempt.pk))
        row.delete()
        for folder in (*map(folders.attempt_folder, doomed), *more):
            shutil.rmtree(folder, ignore_errors=True)  # The next start removes whatever is left.
    with connections[CLASSES].cursor() as cursor:
        cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # Its log still holds the deleted names.
