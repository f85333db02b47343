import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, NamedTuple

from django.db.models import Case, DateField, Exists, OuterRef, Q, QuerySet, Subquery, Value, When

from ccass.books.market.models import (
    Adoption,
    Clock,
    Holiday,
    KeyDate,
    Parameter,
    Price,
    Rate,
    Run,
    Security,
)
from ccass.books.market.words import KeyDateKind
from ccass.core.calendar import DAY, HONG_KONG, Calendar, Calendars, DayKind, MainlandCalendar
from ccass.core.checks import Check
from ccass.core.events import CHANGE_OF_BOOK, Event, Slot
from ccass.core.language import _
from ccass.core.parameters import Parameters, parameters_under
from ccass.core.rule_books.reading import ORIGINAL, shipped, stored
from ccass.core.schedule import slots_on
from ccass.core.words import Market, Region
from ccass.foundation.db.compiled import compiled, rows_where
from ccass.foundation.db.history import last_id

_LOOK_BACK = dt.timedelta(days=14)
_ANY_ID = 2**63 - 1
_CLOSURES = {
    DayKind.SEVERE_WEATHER: _(
        "The market is closed today for severe weather. Nothing more settles in Hong Kong, "
        "but input, matching and reports go on."
    ),
    DayKind.HALF_DAY: _("Today is a half day, on which nothing settles in Hong Kong."),
    DayKind.HOLIDAY: _("The market is closed today, which is a holiday."),
    DayKind.WEEKEND: _("The market is closed today, for the weekend."),
}
_fixed: ContextVar[tuple[Calendars, Parameters] | None] = ContextVar("fixed", default=None)


def market_clock() -> Clock:
    (clock,) = rows_where(Clock)
    return clock


@contextmanager
def rules_fixed(read: tuple[Calendars, Parameters] | None = None) -> Iterator[None]:
    """Cache the calendars and parameters, or those given, for work that does not change them."""
    token = _fixed.set(read or _fixed.get() or (market_calendars(), market_parameters()))
    try:
        yield
    finally:
        _fixed.reset(token)


def market_calendar() -> Calendar:
    """Return Hong Kong's calendar, which is also that of the banks."""
    if fixed := _fixed.get():
        return fixed[0][Market.HKMK]
    return _hong_kong(_special_days([Market.HKMK])[Market.HKMK])


def market_calendars() -> Calendars:
    """Return Hong Kong's calendar, and that of each China Connect market that has a security."""
    if fixed := _fixed.get():
        return fixed[0]
    markets = sorted(_mainland_markets())
    days = _special_days([Market.HKMK, *markets])
    hong_kong = _hong_kong(days[Market.HKMK])
    return {Market.HKMK: hong_kong} | {m: MainlandCalendar(days[m], hong_kong) for m in markets}


@compiled
def _mainland_markets() -> QuerySet[Any, str]:
    return Security.objects.exclude(market=Market.HKMK).values_list("market", flat=True).distinct()


def _hong_kong(days: Mapping[dt.date, DayKind]) -> Calendar:
    """Its hours and its key dates are read only if they are asked for, which they seldom are."""
    parameters = cache(market_parameters)
    crediting = cache(lambda: {each.date for each in key_dates(KeyDateKind.CREDITING)})
    return Calendar(days, lambda day: parameters().on(day).hours, crediting)


def key_dates(kind: KeyDateKind) -> list[KeyDate]:
    return rows_where(KeyDate, kind=kind)


def non_transferable() -> QuerySet[Any]:
    """Select the codes of the rights of open offers (8.11)."""
    return KeyDate.objects.filter(kind=KeyDateKind.LAPSING).values("stock")


def _special_days(markets: list[str]) -> dict[str, dict[dt.date, DayKind]]:
    days: dict[str, dict[dt.date, DayKind]] = defaultdict(dict)
    for market, day, kind in _holidays(markets):
        days[market][day] = DayKind(kind)
    return days


@compiled
def _holidays(markets: Iterable[str]) -> QuerySet[Any, tuple[str, dt.date, str]]:
    return Holiday.objects.filter(market__among=markets).values_list("market", "date", "kind")


def market_parameters() -> Parameters:
    """Return the rules in force: the market's rule book, with the operator's settings over it."""
    if fixed := _fixed.get():
        return fixed[1]
    return _parameters(tuple(_settings()), tuple(map(_Adopted._make, _latest_adoptions())))


@compiled
def _settings() -> QuerySet[Any, tuple[str, str]]:
    return Parameter.objects.filter(is_set=True).order_by("name").values_list("name", "value")


@compiled
def _latest_adoptions() -> QuerySet[Any, tuple[Any, ...]]:
    return Adoption.objects.order_by("-pk").values_list(*_Adopted._fields)[:2]


class _Adopted(NamedTuple):
    name: str
    text: str
    starts: dt.date
    clears: str
    has_started: bool


@lru_cache(maxsize=4)
def _parameters(settings: tuple[tuple[str, str], ...], latest: tuple[_Adopted, ...]) -> Parameters:
    started = (stored(each.name, each.text) for each in latest if each.has_started)
    in_force = parameters_under(next(started, shipped(ORIGINAL)), dict(settings))
    for name, text, starts, clears, _started in (e for e in latest if not e.has_started):
        kept = {key: value for key, value in settings if key not in clears.split()}
        return replace(in_force, coming=(starts, parameters_under(stored(name, text), kept)))
    return in_force


def applies(check: Check) -> bool:
    """Say whether the rule book in force has a check. It makes queries, so keep it out of loops."""
    return market_parameters().applies(check)


