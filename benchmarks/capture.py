"""Load a million simulated trades, beside a bare COPY of the same rows."""

import tempfile
from pathlib import Path

from benchmarks import peak_market
from benchmarks.peak_day import TRADE_DAY
from benchmarks.results import SCALE
from benchmarks.timing import heading, shown, verdict
from benchmarks.trades import bare_copy, load_trades, write_trades

TRADES = round(1_000_000 * SCALE)
MOST_TIMES, MOST_MEGABYTES = 3, 500


def compare() -> int:
    peak_market.build()
    heading()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "trades.csv")
        write_trades(file, peak_market.trades(TRADE_DAY, TRADES))
        load = shown("ccass load trades", load_trades(file, TRADES))
        times = load.seconds / shown("Bare COPY", bare_copy(file, TRADES)).seconds
    return verdict(
        {
            f"{times:.2f} times as long as COPY: at most {MOST_TIMES}": times <= MOST_TIMES,
            f"under {MOST_MEGABYTES} MB": load.megabytes < MOST_MEGABYTES,
        }
    )
