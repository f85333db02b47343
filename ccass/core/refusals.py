"""The one way in which the system says no."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import StrEnum, auto
from typing import Self, TypeVar

from ccass.core.language import _, listed

T = TypeVar("T")


class Code(StrEnum):
    """Stable names that programs and scenarios can rely on."""

    REQUIRED = auto()
    INVALID = auto()
    DUPLICATE = auto()
    NOT_FOUND = auto()
    FORBIDDEN = auto()
    NOT_AVAILABLE = auto()
    ALREADY_DONE = auto()
    CLOSED = auto()
    RUN_IN_PROGRESS = auto()
    OUTSIDE_CALENDAR = auto()
    NOT_SETTLEMENT_DAY = auto()
    DATE_OUT_OF_RANGE = auto()
    UNKNOWN_PARTICIPANT = auto()
    UNKNOWN_STOCK = auto()
    SUSPENDED = auto()
    IN_USE = auto()
    WRONG_STATUS = auto()
    NOT_DUE = auto()
    ON_HOLD = auto()
    OVER_LIMIT = auto()
    OWN_INPUT = auto()
    ACCOUNT_NOT_ALLOWED = auto()
    INSUFFICIENT_STOCK = auto()
    STOCK_ON_HOLD = auto()
    OVER_SELLABLE = auto()
    COLLATERAL_NEEDED = auto()
    UNREADABLE_FILE = auto()
    TOO_LARGE = auto()
    KEY_REUSED = auto()
    SERVICE_UNAVAILABLE = auto()
    STALE_CURSOR = auto()


class Refusal(Exception):  # noqa: N818 - the market's word for it
    """A code, the field and file row at fault if any, and a sentence that says what to do.

    `faults` lists everything that was wrong; the refusal itself reads as the first.
    """

    def __init__(
        self, code: Code, message: str, *, field: str | None = None, row: int | None = None
    ) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.field = field
        self.row = row
        self._faults: Sequence[Refusal] = ()

    @property
    def faults(self) -> Sequence["Refusal"]:
        # If it held itself, the cycle would keep its traceback, and any file in that, in memory.
        return self._faults or (self,)

    @faults.setter
    def faults(self, faults: Sequence["Refusal"]) -> None:
        self._faults = faults

    @classmethod
    def of(cls, faults: Sequence["Refusal"]) -> Self:
        first = faults[0]
        refusal = cls(first.code, first.message, field=first.field, row=first.row)
        refusal.faults = tuple(faults)
        return refusal

    def __str__(self) -> str:
        return "\n".join(fault.located for fault in self.faults)

    @property
    def located(self) -> str:
        """The message, led by its row and field."""
        row = _("Row {row}", row=self.row) if self.row else ""
        place = listed(filter(None, [row, self.field]))
        return f"{place}: {self.message}" if place else str(self.message)


def not_yours() -> Refusal:
    """Refuse another participant's number in the same words as one that does not exist."""
    return Refusal(Code.NOT_FOUND, _("You have nothing under that number. Check it."))


def only(outcomes: Sequence[T | Refusal]) -> T:
    """Unwrap the outcome of a list of one, raising it if it is a refusal."""
    (outcome,) = outcomes
    if isinstance(outcome, Refusal):
        raise outcome
    return outcome


def each_of(
    numbers: Sequence[str], found: Mapping[str, T], attempt: Callable[[T], object]
) -> list[T | Refusal]:
    """Call `attempt` on the object that each number names. Return each object or its refusal."""
    outcomes: list[T | Refusal] = []
    seen = set()
    for number in numbers:
        try:
            if number not in found:
                raise not_yours()
            if number in seen:
                message = _("{number} is listed twice. It was tried once.", number=number)
                raise Refusal(Code.DUPLICATE, message)
            seen.add(number)
            attempt(found[number])
            outcomes.append(found[number])
        except Refusal as refusal:
            outcomes.append(refusal)
    return outcomes


def accepted(outcomes: Iterable[T | Refusal]) -> list[T]:
    return [outcome for outcome in outcomes if not isinstance(outcome, Refusal)]
