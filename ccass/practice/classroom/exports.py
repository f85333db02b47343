"""A class's marks as CSV, and each trainee's as a PDF."""

import io
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.text import slugify

from ccass.books.reports import pdf
from ccass.foundation.files.writing import to_csv
from ccass.practice.classroom.models import Classroom, Trainee
from ccass.practice.classroom.selectors import Standing, standings, trainees_of
from ccass.practice.classroom.services.attempts import marks_bring_up_to_date
from ccass.practice.classroom.words import Stage
from ccass.practice.exercises.selectors import State

_HEADINGS = (
    *("trainee", "number", "exercise", "kind", "status", "met", "goals", "missed"),
    *("attempts", "partner", "started_at", "finished_at", "figures"),
)


class Document(NamedTuple):
    content: bytes
    name: str
    content_type: str


def file_name(name: str) -> str:
    return slugify(name, allow_unicode=True) or "marks"


def marks_csv(classroom: Classroom) -> str:
    """There is a row for each trainee and each exercise, started or not."""
    rows = _standings(classroom, trainees_of(classroom))
    return to_csv(_HEADINGS, (_row(n, each) for row in rows for n, each in enumerate(row, start=1)))


def mark_sheet(trainee: Trainee) -> Document:
    (row,) = _standings(trainee.classroom, [trainee])
    return _sheet(trainee, row)


def mark_sheets(classroom: Classroom) -> bytes:
    """Zip every trainee's sheet. The number keeps apart two names that give one file name."""
    trainees, zipped = trainees_of(classroom), io.BytesIO()
    sheets = map(_sheet, trainees, _standings(classroom, trainees))
    with zipfile.ZipFile(zipped, "w") as archive:
        for number, sheet in enumerate(sheets, start=1):
            archive.writestr(f"{number:02}-{sheet.name}", sheet.content)
    return zipped.getvalue()


def _standings(classroom: Classroom, trainees: Sequence[Trainee]) -> list[list[Standing]]:
    marks_bring_up_to_date(variant__assignment__classroom=classroom)
    return standings(trainees, list(classroom.assignments.all()))


def _row(number: int, standing: Standing) -> list[object]:
    assignment, attempt = standing.assignment, standing.marked
    exercise, kind = assignment.exercise, "exam" if assignment.is_exam else "practice"
    row: dict[str, object] = {
        "trainee": standing.trainee.name,
        "number": number,
        "exercise": str(exercise.title),
        "kind": kind,
        "status": Stage.NOT_STARTED,
        "goals": len(exercise.goals),
        "attempts": len(standing.attempts),
    }
    if attempt:
        goals = enumerate(attempt.progress.standings, start=1)
        partners = {attempt.maker, attempt.checker} - {standing.trainee}
        row |= {
            "status": attempt.stage,
            "met": attempt.progress.met,
            "missed": " ".join(str(n) for n, each in goals if each.state is State.MISSED),
            "partner": "".join(each.name for each in partners),
            "started_at": attempt.made_at,
            "finished_at": attempt.handed_in_at
            or (attempt.ends_at if attempt.is_finished else None),
            "figures": attempt.variant.figures if assignment.is_exam else "",
        }
    return [row.get(name) for name in _HEADINGS]


def _sheet(trainee: Trainee, row: Sequence[Standing]) -> Document:
    """Without Pango it is a page that can be printed."""
    marked = [each.marked.progress for each in row if each.marked]
    context = {
        "trainee": trainee,
        "standings": row,
        "met": sum(each.met for each in marked),
        "goals": sum(len(each.assignment.exercise.goals) for each in row),
        "now": timezone.now(),
        "style": Path(str(finders.find("marks.css"))).read_text("utf-8"),
    }
    html, name = render_to_string("classroom/sheet.html", context), file_name(trainee.name)
    if pdf.can_render():
        return Document(pdf.from_html(html), f"{name}.pdf", "application/pdf")
    return Document(html.encode(), f"{name}.html", "text/html; charset=utf-8")
