"""The screens of reconciliations and of breaks."""

import dataclasses
from itertools import islice

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from ccass.core.language import _
from ccass.core.refusals import Refusal
from ccass.features.desk_tools import listings
from ccass.features.desk_tools.layouts import FILES, RECONCILIATION
from ccass.features.desk_tools.models import Reconciliation
from ccass.features.desk_tools.services.reconciling import books_reconcile
from ccass.features.desk_tools.words import Book, BreakStatus, DeskRight
from ccass.foundation.files.limits import MAX_ROWS
from ccass.foundation.journal.selectors import already_done
from ccass.foundation.terminal.columns import Row, cells, named, row_of
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.input import ConfirmedScreen
from ccass.foundation.terminal.screens import ListScreen, Screen, table
from ccass.foundation.terminal.uploads import add_file_field, is_worth_keeping, keep_file, kept_file

_MOST_PREVIEWED = 100
_PREVIEWED = named(listings.BREAKS.columns, "item cause whose explanation")
_FIGURES = {False: "own_quantity ccass_quantity", True: "own_amount ccass_amount"}


class Reconcile(ConfirmedScreen):
    title = _("Reconcile")
    right = DeskRight.RECONCILE
    lead = _("Upload your own records, and see where CCASS differs from them.")

    def get(self, request: TerminalRequest) -> HttpResponse:
        return self._form(LayoutForm(RECONCILIATION, initial={"kind": Book.POSITIONS}))

    def post(self, request: TerminalRequest) -> HttpResponse:
        form, actor, key = LayoutForm(RECONCILIATION, request.POST), self.acting(), ""
        if not self.confirmed:
            actor = dataclasses.replace(actor, request_key=None)
        try:
            key, name, data = self.file()
            made = books_reconcile(actor=actor, record=form.record(), name=name, data=data)
        except Refusal as refusal:
            if already_done(actor):
                messages.info(request, _("That file was submitted twice. It was acted on once."))
                return redirect("breaks")
            if in_form := [each for each in refusal.faults if each.field in form.fields]:
                form.refuse(Refusal.of(in_form))
            faults = [each for each in refusal.faults if each not in in_form]
            if not (key and is_worth_keeping(refusal)):
                return self._form(form, faults=faults)
            keep_file(request, key, name, data)
            return self._form(form, faults=faults, key=key, file_name=name)
        if self.confirmed:
            messages.success(request, _summed_up(made))
            return redirect(_open_breaks(made.kind))
        keep_file(request, key, name, data)
        figures = named(listings.BREAKS.columns, _FIGURES[made.kind == Book.CASH])
        columns = (_PREVIEWED[0], *figures, *_PREVIEWED[1:])
        rows = (row_of(columns, each) for each in islice(made.found, _MOST_PREVIEWED))
        return self.render(
            "desk_tools/preview.html",
            made=made,
            key=key,
            summary=_summed_up(made),
            table=table(columns, rows),
        )

    def file(self) -> tuple[str, str, bytes]:
        return kept_file(self.request)

    def _form(self, form: LayoutForm, **context: object) -> HttpResponse:
        add_file_field(form, MAX_ROWS)
        headings = [(kind.label, FILES[kind].fields.values()) for kind in Book]
        return self.render("desk_tools/reconcile.html", form=form, headings=headings, **context)


class Reconciliations(ListScreen):
    """List your firm's reconciliations."""

    title = _("Enquire Reconciliation")
    listing = listings.RECONCILIATIONS
    tools = {_("Reconcile"): "reconcile"}
    empty = _("You have reconciled nothing yet. Start with Reconcile.")

    def url_of(self, row: Row) -> str:
        return _open_breaks(row["kind"])


class Breaks(ListScreen):
    """List the differences between your books and CCASS, that reconciliations have found."""

    title = _("Enquire Breaks")
    listing = listings.BREAKS
    link = "break"
    tools = {_("Reconcile"): "reconcile"}
    actions = {_("Add a note or an owner"): "break-note", _("Close"): "break-close"}
    empty = _("You have no breaks. Reconcile finds any that there are.")


class OneBreak(Screen):
    title = _("Break")
    right = DeskRight.RECONCILE

    def get(self, request: TerminalRequest, break_number: str) -> HttpResponse:
        row = listings.BREAKS.row(request.actor, request.now.date(), break_number)
        return self.render(
            "desk_tools/break.html",
            title=_("Break {number}", number=break_number),
            row=row,
            details=cells([c for c in listings.BREAKS.columns if c.name != "explanation"], row),
        )


def _open_breaks(kind: str) -> str:
    return reverse("breaks", query={"status": BreakStatus.OPEN, "kind": kind})


def _summed_up(made: Reconciliation) -> str:
    return _(
        "{books} for {date}. Rows read: {rows:,}. Open breaks: {breaks:,}, of which {new:,} new. "
        "Earlier breaks cleared: {cleared:,}.",
        books=Book(made.kind).label,
        **{name: getattr(made, name) for name in ("date", "rows", "breaks", "new", "cleared")},
    )
