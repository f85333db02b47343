"""Take trades in, and amend or cancel them, until their Final Clearing Statement (10.2)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from tempfile import TemporaryFile

from ccass.books.market.models import Split
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.lock import market_lock
from ccass.books.market.short_codes import short_code_warnings
from ccass.core import parse
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.records import Layout, Record
from ccass.core.refusals import Code, Refusal, accepted, each_of, not_yours
from ccass.core.sheets import Sheet
from ccass.features.clearing.checks import require_changeable
from ccass.features.clearing.intake import Intake, stamp, terms_of
from ccass.features.clearing.layouts import TRADE
from ccass.features.clearing.models import Trade
from ccass.features.clearing.selectors import latest_trades
from ccass.features.clearing.sellable import require_sellable
from ccass.features.clearing.services.netting import day_net
from ccass.features.clearing.trade_dates import OpenDays
from ccass.features.clearing.words import Change
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.files.limits import MAX_TRADES
from ccass.foundation.files.sheets import sheets_of
from ccass.foundation.files.tables import open_grid
from ccass.foundation.journal.services import journal
from ccass.foundation.journal.upsert import Saved

_Check = Callable[[Trade, OpenDays], None]


def trades_capture(
    *, actor: Actor, read: Callable[[], Iterable[Sheet]], may_revert: bool = False
) -> Saved:
    """Capture trades, all or none.

    They are checked before the lock is taken, and again if the market has changed meanwhile.
    """
    actor.require(Right.OPERATE)
    with TemporaryFile() as first, TemporaryFile() as second:
        intake = Intake(read(), market_clock().read().now, first, may_revert=may_revert)
        with market_lock(actor, Right.OPERATE) as now:
            if intake.stamp != stamp(now):
                intake = Intake(read(), now, second, may_revert=may_revert)
            require_sellable(now, intake.sales, intake.replaced)
            intake.stage.insert(captured_at=now)
            _update_days(now, intake.touched)
            trades_revise(now, intake.cancelled, Change.CANCEL)
            intake.saved.record(actor, now, "trade")
            return intake.saved


def trades_load(*, actor: Actor, data: bytes) -> Saved:
    actor.require(Right.OPERATE)
    grid = open_grid(data, TRADE, MAX_TRADES)
    typed = set()

    def stock_code(text: str) -> str:
        """Parse a stock code, and keep its text, which a warning quotes as the file wrote it."""
        typed.add(text)
        return parse.stock_code(text)

    fields = TRADE.fields | {"stock": replace(TRADE.fields["stock"], parse=stock_code)}
    layout = Layout(*fields.values())
    saved = trades_capture(actor=actor, read=lambda: sheets_of(grid, layout, MAX_TRADES))
    saved.warnings[:0] = [*grid.notes(), *short_code_warnings(typed)]
    return saved


def trades_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    return trades_capture(actor=actor, read=lambda: [Sheet.of(TRADE, records)])


def trade_input(*, actor: Actor, record: Record) -> Trade:
    with market_lock(actor, Right.OPERATE):
        if trades_save(actor=actor, records=[record]).unchanged:
            raise Refusal(Code.DUPLICATE, _("That trade has been captured."), field="reference")
        return _latest(record["reference"])


def trade_amend(*, actor: Actor, reference: str, record: Record) -> Trade:
    """Amend a trade. A field that the record leaves out keeps its value."""
    with market_lock(actor, Right.OPERATE):
        trade = _latest(reference)
        whole = record.over(terms_of(trade) | {"action": Change.AMEND})
        if isinstance(whole.get("time"), dt.time):
            whole.values["date"] = trade.date
        if trades_capture(
            actor=actor, read=lambda: [Sheet.of(TRADE, [whole])], may_revert=True
        ).unchanged:
            raise Refusal(Code.INVALID, _("Nothing was altered. Change a field first."))
        return _latest(reference)


def trades_cancel(*, actor: Actor, numbers: Sequence[str]) -> list[Trade | Refusal]:
    """As the operator, cancel trades by their references."""
    return revise_each(actor, numbers, require_changeable, "cancel", Change.CANCEL)


def revise_each(
    actor: Actor, references: Sequence[str], check: _Check, verb: str, action: Change, **new: str
) -> list[Trade | Refusal]:
    """As the operator, revise each trade that passes `check`. `verb` is for the audit trail."""
    with market_lock(actor, Right.OPERATE) as now:
        days, trades = OpenDays(now), latest_trades().filter(reference__among=references)
        found = {each.reference: each for each in trades}
        outcomes = each_of(references, found, lambda trade: check(trade, days))
        trades_revise(now, accepted(outcomes), action, **new)
        journal(actor, now, "trade", verb, {each.reference: {} for each in accepted(outcomes)})
        return outcomes


def trades_revise(now: dt.datetime, trades: Sequence[Trade], action: Change, **new: str) -> None:
    """Store each trade's next revision, with the values in `new`, and net again if need be."""
    days, touched = OpenDays(now), defaultdict(set)
    for trade in trades:
        trade.replaces_id, trade.pk, trade.revision = trade.pk, None, trade.revision + 1
        trade.action, trade.captured_at = action, now
        trade.late = days.is_late(trade.date, trade.market)
        for name, value in new.items():
            setattr(trade, name, value)
        touched[trade.date, trade.market].add(trade.domain_id)
    Trade.objects.bulk_create(trades)
    _update_days(now, touched)


def _update_days(now: dt.datetime, touched: Mapping[tuple[dt.date, str], set[str]]) -> None:
    """Store each trading day that was touched, and net it again at once if its netting is past."""
    days = OpenDays(now)
    _require_unsplit(touched)
    for key, stocks in sorted(touched.items()):
        day = days.day(*key)
        day.save()
        if days.is_late(*key):
            day_net(now, day, stocks if day.netted else None)


def _require_unsplit(touched: Mapping[tuple[dt.date, str], set[str]]) -> None:
    """Refuse to net again a day whose positions a split has since converted."""
    first = min((day for day, _market in touched), default=dt.date.max)
    for split in rows_where(Split, date__gt=first):
        if any(day < split.date and split.stock in codes for (day, _m), codes in touched.items()):
            message = _(
                "{stock} was split on {date}, and its positions were converted. Its trades of "
                "earlier days can no longer be added or changed.",
                stock=split.stock,
                date=split.date,
            )
            raise Refusal(Code.CLOSED, message)


def _latest(reference: str) -> Trade:
    if trade := latest_trades().filter(reference=reference).first():
        return trade
    raise not_yours()
