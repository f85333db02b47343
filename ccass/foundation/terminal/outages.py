"""Tell a database or a Redis that cannot be reached from a fault of our own."""

import sys
from http import HTTPStatus

import kombu.exceptions
import psycopg
import redis
from django import db
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views import defaults

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.foundation.terminal.api.errors import errors_of, headers_of
from ccass.foundation.terminal.http import status_of

_NO_REDIS = (redis.ConnectionError, redis.TimeoutError, kombu.exceptions.OperationalError)
#: PostgreSQL's states for a broken connection, a server that is stopping, and one that is full.
_NO_DATABASE = ("08", "57P", "53300")


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's `handler500`, which alone sees the errors of middleware too. It makes no query."""
    if not _is_outage(sys.exception()):
        return defaults.server_error(request)
    # The connection may have been lost during a commit, so nobody can say that nothing changed.
    message = _("The database or the queue cannot be reached. Send it again, with the same key.")
    refusal = Refusal(Code.SERVICE_UNAVAILABLE, message)
    if request.path_info.startswith("/api/"):
        body, headers = errors_of(refusal), headers_of(refusal)
        return JsonResponse(body, status=status_of(refusal), headers=headers)
    page = defaults.server_error(request)
    page.status_code = HTTPStatus.SERVICE_UNAVAILABLE
    return page


def _is_outage(error: BaseException | None) -> bool:
    cause = error.__cause__ if isinstance(error, db.Error) else error
    if isinstance(cause, psycopg.OperationalError):
        return cause.sqlstate is None or cause.sqlstate.startswith(_NO_DATABASE)
    return isinstance(cause, _NO_REDIS)
