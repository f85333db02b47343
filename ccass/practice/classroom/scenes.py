"""Prepare the market that each attempt is copied from, and the solved one that a debrief shows."""

import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db import connection, transaction
from django.db.models import F, Func, IntegerField, OuterRef, Q, QuerySet, Subquery
from django.utils import translation

from ccass.core.language import _
from ccass.core.records import as_text
from ccass.core.refusals import Code, Refusal
from ccass.foundation.db.setup import using_file
from ccass.practice.checkpoints.services import day_keep
from ccass.practice.classroom import folders
from ccass.practice.classroom.models import Assignment, Attempt, Trainee, Variant
from ccass.practice.classroom.replay import start_note
from ccass.practice.classroom.routers import CLASSES
from ccass.practice.exercises.definition import Exercise
from ccass.practice.exercises.figures import USUAL, Figure, figures_draw
from ccass.practice.exercises.lines import with_lines
from ccass.practice.exercises.proving import solution_play, start_faults
from ccass.practice.exercises.reading import exercise_read
from ccass.practice.exercises.selectors import serving
from ccass.practice.exercises.services import exercise_begin
from ccass.practice.scenarios.yaml_reading import MistakeError, mapping, read_yaml

#: An exam is given up as faulty when this many variants in a row have failed their proof.
_MOST_UNSOUND = 5
#: After so many draws without new figures, some that another trainee has are used again.
_MOST_DRAWS = 2000


def variant_free(assignment: Assignment) -> Variant | None:
    return assignment.variants.filter(is_ready=True).first()


def variant_use_up(variant: Variant) -> None:
    """Keep an exam's figures from any other trainee. Only its solved market is needed again."""
    Variant.objects.filter(pk=variant.pk).update(is_ready=False)
    transaction.on_commit((folders.scene_folder(variant) / folders.MARKET).unlink, CLASSES)


def assignment_prepare(assignment: Assignment) -> None:
    """Make one more market ready. Only one thread calls it, and never a request's."""
    if assignment.is_exam or (restored := assignment.variants.first()) is None:
        _variant_add(assignment)
        return
    scene_ready(restored)
    assignment.variants.update(is_ready=True)


def assignments_short() -> QuerySet[Assignment]:
    """Those that should have another market ready, the most pressing first.

    All practice shares one. An exam needs one for each trainee who has yet to start.
    """
    counted = Assignment.objects.filter(faults=[]).annotate(
        ready=_count(Variant.objects.filter(assignment=OuterRef("pk"), is_ready=True)),
        size=_count(Trainee.objects.filter(classroom=OuterRef("classroom"))),
        sat=_count(Attempt.objects.filter(variant__assignment=OuterRef("pk"), is_discarded=False)),
    )
    short = Q(minutes=None, ready=0) | Q(minutes__isnull=False, ready__lt=F("size") - F("sat"))
    return counted.filter(short).order_by(F("wanted_at").desc(nulls_last=True), "ready", "made_at")


def _count(rows: QuerySet[Any]) -> Subquery:
    return Subquery(rows.order_by().values(count=Func("pk", function="COUNT")), IntegerField())


def _variant_add(assignment: Assignment) -> None:
    """Prove a new variant and keep its market. An unsound one is never given to a trainee."""
    source, faults = bytes(assignment.source), list[str]()
    for seed in islice(_seeds(assignment), _MOST_UNSOUND):
        try:
            exercise = exercise_read(source, seed)
            variant = Variant(assignment=assignment, seed=seed, figures=_spelled(exercise.figures))
            with _built(exercise, assignment) as scene, transaction.atomic(CLASSES):
                if Assignment.objects.filter(pk=assignment.pk).exists():
                    _move(scene, folders.scene_folder(variant))
                    variant.save()
        except MistakeError as mistake:
            faults = with_lines(source, str(mistake).splitlines())
        else:
            return
    Assignment.objects.filter(pk=assignment.pk).update(faults=faults)
    raise unprepared()


def scene_ready(variant: Variant) -> Path:
    """Return the folder of its market, which is made again if a restore has left none."""
    if not (folder := folders.scene_folder(variant)).exists():
        with folders.held(variant.pk):
            try:
                if not folder.exists():
                    with _built(variant.exercise, variant.assignment) as scene:
                        _move(scene, folder)
            except MistakeError as mistake:
                faults = str(mistake).splitlines()
                Assignment.objects.filter(pk=variant.assignment_id).update(faults=faults)
                raise unprepared() from None
    return folder


def unprepared() -> Refusal:
    message = _("This exercise has a fault, so its market cannot be made. Tell your trainer.")
    return Refusal(Code.NOT_AVAILABLE, message)


@contextmanager
def empty_market() -> Iterator[Path]:
    """Work in English in a new market, and yield its folder, which is deleted afterwards."""
    with TemporaryDirectory(dir=folders.scratch_folder()) as scratch, translation.override("en"):
        (folder := Path(scratch, "market")).mkdir()
        shutil.copyfile(folders.blank_market(), folder / folders.MARKET)
        with using_file(folder / folders.MARKET):
            yield folder


def _seeds(assignment: Assignment) -> Iterator[int]:
    if not assignment.is_exam:
        yield USUAL
        return
    given = mapping(read_yaml(bytes(assignment.source)))["figures"]
    usual = _spelled(assignment.exercise.figures)
    used = {usual, *assignment.variants.values_list("figures", flat=True)}
    while True:
        for _draw in range(_MOST_DRAWS):
            seed = secrets.randbelow(2**48) + 1
            with suppress(MistakeError):
                if _spelled(figures_draw(given, seed)) not in used:
                    break
        yield seed


def _spelled(figures: Mapping[str, Figure]) -> str:
    return "; ".join(f"{name} {as_text(value)}" for name, value in figures.items())


@contextmanager
def _built(exercise: Exercise, assignment: Assignment) -> Iterator[Path]:
    with empty_market() as folder, serving(exercise):
        exercise_begin(exercise, password=secrets.token_urlsafe())  # Nobody logs in with it.
        faults = list(start_faults(exercise))
        start_note()
        if not assignment.is_exam:
            day_keep()
        connection.close()  # The market is then whole in its one file.
        shutil.copyfile(folder / folders.MARKET, folder / folders.SOLVED)
        with using_file(folder / folders.SOLVED), transaction.atomic():
            faults = faults or solution_play(exercise)
        if faults:
            raise MistakeError("\n".join(faults))
        yield folder


def _move(scene: Path, to: Path) -> None:
    to.parent.mkdir(exist_ok=True)
    scene.rename(to)
