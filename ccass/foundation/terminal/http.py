import datetime as dt
from http import HTTPStatus
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.urls import get_script_prefix, resolve
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme

from ccass.core.actors import Actor
from ccass.core.calendar import Calendars
from ccass.core.refusals import Code, Refusal

V = TypeVar("V")
_STATUSES = {
    Code.FORBIDDEN: HTTPStatus.FORBIDDEN,
    Code.NOT_FOUND: HTTPStatus.NOT_FOUND,
    Code.ALREADY_DONE: HTTPStatus.CONFLICT,
    Code.CLOSED: HTTPStatus.CONFLICT,
    Code.NOT_DUE: HTTPStatus.CONFLICT,
    Code.ON_HOLD: HTTPStatus.CONFLICT,
    Code.OVER_LIMIT: HTTPStatus.FORBIDDEN,
    Code.OWN_INPUT: HTTPStatus.FORBIDDEN,
    Code.IN_USE: HTTPStatus.CONFLICT,
    Code.WRONG_STATUS: HTTPStatus.CONFLICT,
    Code.STALE_CURSOR: HTTPStatus.CONFLICT,
    Code.KEY_REUSED: HTTPStatus.UNPROCESSABLE_ENTITY,
    Code.TOO_LARGE: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    Code.RUN_IN_PROGRESS: HTTPStatus.SERVICE_UNAVAILABLE,
    Code.SERVICE_UNAVAILABLE: HTTPStatus.SERVICE_UNAVAILABLE,
}


class TerminalRequest(HttpRequest):
    """A logged-in request, once the site's middleware has seen it."""

    actor: Actor
    #: The market's time, in Hong Kong.
    now: dt.datetime
    #: The markets' calendars. They are read only if a page uses them.
    calendars: Calendars


def status_of(refusal: Refusal) -> HTTPStatus:
    return _STATUSES.get(refusal.code, HTTPStatus.BAD_REQUEST)


def download(content: bytes, name: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name) or ""
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def csv_download(text: str, name: str) -> HttpResponse:
    """With the byte order mark that tells a spreadsheet how to read Chinese."""
    return download(text.encode("utf-8-sig"), f"{name}.csv", "text/csv; charset=utf-8")


def own_address(url: str) -> str:
    """The address if it is a path on this site, and so safe to return to; otherwise empty."""
    return url if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else ""


def unmounted(url: str) -> str:
    """Take off the address at which the market is mounted, as each of a classroom's is."""
    return f"/{url.removeprefix(get_script_prefix())}"


def view_at(url: str) -> Any:
    """Return the view of an address that `reverse` has given."""
    return resolve(unmounted(url)).func


def subclass(view: type[V], /, **members: object) -> type[V]:
    """Make the view that a declaration describes. The schema shows its docstring."""
    return type(view.__name__, (view,), {"__doc__": view.__doc__, **members})
