"""Log-in, and the pages that say no."""

import time
from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.contrib.auth import views as auth
from django.contrib.auth.forms import AuthenticationForm, UsernameField
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views import defaults

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.foundation.terminal.api.errors import errors_of, headers_of
from ccass.foundation.terminal.api.limits import limit_passed
from ccass.foundation.terminal.http import status_of
from ccass.practice.demo.cast import PASSWORD, log_ins
from ccass.practice.exercises.selectors import current_exercise
from ccass.site.session_checks import LOGGED_IN_AT

_TITLES = {Code.FORBIDDEN: _("Not allowed"), Code.NOT_FOUND: _("Not found")}


class LogInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The user ID or password is wrong, or the user is suspended."),
    }


class LogIn(auth.LoginView):
    template_name = "site/login.html"
    form_class = LogInForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"label_suffix": ""}

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_valid(form)
        self.request.session[LOGGED_IN_AT] = time.time()
        return response

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        offer: dict[str, object] = {}
        if settings.DEMO:
            offer = {"demo_users": log_ins(), "demo_password": PASSWORD}
        if exercise := current_exercise():
            offer = {"practising": exercise, "demo_password": PASSWORD}
        return super().get_context_data(**kwargs) | offer

    def get_default_redirect_url(self) -> str:
        return reverse("exercise") if settings.EXERCISE else super().get_default_redirect_url()


def attempted_username(request: HttpRequest, credentials: Mapping[str, str] | None) -> str:
    """Count every spelling of a user ID as one, or the throttle could be stepped round."""
    typed = (credentials or request.POST).get("username") or ""
    return (UsernameField().to_python(typed) or "").lower().replace("\0", "")[:150]


def refused(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        body, headers = errors_of(refusal), headers_of(refusal)
        return JsonResponse(body, status=status_of(refusal), headers=headers)
    context = {"title": _TITLES.get(refusal.code, _("Refused")), "refusal": refusal}
    return render(request, "site/refused.html", context, status=status_of(refusal))


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if refusal := limit_passed(exception):
        return refused(request, refusal)
    return defaults.bad_request(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = _("There is nothing at this address. Check it.")
    return refused(request, Refusal(Code.NOT_FOUND, message))


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = _(
        "That form is from an earlier log-in, or cookies are off. Nothing was changed. "
        "Go back, copy what you typed, and open the form again."
    )
    return refused(request, Refusal(Code.FORBIDDEN, message))
