from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.books.market.services.clock import clock_set_speed
from ccass.core import parse
from ccass.core.actors import Right
from ccass.core.events import Event
from ccass.core.records import Field, Layout, require_sound
from ccass.foundation.terminal.api.routes import Route, query_parameters
from ccass.foundation.terminal.api.serializers import input_serializer, output_serializer
from ccass.foundation.terminal.api.wire import record_from
from ccass.foundation.terminal.columns import Column, Style
from ccass.operating.timetable.alerts import RunAlert, run_alert
from ccass.operating.timetable.layouts import ADVANCE, SPEED
from ccass.operating.timetable.selectors import clock_state
from ccass.operating.timetable.services import advance_and_wait, retry_and_tell
from ccass.operating.timetable.tasks import catch_up

CLOCK = output_serializer(
    "Clock",
    (
        Column("now", "The market's time", Style.MOMENT),
        Column("speed", "Market seconds per real second", Style.NUMBER),
        Column("next_event", "The next event", words=Event),
        Column("next_at", "Its time", Style.MOMENT),
        Column("running", "Whether due work has yet to finish", Style.FLAG),
        Column("failed", "Whether the last attempt at it failed", Style.FLAG),
    ),
)
RUN_STATUS = output_serializer(
    "RunStatus",
    (
        Column("state", "ok, late or failed"),
        Column("run", "The run that is late or has failed"),
        Column("at", "Its market time", Style.MOMENT),
        Column("since", "The real time from which it has waited, or of its failure", Style.MOMENT),
        Column("cause", "Why"),
    ),
)
_WAIT = Layout(
    Field(
        "wait",
        "Wait",
        parse.Whole(0, 30),
        default=0,
        help="Answer when no run is due, or after so many seconds.",
    )
)


class Clock(Route):
    serializer_class = CLOCK

    @extend_schema(parameters=query_parameters(_WAIT))
    def get(self, request: Request) -> Response:
        """The market's clock."""
        if (seconds := self.asked(_WAIT)["wait"]) and clock_state()["running"]:
            catch_up(seconds)
        return Response(CLOCK(clock_state()).data)

    @extend_schema(request=input_serializer("Speed", SPEED))
    def patch(self, request: Request) -> Response:
        """Set its speed. For the operator."""
        record = self.record(SPEED, Right.OPERATE)
        require_sound([record])
        clock_set_speed(actor=self.actor, speed=record["speed"])
        return self.get(request)


class Advance(Route):
    serializer_class = CLOCK

    @extend_schema(request=input_serializer("Advance", ADVANCE))
    def post(self, request: Request) -> Response:
        """Advance the clock. While `running` is true, read the clock with `wait`."""
        advance_and_wait(actor=self.actor, record=record_from(request.data, ADVANCE))
        return Response(CLOCK(clock_state()).data)


class RunStatus(Route):
    serializer_class = RUN_STATUS

    def get(self, request: Request) -> Response:
        """Whether the run that is due is late or has failed, and why."""
        trouble = run_alert(self.actor)
        told = trouble._asdict() if trouble else dict.fromkeys(RunAlert._fields) | {"state": "ok"}
        return Response(RUN_STATUS(told).data)


class RunAgain(Route):
    serializer_class = CLOCK

    @extend_schema(request=None)
    def post(self, request: Request) -> Response:
        """Try the run that is due at once. While `running` is true, read the clock with `wait`."""
        retry_and_tell(actor=self.actor)
        return Response(CLOCK(clock_state()).data)
