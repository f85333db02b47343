"""Keep a whole market in one file, and bring it back."""

import datetime as dt
import re
import uuid
from pathlib import Path
from typing import NamedTuple

import redis
from django.conf import settings
from django.core.cache import cache
from django.db.models import F
from django.utils import timezone

from ccass.books.market.models import Clock
from ccass.books.market.selectors import market_clock
from ccass.core.actors import Actor, Right
from ccass.core.refusals import Code, Refusal
from ccass.foundation.db import archive, contents, isolation
from ccass.foundation.journal.models import Entry
from ccass.foundation.journal.services import journal
from ccass.operating.audit.checks import audit

#: A backup leaves out sessions and lock-outs. They last hours at most, and a session's key would
#: let its reader in.
_NOT_BACKED_UP = ("sessions.session", "axes.accessattempt", "axes.accessattemptexpiration")


class Restored(NamedTuple):
    now: dt.datetime
    speed: int
    #: The audit of the restored books found these faults.
    faults: list[str]


def market_backup(*, actor: Actor, path: Path) -> int:
    """Back up the market, and count its rows. It takes no lock, and does not even migrate."""
    actor.require(Right.OPERATE)
    with isolation.snapshot():
        if not _holds_market():
            message = (
                "This database holds no market. Check CCASS_HOME, CCASS_SANDBOX, DATABASE_URL."
            )
            raise Refusal(Code.NOT_FOUND, message)
        return archive.write(path, contents.read(without_rows=_NOT_BACKED_UP))


def market_restore(*, actor: Actor, path: Path, replace: bool) -> Restored:
    """Restore a backup, whole or not at all.

    Books that fail their audit are kept, since the backup may be the only copy.
    """
    actor.require(Right.OPERATE)
    with archive.opened(path) as backup, isolation.exclusive(Clock):
        if _holds_market() and not replace:
            message = "This database holds a market. To discard that one, add --replace."
            raise Refusal(Code.IN_USE, message)
        contents.replace(backup)
        faults = [fault for finding in audit() for fault in finding.faults]
        # For the clock, no real time has passed since the backup.
        passed = timezone.now() - backup.taken_at
        Clock.objects.update(real_time=F("real_time") + passed, epoch=uuid.uuid4())
        clock = market_clock()
        now = clock.read().now
        journal(actor, now, "market", "restore", {"": {"backup": backup.taken_at}})
    return Restored(now, clock.speed, faults)


def cache_forget() -> None:
    """Drop the market's PDFs, and files that wait for confirmation."""
    if not settings.USE_WORKERS:
        cache.clear()
        return
    # There `clear` would empty the whole of Redis, which holds queues and maybe other markets.
    prefix = re.sub(r"([*?\[\]\\])", r"\\\1", cache.make_key(""))
    with redis.Redis.from_url(settings.REDIS_URL) as client:
        for key in client.scan_iter(f"{prefix}*"):
            client.delete(key)


def _holds_market() -> bool:
    """Say whether the database has a market, which it does once the audit trail has an entry."""
    return isolation.has_table(Entry) and Entry.objects.exists()
