"""Keep stored balances in step with a ledger. Each row is found by its key's index."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.db import connection, models
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import any_where, compiled

#: With more keys than this, it pays to see first whether the table is empty.
_MANY = 10_000


def load(
    model: type[models.Model], key: Sequence[str], wanted: Collection[Any], *names: str
) -> list[tuple[Any, ...]]:
    """Select the fields `key` and then `names`, from the rows whose keys are `wanted`."""
    if not wanted or (len(wanted) > _MANY and not any_where(model)):
        return []
    new, rows = bulk.as_table(model, key, wanted)
    return _keyed(*rows, model=model, new=new, key=tuple(key), names=names)


@compiled
def _keyed(
    *rows: str, model: type[models.Model], new: str, key: Sequence[str], names: Sequence[str]
) -> QuerySet[Any, tuple[Any, ...]]:
    table, same = model._meta.db_table, _same_key(model, key)
    ids = f"SELECT t.id FROM ({new}) AS new CROSS JOIN {table} AS t WHERE {same}"
    return model._default_manager.filter(pk__in=RawSQL(ids, rows)).values_list(*key, *names)


def add(model: type[models.Model], key: Sequence[str], total: str, changes: Mapping) -> None:
    """Add each of `changes` to the field `total` of the row with its key, creating that if need be.

    It takes two statements, and relies on the market's lock to keep a row from appearing between
    them.
    """
    if not changes:
        return
    table, same = model._meta.db_table, _same_key(model, key)
    new, rows = bulk.as_table(model, [*key, total], ((*each, n) for each, n in changes.items()))
    columns = ", ".join(bulk.columns_of(model, [*key, total]))
    added = f"t.{total} + new.{total}"
    if connection.vendor == "sqlite":
        # There `+` would turn an overflow into a float, but `sum` fails as PostgreSQL does.
        added = f"(SELECT sum(n) FROM (SELECT t.{total} AS n UNION ALL SELECT new.{total}))"
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {table} AS t SET {total} = {added} FROM ({new}) AS new "
            f"WHERE {same} AND new.{total} <> 0",
            rows,
        )
        # Sorted, so that the search ends before the table starts to grow.
        cursor.execute(
            f"INSERT INTO {table} ({columns}) SELECT {columns} FROM ({new}) AS new "
            f"WHERE NOT EXISTS (SELECT 1 FROM {table} AS t WHERE {same}) ORDER BY {columns}",
            rows,
        )
        bulk.note_growth(cursor, table)


def _same_key(model: type[models.Model], key: Sequence[str]) -> str:
    return " AND ".join(f"t.{column} = new.{column}" for column in bulk.columns_of(model, key))
