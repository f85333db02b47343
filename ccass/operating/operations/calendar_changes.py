"""Close a day for severe weather (17.2, 17.3), and change what due dates are counted from."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from ccass.books.market.layouts import DATE, HOLIDAY
from ccass.books.market.models import Holiday, Run
from ccass.books.market.selectors import market_calendar, market_calendars, market_clock
from ccass.books.market.services.holidays import holidays_save
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.notices import broadcasts_send
from ccass.books.market.services.parameters import parameters_save
from ccass.core.actors import Actor, Right
from ccass.core.calendar import DayKind
from ccass.core.language import _
from ccass.core.phrases import in_english
from ccass.core.records import Layout, Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Market, Region
from ccass.features.banking.services.runs import payments_reschedule
from ccass.features.clearing.models import TradingDay
from ccass.features.clearing.services.netting import dues_recount
from ccass.features.nominee.services.dates import announcements_reschedule
from ccass.features.tsf.services.transactions import transactions_reschedule
from ccass.foundation.journal.upsert import Saved
from ccass.operating.operations.calendar_moves import diary, moves_between
from ccass.operating.operations.retiming import payments_retimed

#: A day is a date, and the market whose calendar lists it.
_Day = tuple[dt.date, str]

CLOSURE = Layout(
    replace(DATE, help=_("Today, until the final batch run, or a later day.")),
    replace(
        HOLIDAY.fields["name"],
        label=_("Cause"),
        default=_("Severe weather"),
        help=_("Every user is told."),
    ),
)


def calendar_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Add or change holidays, and warn of all the pending business that moves to another day."""
    with market_lock(actor, Right.OPERATE) as now:
        waiting = TradingDay.objects.filter(
            market=Market.HKMK, date__lt=now.date(), final_at=None
        ).first()
        kinds, before = _kinds(), diary(now.date())
        saved = holidays_save(actor=actor, records=records)
        changed = {
            day: kind for day, kind in _kinds().items() if kind != kinds.get(day, DayKind.FULL)
        }
        _require_past_kept(records, [day for day in changed if day[0] < now.date()])
        if waiting and market_calendar().business_day_before(now.date()) != waiting.date:
            message = _("The trades of {date} await their Final Clearing Statement. Wait for that.")
            raise Refusal(Code.IN_USE, message.format(date=waiting.date), field="date")
        dues_recount(now)
        if saved.written and market_clock().opened:
            payments_reschedule(now)
            transactions_reschedule()
            announcements_reschedule(now)
            saved.warnings += moves_between(before, diary(now.date()))
        reopened = [
            Record({"text": _correction(date, DayKind(kind))})
            for (date, market), kind in sorted(changed.items())
            if market == Market.HKMK
            and date >= now.date()
            and kinds.get((date, market)) == DayKind.SEVERE_WEATHER
        ]
        broadcasts_send(actor=actor, records=reopened)
        saved.warnings += (_("Every user is told: {text}", text=each["text"]) for each in reopened)
        return saved


def settings_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Set parameters. A new cycle reaches the trades that have yet to be netted."""
    with market_lock(actor, Right.OPERATE) as now:
        with payments_retimed(now) as moved:
            saved = parameters_save(actor=actor, records=records)
        saved.warnings += moved
        dues_recount(now)
        announcements_reschedule(now)
        return saved


def day_close(*, actor: Actor, record: Record) -> Holiday:
    """Close a day for severe weather, so that nothing more settles on it, and tell every user."""
    with market_lock(actor, Right.OPERATE) as now:
        record = record.over(CLOSURE.defaults)
        require_sound([record])
        date, cause = record["date"], record["name"]
        try:
            _require_closable(date, now.date())
            closed = HOLIDAY.make(date=date, kind=DayKind.SEVERE_WEATHER, name=in_english(cause))
            saved = calendar_save(actor=actor, records=[closed])
        except Refusal as fault:
            raise Refusal(fault.code, fault.message, field="date") from None
        text = _(
            "{cause}: the market is closed on {date}. Trades due from then on move.",
            cause=cause,
            date=date,
        )
        broadcasts_send(actor=actor, records=[Record({"text": text})])
        holiday = Holiday.objects.get(date=date, market=Market.HKMK)
        holiday.moves = saved.warnings
        return holiday


def _kinds() -> dict[_Day, str]:
    """Return the kind of each listed weekday. A weekend is closed whatever is listed for it."""
    listed = Holiday.objects.filter(market__in=market_calendars(), date__iso_week_day__lte=5)
    return {(each.date, each.market): each.kind for each in listed}


def _require_past_kept(records: Sequence[Record], changed: Sequence[_Day]) -> None:
    """Refuse to change a past day that had business, or to open one that business passed over."""
    rows = {(r["date"], r.get("market") or Market.HKMK): r.row for r in records}
    business = {market: _days_of_business(market) for market in {day[1] for day in changed}}
    reopened = set(Holiday.objects.exclude(kind=DayKind.HOLIDAY).values_list("date", "market"))
    faults = []
    for date, market in sorted(changed):
        if date in business[market]:
            message = _("{date} is past and had business, so its kind cannot change.", date=date)
        elif (date, market) in reopened and date > min(business[market], default=dt.date.max):
            message = _("{date} is past and was closed, so it cannot be opened.", date=date)
        else:
            continue
        faults.append(Refusal(Code.IN_USE, message, field="date", row=rows[date, market]))
    if faults:
        raise Refusal.of(faults)


def _days_of_business(market: str) -> set[dt.date]:
    runs = Run.objects.filter(region=Region.of(market)).values_list("date", flat=True).distinct()
    return {*runs, *TradingDay.objects.filter(market=market).values_list("date", flat=True)}


def _correction(date: dt.date, kind: DayKind) -> str:
    return _(
        "Correction: the closure of {date} for severe weather is withdrawn. "
        "The day is now: {kind}. Due dates have been counted again.",
        date=date,
        kind=kind.label,
    )


def _require_closable(date: dt.date, today: dt.date) -> None:
    if date < today:
        raise Refusal(Code.DATE_OUT_OF_RANGE, _("{date} is past.", date=date))
    if not market_calendar().is_trading_day(date):
        raise Refusal(Code.CLOSED, _("The market is closed on {date} already.", date=date))
