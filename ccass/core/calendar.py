"""Which days are open, and for what."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping
from zoneinfo import ZoneInfo

from ccass.core.hours import Hours
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Region, Word

HONG_KONG = ZoneInfo("Asia/Hong_Kong")
DAY = dt.timedelta(days=1)
#: An instruction that has not matched or settled is purged this long after its date (12.1.4).
PURGED_AFTER = 10 * DAY
_SATURDAY = 5


class DayKind(Word):
    FULL = "full", _("Business day")
    HALF_DAY = "half_day", _("Half day, with no settlement")
    SEVERE_WEATHER = "severe_weather", _("Closed for severe weather")
    HOLIDAY = "holiday", _("Holiday")
    WEEKEND = "weekend", _("Weekend")


class Calendar:
    """The kind of each day, for the years in which at least one holiday is known."""

    region = Region.HONG_KONG

    def __init__(
        self,
        special_days: Mapping[dt.date, DayKind],
        hours: Callable[[dt.date], Hours] | None = None,
        crediting_days: Callable[[], Collection[dt.date]] = tuple,
    ) -> None:
        self._special_days = special_days
        #: Gives the hours of today or of a later day. Read it through `schedule.hours_on`.
        self.hours = hours
        #: Gives the days on which corporate actions have shares or rights to credit.
        self.crediting_days = crediting_days
        self.years = frozenset(day.year for day in special_days)

    def kind(self, day: dt.date) -> DayKind:
        if day.year not in self.years:
            message = _(
                "The calendar does not cover {year}. The operator can load its holidays.",
                year=day.year,
            )
            raise Refusal(Code.OUTSIDE_CALENDAR, message)
        if day.weekday() >= _SATURDAY:
            return DayKind.WEEKEND
        return self._special_days.get(day, DayKind.FULL)

    def is_business_day(self, day: dt.date) -> bool:
        """Say whether input, matching and reports go on that day."""
        return self.kind(day) not in {DayKind.HOLIDAY, DayKind.WEEKEND}

    def is_trading_day(self, day: dt.date) -> bool:
        return self.kind(day) in {DayKind.FULL, DayKind.HALF_DAY}

    def is_settlement_day(self, day: dt.date) -> bool:
        return self.kind(day) is DayKind.FULL

    def is_paying_day(self, day: dt.date) -> bool:
        """Say whether the market's money moves that day."""
        return self.is_settlement_day(day)

    def settlement_day_from(self, day: dt.date) -> dt.date:
        """Return the first settlement day on or after `day`."""
        while not self.is_settlement_day(day):
            day += DAY
        return day

    def day_after(self, day: dt.date, *, settling: bool) -> dt.date:
        """Return the next business day, or with `settling` the next settlement day.

        If the calendar ends first, return the first day that it does not cover.
        """
        return self.next_that(self.is_settlement_day if settling else self.is_business_day, day)

    def next_that(self, counts: Callable[[dt.date], bool], day: dt.date) -> dt.date:
        day += DAY
        while day.year in self.years and not counts(day):
            day += DAY
        return day

    def business_day_before(self, day: dt.date) -> dt.date:
        """Return the previous business day.

        If the calendar starts later, return the last day that it does not cover.
        """
        day -= DAY
        while day.year in self.years and not self.is_business_day(day):
            day -= DAY
        return day

    def due_date(self, trade_date: dt.date, cycle: int) -> dt.date:
        """Return the day that is `cycle` settlement days after the trade date."""
        day = trade_date
        for _step in range(cycle):
            day = self.settlement_day_from(day + DAY)
        return day

    def purge_before(self, today: dt.date) -> dt.date:
        """Return the date before which tonight's purge takes instructions (12.1.4).

        It takes all whose tenth calendar day comes before the next business day.
        """
        return self.day_after(today, settling=False) - PURGED_AFTER


class MainlandCalendar(Calendar):
    """China Connect needs both its market and Hong Kong open.

    On Hong Kong's half days and in its severe weather the stock settles, and the money waits.
    """

    region = Region.MAINLAND

    def __init__(self, special_days: Mapping[dt.date, DayKind], hong_kong: Calendar) -> None:
        super().__init__(special_days, hong_kong.hours)
        self._hong_kong = hong_kong
        self.years &= hong_kong.years

    def kind(self, day: dt.date) -> DayKind:
        if (own := super().kind(day)) is DayKind.WEEKEND:
            return own
        is_open = own in {DayKind.FULL, DayKind.HALF_DAY} and self._hong_kong.is_business_day(day)
        return DayKind.FULL if is_open else DayKind.HOLIDAY

    def is_paying_day(self, day: dt.date) -> bool:
        return self.is_settlement_day(day) and self._hong_kong.is_settlement_day(day)


#: Each market has its own calendar, under the market's code.
Calendars = Mapping[str, Calendar]


def in_one_week(one: dt.date, other: dt.date) -> bool:
    return one.isocalendar()[:2] == other.isocalendar()[:2]


def at(day: dt.date, time: dt.time) -> dt.datetime:
    return dt.datetime.combine(day, time, HONG_KONG)
