"""Start and delete rehearsals. Each runs in a process of its own, which cannot reach the market."""

import os
import secrets
import shutil
import subprocess
import sys
import threading
from contextlib import suppress
from tempfile import TemporaryDirectory

from django.utils import timezone, translation

from ccass.books.market.services.lock import market_lock
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.records import Record, as_text, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.foundation.journal.services import journal
from ccass.operating.rule_books.given import book_known
from ccass.practice.rehearsal.business import Sent
from ccass.practice.rehearsal.jobs import Job, jobs, own_job, root
from ccass.practice.rehearsal.layouts import OPTIONS, REHEARSAL, REQUIRED_FILES
from ccass.practice.rehearsal.words import File, RehearsalRight, RehearsalStatus, RehearsalTopic

#: A server runs this many at once, and one for each firm.
MOST_RUNNING = 2
#: A firm's latest rehearsals are kept, up to this many.
MOST_KEPT = 10
MOST_MINUTES = 30


def rehearsal_start(*, actor: Actor, record: Record, files: dict[File, Sent]) -> Job:
    """Start a rehearsal of the firm's files. Its own process reads them, and finds any faults."""
    actor.require(RehearsalRight.REHEARSE)
    record, books = record.over(REHEARSAL.defaults), []
    for name in (each for each in ("rules", "against") if not record.is_faulty(each)):
        try:
            given = book_known(record[name])
            books.append({"name": given.book.name, "text": given.text})
        except Refusal as fault:
            record.refuse(name, fault.code, fault.message)
    for file in (each for each in REQUIRED_FILES if each not in files):
        record.refuse(file, Code.REQUIRED, _("Choose a file."))
    require_sound([record])
    with market_lock(actor, RehearsalRight.REHEARSE) as now:
        _require_room(actor.participant)
        job = Job(root() / actor.participant / secrets.token_hex(6))
        journal(actor, now, RehearsalTopic.REHEARSAL, "submit", {job.id: record.values})
        asked = {
            "firm": actor.participant,
            "by": actor.username,
            "at": timezone.now().isoformat(),
            "language": translation.get_language(),
            "books": books,
            "options": {name: as_text(record[name]) for name in OPTIONS.fields},
        }
        job.begin(asked, files)
    for old in jobs(actor.participant)[MOST_KEPT:]:
        shutil.rmtree(old.folder, ignore_errors=True)
    launch(job)
    return job


def rehearsal_delete(*, actor: Actor, rehearsal: str) -> None:
    """Delete a rehearsal that has ended, with the files that were sent for it."""
    with market_lock(actor, RehearsalRight.REHEARSE) as now:
        job = own_job(actor, rehearsal)
        if job.is_running:
            raise Refusal(Code.WRONG_STATUS, _("It is still running. Delete it when it has ended."))
        journal(actor, now, RehearsalTopic.REHEARSAL, "delete", {job.id: {}})
        shutil.rmtree(job.folder)


def launch(job: Job) -> None:
    threading.Thread(target=_run, args=(job,), name="rehearsal", daemon=True).start()


def _require_room(firm: str) -> None:
    running = [each for each in jobs() if each.is_running]
    if any(each.asked["firm"] == firm for each in running):
        raise Refusal(Code.IN_USE, _("Your firm has a rehearsal running. Wait until it ends."))
    if len(running) >= MOST_RUNNING:
        message = _("The server is running all the rehearsals that it can. Try again shortly.")
        raise Refusal(Code.SERVICE_UNAVAILABLE, message)


def _run(job: Job) -> None:
    """Wait for its process, which is given a home of its own and none of the server's settings."""
    ours = ("CCASS_", "DATABASE_URL", "REDIS_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    command = [sys.executable, "-m", "ccass.practice.rehearsal.worker", str(job.folder)]
    with (
        suppress(subprocess.TimeoutExpired),
        TemporaryDirectory(prefix="ccass-rehearsal-") as home,
    ):
        own = {"DJANGO_SETTINGS_MODULE": "ccass.site.settings", "CCASS_HOME": home, "TMPDIR": home}
        subprocess.run(  # noqa: S603 - the folder's name is ours
            command,
            env=inherited | own,
            stdin=subprocess.DEVNULL,
            timeout=MOST_MINUTES * 60,
            check=False,
        )
    with suppress(FileNotFoundError):  # It ended, and has been deleted already.
        if Job(job.folder).is_running:
            job.tell(RehearsalStatus.STOPPED)
