"""A class's backup is a zip file: its rows as JSON, and the SQLite file of each attempt."""

import json
import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from django.core import serializers
from django.core.serializers.base import DeserializationError
from django.db import DatabaseError, transaction
from django.db.models import Q
from django.utils import timezone

from ccass.core.refusals import Code, Refusal
from ccass.practice.classroom import folders
from ccass.practice.classroom.models import (
    Assignment,
    Attempt,
    Classroom,
    LogEntry,
    Trainee,
    Variant,
)
from ccass.practice.classroom.routers import CLASSES
from ccass.practice.classroom.services.log import log
from ccass.practice.classroom.starting import markets_upgrade
from ccass.practice.classroom.words import Act

_ROWS, _FORMAT = "class.json", 1
_MODELS: tuple[Any, ...] = (Classroom, Trainee, Assignment, Variant, Attempt, LogEntry)


def class_back_up(classroom: Classroom, to: IO[bytes]) -> None:
    """The class may be at work meanwhile. Each attempt is copied as it is at one moment."""
    with transaction.atomic(CLASSES):
        log(classroom.pk, Act.BACKED_UP)
        attempts = list(Attempt.objects.filter(variant__assignment__classroom=classroom))
        variants = Variant.objects.filter(assignment__classroom=classroom).exclude(attempts=None)
        of_class = (classroom.trainees.all(), classroom.assignments.all(), variants, attempts)
        rows = [classroom, *(row for each in of_class for row in each), *classroom.log.all()]
    with (
        zipfile.ZipFile(to, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        TemporaryDirectory(dir=folders.scratch_folder()) as scratch,
    ):
        stored = json.loads(serializers.serialize("json", rows))
        archive.writestr(_ROWS, json.dumps({"format": _FORMAT, "rows": stored}))
        for attempt in attempts:
            market = folders.class_folder(classroom.pk) / attempt.pk.hex / folders.MARKET
            copy = Path(scratch, "copy")
            with closing(sqlite3.connect(market)) as source, closing(sqlite3.connect(copy)) as kept:
                source.backup(kept)
            archive.write(copy, f"{attempt.pk.hex}.sqlite3")
            copy.unlink()


def class_restore(file: Path) -> Classroom:
    """Add the class to this classroom, whole or not at all. Its join code is closed."""
    try:
        with (
            zipfile.ZipFile(file) as archive,
            TemporaryDirectory(dir=folders.scratch_folder()) as scratch,
        ):
            return _restore(archive, Path(scratch, "class"))
    except (
        *(zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError),
        *(DeserializationError, DatabaseError, sqlite3.Error),
    ) as error:
        message = f"{file} is not a whole backup of a class ({error})."
        raise Refusal(Code.UNREADABLE_FILE, message) from error


def _restore(archive: zipfile.ZipFile, folder: Path) -> Classroom:
    stored = json.loads(archive.read(_ROWS))
    if stored["format"] != _FORMAT:
        raise Refusal(Code.NOT_AVAILABLE, "A newer release made this backup. Upgrade first.")
    rows: list[Any] = [each.object for each in serializers.deserialize("python", stored["rows"])]
    (classroom,) = (each for each in rows if isinstance(each, Classroom))
    if Classroom.objects.filter(Q(pk=classroom.pk) | Q(name__iexact=classroom.name)).exists():
        message = f'The class "{classroom.name}" is here already. Delete it first.'
        raise Refusal(Code.DUPLICATE, message)
    classroom.code_expires_at = timezone.now()
    for variant in (each for each in rows if isinstance(each, Variant)):
        variant.is_ready = False
    folder.mkdir()
    for attempt in (each for each in rows if isinstance(each, Attempt)):
        attempt.is_stale = not attempt.is_final  # Its books may have been copied after its marks.
        (market := folder / attempt.pk.hex / folders.MARKET).parent.mkdir()
        with archive.open(f"{attempt.pk.hex}.sqlite3") as source, market.open("wb") as target:
            shutil.copyfileobj(source, target)
    markets_upgrade(folder)
    with transaction.atomic(CLASSES):
        for model in _MODELS:
            model.objects.bulk_create(each for each in rows if isinstance(each, model))
        log(classroom.pk, Act.RESTORED)
        folder.rename(folders.class_folder(classroom.pk))
    return classroom
