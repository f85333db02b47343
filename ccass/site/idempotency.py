"""`Idempotency-Key`: a write and its answer commit together, and a repeat gets that answer."""

import datetime as dt
import json
import re
from collections.abc import Callable, Iterator
from http import HTTPStatus
from typing import Any

from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.http.multipartparser import MultiPartParserError
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.market.services.lock import market_lock
from ccass.participants.authentication import bearer
from ccass.participants.models import Answer, Token
from ccass.participants.selectors import token_in_force
from ccass.site.views import refused
from ccass.terminal.api.errors import body_too_large
from ccass.terminal.api.routes import Route
from ccass.terminal.api.schema import KEY, KEY_PATTERN, WRITES

_KEPT_FOR = dt.timedelta(hours=24)


class Idempotency(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: Any, args: Any, kwargs: Any
    ) -> HttpResponse | None:
        route: Any = getattr(view, "view_class", object)
        key = request.headers.get(KEY)
        if key is None or request.method not in WRITES or not issubclass(route, Route):
            return None
        if (token := token_in_force(bearer(request) or "")) is None:
            return None  # The route refuses it.
        try:
            if not re.fullmatch(KEY_PATTERN, key):
                message = _("Use 1 to 200 ASCII letters, digits and marks, such as a UUID.")
                raise Refusal(Code.INVALID, message, field=KEY)
            digest = _digest(request, token)
            with market_lock(token.actor, None):
                return _once(token, key, digest, route, lambda: view(request, *args, **kwargs))
        except Refusal as refusal:
            return refused(request, refusal)


def _once(
    token: Token, key: str, digest: str, route: type[Route], act: Callable[[], Any]
) -> HttpResponse:
    Answer.objects.filter(created_at__lt=timezone.now() - _KEPT_FOR).delete()
    if earlier := Answer.objects.filter(user=token.user, key=key).first():
        return _again(earlier, digest)
    response: HttpResponse = act()
    if hasattr(response, "render"):
        response.render()
    status = response.status_code
    if status == HTTPStatus.TOO_MANY_REQUESTS or status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        transaction.set_rollback(True)
        return response
    is_secret = route.answers_once and status < HTTPStatus.BAD_REQUEST
    Answer.objects.create(
        user=token.user,
        key=key,
        digest=digest,
        status=status,
        content_type=response.headers.get("Content-Type", ""),
        body="" if is_secret else response.content.decode(),
    )
    return response


def _again(answer: Answer, digest: str) -> HttpResponse:
    if answer.digest != digest:
        message = _("That key was sent before, with another request. Give each request its own.")
        raise Refusal(Code.KEY_REUSED, message, field=KEY)
    if not answer.body:
        raise Refusal(Code.ALREADY_DONE, _("This was done before. Its answer is not kept."))
    headers = {"Idempotent-Replayed": "true"}
    return HttpResponse(answer.body, answer.content_type, answer.status, headers=headers)


def _digest(request: HttpRequest, token: Token) -> str:
    """Keyed, since a body may hold a password. With another scope it is another request."""
    try:
        sent = b"\0".join([json.dumps(sorted(token.rights)).encode(), *_parts(request)])
    except RequestDataTooBig:
        raise body_too_large() from None
    except (MultiPartParserError, SuspiciousOperation) as error:
        raise Refusal(Code.INVALID, _("The form cannot be read: {error}", error=error)) from error
    return salted_hmac(__name__, sent, algorithm="sha256").hexdigest()


def _parts(request: HttpRequest) -> Iterator[bytes]:
    """A form is read field by field, since each sending of it has another boundary."""
    yield f"{request.method} {request.get_full_path()}".encode()
    if request.content_type != "multipart/form-data":
        yield request.body
        return
    yield json.dumps(sorted(request.POST.lists())).encode()
    for name in sorted(request.FILES):
        for file in request.FILES.getlist(name):
            yield from (json.dumps([name, file.name]).encode(), file.read())
            file.seek(0)
