"""The Entitlement Statement."""

from dataclasses import replace
from typing import Any

from django.db.models import Q, QuerySet

from ccass.books.reports.catalogue.positions import money_totals
from ccass.books.reports.definition import Report, ReportCopy, any_of, report_id, rows_of
from ccass.core.language import _
from ccass.features.nominee.listings import ENTITLEMENT, entitlements
from ccass.features.nominee.models import Entitlement
from ccass.foundation.terminal.columns import Row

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


REPORTS = (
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
