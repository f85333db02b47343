"""Screens that change something: form, confirmation, result."""

import dataclasses
import uuid
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from django.contrib import messages
from django.db.models import Model
from django.http import HttpResponse
from django.shortcuts import redirect

from ccass.core.actors import Actor
from ccass.core.records import Layout, Record
from ccass.core.refusals import Code, Refusal
from ccass.journal.selectors import already_done
from ccass.terminal.columns import Column, cells, row_of
from ccass.terminal.forms import LayoutForm
from ccass.terminal.http import TerminalRequest
from ccass.terminal.screens import Screen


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
    #: The name of the URL that shows the result, given its key.
    result: ClassVar[str]
    #: What to say then; `{}` is the key.
    success: ClassVar[str]

    def initial(self) -> Mapping[str, Any]:
        return {}

    def warning(self) -> str:
        """What the user should know before typing."""
        return ""

    def act(self, actor: Actor, record: Record) -> Model:
        raise NotImplementedError

    def get(self, request: TerminalRequest, **_: str) -> HttpResponse:
        return self._form(LayoutForm(self.layout, initial=self.initial()))

    def post(self, request: TerminalRequest, **_: str) -> HttpResponse:
        form = LayoutForm(self.layout, request.POST)
        if request.POST.get("step") == "edit":
            return self._form(form)
        actor = self.acting()
        try:
            subject = self.act(actor, form.record())
        except Refusal as refusal:
            if refusal.code is Code.NOT_FOUND:
                raise
            if earlier := already_done(actor):
                messages.info(request, "That form was sent twice. It was acted on once.")
                return redirect(self.result, earlier.number)
            return self._form(form, refusal)
        if self.confirmed:
            messages.success(request, self.success.format(subject.pk))
            return redirect(self.result, subject.pk)
        details = cells(self.columns, row_of(self.columns, subject))
        return self.render("terminal/confirm.html", details=details)

    def _form(self, form: LayoutForm, refusal: Refusal | None = None) -> HttpResponse:
        form.focus(next(iter(form.fields)))
        if refusal:
            form.refuse(refusal)
        return self.render("terminal/form.html", form=form, warning=not refusal and self.warning())


class RowsScreen(ConfirmedScreen):
    """Acts on the rows ticked in a list, with a result for each."""

    #: The name of the list's URL.
    back: ClassVar[str]
    #: What a row's result says once it is done.
    success: ClassVar[str]

    def act(self, actor: Actor, numbers: Sequence[str]) -> Sequence[Model | Refusal]:
        raise NotImplementedError

    def get(self, request: TerminalRequest) -> HttpResponse:
        return redirect(self.back)

    def post(self, request: TerminalRequest) -> HttpResponse:
        numbers = [n for n in dict.fromkeys(request.POST.getlist("number")) if n.isalnum()]
        try:
            if not numbers:
                raise Refusal(Code.REQUIRED, "Tick at least one row first.")
            outcomes = self.act(self.acting(), numbers)
        except Refusal as refusal:
            messages.warning(request, refusal.message)
            return redirect(self.back)
        rows = [
            {"number": number, "refusal": outcome.message}
            if isinstance(outcome, Refusal)
            else {"cells": cells(self.columns, row_of(self.columns, outcome))}
            for number, outcome in zip(numbers, outcomes, strict=True)
        ]
        possible = sum("cells" in row for row in rows)
        return self.render("terminal/rows.html", rows=rows, possible=possible)
