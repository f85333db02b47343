"""The base of every screen, and the list screen."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar

from django.conf import settings
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import translation
from django.utils.text import slugify
from django.views import View

from ccass.core.actors import Actor
from ccass.core.records import Record
from ccass.core.refusals import Refusal
from ccass.core.words import Word
from ccass.foundation.terminal.assistance import is_assisted, require_assistance
from ccass.foundation.terminal.columns import Column, Row, as_csv, cells
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest, csv_download
from ccass.foundation.terminal.listing import MOST_TOTALS, Listing

PAGE_SIZE, LONG_PAGE_SIZE = 50, 500
#: A list with more rows than this beyond the page is counted and totalled only on request.
_LOOK_AHEAD = 500


def table(
    columns: Sequence[Column], rows: Iterable[Row], link: Callable[[Row], str] = lambda _: ""
) -> dict[str, object]:
    """For `terminal/table.html`."""
    shown = [{"url": link(row), "cells": cells(columns, row)} for row in rows]
    return {"columns": columns, "rows": shown}


def _page(query: QuerySet[Any], size: int, asked: str, count: bool) -> tuple[Page[Any], bool]:
    """And whether all the rows were counted."""
    pages = Paginator(query, size)
    number = int(asked) if asked.isdecimal() and len(asked) < 10 else 1
    most = number * size + _LOOK_AHEAD
    if not count:
        pages.__dict__["count"] = query.order_by().values("pk")[: most + 1].count()
    return pages.get_page(number), count or pages.count <= most


class Screen(View):
    request: TerminalRequest
    title: ClassVar[str]
    #: Every screen must say. None opens it to everyone who has logged in.
    right: ClassVar[Word | None]
    #: A sentence under the title.
    lead: ClassVar[str] = ""
    #: Whether leaving the page could lose something typed.
    holds_input: ClassVar[bool] = False
    #: Whether it gives help that an exam withholds.
    assists: ClassVar[bool] = False

    @classmethod
    def needs(cls) -> Word | None:
        return cls.right

    @classmethod
    def is_offered(cls, _actor: Actor, /) -> bool:
        """Say whether the menu has it, for a user who has its right."""
        return is_assisted() or not cls.assists

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.request.actor.require(self.needs())
        if self.assists:
            require_assistance()
        return super().dispatch(request, *args, **kwargs)

    @property
    def file_name(self) -> str:
        """For an export. It is the same in every language."""
        with translation.override(settings.LANGUAGE_CODE):
            return slugify(str(self.title))

    def render(self, template: str, **context: object) -> HttpResponse:
        return render(self.request, template, {"screen": self, "title": self.title, **context})


class ListScreen(Screen):
    """Filters, sorts, pages and exports a listing."""

    listing: ClassVar[Listing]
    #: What to do about an empty list.
    empty: ClassVar[str]
    template: ClassVar[str] = "terminal/list.html"
    #: The column that names a row to its link and its actions.
    key: ClassVar[str] = "pk"
    #: The name of the URL that a row opens, given the row's key.
    link: ClassVar[str] = ""
    #: The names of the URLs of the `RowsScreen`s that act on ticked rows, by their buttons' labels.
    actions: ClassVar[Mapping[str, str]] = {}
    #: Other buttons, in the same form.
    tools: ClassVar[Mapping[str, str]] = {}

    @classmethod
    def needs(cls) -> Word | None:
        return cls.listing.right

    def get(self, request: TerminalRequest) -> HttpResponse:
        listing = self.listing
        form = LayoutForm(listing.filter_layout, request.GET)
        wanted = form.record()
        query = self.query(wanted).order_by(*self._order())
        if wanted.faults:
            form.refuse(Refusal.of(wanted.faults))
            query = query.none()
        elif request.GET.get("format") == "csv":
            return csv_download(as_csv(listing.columns, listing.rows(query)), self.file_name)

        size = LONG_PAGE_SIZE if "long" in request.GET else PAGE_SIZE
        page, is_counted = _page(query, size, request.GET.get("page", ""), "count" in request.GET)
        columns = self.shown_columns()
        rows = [
            {"key": row[self.key], "url": self.url_of(row), "cells": cells(columns, row)}
            for row in listing.rows(page)
        ]
        totals = listing.totals_of(query) if is_counted else []
        filtered = bool(wanted.faults) or any(value != "" for value in wanted.values.values())
        return self.render(
            self.template,
            form=form,
            page=page,
            uncounted=not is_counted,
            rows=rows,
            headings=self._headings(columns),
            filtered=filtered,
            totals=[{"cells": each} for each in totals[:MOST_TOTALS]],
            more_totals=len(totals) > MOST_TOTALS,
        )

    def shown_columns(self) -> list[Column]:
        return [column for column in self.listing.columns if column.brief]

    def query(self, wanted: Record) -> QuerySet[Any]:
        return self.listing.query(self.request.actor, self.request.now.date(), wanted)

    def url_of(self, row: Row) -> str:
        return reverse(self.link, args=[row[self.key]]) if self.link else ""

    def _order(self) -> tuple[str, ...]:
        sort = self.request.GET.get("sort", "")
        for column in self.listing.columns:
            if column.path and sort.removeprefix("-") == column.name:
                return sort.replace(column.name, column.path), "pk"
        return *self.listing.order, "pk"

    def _headings(self, columns: Sequence[Column]) -> list[dict[str, object]]:
        sort = self.request.GET.get("sort")
        return [
            {
                "column": column,
                "sort": f"-{column.name}" if sort == column.name else column.name,
                "sorted": {column.name: "ascending", f"-{column.name}": "descending"}.get(
                    sort or ""
                ),
            }
            for column in columns
        ]
