"""The base of every route, and the list route."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeVar, cast

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import filters, generics, pagination, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.records import Layout, Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Word
from ccass.foundation.terminal.api.serializers import (
    HISTORY,
    as_data,
    describe,
    input_serializer,
    output_serializer,
    serializer_of,
    with_warnings,
)
from ccass.foundation.terminal.api.wire import record_from
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.listing import Listing

F = TypeVar("F", bound=Callable[..., Any])


class Route(generics.GenericAPIView):
    """Needs a token. The listing or service that a route uses says which right it needs."""

    #: Whether the answer to a write must not be stored for an `Idempotency-Key`.
    answers_once: ClassVar[bool] = False

    @property
    def actor(self) -> Actor:
        return cast("Actor", self.request.auth)

    @property
    def now(self) -> dt.datetime:
        return cast("TerminalRequest", self.request._request).now

    @property
    def today(self) -> dt.date:
        return self.now.date()

    def asked(self, layout: Layout) -> Record:
        """The query's parameters."""
        record = layout.read(self.request.query_params.dict()).over(layout.defaults)
        require_sound([record])
        return record

    def record(self, layout: Layout, right: Word | None, *, partial: bool = False) -> Record:
        """The body's fields. One who lacks the right is told so, whatever was sent."""
        self.actor.require(right)
        return record_from(self.request.data, layout, partial=partial)


class Pages(pagination.CursorPagination):
    """In order of key, so that rows added meanwhile are neither skipped nor repeated."""

    ordering = "pk"
    page_size = 100
    page_size_query_param = "limit"
    max_page_size = 1000

    def paginate_queryset(self, *args: Any, **kwargs: Any) -> list[Any] | None:
        try:
            return super().paginate_queryset(*args, **kwargs)
        except ValueError as error:
            message = _("That cursor is not from this list. Follow `next` as it is given.")
            raise Refusal(Code.INVALID, message, field="cursor") from error


class _Filters(filters.BaseFilterBackend):
    """Tells the schema about a listing's filters."""

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        return [
            {"name": name, "in": "query", "description": describe(f), "schema": {"type": "string"}}
            for name, f in view.listing.filter_layout.fields.items()
        ]


class RowRoute(Route):
    listing: ClassVar[Listing]

    def get_serializer_class(self) -> type[serializers.Serializer]:
        return serializer_of(self.listing)

    def one(self, pk: object, status: int = 200) -> Response:
        row = self.listing.row(self.actor, self.today, pk)
        return Response(as_data(self.get_serializer_class(), row), status)

    def one_with_warnings(self, made: Any, status: int = 200) -> Response:
        """What a service has just made or changed, with what it found doubtful."""
        row = {**self.listing.row(self.actor, self.today, made.pk), "warnings": made.warnings}
        return Response(as_data(with_warnings(self.get_serializer_class()), row), status)


class DetailRoute(RowRoute):
    """One row of the list above it."""

    def get(self, request: Request, **key: str) -> Response:
        self.actor.require(self.listing.right)
        return self.one(key.popitem()[1])


class HistoryRoute(RowRoute):
    """Each step that the row has been through, oldest first."""

    history: ClassVar[Callable[[Actor, str], Sequence[object]]]

    @extend_schema(responses=HISTORY(many=True))
    def get(self, request: Request, **key: str) -> Response:
        self.actor.require(self.listing.right)
        self.listing.row(self.actor, self.today, *key.values())  # This refuses another firm's.
        return Response(HISTORY(type(self).history(self.actor, *key.values()), many=True).data)


class ListRoute(RowRoute):
    pagination_class = Pages
    filter_backends = (_Filters,)

    def get(self, request: Request, **_: str) -> Response:
        self.actor.require(self.listing.right)
        page = self.paginate_queryset(self.query(request)) or []
        data = self.get_serializer(self.listing.rows(page), many=True).data
        return self.get_paginated_response(data)

    def query(self, request: Request) -> QuerySet[Any]:
        given = {
            k: v for k, v in request.query_params.dict().items() if k not in {"cursor", "limit"}
        }
        wanted = self.listing.filter_layout.read(given)
        require_sound([wanted])
        return self.listing.query(self.actor, self.today, wanted)


def creates(
    name: str,
    layout: Layout,
    listing: Listing,
    *,
    warns: bool = False,
    description: str | None = None,
) -> Callable[[F], F]:
    """Describe a method that takes a layout's fields, and answers with the row that it made."""
    made = output_serializer(listing.name, listing.columns)
    made = with_warnings(made) if warns else made
    return extend_schema(
        request=input_serializer(name, layout), responses={201: made}, description=description
    )


def query_parameters(layout: Layout) -> list[OpenApiParameter]:
    return [
        OpenApiParameter(name, str, required=field.required, description=describe(field))
        for name, field in layout.fields.items()
    ]
