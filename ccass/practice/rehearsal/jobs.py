"""A rehearsal that a user has sent to the server. It is a folder, and no part of the market."""

import datetime as dt
import json
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from django.conf import settings

from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.refusals import not_yours
from ccass.practice.rehearsal.business import Sent
from ccass.practice.rehearsal.words import File, RehearsalRight, RehearsalStatus

#: One whose process has given no sign of life for this long has stopped.
_SILENCE_SECONDS = 60


@dataclass(frozen=True)
class Job:
    folder: Path

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def inputs(self) -> Path:
        return self.folder / "inputs"

    @property
    def results(self) -> Path:
        return self.folder / "results"

    @property
    def pulse(self) -> Path:
        """Its process touches this file for as long as it lives."""
        return self.folder / "pulse"

    def report(self, language: str) -> Path:
        return self.folder / f"report.{language}.html"

    @cached_property
    def asked(self) -> dict[str, Any]:
        """This has the `firm`, `by`, `at`, `language`, `books`, `options` and names of `files`."""
        return dict(json.loads((self.folder / "asked.json").read_text("utf-8")))

    @property
    def started_at(self) -> dt.datetime:
        return dt.datetime.fromisoformat(self.asked["at"])

    @cached_property
    def state(self) -> dict[str, Any]:
        """This has the `status`, the `percent` done, what it is `doing`, and any `errors`."""
        state = dict(json.loads((self.folder / "state.json").read_text("utf-8")))
        state["status"] = RehearsalStatus(state["status"])
        is_silent = time.time() - self.pulse.stat().st_mtime > _SILENCE_SECONDS
        if state["status"] is RehearsalStatus.RUNNING and is_silent:
            state |= {"status": RehearsalStatus.STOPPED, "doing": ""}
        return state

    @property
    def is_running(self) -> bool:
        return self.state["status"] is RehearsalStatus.RUNNING

    def files(self) -> dict[File, Sent]:
        named = self.asked["files"].items()
        return {File(file): Sent(name, (self.inputs / file).read_bytes()) for file, name in named}

    def result_names(self) -> list[str]:
        is_done = self.state["status"] is RehearsalStatus.DONE
        return sorted(each.name for each in self.results.iterdir()) if is_done else []

    def result(self, name: str) -> bytes:
        if name not in self.result_names():
            raise not_yours()
        return (self.results / name).read_bytes()

    def tell(
        self, status: RehearsalStatus, percent: int = 0, doing: str = "", errors: object = ()
    ) -> None:
        state = {"status": status, "percent": percent, "doing": str(doing), "errors": errors}
        self.store("state.json", state)

    def begin(self, asked: dict[str, Any], files: dict[File, Sent]) -> None:
        """Fill its folder. It is listed only once all is there."""
        self.inputs.mkdir(parents=True)
        self.results.mkdir()
        for file, sent in files.items():
            (self.inputs / file).write_bytes(sent.data)
        self.pulse.touch()
        self.tell(RehearsalStatus.RUNNING, doing=_("Reading the files"))
        self.store("asked.json", asked | {"files": {f: sent.name for f, sent in files.items()}})

    def store(self, name: str, content: object) -> None:
        """Replace a file in one step, since another process may be reading it."""
        draft = self.folder / f"{name}.draft"
        draft.write_text(json.dumps(content), "utf-8")
        draft.replace(self.folder / name)


def root() -> Path:
    return Path(settings.HOME, "rehearsals")


def jobs(firm: str = "*") -> list[Job]:
    """List one firm's rehearsals, or else every firm's, the latest first."""
    found = []
    for each in root().glob(f"{firm}/*/asked.json"):
        job = Job(each.parent)
        with suppress(FileNotFoundError):  # Somebody has just deleted it.
            if job.asked and job.state:
                found.append(job)
    return sorted(found, key=lambda job: job.started_at, reverse=True)


def own_jobs(actor: Actor) -> list[Job]:
    actor.require(RehearsalRight.REHEARSE)
    return jobs(actor.participant) if actor.participant else []


def own_job(actor: Actor, wanted: str) -> Job:
    for job in own_jobs(actor):
        if job.id == wanted:
            return job
    raise not_yours()
