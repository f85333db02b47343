from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.features.desk_tools import debrief, fails, listings
from ccass.features.desk_tools.layouts import DAY, FAIL_NOTE, RECONCILIATION
from ccass.features.desk_tools.services.chasing import fail_note_add
from ccass.features.desk_tools.services.reconciling import books_reconcile
from ccass.features.desk_tools.words import DeskRight
from ccass.foundation.terminal.api.routes import Route, RowRoute, query_parameters
from ccass.foundation.terminal.api.serializers import (
    HISTORY,
    input_fields,
    input_serializer,
    output_serializer,
    serializer_of,
)
from ccass.foundation.terminal.api.wire import sent_file

_FAIL = output_serializer("Fail", fails.COLUMNS)
_FAILED = output_serializer("DebriefFail", debrief.FAILED)


class DebriefSerializer(serializers.Serializer):
    date = serializers.DateField()
    is_final = serializers.BooleanField(help_text="Whether the day's final batch run is past.")
    settled = output_serializer("DebriefSettled", debrief.SETTLED)(many=True)
    missed = _FAILED(many=True, help_text="What failed by the firm's own doing.")
    failed = _FAILED(many=True, help_text="What failed for any other reason.")
    fees = output_serializer("DebriefFee", debrief.FEES)(many=True)
    trend = output_serializer("DebriefDay", debrief.TREND)(many=True)


class Reconcile(RowRoute):
    listing = listings.RECONCILIATIONS
    parser_classes = (parsers.MultiPartParser,)

    @extend_schema(
        request=inline_serializer(
            "ReconciliationFile", {"file": serializers.FileField(), **input_fields(RECONCILIATION)}
        ),
        responses={201: serializer_of(listing)},
    )
    def post(self, request: Request) -> Response:
        """Compare a file of your own records with CCASS. `breaks/` then lists the differences."""
        self.actor.require(DeskRight.RECONCILE)
        name, data = sent_file(request)
        record = RECONCILIATION.read(request.POST.dict())
        made = books_reconcile(actor=self.actor, record=record, name=name, data=data)
        return self.one(made.number, 201)


class Fails(Route):
    @extend_schema(responses=_FAIL(many=True))
    def get(self, request: Request) -> Response:
        """List what has missed its day and is still open, oldest first."""
        self.actor.require(DeskRight.FAILS)
        return Response(_FAIL(fails.fails_of(self.actor, self.now), many=True).data)


class FailNotes(Route):
    @extend_schema(responses=HISTORY(many=True))
    def get(self, request: Request, fail: str) -> Response:
        """List a fail's notes, and its chases with their answers."""
        self.actor.require(DeskRight.FAILS)
        fails.fail_of(self.actor, self.now, fail)
        return Response(HISTORY(fails.history_of(self.actor.participant, fail), many=True).data)

    @extend_schema(request=input_serializer("FailNote", FAIL_NOTE), responses={201: _FAIL})
    def post(self, request: Request, fail: str) -> Response:
        """Add a note to a fail, with the date for which it has been promised, if it has."""
        fail_note_add(actor=self.actor, number=fail, record=self.record(FAIL_NOTE, DeskRight.FAILS))
        return Response(_FAIL(fails.fail_of(self.actor, self.now, fail)).data, 201)


class DayDebrief(Route):
    serializer_class = DebriefSerializer

    @extend_schema(parameters=query_parameters(DAY))
    def get(self, request: Request) -> Response:
        """Look back on a day: by default, the last whose final batch run is past."""
        self.actor.require(DeskRight.FAILS)
        day = debrief.debrief_of(self.actor, self.now, self.asked(DAY)["date"])
        return Response(DebriefSerializer(day).data)
