"""Do a rehearsal that a user has sent, and leave its progress and its results in its folder."""

import threading
from functools import partial
from pathlib import Path

from django.conf import settings
from django.utils import translation

from ccass.core.language import _
from ccass.core.refusals import Refusal
from ccass.foundation.db.setup import scratch_database
from ccass.operating.rule_books.given import book_named, book_written
from ccass.practice.rehearsal.business import read_business
from ccass.practice.rehearsal.jobs import Job
from ccass.practice.rehearsal.layouts import OPTIONS, Options
from ccass.practice.rehearsal.playing import rehearse
from ccass.practice.rehearsal.report import Report
from ccass.practice.rehearsal.words import RehearsalStatus
from ccass.practice.rehearsal.writing import PAGE_ROWS, write_report

_PULSE_SECONDS = 5


def job_run(folder: Path) -> None:
    job, ended = Job(folder), threading.Event()

    def show_life() -> None:
        while not ended.wait(_PULSE_SECONDS):
            job.pulse.touch()

    threading.Thread(target=show_life, daemon=True).start()
    with translation.override(job.asked["language"]):
        try:
            _rehearse(job)
        except Refusal as refusal:
            errors = [
                {"code": f.code, "message": str(f.message), "field": f.field, "row": f.row}
                for f in refusal.faults
            ]
            job.tell(RehearsalStatus.REFUSED, errors=errors)
        else:
            job.tell(RehearsalStatus.DONE, 100)
        finally:
            ended.set()


def _rehearse(job: Job) -> None:
    asked, progress = job.asked, partial(job.tell, RehearsalStatus.RUNNING)
    business, options = read_business(job.files()), Options(**OPTIONS.read(asked["options"]).values)
    books = [
        book_written(each["text"], f"{each['name']}.yaml")
        if each["text"]
        else book_named(each["name"])
        for each in asked["books"]
    ]
    with scratch_database():
        report = Report(rehearse(asked["firm"], business, books, options, progress))
    progress(90, _("Writing the report"))
    write_report(report, job.results)
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            job.report(language).write_text(report.html(PAGE_ROWS), "utf-8")
