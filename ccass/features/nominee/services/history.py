"""Add to an announcement's history, and tell the participants of it."""

import datetime as dt
from collections.abc import Collection

from django.db.models import Value

from ccass.core.accounts import OUTSIDERS
from ccass.features.nominee.models import Announcement, AnnouncementVersion, Entitlement
from ccass.features.nominee.words import Progress
from ccass.foundation.db import bulk
from ccass.foundation.db.history import last_id
from ccass.foundation.journal.feed import announce
from ccass.foundation.journal.models import ALL_FIRMS, Occurrence, Subject

#: Each of these steps fixes or books entitlements, and so is told to each firm that has one too.
_OF_ENTITLEMENTS = (Progress.FIXED, Progress.RIGHTS_CREDITED, Progress.PAID, Progress.COMPLETED)


def record_step(now: dt.datetime, numbers: Collection[str], step: str, **changes: object) -> None:
    """Change announcements and add to their history, so a report can show them as they were."""
    if not numbers:
        return
    changed = Announcement.objects.filter(number__among=numbers)
    if changes:
        changed.update(**changes)
    marks = {"at": now, "step": step, "last_entitlement": last_id(Entitlement)}
    bulk.snapshot(changed, AnnouncementVersion, "announcement", **marks)
    announce(
        now, changed, Subject.ANNOUNCEMENT, participant=Value(ALL_FIRMS), status=Value(str(step))
    )
    if step in _OF_ENTITLEMENTS:
        tell_each(now, entitled(numbers), Subject.ENTITLEMENT, step)


def record_progress(
    now: dt.datetime, numbers: Collection[str], status: Progress, **changes: object
) -> None:
    record_step(now, numbers, status, status=status, **changes)


def entitled(numbers: Collection[str]) -> set[tuple[str, str]]:
    """Return each of those announcements' numbers with each firm that has a line in it."""
    lines = Entitlement.objects.filter(dividend__among=numbers)
    sides = (lines.values_list("dividend", side).distinct() for side in ("payer", "payee"))
    return {pair for pairs in sides for pair in pairs if pair[1] not in OUTSIDERS}


def tell_each(
    now: dt.datetime, pairs: Collection[tuple[str, str]], subject: Subject, status: str
) -> None:
    """Add an event to one firm's feed for each announcement's number and firm."""
    constants = {"at": now, "subject": subject, "status": status, "action": "", "reason": ""}
    bulk.insert(Occurrence, ("number", "participant"), sorted(pairs), **constants)
