"""The Entitlement Statement, which has dividends alone, and the reports of every kind."""

from dataclasses import replace
from typing import Any

from django.db.models import Q, QuerySet
from django.urls import reverse

from ccass.books.reports.catalogue.positions import money_totals
from ccass.books.reports.definition import Report, ReportCopy, any_of, report_id, rows_of
from ccass.core.language import _
from ccass.features.nominee import announcement_listings as announcements
from ccass.features.nominee import instruction_listings as instructions
from ccass.features.nominee.entitlements import LINE, OF_ANNOUNCEMENT, row_of_line, standing
from ccass.features.nominee.listings import ENTITLEMENT, entitlements
from ccass.features.nominee.models import (
    AnnouncementVersion,
    CorporateInstructionVersion,
    Entitlement,
)
from ccass.features.nominee.selectors import LIVE, entitlements_of
from ccass.foundation.terminal.columns import STEP_COLUMNS, Column, Row, Style, without

#: A later closure may move the payment date, and an edition must keep the date that it first gave.
_AS_RECORDED = [
    replace(c, source="dividend__payment_date_at_record") if c.name == "payment_date" else c
    for c in ENTITLEMENT
]


def _entitled(copy: ReportCopy, step: str) -> QuerySet[Any]:
    """The entitlements whose dividend was `recorded`, or `paid`, on the edition's day."""
    own = entitlements(copy.participant).filter(pk__lte=copy.last_id(Entitlement))
    return own.filter(Q((f"dividend__{step}_at__range", (copy.day_start, copy.at))))


def _rows(copy: ReportCopy) -> list[Row]:
    return [
        *rows_of(_AS_RECORDED, _entitled(copy, "recorded"), section="recorded"),
        *rows_of(ENTITLEMENT, _entitled(copy, "paid"), section="paid"),
    ]


_ANNOUNCEMENT = (
    replace(announcements.NUMBER, source="announcement"),
    *without(announcements.WHAT, "stock_name offer"),
    *announcements.DATES,
    announcements.STATUS,
    *announcements.ANNOUNCED,
)
_STEP = (
    *STEP_COLUMNS,
    replace(instructions.NUMBER, source="instruction"),
    *instructions.TERMS,
    instructions.STATUS,
)


def _current(copy: ReportCopy) -> QuerySet[AnnouncementVersion]:
    """Select each announcement as it then was, if it was under way or had just ended."""
    versions = copy.newest(AnnouncementVersion, "announcement")
    return versions.filter(Q(status__in=LIVE) | copy.since_last(AnnouncementVersion))


def _announcements(copy: ReportCopy) -> list[Row]:
    is_new = copy.since_last(AnnouncementVersion)
    return [
        *rows_of(_ANNOUNCEMENT, _current(copy).filter(is_new), ["announcement"], section="new"),
        *rows_of(_ANNOUNCEMENT, _current(copy).exclude(is_new), ["announcement"], section="other"),
    ]


def _lines(copy: ReportCopy) -> QuerySet[Entitlement]:
    own = entitlements_of(copy.participant).filter(pk__lte=copy.last_id(Entitlement))
    return own.filter(dividend__in=_current(copy).values("announcement"))


def _statuses(copy: ReportCopy) -> list[Row]:
    versions = {each.announcement_id: each for each in _current(copy)}
    rows = []
    for each in _lines(copy).order_by("dividend", "pk"):
        of, line = versions[each.dividend_id], each.line
        rows.append(row_of_line(copy.participant, each.dividend_id, of, line, standing(of, line)))
    return rows


def _steps(copy: ReportCopy) -> QuerySet[CorporateInstructionVersion]:
    own = CorporateInstructionVersion.objects.filter(participant=copy.participant)
    return own.filter(copy.since_last(CorporateInstructionVersion))


def _page(row: Row) -> str:
    return reverse("announcement", args=[row.get("announcement") or row["number"]])


REPORTS = (
    Report(
        report_id("CCNAN05", _("Corporate Action Announcements")),
        _ANNOUNCEMENT,
        _announcements,
        sections={"new": _("New or changed since the last report"), "other": _("Still under way")},
        link=_page,
        sparse=True,
        has_rows=lambda copy: any_of(_current(copy)),
        every_market=True,
    ),
    Report(
        report_id("CCNPT02", _("Entitlement Status")),
        (
            *OF_ANNOUNCEMENT,
            *without(LINE, "working"),
            Column("quantity", _("Quantity used"), Style.QUANTITY, brief=False),
        ),
        _statuses,
        link=_page,
        has_rows=lambda copy: any_of(_lines(copy)),
        every_market=True,
    ),
    Report(
        report_id("CCNIN01", _("Corporate Action Instruction Activity")),
        _STEP,
        lambda copy: rows_of(_STEP, _steps(copy)),
        sparse=True,
        has_rows=lambda copy: any_of(_steps(copy)),
        every_market=True,
    ),
    Report(
        report_id("CSEEN01", _("Entitlement Statement")),
        ENTITLEMENT,
        _rows,
        money_totals,
        {"recorded": _("Fixed today, to be paid"), "paid": _("Paid today")},
        has_rows=lambda copy: any_of(_entitled(copy, "recorded"), _entitled(copy, "paid")),
        every_market=True,
    ),
)
