"""What a classroom does between requests. Its work is found in the database, so none is lost."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial

from django.db.models import Model

from ccass.core.refusals import Refusal
from ccass.practice.classroom import folders, scenes
from ccass.practice.classroom.models import Assignment, Upload
from ccass.practice.classroom.selectors import attempts_to_mark
from ccass.practice.classroom.services.attempts import attempt_mark
from ccass.practice.classroom.services.library import upload_prove

logger = logging.getLogger(__name__)
Jobs = Callable[[], Iterator[tuple[Model, Callable[[], None]]]]
_POLL_SECONDS, _RETRY_SECONDS = 0.5, 30


def start_background() -> None:
    """Proving an exercise can take a minute, so it has a thread apart from the trainees' runs."""
    for jobs in (marking, preparing):
        threading.Thread(target=_loop, args=[jobs], name=jobs.__name__, daemon=True).start()


def marking() -> Iterator[tuple[Model, Callable[[], None]]]:
    for attempt in attempts_to_mark():
        yield attempt, partial(attempt_mark, attempt)


def preparing() -> Iterator[tuple[Model, Callable[[], None]]]:
    for upload in Upload.objects.filter(faults__isnull=True):
        yield upload, partial(upload_prove, upload)
    for assignment in scenes.assignments_short():
        yield assignment, partial(_prepare, assignment)


def work_through(jobs: Jobs, failed: dict[object, float]) -> None:
    """Do each job once. One that fails holds up no other, and is left alone for a while."""
    for row, work in jobs():
        if time.monotonic() >= failed.get(row.pk, 0):
            try:
                work()
            except Refusal:
                pass  # It has been deleted, is busy, or has a fault that the trainer is shown.
            except Exception:
                logger.exception("Work on %r failed. It will be tried again.", row)
                failed[row.pk] = time.monotonic() + _RETRY_SECONDS


def _prepare(assignment: Assignment) -> None:
    with folders.held(assignment.pk):
        if scenes.assignments_short().filter(pk=assignment.pk).exists():
            scenes.variant_add(assignment)


def _loop(jobs: Jobs) -> None:
    failed: dict[object, float] = {}
    while True:
        try:
            work_through(jobs, failed)
        except Exception:
            logger.exception("The classes could not be read.")
        time.sleep(_POLL_SECONDS)
