from http import HTTPStatus

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from ccass.core.actors import Right
from ccass.reports import pdf
from ccass.reports.listings import EDITIONS
from ccass.reports.selectors import own_copy
from ccass.reports.tasks import pdf_of
from ccass.terminal.columns import cells
from ccass.terminal.http import TerminalRequest, csv_download, download
from ccass.terminal.screens import ListScreen, Screen

_PAGE_ROWS = 200


class ReportDownload(ListScreen):
    title = "Report Download"
    listing = EDITIONS
    template = "reports/list.html"
    empty = "No report has been made yet. The first follows the next run."

    def url_of(self, pk: object) -> str:
        return reverse("report", args=[self.request.actor.participant, pk])


class _ReportScreen(Screen):
    title = "Report"
    right = Right.REPORT_DOWNLOAD


class ReportPage(_ReportScreen):
    def get(self, request: TerminalRequest, participant: str, edition: int) -> HttpResponse:
        copy = own_copy(request.actor, participant, edition)
        columns = [column for column in copy.report.columns if column.brief]
        others = [column for column in copy.report.columns if not column.brief]
        every = [(section, row) for section in copy.sections for row in section.rows]
        page = Paginator(every, _PAGE_ROWS).get_page(request.GET.get("page"))
        rows = [
            {
                "section": section,
                "cells": cells(columns, row),
                "notes": [cell for cell in cells(others, row) if cell.value],
            }
            for section, row in page
        ]
        title = f"{copy.report.id} {copy.report.id.label}"
        return self.render(
            "reports/page.html", title=title, copy=copy, columns=columns, rows=rows, page=page
        )


class ReportCSV(_ReportScreen):
    def get(self, request: TerminalRequest, participant: str, edition: int) -> HttpResponse:
        copy = own_copy(request.actor, participant, edition)
        return csv_download(copy.csv(), copy.file_name)


class ReportPDF(_ReportScreen):
    def get(self, request: TerminalRequest, participant: str, edition: int) -> HttpResponse:
        copy = own_copy(request.actor, participant, edition)
        if not pdf.can_render():
            return redirect("report-print", participant, edition)
        if content := pdf_of(copy):
            return download(content, f"{copy.file_name}.pdf", "application/pdf")
        response = self.render("reports/waiting.html", copy=copy)
        response.status_code, response["Refresh"] = HTTPStatus.ACCEPTED, "3"
        return response


class PrintableReport(_ReportScreen):
    def get(self, request: TerminalRequest, participant: str, edition: int) -> HttpResponse:
        context = pdf.print_context(own_copy(request.actor, participant, edition))
        return self.render("reports/print.html", in_browser=True, **context)
