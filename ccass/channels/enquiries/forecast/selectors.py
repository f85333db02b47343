"""Play the coming timetable for one participant, using only what that participant may know."""

import datetime as dt
from functools import cached_property

from ccass.books.market.selectors import rules_fixed
from ccass.channels.enquiries.forecast.loading import books_of
from ccass.core.actors import Actor, Right
from ccass.core.forecast import Prospect, next_runs, prospects
from ccass.core.projection.books import Books
from ccass.core.projection.playing import play_all
from ccass.core.projection.state import State
from ccass.core.words import Region
from ccass.foundation.terminal.assistance import is_assisted


def may_forecast(actor: Actor) -> bool:
    """Say whether the user may see both positions and balances, since a forecast reveals both."""
    return is_assisted() and {Right.POSITION_ENQUIRE, Right.STOCK_ENQUIRE} <= actor.rights


class Forecast:
    """A forecast plays one participant's books to the end of the day `until`.

    By default, that is the day of the next batch runs.
    """

    def __init__(self, books: Books, until: dt.date | None = None) -> None:
        runs = (run for region in Region for run in next_runs(books.rules.timetable, region))
        self.books = books
        self.until = until or max((run.at.date() for run in runs), default=books.now.date())

    @classmethod
    def of(cls, participant: str, now: dt.datetime, until: dt.date | None = None) -> "Forecast":
        with rules_fixed():
            return cls(books_of(participant, now), until)

    @cached_property
    def plays(self) -> list[State]:
        return play_all(self.books, until=self.until)

    @cached_property
    def prospects(self) -> list[Prospect]:
        return list(prospects(self.books, self.plays))
