"""Payment instructions as an edition found them, for participants and for their banks."""

from collections.abc import Sequence
from dataclasses import replace

from django.db.models import Q, QuerySet

from ccass.banking.listings import BRIEFLY
from ccass.core.language import _
from ccass.core.report_ids import ReportId
from ccass.db.history import newest
from ccass.money.models import PaymentVersion
from ccass.money.words import OUTSTANDING, Instrument, Stage
from ccass.reports.catalogue.positions import money_totals
from ccass.reports.definition import Copy, Report, rows_of
from ccass.terminal.columns import Column, Row, Style

_COLUMNS = (
    *(replace(column, source=f"payment__{column.name}") for column in BRIEFLY[:-1]),
    Column("amount", _("Amount"), Style.SIGNED_MONEY, "payment__amount"),
    Column("due_at", _("Final or cut off at"), Style.MOMENT),
    Column("status", _("Status"), Style.STATUS, words=Stage),
)
_REJECTION = (
    *_COLUMNS[:-2],
    Column("at", _("Rejected at"), Style.MOMENT),
    Column("note", _("Reason")),
)
_SIDES = {"out": _("To be paid"), "in": _("To be received")}


def _states(copy: Copy) -> QuerySet[PaymentVersion]:
    return newest(PaymentVersion, "payment", mark=copy.edition.payment_mark)


def _side(
    copy: Copy, versions: QuerySet[PaymentVersion], field: str, columns: Sequence[Column] = _COLUMNS
) -> list[Row]:
    """Those in whose `field` the participant or the bank is named: - for what it pays."""
    sign, section = (-1, "out") if field.startswith("payer") else (1, "in")
    own = versions.filter(
        Q((field if field.endswith("bank") else f"payment__{field}", copy.participant))
    )
    rows = rows_of(columns, own, order=("payment_id", "pk"))
    return [row | {"section": section, "amount": sign * row["amount"]} for row in rows]


def _projection(copy: Copy, suffix: str) -> list[Row]:
    outstanding = _states(copy).filter(status__in=OUTSTANDING).exclude(status=Stage.REQUESTED)
    return [
        *_side(copy, outstanding, f"payer{suffix}"),
        *_side(copy, outstanding, f"payee{suffix}"),
    ]


def _chats(copy: Copy) -> list[Row]:
    versions = PaymentVersion.objects.filter(pk__lte=copy.edition.payment_mark)
    recent = Q(at__gte=copy.day_start) | copy.since_last("payment_mark")
    sent = versions.filter(recent, status=Stage.ISSUED, payment__kind=Instrument.CPI)
    return _side(copy, _states(copy).filter(payment__in=sent.values("payment")), "payer_bank")


def _rejections(copy: Copy) -> list[Row]:
    versions = PaymentVersion.objects.filter(copy.since_last("payment_mark"))
    rejected = _side(copy, versions.filter(status=Stage.REJECTED), "payer_bank", _REJECTION)
    withheld = _side(copy, versions.filter(status=Stage.WITHHELD), "payee_bank", _REJECTION)
    return [*rejected, *withheld]


def _totals(rows: Sequence[Row]) -> list[str]:
    return [_("Instructions: {count:,}", count=len(rows)), *money_totals(rows, _("Total"))]


REPORTS = (
    Report(ReportId.CSEMP04, _COLUMNS, lambda copy: _projection(copy, ""), _totals, _SIDES),
    Report(ReportId.CSEMP03, _COLUMNS, lambda copy: _projection(copy, "_bank"), _totals, _SIDES),
    Report(ReportId.CSEPI03, _COLUMNS, _chats, _totals),
    Report(
        ReportId.CSERJ01,
        _REJECTION,
        _rejections,
        _totals,
        {"out": _("DDIs and EPIs that you rejected"), "in": _("DCIs withheld from your customers")},
    ),
)
