"""A PDF is made once, when it is first asked for, and kept in the cache, outside the books.

A worker makes it or, without Redis, a thread of its own. A request only waits for it.
"""

import threading
import time
from concurrent.futures import Future
from typing import cast

from celery import shared_task
from django.conf import settings
from django.core.cache import cache, caches
from django.db import connection
from django.utils import translation

from ccass.books.reports import pdf
from ccass.books.reports.definition import ReportCopy
from ccass.books.reports.selectors import copy_of

_KEEP_SECONDS = 24 * 60 * 60
_ASK_AGAIN_SECONDS = 120
_WAIT_SECONDS = 20
_MOST_JOBS = 16

#: At most four of a server's threads wait for PDFs, so the others go on serving.
_waiting = threading.BoundedSemaphore(4)
#: The PDFs that this process is making, or has failed to make, by `_job_name`.
_jobs: dict[tuple[str, str], Future[None]] = {}
_jobs_lock = threading.Lock()


@shared_task(name="ccass.render_pdf")
def render_pdf(
    participant: str,
    edition: str,
    account: int | None,
    volume: int = 1,
    language: str | None = None,
) -> None:
    with translation.override(language):
        copy = copy_of(participant, edition, account)
        if (key := _key(copy, volume)) not in cache:
            cache.set(key, pdf.render(copy, volume), _KEEP_SECONDS)


def pdf_of(copy: ReportCopy, volume: int) -> bytes | None:
    """Return a volume's PDF in the reader's language, or None if it is still being made."""
    key = _key(copy, volume)
    if key not in cache:
        if not settings.USE_WORKERS:
            _start_thread(key, copy, volume)
        elif cache.add(f"{key}:asked", True, _ASK_AGAIN_SECONDS):
            render_pdf.delay(
                copy.participant, copy.key, copy.account, volume, translation.get_language()
            )
        _wait_for(key)
    return cast("bytes | None", cache.get(key))


def _start_thread(key: str, copy: ReportCopy, volume: int) -> None:
    """The request reads the report, which is quick, so the thread needs no database."""
    name, kept = _job_name(key), caches["default"]
    with _jobs_lock:
        unfinished = sum(not job.done() for job in _jobs.values())
        if name in _jobs or key in kept or unfinished >= _MOST_JOBS:
            return
        job = _jobs[name] = Future()

    def make(html: str) -> None:
        try:
            kept.set(key, pdf.from_html(html), _KEEP_SECONDS)
        except Exception as error:
            job.set_exception(error)
        else:
            with _jobs_lock:
                del _jobs[name]

    try:
        # As a daemon, it does not hold up Ctrl+C.
        threading.Thread(
            target=make, args=[pdf.as_html(copy, volume)], name="pdf", daemon=True
        ).start()
    except Exception as error:
        job.set_exception(error)


def _job_name(key: str) -> tuple[str, str]:
    """A classroom's markets are copies of one, and so use the same keys, each in its own cache."""
    return connection.settings_dict["NAME"], key


def _wait_for(key: str) -> None:
    """Return when it is made, when the wait is over, or at once if too many requests wait."""
    if not _waiting.acquire(blocking=False):
        return
    try:
        deadline = time.monotonic() + _WAIT_SECONDS
        while key not in cache and time.monotonic() < deadline:
            _raise_failure(key)
            time.sleep(0.05)
    finally:
        _waiting.release()


def _raise_failure(key: str) -> None:
    """Raise a job's failure in one request only, so that the next request tries again."""
    with _jobs_lock:
        if (name := _job_name(key)) in _jobs and _jobs[name].done():
            _jobs.pop(name).result()


def _key(copy: ReportCopy, volume: int) -> str:
    """The key has the real time, since a market that is reset uses the same edition ids again."""
    made, language = copy.edition.made_at.timestamp(), translation.get_language()
    return f"pdf:{copy.participant}:{copy.key}:{copy.account}:{volume}:{language}:{made}"
