"""Read an append-only table as it stood when a given row was its last."""

import datetime as dt
from collections.abc import Iterable
from typing import TypeVar

from django.db import models
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from ccass.foundation.db import sql

M = TypeVar("M", bound=models.Model)


def last_id(model: type[models.Model]) -> int:
    return last_ids([model])[0]


def last_ids(among: Iterable[type[models.Model]]) -> list[int]:
    """Return the last id of each table, or 0 for an empty one, in one query."""
    tables = (f'"{model._meta.db_table}"' for model in among)
    (row,) = sql.fetch("SELECT " + ", ".join(f"(SELECT MAX(id) FROM {each})" for each in tables))
    return [last or 0 for last in row]


def newest(model: type[M], *key: str, mark: int | None = None) -> QuerySet[M]:
    """Select the last row for each value of `key`, among those up to the last id `mark`."""
    rows = model._default_manager.all()
    if mark is not None:
        rows = rows.filter(pk__lte=mark)
    later = rows.filter(pk__gt=OuterRef("pk"), **{name: OuterRef(name) for name in key})
    return rows.filter(~Exists(later))


def added_since(model: type[models.Model], moment: dt.datetime) -> Q:
    """Match the rows whose `at` is that moment or later, without reading the earlier ones.

    The clock never goes back, so they all follow the last row that is earlier.
    """
    earlier = model._default_manager.filter(at__lt=moment).order_by("-pk").values("pk")[:1]
    return Q(at__gte=moment, pk__gt=Coalesce(Subquery(earlier), 0))
