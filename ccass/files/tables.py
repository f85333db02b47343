"""The one table reader: CSV, TSV or a workbook, as people save them."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from ccass.core.records import Layout, Record
from ccass.core.refusals import Code, Refusal
from ccass.files import workbooks
from ccass.files.encoding import decode
from ccass.files.limits import MAX_ROWS, too_large, unreadable
from ccass.files.writing import unescape

_SEPARATORS = ",\t;|"
#: How far down the header may be.
_TITLE_ROWS = 50


@dataclass(frozen=True)
class Table:
    #: The layout's fields that the file has.
    columns: frozenset[str]
    #: Each row's cells by field name, under its number as a spreadsheet shows it.
    rows: dict[int, dict[str, str]]
    #: What is wrong with the shape of a row, by its number.
    faults: dict[int, str] = field(default_factory=dict)
    #: The cells of such a row that lie beyond the last heading.
    overflow: dict[int, list[str]] = field(default_factory=dict)

    def record(self, layout: Layout, number: int, cells: Mapping[str, str]) -> Record:
        record = layout.read(cells, row=number)
        if number in self.faults:
            record.faults.insert(0, unreadable(self.faults[number], row=number))
        return record

    def records(self, layout: Layout) -> list[Record]:
        return [self.record(layout, number, cells) for number, cells in self.rows.items()]


@dataclass(frozen=True)
class _Header:
    row: int
    cells: list[str]
    #: Where each field that it names is.
    places: dict[str, list[int]]


def read_table(data: bytes, layout: Layout) -> Table:
    """Find the layout's columns by their headings, and return the rows below them."""
    if workbooks.is_workbook(data):
        return _from_workbook(data, layout)
    text = decode(data)
    headers = {
        separator: _find_header(_split(text, separator, strict=False), layout)
        for separator in _SEPARATORS
    }
    separator = max(headers, key=lambda each: len(headers[each].places))
    table = _body(_split(text, separator, strict=True), headers[separator], layout)
    last = max(table.rows, default=None)
    if last and not text.endswith(("\n", "\r")) and table.rows[last].keys() < table.columns:
        table.faults[last] = "The file ends in the middle of this row. Send all of it."
    return table


def _from_workbook(data: bytes, layout: Layout) -> Table:
    sheets = workbooks.sheets(data) or {"": []}
    headers = {name: _find_header(rows, layout) for name, rows in sheets.items()}
    complete = [name for name, header in headers.items() if not _absent(header, layout)]
    if len(complete) > 1:
        raise unreadable(f"Sheets {' and '.join(complete)} each hold such a table. Keep one.")
    name = complete[0] if complete else max(headers, key=lambda each: len(headers[each].places))
    return _body(sheets[name], headers[name], layout)


def _split(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    number = 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict):
            number += 1
            yield row
    except csv.Error as error:
        if strict:
            message = "A quotation mark is out of place, or a cell is far too long. Mend it."
            raise unreadable(message, row=number + 1) from error


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", heading).casefold())


def _find_header(rows: Iterable[list[str]], layout: Layout) -> _Header:
    """The first of the top rows that names the most fields."""
    best = _Header(0, [], {})
    for number, cells in enumerate(islice(rows, _TITLE_ROWS), start=1):
        keys = [_key(cell) for cell in cells]
        places = {}
        for wanted in layout.fields.values():
            # Of a field's headings, the first that the file uses wins.
            for key in map(_key, (wanted.name, wanted.label, *wanted.aliases)):
                if key in keys:
                    places[wanted.name] = [index for index, each in enumerate(keys) if each == key]
                    break
        if len(places) > len(best.places):
            best = _Header(number, cells, places)
    return best


def _absent(header: _Header, layout: Layout) -> list[str]:
    return [n for n, each in layout.fields.items() if each.required and n not in header.places]


def _check_header(header: _Header, layout: Layout) -> None:
    row = header.row or None
    faults = [
        Refusal(Code.REQUIRED, f'No column is headed "{name}". Add one.', field=name, row=row)
        for name in _absent(header, layout)
    ] + [
        Refusal(Code.DUPLICATE, "Two columns have this heading. Keep one.", field=name, row=row)
        for name, places in header.places.items()
        if len(places) > 1
    ]
    if faults:
        raise Refusal.of(faults)


def _body(rows: Iterable[list[str]], header: _Header, layout: Layout) -> Table:
    """A row that stops short leaves out its last fields; it does not blank them."""
    _check_header(header, layout)
    table = Table(frozenset(header.places), {})
    width = 1 + max(index for index, cell in enumerate(header.cells) if cell.strip())
    for number, cells in islice(enumerate(rows, start=1), header.row, None):
        if cells == header.cells or not "".join(cells).strip():
            continue
        if len(table.rows) >= MAX_ROWS:
            raise too_large(f"The file has more than {MAX_ROWS:,} rows.")
        if "".join(cells[width:]).strip():
            table.faults[number] = "It has more cells than headings. Quote any value with a comma."
            table.overflow[number] = cells[width:]
        table.rows[number] = {
            name: unescape(cells[index].strip())
            for name, (index,) in header.places.items()
            if index < len(cells)
        }
    return table
