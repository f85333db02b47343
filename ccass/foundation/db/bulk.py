"""Write any number of rows in one statement. Rows are tuples, not model instances."""

import datetime as dt
import json
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from operator import attrgetter
from typing import Any, cast

from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import ExpressionWrapper, F, Value
from django.db.models.expressions import Combinable

from ccass.foundation.db import sql
from ccass.foundation.db.compiled import (
    Placeholder,
    Statement,
    keys_literal,
)
from ccass.foundation.db.fields import PhraseField, ScaledField

Row = Sequence[Any]
_MANY = 20_000


def insert(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Row], **constants: object
) -> None:
    """Insert `rows`, whose values are the fields `names`. Every row also gets `constants`."""
    fields, fixed = _fields(model, names), _fields(model, constants)
    database = connections[DEFAULT_DB_ALIAS]
    tail = [
        _constant(f.get_db_prep_save(v, database))
        for f, v in zip(fixed, constants.values(), strict=True)
    ]
    insert_prepared(model, [*names, *constants], (row + tail for row in _prepared(fields, rows)))


def prepare(model: type[models.Model], name: str, values: Sequence[Any]) -> Sequence[Any]:
    """Convert a column's values for `insert_prepared`, each distinct value only once."""
    (field,) = _fields(model, [name])
    if not values or not (convert := _converter(field)):
        return values
    if values[-1] is values[0] and values.count(values[0]) == len(values):
        return [convert(values[0])] * len(values)
    # Hashing a Decimal or a time costs more than converting it, and equal ones are mostly shared.
    distinct = dict(zip(map(id, values), values, strict=True))
    converted = {key: convert(value) for key, value in distinct.items()}
    return list(map(converted.__getitem__, map(id, values)))


def insert_prepared(model: type[models.Model], names: Sequence[str], rows: Iterable[Row]) -> None:
    fields = _fields(model, names)
    target = f"{_table(model)} ({_columns(fields)})"
    database = connections[DEFAULT_DB_ALIAS]
    with database.cursor() as cursor, database.wrap_database_errors:
        if database.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            note_growth(cursor, _table(model))
        else:
            placeholders = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {target} VALUES ({placeholders})", iter(rows))  # type: ignore[arg-type]


def insert_objects(model: type[models.Model], objects: Iterable[models.Model]) -> None:
    """Insert model instances. A key that the database generates is not set on them."""
    names = [f.attname for f in model._meta.concrete_fields if f is not model._meta.auto_field]
    insert(model, names, map(attrgetter(*names), objects))


def update(model: type[models.Model], names: Sequence[str], rows: Iterable[Row]) -> None:
    """Set the fields `names`. Each row holds their values, then its primary key."""
    fields = _fields(model, [*names, model._meta.pk.name])
    *columns, key = [_column(each) for each in fields]
    prepared = list(_prepared(fields, rows))
    if not prepared:
        return
    table = _table(model)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            changes = ", ".join(f"{column} = new.{column}" for column in columns)
            arrays = ", ".join(f"%s::{each.cast_db_type(connection)}[]" for each in fields)
            cursor.execute(
                f"UPDATE {table} SET {changes} FROM unnest({arrays}) AS new({_columns(fields)}) "
                f"WHERE {table}.{key} = new.{key}",
                [list(values) for values in zip(*prepared, strict=True)],
            )
        else:
            changes = ", ".join(f"{column} = %s" for column in columns)
            cursor.executemany(f"UPDATE {table} SET {changes} WHERE {key} = %s", prepared)


def snapshot(
    rows: models.QuerySet[Any], history: type[models.Model], key: str, **constants: object
) -> None:
    """Append the present state of `rows` to `history`, whose field `key` points back at them.

    Each field of `history` that is not among `constants` is copied from the field of its name.
    A constant may be an expression.
    """
    append([snapshot_sql(rows, history, key, **constants)])


def snapshot_sql(
    rows: models.QuerySet[Any], history: type[models.Model], key: str, **constants: object
) -> Statement:
    """Return the statement of a `snapshot`, for `compiled_sql` to keep and `append` to run."""
    fields = [each for each in history._meta.concrete_fields if not each.primary_key]
    given = [
        constants.get(each.name, F("pk" if each.name == key else each.attname)) for each in fields
    ]
    sources = map(_source, fields, given)
    select, params = rows.order_by("pk").values_list(*sources).query.sql_with_params()
    return Statement(f"INSERT INTO {_table(history)} ({_columns(fields)}) {select}", params)


