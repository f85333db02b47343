"""A column is declared once, and shown on a page, in CSV, in JSON and in print."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import reduce
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Model

from ccass.core import parse
from ccass.core.actors import who
from ccass.core.calendar import HONG_KONG
from ccass.core.language import _, listed
from ccass.core.records import Field, Layout, as_text
from ccass.core.words import Action, Word, Words
from ccass.core.working import dr_cr
from ccass.foundation.files.writing import to_csv

Row = Mapping[str, Any]


class Style(StrEnum):
    TEXT = auto()
    CODE = auto()
    STATUS = auto()
    USER = auto()
    LIST = auto()
    FLAG = auto()
    DATE = auto()
    MOMENT = auto()
    #: A whole number that names something, such as an account.
    NUMBER = auto()
    QUANTITY = auto()
    MONEY = auto()
    SIGNED_MONEY = auto()
    PRICE = auto()


_YES, _NO = _("Y"), _("N")
_NUMERIC = {Style.NUMBER, Style.QUANTITY, Style.MONEY, Style.SIGNED_MONEY, Style.PRICE}
_SHOW: dict[Style, Callable[[Any], str]] = {
    Style.LIST: lambda value: ", ".join(value).replace("_", " "),
    Style.USER: who,
    Style.FLAG: lambda value: str(_YES if value else _NO),
    Style.MOMENT: lambda value: f"{value.astimezone(HONG_KONG):%Y-%m-%d %H:%M}",
    Style.QUANTITY: "{:,}".format,
    Style.MONEY: "{:,.2f}".format,
    Style.SIGNED_MONEY: dr_cr,
    Style.PRICE: lambda v: f"{v:,.3f}" if v == round(v, 3) else f"{v.normalize():,f}",
}


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    style: Style = Style.TEXT
    #: The field or annotation that holds it, if not `name`.
    source: str = ""
    #: Works the value out from the row's stored columns.
    derive: Callable[[Row], object] | None = None
    #: People read these words' labels; programs get their codes.
    words: type[Word] | Words | None = None
    #: Whether it earns a place in a table, as well as in the details.
    brief: bool = True
    #: What people read where there is no value.
    blank: str = ""
    #: What a screen shows in the stored value's place, if the rest of the row tells more.
    reads: Callable[[Row], str | None] | None = None
    #: Whether it is read from the real clock. A sandbox's CSV leaves it blank, so that it repeats.
    real_time: bool = False

    @property
    def path(self) -> str:
        """Where to fetch it from; empty if it is only derived."""
        return self.source or ("" if self.derive else self.name)

    @property
    def is_numeric(self) -> bool:
        return self.style in _NUMERIC

    def show(self, value: Any) -> str:
        if value is None or value == "":
            return str(self.blank)
        if self.words and self.style is Style.LIST:
            return listed(self.words(each).label for each in value)
        if self.words:
            return str(self.words(value).label)
        return _SHOW.get(self.style, as_text)(value)


#: The columns with which each line of an activity report starts.
STEP_COLUMNS = (
    Column("at", _("Time"), Style.MOMENT),
    Column("action", _("Action"), words=Action),
    Column("by", _("By"), Style.USER),
)


def named(columns: Iterable[Column], names: str) -> tuple[Column, ...]:
    """The columns with these names, which are separated by spaces, in the order of the names."""
    by_name = {column.name: column for column in columns}
    return tuple(by_name[name] for name in names.split())


def without(columns: Iterable[Column], names: str) -> tuple[Column, ...]:
    """All the columns but those with these names, which are separated by spaces."""
    return tuple(column for column in columns if column.name not in names.split())


class Cell(NamedTuple):
    column: Column
    value: Any

    @property
    def text(self) -> str:
        return self.column.show(self.value)


def cells(columns: Iterable[Column], row: Row) -> list[Cell]:
    return [_cell(column, row) for column in columns]


def _cell(column: Column, row: Row) -> Cell:
    if column.reads and (told := column.reads(row)):
        return Cell(replace(column, words=type(told) if isinstance(told, Word) else None), told)
    return Cell(column, row[column.name])


def with_outcome(status: Column, words: type[Word]) -> tuple[Column, Column]:
    """A stored status that does not tell all, and the `outcome` that screens show in its place."""
    outcome = Column("outcome", _("Outcome"), Style.STATUS, words=words, brief=False)
    return replace(status, reads=lambda row: row["outcome"] and words(row["outcome"])), outcome


def paths(columns: Iterable[Column]) -> list[str]:
    return list(dict.fromkeys(column.path for column in columns if column.path))


def shape(columns: Sequence[Column], fetched: Row) -> dict[str, Any]:
    """Turn values keyed by path into a row keyed by column name."""
    row = {column.name: fetched[column.path] for column in columns if column.path}
    row |= {column.name: column.derive(row) for column in columns if column.derive}
    return row


def row_of(columns: Sequence[Column], subject: Model) -> dict[str, Any]:
    """The row that a query would give for `subject`, which need not be in the database."""

    def read(path: str) -> object:
        *relations, name = path.split("__")
        return reduce(getattr, relations, subject).serializable_value(name)

    return shape(columns, {path: read(path) for path in paths(columns)})


def as_csv(columns: Sequence[Column], rows: Iterable[Row]) -> str:
    names = [column.name for column in columns]
    if blanks := {column.name: None for column in columns if column.real_time and settings.SANDBOX}:
        rows = ({**row, **blanks} for row in rows)
    return to_csv(names, ([row[name] for name in names] for row in rows))


def columns_of(layout: Layout) -> tuple[Column, ...]:
    """The columns that list what a layout inputs."""
    fields = [field for field in layout.fields.values() if field.stored]
    return tuple(Column(field.name, field.label, style_of(field)) for field in fields)


def style_of(field: Field) -> Style:
    if isinstance(field.parse, parse.Whole):
        return Style.QUANTITY
    if isinstance(field.parse, parse.Number):
        return Style.MONEY if field.parse.places == 2 else Style.PRICE
    if isinstance(field.parse, parse.Choices):
        return Style.LIST
    styles: dict[object, Style] = {
        parse.flag: Style.FLAG,
        parse.date: Style.DATE,
        parse.time_or_moment: Style.MOMENT,
    }
    return styles.get(field.parse, Style.TEXT)
