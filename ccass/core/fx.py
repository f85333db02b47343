"""The arithmetic of the Trading Support Facility (12A.3, 12A.4). + is what a participant gets."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from ccass.core.amounts import ZERO, in_hkd, share
from ccass.core.language import _
from ccass.core.words import Currency, Word


class Session(Word):
    MORNING = "morning", _("Morning")
    AFTERNOON = "afternoon", _("Afternoon")

    @classmethod
    def at(cls, time: dt.time) -> "Session":
        return cls.MORNING if time <= dt.time(12) else cls.AFTERNOON

    @property
    def published(self) -> dt.time:
        return dt.time(12, 45) if self is Session.MORNING else dt.time(16, 45)


class Pair(NamedTuple):
    """The two sides of an exchange."""

    cny: Decimal = ZERO
    hkd: Decimal = ZERO

    def portion(self, cny: Decimal) -> "Pair":
        """So much of its RMB, with the HKD in proportion."""
        return Pair(cny, share(self.hkd, abs(cny), abs(self.cny))) if cny else Pair()

    def less(self, other: "Pair") -> "Pair":
        return Pair(self.cny - other.cny, self.hkd - other.hkd)


class Quote(NamedTuple):
    """HKD for one RMB, when HKSCC buys RMB and when it sells."""

    buy: Decimal
    sell: Decimal


class StockPosition(NamedTuple):
    """A TSF FX Position, beside the CNS position in RMB of the same stock and trade date."""

    shares: int
    money: Pair
    cns_shares: int
    cns_money: Decimal

    @property
    def evening(self) -> Pair:
        """RMB to be paid may wait for the evening, up to what CNS is to bring in (12A.3.4)."""
        if self.money.cny >= 0 or self.money.hkd <= 0 or self.cns_money <= 0:
            return Pair()
        return self.money.portion(max(self.money.cny, -self.cns_money))

    @property
    def afternoon(self) -> Pair:
        return self.money.less(self.evening)


def exchange(cny: Decimal, rate: Decimal) -> Pair:
    return Pair(cny, -(in_hkd(cny, Currency.CNY, {Currency.CNY: rate}) or ZERO))


def total(pairs: Iterable[Pair]) -> Pair:
    cny = hkd = ZERO
    for pair in pairs:
        cny, hkd = cny + pair.cny, hkd + pair.hkd
    return Pair(cny, hkd)


def early_credit(afternoon: Pair, net_cns_money: Decimal) -> Pair:
    """The RMB that is credited as soon as the HKD is paid, to meet CNS purchases (12A.4.2)."""
    if afternoon.cny <= 0 or afternoon.hkd >= 0 or net_cns_money >= 0:
        return Pair()
    return afternoon.portion(min(afternoon.cny, -net_cns_money))


def taken_up(owed: Decimal, from_cns: Decimal, from_afternoon: Decimal) -> tuple[Decimal, Decimal]:
    """How much of the evening's RMB each of the two sources meets, in that order (12A.4.5)."""
    first = min(owed, max(from_cns, ZERO))
    return first, min(owed - first, max(from_afternoon, ZERO))
