"""The world's dice. Each throw depends only on the seed and on what it is for."""

import datetime as dt
import random

from ccass.books.market.selectors import market_parameters


class Chance(random.Random):
    @classmethod
    def about(cls, *subject: object) -> "Chance":
        return cls(" ".join(map(str, (market_parameters().seed, *subject))))

    def goes_wrong(self, one_in: int = 1) -> bool:
        """Say yes as often as `desk_trouble` says, divided by `one_in`."""
        return self.randrange(100 * one_in) < market_parameters().desk_trouble

    def minutes(self, least: int, most: int) -> dt.timedelta:
        return dt.timedelta(minutes=self.randint(least, most))
