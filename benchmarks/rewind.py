"""Time a return to a checkpoint, beside a copy of the same database."""

import datetime as dt
import os
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from statistics import median

from django.conf import settings

from benchmarks.market import advance
from benchmarks.results import record
from benchmarks.timing import verdict
from ccass.core.actors import SYSTEM
from ccass.foundation.db.setup import migrate_if_needed
from ccass.practice.checkpoints.services import NAME, checkpoint_keep, checkpoint_return
from ccass.practice.checkpoints.store import connect_to_market
from ccass.practice.demo.build import TODAY, demo_build

_DAYS, _ROUNDS = 28, 15


def compare() -> int:
    settings.DEMO = True
    migrate_if_needed()
    demo_build()
    advance(f"{TODAY + dt.timedelta(days=_DAYS)} 09:00")
    name = NAME.make(name="A month in")
    kept = checkpoint_keep(actor=SYSTEM, record=name)
    returns, copies = [], []
    for _ in range(_ROUNDS):
        advance(f"{kept.at.date()} 12:00")
        returns.append(_timed(lambda: checkpoint_return(actor=SYSTEM, record=name)))
        copies.append(_timed(_copy))
    seconds = {"return": median(returns), "copy": median(copies)}
    print(
        f"{kept.file.stat().st_size / 2**20:.0f} MB:", {n: round(s, 4) for n, s in seconds.items()}
    )
    ratio = seconds["return"] / seconds["copy"]
    return verdict(record({"rewind_vs_copy": ratio}, rewind_seconds=seconds))


def _copy() -> None:
    """Copy the market to a new file, in the one way that is safe while it is being served."""
    target = Path(settings.HOME, "copy.sqlite3")
    with closing(connect_to_market()) as market, closing(sqlite3.connect(target)) as copy:
        market.backup(copy)
    target.unlink()


def _timed(work: Callable[[], object]) -> float:
    os.sync()
    began = time.perf_counter()
    work()
    return time.perf_counter() - began
