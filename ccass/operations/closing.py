"""Close a day for severe weather (17.2, 17.3), and change what due dates are counted from."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from ccass.banking.services.runs import payments_reschedule
from ccass.clearing.models import TradingDay
from ccass.clearing.services.netting import dues_recount
from ccass.core.actors import Actor, Right
from ccass.core.calendar import DayKind
from ccass.core.language import _
from ccass.core.phrases import in_english
from ccass.core.records import Layout, Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Market
from ccass.journal.upsert import Saved
from ccass.market.layouts import DATE, HOLIDAY
from ccass.market.models import Holiday
from ccass.market.selectors import market_calendar, market_clock
from ccass.market.services.holidays import holidays_save
from ccass.market.services.lock import market_lock
from ccass.market.services.notices import broadcasts_send
from ccass.market.services.parameters import parameters_save
from ccass.tsf.services.transactions import transactions_reschedule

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
    """Add or change holidays. Every due date that is counted across one moves."""
    with market_lock(actor, Right.OPERATE) as now:
        waiting = TradingDay.objects.filter(
            market=Market.HKMK, date__lt=now.date(), final_at=None
        ).first()
        saved = holidays_save(actor=actor, records=records)
        if waiting and market_calendar().business_day_before(now.date()) != waiting.date:
            message = _("The trades of {date} await their Final Clearing Statement. Wait for that.")
            raise Refusal(Code.IN_USE, message.format(date=waiting.date), field="date")
        dues_recount(now)
        if saved.written and market_clock().opened:
            payments_reschedule(now)
            transactions_reschedule()
        return saved


def settings_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Set parameters. A new cycle reaches the trades that have yet to be netted."""
    with market_lock(actor, Right.OPERATE) as now:
        saved = parameters_save(actor=actor, records=records)
        dues_recount(now)
        return saved


def day_close(*, actor: Actor, record: Record) -> Holiday:
    """Nothing more settles on that day."""
    with market_lock(actor, Right.OPERATE) as now:
        record = record.over(CLOSURE.defaults)
        require_sound([record])
        date, cause = record["date"], record["name"]
        try:
            _require_closable(date, now.date())
            closed = HOLIDAY.make(date=date, kind=DayKind.SEVERE_WEATHER, name=in_english(cause))
            calendar_save(actor=actor, records=[closed])
        except Refusal as fault:
            raise Refusal(fault.code, fault.message, field="date") from None
        text = _(
            "{cause}: the market is closed on {date}. Trades due from then on move.",
            cause=cause,
            date=date,
        )
        broadcasts_send(actor=actor, records=[Record({"text": text})])
        return Holiday.objects.get(date=date, market=Market.HKMK)


def _require_closable(date: dt.date, today: dt.date) -> None:
    if date < today:
        raise Refusal(Code.DATE_OUT_OF_RANGE, _("{date} is past.", date=date))
    if not market_calendar().is_trading_day(date):
        raise Refusal(Code.CLOSED, _("The market is closed on {date} already.", date=date))
