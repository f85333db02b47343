"""These screens and routes show a participant's funding."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.channels.enquiries.forecast.advice import address
from ccass.channels.enquiries.funding.chart import charts
from ccass.channels.enquiries.funding.items import Part, item_rows
from ccass.channels.enquiries.funding.selectors import Day, Funding, Line
from ccass.core import parse
from ccass.core.actors import Actor, Right
from ccass.core.funding import Basis
from ccass.core.language import _
from ccass.core.projection.books import Source
from ccass.core.records import Field, Layout, Record, require_sound
from ccass.core.refusals import Refusal
from ccass.foundation.terminal.api.routes import Route, query_parameters
from ccass.foundation.terminal.api.serializers import output_serializer
from ccass.foundation.terminal.columns import Cell, Column, Row, Style, as_csv
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest, csv_download
from ccass.foundation.terminal.screens import LONG_PAGE_SIZE, Screen, table

_DATE, _CURRENCY = Column("date", _("Date"), Style.DATE), Column("currency", _("Ccy"), Style.CODE)
_BY, _WHAT = Column("by", _("By when"), Style.MOMENT), Column("what", _("What"))
_SURE, _DEPENDS, _NET, _STUCK, _ESTIMATES = (
    Column(part.value, part.label, Style.SIGNED_MONEY)
    for part in (Part.SURE, Part.DEPENDS, Part.NET, Part.STUCK, Part.ESTIMATES)
)
_AMOUNT = Column("amount", _("Amount"), Style.SIGNED_MONEY)
_IN_THE_API = (
    Column("date", _("Date"), Style.DATE, brief=False),
    Column("basis", _("Basis"), words=Basis, brief=False),
    Column("line", _("Line"), brief=False),
)
DAYS = (
    *(_DATE, _CURRENCY),
    *(Column(part.value, part.label, Style.MONEY) for part in (Part.TO_PAY, Part.TO_RECEIVE)),
    *(_SURE, _DEPENDS, _NET, _STUCK, _ESTIMATES),
)
LINES = (_CURRENCY, _BY, _WHAT, Column("stage", _("Stage")), _SURE, _DEPENDS, _AMOUNT, *_IN_THE_API)
ITEMS = (
    Column("item", _("Item")),
    Column("number", _("Number"), Style.CODE),
    Column("source", _("Kind"), words=Source, brief=False),
    *(Column("what", _("Paid by")), _CURRENCY, _SURE, _DEPENDS, _AMOUNT, *_IN_THE_API),
)

_ON_DAY = Layout(Field("date", _("Date"), parse.date, default=None))
_OF_FIGURE = Layout(
    *_ON_DAY.fields.values(),
    Field("currency", _("Currency"), parse.currency),
    Field("part", _("Figure"), parse.Choice(Part)),
    Field("line", _("Line"), parse.Text(120), help=_("As `funding/` gives it.")),
)


def _day_row(day: Day) -> Row:
    return day._asdict() | {"net": day.net}


def _items(actor: Actor, funding: Funding, wanted: Record) -> list[Row]:
    lines = (
        line
        for line in funding.lines(wanted["date"] or funding.next_day)
        if wanted["currency"] in {"", line.currency} and wanted["line"] in {"", line.line}
    )
    return list(item_rows(actor, funding.books, lines, wanted["part"] or None))


def _linked(columns: Iterable[Column], rows: Iterable[Row], *keys: str) -> dict[str, object]:
    """Build the context of `funding/table.html`, linking each non-zero figure to its items."""

    def cell(column: Column, row: Row) -> tuple[Cell, str]:
        value, url = row[column.name], ""
        if column is _DATE:
            url = address("funding", date=value) + "#lines"
        elif column.is_numeric and value:
            part = {"part": column.name} if column.name in set(Part) else {}
            url = address("funding-items", **{key: row[key] for key in keys}, **part)
        return Cell(column, value if value or not column.is_numeric else None), url

    shown = [column for column in columns if column.brief]
    return {"columns": shown, "rows": [[cell(column, row) for column in shown] for row in rows]}


class FundingScreen(Screen):
    title = _("Funding")
    right = Right.MONEY_ENQUIRE
    assists = True

    def get(self, request: TerminalRequest) -> HttpResponse:
        funding = Funding.of(request.actor.participant, request.now)
        form = LayoutForm(_ON_DAY, request.GET if "date" in request.GET else None)
        asked = form.record() if form.is_bound else _ON_DAY.read({})
        if asked.faults:
            form.refuse(Refusal.of(asked.faults))
        day, days = asked.get("date") or funding.next_day, funding.days()
        lines = funding.lines(day)
        if request.GET.get("format") == "csv":
            return csv_download(as_csv(LINES, map(Line._asdict, lines)), self.file_name)
        columns = [c for c in DAYS if c is not _STUCK or any(each.stuck for each in days)]
        due, apart = (
            [each._asdict() for each in lines if (each.basis is Basis.ESTIMATE) == is_estimate]
            for is_estimate in (False, True)
        )
        return self.render(
            "funding/page.html",
            form=form,
            day=day,
            days=_linked(columns, map(_day_row, days), "date", "currency"),
            charts=list(charts(days)),
            lines=_linked(LINES, due, "date", "line"),
            estimates=_linked((_CURRENCY, _BY, _WHAT, _AMOUNT), apart, "date", "line"),
        )


class ItemsScreen(Screen):
    title = _("Items of Funding")
    right = Right.MONEY_ENQUIRE
    assists = True

    def get(self, request: TerminalRequest) -> HttpResponse:
        asked = {name: request.GET[name] for name in _OF_FIGURE.fields if name in request.GET}
        require_sound([wanted := _OF_FIGURE.read(asked).over(_OF_FIGURE.defaults)])
        funding = Funding.of(request.actor.participant, request.now)
        rows = _items(request.actor, funding, wanted)
        if request.GET.get("format") == "csv":
            return csv_download(as_csv(ITEMS, rows), self.file_name)
        page = Paginator(rows, LONG_PAGE_SIZE).get_page(request.GET.get("page"))
        totals = (_CURRENCY, _SURE, _DEPENDS, _AMOUNT)
        return self.render(
            "funding/items.html",
            day=wanted["date"] or funding.next_day,
            part=wanted["part"],
            page=page,
            table=table([c for c in ITEMS if c.brief], page, lambda row: row["url"]),
            totals=table(totals, _totals(rows)),
        )


def _totals(rows: list[Row]) -> Iterable[Row]:
    for currency in sorted({row["currency"] for row in rows}):
        own = [row for row in rows if row["currency"] == currency]
        sums = {n: sum((r[n] for r in own), Decimal()) for n in ("sure", "depends", "amount")}
        yield {"currency": currency, **sums}


class _FundingRoute(Route):
    def funding(self) -> Funding:
        self.actor.require(Right.MONEY_ENQUIRE)
        return Funding.of(self.actor.participant, self.now)


class FundingRoute(_FundingRoute):
    rows: Any = output_serializer("Funding", LINES)

    @extend_schema(parameters=query_parameters(_ON_DAY), responses=rows(many=True))
    def get(self, request: Request) -> Response:
        """List one day's payments and their deadlines. A positive amount is received.

        With a `date`, this gives the whole of that day, including what has been paid and the
        estimates. Without one, it gives what is still to come on the first day that has any.
        """
        funding = self.funding()
        day: dt.date | None = self.asked(_ON_DAY)["date"]
        lines = funding.lines(day or funding.next_day)
        if not day:
            lines = [each for each in lines if each.basis in {Basis.DUE, Basis.STUCK}]
        return Response(self.rows([each._asdict() for each in lines], many=True).data)


class DaysRoute(_FundingRoute):
    rows: Any = output_serializer("FundingDay", DAYS)

    @extend_schema(responses=rows(many=True))
    def get(self, request: Request) -> Response:
        """List the totals by day and currency, from today to the last day with anything due."""
        return Response(self.rows(list(map(_day_row, self.funding().days())), many=True).data)


class ItemsRoute(_FundingRoute):
    rows: Any = output_serializer("FundingItem", ITEMS)

    @extend_schema(parameters=query_parameters(_OF_FIGURE), responses=rows(many=True))
    def get(self, request: Request) -> Response:
        """List the items of a day's funding, or of one of its lines or figures."""
        items = _items(self.actor, self.funding(), self.asked(_OF_FIGURE))
        return Response(self.rows(items, many=True).data)
