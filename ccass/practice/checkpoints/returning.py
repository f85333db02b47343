"""Put a checkpoint's pages in place of the market's, in one transaction of SQLite's own."""

import sqlite3
import uuid
from collections.abc import Iterable
from contextlib import closing
from typing import Any

from axes.models import AccessAttempt, AccessAttemptExpiration
from django.contrib.sessions.models import Session
from django.db import connection
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from ccass.books.market.models import Clock
from ccass.books.market.services.lock import run_in_progress
from ccass.books.participants.models import Token, User
from ccass.foundation.db.setup import migrate_if_needed, migrations_in, using_file
from ccass.practice.checkpoints.store import Checkpoint, connect_to_market

#: Who is logged in, and with what, stays as it is now. The rest of a user goes back.
_OF_ACCESS = (Session, AccessAttempt, AccessAttemptExpiration)
_OF_USERS = (Token, TOTPDevice)
_CREDENTIALS = ("password", "must_change_password", "sessions_ended", "last_login")


def market_return(checkpoint: Checkpoint) -> None:
    """Call it outside any transaction. A reader sees the market wholly before, or wholly after."""
    with closing(connect_to_market()) as market, closing(connect_to_market()) as present:
        _bring_up_to_date(checkpoint)
        with closing(sqlite3.connect(checkpoint.file)) as source:
            source.execute("PRAGMA synchronous = OFF")  # What is written to it need not last.
            ((pages,),) = source.execute("PRAGMA page_count")
            is_carried = False

            def after_step(status: int, *_progress: int) -> None:
                """The first step has taken the writers' lock, so `present` can no longer change."""
                nonlocal is_carried
                if status == sqlite3.SQLITE_BUSY:
                    raise run_in_progress()
                if not is_carried:
                    is_carried = True
                    with source:  # SQLite passes these changes on to the copy that is under way.
                        _carry_over(present, source, checkpoint)

            source.backup(market, pages=pages // 2, progress=after_step)


def _bring_up_to_date(checkpoint: Checkpoint) -> None:
    """Migrate a checkpoint that an earlier release kept."""
    if migrations_in(checkpoint.file) != migrations_in(connection.settings_dict["NAME"]):
        with using_file(checkpoint.file):
            migrate_if_needed()


def _carry_over(
    present: sqlite3.Connection, source: sqlite3.Connection, checkpoint: Checkpoint
) -> None:
    """Give the checkpoint all that must not go back, and a new epoch."""
    users = User._meta.db_table
    changes = ", ".join(f"{name} = ?" for name in _CREDENTIALS)
    source.executemany(
        f"UPDATE {users} SET {changes} WHERE id = ?",  # noqa: S608 - our own names
        present.execute(f"SELECT {', '.join(_CREDENTIALS)}, id FROM {users}"),  # noqa: S608
    )
    for model in (*_OF_ACCESS, *_OF_USERS):
        _copy_table(
            present, source, model._meta.db_table, (str(f.column) for f in model._meta.fields)
        )
    for model in _OF_USERS:
        table = model._meta.db_table
        source.execute(f"DELETE FROM {table} WHERE user_id NOT IN (SELECT id FROM {users})")  # noqa: S608
    # Ids run on from the highest that has been given, so no cursor ever goes back.
    _copy_table(present, source, "sqlite_sequence", ("name", "seq"))
    stored: Any = connection.ops.adapt_datetimefield_value
    source.execute(
        f"UPDATE {Clock._meta.db_table} "  # noqa: S608
        "SET epoch = ?, revision = ?, market_time = ?, real_time = ?",
        (uuid.uuid4().hex, uuid.uuid4().hex, stored(checkpoint.at), stored(timezone.now())),
    )


def _copy_table(
    present: sqlite3.Connection, source: sqlite3.Connection, table: str, columns: Iterable[str]
) -> None:
    names = [f'"{each}"' for each in columns]
    listed, places = ", ".join(names), ", ".join("?" * len(names))
    source.execute(f"DELETE FROM {table}")  # noqa: S608
    source.executemany(
        f"INSERT INTO {table} ({listed}) VALUES ({places})",  # noqa: S608
        present.execute(f"SELECT {listed} FROM {table}"),  # noqa: S608
    )
