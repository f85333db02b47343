from typing import ClassVar

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from ccass.features.desk_tools.layouts import RECONCILIATION
from ccass.features.desk_tools.words import DeskRight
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
    @extend_schema(parameters=query_parameters(RECONCILIATION), responses=_CSV)
    def get(self, request: Request) -> HttpResponse:
        """One of the firm's made-up books, as a file for `reconciliations/`."""
        self.actor.require(DeskRight.RECONCILE)
        return downloads.books_file(self.actor, self.now, self.asked(RECONCILIATION))
