from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.core.actors import Right
from ccass.core.records import Record
from ccass.foundation.terminal.api.routes import Route
from ccass.foundation.terminal.api.serializers import input_serializer, output_serializer
from ccass.operating.timetable.api import CLOCK
from ccass.operating.timetable.selectors import clock_state
from ccass.operating.timetable.tasks import catch_up
from ccass.practice.checkpoints import services
from ccass.practice.checkpoints.columns import COLUMNS

_CHECKPOINT = output_serializer("Checkpoint", COLUMNS)
_NAME = input_serializer("Checkpoint", services.NAME)


class _CheckpointRoute(Route):
    serializer_class = _CHECKPOINT

    def named(self) -> Record:
        return self.record(services.NAME, Right.CLOCK_ADVANCE)


class Checkpoints(_CheckpointRoute):
    @extend_schema(responses=_CHECKPOINT(many=True))
    def get(self, request: Request) -> Response:
        """List the checkpoints, the latest kept first."""
        return Response(_CHECKPOINT(services.checkpoints_of(self.actor), many=True).data)

    @extend_schema(request=_NAME, responses={201: _CHECKPOINT})
    def post(self, request: Request) -> Response:
        """Keep the market as it is, in place of any checkpoint of that name."""
        kept = services.checkpoint_keep(actor=self.actor, record=self.named())
        return Response(_CHECKPOINT(kept).data, 201)


class Rewind(_CheckpointRoute):
    @extend_schema(request=_NAME, responses=CLOCK)
    def post(self, request: Request) -> Response:
        """Take the market back to a checkpoint. The feed then has a new `epoch`."""
        services.checkpoint_return(actor=self.actor, record=self.named())
        catch_up()
        return Response(CLOCK(clock_state()).data)


class Delete(_CheckpointRoute):
    @extend_schema(request=_NAME)
    def post(self, request: Request) -> Response:
        """Delete a checkpoint. The market is not changed."""
        deleted = services.checkpoint_delete(actor=self.actor, record=self.named())
        return Response(_CHECKPOINT(deleted).data)
