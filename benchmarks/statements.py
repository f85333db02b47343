"""Fetch a participant's Final Clearing Statement in each form, as the routes do."""

import csv
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from django.db import connection, connections
from django.db.models import QuerySet
from django.http import FileResponse, HttpResponseBase

from benchmarks.timing import Timing, shown, timed
from ccass.books.reports import downloads, pdf
from ccass.books.reports.definition import ReportCopy
from ccass.books.reports.models import Edition
from ccass.books.reports.selectors import copy_of
from ccass.books.reports.volumes import count_volumes, rows_in
from ccass.features.clearing.models import Trade
from ccass.features.clearing.reports.cleared import Sides
from ccass.features.clearing.reports.data_file import TRADE
from ccass.features.clearing.selectors import cleared_by, uncancelled_trades
from ccass.features.clearing.words import TradeSide
from ccass.foundation.db.bulk import plan_for_pages

#: A trade's reference, and which side of it.
Side = tuple[str, str]


def time_statement(participant: str) -> dict[str, Timing]:
    """Of its latest edition with trades. Each timing starts from nothing read, and no cache."""
    edition, trades = _latest(participant)
    fresh = partial(copy_of, participant, str(edition.pk))
    own = {TradeSide.BUY: trades.filter(buy_clearer=participant)}
    own[TradeSide.SELL] = trades.filter(sell_clearer=participant)
    expected = _tally(
        (reference, side.value)
        for side, found in own.items()
        for reference in found.values_list("reference", flat=True).iterator()
    )
    timings = {}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "statement")
        for name, fetch, read in (
            ("CSV", downloads.csv_file, _in_csv),
            ("data file", downloads.data_file, _in_data_file),
        ):
            timing = timed(partial(_save, fetch, fresh(), file), expected["sides"])
            timings[name] = shown(f"Statement as {name}", timing)
            if _tally(read(file)) != expected:
                raise SystemExit(f"The statement's {name} does not have each trade once.")
        timings["COPY TO"] = shown("(Bare COPY TO of its query)", _copy_to(fresh(), file))
    if not pdf.can_render():
        raise SystemExit(pdf.shortcomings()[0])
    copy = fresh()
    count = count_volumes(copy)
    for name, volume in (("first volume", 1), ("last volume", count)):
        wanted = rows_in(volume)
        rows = min(wanted.stop, copy.size) - wanted.start
        timing = timed(partial(pdf.render, fresh(), volume), rows)
        timings[name] = shown(f"Statement as PDF, {volume} of {count}", timing)
    return timings


def _latest(participant: str) -> tuple[Edition, QuerySet[Trade]]:
    for edition in Edition.objects.filter(report="CCLTN05").order_by("-pk"):
        day = uncancelled_trades(edition.last_id(Trade)).filter(
            date=edition.final_day, market=edition.market
        )
        if day.filter(cleared_by(participant)).exists():
            return edition, day
    raise SystemExit(f"No Final Clearing Statement has a trade of {participant}.")


def _copy_to(copy: ReportCopy, file: Path) -> Timing:
    """The statement's own queries of its trades, sorted as it has them, straight into a file."""
    sections = [each.rows for each in copy.sections if isinstance(each.rows, Sides)]
    with connection.cursor() as cursor, file.open("wb") as out:
        cursor.execute("RESET max_parallel_workers_per_gather")  # As any other client has it.
        queries = [cursor.mogrify(*each.query.query.sql_with_params()) for each in sections]

        def copy_all() -> None:
            for query in queries:
                with cursor.copy(f"COPY ({query}) TO STDOUT (FORMAT csv)") as rows:
                    out.writelines(rows)

        timing = timed(copy_all, sum(map(len, sections)))
    plan_for_pages(connections["default"])
    return timing


def _save(fetch: Callable[[ReportCopy], HttpResponseBase], copy: ReportCopy, file: Path) -> None:
    response = fetch(copy)
    with file.open("wb") as out:
        out.writelines(response)  # type: ignore[arg-type]
    if isinstance(response, FileResponse) and response.file_to_stream:
        response.file_to_stream.close()  # type: ignore[attr-defined]


def _tally(sides: Iterable[Side]) -> Counter[str]:
    """Their count and the sum of their hashes, which compare two lists without holding either."""
    count = hashes = 0
    for side in sides:
        count, hashes = count + 1, hashes + hash(side)
    return Counter(sides=count, hashes=hashes)


def _in_csv(file: Path) -> Iterable[Side]:
    with file.open(encoding="utf-8-sig", newline="") as text:
        rows = csv.reader(text)
        section, reference, side = map(next(rows).index, ("section", "reference", "side"))
        yield from ((r[reference], r[side]) for r in rows if r[section] in {"cns", "isolated"})


def _in_data_file(file: Path) -> Iterable[Side]:
    reference, side = TRADE.spans["reference"], TRADE.spans["side"]
    with file.open(encoding="ascii") as lines:
        yield from ((t[reference].rstrip(), t[side]) for t in lines if t[0] == TRADE.code)
