"""The two ways in which due work gets run: by a Celery worker, or by one thread."""

import logging
import threading
import time

from celery import shared_task
from django.conf import settings
from django.db import close_old_connections
from kombu.exceptions import OperationalError

from ccass.books.market.selectors import market_clock
from ccass.books.market.services.lock import frozen_hold_end, lock_held
from ccass.operating.timetable.runner import run_due

logger = logging.getLogger(__name__)
_POLL_SECONDS = 0.5


@shared_task(name="ccass.run_due", acks_late=True)
def run_due_task() -> None:
    frozen_hold_end()
    run_due()


def start_polling() -> None:
    """Stand in for the worker and beat, in a process that serves without Redis."""
    threading.Thread(target=_poll, name="runs", daemon=True).start()


def catch_up(seconds: float | None = None) -> None:
    """Start the work that is due, and wait up to `seconds` for it, or else `PATIENCE_SECONDS`."""
    if lock_held():
        return  # No run can start before the caller commits.
    seconds = seconds or settings.PATIENCE_SECONDS
    deadline = time.monotonic() + seconds
    if settings.USE_WORKERS:
        try:
            run_due_task.delay()
        except OperationalError:
            logger.exception("Redis cannot be reached. The work stays due until it can.")
    else:
        _run_logged(seconds)
    while time.monotonic() < deadline:
        clock = market_clock()
        if clock.failed_at or not clock.read().work_due:
            return
        time.sleep(0.05)
        if clock.held_until and not settings.USE_WORKERS:
            _run_logged(seconds=max(deadline - time.monotonic(), 0))


def _poll() -> None:
    while True:
        _run_logged(seconds=60)
        close_old_connections()
        time.sleep(_POLL_SECONDS)


def _run_logged(seconds: float) -> None:
    try:
        frozen_hold_end()
        run_due(seconds=seconds)
    except Exception:
        logger.exception("A run failed and was undone. It will be tried again.")
