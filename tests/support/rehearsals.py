"""A rehearsal of the broker's, without the process that would play it."""

import shutil

from django.conf import settings

from ccass.core.actors import Actor
from ccass.practice.rehearsal import services
from ccass.practice.rehearsal.business import Sent
from ccass.practice.rehearsal.jobs import Job, root
from ccass.practice.rehearsal.layouts import REHEARSAL
from ccass.practice.rehearsal.words import File, RehearsalRight, RehearsalStatus
from tests.support.helpers import BROKER


def started_rehearsal(monkeypatch, firm=BROKER):
    monkeypatch.setattr(services, "launch", lambda job: None)
    files = dict.fromkeys((File.TRADES, File.HOLDINGS), Sent("PRIVATE.csv", b"PRIVATE"))
    actor = Actor("clerk", firm, frozenset(RehearsalRight))
    return services.rehearsal_start(actor=actor, record=REHEARSAL.make(), files=files)


def finished_rehearsal(monkeypatch):
    shutil.rmtree(root(), ignore_errors=True)
    job = started_rehearsal(monkeypatch)
    (job.results / "summary.json").write_text("{}")
    for language, _name in settings.LANGUAGES:
        job.report(language).write_text("<p>PRIVATE</p>")
    job.tell(RehearsalStatus.DONE, 100)
    return Job(job.folder)
