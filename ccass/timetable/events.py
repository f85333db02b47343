"""What each event does. Each returns a sentence for the log of runs."""

import datetime as dt
import logging
from collections.abc import Callable

from ccass.audit.checks import audit
from ccass.core.schedule import Event
from ccass.core.words import Market
from ccass.instructions.services.matching import matching_run
from ccass.instructions.services.purging import instructions_purge
from ccass.market.selectors import market_calendar
from ccass.settlement.services.settling import batch_run
from ccass.transfers.services.runs import sti_run, transfers_purge

logger = logging.getLogger(__name__)


def _matching(now: dt.datetime) -> str:
    pairs, unmatched = matching_run(now, Market.HKMK)
    return f"Pairs matched: {pairs:,}. SIs left unmatched: {unmatched:,}."


def _batch(now: dt.datetime) -> str:
    outcome = batch_run(now, Market.HKMK)
    return f"Positions settled: {len(outcome.settled):,}. Left: {len(outcome.left):,}."


def _stis(now: dt.datetime) -> str:
    done, left = sti_run(now)
    return f"STIs and conversions done: {done:,}. Left: {left:,}."


def _day_end(now: dt.datetime) -> str:
    """A failed audit does not stop the clock, since no screen could mend a ledger."""
    before = market_calendar().purge_before(now.date())
    purged = f"Purged: {instructions_purge(now, before) + transfers_purge(now, before):,}."
    if failed := [finding.check for finding in audit() if finding.faults]:
        logger.error("The audit of %s failed: %s", now.date(), "; ".join(failed))
        return f"{purged} AUDIT FAILED: {'; '.join(failed)}."
    return f"{purged} The books passed their audit."


EVENTS: dict[Event, Callable[[dt.datetime], str]] = {
    Event.MATCHING: _matching,
    Event.BATCH: _batch,
    Event.STI: _stis,
    Event.DAY_END: _day_end,
}
