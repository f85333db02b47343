"""Send each request under an attempt's address to that attempt's market, or to none."""

import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import set_script_prefix, set_urlconf
from django.utils.cache import patch_cache_control

from ccass.books.participants.authentication import bearer
from ccass.books.participants.models import User
from ccass.books.participants.selectors import token_in_force
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.practice.classroom.folders import in_attempt
from ccass.practice.classroom.models import ATTEMPTS
from ccass.practice.classroom.selectors import attempts
from ccass.practice.classroom.services.attempts import changing, require_no_exam
from ccass.practice.classroom.views.attempt import AttemptRequest
from ccass.practice.classroom.views.pages import sent_to
from ccass.practice.classroom.visitors import Sitting, is_known, sitting_of
from ccass.site.classroom.closed import is_closed_in_class
from ccass.site.middleware import TerminalMiddleware, unacceptable
from ccass.site.views import refused

_OF_AN_ATTEMPT = re.compile(rf"{ATTEMPTS}(?P<key>[0-9a-f]{{32}})(?P<path>/.*)", re.DOTALL)
_URLS = "ccass.site.classroom.attempt_urls"
#: These take a POST, and change only the visitor's own session or cookie.
_HARMLESS = {"/language/", "/exercise/role/"}


class Attempts(TerminalMiddleware):
    def __call__(self, request: HttpRequest) -> HttpResponse:
        found = _OF_AN_ATTEMPT.fullmatch(request.path_info)
        try:
            if refusal := unacceptable(request):
                request.GET = QueryDict()
                raise refusal
            response = (
                self._enter(request, **found.groupdict()) if found else self.get_response(request)
            )
        except Refusal as refusal:
            response = refused(request, refusal)
        patch_cache_control(response, private=True, no_cache=True)
        return response

    def _enter(self, request: HttpRequest, key: str, path: str) -> HttpResponse:
        attempt, is_api = attempts().filter(pk=uuid.UUID(key)).first(), path.startswith("/api/")
        if is_api:
            # A route takes only a token, and each token is in the file of the market that gave it.
            request.path_info, sitting = path, Sitting(attempt, None, "") if attempt else None
        else:
            sitting = sitting_of(request, attempt) if attempt else None
            if sitting is None and not is_known(request):
                return sent_to(request, "come-back")
        if sitting is None or is_closed_in_class(path):
            raise Refusal(Code.NOT_FOUND, _("There is nothing at this address. Check it."))
        attempt = sitting.attempt
        if is_api:
            require_no_exam(attempt.maker_id, attempt.checker_id, but=attempt)
        elif sitting.trainee:
            require_no_exam(sitting.trainee.pk, but=attempt)
        with in_attempt(attempt), _addressed(cast("AttemptRequest", request), sitting, path):
            request.user = AnonymousUser() if is_api else User.objects.get(username=sitting.role)
            return super().__call__(request)

    def respond(self, request: HttpRequest) -> HttpResponse:
        sitting = cast("AttemptRequest", request).sitting
        if request.method in {"GET", "HEAD", "OPTIONS"} or request.path_info in _HARMLESS:
            return self.get_response(request)
        try:
            if sitting.is_trainer:
                message = _("You are looking at a trainee's attempt, and cannot change it.")
                raise Refusal(Code.FORBIDDEN, message)
            if not sitting.trainee and not token_in_force(bearer(request) or ""):
                return self.get_response(request)  # The route refuses it.
            with changing(sitting.attempt):
                return self.get_response(request)
        except Refusal as refusal:
            return refused(request, refusal)


@contextmanager
def _addressed(request: AttemptRequest, sitting: Sitting, path: str) -> Iterator[None]:
    """Serve the market as if it were mounted at the attempt's address, as WSGI allows."""
    request.sitting, request.path_info = sitting, path
    request.urlconf = _URLS
    set_urlconf(_URLS)
    set_script_prefix(sitting.attempt.address)
    try:
        yield
    finally:
        set_script_prefix("/")
        set_urlconf(None)
