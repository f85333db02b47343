"""A clue is something in CCASS's books that would make a difference of a known size."""

import datetime as dt
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.features.desk_tools.models import Break
from ccass.features.desk_tools.outstanding import NOT_INPUT, Outstanding
from ccass.features.desk_tools.words import BreakCause, Whose

#: Every combination of up to this many clues is tried. No more are named in an explanation.
_MOST_COMBINED = 8
#: Where several are to blame, a break is put down to the one that comes first here.
_ORDER_OF_BLAME = (Whose.YOURS, Whose.UNCLEAR)


class Clue(NamedTuple):
    #: How much more CCASS would show, for this reason, than books that knew nothing of it.
    effect: Decimal | int
    cause: BreakCause
    whose: str
    text: str


NO_CAUSE = Clue(
    0, BreakCause.UNKNOWN, Whose.UNCLEAR, _("Nothing in CCASS's books accounts for all of it.")
)


def of_delivery(each: Outstanding, moment: dt.datetime, change: Decimal | int) -> Clue:
    """Make the clue of a due delivery, which would have changed a balance by `change`."""
    cause, whose = BreakCause.FAIL, each.whose
    if not each.has_failed(moment):
        cause, whose = BreakCause.DUE, whose or Whose.UNCLEAR
    if each.status == NOT_INPUT:
        cause = BreakCause.NOT_INPUT
    elif each.is_part:
        cause = BreakCause.PART
    told = _("{number} is open: {what}.", number=each.number, what=each.what)
    return Clue(-change, cause, whose, sentences(told, each.why))


def of_closed(earlier: Break, effect: Decimal | int) -> Clue:
    told = _("{number} was closed, and its difference is still there.", number=earlier.number)
    return Clue(effect, BreakCause.EARLIER, earlier.whose, told)


def accounting_for(difference: Decimal | int, clues: Sequence[Clue]) -> Sequence[Clue]:
    """Return the most clues that add up to exactly the difference, or none."""
    found = (some for some in _selections(clues) if sum(c.effect for c in some) == difference)
    return next(found, ())


def explain(found: Break, clues: Sequence[Clue]) -> None:
    """Give a break the cause of its largest clue, and the words of them all."""
    clues = sorted(clues, key=lambda each: min(each.effect, -each.effect)) or [NO_CAUSE]
    blamed = {each.whose for each in clues}
    found.cause = clues[0].cause
    found.whose = next((each for each in _ORDER_OF_BLAME if each in blamed), clues[0].whose)
    more = len(clues) - _MOST_COMBINED
    found.explanation = sentences(
        *(each.text for each in clues[:_MOST_COMBINED]),
        _("There are {count:,} more.", count=more) if more > 0 else "",
    )


def _selections(clues: Sequence[Clue]) -> Iterator[Sequence[Clue]]:
    if len(clues) <= _MOST_COMBINED:
        for size in range(len(clues), 0, -1):
            yield from combinations(clues, size)
        return
    yield clues
    for cause in dict.fromkeys(each.cause for each in clues):
        yield [each for each in clues if each.cause != cause]
        yield [each for each in clues if each.cause == cause]
    yield from ([each] for each in clues)
