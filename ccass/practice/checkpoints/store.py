"""Each checkpoint is a copy of the market's SQLite file, with a small file that describes it."""

import datetime as dt
import hashlib
import json
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db import connection
from django.utils import timezone

from ccass.core import parse


class Checkpoint(NamedTuple):
    name: str
    #: The market's time in it, and the real time at which it was kept.
    at: dt.datetime
    kept_at: dt.datetime
    by: str
    is_automatic: bool

    @property
    def file(self) -> Path:
        return _path(self.name, ".sqlite3")


def checkpoints() -> list[Checkpoint]:
    """List them, the latest kept first."""
    found = filter(None, map(_read, folder().glob("*.json")))
    return sorted(found, key=lambda each: each.kept_at, reverse=True)


def checkpoint_named(name: str) -> Checkpoint | None:
    return _read(_path(name, ".json"))


def checkpoint_write(name: str, at: dt.datetime, by: str, *, is_automatic: bool) -> Checkpoint:
    """Copy what has been committed. It takes the place of any checkpoint of that name."""
    folder().mkdir(exist_ok=True)
    made = Checkpoint(name, at, timezone.now(), by, is_automatic)
    with tempfile.TemporaryDirectory(dir=folder()) as scratch:
        copy, about = Path(scratch, "copy"), Path(scratch, "about")
        with closing(connect_to_market()) as market, closing(sqlite3.connect(copy)) as target:
            market.backup(target)
            target.execute("PRAGMA journal_mode = DELETE")  # It is then one file.
        about.write_text(json.dumps(made._asdict(), default=str))
        copy.replace(made.file)
        about.replace(_path(name, ".json"))
    return made


def checkpoint_remove(name: str) -> None:
    for suffix in (".json", ".sqlite3"):
        _path(name, suffix).unlink(missing_ok=True)


def connect_to_market() -> sqlite3.Connection:
    """Open a connection of its own, which sees only what has been committed."""
    return sqlite3.connect(connection.settings_dict["NAME"], timeout=settings.PATIENCE_SECONDS)


def folder() -> Path:
    return Path(connection.settings_dict["NAME"]).with_name("checkpoints")


def _path(name: str, suffix: str) -> Path:
    """A name is a user's text, so it is never part of a path."""
    return folder() / (hashlib.sha256(name.casefold().encode()).hexdigest()[:32] + suffix)


def _read(about: Path) -> Checkpoint | None:
    try:
        fields = json.loads(about.read_text())
    except FileNotFoundError:
        return None
    return Checkpoint(**fields | {name: parse.moment(fields[name]) for name in ("at", "kept_at")})
