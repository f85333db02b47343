"""Make up a day's trades and closing prices, of any size. The same seed gives the same day."""

import datetime as dt
import random
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from ccass.core.amounts import Rates
from ccass.core.calendar import at
from ccass.core.words import Isolation

#: The exchange's sessions are in seconds from midnight. A half day has only the first.
_SESSIONS = (range(9 * 3600 + 1800, 12 * 3600), range(13 * 3600, 16 * 3600))
_MAINLAND_SESSIONS = (range(9 * 3600 + 1800, 11 * 3600 + 1800), range(13 * 3600, 15 * 3600))
_LOTS = (1, 1, 1, 1, 2, 2, 2, 3, 4, 5, 5, 10, 10, 20)
#: Each of these chances and price moves is in thousandths.
_OTHER_COUNTER, _UNCOVERED, _ISOLATED = 250, 30, 4
_MOST_DAILY_MOVE, _SPREAD = 25, 6
_TICK, _HIGHEST = Decimal("0.001"), Decimal(99_999)
_MOST_LOT_VALUE = 10**9


class Counter(NamedTuple):
    code: str
    currency: str
    lot: int


class Listing(NamedTuple):
    """A security, with its domain counter first."""

    counters: Sequence[Counter]
    #: This is the last closing price of the first counter.
    price: Decimal
    #: These brokers have some of it to sell.
    holders: Sequence[str]


class MadeTrade(NamedTuple):
    reference: str
    time: dt.datetime
    buyer: str
    seller: str
    stock: str
    quantity: int
    price: Decimal
    isolated: str


class Exchange:
    """One day of a made-up exchange.

    Each stock and broker is busy in proportion to 1 ÷ its rank.
    """

    def __init__(
        self,
        seed: int | str,
        day: dt.date,
        listings: Sequence[Listing],
        clearers: Mapping[str, str],
        rates: Rates,
    ) -> None:
        """Draw the day's closing prices. `clearers` says who clears each broker's trades."""
        self._day, self._clearers, self._rates = day, clearers, {"HKD": Decimal(1), **rates}
        self._random = random.Random(f"{seed} {day}")  # noqa: S311 - made-up data, not secrets
        self._listings = listings
        self.closing_prices = {
            code: price for listing in listings for code, price in self._closing_prices(listing)
        }

    def trades(
        self,
        count: int,
        *,
        half_day: bool = False,
        shares: Sequence[float] = (),
        uncovered: int = _UNCOVERED,
    ) -> Iterator[MadeTrade]:
        """Yield trades in order of time. A holder is the seller in all but `uncovered` per 1,000.

        `shares` says how busy each broker is, in order of ID, in place of 1 ÷ rank.
        """
        chance, brokers = self._random, sorted(self._clearers)
        listings = [each for each in self._listings if self._counters(each)]
        if len(brokers) < 2 or not listings:
            return
        seconds = [second for session in _SESSIONS[: 1 if half_day else 2] for second in session]
        midnight = at(self._day, dt.time())
        busy = list(accumulate(1 / rank for rank in range(1, max(len(brokers), len(listings)) + 1)))
        by_stock = busy[: len(listings)]
        by_broker = list(accumulate(shares)) or busy[: len(brokers)]
        for number in range(count):
            (listing,) = chance.choices(listings, cum_weights=by_stock)
            counters = self._counters(listing)
            counter = chance.choice(counters) if self._happens(_OTHER_COUNTER) else counters[0]
            buyer = seller = self._seller(listing, brokers, by_broker, uncovered)
            while buyer == seller:
                (buyer,) = chance.choices(brokers, cum_weights=by_broker)
            apart = self._clearers[buyer] != self._clearers[seller]
            yield MadeTrade(
                reference=f"X{self._day:%y%m%d}{number + 1:07}",
                time=midnight + dt.timedelta(seconds=seconds[number * len(seconds) // count]),
                buyer=buyer,
                seller=seller,
                stock=counter.code,
                quantity=counter.lot * chance.choice(_LOTS),
                price=moved(self.closing_prices[counter.code], _SPREAD, self._random),
                isolated=Isolation.PARTICIPANTS if apart and self._happens(_ISOLATED) else "",
            )

    def northbound(
        self, count: int, prefix: str, sellable: Mapping[tuple[str, str], int]
    ) -> Iterator[MadeTrade]:
        """Yield trades with the Mainland. No sale exceeds `sellable`, by clearer and stock."""
        chance, brokers, left = self._random, sorted(self._clearers), dict(sellable)
        stocks = [counter for listing in self._listings for counter in self._counters(listing)]
        seconds = [second for session in _MAINLAND_SESSIONS for second in session]
        for number in range(count if brokers and stocks else 0):
            broker, counter = chance.choice(brokers), chance.choice(stocks)
            quantity = counter.lot * chance.choice(_LOTS)
            key = self._clearers[broker], counter.code
            if is_sale := self._happens(500) and quantity <= left.get(key, 0):
                left[key] -= quantity
            since_midnight = dt.timedelta(seconds=seconds[number * len(seconds) // count])
            yield MadeTrade(
                reference=f"{prefix}{self._day:%y%m%d}{number + 1:07}",
                time=at(self._day, dt.time()) + since_midnight,
                buyer="" if is_sale else broker,
                seller=broker if is_sale else "",
                stock=counter.code,
                quantity=quantity,
                price=moved(self.closing_prices[counter.code], _SPREAD, self._random),
                isolated="",
            )

    def _seller(
        self, listing: Listing, brokers: Sequence[str], busy: Sequence[float], uncovered: int
    ) -> str:
        if self._happens(uncovered):
            return self._random.choice(brokers)
        return self._random.choices(listing.holders, cum_weights=busy[: len(listing.holders)])[0]

    def _counters(self, listing: Listing) -> list[Counter]:
        """List the counters with a price today, and a board lot that is not too dear to trade."""
        prices = self.closing_prices
        return [
            each
            for each in listing.counters
            if each.code in prices and each.lot * prices[each.code] < _MOST_LOT_VALUE
        ]

    def _closing_prices(self, listing: Listing) -> Iterator[tuple[str, Decimal]]:
        """Yield closing prices. Each counter follows the first, if the day has a rate for it."""
        first, *others = listing.counters
        price = moved(listing.price, _MOST_DAILY_MOVE, self._random)
        yield first.code, price
        for counter in others:
            if {first.currency, counter.currency} <= self._rates.keys():
                converted = price * self._rates[first.currency] / self._rates[counter.currency]
                yield counter.code, moved(converted, 0, self._random)

    def _happens(self, in_a_thousand: int) -> bool:
        return self._random.random() * 1000 < in_a_thousand


def moved(price: Decimal, thousandths: int, chance: random.Random) -> Decimal:
    """Move a price up or down by at most so many thousandths, to one that could be quoted."""
    new = price * chance.randint(1000 - thousandths, 1000 + thousandths) / 1000
    return min(max(round(new, 3 if new < 10 else 2), _TICK), _HIGHEST)
