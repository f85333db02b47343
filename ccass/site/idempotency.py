"""`Idempotency-Key`: a write and its answer commit together, and a repeat gets that answer."""

import datetime as dt
import json
import re
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from http import HTTPStatus
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.http.multipartparser import MultiPartParserError
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin

from ccass.books.market.services.lock import lock_held, lock_kept, market_lock
from ccass.books.participants.authentication import bearer
from ccass.books.participants.models import Answer, Token
from ccass.books.participants.selectors import token_in_force
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.foundation.db.compiled import any_where, rows_where
from ccass.foundation.terminal.api.limits import limit_passed
from ccass.foundation.terminal.api.routes import Route
from ccass.foundation.terminal.api.schema import KEY, KEY_PATTERN, WRITES
from ccass.site.views import refused

_KEPT_FOR = dt.timedelta(hours=24)
#: Stored digests were made with this, so it never changes.
_SALT = "ccass.site.idempotency"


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
            return _once(token, key, digest, route, lambda: view(request, *args, **kwargs))
        except Refusal as refusal:
            return refused(request, refusal)


class _AnsweredError(Exception):
    """The key has an answer already, so the route must go no further."""

    def __init__(self, answer: Answer) -> None:
        self.answer = answer


def _once(
    token: Token, key: str, digest: str, route: type[Route], act: Callable[[], Any]
) -> HttpResponse:
    """The key is looked up again under the lock, since a twin may have been answered meanwhile."""
    oldest = timezone.now() - _KEPT_FOR

    def require_unanswered() -> None:
        if earlier := rows_where(Answer, user=token.user_id, key=key, created_at__gte=oldest):
            raise _AnsweredError(earlier[0])

    try:
        require_unanswered()
        any_expired = any_where(Answer, created_at__lt=oldest)
        with lock_kept(token.actor, once_taken=require_unanswered):
            response: HttpResponse = act()
            if hasattr(response, "render"):
                response.render()
            if not _leaves_key_free(response.status_code):
                with nullcontext() if lock_held() else market_lock(token.actor, None):
                    if any_expired:
                        Answer.objects.filter(created_at__lt=oldest).delete()
                    _store(token, key, digest, route, response)
            elif lock_held():
                transaction.set_rollback(True)
            return response
    except _AnsweredError as answered:
        return _again(answered.answer, digest)


def _leaves_key_free(status: int) -> bool:
    if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
        return not lock_held()  # Storing the refusal is no reason to take the lock.
    return status == HTTPStatus.TOO_MANY_REQUESTS or status >= HTTPStatus.INTERNAL_SERVER_ERROR


def _store(token: Token, key: str, digest: str, route: type[Route], response: HttpResponse) -> None:
    is_secret = route.answers_once and response.status_code < HTTPStatus.BAD_REQUEST
    Answer.objects.create(
        user=token.user,
        key=key,
        digest=digest,
        status=response.status_code,
        content_type=response.headers.get("Content-Type", ""),
        body="" if is_secret else response.content.decode(),
    )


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
    except (MultiPartParserError, SuspiciousOperation) as error:
        unreadable = Refusal(Code.INVALID, _("The form cannot be read: {error}", error=error))
        raise limit_passed(error) or unreadable from error
    return salted_hmac(_SALT, sent, algorithm="sha256").hexdigest()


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
