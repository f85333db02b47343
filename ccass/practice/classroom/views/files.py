"""The files that the trainer downloads and uploads."""

import tempfile
import uuid
from contextlib import ExitStack

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.foundation.files.limits import read_bounded
from ccass.foundation.terminal.http import csv_download, download
from ccass.practice.classroom import exports, folders
from ccass.practice.classroom.backups import class_back_up
from ccass.practice.classroom.models import Upload
from ccass.practice.classroom.services.library import course, upload_add
from ccass.practice.classroom.views.board import OneTraineePage
from ccass.practice.classroom.views.classes import ClassPage
from ccass.practice.classroom.views.pages import TrainerPage


class MarksCsv(ClassPage):
    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        return csv_download(
            exports.marks_csv(self.classroom), exports.file_name(self.classroom.name)
        )


class MarkSheets(ClassPage):
    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        name = f"{exports.file_name(self.classroom.name)}-marks.zip"
        return download(exports.mark_sheets(self.classroom), name, "application/zip")


class MarkSheet(OneTraineePage):
    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        return download(*exports.mark_sheet(self.trainee))


class Backup(ClassPage):
    def post(self, request: HttpRequest, **_address: object) -> FileResponse:
        with ExitStack() as closing:
            file = closing.enter_context(tempfile.TemporaryFile(dir=folders.scratch_folder()))
            class_back_up(self.classroom, file)
            closing.pop_all()  # The response closes it, once it is sent.
        file.seek(0)
        name = f"{exports.file_name(self.classroom.name)}-backup.zip"
        return FileResponse(file, as_attachment=True, filename=name)


class Library(TrainerPage):
    title = _("Exercises")

    def get(self, request: HttpRequest) -> HttpResponse:
        return self._show()

    def post(self, request: HttpRequest) -> HttpResponse:
        try:
            if (file := request.FILES.get("file")) is None:
                raise Refusal(Code.REQUIRED, _("Choose a file."))
            upload_add(file.name or "", read_bounded(file, file.size, megabytes=1))
        except Refusal as refusal:
            return self._show(refusal)
        return redirect("library")

    def _show(self, refusal: Refusal | None = None) -> HttpResponse:
        uploads = list(Upload.objects.all())
        is_proving = any(each.faults is None for each in uploads)
        return self.render(
            "library", course=course(), uploads=uploads, is_proving=is_proving, refusal=refusal
        )


class ExerciseFile(TrainerPage):
    def get(self, request: HttpRequest, name: str) -> HttpResponse:
        """Give one of the course's files, from which the trainer can write their own."""
        if (offer := next((each for each in course() if each.key == name), None)) is None:
            raise Http404
        return download(offer.source, f"{offer.key}.yaml", "application/yaml")


class DeleteUpload(TrainerPage):
    def post(self, request: HttpRequest, upload: uuid.UUID) -> HttpResponse:
        Upload.objects.filter(pk=upload).delete()
        messages.success(request, _("It was deleted. A class that has been given it keeps it."))
        return redirect("library")
