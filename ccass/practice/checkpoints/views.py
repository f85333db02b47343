from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from ccass.core.actors import Actor, Right
from ccass.core.language import _, dated
from ccass.core.refusals import Refusal
from ccass.foundation.terminal.columns import cells
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.screens import Screen
from ccass.operating.timetable.tasks import catch_up
from ccass.practice.checkpoints import services
from ccass.practice.checkpoints.columns import COLUMNS


class Checkpoints(Screen):
    title = _("Rewind")
    right = Right.CLOCK_ADVANCE
    assists = True
    lead = _("Keep the market as it is now, and come back to it to try again.")

    @classmethod
    def is_offered(cls, actor: Actor) -> bool:
        return services.may_rewind(actor)

    def get(self, request: TerminalRequest) -> HttpResponse:
        return self._page(LayoutForm(services.NAME))

    def post(self, request: TerminalRequest) -> HttpResponse:
        form, verb = LayoutForm(services.NAME, request.POST), request.POST.get("verb", "keep")
        record = form.record()
        listed = services.checkpoints_of(request.actor)
        found = next(
            (e for e in listed if e.name.casefold() == str(record.get("name")).casefold()), None
        )
        if found and found.is_automatic and verb == "keep":
            found = None  # It cannot be replaced, so there is nothing to confirm.
        if found and request.POST.get("step") != "confirm":
            details = cells(COLUMNS, found._asdict())
            return self.render("checkpoints/confirm.html", found=found, verb=verb, details=details)
        try:
            if verb == "rewind":
                found = services.checkpoint_return(actor=request.actor, record=record)
                catch_up()
                told = _(
                    "It is {time:%H:%M} on {date} again.",
                    time=found.at,
                    date=dated(found.at.date()),
                )
                messages.success(request, told)
                return redirect("home")
            if verb == "delete":
                services.checkpoint_delete(actor=request.actor, record=record)
                messages.success(request, _("The checkpoint was deleted."))
            else:
                services.checkpoint_keep(actor=request.actor, record=record)
                messages.success(request, _("The checkpoint was kept."))
        except Refusal as refusal:
            form.refuse(refusal)
            return self._page(form)
        return redirect("checkpoints")

    def _page(self, form: LayoutForm) -> HttpResponse:
        listed = services.checkpoints_of(self.request.actor)
        return self.render(
            "checkpoints/list.html",
            form=form,
            may_rewind=services.may_rewind(self.request.actor),
            columns=COLUMNS,
            rows=[{"name": each.name, "cells": cells(COLUMNS, each._asdict())} for each in listed],
        )
