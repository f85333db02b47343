"""Time a bare COPY of the rows that the first release writes for a batch run, into its tables."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any, NamedTuple

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.db.models import Exists, OuterRef, QuerySet

from benchmarks.timing import Timing, timed
from ccass.books.accounts.models import Balance, Hold, Movement
from ccass.books.money.models import Posting
from ccass.books.settlement.models import Part, Position, PositionVersion
from ccass.foundation.db import sql
from ccass.foundation.db.history import last_ids
from ccass.foundation.journal.models import Occurrence

_ADDED_TO = (Movement, Posting, Part, PositionVersion, Occurrence, Hold)


class Marks(NamedTuple):
    last_ids: dict[type[models.Model], int]

    @classmethod
    def now(cls) -> "Marks":
        return cls(dict(zip(_ADDED_TO, last_ids(_ADDED_TO), strict=True)))

    def added(self, model: type[models.Model]) -> QuerySet[Any]:
        return model._default_manager.filter(pk__gt=self.last_ids[model])


def copy_of_run(before: Marks) -> Timing:
    """The tables are empty, and have the release's columns, indexes and checks."""
    written, loader = list(_written(before)), MigrationLoader(None)
    first = loader.project_state([key for key in loader.graph.nodes if key[1] == "0001_initial"])
    twins = [first.apps.get_model(rows.model._meta.label) for rows in written]
    with ExitStack() as stack, connection.cursor() as cursor:
        files, count = {}, 0
        for rows, twin in zip(written, twins, strict=True):
            fields = [f for f in twin._meta.concrete_fields if f is not twin._meta.auto_field]
            values = rows.order_by("pk").values_list(*(f.attname for f in fields))
            target = ", ".join(f'"{f.column}"' for f in fields)
            file = stack.enter_context(tempfile.TemporaryFile())
            files[f"twin.{twin._meta.db_table} ({target})"] = file
            query = cursor.mogrify(*values.query.sql_with_params())
            with cursor.copy(f"COPY ({query}) TO STDOUT") as out:
                file.writelines(out)
            count += cursor.rowcount
        _create(twins)

        def copy() -> None:
            for target, file in files.items():
                file.seek(0)
                with cursor.copy(f"COPY {target} FROM STDIN") as to:
                    while block := file.read(2**20):
                        to.write(block)

        timing = timed(copy, count)
    sql.execute("DROP SCHEMA twin CASCADE")
    return timing


def _written(before: Marks) -> Iterator[QuerySet[Any]]:
    """The rows that the run added, and the positions and stock balances that it changed."""
    yield from map(before.added, _ADDED_TO)
    yield Position.objects.filter(pk__in=before.added(PositionVersion).values("position"))
    moves = before.added(Movement).filter(stock=OuterRef("stock"))
    out, into = (
        Exists(moves.filter(**{f"{side}_{n}": OuterRef(n) for n in ("participant", "account")}))
        for side in ("from", "to")
    )
    changed = (
        Balance.objects.filter(out).values("pk").union(Balance.objects.filter(into).values("pk"))
    )
    yield Balance.objects.filter(pk__in=changed)


def _create(twins: list[type[models.Model]]) -> None:
    sql.execute("CREATE SCHEMA twin", "SET search_path = twin")
    with connection.schema_editor() as editor:
        for twin in twins:
            editor.create_model(twin)
    sql.execute("RESET search_path", "CHECKPOINT")
