from collections.abc import Callable
from typing import Any, cast

from django.core.exceptions import TooManyFieldsSent
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

from ccass.books.market.selectors import market_calendars, market_clock
from ccass.books.participants.models import User
from ccass.books.participants.recipients import require_may_open
from ccass.core.calendar import Calendars
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.foundation.files.limits import file_too_large
from ccass.foundation.terminal.api.limits import MAX_ADDRESS, limit_passed
from ccass.foundation.terminal.http import TerminalRequest
from ccass.site.chunks import MAX_BODY
from ccass.site.views import refused


class TerminalMiddleware:
    """Puts the actor and the market's time on the request, and shows a refusal as a page."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, plain: HttpRequest) -> HttpResponse:
        request = cast("TerminalRequest", plain)
        request.now = market_clock().read().now
        request.calendars = cast("Calendars", SimpleLazyObject(market_calendars))
        if isinstance(request.user, User):
            request.actor = request.user.actor
        if refusal := unacceptable(request):
            request.GET = QueryDict()  # The refusal's page must not fail on the same query.
            response = refused(request, refusal)
        else:
            response = self.respond(request)
        patch_cache_control(response, private=True, no_cache=True)
        return response

    def respond(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return refused(request, error) if isinstance(error, Refusal) else None


class RecipientGate(MiddlewareMixin):
    """Keeps a statement recipient's session to its own pages. Routes ask the same of a token."""

    def process_view(self, request: TerminalRequest, view: Any, *_: object) -> HttpResponse | None:
        if not getattr(view, "login_required", True) or not request.actor.ssa:
            return None
        if request.path_info == reverse("home"):
            return redirect("stis-unaffirmed")
        try:
            require_may_open(request.actor, request.path_info)
        except Refusal as refusal:
            return refused(request, refusal)
        return None


def unacceptable(request: HttpRequest) -> Refusal | None:
    """Checked before anything reads the body."""
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > MAX_BODY:
        return file_too_large()
    query = request.META.get("QUERY_STRING", "")
    if "\0" in request.path or "%00" in query:
        return Refusal(Code.INVALID, _("The address holds a null character. Remove it."))
    if len(request.path) + len(query) > MAX_ADDRESS:
        message = _("The address has more than {most:,} characters. Shorten it.", most=MAX_ADDRESS)
        return Refusal(Code.TOO_LARGE, message)
    try:
        request.GET  # noqa: B018 - reading it counts its fields
    except TooManyFieldsSent as error:
        return limit_passed(error)
    return None
