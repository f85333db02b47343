"""A classroom in the test's own process, and the browsers that visit it."""

import random
import re
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

from django.db import connection, connections
from django.test import Client, override_settings
from django.urls import reverse

from ccass.books.market.services.clock import advancing
from ccass.foundation.db.setup import using_file
from ccass.operating.timetable.runner import day_starting
from ccass.practice.checkpoints.services import day_keep
from ccass.practice.classroom import background
from ccass.practice.classroom.models import Assignment, Attempt, Classroom, Trainee
from ccass.practice.classroom.routers import CLASSES
from ccass.practice.classroom.services.attempts import advance_check
from ccass.site.classroom import settings as in_class
from tests.paths import ROOT

EXERCISE = (ROOT / "examples/exercise.yaml").read_bytes()
PASSWORD = "a long pass phrase"


@contextmanager
def classroom_at(home, seed=0):
    """Make this process what `ccass classroom` makes its own, but with no background threads."""
    names = ("ROOT_URLCONF", "MIDDLEWARE", "SESSION_ENGINE")
    with ExitStack() as stack:
        own = {name: getattr(in_class, name) for name in names}
        stack.enter_context(override_settings(CLASSROOM=True, HOME=home, **own))
        stack.enter_context(using_file(Path(":memory:")))
        # Each exam then has the same figures in every run.
        stack.enter_context(patch("secrets.randbelow", random.Random(seed).randrange))
        database = in_class.classes_database(connection.settings_dict, home)
        connections[CLASSES] = classes = type(connections["default"])(database, CLASSES)
        stack.callback(connections.__delitem__, CLASSES)
        stack.callback(classes.close)
        for signal, receiver in ((day_starting, day_keep), (advancing, advance_check)):
            signal.connect(receiver)
            stack.callback(signal.disconnect, receiver)
        yield


def work_in_background():
    for worker in background.workers().values():
        while worker.waiting().exists():
            worker.step()
            assert not worker.failed


def the_class():
    return Classroom.objects.earliest("made_at")


def practice():
    return Assignment.objects.filter(minutes=None).earliest("made_at")


def exam():
    return Assignment.objects.exclude(minutes=None).earliest("made_at")


def of_class(name, *rows):
    return reverse(name, args=[the_class().pk, *(row.pk for row in rows)])


def trainer_client():
    client = Client()
    assert client.post("/trainer/login/", {"password": PASSWORD}).url == "/trainer/"
    return client


class Visitor(Client):
    """A trainee's browser. `open` and `send` take an address within its latest attempt."""

    def __init__(self, name, classroom=None):
        super().__init__()
        page = self.post(
            "/join/", {"code": (classroom or the_class()).code, "name": name}, follow=True
        )
        self.secret = re.search(r'class="secret">([\w-]+)', page.text)[1]
        self.trainee = Trainee.objects.latest("made_at")

    def start(self, assignment):
        self.at = self.press_start(assignment).url.removesuffix("exercise/")
        return self

    def press_start(self, assignment):
        url = reverse("start", args=[assignment.pk])
        if "is being prepared" in (page := self.post(url)).text:
            background.workers()["preparing"].step()
            return self.post(url)
        return page

    @property
    def attempt(self):
        return Attempt.objects.get(pk=self.at.split("/")[2])

    def open(self, path="", **query):
        return self.get(self.at + path, query)

    def send(self, path, **fields):
        return self.post(self.at + path, fields)

    def advance(self, to):
        return self.send("clock/advance/", to=to if "-" in to else f"2026-03-02 {to}")

    def deliver(self, path="si/input/", **changes):
        """Input the example exercise's SI, and return its number."""
        figures = self.attempt.variant.exercise.figures
        terms = {"type": "D", "counterparty": "C00001", "stock": "1", "payment": "DVP"}
        terms |= {name: figures[name] for name in ("quantity", "amount")}
        terms |= {"settlement_date": "2026-03-02", "step": "confirm"} | changes
        return self.send(path, **terms).url.split("/")[-2]

    def authorise(self, number):
        url = reverse("si-authorise", "ccass.site.urls")[1:]
        return self.send(url, number=number, step="confirm")

    def solve(self):
        number = self.deliver()
        self.send("exercise/", goal=2, value=self.attempt.variant.exercise.figures["left"])
        self.send("exercise/role/", role="checker")
        self.authorise(number)
        self.send("exercise/role/", role="maker")
        return self

    def token(self):
        page = self.send("tokens/new/", name="A program")
        return Client(headers={"Authorization": f"Bearer {page.context['secret']}"})

    def states(self):
        return [each.state for each in self.attempt.progress.standings]