def append(snapshots: Iterable[Statement]) -> None:
    with connection.cursor() as cursor:
        for each in snapshots:
            cursor.execute(*each)
            note_growth(cursor, each.text.split(maxsplit=3)[2])


def as_table(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Row]
) -> tuple[str, list[str]]:
    """Return SQL that selects `rows` as the columns of those fields, and its parameters.

    There must be a row, and no text may hold a control character.
    """
    fields = _fields(model, names)
    if connection.vendor == "postgresql":
        columns = map(prepare, repeat(model), names, zip(*rows, strict=True))
        arrays = ", ".join(f"%s::{each.cast_db_type(connection)}[]" for each in fields)
        select = f"SELECT * FROM unnest({arrays}) AS given({_columns(fields)})"
        return select, [keys_literal(column, "postgresql") for column in columns]
    cells = (f"json_extract(value, '$[{at}]') AS {_column(f)}" for at, f in enumerate(fields))
    select = f"SELECT {', '.join(cells)} FROM json_each(%s)"
    return select, [json.dumps(list(_prepared(fields, rows)), default=str)]


def columns_of(model: type[models.Model], names: Sequence[str]) -> list[str]:
    return [_column(each) for each in _fields(model, names)]


def plan_for_pages(connection: BaseDatabaseWrapper, **_signal: object) -> None:
    """Keep a new connection from parallel plans, until `make_room`.

    A page reads one firm's rows. Starting workers takes longer than that, and their apparent
    cheapness draws PostgreSQL from the firm's index to a scan of the whole market.
    """
    if connection.vendor == "postgresql":
        connection.connection.execute("SET max_parallel_workers_per_gather = 0")


def make_room() -> None:
    """Until the transaction ends, let PostgreSQL add up and sort a day's rows in memory.

    It also takes smaller samples for its statistics, which it will take again after the commit.
    """
    if connection.vendor == "postgresql":
        sql.execute(
            "SET LOCAL work_mem = '96MB'; SET LOCAL jit = off; "
            "SET LOCAL default_statistics_target = 20; "
            "SET LOCAL max_parallel_workers_per_gather = DEFAULT"
        )


def note_growth(cursor: Any, table: str) -> None:
    """After a large insert, update PostgreSQL's statistics for this transaction's later queries."""
    if cursor.rowcount >= _MANY and connection.vendor == "postgresql":
        cursor.cursor.execute(f"ANALYZE {table}")


def _source(field: models.Field, value: object) -> Combinable:
    if isinstance(value, Placeholder):
        return ExpressionWrapper(value, output_field=field)
    return value if isinstance(value, Combinable) else Value(value, output_field=field)


def _constant(value: object) -> object:
    """Spell a date or a time once, so that the driver does not do so for each row."""
    return value.isoformat() if isinstance(value, dt.date) else value


def _prepared(fields: Sequence[models.Field], rows: Iterable[Row]) -> Iterable[list[Any]]:
    """Convert only the values that the driver cannot take as they are."""
    converters = [
        (index, convert) for index, each in enumerate(fields) if (convert := _converter(each))
    ]
    for row in rows:
        values = list(row)
        for index, convert in converters:
            values[index] = convert(values[index])
        yield values


def _converter(field: models.Field) -> Callable[[Any], Any] | None:
    if isinstance(field, ScaledField | PhraseField):
        return field.get_prep_value
    if isinstance(field, models.DateField) and connection.vendor == "postgresql":
        return None
    if isinstance(field, models.DateField | models.JSONField | models.UUIDField):
        database = connections[DEFAULT_DB_ALIAS]
        return lambda value: field.get_db_prep_save(value, database)
    return None


def _fields(model: type[models.Model], names: Iterable[str]) -> list[models.Field]:
    return [cast("models.Field", model._meta.get_field(name)) for name in names]


def _table(model: type[models.Model]) -> str:
    return f'"{model._meta.db_table}"'


def _column(field: models.Field) -> str:
    return f'"{field.column}"'


def _columns(fields: Iterable[models.Field]) -> str:
    return ", ".join(map(_column, fields))
