"""Reports of calls, each with its working, and of the collateral account."""

from typing import Any

from django.db.models import Q, QuerySet
from django.urls import reverse

from ccass.books.market.models import Run
from ccass.books.reports.catalogue import ledger, statements
from ccass.books.reports.catalogue.positions import money_totals
from ccass.books.reports.definition import Report, ReportCopy, any_of, report_id
from ccass.core.accounts import COLLATERAL_ACCOUNT, HELD_CASH
from ccass.core.events import Event
from ccass.core.language import _
from ccass.core.words import Word
from ccass.features.risk.listings import WORKING
from ccass.features.risk.models import Call
from ccass.features.risk.words import CallKind
from ccass.foundation.db.compiled import any_where
from ccass.foundation.files.file_wording import fixed_in_files
from ccass.foundation.journal.models import ALL_CONNECT
from ccass.foundation.terminal.columns import Column, Row, Style

_CALLS = (Column("number", _("Call"), Style.CODE), *WORKING)
_COLLATERAL = (
    Column("held", _("Collateral")),
    Column("stock", _("Stock"), Style.CODE),
    Column("at", _("Time"), Style.MOMENT),
    Column("entry", _("Entry")),
    Column("number", _("Number"), Style.CODE),
    Column("quantity", _("Quantity"), Style.QUANTITY),
    Column("shares", _("Shares held"), Style.QUANTITY),
    Column("currency", _("Ccy"), Style.CODE),
    Column("amount", _("Amount"), Style.SIGNED_MONEY),
    Column("balance", _("Balance"), Style.SIGNED_MONEY),
)
_HELD = {each: fixed_in_files("sub_account", each, each.label) for each in HELD_CASH}


def _calls(report: Word, *kinds: CallKind, **options: Any) -> Report:
    """A report of the calls of these kinds. `options` are further fields of the `Report`."""

    def calls(copy: ReportCopy) -> QuerySet[Call]:
        own = Call.objects.filter(participant=copy.participant, market=copy.edition.market)
        return own.filter(copy.since_last(Call), kind__in=kinds).order_by("pk")

    def rows(copy: ReportCopy) -> list[Row]:
        return [
            line._asdict() | {"number": call.number, "section": call.kind}
            for call in calls(copy)
            for line in call.lines
        ]

    return Report(
        report,
        _CALLS,
        rows,
        lambda rows: money_totals(list({row["number"]: row for row in rows}.values())),
        {kind: kind.label for kind in kinds},
        link=lambda row: reverse("call", args=[row["number"]]),
        sparse=True,
        has_rows=lambda copy: any_of(calls(copy)),
        **options,
    )


def _when_called(report: Word, kind: CallKind) -> Report:
    """A report that follows a run of the deposits only if that made this kind of call."""

    def was_called(run: Run) -> bool:
        is_calling = run.event in {Event.CLEARING, Event.SECURITY_DEPOSIT}
        return is_calling and any_where(Call, kind=kind, at=run.at)

    return _calls(report, kind, audience=ALL_CONNECT, also_after=was_called)


def _collateral(copy: ReportCopy) -> list[Row]:
    cash = [
        {**row, "section": "cash", "held": _HELD[row["section"]]}
        for row in ledger.ledger_lines(copy)
        if row["section"] in _HELD
    ]
    moves = statements.stock_statement(copy, copy.day_start, lambda n: n == COLLATERAL_ACCOUNT)
    stock = [
        dict(row)
        | {"section": "stock", "held": row["stock_name"], "shares": row["balance"], "balance": None}
        for row in moves
    ]
    return [*cash, *stock]


def _has_collateral(copy: ReportCopy) -> Q:
    return (
        ledger.has_ledger_lines(copy, HELD_CASH)
        | statements.holds_stock(copy, exact=COLLATERAL_ACCOUNT)
        | statements.has_moved(copy, copy.day_start, exact=COLLATERAL_ACCOUNT)
    )


REPORTS = (
    _calls(
        report_id("CRMMG01", _("Marks and Margin Payable")),
        *(CallKind.FURTHER, CallKind.INTRADAY, CallKind.DAY_END, CallKind.CLOSE_OUT),
        CallKind.FORMER_CURRENCY,
        every_market=True,
    ),
    _calls(
        report_id("CRMSD04", _("Mainland Settlement Deposit Payable")),
        CallKind.SETTLEMENT_DEPOSIT,
        CallKind.REFUND,
        audience=ALL_CONNECT,
    ),
    _calls(
        report_id("CRMSD09", _("Intra-day Mainland Settlement Deposit Payable")),
        CallKind.INTRADAY_DEPOSIT,
        audience=ALL_CONNECT,
    ),
    _when_called(
        report_id("CRMGF03", _("Mainland Security Deposit Payable")), CallKind.SECURITY_DEPOSIT
    ),
    _when_called(
        report_id("CCMIA14", _("Quarterly Interest on Mainland Deposits")), CallKind.INTEREST
    ),
    Report(
        report_id("CCMDS01", _("Statement of Collateral Account")),
        _COLLATERAL,
        _collateral,
        lambda rows: [
            _("Movements: {count:,}", count=sum(row["number"] is not None for row in rows))
        ],
        {"cash": _("Cash"), "stock": _("Stock in account 20")},
        sparse=True,
        stock_name="held",
        has_rows=_has_collateral,
        every_market=True,
    ),
)
