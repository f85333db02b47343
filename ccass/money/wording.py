"""Notes and workings that are stored in no language, and worded for each reader."""

from collections.abc import Iterable
from dataclasses import replace
from functools import reduce

from ccass.core.language import _
from ccass.money.phrases import packed, unpacked
from ccass.terminal.columns import Column


def to_stored(text: str) -> str:
    """What is blank stays blank. A user's text is never taken for a message."""
    return text and packed(text)


def from_stored(stored: str) -> str:
    return stored and unpacked(stored)


def of_stored(column: Column) -> Column:
    """The column, for a field that holds what `to_stored` gave."""
    return replace(column, source=column.path, derive=lambda row: from_stored(row[column.name]))


def labelled(label: object, value: object) -> str:
    """Unlike an f-string, it leaves its parts to be worded later."""
    return _("{label}: {value}", label=label, value=value)


def clauses(texts: Iterable[str]) -> str:
    return reduce(lambda a, b: _("{first}; {second}", first=a, second=b) if a else b, texts, "")
