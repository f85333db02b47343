"""Get a database ready for use."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor


def migrate_if_needed() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", interactive=False, verbosity=0)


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
def _scratch_schema() -> Iterator[None]:
    """Never committed, so not even a crash leaves it behind."""
    schema = f"scratch_{secrets.token_hex(8)}"
    with rolled_back():
        with connection.cursor() as cursor:
            cursor.execute(f"CREATE SCHEMA {schema}; SET LOCAL search_path = {schema}")
        yield


@contextmanager
def _scratch_file() -> Iterator[None]:
    real = connection.settings_dict["NAME"]
    with TemporaryDirectory(prefix="ccass-") as folder:
        connection.close()
        connection.settings_dict["NAME"] = str(Path(folder, "scratch.sqlite3"))
        try:
            yield
        finally:
            connection.close()
            connection.settings_dict["NAME"] = real
