from typing import ClassVar

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from ccass.features.desk_tools.layouts import DAY, RECONCILIATION
from ccass.features.desk_tools.words import Book
from ccass.foundation.terminal.api.routes import Route, query_parameters
from ccass.practice.world import downloads

_CSV = {(200, "text/csv"): OpenApiTypes.STR}


class OrdersFile(Route):
    upload: ClassVar[str]

    @extend_schema(responses=_CSV)
    def get(self, request: Request) -> HttpResponse:
        """The orders for which nothing has been input, as a file to upload."""
        return downloads.orders_file(self.actor, self.now, self.upload)


class OwnBooks(Route):
    @extend_schema(
        parameters=[
            OpenApiParameter("book", str, "path", enum=[*map(str, Book)]),
            *query_parameters(DAY),
        ],
        responses=_CSV,
    )
    def get(self, request: Request, book: str) -> HttpResponse:
        """One of the firm's made-up books, as a file for `reconciliations/`."""
        record = RECONCILIATION.read({**request.query_params.dict(), "kind": book})
        return downloads.books_file(self.actor, self.now, record)
