"""The bases of a classroom's own pages, which belong to no market."""

from collections.abc import Callable
from typing import Any, ClassVar

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views import View
from django_htmx.http import HttpResponseClientRefresh

from ccass.core.records import Layout, Record
from ccass.core.refusals import Refusal
from ccass.foundation.terminal.forms import LayoutForm
from ccass.practice.classroom.models import Trainee
from ccass.practice.classroom.visitors import trainee_of, trainer_of


def sent_to(request: HttpRequest, name: str) -> HttpResponse:
    """Send a visitor elsewhere. A page that was refreshing a part of itself is reloaded first."""
    return HttpResponseClientRefresh() if request.headers.get("HX-Request") else redirect(name)


class Page(View):
    title: ClassVar[str] = ""

    @property
    def address(self) -> str:
        return str(self.request.META.get("REMOTE_ADDR", ""))

    def frame(self) -> dict[str, object]:
        return {"title": self.title}

    def render(self, template: str, **context: object) -> HttpResponse:
        return render(self.request, f"classroom/{template}.html", self.frame() | context)

    def submit(
        self,
        layout: Layout,
        act: Callable[[Record], HttpResponse],
        show: Callable[[LayoutForm], HttpResponse],
    ) -> HttpResponse:
        """Act on a form, or show it again with its faults."""
        form = LayoutForm(layout, self.request.POST)
        try:
            return act(form.record())
        except Refusal as refusal:
            form.refuse(refusal)
            return show(form)


class TraineePage(Page):
    trainee: Trainee

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if (trainee := trainee_of(request)) is None:
            return sent_to(request, "classes" if trainer_of(request) else "join")
        self.trainee = trainee
        return super().dispatch(request, *args, **kwargs)

    def frame(self) -> dict[str, object]:
        return super().frame() | {"visitor": self.trainee}


class TrainerPage(Page):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if (trainer := trainer_of(request)) is None:
            return sent_to(request, "trainer-log-in")
        if trainer.must_change_password and request.path_info != reverse("trainer-password"):
            return redirect("trainer-password")
        return super().dispatch(request, *args, **kwargs)

    def frame(self) -> dict[str, object]:
        return super().frame() | {"is_trainer": True}

    def confirm(self, warning: str, back: str, **more: object) -> HttpResponse:
        return self.render("confirm", caution=warning, back=back, **more)
