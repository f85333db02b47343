import dataclasses
from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from ccass.channels.swift import fin
from ccass.channels.swift.corporate.asking import is_wanted
from ccass.channels.swift.listings import INBOUND, OUTBOUND, fin_download
from ccass.channels.swift.selectors import following, inbound, own_bic
from ccass.channels.swift.services import MAX_MEGABYTES, MAX_MESSAGES, swift_submit, text_of
from ccass.channels.swift.subscribing import choice_of
from ccass.channels.swift.words import Verdict
from ccass.core.actors import Right
from ccass.core.language import _
from ccass.core.records import require_sound
from ccass.core.refusals import Code, Refusal
from ccass.core.windows import SI_MAINTENANCE
from ccass.foundation.files.limits import read_bounded
from ccass.foundation.journal.selectors import already_done
from ccass.foundation.terminal.columns import Row, cells, row_of
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.input import ConfirmedScreen, InputScreen
from ccass.foundation.terminal.screens import ListScreen, Screen

_RESULT = [column for column in INBOUND.columns if column.brief and column.name != "at"]
#: A preview leaves out the numbers, since none is assigned until the messages are submitted.
_PREVIEW = [column for column in _RESULT if column.name not in {"number", "instruction"}]


class Send(ConfirmedScreen):
    title = _("Send SWIFT Message")
    lead = _("An MT540, MT541, MT542 or MT543 inputs an SI, or cancels one. An MT548 answers each.")
    right = Right.UPLOAD

    def get(self, request: TerminalRequest) -> HttpResponse:
        return self._form("", warning=self._warning())

    def post(self, request: TerminalRequest) -> HttpResponse:
        text, actor = request.POST.get("text", ""), self.acting()
        if request.POST.get("step") == "edit":
            return self._form(text)
        if not self.confirmed:
            actor = dataclasses.replace(actor, request_key=None)
        try:
            text = self._given(text)
            sent = swift_submit(actor=actor, text=text)
        except Refusal as refusal:
            if already_done(actor):
                messages.info(request, _("That was submitted twice. It was acted on once."))
                return redirect("swift-send")
            return self._form(text, faults=refusal.faults)
        columns = _RESULT if self.confirmed else _PREVIEW
        linked = self.confirmed and actor.may(INBOUND.right)
        rows = [
            {
                "cells": cells(columns, row_of(columns, each)),
                "url": reverse("swift-message", args=[each.number]) if linked else "",
            }
            for each in sent
        ]
        return self.render(
            "swift/result.html",
            text=fin.tidy(text),
            table={"columns": columns, "rows": rows},
            counts={each.label: sum(row.status == each for row in sent) for each in Verdict},
        )

    def _given(self, pasted: str) -> str:
        if not (file := self.request.FILES.get("file")):
            return pasted
        if pasted.strip():
            message = _("Send the text or a file. To send a file, empty the box.")
            raise Refusal(Code.INVALID, message)
        return text_of(read_bounded(file, file.size, MAX_MEGABYTES))

    def _warning(self) -> str:
        try:
            own_bic(self.request.actor)
        except Refusal as refusal:
            return refusal.message
        return SI_MAINTENANCE.warning(self.request.now, self.request.calendars)

    def _form(self, text: str, **context: object) -> HttpResponse:
        limits = _(
            "Up to {size} MB and {count:,} messages.", size=MAX_MEGABYTES, count=MAX_MESSAGES
        )
        return self.render("swift/send.html", text=fin.tidy(text), limits=limits, **context)


class _Messages(ListScreen):
    template = "swift/list.html"
    link = "swift-message"

    def get(self, request: TerminalRequest) -> HttpResponse:
        if request.GET.get("format") != "fin":
            return super().get(request)
        wanted = LayoutForm(self.listing.filter_layout, request.GET).record()
        require_sound([wanted])
        query = self.listing.query(request.actor, request.now.date(), wanted)
        return fin_download(self.listing, query)


class InboundMessages(_Messages):
    title = _("Enquire SWIFT Inbound")
    lead = _("Your firm has sent these messages to CCASS.")
    listing = INBOUND
    empty = _("You have sent no message yet. Start with Send SWIFT Message.")


class OutboundMessages(_Messages):
    """List the messages that CCASS has for your firm. To get only new ones, use `after`."""

    title = _("Enquire SWIFT Outbound")
    lead = _("CCASS has sent these messages to your firm.")
    listing = OUTBOUND
    key = "inbound"
    empty = _("There is no message for you yet. Each follows one that you send.")

    def url_of(self, row: Row) -> str:
        if not row["inbound"]:
            return reverse("swift-outbound", query={"id": row["id"], "format": "fin"})
        return f"{super().url_of(row)}#advice-{row['id']}"


class Details(Screen):
    title = _("SWIFT Message")
    right = INBOUND.right

    def get(self, request: TerminalRequest, message: str) -> HttpResponse:
        actor, today = request.actor, request.now.date()
        row = INBOUND.row(actor, today, message)
        later = OUTBOUND.query(actor, today).filter(following(inbound(actor).filter(pk=message)))
        return self.render(
            "swift/details.html",
            title=f"{self.title} {message}",
            row=row,
            details=cells((c for c in INBOUND.columns if c.name not in {"number", "text"}), row),
            advices=OUTBOUND.rows(later.order_by("pk")),
        )


class _Asking(InputScreen):
    def told(self, subject: Any) -> str:
        return self.success


class CorporateMessages(_Asking):
    def initial(self) -> Mapping[str, Any]:
        return {"wanted": is_wanted(self.request.actor.participant)}


class StatementMessages(_Asking):
    def initial(self) -> Mapping[str, Any]:
        return choice_of(self.request.actor.participant)
