"""A table that is worked out in Python. One declaration gives it a screen and a route."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.core.actors import Actor
from ccass.core.words import Word
from ccass.foundation.terminal.api.routes import Route
from ccass.foundation.terminal.api.serializers import output_serializer
from ccass.foundation.terminal.columns import Column, Row, as_csv
from ccass.foundation.terminal.http import TerminalRequest, csv_download, subclass
from ccass.foundation.terminal.screens import Screen, table

_PAGE_SIZE = 100


@dataclass(frozen=True)
class Summary:
    #: What one row is called in the API's schema.
    name: str
    title: str
    right: Word | None
    rows: Callable[[Actor, dt.datetime], Sequence[Row]]
    columns: tuple[Column, ...]
    lead: str
    empty: str
    #: The names of the URLs of its buttons, by their labels.
    tools: Mapping[str, str] = field(default_factory=dict)
    #: The address that a row opens, if any.
    link: Callable[[Row], str] = lambda _: ""
    #: Whether it gives help that an exam withholds.
    assists: bool = False

    def screen(self, route: str, name: str) -> URLPattern:
        names = "title", "right", "lead", "empty", "tools", "assists"
        shown = {each: getattr(self, each) for each in names}
        return path(route, subclass(_Screen, summary=self, **shown).as_view(), name=name)

    def route(self, route: str) -> URLPattern:
        rows = output_serializer(self.name, self.columns)(many=True)
        described = extend_schema_view(get=extend_schema(description=self.lead, responses=rows))
        return path(route, described(subclass(_Route, summary=self)).as_view())


class _Screen(Screen):
    summary: ClassVar[Summary]

    def get(self, request: TerminalRequest) -> HttpResponse:
        columns, rows = self.summary.columns, self.summary.rows(request.actor, request.now)
        if request.GET.get("format") == "csv":
            return csv_download(as_csv(columns, rows), self.file_name)
        page = Paginator(rows, _PAGE_SIZE).get_page(request.GET.get("page"))
        shown = table([column for column in columns if column.brief], page, self.summary.link)
        return self.render("terminal/summary.html", page=page, table=shown)


class _Route(Route):
    summary: ClassVar[Summary]

    def get(self, request: Request) -> Response:
        self.actor.require(self.summary.right)
        serializer = output_serializer(self.summary.name, self.summary.columns)
        return Response(serializer(self.summary.rows(self.actor, self.now), many=True).data)
