"""Screens that change something: form, confirmation, result."""

import dataclasses
import uuid
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, ClassVar

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from ccass.core import parse
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.records import Layout, Record
from ccass.core.refusals import Code, Refusal
from ccass.core.windows import Window
from ccass.core.words import Word
from ccass.foundation.journal.selectors import already_done
from ccass.foundation.terminal.columns import Column, cells, row_of
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest, view_at
from ccass.foundation.terminal.screens import Screen

_PENDING = _("It is over your limit, so another user must authorise it.")


class ConfirmedScreen(Screen):
    """The service is first rehearsed, so that the confirmation shows what it will really do."""

    holds_input = True
    #: What the confirmation shows.
    columns: ClassVar[Sequence[Column]]

    @property
    def confirmed(self) -> bool:
        return self.request.POST.get("step") == "confirm"

    @property
    def serial(self) -> str:
        """Tells one showing of a form from another."""
        return self.request.POST.get("serial") or uuid.uuid4().hex

    def sent(self) -> list[tuple[str, str]]:
        """What was typed, to be carried through the confirmation."""
        return [
            (name, value)
            for name, values in sorted(self.request.POST.lists())
            if name not in {"csrfmiddlewaretoken", "step", "serial"}
            for value in values
        ]

    def acting(self) -> Actor:
        """The same form with the same values has the same key, and so acts only once."""
        key = uuid.uuid5(uuid.NAMESPACE_URL, repr((self.request.path, self.serial, self.sent())))
        return dataclasses.replace(
            self.request.actor, request_key=key, rehearsing=not self.confirmed
        )


class InputScreen(ConfirmedScreen):
    layout: ClassVar[Layout]
    window: ClassVar[Window | None] = None
    #: Takes `actor` and `record`, and returns what it made.
    submit: Callable[..., Any]
    #: The name of the URL that shows the result.
    result: ClassVar[str]
    result_takes_key: ClassVar[bool] = True
    #: What to say then; `{}` is the key.
    success: ClassVar[str]
    #: Whether it changes something that exists, and so submits only what was altered.
    changing: ClassVar[bool] = False
    #: Whether what is typed can be kept, to start from another time.
    keeps_templates: ClassVar[bool] = False
    template: ClassVar[str] = "terminal/form.html"

    def get_layout(self) -> Layout:
        return self.layout

    def offered(self) -> Mapping[str, Collection[Word]]:
        """By field, where only some of its choices are open to this user."""
        return {}

    def initial(self) -> Mapping[str, Any]:
        return {}

    def given(self) -> Mapping[str, Any]:
        """What the address fills in: a template's values, or a suggested cure's."""
        asked, fields = self.request.GET, self.get_layout().fields
        return {
            name: asked[name] == "Y" if field.parse is parse.flag else asked[name]
            for name, field in fields.items()
            if name in asked and field.stored
        }

    def warning(self) -> str:
        """Say that the function is closed, before the user starts to type."""
        return self.window.warning(self.request.now, self.request.calendars) if self.window else ""

    def act(self, actor: Actor, record: Record) -> Any:
        return self.submit(actor=actor, record=record)

    def get(self, request: TerminalRequest, **_: object) -> HttpResponse:
        initial = {**self.initial(), **({} if self.changing else self.given())}
        return self._form(LayoutForm(self.get_layout(), initial=initial, changing=self.changing))

    def post(self, request: TerminalRequest, **__: object) -> HttpResponse:
        form = LayoutForm(self.get_layout(), request.POST, changing=self.changing)
        if request.POST.get("step") == "edit":
            return self._form(form)
        actor = self.acting()
        try:
            subject = self.act(actor, form.record())
        except Refusal as refusal:
            if refusal.code is Code.NOT_FOUND:
                raise
            if earlier := already_done(actor):
                messages.info(request, _("That form was sent twice. It was acted on once."))
                return self.finish(earlier.number)
            return self._form(form, refusal)
        if not self.confirmed:
            return self.confirmation(subject)
        level = messages.WARNING if getattr(subject, "warnings", ()) else messages.SUCCESS
        messages.add_message(request, level, self.told(subject))
        return self.finish(_number(subject))

    def confirmation(self, subject: Any) -> HttpResponse:
        columns = self.columns_of(subject)
        details = cells(columns, row_of(columns, subject))
        return self.render("terminal/confirm.html", details=details, notice=self.notice(subject))

    def columns_of(self, subject: Any) -> Sequence[Column]:
        return self.columns

    def notice(self, subject: Any) -> str:
        """What else the user should know before confirming."""
        why = getattr(subject, "why_pending", "") or _PENDING
        pending = why if getattr(subject, "is_pending", False) else ""
        return sentences(*getattr(subject, "warnings", ()), pending)

    def told(self, subject: Any) -> str:
        return sentences(self.success.format(_number(subject)), self.notice(subject))

    def finish(self, key: object) -> HttpResponse:
        """Go to the result, or to Today if the user has no right to see the result."""
        url = reverse(self.result, args=[key] if self.result_takes_key else [])
        shown_by = view_at(url)
        return redirect(url if self.request.actor.may(shown_by.view_class.needs()) else "home")

    def _form(self, form: LayoutForm, refusal: Refusal | None = None) -> HttpResponse:
        for name, words in self.offered().items():
            form.offer(name, words)
        form.focus(next(iter(form.fields)))
        if refusal:
            form.refuse(refusal)
        return self.render(self.template, form=form, warning=not refusal and self.warning())


def _number(subject: Any) -> object:
    return getattr(subject, "number", subject.pk)
