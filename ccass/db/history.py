"""Read an append-only table as it stood when a given row was its last."""

from typing import TypeVar

from django.db import models
from django.db.models import Exists, Max, OuterRef, QuerySet

M = TypeVar("M", bound=models.Model)


def last_id(model: type[models.Model]) -> int:
    return int(model._default_manager.aggregate(last=Max("pk"))["last"] or 0)


def newest(model: type[M], *key: str, mark: int | None = None) -> QuerySet[M]:
    """The last row for each value of `key`, among those up to the id `mark`."""
    rows = model._default_manager.all()
    if mark is not None:
        rows = rows.filter(pk__lte=mark)
    later = rows.filter(pk__gt=OuterRef("pk"), **{name: OuterRef(name) for name in key})
    return rows.filter(~Exists(later))
