"""Write CSV that a spreadsheet cannot mistake for formulas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice
from types import NoneType
from typing import TextIO, TypeVar

from ccass.core.phrases import in_english
from ccass.core.records import as_text

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
#: Text that needs an escape starts with one of these.
_MARKS = frozenset("'=+-@\t\r")
_CHUNK = 2_000
T = TypeVar("T")
#: The `csv` module spells these types just as `as_text` does.
_PLAIN = frozenset({int, NoneType})


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    out = io.StringIO()
    write_csv(out, header, rows)
    return out.getvalue()


def write_csv(out: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(out)
    writer.writerow(header)
    writer.writerows([v if type(v) in _PLAIN else _cell(v) for v in row] for row in rows)


def write_columns(
    out: TextIO, header: Sequence[str], parts: Iterable[Iterable[Sequence[object]]]
) -> None:
    """Write rows that come in parts, each of which is given as its columns."""
    writer = csv.writer(out)
    writer.writerow(header)
    for columns in parts:
        writer.writerows(zip(*map(_spelt, columns), strict=True))


def chunks(rows: Iterable[T]) -> Iterator[list[T]]:
    left = iter(rows)
    while chunk := list(islice(left, _CHUNK)):
        yield chunk


def _spelt(column: Sequence[object]) -> Iterable[object]:
    """Spell a column's cells. Most columns of a long file need nothing done, or have few values."""
    types = set(map(type, column)) - _PLAIN
    if not types:
        return column
    if types == {Decimal}:
        texts = ["" if each is None else str(each) for each in column]
        if "E" not in "".join(texts):
            return texts
    elif types == {str} and not any(type(v) is str and v[:1] in _MARKS for v in set(column)):
        return column
    # Equal values may be spelt differently, as 1 and True are, so each object is spelt for itself.
    distinct = dict(zip(map(id, column), column, strict=True))
    spelt = {key: _cell(value) for key, value in distinct.items()}
    return map(spelt.__getitem__, map(id, column))


def _cell(value: object) -> str:
    """Spell a cell. Only text is escaped, so a negative number stays a number."""
    if isinstance(value, str):
        text = value if type(value) is str else str(in_english(value))
        return f"'{text}" if _FORMULA.match(text) else text
    return as_text(value)


def unescape(cell: str) -> str:
    """Undo `to_csv`'s escape, so that an export reads back as it was."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
