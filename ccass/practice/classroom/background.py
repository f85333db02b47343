"""What a classroom does between requests. Its work is found in the database, so none is lost."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.db.models import QuerySet

from ccass.core.refusals import Refusal
from ccass.practice.classroom.models import Upload
from ccass.practice.classroom.scenes import assignment_prepare, assignments_short
from ccass.practice.classroom.selectors import attempts_to_mark
from ccass.practice.classroom.services.attempts import attempt_mark
from ccass.practice.classroom.services.library import upload_prove

logger = logging.getLogger(__name__)
_POLL_SECONDS, _RETRY_SECONDS = 0.5, 30


@dataclass
class Worker:
    #: It gives the rows that need work, the most pressing first.
    waiting: Callable[[], QuerySet[Any]]
    work: Callable[[Any], None]
    #: Whether to look again after each row, since what is most pressing may have changed.
    one_at_a_time: bool = True
    #: When each row whose work failed may be tried again.
    failed: dict[object, float] = field(default_factory=dict)

    def step(self) -> bool:
        """Say whether to look again at once. Work that fails holds up no other."""
        for row in self.waiting():
            if time.monotonic() < self.failed.get(row.pk, 0):
                continue
            try:
                self.work(row)
            except Refusal:
                continue  # It has been deleted, is held, or has a fault that the trainer is shown.
            except Exception:
                logger.exception("Work on %r failed. It will be tried again.", row)
                self.failed[row.pk] = time.monotonic() + _RETRY_SECONDS
            if self.one_at_a_time:
                return True
        return False

    def run(self) -> None:
        while True:
            try:
                if self.step():
                    continue
            except Exception:
                logger.exception("The classes could not be read.")
            time.sleep(_POLL_SECONDS)


def workers() -> dict[str, Worker]:
    """Each has a thread, so that a long proof keeps no trainee waiting."""
    return {
        "proving": Worker(partial(Upload.objects.filter, faults__isnull=True), upload_prove),
        "preparing": Worker(assignments_short, assignment_prepare),
        "marking": Worker(attempts_to_mark, partial(attempt_mark, wait=0), one_at_a_time=False),
    }


def start_background() -> None:
    for name, worker in workers().items():
        threading.Thread(target=worker.run, name=name, daemon=True).start()
