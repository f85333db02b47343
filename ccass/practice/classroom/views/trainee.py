"""A trainee's list of exercises."""

import uuid

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from ccass.core.language import _
from ccass.practice.classroom.models import Assignment
from ccass.practice.classroom.selectors import standings
from ccass.practice.classroom.services.attempts import attempt_start
from ccass.practice.classroom.views.entrance import NEW_SECRET
from ccass.practice.classroom.views.pages import TraineePage


class Home(TraineePage):
    title = _("Your Exercises")

    def get(self, request: HttpRequest) -> HttpResponse:
        (row,) = standings([self.trainee], list(self.trainee.classroom.assignments.all()))
        exam = next(
            (e.latest for e in row if e.assignment.is_exam and e.latest and e.latest.is_open), None
        )
        coming = next((each for each in row if not (each.marked and each.marked.is_finished)), None)
        secret = request.session.get(NEW_SECRET)
        return self.render("home", standings=row, exam=exam, coming=coming, secret=secret)

    def post(self, request: HttpRequest) -> HttpResponse:
        """The trainee has kept their secret, so it is shown no more."""
        request.session.pop(NEW_SECRET, None)
        return redirect("home")


class Start(TraineePage):
    title = _("Start the Exam")

    def get(self, request: HttpRequest, assignment: uuid.UUID) -> HttpResponse:
        """An exam is confirmed first, since its time runs from its start."""
        if not (found := self._own(assignment)).is_exam:
            return redirect("home")
        return self.render("start", assignment=found)

    def post(self, request: HttpRequest, assignment: uuid.UUID) -> HttpResponse:
        return redirect(f"{attempt_start(self.trainee, self._own(assignment)).address}exercise/")

    def _own(self, key: uuid.UUID) -> Assignment:
        return get_object_or_404(Assignment, pk=key, classroom=self.trainee.classroom_id)
