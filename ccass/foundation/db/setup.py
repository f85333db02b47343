"""Get a database ready for use."""

import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from ccass.foundation.db import guards, isolation, sql, versions


def migrate_if_needed(*, mend_guards: bool = True) -> None:
    """Bring the database up to this release in one transaction, so a failure changes nothing.

    Django's own `migrate` is not one transaction. It puts the guards in place last, so a missing
    guard shows that it was interrupted, and its remaining steps are done here.
    """
    executor = MigrationExecutor(connection)
    if not connection.introspection.table_names():
        with isolation.exclusive():
            versions.create(executor.loader)
        return
    ours = {each.label for each in apps.get_app_configs() if each.name.startswith("ccass.")}
    applied = [key for key in executor.loader.applied_migrations if key[0] in ours]
    versions.require_known(applied, executor.loader)
    is_behind = bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))
    if is_behind or (mend_guards and guards.missing()):
        # After a failure, the savepoint leaves a transaction in which the guards can be put back.
        with isolation.exclusive(), guards.lifted(), transaction.atomic():
            versions.upgrade()


def migrations_in(file: Path) -> set[tuple[str, str]]:
    """List what an SQLite file has had, far quicker than `migrate_if_needed` would find out."""
    table = MigrationRecorder.Migration._meta.db_table
    with closing(sqlite3.connect(file)) as database:
        return set(database.execute(f"SELECT app, name FROM {table}"))  # noqa: S608 - Django's own name


@contextmanager
def scratch_database() -> Iterator[None]:
    """Swap in an empty database of the configured kind, leaving the real one untouched."""
    with _scratch_schema() if connection.vendor == "postgresql" else _scratch_file():
        migrate_if_needed()
        yield


@contextmanager
def rolled_back() -> Iterator[None]:
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@contextmanager
def using_file(path: Path) -> Iterator[None]:
    """Make another SQLite file the database, for this thread alone."""
    real = connections[DEFAULT_DB_ALIAS]
    other = type(real)({**real.settings_dict, "NAME": str(path)}, DEFAULT_DB_ALIAS)
    connections[DEFAULT_DB_ALIAS] = other
    try:
        yield
    finally:
        other.close()
        connections[DEFAULT_DB_ALIAS] = real


@contextmanager
def _scratch_schema() -> Iterator[None]:
    """Use a schema that is never committed, so that not even a crash leaves it behind."""
    schema = f"scratch_{secrets.token_hex(8)}"
    with rolled_back():
        sql.execute(f"CREATE SCHEMA {schema}; SET LOCAL search_path = {schema}")
        yield


@contextmanager
def _scratch_file() -> Iterator[None]:
    with TemporaryDirectory(prefix="ccass-") as folder, using_file(Path(folder, "scratch.sqlite3")):
        yield
