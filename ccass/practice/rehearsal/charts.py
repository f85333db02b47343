"""Lay out a bar chart that sets the two books side by side on each day."""

import datetime as dt
import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ccass.core.amounts import ZERO
from ccass.core.language import dated

COLOURS = ("#8696a7", "#c2571a")
_LEFT, _TOP, _BELOW = 44, 16, 42
_WIDEST_BAR = 34
#: A day's label, and a bar's figure, each need this much room.
_LABEL_WIDTH, _FIGURE_WIDTH = 34, 20


class Bar(NamedTuple):
    x: int
    y: int
    width: int
    height: int
    colour: str
    #: Its figure is written at this point, if there is room.
    figure: str
    middle: int
    figure_y: int


class Chart(NamedTuple):
    title: str
    width: int
    height: int
    bars: list[Bar]
    #: Each is a height, its figure, and whether that is zero.
    lines: list[tuple[int, str, bool]]
    #: Each is a place, a day of the week and a date.
    days: list[tuple[int, str, str]]


def chart(
    title: str, days: Sequence[dt.date], series: Sequence[Sequence[Decimal | int]], width: int
) -> Chart | None:
    """Each series has a value for each day. There is no chart if all are zero."""
    values = [Decimal(value) for each in series for value in each]
    if not any(values):
        return None
    least, most = min(*values, ZERO), max(*values, ZERO)
    step, are_short = _round_step((most - least) / 4), most - least < 100
    low, high = math.floor(least / step), math.ceil(most / step)
    tall = width // 5 + _LEFT

    def y_of(value: Decimal | int) -> int:
        return _TOP + round(tall * (high - Decimal(value) / step) / (high - low))

    room = (width - _LEFT) / len(days)
    thick = max(min(int(room * 0.44), _WIDEST_BAR), 1)
    middles = [round(_LEFT + room * (place + 0.5)) for place in range(len(days))]
    bars = []
    for side, (colour, each) in enumerate(zip(COLOURS, series, strict=True)):
        for middle, value in zip(middles, each, strict=True):
            if value:
                x, (top, foot) = middle + (side - 1) * thick, sorted((y_of(value), y_of(0)))
                figure = _briefly(value) if thick >= _FIGURE_WIDTH or are_short else ""
                where = x + thick // 2, top - 3 if value > 0 else foot + 9
                bars.append(Bar(x, top, thick, max(foot - top, 1), colour, figure, *where))
    labels = [(x, dated(d).split()[0], f"{d:%m-%d}") for x, d in zip(middles, days, strict=True)]
    lines = [(y_of(n * step), _briefly(n * step), n == 0) for n in range(low, high + 1)]
    every = math.ceil(_LABEL_WIDTH / room)
    return Chart(title, width, _TOP + tall + _BELOW, bars, lines, labels[::every])


def _round_step(least: Decimal) -> int:
    """Return 1, 2 or 5 times a power of ten, that is at least `least`."""
    power = int(10 ** max(least.adjusted(), 0))
    return next(n * power for n in (1, 2, 5, 10) if n * power >= least)


def _briefly(value: Decimal | int) -> str:
    for size, mark in ((10**9, "B"), (10**6, "M"), (10**3, "k")):
        if abs(Decimal(value)) >= size:
            scaled = Decimal(value) / size
            return f"{round(scaled, 1 if abs(scaled) < 10 else 0).normalize():f}{mark}"
    return f"{value:.0f}"
