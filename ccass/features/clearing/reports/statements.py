"""The clearing statements (10.1.5, 10.2.5), and which counters settle under which code."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Q
from django.urls import reverse

from ccass.books.market.models import Run, SecurityVersion
from ccass.books.market.selectors import market_parameters
from ccass.books.reports.catalogue.positions import money_totals, position_link
from ccass.books.reports.definition import Report, ReportCopy, Section, any_of, counted, report_id
from ccass.core.events import Event, SlotKey
from ccass.core.language import _
from ccass.core.words import Isolation, Word
from ccass.features.clearing.models import TradingDay
from ccass.features.clearing.reports.cleared import Cleared, Sides
from ccass.features.clearing.reports.data_file import statement_file
from ccass.features.clearing.words import TradeSide
from ccass.foundation.db.compiled import any_where
from ccass.foundation.terminal.columns import Column, Row, Style

_COLUMNS = (
    Column("reference", _("Reference"), Style.CODE),
    Column("number", _("Position"), Style.CODE),
    Column("change", _("What changed")),
    Column("time", _("Time"), Style.CODE),
    Column("due", _("Due"), Style.DATE),
    Column("stock", _("Stock"), Style.CODE),
    Column("stock_name", _("Stock name")),
    Column("side", _("Side"), words=TradeSide),
    Column("traded_by", _("Traded for"), Style.CODE),
    Column("counterparty", _("With"), Style.CODE),
    Column("isolated", _("Why"), words=Isolation),
    Column("quantity", _("Quantity"), Style.QUANTITY),
    Column("price", _("Price"), Style.PRICE),
    Column("currency", _("Ccy"), Style.CODE),
    Column("interest", _("Interest"), Style.MONEY),
    Column("amount", _("Amount"), Style.SIGNED_MONEY),
)
_IN_CSV = (
    *("trade_date", "domain_code", "isin", "value", "fee", "method", "direct", "short_sell"),
    *("broker", "other_broker", "charges", "origin", "hedge", "tsf", "investor_id"),
)
_SECTIONS = {
    "net": _("Net positions with HKSCC"),
    "cns": _("Trades settled by CNS"),
    "isolated": _("Isolated trades"),
    "changed": _("Late trades, amendments and cancellations (counted above as they now stand)"),
}


@dataclass(frozen=True)
class _SidesSection(Section):
    rows: Sides

    def columns(self, names: Sequence[str]) -> Iterator[Iterable[Sequence[object]]]:
        return ([part[name] for name in names] for part in self.rows.parts())


@dataclass(frozen=True, kw_only=True)
class _Statement(Report):
    date_of: Callable[[ReportCopy], dt.date]

    def read(self, copy: ReportCopy) -> list[Section]:
        cleared = Cleared(copy, self.date_of(copy))
        net = copy.filled(cleared.net())
        sections = [Section(_SECTIONS["net"], net, self.totals(net))]
        for key, sides in cleared.sides().items():
            totals = counted(sides) if key == "changed" else _trade_totals(sides)
            sections.append(_SidesSection(_SECTIONS[key], sides, totals))
        return [section for section in sections if len(section.rows)]


def _net_totals(rows: Sequence[Row]) -> list[str]:
    return [_("Positions: {count:,}", count=len(rows)), *money_totals(rows)]


def _trade_totals(sides: Sides) -> list[str]:
    fees = [{"currency": each["currency"], "amount": -each["fee"]} for each in sides.sums]
    return [
        _("Trades: {count:,}", count=len(sides)),
        *money_totals(sides.sums),
        *money_totals(fees, _("Fees")),
    ]


def _link(row: Row) -> str:
    return reverse("trade", args=[row["reference"]]) if row["reference"] else position_link(row)


def _mapping(copy: ReportCopy) -> list[Row]:
    versions = copy.newest(SecurityVersion, "security")
    every = versions.order_by("domain_code", "security_id").values(
        "domain_code", "security", "name", "isin", "currency", "lot"
    )
    counters = Counter(row["domain_code"] for row in every)
    return [{**row, "stock": row["security"]} for row in every if counters[row["domain_code"]] > 1]


def _has_counters(copy: ReportCopy) -> Q:
    versions = copy.newest(SecurityVersion, "security")
    return any_of(versions.values("domain_code").annotate(count=Count("pk")).filter(count__gt=1))


def _is_final_at_day_start(run: Run) -> bool:
    """Trades that are due the next day cannot wait for the afternoon's statement."""
    if run.event != Event.DAY_START:
        return False
    is_waiting = market_parameters().moment(SlotKey.FINAL_STATEMENT, run.date) > run.at
    return is_waiting and any_where(TradingDay, final_at=run.at)


def _clearing_statement(
    report: Word, date_of: Callable[[ReportCopy], dt.date], **options: Any
) -> Report:
    return _Statement(
        id=report,
        date_of=date_of,
        columns=_COLUMNS,
        rows=lambda copy: [row for section in copy.sections for row in section.rows],
        totals=_net_totals,
        sections=_SECTIONS,
        subject=lambda copy: _("Trade date {date}", date=date_of(copy)),
        link=_link,
        sparse=True,
        csv_only=_IN_CSV,
        has_rows=lambda copy: Cleared(copy, date_of(copy)).has_rows(),
        **options,
    )


REPORTS = (
    _clearing_statement(
        report_id("CCLTN04", _("Provisional Clearing Statement")), lambda copy: copy.at.date()
    ),
    _clearing_statement(
        report_id("CCLTN05", _("Final Clearing Statement")),
        lambda copy: copy.edition.final_day,
        data_file=statement_file,
        also_after=_is_final_at_day_start,
    ),
    Report(
        report_id("CCDCM02", _("Multi-counter Settlement Mapping")),
        (
            Column("domain_code", _("Settles under"), Style.CODE),
            Column("stock", _("Counter"), Style.CODE),
            Column("currency", _("Ccy"), Style.CODE),
            Column("name", _("Stock name")),
            Column("isin", "ISIN", Style.CODE),
            Column("lot", _("Board lot"), Style.QUANTITY),
        ),
        _mapping,
        stock_name="name",
        has_rows=_has_counters,
    ),
)
