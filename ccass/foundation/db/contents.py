"""Read every row of the database as a backup, or put a backup's rows in their place."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, DataError, IntegrityError, connection, connections, models
from django.db.migrations.exceptions import InconsistentMigrationHistory
from django.db.models.functions import Cast
from django.db.transaction import atomic
from django.utils import timezone

from ccass.core.refusals import Code, Refusal
from ccass.foundation.db import bulk, guards, sql, versions
from ccass.foundation.db.archive import Backup, Table, damaged, too_new
from ccass.foundation.db.fields import PhraseField

_ROWS_AT_ONCE = 1000
#: The driver takes the JSON values of these fields as they are.
_PLAIN = (models.CharField, models.TextField, models.IntegerField, models.BooleanField)
_BAD_ROW = (DataError, IntegrityError, ValidationError, ArithmeticError, TypeError, ValueError)


def read(*, without_rows: Collection[str]) -> Backup:
    """Read the database as a backup. Rows are fetched on demand, so use it inside `snapshot`."""
    migrations, taken_at = _own_migrations(), timezone.now()
    tables = [
        Table(name, _names(model), () if name in without_rows else _stored_rows(model))
        for name, model in sorted(versions.stored_models().items())
    ]
    return Backup(taken_at, migrations, tables)


def replace(backup: Backup) -> None:
    """Load a backup into the tables of its own release, then migrate.

    Call it inside `exclusive`.
    """
    if name := versions.unknown(backup.migrations):
        raise too_new(f"it needs the migration {name}")
    # After a failure, the savepoint leaves a transaction in which the guards can be put back.
    with guards.lifted(), atomic():
        stored = _models_of(backup)
        tables = [model._meta.db_table for model in stored.values()]
        # Restarting the sequences here is what lets PostgreSQL undo the later change to them.
        sql.execute(*connection.ops.sql_flush(no_style(), tables, reset_sequences=True))
        if connection.vendor == "postgresql":
            # A migration that has just added a foreign key leaves it to be checked at once.
            sql.execute("SET CONSTRAINTS ALL DEFERRED")
        for table in backup.tables:
            _load(stored[table.name], table)
        try:
            connection.check_constraints()
        except IntegrityError as error:
            raise damaged(f"a row names another that is not there ({error})") from error
        sql.execute(*connection.ops.sequence_reset_sql(no_style(), list(stored.values())))
        if connection.vendor == "postgresql":
            sql.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, tables))}")
        versions.upgrade()


def _own_migrations() -> set[versions.Key]:
    migrations = versions.applied()
    versions.require_known(migrations)
    return migrations


def _models_of(backup: Backup) -> versions.Models:
    """Give the database the backup's tables, unless it has them already."""
    try:
        is_same = _own_migrations() == backup.migrations
        stored = versions.stored_models() if is_same else versions.rebuild(backup.migrations)
    except InconsistentMigrationHistory as error:
        raise damaged("its list of migrations has a gap") from error
    wanted = {name: sorted(_names(model)) for name, model in stored.items()}
    given = {table.name: sorted(table.fields) for table in backup.tables}
    if differing := [name for name in wanted | given if wanted.get(name) != given.get(name)]:
        raise damaged(f"{min(differing)} is not as its migrations describe it")
    return stored


def _names(model: type[models.Model]) -> list[str]:
    return [each.attname for each in model._meta.local_concrete_fields]


def _stored_rows(model: type[models.Model]) -> Iterator[Sequence[Any]]:
    """Yield a table's rows. A phrase is read as it is stored, and not put into words."""
    columns = [
        Cast(each.attname, models.TextField()) if isinstance(each, PhraseField) else each.attname
        for each in model._meta.local_concrete_fields
    ]
    rows = model._base_manager.order_by("pk").values_list(*columns)
    yield from rows.iterator(_ROWS_AT_ONCE)


def _load(model: type[models.Model], table: Table) -> None:
    try:
        bulk.insert_prepared(model, table.fields, _prepared_rows(model, table))
    except _BAD_ROW as error:
        cause = str(error).partition("\n")[0]
        message = f"This database cannot take a row of {table.name}: {cause}"
        raise Refusal(Code.UNREADABLE_FILE, message) from error


def _prepared_rows(model: type[models.Model], table: Table) -> Iterator[bulk.Row]:
    fields = {each.attname: each for each in model._meta.local_concrete_fields}
    readers = [(at, r) for at, name in enumerate(table.fields) if (r := _reader(fields[name]))]
    for row in table.rows:
        if not isinstance(row, list) or len(row) != len(fields):
            raise ValueError(f"it is not a list of {len(fields)} values")
        for at, reader in readers:
            row[at] = reader(row[at])
        yield row


def _reader(field: models.Field) -> Callable[[Any], Any] | None:
    """Return a function that converts the file's value for the driver, if one is needed."""
    if isinstance(field.target_field if isinstance(field, models.ForeignKey) else field, _PLAIN):
        return None
    database = connections[DEFAULT_DB_ALIAS]

    def convert(value: Any) -> Any:
        if value is None and field.null:
            return None
        return field.get_db_prep_value(field.to_python(value), database)

    # Dates, times and prices repeat from row to row. JSON cannot be hashed, and bytes may be large.
    is_bulky = isinstance(field, models.JSONField | models.BinaryField)
    return convert if is_bulky else lru_cache(maxsize=4096, typed=True)(convert)
