"""Close a stock's deposits and withdrawals early on its shareholding date (6.2 note i)."""

import datetime as dt
from functools import cached_property

from ccass.books.market.selectors import applies, key_dates, market_calendar
from ccass.books.market.words import KeyDateKind
from ccass.core.checks import Check
from ccass.core.language import _
from ccass.features.transfers.kinds import LAST_REGISTRATION


class LastRegistration:
    def __init__(self, now: dt.datetime) -> None:
        self._now = now

    def closure(self, kind: str, stock: str | None) -> str:
        """Say why it is too late today for that kind of transfer, or return "" if it is not."""
        if kind not in LAST_REGISTRATION or stock not in self._stocks:
            return ""
        if self._now.time() < (closes := self._closing[kind]):
            return ""
        return _(
            "Today is a shareholding date of {stock}, so this closed at {time:%H:%M}.",
            stock=stock,
            time=closes,
        )

    @cached_property
    def _stocks(self) -> set[str]:
        dates = key_dates(KeyDateKind.SHAREHOLDING)
        stocks = {each.stock for each in dates if each.date == self._now.date()}
        return stocks if stocks and applies(Check.LAST_REGISTRATION) else set()

    @cached_property
    def _closing(self) -> dict[str, dt.time]:
        calendar, today = market_calendar(), self._now.date()
        return {
            k: each.sessions_in(calendar, today)[-1][1] for k, each in LAST_REGISTRATION.items()
        }
