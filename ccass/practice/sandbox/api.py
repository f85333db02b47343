from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.core.actors import Right
from ccass.core.language import _
from ccass.core.records import Field, Layout, flag_field, require_sound
from ccass.foundation.terminal.api.routes import Route
from ccass.foundation.terminal.api.serializers import input_serializer
from ccass.operating.timetable.api import CLOCK
from ccass.operating.timetable.selectors import clock_state
from ccass.practice.sandbox.resetting import sandbox_reset

_RESET = Layout(
    Field(
        "scenario",
        _("Scenario"),
        str,
        secret=True,
        max_length=1_000_000,
        help=_("Its YAML, of which the set-up is loaded. If blank, the standard one."),
    ),
    flag_field("steps", _("Play its steps"), _("A step that fails leaves the sandbox as it was.")),
)


class Reset(Route):
    serializer_class = CLOCK

    @extend_schema(request=input_serializer("Reset", _RESET))
    def post(self, request: Request) -> Response:
        """Discard the whole market but its users and tokens. Only a sandbox allows it."""
        record = self.record(_RESET, Right.OPERATE).over(_RESET.defaults)
        require_sound([record])
        sandbox_reset(actor=self.actor, scenario=record["scenario"].encode(), steps=record["steps"])
        return Response(CLOCK(clock_state()).data)
