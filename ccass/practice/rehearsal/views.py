"""The screen that starts a rehearsal, and the one that shows its progress and then its report."""

import secrets

from django import forms
from django.contrib import messages
from django.core.cache import cache
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.safestring import mark_safe
from django.utils.translation import get_language

from ccass.core.language import _
from ccass.core.refusals import Refusal
from ccass.foundation.files.limits import MAX_MEGABYTES
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.screens import Screen
from ccass.operating.rule_books.given import known_names
from ccass.practice.rehearsal import services
from ccass.practice.rehearsal.business import Sent
from ccass.practice.rehearsal.jobs import own_job, own_jobs
from ccass.practice.rehearsal.layouts import FILES, REHEARSAL, REQUIRED_FILES
from ccass.practice.rehearsal.sending import result_download, sent_files
from ccass.practice.rehearsal.words import File, RehearsalRight, RehearsalStatus
from ccass.practice.rehearsal.writing import PDF

_KEEP_SECONDS = 3600


class Rehearse(Screen):
    title = _("Rehearse")
    right = RehearsalRight.REHEARSE
    lead = _(
        "Play your firm's own days under two rule books, and see what would fail and what cash "
        "you would need. They are played in throw-away markets, so this one is not touched."
    )
    holds_input = True

    def get(self, request: TerminalRequest) -> HttpResponse:
        initial, names = {name: REHEARSAL.defaults[name] for name in ("rules", "against")}, {}
        if again := request.GET.get("again", ""):
            asked = own_job(request.actor, again).asked
            initial = dict(zip(initial, (each["name"] for each in asked["books"]), strict=True))
            initial |= asked["options"] | {"prepay": asked["options"]["prepay"] == "Y"}
            names = asked["files"]
        return self._show(self._form(initial=initial), names, again=again)

    def post(self, request: TerminalRequest) -> HttpResponse:
        form, files = self._form(), self._kept()
        try:
            files |= sent_files(request)
            job = services.rehearsal_start(actor=request.actor, record=form.record(), files=files)
        except Refusal as refusal:
            form.refuse(refusal)
            cache.set(self._cache_key(key := secrets.token_hex(16)), files, _KEEP_SECONDS)
            return self._show(form, {file: sent.name for file, sent in files.items()}, kept=key)
        return redirect("rehearsal", job.id)

    def _kept(self) -> dict[File, Sent]:
        """Return the files that were sent before, and that are still ticked."""
        posted = self.request.POST
        if again := posted.get("again"):
            files = own_job(self.request.actor, again).files()
        else:
            key = posted.get("kept", "")
            files = cache.get(self._cache_key(key), {}) if key.isalnum() and len(key) < 40 else {}
        return {file: sent for file, sent in files.items() if file in posted.getlist("keep")}

    def _cache_key(self, key: str) -> str:
        return f"rehearsal:{self.request.actor.username}:{key}"

    def _form(self, initial: dict[str, object] | None = None) -> LayoutForm:
        form = LayoutForm(REHEARSAL, None if initial else self.request.POST, initial=initial)
        for name in ("rules", "against"):
            form.fields[name].widget = forms.Select(choices=[(n, n) for n in known_names()])
        for file in File:
            suffix = " *" if file in REQUIRED_FILES else ""
            form.fields[file] = forms.FileField(
                label=file.label, label_suffix=suffix, required=False
            )
        return form

    def _show(self, form: LayoutForm, names: dict[str, str], **context: str) -> HttpResponse:
        return self.render(
            "rehearsal/start.html",
            form=form,
            files=[(form[file], FILES[file].fields.values(), names.get(file)) for file in File],
            options=[form[name] for name in REHEARSAL.fields],
            jobs=own_jobs(self.request.actor),
            megabytes=MAX_MEGABYTES,
            most_kept=services.MOST_KEPT,
            **context,
        )


class OneRehearsal(Screen):
    title = _("Rehearsal")
    right = RehearsalRight.REHEARSE

    def get(self, request: TerminalRequest, rehearsal: str) -> HttpResponse:
        job, report = own_job(request.actor, rehearsal), ""
        if request.headers.get("HX-Request") and not job.is_running:
            return HttpResponse(headers={"HX-Refresh": "true"})
        if job.state["status"] is RehearsalStatus.DONE:
            # Our own template made it, and escaped all that came from the firm's files.
            report = mark_safe(job.report(str(get_language())).read_text("utf-8"))  # noqa: S308
        return self.render(
            "rehearsal/one.html",
            job=job,
            firm=job.asked["firm"],
            books=[each["name"] for each in job.asked["books"]],
            report=report,
            has_pdf=PDF in job.result_names(),
            minutes=services.MOST_MINUTES,
        )

    def post(self, request: TerminalRequest, rehearsal: str) -> HttpResponse:
        services.rehearsal_delete(actor=request.actor, rehearsal=rehearsal)
        messages.success(request, _("The rehearsal and its files were deleted."))
        return redirect("rehearse")


class RehearsalFile(Screen):
    title = _("Rehearsal")
    right = RehearsalRight.REHEARSE

    def get(self, request: TerminalRequest, rehearsal: str, file_name: str) -> HttpResponse:
        return result_download(own_job(request.actor, rehearsal), file_name)
