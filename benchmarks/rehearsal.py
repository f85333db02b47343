"""Time `ccass rehearse` on a week of trades, beside loading and settling that week once."""

import datetime as dt
import json
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from benchmarks.market import advance, open_market
from benchmarks.results import MOST_MEGABYTES, SCALE, record
from benchmarks.timing import peak_megabytes, verdict
from ccass.books.settlement.models import Position
from ccass.core.actors import SYSTEM
from ccass.features.clearing.services.capture import trades_load
from ccass.foundation.db.setup import migrate_if_needed
from ccass.foundation.files.writing import to_csv
from ccass.operating.operations import registers
from ccass.operating.rule_books.given import book_named

_TRADES, _STOCKS = round(50_000 * SCALE), range(1, 501)
_DAYS = [dt.date(2026, 3, day) for day in range(2, 7)]
_FIRM, _OTHER = "B00001", "B00002"
#: The firm holds none of every tenth stock, so it has fails to explain.
_HELD = {stock: 10_000_000 for stock in _STOCKS if stock % 10}


def _write_week(folder: Path) -> None:
    """Write the firm's own files, and the same trades as the exchange would report each day."""
    chance, own = random.Random(1), []
    for day in _DAYS:
        reported = []
        weights = [1 / stock for stock in _STOCKS]
        for stock in chance.choices(_STOCKS, weights, k=_TRADES // len(_DAYS)):
            side = chance.choice(("buy", "sell"))
            at = f"{day} {dt.time(chance.randint(10, 15), *divmod(chance.randrange(3600), 60))}"
            terms = stock, 100 * chance.randint(1, 50), f"10.{chance.randrange(100):02}"
            own.append((f"T{len(own):07}", at, side, *terms))
            sides = (_FIRM, _OTHER) if side == "buy" else (_OTHER, _FIRM)
            reported.append((own[-1][0], at, *sides, *terms))
        headings = ["reference", "time", "buyer", "seller", "stock", "quantity", "price"]
        (folder / f"{day}.trades").write_text(to_csv(headings, reported), newline="")
    headings = ["reference", "time", "side", "stock", "quantity", "price"]
    (folder / "trades.csv").write_text(to_csv(headings, own), newline="")
    (folder / "holdings.csv").write_text(to_csv(["stock", "quantity"], _HELD.items()), newline="")


def settle_once(folder: str) -> None:
    """Open a market under `2026`, load each day's file, and run to the last due day's end."""
    migrate_if_needed()
    book_named("2026").choose()
    holdings = {_FIRM: _HELD, _OTHER: dict.fromkeys(_STOCKS, 100_000_000)}
    open_market(
        (registers.PARTICIPANTS, ({"id": firm, "name": firm} for firm in holdings)),
        (registers.SECURITIES, ({"code": stock, "name": stock} for stock in _STOCKS)),
        (registers.PRICES, ({"stock": n, "date": "2026-02-27", "price": 10} for n in _STOCKS)),
        (
            registers.HOLDINGS,
            (
                {"participant": firm, "stock": stock, "quantity": quantity}
                for firm, held in holdings.items()
                for stock, quantity in held.items()
            ),
        ),
    )
    for day in _DAYS:
        advance(f"{day} 16:10")
        trades_load(actor=SYSTEM, data=Path(folder, f"{day}.trades").read_bytes())
    advance("2026-03-10 23:59")
    statuses = Counter(Position.objects.values_list("status", flat=True))
    if statuses["settled"] < statuses.total() * 0.8:
        raise SystemExit("The week did not settle.")


def _process(*arguments: str) -> tuple[float, float]:
    """Return the seconds and the most megabytes of a whole process."""
    began, peaks = time.perf_counter(), []
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(OSError, IndexError):
                peaks.append(peak_megabytes(process.pid))
            time.sleep(0.02)
    if process.returncode:
        raise SystemExit("A process failed.")
    return time.perf_counter() - began, max(peaks)


def compare() -> int:
    with tempfile.TemporaryDirectory() as folder:
        _write_week(Path(folder))
        code = f"import django; django.setup(); import {__name__} as b; b.settle_once({folder!r})"
        once, _megabytes = _process("-c", code)
        out = Path(folder, "out")
        seconds, megabytes = _process(
            "-m", "ccass", "rehearse", folder, "--as", _FIRM, "--out", str(out)
        )
        fails = [each["fails"] for each in json.loads((out / "summary.json").read_text()).values()]
    print(f"once: {once:.1f} s; rehearsal: {seconds:.1f} s, {megabytes:,.0f} MB; fails: {fails}")
    checks = record(
        {"rehearsal_vs_settling": seconds / once},
        rehearsal={"seconds": seconds, "settling_seconds": once, "megabytes": megabytes},
    )
    return verdict(checks | {"the rehearsal stays under 1 GB": megabytes < MOST_MEGABYTES})
