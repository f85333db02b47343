"""One body for every error that the API gives."""

from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework import exceptions, views
from rest_framework.response import Response

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.terminal.http import status_of


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """Give every error, ours or the framework's, the same body."""
    if isinstance(error, RequestDataTooBig):
        error = body_too_large()
    if isinstance(error, Refusal):
        return Response(errors_of(error), status_of(error), headers=headers_of(error))
    response = views.exception_handler(error, context)
    if response is not None:
        code = error.default_code if isinstance(error, exceptions.APIException) else Code.NOT_FOUND
        response.data = {"errors": [_fault(code, response.data["detail"], None, None)]}
    return response


def body_too_large() -> Refusal:
    megabytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
    return Refusal(
        Code.TOO_LARGE,
        _("The body is larger than {megabytes} MB. Send it in parts.", megabytes=megabytes),
    )


def errors_of(refusal: Refusal) -> dict[str, list[dict[str, object]]]:
    return {"errors": [_fault(f.code, f.message, f.field, f.row) for f in refusal.faults]}


def headers_of(refusal: Refusal) -> dict[str, str]:
    return {"Retry-After": "2"} if status_of(refusal) is HTTPStatus.SERVICE_UNAVAILABLE else {}


def _fault(code: str, message: str, field: str | None, row: int | None) -> dict[str, object]:
    return {"code": code, "message": message, "field": field, "row": row}
