"""Open a transaction that holds one row's lock, waiting only so long for it."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from django.db import OperationalError, connection, models, transaction
from django.db.models import QuerySet
from psycopg.errors import LockNotAvailable

from ccass.foundation.db import heartbeat, sql
from ccass.foundation.db.compiled import compiled

M = TypeVar("M", bound=models.Model)


class BusyError(Exception):
    """Another writer held the lock for the whole wait."""


@contextmanager
def locked(model: type[M], *, wait: float) -> Iterator[M]:
    """Yield the only row of `model`, locked until the transaction ends."""
    with ExitStack() as stack:
        try:
            if connection.vendor == "postgresql":
                name = stack.enter_context(heartbeat.beating())
                stack.enter_context(transaction.atomic())
                sql.execute(
                    f"SET LOCAL lock_timeout = {int(wait * 1000)}; "
                    f"SET LOCAL application_name = '{name}'"
                )
            else:
                # SQLite has one lock for the whole file, and takes it on BEGIN IMMEDIATE.
                with _busy_timeout(wait):
                    stack.enter_context(transaction.atomic())
            (row,) = _row_locked(model=model)
        except OperationalError as error:
            cause = error.__cause__
            if (
                isinstance(cause, LockNotAvailable)
                or getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY
            ):
                raise BusyError from error
            raise
        if connection.vendor == "postgresql":
            # What is left of the wait may be a few milliseconds, and is for this lock alone.
            sql.execute("SET LOCAL lock_timeout = DEFAULT")
        yield row


@compiled
def _row_locked(*, model: type[M]) -> QuerySet[M]:
    return model._default_manager.select_for_update()


@contextmanager
def _busy_timeout(seconds: float) -> Iterator[None]:
    usual = connection.settings_dict["OPTIONS"]["timeout"]
    sql.execute(f"PRAGMA busy_timeout = {int(seconds * 1000)}")
    try:
        yield
    finally:
        sql.execute(f"PRAGMA busy_timeout = {int(usual * 1000)}")