def next_days_slots(clock: Clock) -> dict[str, Slot]:
    """Return, by key, every slot that the day of the clock's next event could have."""
    in_force = market_parameters().on(clock.next_at.astimezone(HONG_KONG).date())
    return {slot.key: slot for slot in (CHANGE_OF_BOOK, *in_force.timetable)}


def coming_slot(clock: Clock) -> Slot | None:
    if clock.wakes_first:
        return Slot(f"banks_{last_id(Run)}", clock.work_at.time(), Event.BANKS, ())
    return next_days_slots(clock).get(clock.next_slot)


def day_slots(day: dt.date) -> list[tuple[Slot, Run | None]]:
    """List the day's events in order, each with its run if it has had one.

    One that has run has the time at which it did, whatever has since become of the timetable.
    """
    parameters = market_parameters()
    planned = slots_on(day, market_calendars(), parameters)
    reports = {slot.key: slot.reports for slot in parameters.timetable}
    done = Run.objects.filter(date=day).exclude(event=Event.BANKS).order_by("pk")
    slots: dict[str, tuple[Slot, Run | None]] = {}
    for run in done:
        time, made = run.at.astimezone(HONG_KONG).time(), reports.get(run.slot, ())
        slots[run.slot] = Slot(run.slot, time, Event(run.event), made, Region(run.region)), run
    slots |= {slot.key: (slot, None) for slot in planned if slot.key not in slots}
    return sorted(slots.values(), key=lambda each: each[0].time)


def day_closure(day: dt.date) -> str:
    """Tell users why a day is not an ordinary business day in Hong Kong. Return "" if it is."""
    calendar = market_calendar()
    if day.year not in calendar.years:
        return ""
    return _CLOSURES.get(calendar.kind(day), "")


class ClosedDay(NamedTuple):
    market: str
    date: dt.date
    next_settlement_day: dt.date


def closed_days(today: dt.date) -> tuple[ClosedDay, ...]:
    """List the weekdays on which nothing settles, among those that an instruction could have.

    It looks as far back as an instruction lasts, and as far ahead as one can be dated.
    """
    first, last = today - _LOOK_BACK, today + DAY * market_parameters().si_days_ahead
    days = [first + DAY * offset for offset in range((last - first).days + 1)]
    return tuple(
        ClosedDay(code, day, calendar.day_after(day, settling=True))
        for code, calendar in market_calendars().items()
        for day in days
        if day.year in calendar.years and calendar.kind(day) not in {DayKind.FULL, DayKind.WEEKEND}
    )


def settles_from(closed: Iterable[ClosedDay], date: str, market: str) -> Case:
    """Build SQL for the next settlement day, if an instruction's date has since been closed.

    `date` and `market` name fields of the outer query.
    """
    whens = (
        When(Q((date, each.date), (market, each.market)), then=Value(each.next_settlement_day))
        for each in closed
    )
    return Case(*whens, default=None, output_field=DateField())


def price_on(day: dt.date | OuterRef, stock: str, *, mark: int | None = None) -> Subquery:
    """Build a subquery for the price in force on `day`, of the outer query's field `stock`."""
    prices = Price.objects.filter(stock=OuterRef(stock), date__lte=day)
    if mark is not None:
        prices = prices.filter(pk__lte=mark)
    return Subquery(prices.order_by("-date", "-pk").values("price")[:1])


def rates_on(day: dt.date, *, mark: int | None = None) -> dict[str, Decimal]:
    return dict(_rates(day, _ANY_ID if mark is None else mark))


@compiled
def _rates(day: dt.date, mark: int) -> QuerySet[Any, tuple[str, Decimal]]:
    rates = Rate.objects.filter(date__lte=day, pk__lte=mark)
    return rates.order_by("date", "pk").values_list("currency", "rate")


def priced_securities(day: dt.date) -> QuerySet[Any]:
    return Security.objects.annotate(price=price_on(day, "pk"))


def prices_of(day: dt.date, codes: Iterable[str]) -> dict[str, tuple[Decimal, str]]:
    """Return each stock's price and its currency. An unpriced stock is left out."""
    return {row[0]: row[1:] for row in quotes_on(day, set(codes)) if row[1]}


@compiled
def quotes_on(day: dt.date, codes: Iterable[str]) -> QuerySet[Any, tuple[Any, ...]]:
    """List each stock's code, its price if it has one, and its currency."""
    return priced_securities(day).filter(code__among=codes).values_list("code", "price", "currency")


def counters(codes: Iterable[str | None], isins: Iterable[str | None] = ()) -> dict[str, Security]:
    """Find the counters with any of these codes or ISINs, each with its domain loaded.

    A Mainland code may be given in place of a CCASS one, and the result is keyed by both.
    """
    return {
        code: security
        for security in _counters({*filter(None, codes)}, {*filter(None, isins)})
        for code in (security.code, security.mainland_code)
        if code
    }


@compiled
def _counters(codes: Iterable[str], isins: Iterable[str]) -> QuerySet[Security]:
    wanted = Q(code__among=codes) | Q(mainland_code__among=codes) | Q(isin__among=isins)
    found = Security.objects.filter(wanted).select_related("domain_code")
    is_fixed = Exists(non_transferable().filter(stock=OuterRef("domain_code")))
    return found.annotate(non_transferable=is_fixed)  # type: ignore[no-redef]


def securities_like(text: str) -> Q:
    """Match securities by any part of a name, or by the start of a code or an ISIN."""
    named = Q(name__icontains=text) | Q(name_zh__contains=text)
    if text.isdecimal():
        return Q(code=text.zfill(5)) | Q(code__startswith=text) | Q(mainland_code=text)
    return named | Q(isin__startswith=text.upper())
