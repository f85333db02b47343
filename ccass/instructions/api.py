from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.core.refusals import only
from ccass.instructions.layouts import SI
from ccass.instructions.listings import ALLEGED, INSTRUCTIONS
from ccass.instructions.services.maintenance import si_change, si_delete, si_input
from ccass.terminal.api.routes import ListRoute, RowRoute
from ccass.terminal.api.serializers import input_serializer, output_serializer
from ccass.terminal.api.wire import record_from

_INPUT = input_serializer(INSTRUCTIONS.name, SI)
_OUTPUT = output_serializer(INSTRUCTIONS.name, INSTRUCTIONS.columns)


class Instructions(ListRoute):
    """Your Settlement Instructions."""

    listing = INSTRUCTIONS

    @extend_schema(request=_INPUT, responses={201: _OUTPUT})
    def post(self, request: Request) -> Response:
        """Input an SI."""
        si = only(si_input(actor=self.actor, records=[record_from(request.data, SI)]))
        return self.one(si.number, status=201)


class OneInstruction(RowRoute):
    """One of your Settlement Instructions."""

    listing = INSTRUCTIONS

    def get(self, request: Request, number: str) -> Response:
        self.actor.require(self.listing.right)
        return self.one(number)

    @extend_schema(request=_INPUT)
    def patch(self, request: Request, number: str) -> Response:
        """Change the fields given, if the SI is unmatched."""
        record = record_from(request.data, SI, partial=True)
        return self.one(si_change(actor=self.actor, number=number, record=record).number)

    @extend_schema(responses={200: _OUTPUT})
    def delete(self, request: Request, number: str) -> Response:
        """Delete the SI, if it is unmatched. It stays on record, with the status `deleted`."""
        return self.one(only(si_delete(actor=self.actor, numbers=[number])).number)


class CounterpartyInstructions(ListRoute):
    """Others' SIs against you that the last matching run left unmatched."""

    listing = ALLEGED
