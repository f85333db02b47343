"""Batch control: at once for each file, and at day end for all of the day's."""

from collections.abc import Sequence
from functools import partial

from ccass.core.language import _
from ccass.core.report_ids import ReportId
from ccass.core.words import Cause
from ccass.desk.models import Upload
from ccass.reports.definition import Copy, Report
from ccass.terminal.columns import Column, Row, Style

_COLUMNS = (
    Column("upload", _("Upload"), Style.CODE),
    Column("kind", _("Kind"), words=Cause),
    Column("file_name", _("File")),
    Column("row", _("Row"), Style.NUMBER),
    Column("reference", _("Reference")),
    Column("number", _("Number"), Style.CODE),
    Column("pending", _("Pending"), Style.FLAG),
    Column("fault", _("Fault"), brief=False),
)
_SECTIONS = {"rejected": _("Rejected rows"), "accepted": _("Accepted rows")}


def control_report(kind: str) -> ReportId:
    return ReportId.CCVTF05 if kind == Cause.CONVERSION else ReportId.CCLBI01


def _rows(report: ReportId, copy: Copy) -> list[Row]:
    mark = copy.edition.upload_mark
    own = Upload.objects.filter(participant=copy.participant).order_by("pk")
    uploads = (
        own.filter(pk__lte=mark, at__gte=copy.day_start) if copy.edition.pk else own.filter(pk=mark)
    )
    return [
        {column.name: result.get(column.name) for column in _COLUMNS}
        | {"upload": upload.number, "kind": upload.kind, "file_name": upload.file_name}
        | {"section": "rejected" if "fault" in result else "accepted"}
        for upload in uploads
        if control_report(upload.kind) is report
        for result in upload.outcomes()
    ]


def _totals(rows: Sequence[Row]) -> list[str]:
    pending = sum(bool(row["pending"]) for row in rows)
    return [
        _("Rows: {count:,}", count=len(rows)),
        *([_("Pending when input: {count:,}", count=pending)] if pending else []),
    ]


REPORTS = tuple(
    Report(report, _COLUMNS, partial(_rows, report), _totals, _SECTIONS)
    for report in (ReportId.CCLBI01, ReportId.CCVTF05)
)
