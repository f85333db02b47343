"""Make a program's requests go wrong, as the operator of its sandbox has asked."""

import json
from collections.abc import Callable
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse

from ccass.books.participants.authentication import bearer
from ccass.books.participants.selectors import token_in_force
from ccass.core.language import _
from ccass.core.refusals import Code
from ccass.practice.sandbox.faults import API, fault_use, waiting_faults
from ccass.practice.sandbox.models import Fault
from ccass.practice.sandbox.words import FaultKind

_ON_PURPOSE = _("The sandbox's operator asked for this fault. Send the request again.")
_INSTEAD: dict[str, tuple[HTTPStatus, str]] = {
    FaultKind.UNAVAILABLE: (HTTPStatus.SERVICE_UNAVAILABLE, Code.SERVICE_UNAVAILABLE),
    FaultKind.THROTTLED: (HTTPStatus.TOO_MANY_REQUESTS, "throttled"),
}
_REPEATED_AT: dict[str, str] = {
    FaultKind.DUPLICATE_EVENT: "events/",
    FaultKind.DUPLICATE_MESSAGE: "swift/outbound",
}


class Faults:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        faults = _faults_for(request) if settings.SANDBOX else []
        for fault in faults:
            if fault.kind in _INSTEAD and fault_use(fault):
                return _error(*_INSTEAD[fault.kind], retry_after=fault.seconds)
        response = self.get_response(request)
        for fault in faults if response.status_code < HTTPStatus.MULTIPLE_CHOICES else ():
            if request.method == "GET":
                twice = _twice(fault, request, response)
                if twice and fault_use(fault):
                    response.content = twice
                    return response
            elif fault.kind == FaultKind.LOST_ANSWER and fault_use(fault):
                # This is what a proxy answers when the connection behind it has been lost.
                return _error(HTTPStatus.GATEWAY_TIMEOUT, Code.SERVICE_UNAVAILABLE, fault.seconds)
        return response


def _faults_for(request: HttpRequest) -> list[Fault]:
    if not request.path_info.startswith(API) or not (waiting := waiting_faults()):
        return []
    token = token_in_force(bearer(request) or "")
    if not (firm := token and token.user.participant_id):
        return []
    route = request.path_info.removeprefix(API)
    return [e for e in waiting if e.participant in {"", firm} and route.startswith(e.route)]


def _twice(fault: Fault, request: HttpRequest, response: HttpResponse) -> bytes:
    """Return the answer with all its events or messages twice, if the fault is for those."""
    route = _REPEATED_AT.get(fault.kind)
    if not (route and request.path_info.startswith(API + route) and response.content):
        return b""
    if "json" not in response.headers["Content-Type"]:
        return response.content * 2
    page = json.loads(response.content)
    return (
        json.dumps(page | {"results": page["results"] * 2}).encode() if page.get("results") else b""
    )


def _error(status: HTTPStatus, code: str, retry_after: int) -> HttpResponse:
    fault = {"code": code, "message": str(_ON_PURPOSE), "field": None, "row": None}
    return JsonResponse(
        {"errors": [fault]}, status=status, headers={"Retry-After": str(retry_after)}
    )
