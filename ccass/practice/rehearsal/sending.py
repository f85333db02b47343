"""Take a firm's files from a request, and give a rehearsal's results back."""

from pathlib import PurePath

from django.http import HttpRequest, HttpResponse

from ccass.core.refusals import Refusal
from ccass.foundation.files.limits import read_bounded
from ccass.foundation.terminal.http import download
from ccass.practice.rehearsal.business import Sent
from ccass.practice.rehearsal.jobs import Job
from ccass.practice.rehearsal.words import File

_TYPES = {
    ".pdf": "application/pdf",
    ".html": "text/html; charset=utf-8",
    ".json": "application/json",
    ".csv": "text/csv; charset=utf-8",
}


def sent_files(request: HttpRequest) -> dict[File, Sent]:
    files = {}
    for file in File:
        if sent := request.FILES.get(file):
            try:
                files[file] = Sent(sent.name or file, read_bounded(sent, sent.size))
            except Refusal as fault:
                raise Refusal(fault.code, fault.message, field=file) from None
    return files


def result_download(job: Job, name: str) -> HttpResponse:
    return download(job.result(name), name, _TYPES[PurePath(name).suffix])
