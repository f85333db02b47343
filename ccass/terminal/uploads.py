"""A file that is previewed, then confirmed. It is kept for an hour, so it is chosen only once."""

import secrets

from django import forms
from django.core.cache import cache

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.files.limits import MAX_MEGABYTES, read_bounded
from ccass.terminal.http import TerminalRequest

_KEEP_SECONDS = 3600


def add_file_field(form: forms.Form, most_rows: int) -> None:
    limits = _(
        "CSV, TSV, .xlsx or .xls, up to {max_megabytes} MB and {most_rows:,} rows.",
        max_megabytes=MAX_MEGABYTES,
        most_rows=most_rows,
    )
    field = forms.FileField(label=_("File"), required=False, help_text=limits, label_suffix="")
    form.fields = {"file": field, **form.fields}


def kept_file(request: TerminalRequest) -> tuple[str, str, bytes]:
    """The key, name and content of the file just sent, or else of the one that `upload` names."""
    owner, key = request.actor.username, request.POST.get("upload", "")
    if file := request.FILES.get("file"):
        key, kept = secrets.token_hex(16), (file.name or "", read_bounded(file, file.size))
        cache.set(f"upload:{owner}:{key}", kept, _KEEP_SECONDS)
    elif not key.isalnum() or (kept := cache.get(f"upload:{owner}:{key}")) is None:
        raise Refusal(Code.REQUIRED, _("Choose a file."))
    return key, *kept
