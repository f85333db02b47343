"""Lay out a debrief's trend as a stacked bar for each day, which a template draws as SVG."""

from collections.abc import Sequence
from typing import NamedTuple

from ccass.foundation.terminal.columns import Row

#: The measures are in pixels. What settled stands above the line, and what failed hangs below it.
_HALF, _STEP, LINE = 60, 46, 76


class Bar(NamedTuple):
    row: Row
    x: int
    settled: int
    own: int
    other: int

    @property
    def top(self) -> int:
        return LINE - self.settled

    @property
    def other_top(self) -> int:
        return LINE + self.own

    @property
    def bottom(self) -> int:
        return LINE + self.own + self.other

    @property
    def fails(self) -> int:
        return int(self.row["own_fails"] + self.row["other_fails"])


class Trend(NamedTuple):
    bars: list[Bar]
    width: int
    line: int = LINE


def trend_of(rows: Sequence[Row]) -> Trend:
    """Each half has its own scale, since fails are usually far fewer."""
    most_settled = max(1, *(row["settled"] for row in rows))
    most_failed = max(5, *(row["own_fails"] + row["other_fails"] for row in rows))

    def height(count: int, most: int) -> int:
        return max(count * _HALF // most, 2) if count else 0

    bars = [
        Bar(
            row,
            _STEP * at + _STEP // 2,
            height(row["settled"], most_settled),
            height(row["own_fails"], most_failed),
            height(row["other_fails"], most_failed),
        )
        for at, row in enumerate(rows)
    ]
    return Trend(bars, _STEP * len(rows))
