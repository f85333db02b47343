"""The exercises that can be assigned: the course, and those that the trainer has uploaded."""

from functools import cache
from typing import NamedTuple

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.practice.classroom.models import Upload
from ccass.practice.classroom.scenes import empty_market
from ccass.practice.exercises.catalogue import shipped
from ccass.practice.exercises.definition import Exercise
from ccass.practice.exercises.lines import with_lines
from ccass.practice.exercises.proving import variants_prove
from ccass.practice.exercises.reading import exercise_read
from ccass.practice.scenarios.yaml_reading import MistakeError

MOST_UPLOADS = 100


class Offer(NamedTuple):
    key: str
    source: bytes
    exercise: Exercise


@cache
def course() -> tuple[Offer, ...]:
    sources = {name: file.read_bytes() for name, file in shipped().items()}
    return tuple(Offer(name, source, exercise_read(source)) for name, source in sources.items())


def uploaded() -> list[Offer]:
    sound = Upload.objects.filter(faults=[])
    return [Offer(each.pk.hex, bytes(each.source), each.exercise) for each in sound]


def library() -> list[Offer]:
    return [*course(), *uploaded()]


def upload_add(name: str, source: bytes) -> Upload:
    """Keep a file that can be read, to be proved. It replaces an earlier one of the same name."""
    try:
        exercise_read(source)
    except MistakeError as mistake:
        lines = with_lines(source, str(mistake).splitlines())
        raise Refusal.of([Refusal(Code.INVALID, line) for line in lines[:100]]) from None
    name = name[-100:]
    if Upload.objects.exclude(name=name).count() >= MOST_UPLOADS:
        message = _("There are {most} uploaded exercises already. Delete one.", most=MOST_UPLOADS)
        raise Refusal(Code.TOO_LARGE, message)
    made = Upload.objects.create(name=name, source=source)
    Upload.objects.filter(name=name, made_at__lt=made.made_at).delete()
    return made


def upload_prove(upload: Upload) -> None:
    source = bytes(upload.source)
    with empty_market():
        faults = with_lines(source, variants_prove(source))
    Upload.objects.filter(pk=upload.pk).update(faults=faults)
