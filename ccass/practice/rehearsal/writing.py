"""Write a rehearsal's files."""

import datetime as dt
import json
from collections.abc import Iterable
from pathlib import Path

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

from ccass.books.reports import pdf
from ccass.core.phrases import in_english
from ccass.core.records import as_text
from ccass.foundation.files.writing import to_csv
from ccass.foundation.terminal.columns import Row
from ccass.practice.rehearsal import tables
from ccass.practice.rehearsal.report import Report

PDF, PAGE, SUMMARY = "rehearsal.pdf", "rehearsal.html", "summary.json"
_CSV_FILES = ("summary", "differences", *tables.HEADINGS, "notes")
FILE_NAMES = (PDF, PAGE, SUMMARY, *(f"{name}.csv" for name in _CSV_FILES))
#: A list in the PDF, or on the page, stops at this many rows. The CSV files have them all.
PDF_ROWS, PAGE_ROWS = 50, 1000


def write_report(report: Report, folder: Path) -> None:
    """The page and the PDF are in the active language. There is no PDF without Pango."""
    by_book = list(zip(report.books, report.totals, report.tables, strict=True))
    _write_csv(
        folder, "summary", ["book", *report.totals[0]], ({"book": b, **t} for b, t, _ in by_book)
    )
    _write_csv(folder, "differences", tables.DIFFERENCES.split(), report.different)
    for name, headings in tables.HEADINGS.items():
        rows = ({"book": book, **row} for book, _, found in by_book for row in found[name])
        _write_csv(folder, name, ["book", *headings.split()], rows)
    notes = [{"kind": kind, "note": text} for kind, text in report.notes]
    _write_csv(folder, "notes", ["kind", "note"], notes)
    summary = {
        book: {
            **totals,
            "by_day": found["days"],
            "funding_by_currency": found["funding"],
            "fees_by_kind": found["fees"],
            "failed_deliveries": found["fails"],
            "differences": [row for row in report.different if row["book"] == book],
            "waited": found["waited"],
            "notes": notes,
        }
        for book, totals, found in by_book
    }
    text = json.dumps(_plain(summary), indent=2, ensure_ascii=False)
    (folder / SUMMARY).write_text(f"{text}\n", "utf-8")
    (folder / PAGE).write_text(_document(report, PAGE_ROWS), "utf-8")
    (folder / PDF).unlink(missing_ok=True)
    if pdf.can_render():
        (folder / PDF).write_bytes(pdf.from_html(_document(report, PDF_ROWS)))


def _write_csv(folder: Path, name: str, headings: list[str], rows: Iterable[Row]) -> None:
    text = to_csv(headings, ([row[each] for each in headings] for row in rows))
    (folder / f"{name}.csv").write_bytes(text.encode("utf-8-sig"))


def _document(report: Report, most_rows: int) -> str:
    """Make a page that needs no other file."""
    context = {
        "firm": report.rehearsal.market.firm,
        "books": report.books,
        "style": Path(str(finders.find("rehearsal.css"))).read_text("utf-8"),
        "report": report.html(most_rows),
    }
    return render_to_string("rehearsal/document.html", context)


def _plain(value: object) -> object:
    """Spell everything for JSON: money as a decimal string, and each sentence in English."""
    match value:
        case dict():
            return {key: _plain(each) for key, each in value.items()}
        case list():
            return [_plain(each) for each in value]
        case dt.datetime():
            return value.isoformat()
        case None | int():
            return value
        case _:
            return as_text(in_english(value))
