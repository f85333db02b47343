"""Where a classroom's markets are kept, and how a thread comes to work in one.

A process has one `default` database and one `default` cache, and each thread has its own connection
to them. So pointing those at an attempt's folder is all that keeps it apart from the others.
"""

import threading
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from weakref import WeakValueDictionary

from django.conf import settings
from django.core.cache import caches
from django.core.cache.backends.filebased import FileBasedCache

from ccass.books.market.services.lock import run_in_progress
from ccass.foundation.db.setup import using_file
from ccass.foundation.terminal.assistance import assistance_withheld
from ccass.practice.classroom.models import Attempt, Variant
from ccass.practice.exercises.selectors import serving

MARKET, SOLVED, CACHE = "market.sqlite3", "solved.sqlite3", "cache"
_locks: WeakValueDictionary[uuid.UUID, threading.RLock] = WeakValueDictionary()
_guard = threading.Lock()


def classes_folder() -> Path:
    return Path(settings.HOME, "classes")


def scratch_folder() -> Path:
    """Work in progress is kept here, and moved into place whole. Each start empties it."""
    return Path(settings.HOME, "scratch")


def blank_market() -> Path:
    return Path(settings.HOME, "blank.sqlite3")


def class_folder(classroom_id: uuid.UUID) -> Path:
    return classes_folder() / classroom_id.hex


def scene_folder(variant: Variant) -> Path:
    return class_folder(variant.assignment.classroom_id) / variant.pk.hex


def attempt_folder(attempt: Attempt) -> Path:
    return class_folder(attempt.assignment.classroom_id) / attempt.pk.hex


@contextmanager
def in_attempt(attempt: Attempt) -> Iterator[None]:
    """Make the attempt's market the only one that this thread can reach."""
    folder, usual = attempt_folder(attempt), caches["default"]
    with ExitStack() as stack:
        stack.enter_context(using_file(folder / MARKET))
        stack.enter_context(serving(attempt.variant.exercise))
        if attempt.assignment.is_exam:
            stack.enter_context(assistance_withheld())
        stack.callback(caches.__setitem__, "default", usual)
        caches["default"] = FileBasedCache(str(folder / CACHE), {"OPTIONS": {"MAX_ENTRIES": 30}})
        yield


@contextmanager
def held(key: uuid.UUID, seconds: float = 60) -> Iterator[None]:
    """Keep other threads from changing an attempt, or from preparing a variant, meanwhile."""
    with _guard:
        lock = _locks.setdefault(key, threading.RLock())
    if not lock.acquire(timeout=seconds):
        raise run_in_progress()
    try:
        yield
    finally:
        lock.release()
