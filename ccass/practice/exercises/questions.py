"""A goal can ask for a figure that the books hold, such as the sum to fund."""

import datetime as dt
import re
from decimal import Decimal
from typing import NamedTuple

from ccass.core import parse
from ccass.core.language import _
from ccass.core.records import Field, Layout, Record
from ccass.core.refusals import Refusal
from ccass.practice.scenarios import expectations
from ccass.practice.scenarios.actors import clerk
from ccass.practice.scenarios.yaml_reading import MistakeError, mapping, sound

_NUMBER = parse.Number(places=2, digits=15, zero=True, signed=True)
#: A figure that is copied from a screen may bring its currency, and DR or CR.
_AS_SHOWN = re.compile(r"(?:HKD|CNY|RMB|USD|HK\$|\$)?\s*(.*?)\s*(?:DR|CR)?", re.IGNORECASE)


def _size(text: str) -> Decimal:
    shown = _AS_SHOWN.fullmatch(text.strip())
    return abs(_NUMBER(shown[1] if shown and shown[1] else text))


ANSWER = Layout(
    Field("goal", _("Goal"), parse.Whole(1, 1000), required=True),
    Field("value", _("Your answer"), _size, required=True),
)


class Question(NamedTuple):
    """Its answer is one figure of one row of a scenario's `expect`, without its sign."""

    table: str
    row: Record
    figure: str
    #: No answer is taken after this. The books may give the figure only later.
    answer_by: dt.datetime

    def in_the_books(self, as_at: dt.datetime) -> Decimal | None:
        """Return None if the books have no such row."""
        try:
            found = expectations.TABLES[self.table].find(
                clerk(self.row["participant"]), self.row.over({"as_at": as_at})
            )
        except (MistakeError, Refusal):
            return None
        value = found[self.figure]
        return abs(Decimal(value)) if isinstance(value, int | Decimal) else None


def read(value: object, answer_by: dt.datetime) -> Question:
    """Read a goal's `ask`, which needs no market."""
    tables = mapping(value, expectations.TABLES)
    if len(tables) != 1:
        raise MistakeError("Name one table, with one row.")
    name, given = tables.popitem()
    table, fields = expectations.TABLES[name], mapping(given)
    figures = [f.name for f in table.checked if isinstance(f.parse, parse.Number | parse.Whole)]
    if not figures:
        raise MistakeError(f'The table "{name}" has no figure to ask for.')
    if (figure := fields.pop("figure", figures[0])) not in figures:
        raise MistakeError(f"figure: Give one of {', '.join(figures)}.")
    key = Layout(expectations.PARTICIPANT, *table.key)
    return Question(name, sound(fields, key).over(key.defaults), figure, answer_by)
