"""Keep the days on which announcements are fixed and paid in step with the calendar."""

import datetime as dt
from collections.abc import Iterable, Iterator

from ccass.books.market.models import KeyDate
from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.books.market.services.clock import clock_reschedule
from ccass.books.market.words import KeyDateKind
from ccass.core.calendar import Calendar
from ccass.core.nominee.terms import (
    CLAIMABLE,
    Dates,
    Kind,
    dates_that_apply,
    ex_date,
)
from ccass.core.parameters import Parameters
from ccass.core.words import Market
from ccass.features.nominee.models import Announcement
from ccass.features.nominee.selectors import live
from ccass.features.nominee.services.history import record_step
from ccass.features.nominee.words import News
from ccass.foundation.db import bulk

_EFFECTIVE = (
    *("effective_record_date", "effective_rights_date"),
    *("effective_deadline", "effective_payment_date"),
)
DATES = (*_EFFECTIVE, "ex_date", "payment_date_at_record")


def dates_fill(announcement: Announcement, calendar: Calendar, parameters: Parameters) -> bool:
    """Work out the dates that apply, and say whether any has changed. Nothing is stored."""
    each, before = announcement, [getattr(announcement, name) for name in DATES]
    fixed = each.last_registration_date or each.record_date
    steps = {
        "shareholding": each.recorded_at and each.effective_record_date,
        "rights": each.rights_credited_at and each.effective_rights_date,
    }
    announced = Dates(fixed, each.rights_date, each.deadline, each.payment_date)
    if each.paid_at:  # Only its shares are left, and they cannot be credited before its cash.
        announced = announced._replace(payment=each.effective_payment_date)
    done = {name: day for name, day in steps.items() if day}
    dates = dates_that_apply(each.kind, announced, done, calendar)
    for name, day in zip(_EFFECTIVE, dates, strict=True):
        setattr(each, name, day)
    if not each.recorded_at:
        each.payment_date_at_record = dates.payment
        has_ex_date = each.kind in CLAIMABLE
        each.ex_date = ex_date(dates.shareholding, calendar, parameters) if has_ex_date else None
        if each.ex_date and each.stock.market != Market.HKMK:
            # China Connect stock settles on its trade date.
            each.ex_date = calendar.next_that(calendar.is_trading_day, dates.shareholding)
    return before != [getattr(each, name) for name in DATES]


def announcements_reschedule(now: dt.datetime) -> None:
    """Work out again the dates of all that is under way, after the calendar or the rules change."""
    calendar, parameters = market_calendar(), market_parameters()
    under_way = list(live().select_related("stock"))
    moved = [each for each in under_way if dates_fill(each, calendar, parameters)]
    rows = ([*(getattr(each, name) for name in DATES), each.pk] for each in moved)
    bulk.update(Announcement, DATES, rows)
    record_step(now, [each.pk for each in moved], News.MOVED)
    if under_way:
        key_dates_publish(now)


def key_dates_publish(now: dt.datetime) -> None:
    """Tell the timetable, and the features below this one, what the live announcements need."""
    KeyDate.objects.all().delete()
    bulk.insert(KeyDate, ("kind", "date", "stock"), sorted({*_key_dates(live())}))
    clock_reschedule(now)


def _key_dates(announcements: Iterable[Announcement]) -> Iterator[tuple[str, dt.date, str]]:
    for each in announcements:
        if each.kind != Kind.TAKEOVER:
            yield KeyDateKind.SHAREHOLDING, each.effective_record_date, each.stock_id
        if each.effective_rights_date:
            yield KeyDateKind.CREDITING, each.effective_rights_date, each.stock_id
        if each.kind == Kind.OPEN_OFFER and each.rights_stock_id:
            yield KeyDateKind.LAPSING, each.effective_payment_date, each.rights_stock_id
        if each.terms.may_credit_shares:
            yield KeyDateKind.CREDITING, each.effective_payment_date, each.stock_id
