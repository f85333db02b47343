"""Whether the run that is due has failed or is late, and why."""

import datetime as dt
from typing import Literal, NamedTuple

from django.conf import settings
from django.db import connection
from django.utils import timezone
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from ccass.books.market.models import Clock, Run
from ccass.books.market.selectors import coming_slot, market_clock
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.foundation.db import heartbeat, sql

_LATE_AFTER = dt.timedelta(minutes=1)
#: This finds a long hold of the clock's lock. Input takes that lock too, but only briefly.
_LONG_LOCK = """
    SELECT 1 FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE relation = %s::regclass AND datname = current_database() AND pid <> pg_backend_pid()
    AND mode = 'RowShareLock' AND wait_event_type IS DISTINCT FROM 'Lock'
    AND xact_start < clock_timestamp() - interval '1 second'
"""


class RunAlert(NamedTuple):
    state: Literal["failed", "late"]
    run: str
    at: dt.datetime
    #: This is the real time at which the run last failed, or from which it could have run.
    since: dt.datetime
    cause: str


def run_alert(actor: Actor) -> RunAlert | None:
    """Report a failed or late run. It is for the operator alone, since it may name any firm."""
    actor.require(Right.OPERATE)
    clock = market_clock()
    if not clock.read().work_due:
        return None
    label = slot.label if (slot := coming_slot(clock)) else clock.next_slot
    if clock.failed_at:
        return RunAlert("failed", label, clock.work_at, clock.failed_at, clock.failure)
    since = _waiting_since(clock)
    if clock.held_until:
        return RunAlert(
            "late", label, clock.work_at, since, _("A sandbox fault is holding it back.")
        )
    if timezone.now() - since > _LATE_AFTER:
        return RunAlert("late", label, clock.work_at, since, _why_late())
    return None


def redis_is_down() -> bool:
    if not settings.REDIS_URL:
        return False
    try:
        with Redis.from_url(
            settings.REDIS_URL,
            socket_timeout=1,
            socket_connect_timeout=1,
            retry=Retry(NoBackoff(), 0),
        ) as client:
            return not client.ping()
    except (RedisError, ValueError):
        return True


def _waiting_since(clock: Clock) -> dt.datetime:
    """Return the real time since which the run has been due, with the one before it finished."""
    ahead = max(clock.work_at - clock.market_time, dt.timedelta())
    due = clock.real_time + ahead / (clock.speed or 1)
    last = Run.objects.order_by("pk").values_list("finished_at", flat=True).last()
    return max(due, last or due)


def _why_late() -> str:
    if heartbeat.holder_is_silent():
        return _("A process that has been stopped holds the lock. Restart the run worker.")
    if connection.vendor == "postgresql" and sql.fetch(_LONG_LOCK, [Clock._meta.db_table]):
        return _("It, or an import before it, is still under way. On a large day, let it finish.")
    if redis_is_down():
        return _("Redis cannot be reached, so no worker hears of it. Start Redis.")
    if settings.USE_WORKERS:
        return _("No worker has taken it. Check that the run worker and beat are running.")
    return _(
        "The server has not finished it. If it stays so, end any other ccass command that is using "
        "this market, read the log, and restart the server."
    )
