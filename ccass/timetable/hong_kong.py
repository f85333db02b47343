"""What each Hong Kong event does. Each returns a sentence for the log of runs."""

import datetime as dt
import logging
from collections.abc import Callable
from functools import partial

from ccass.audit.checks import audit
from ccass.banking.services.prepayments import standing_run
from ccass.banking.services.runs import banks_run, finality_run
from ccass.billing.services import billing_run
from ccass.clearing.models import Trade
from ccass.clearing.services.netting import days_finalise, netting_run
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.core.schedule import FINAL_BATCH, FINALITY, Event
from ccass.core.words import Region, Step
from ccass.dividends.services import dividends_pay, dividends_record
from ccass.fails.services import buy_in_run
from ccass.instructions.services.purging import instructions_purge
from ccass.market.selectors import market_calendar
from ccass.risk.services.collateral import specific_run
from ccass.risk.services.marking import marks_run
from ccass.risk.words import Reckoning
from ccass.settlement.services.settling import batch_run, final_run, offsetting_run
from ccass.simulation.services import trading_run
from ccass.timetable import summaries
from ccass.timetable.summaries import if_any
from ccass.transfers.services.runs import transfers_purge
from ccass.tsf.services.earmarking import de_earmarking_run, earmarking_run, shortfalls_close
from ccass.tsf.services.releases import releases_purge
from ccass.tsf.services.settling import fx_complete, fx_cut_off, fx_evening, fx_follow, fx_instruct
from ccass.tsf.services.transactions import transactions_finalise, transactions_make

logger = logging.getLogger(__name__)
_HERE = Region.HONG_KONG.markets


def _day_start(now: dt.datetime) -> str:
    transactions_finalise(now, days_finalise(now, Region.HONG_KONG, only_due=True))
    specific_run(now)
    parts, dividends = offsetting_run(now, _HERE), dividends_pay(now)
    return _(
        "Odd positions: {parts:,}. Cross-day offsets: {parts2:,}. Same stock offsets: {parts3:,}.",
        parts=parts[Step.MONEY],
        parts2=parts[Step.CROSS_DAY] // 2,
        parts3=parts[Step.SAME_STOCK] // 2,
    ) + if_any(_(" Dividends paid"), dividends)


def _trading(now: dt.datetime) -> str:
    try:
        trades, prices = trading_run(now)
    except Refusal as refusal:
        if refusal.code is not Code.OUTSIDE_CALENDAR:
            raise
        return _("No trade was made. {message}", message=refusal.message)
    return _("Trades made: {trades:,}. Closing prices: {prices:,}.", trades=trades, prices=prices)


def _netting(now: dt.datetime) -> str:
    opened = netting_run(now)
    return _(
        "Positions opened: {opened:,}.{value}",
        opened=opened,
        value=if_any(" FX transactions", transactions_make(now)),
    )


def _provisional(now: dt.datetime) -> str:
    transactions_make(now)
    late = Trade.objects.filter(date=now.date(), late=True).count()
    return _("Trades captured or changed since netting: {late:,}.", late=late)


def _final(now: dt.datetime) -> str:
    final = days_finalise(now, Region.HONG_KONG)
    transactions_finalise(now, final)
    dates = ", ".join(map(str, final))
    return (
        _("The trades of {dates} are final.", dates=dates)
        if dates
        else _("No trades were waiting for it.")
    )


def _batch(now: dt.datetime) -> str:
    if now.time() < FINAL_BATCH:
        return summaries.of_batch(batch_run(now, _HERE))
    outcome, loans = final_run(now)
    fx_evening(now)
    return summaries.of_batch(outcome) + if_any(_(" Loans taken"), loans)


def _stis(now: dt.datetime) -> str:
    return summaries.stis(now, _HERE) + _de_earmarking(now)


def _de_earmarking(now: dt.datetime) -> str:
    fx_follow(now)
    return if_any(_(" Shares de-earmarked"), de_earmarking_run(now))


def _earmarking(now: dt.datetime) -> str:
    freed = _de_earmarking(now)
    return _("Shares earmarked: {now:,}.{freed}", now=earmarking_run(now), freed=freed)


def _morning(now: dt.datetime) -> str:
    instructed, prepaid = fx_instruct(now), standing_run(now, Region.HONG_KONG)
    return _(
        "TSF payment instructions: {instructed:,}. Prepayments: {prepaid:,}.",
        instructed=instructed,
        prepaid=prepaid,
    )


def _banks(now: dt.datetime) -> str:
    paid = banks_run(now)
    fx_follow(now)
    return _("CPIs paid: {paid:,}.", paid=paid)


def _finality(now: dt.datetime) -> str:
    paid, released = finality_run(now)
    fx_complete(now)
    told = _(
        "Payments made: {paid:,}.{value}",
        paid=paid,
        value=if_any(" Participants whose stock was released", released),
    )
    if now.time() >= FINALITY:
        told += if_any(_(" Shares earmarked"), earmarking_run(now))
        told += if_any(_(" Share shortfalls reversed"), shortfalls_close(now))
    return told


def _fails(now: dt.datetime) -> str:
    bought = buy_in_run(_HERE)
    return summaries.fails(now, _HERE) + if_any(_(" Bought in"), bought)


def _marks(kind: Reckoning, now: dt.datetime) -> str:
    return _("Participants called: {now:,}.", now=marks_run(now, kind))


def _day_end(now: dt.datetime) -> str:
    """A failed audit does not stop the clock, since no screen could mend a ledger."""
    before, dividends = market_calendar().purge_before(now.date()), dividends_record(now)
    stale = instructions_purge(now, before) + transfers_purge(now, before) + releases_purge(now)
    purged = _("Purged: {stale:,}.", stale=stale)
    purged += if_any(_(" Dividends recorded"), dividends)
    if failed := [finding.check for finding in audit() if finding.faults]:
        logger.error("The audit of %s failed: %s", now.date(), "; ".join(failed))
        return f"{purged} AUDIT FAILED: {'; '.join(failed)}."
    return _("{purged} The books passed their audit.", purged=purged)


EVENTS: dict[Event, Callable[[dt.datetime], str]] = {
    Event.MATCHING: partial(summaries.matching, markets=_HERE),
    Event.BATCH: _batch,
    Event.STI: _stis,
    Event.DAY_START: _day_start,
    Event.TRADING: _trading,
    Event.NETTING: _netting,
    Event.PROVISIONAL: _provisional,
    Event.FINAL: _final,
    Event.PREPAYMENT: _morning,
    Event.BANKS: _banks,
    Event.TSF_CUT_OFF: lambda now: _("TSF positions left unpaid: {now:,}.", now=fx_cut_off(now)),
    Event.EARMARKING: _earmarking,
    Event.CUT_OFF: partial(summaries.cut_off, markets=_HERE),
    Event.MARKS: partial(_marks, Reckoning.INTRADAY),
    Event.MARGIN: partial(_marks, Reckoning.DAY_END),
    Event.PAYMENTS: partial(summaries.payments, markets=_HERE),
    Event.FINALITY: _finality,
    Event.FAILS: _fails,
    Event.BILLING: lambda now: _("Bills: {now:,}.", now=billing_run(now)),
    Event.DAY_END: _day_end,
}
