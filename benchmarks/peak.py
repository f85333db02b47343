"""Hong Kong's peak day, a tenth of it, and the demo, each in a database of its own."""

import os
import platform

from django.db import connection

from benchmarks import peak_day
from benchmarks.pages import Visitor
from benchmarks.peak_market import BROKERS
from benchmarks.results import MOST_MEGABYTES, SCALE, record
from benchmarks.statements import time_statement
from benchmarks.timing import heading, peak_megabytes, verdict
from ccass.books.settlement.models import Position
from ccass.core.actors import SYSTEM
from ccass.foundation.db.setup import migrate_if_needed
from ccass.operating.operations.services import books_audit
from ccass.practice.demo.build import demo_build
from ccass.practice.demo.cast import BROKER


def compare() -> int:
    _use("tenth")
    tenth = peak_day.run(SCALE / 10)
    _use("peak")
    day = peak_day.run(SCALE, in_full=True)
    faults = [fault for finding in books_audit(actor=SYSTEM) for fault in finding.faults]
    counts = {
        "all": Position.objects.count(),
        "open": Position.objects.filter(closed_at=None).count(),
    }
    pages = Visitor(BROKERS[0]).slowest()
    heading("The largest clearing statement")
    statement = time_statement(BROKERS[0])
    server = peak_megabytes(connection.connection.info.backend_pid)
    _use("demo")
    migrate_if_needed()
    demo_build(desk_activity=0)
    visitor = Visitor(BROKER)
    demos_slowest, demos_first_view = max(visitor.slowest().values()), visitor.slowest_first_view()
    in_demo = visitor.percentiles(pages | day.morning_pages)

    in_morning = _compared("Before the first batch run", day.morning_pages, in_demo)
    at_night = _compared("After the day", pages, in_demo)
    slowest, copy = max(pages, key=pages.__getitem__), day.others["copy"].seconds
    batch = day.steps["Wed 10:30 batch_1"]
    ratios = {
        "busy_page_vs_demo": max(day.morning_pages.values()) / demos_slowest,
        "batch_vs_copy": batch.seconds / day.others["batch copy"].seconds,
        "statement_vs_copy": statement["CSV"].seconds / statement["COPY TO"].seconds,
        "capture_vs_copy": day.steps["Capture"].seconds / copy,
        "day_vs_copy": day.seconds / copy,
        "batch_vs_row_by_row": batch.rate / day.others["loop"].rate,
        "growth_10x": day.seconds / tenth.seconds,
        "page_vs_demo": pages[slowest] / in_demo[slowest],
    }
    timings = day.steps | day.others | statement
    megabytes = max(server, *(each.megabytes for each in timings.values()))
    details = {
        "scale": SCALE,
        "machine": f"{os.cpu_count()} cores, {platform.machine()}",
        "positions": counts,
        "day_seconds": day.seconds,
        "tenth_seconds": tenth.seconds,
        "most_megabytes": megabytes,
        "pages": at_night,
        "pages_before_first_batch": in_morning,
        "first_view_seconds": {"peak": day.first_view, "demo": demos_first_view},
        "steps": {name: timing._asdict() for name, timing in timings.items()},
        "audit_faults": faults,
    }
    print(
        f"\nThe slowest first view: {day.first_view:.2f} s. In the demo: {demos_first_view:.2f} s."
    )
    print(f"The day took {day.seconds:.0f} s, and a tenth of it {tenth.seconds:.0f} s.")
    print(f"Of {counts['all']:,} positions, {counts['open']:,} stay open.")
    checks = record(ratios, **details)
    checks[f"the largest process had {megabytes:,.0f} MB"] = megabytes <= MOST_MEGABYTES
    return verdict(checks | {"the books pass their audit": not faults})


def _compared(
    when: str, pages: dict[str, float], in_demo: dict[str, float]
) -> dict[str, dict[str, float]]:
    print(f"\n{f'{when}: 95th percentile, ms':<50}{'peak':>8}{'demo':>7}")
    for url, seconds in pages.items():
        print(f"{url:<50}{seconds * 1000:>8.0f}{in_demo[url] * 1000:>7.0f}")
    return {url: {"peak": seconds, "demo": in_demo[url]} for url, seconds in pages.items()}


def _use(name: str) -> None:
    """A new database on the same server, for this process and those that it starts."""
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name}")
        cursor.execute("CHECKPOINT")
    connection.close()
    connection.settings_dict["NAME"] = name
    os.environ["DATABASE_URL"] = f"{os.environ['DATABASE_URL'].rpartition('/')[0]}/{name}"
