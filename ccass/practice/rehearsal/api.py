from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.foundation.terminal.api.routes import Route
from ccass.foundation.terminal.api.serializers import FaultSerializer, input_fields
from ccass.practice.rehearsal.jobs import Job, own_job, own_jobs
from ccass.practice.rehearsal.layouts import REHEARSAL, REQUIRED_FILES
from ccass.practice.rehearsal.sending import result_download, sent_files
from ccass.practice.rehearsal.services import rehearsal_delete, rehearsal_start
from ccass.practice.rehearsal.words import File, RehearsalRight, RehearsalStatus


class RehearsalSerializer(serializers.Serializer):
    id = serializers.CharField()
    started_at = serializers.DateTimeField(help_text="The real time, and not the market's.")
    by = serializers.CharField(source="asked.by")
    books = serializers.SerializerMethodField()
    status = serializers.ChoiceField([*map(str, RehearsalStatus)], source="state.status")
    percent = serializers.IntegerField(source="state.percent")
    faults = FaultSerializer(many=True, source="state.errors", help_text="Why it was refused.")
    files = serializers.ListField(
        child=serializers.CharField(), source="result_names", help_text="Its results, once done."
    )

    def get_books(self, job: Job) -> list[str]:
        return [each["name"] for each in job.asked["books"]]


class Rehearsals(Route):
    parser_classes = (parsers.MultiPartParser,)

    @extend_schema(operation_id="rehearsals_list", responses=RehearsalSerializer(many=True))
    def get(self, request: Request) -> Response:
        """List your firm's rehearsals, the latest first."""
        return Response(RehearsalSerializer(own_jobs(self.actor), many=True).data)

    @extend_schema(
        request=inline_serializer(
            "RehearsalFiles",
            {
                **{str(f): serializers.FileField(required=f in REQUIRED_FILES) for f in File},
                **input_fields(REHEARSAL),
            },
        ),
        responses={202: RehearsalSerializer},
    )
    def post(self, request: Request) -> Response:
        """Start to play your firm's files under two rule books. Ask for it until it has ended."""
        self.actor.require(RehearsalRight.REHEARSE)
        record, files = REHEARSAL.read(request.POST.dict()), sent_files(request)
        job = rehearsal_start(actor=self.actor, record=record, files=files)
        return Response(RehearsalSerializer(job).data, 202)


class OneRehearsal(Route):
    serializer_class = RehearsalSerializer

    def get(self, request: Request, rehearsal: str) -> Response:
        """Say how far it has come, and name its results or its faults."""
        return Response(RehearsalSerializer(own_job(self.actor, rehearsal)).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, rehearsal: str) -> Response:
        """Delete one that has ended, with the files that were sent for it."""
        rehearsal_delete(actor=self.actor, rehearsal=rehearsal)
        return Response(status=204)


class RehearsalFile(Route):
    @extend_schema(
        responses={
            (200, "application/json"): OpenApiTypes.OBJECT,
            (200, "application/pdf"): OpenApiTypes.BINARY,
            (200, "text/csv"): OpenApiTypes.STR,
            (200, "text/html"): OpenApiTypes.STR,
        }
    )
    def get(self, request: Request, rehearsal: str, file_name: str) -> HttpResponse:
        """Download one of its results, such as `summary.json` or `rehearsal.pdf`."""
        return result_download(own_job(self.actor, rehearsal), file_name)
