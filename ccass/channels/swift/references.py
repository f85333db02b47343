"""Give each outbound message its reference, which is field 20C::SEME.

It counts the firm's outbound rows, and owes nothing to their ids. So a reset starts it again, a
rewind takes it back, and no writer pays for keeping it.
"""

from collections.abc import Collection
from string import ascii_uppercase, digits
from typing import NamedTuple

from ccass.channels.swift.selectors import outbound_to

_SYMBOLS = digits + ascii_uppercase
_BASE = len(_SYMBOLS)


class Reference(NamedTuple):
    firm: str
    #: The row's place among all of the firm's outbound rows, from 1.
    place: int

    def of(self, nth: int = 1) -> str:
        """Spell, in 16 characters, the reference of one of the row's messages."""
        part = "".join(_SYMBOLS[nth // _BASE**power % _BASE] for power in (2, 1, 0))
        return f"{self.firm}{self.place % 10**7:07}{part}"


def references(firm: str, ids: Collection[int]) -> dict[int, Reference]:
    """Number the firm's outbound rows from the first of these event ids to the last."""
    if not ids:
        return {}
    rows, first = outbound_to(firm), min(ids)
    earlier = rows.filter(pk__lt=first).count()
    among = rows.filter(pk__range=(first, max(ids))).order_by("pk").values_list("pk", flat=True)
    return {pk: Reference(firm, place) for place, pk in enumerate(among, start=earlier + 1)}
