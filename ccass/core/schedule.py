"""Which of the timetable's slots a day has, and the deadlines that follow from them (6.2)."""

import datetime as dt

from ccass.core.accounts import SubAccount
from ccass.core.calendar import DAY, Calendar, Calendars, at
from ccass.core.events import CHANGE_OF_BOOK, STI_RUNS, Event, Slot, SlotKey
from ccass.core.hours import Hours
from ccass.core.parameters import Parameters
from ccass.core.words import Currency, Market, Region

#: From this time the Full List also shows what is due on later days (12.1.8 iv), and a payment
#: that is issued is for the next day.
EVENING = dt.time(17)
#: An STI into an SPSA before this counts for the sellable balances of that day (2.3.4).
SELLABLE_FIXED = dt.time(8, 15)
#: These events run only on a day when money moves.
_SETTLING = {
    *(Event.MARKS, Event.NET_CPIS, Event.NET_CREDITS, Event.NIGHT, *STI_RUNS),
    *(Event.DAY_START, Event.BATCH, Event.DE_EARMARKING, Event.PREPAYMENT, Event.CUT_OFF),
    *(Event.PAYMENTS, Event.FINALITY, Event.TSF_CUT_OFF, Event.EARMARKING),
}


def hours_on(day: dt.date, calendar: Calendar) -> Hours:
    """Return the hours of today or of a later day. A bare calendar has the first release's."""
    return calendar.hours(day) if calendar.hours else Parameters().hours


def moment_of(key: str, day: dt.date, calendar: Calendar) -> dt.datetime:
    """Return when the slot with that key runs, today or on a later day."""
    return at(day, hours_on(day, calendar).times[key])


def final_at(now: dt.datetime, calendar: Calendar, sub_account: str, currency: str) -> dt.datetime:
    """When a DDI, DCI or EPI that is issued now becomes final (12.1.7)."""
    today = now.date()
    is_nightly = (sub_account, currency) == (SubAccount.CONNECT_DVP, Currency.CNY)
    final = moment_of(SlotKey.NIGHT_SETTLEMENT if is_nightly else SlotKey.FINALITY, today, calendar)
    if calendar.is_settlement_day(today) and now < final and (is_nightly or now.time() < EVENING):
        return final
    return moment_of(SlotKey.MORNING_FINALITY, calendar.day_after(today, settling=True), calendar)


def timetable(parameters: Parameters) -> tuple[Slot, ...]:
    """A full day's slots, in the order in which they run."""
    return parameters.timetable


def open_markets(day: dt.date, calendars: Calendars, region: Region) -> list[Market]:
    """The region's markets that have a calendar, and for which the day is a business day."""
    covered = _covered_markets(day, calendars, region)
    return [market for market in covered if calendars[market].is_business_day(day)]


def markets_served(slot: Slot, day: dt.date, calendars: Calendars) -> list[Market]:
    """The markets for which a slot runs. The Security Deposit is for closed markets too."""
    opened = open_markets(day, calendars, slot.region)
    is_for_closed = slot.event is Event.PAYMENTS and not opened
    if is_for_closed or slot.event is Event.SECURITY_DEPOSIT:
        return _covered_markets(day, calendars, slot.region)
    return opened


def _covered_markets(day: dt.date, calendars: Calendars, region: Region) -> list[Market]:
    known = (each for each in region.markets if each in calendars)
    return [each for each in known if day.year in calendars[each].years]


def _monthly_events(day: dt.date, calendars: Calendars, in_force: Parameters) -> set[Event]:
    """China Connect's events on Hong Kong's first business day of a month (10A.9.5).

    The Security Deposit is called, and its DDIs are issued, even on a Mainland holiday.
    """
    hong_kong = calendars[Market.HKMK]
    if not (
        hong_kong.business_day_before(day).month != day.month
        and _covered_markets(day, calendars, Region.MAINLAND)
        and any(slot.event is Event.SECURITY_DEPOSIT for slot in in_force.timetable)
    ):
        return set()
    return {Event.SECURITY_DEPOSIT, *([Event.PAYMENTS] if hong_kong.is_paying_day(day) else [])}


def slots_on(day: dt.date, calendars: Calendars, parameters: Parameters) -> list[Slot]:
    if not calendars[Market.HKMK].is_business_day(day):
        return []
    in_force = parameters.on(day)
    events: dict[Region, set[Event]] = {}
    for region in Region:
        for market in open_markets(day, calendars, region)[:1]:
            calendar, events[region] = calendars[market], set(Event) - {Event.SECURITY_DEPOSIT}
            if not calendar.is_paying_day(day):
                events[region] -= _SETTLING
            if not calendar.is_settlement_day(day):
                events[region].remove(Event.FAILS)
            if day not in calendar.crediting_days() or not calendar.is_settlement_day(day):
                events[region].remove(Event.CREDITING)
            if not (in_force.simulated_trades and calendar.is_trading_day(day)):
                events[region].remove(Event.TRADING)
    events.setdefault(Region.MAINLAND, set()).update(_monthly_events(day, calendars, in_force))
    slots = [slot for slot in in_force.timetable if slot.event in events.get(slot.region, ())]
    return slots if in_force is parameters else [CHANGE_OF_BOOK, *slots]


def next_slots(
    day: dt.date, left_today: list[Slot], calendars: Calendars, parameters: Parameters
) -> tuple[dt.datetime, list[Slot]]:
    """Return the next slot's time and its day's remaining slots: `left_today`, or a later day's.

    Where the calendar runs out there is no slot, and the time is the last that it covers.
    """
    while not left_today:
        if (day + DAY).year not in calendars[Market.HKMK].years:
            return at(day, dt.time(23, 59)), []
        day += DAY
        left_today = slots_on(day, calendars, parameters)
    return at(day, left_today[0].time), left_today
