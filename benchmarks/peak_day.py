"""Run a day's trades and SIs from capture to the end of their settlement day, step by step."""

import datetime as dt
import tempfile
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from django.db import connection
from django.db.models import Q

from benchmarks import peak_market
from benchmarks.batch_copy import Marks, copy_of_run
from benchmarks.market import advance
from benchmarks.pages import Visitor
from benchmarks.plain_loop import settle_each
from benchmarks.timing import Timing, heading, shown, timed
from benchmarks.trades import bare_copy, load_trades, write_trades
from ccass.books.market.models import Run
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.clock import clock_advance
from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import due_positions
from ccass.channels.enquiries.forecast.keeping import forecasts_forget
from ccass.core import parse
from ccass.core.accounts import DEPOSITORY
from ccass.core.actors import SYSTEM
from ccass.operating.timetable.runner import run_due

TRADES, SI_SIDES = 2_400_000, 105_000
TRADE_DAY, SETTLEMENT_DAY = dt.date(2026, 3, 2), dt.date(2026, 3, 4)
_SAMPLE = 1_000


@dataclass
class Day:
    #: Capture, and every event after it.
    steps: dict[str, Timing] = field(default_factory=dict)
    #: The baselines, and the input of SIs.
    others: dict[str, Timing] = field(default_factory=dict)
    #: The largest broker's slowest pages just before the first batch run, when all is still open.
    morning_pages: dict[str, float] = field(default_factory=dict)
    #: The slowest view of a page then, with no forecast kept.
    first_view: float = 0

    @property
    def seconds(self) -> float:
        return sum(each.seconds for each in self.steps.values())


def run(scale: float, *, in_full: bool = False) -> Day:
    day, trades, holders = Day(), round(TRADES * scale), peak_market.build()
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    heading(f"{trades:,} trades")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "trades.csv")
        write_trades(file, peak_market.trades(TRADE_DAY, trades))
        day.steps["Capture"] = shown("Capture", load_trades(file, trades))
        day.others["copy"] = shown("(Bare COPY)", bare_copy(file, trades))
    _run_until(day, f"{SETTLEMENT_DAY} 08:00")
    advance(f"{SETTLEMENT_DAY} 08:00")
    sides = round(SI_SIDES * scale)
    inputting = partial(peak_market.input_sis, holders, str(SETTLEMENT_DAY), sides)
    day.others["input"] = shown("(Input of SIs)", timed(inputting, sides))
    _run_until(day, f"{SETTLEMENT_DAY} 10:29")
    if in_full:
        visitor = Visitor(peak_market.BROKERS[0])
        day.morning_pages, day.first_view = visitor.slowest(), visitor.slowest_first_view()
        forecasts_forget()  # The runs have a process of their own, which keeps none.
    day.others["loop"] = shown("(A loop, on a sample)", _loop(market_clock().read().now))
    before = Marks.now()
    _run_until(day, f"{SETTLEMENT_DAY} 10:30")
    if in_full:
        day.others["batch copy"] = shown("(Bare COPY of that run's rows)", copy_of_run(before))
    _run_until(day, f"{SETTLEMENT_DAY} 23:59")
    return day


def _run_until(day: Day, end: str) -> None:
    while (clock := market_clock()).work_at <= parse.moment(end):
        moment = clock_advance(actor=SYSTEM)
        timing = timed(run_due)._replace(rows=Position.objects.filter(closed_at=moment).count())
        slots = Run.objects.filter(at=moment).order_by("pk").values_list("slot", flat=True)
        name = f"{clock.work_at:%a %H:%M} {' '.join(slots)}"
        day.steps[name] = shown(name, timing)


def _loop(now: dt.datetime) -> Timing:
    """Shorts, SIs and isolated trades, evenly spread."""
    due = due_positions(now.date()).exclude(Q(deliverer=DEPOSITORY) | Q(open_amount__lt=0))
    numbers = list(due.order_by("pk").values_list("pk", flat=True))
    sample = list(due.filter(pk__among=numbers[:: max(len(numbers) // _SAMPLE, 1)]).order_by("pk"))
    settled: list[int] = []
    return timed(lambda: settled.append(settle_each(now, sample)))._replace(rows=settled[0])
