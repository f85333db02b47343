"""Write to participants' event feeds."""

import datetime as dt
from typing import Any

from django.db.models import F, QuerySet
from django.db.models.expressions import Combinable

from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import Statement
from ccass.foundation.journal.models import Occurrence, Subject


def announce(
    now: dt.datetime,
    rows: QuerySet[Any],
    subject: Subject | Combinable,
    action: str = "",
    **sources: Combinable,
) -> None:
    """Add an event to the feed for each of `rows`, in one statement.

    `sources` say where its fields come from, if not from the row's own of the same names.
    """
    bulk.append([announce_sql(now, rows, subject, action, **sources)])


def announce_sql(
    now: dt.datetime,
    rows: QuerySet[Any],
    subject: Subject | Combinable,
    action: str | Combinable = "",
    **sources: Combinable,
) -> Statement:
    """Return the statement of `announce`, for `compiled_sql` to keep and `bulk.append` to run."""
    usual = {"number": F("pk"), "reason": "", "quantity": None, "amount": None}
    fields = {**usual, "subject": subject, **sources}
    return bulk.snapshot_sql(rows, Occurrence, "", at=now, action=action, **fields)
