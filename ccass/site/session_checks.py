"""What a session must get past after log-in: idleness, a one-time password, a new password."""

import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth import authenticate
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh
from django_otp.plugins.otp_totp.models import TOTPDevice

from ccass.books.market.selectors import market_parameters
from ccass.books.participants.models import User
from ccass.foundation.db.compiled import any_where

LOGGED_IN_AT = "logged_in_at"
_PASSWORD = "resume-password"  # noqa: S105 - a field's name


class SessionGates:
    """The time of the last activity is in a signed cookie, since viewing must write nothing."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if getattr(request, "is_activity", False) and request.session.session_key:
            response.set_signed_cookie(
                settings.ACTIVITY_COOKIE_NAME,
                str(time.time()),
                salt=request.session.session_key,
                httponly=True,
                samesite="Lax",
                secure=settings.SESSION_COOKIE_SECURE,
            )
        return response

    def process_view(self, request: HttpRequest, view: Any, *_: object) -> HttpResponse | None:
        name = request.resolver_match.view_name if request.resolver_match else ""
        if not getattr(view, "login_required", True) or name == "logout":
            return None
        if not isinstance(request.user, User):
            return _typed_page(request, "site/ended.html") if "serial" in request.POST else None
        if name == "clock":  # A page that refreshes its clock shows no sign of life.
            return None
        if name == "home" and "since" in request.GET:
            # Nor does Today's refresh. Once that is refused, the page is reloaded, to be locked.
            return None if is_admitted(request) else HttpResponseClientRefresh()
        parameters = market_parameters()
        if _idle_seconds(request) > parameters.idle_minutes * 60 and not _resumes(request):
            return _typed_page(request, "site/idle.html")
        request.is_activity = True  # type: ignore[attr-defined]
        if _PASSWORD in request.POST:
            # The request goes on as it was first sent.
            sent = request.POST.copy()
            del sent[_PASSWORD]
            method = sent.pop("resume-method", None)
            request.POST = sent  # type: ignore[assignment]
            if method != ["POST"]:
                return HttpResponse(status=303, headers={"Location": request.get_full_path()})
        step = _next_step(request.user, otp_required=parameters.otp_required)
        if step and step != name:
            return redirect_to_login(request.get_full_path(), reverse(step))
        return None


def is_admitted(request: HttpRequest) -> bool:
    """Whether the session is past every gate. The clock and a few pages are served before that."""
    if not hasattr(request.user, "is_verified"):
        return False
    parameters = market_parameters()
    is_awake = (
        hasattr(request, "is_activity") or _idle_seconds(request) <= parameters.idle_minutes * 60
    )
    return is_awake and not _next_step(request.user, otp_required=parameters.otp_required)


def _idle_seconds(request: HttpRequest) -> float:
    salt = request.session.session_key or ""
    seen = request.get_signed_cookie(settings.ACTIVITY_COOKIE_NAME, default="0", salt=salt)
    return time.time() - max(float(seen or 0), float(request.session.get(LOGGED_IN_AT, 0)))


def _resumes(request: HttpRequest) -> bool:
    """It is checked as a log-in is, and so is throttled alike."""
    password = request.POST.get(_PASSWORD)
    username = request.user.get_username()
    return bool(password and authenticate(request, username=username, password=password))


def _next_step(user: Any, *, otp_required: bool) -> str:
    if not user.is_verified() and (otp_required or _has_device(user)):
        return "otp"
    return "password" if user.must_change_password else ""


def _has_device(user: User) -> bool:
    return any_where(TOTPDevice, user=user.pk, confirmed=True)


def _typed_page(request: HttpRequest, template: str) -> HttpResponse:
    """Neither page shows anything of the market, and both keep what was typed."""
    typed = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name not in {"csrfmiddlewaretoken", _PASSWORD, "resume-method"}
    ]
    context = {
        "typed": typed,
        "method": request.POST.get("resume-method", request.method),
        "wrong": _PASSWORD in request.POST,
        "menu": None,
    }
    return render(request, template, context, status=403)
