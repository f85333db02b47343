"""Lay out the chain around a fail: the receipts that one holding awaits, and what waits on them."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from ccass.books.accounts.models import Balance
from ccass.core.words import Side
from ccass.features.desk_tools.backlog import Backlog
from ccass.features.desk_tools.outstanding import Outstanding

#: The picture has room for this many on each side. Its measures are in pixels.
_MOST_DRAWN, _ROW = 8, 56


class Link(NamedTuple):
    delivery: Outstanding
    #: The height of its box's middle.
    y: int


class Chain(NamedTuple):
    account: int
    stock: str
    held: int
    receipts: list[Link]
    #: These are the deliveries, in order of date, for which the balance alone is not enough.
    deliveries: list[Link]
    not_drawn: int
    height: int

    @property
    def middle(self) -> int:
        return self.height // 2


def chain_of(firm: str, now: dt.datetime, number: str) -> Chain:
    """A firm sees only its own links, so the chain ends at its counterparties."""
    everything = Backlog(firm, now.date()).at(now)
    (fail,) = (each for each in everything if each.number == number)
    linked = sorted(
        (each for each in everything if each.holding == fail.holding and each.moves_stock),
        key=lambda each: (each.due, each.number),
    )
    balances = Balance.objects.filter(participant=firm, account=fail.account, stock=fail.stock)
    held = left = sum(balances.values_list("quantity", flat=True))
    waiting = []
    for each in (each for each in linked if each.side == Side.DELIVER):
        if each.quantity > left or each is fail:
            waiting.append(each)
        else:
            left -= each.quantity
    receipts = [each for each in linked if each.side == Side.RECEIVE and each.has_failed(now)]
    sides = [_first_few(side, fail) for side in (receipts, waiting)]
    height = _ROW * max(map(len, sides))
    not_drawn = len(receipts) + len(waiting) - sum(map(len, sides))
    into, out = (_centred(side, height) for side in sides)
    return Chain(fail.account, fail.stock, held, into, out, not_drawn, height)


def _first_few(side: Sequence[Outstanding], fail: Outstanding) -> list[Outstanding]:
    return [each for at, each in enumerate(side) if at < _MOST_DRAWN or each is fail]


def _centred(side: Sequence[Outstanding], height: int) -> list[Link]:
    first = (height - _ROW * (len(side) - 1)) // 2
    return [Link(each, first + _ROW * at) for at, each in enumerate(side)]
