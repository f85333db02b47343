"""Decide which trade dates can still take trades, amendments and cancellations."""

import datetime as dt
from contextlib import suppress
from functools import cached_property
from itertools import product

from ccass.books.market.models import Clock
from ccass.books.market.selectors import market_calendars, market_clock, market_parameters
from ccass.core.calendar import at
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.core.regions import rules_of
from ccass.core.words import Market
from ccass.features.clearing.models import TradingDay
from ccass.foundation.db.compiled import rows_where


class OpenDays:
    """Today and the business day before are each open until their trades are final (10.2)."""

    def __init__(self, now: dt.datetime) -> None:
        self._now, self._calendars, self._parameters = now, market_calendars(), market_parameters()
        self._dates = self._calendars[Market.HKMK].business_day_before(now.date()), now.date()
        stored = rows_where(TradingDay, date__gte=self._dates[0], date__lte=self._dates[1])
        self._stored = {(day.date, day.market): day for day in stored if day.date in self._dates}

    def day(self, date: dt.date, market: str) -> TradingDay:
        """Return an open trading day, which is unsaved if it has no trade yet, or refuse it."""
        if date > self._now.date():
            message = _("{date} has not come yet. Advance the clock to it first.", date=date)
            raise Refusal(Code.DATE_OUT_OF_RANGE, message)
        day, calendar = self._stored.get((date, market)), self._calendars[market]
        if day is None and not calendar.is_trading_day(date):
            raise _closed(date, market, calendar.kind(date).label)
        if day is None and date in self._dates:
            day = self._unsaved(date, market)
        if day is None or day.final_at:
            message = _("Trades of {date} are final: its statement is past.", date=date)
            raise Refusal(Code.CLOSED, message)
        return day

    def is_late(self, date: dt.date, market: str) -> bool:
        """Say whether the day's netting is past, so that a new trade must be netted by itself."""
        return self.day(date, market).netted or self._netting_is_past(date, market)

    def amendment_closure(self, date: dt.date, market: str) -> str:
        """Say that the day's amendments have closed ahead of its statement, or return ""."""
        closes = self._parameters.amendments_close
        if not closes or market != Market.HKMK or self._now < at(date, closes):
            return ""
        message = _("Amendments to the trades of {date} closed at {time:%H:%M} that day.")
        return message.format(date=date, time=closes)

    def state(self) -> dict[tuple[dt.date, str], tuple[bool, bool]]:
        """Map each open date and market to whether its netting, and its amendments, are past."""
        found = {}
        for day in product(self._dates, self._calendars):
            with suppress(Refusal):
                found[day] = self.is_late(*day), bool(self.amendment_closure(*day))
        return found

    def _netting_is_past(self, date: dt.date, market: str) -> bool:
        """Another run may share netting's time, and its trades are in time if it goes first."""
        key = rules_of(market).netting
        if (moment := self._parameters.moment(key, date)) == self._now:
            return not (self._clock.next_at == moment and key in self._clock.slots_left)
        return moment < self._now

    @cached_property
    def _clock(self) -> Clock:
        return market_clock()

    def _unsaved(self, date: dt.date, market: str) -> TradingDay | None:
        rules, today = rules_of(market), self._now.date()
        cycle, fee = rules.cycle(self._parameters, date), rules.trade_fee_rate(self._parameters)
        due = self._calendars[market].due_date(date, cycle)
        if date == today:
            in_time = due > today or not self._netting_is_past(date, market)
        else:
            statement = self._parameters.moment(SlotKey.FINAL_STATEMENT, today)
            in_time = due > today and self._now < statement
        day = TradingDay(market=market, date=date, cycle=cycle, due=due, fee_rate=fee)
        if market == Market.HKMK:
            day.crossed_fee_rate = self._parameters.fee_crossed_trade
        return day if in_time else None


def _closed(date: dt.date, market: str, kind: str) -> Refusal:
    if market == Market.HKMK:
        message = _("The exchange does not trade on {date} ({kind}).")
    else:
        message = _("Northbound {market} does not trade on {date} ({kind}).")
    return Refusal(Code.CLOSED, message.format(market=market, date=date, kind=kind))
