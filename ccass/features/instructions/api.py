from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.core.answers import Turn
from ccass.core.records import Layout
from ccass.core.refusals import only
from ccass.core.words import Cause
from ccass.features.instructions import listings
from ccass.features.instructions.comparing import comparison_of
from ccass.features.instructions.layouts import ISI, LAYOUTS, MATCHING, OF_CLIENT, SI
from ccass.features.instructions.selectors import instructions
from ccass.features.instructions.services.maintenance import si_change, si_delete
from ccass.foundation.terminal.api import serializers
from ccass.foundation.terminal.api.routes import DetailRoute, RowRoute
from ccass.foundation.terminal.api.wire import record_from
from ccass.foundation.terminal.assistance import is_assisted
from ccass.foundation.terminal.columns import Column, Style

_ALL = listings.INSTRUCTIONS


class OneInstruction(DetailRoute):
    """One of your SIs or ISIs."""

    @extend_schema(
        request=serializers.input_serializer("Change", Layout(*(SI.fields | ISI.fields).values())),
        responses=serializers.with_warnings(serializers.output_serializer(_ALL.name, _ALL.columns)),
    )
    def patch(self, request: Request, number: str) -> Response:
        """Change the fields given, if it is pending or unmatched."""
        kind = instructions(self.actor).filter(pk=number).values_list("kind", flat=True).first()
        record = record_from(request.data, LAYOUTS[kind or Cause.SI], partial=True)
        return self.one_with_warnings(si_change(actor=self.actor, number=number, record=record))

    @extend_schema(responses={200: serializers.output_serializer(_ALL.name, _ALL.columns)})
    def delete(self, request: Request, number: str) -> Response:
        """Delete it, if it is not yet matched. It stays on record, with the status `deleted`."""
        return self.one(only(si_delete(actor=self.actor, numbers=[number])).number)


_NEAREST = serializers.output_serializer(
    "Nearest",
    (
        *(
            c
            for c in listings.ALLEGED.columns
            if c.name in {"number", "type", *MATCHING, "differs", *OF_CLIENT}
        ),
        Column("same_deal", "Whether it is the other side of yours", Style.FLAG),
        Column("acts_next", "Who must act next", words=Turn),
        Column("advice", "Why yours is unmatched, and what is to be done"),
    ),
)


class NearestInstruction(RowRoute):
    listing = _ALL

    @extend_schema(responses=_NEAREST(many=True))
    def get(self, request: Request, number: str) -> Response:
        """The counterparty's SI that is nearest to an unmatched one of yours, if one is shown."""
        self.actor.require(self.listing.right)
        self.listing.row(self.actor, self.today, number)
        found = comparison_of(self.actor, self.today, instructions(self.actor).get(pk=number))
        if not (found and (nearest := found.nearest) and nearest.terms):
            return Response([])
        turn = found.turn if is_assisted() else None
        told = {"same_deal": not nearest.is_far, "acts_next": turn, "advice": found.advice}
        row = dict.fromkeys(OF_CLIENT) | nearest._asdict() | nearest.terms | told
        return Response(_NEAREST([row], many=True).data)
