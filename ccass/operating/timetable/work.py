"""The timetable's work that belongs to no one feature, and the table of all work."""

from collections.abc import Callable

from ccass.books.accounts.services import reservations_release
from ccass.books.market.alerts import alert_raise
from ccass.books.market.selectors import market_calendar
from ccass.books.market.services.adoptions import book_start
from ccass.books.market.services.setting_aside import or_set_aside
from ccass.books.market.words import AlertKind
from ccass.books.settlement.services.settling import batch_run, final_run, offsetting_run
from ccass.books.settlement.services.stock import holds_release
from ccass.core.batch import Outcome
from ccass.core.events import Occasion
from ccass.core.language import _, listed
from ccass.core.phrases import sentences
from ccass.core.words import Region, Step
from ccass.core.work import Work
from ccass.features.banking.services.standing import standing_purge
from ccass.features.clearing.models import TradingDay
from ccass.features.clearing.services.netting import days_finalise
from ccass.features.instructions.services.purging import instructions_purge
from ccass.features.transfers.services.runs import transfers_purge
from ccass.features.tsf.services.releases import releases_purge
from ccass.features.tsf.services.transactions import transactions_finalise
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.declarations.feature import collected
from ccass.foundation.declarations.work import counted, if_any
from ccass.operating.audit.checks import audit_new


def _finalise_trades(run: Occasion) -> str:
    final = days_finalise(run.at, run.slot.region)
    transactions_finalise(run.at, final)
    # Where this run shares the time of the day's start, that has made the due trades final.
    days = rows_where(TradingDay, market__among=run.markets, final_at=run.at)
    if dates := listed(sorted(str(day.date) for day in days)):
        return _("The trades of {dates} are final.", dates=dates)
    return _("No trades were waiting for it.")


def _finalise_due_trades(run: Occasion) -> str:
    final = days_finalise(run.at, run.slot.region, only_due=True)
    if run.slot.region is Region.HONG_KONG:
        transactions_finalise(run.at, final)
    return ""


def _settle_and_borrow(run: Occasion) -> str:
    outcome, loans = final_run(run.at)
    return sentences(_of_batch(outcome), if_any(_("Loans taken"), loans))


def _release_reservations(run: Occasion) -> str:
    reservations_release(run.slot.region)
    return ""


def _purge(run: Occasion) -> str:
    now, before = run.at, market_calendar().purge_before(run.at.date())
    stale = instructions_purge(now, before) + transfers_purge(now, before) + releases_purge(now)
    return counted(_("Purged"), stale + standing_purge(now))


def _audit(run: Occasion) -> str:
    """A failed audit does not stop the clock, since no screen could mend a ledger."""
    with or_set_aside(run.at, _("The audit")):
        if failed := listed(finding.check for finding in audit_new(run.at) if finding.faults):
            alert_raise(run.at, AlertKind.AUDIT_FAILED, failed)
            return _("AUDIT FAILED: {checks}.", checks=failed)
        return _("The books passed their audit.")
    return _("The audit could not be finished.")


def _offset(run: Occasion) -> str:
    parts = offsetting_run(run.at, run.markets)
    return sentences(
        counted(_("Odd positions"), parts[Step.MONEY]),
        counted(_("Cross-day offsets"), parts[Step.CROSS_DAY] // 2),
        if_any(_("Same stock offsets"), parts[Step.SAME_STOCK] // 2),
    )


def _of_batch(outcome: Outcome) -> str:
    moved, left = {each.number for each in outcome.settled}, len(outcome.left)
    in_part = len(moved & outcome.left.keys())
    partly = _("Left: {count:,}, of which {in_part:,} moved in part.", count=left, in_part=in_part)
    return sentences(
        counted(_("Positions settled"), len(moved) - in_part),
        partly if in_part else counted(_("Left"), left),
        if_any(_("Waiting for RDP payment"), len(outcome.awaiting)),
    )


STEPS: dict[Work, Callable[[Occasion], str]] = collected(
    lambda feature: feature.work.items(),
    {
        Work.FINALISE_TRADES: _finalise_trades,
        Work.FINALISE_DUE_TRADES: _finalise_due_trades,
        Work.OFFSET: _offset,
        Work.SETTLE: lambda run: _of_batch(batch_run(run.at, run.markets, run.slot.event)),
        Work.SETTLE_AND_BORROW: _settle_and_borrow,
        Work.RELEASE_RESERVATIONS: _release_reservations,
        Work.RELEASE_STOCK: lambda _run: if_any(
            _("Participants whose stock was released"), holds_release()
        ),
        Work.START_BOOK: lambda run: _("The rule book is now {book}.", book=book_start(run.at)),
        Work.PURGE: _purge,
        Work.AUDIT: _audit,
        Work.REPORT: lambda _run: _("The daily reports were made."),
    },
)
