"""A trainee's list of exercises."""

import uuid
from http import HTTPStatus

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django_htmx.http import HttpResponseClientRedirect

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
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
        """While no market is ready, the page that it gives sends this again every two seconds."""
        if request.headers.get("HX-Request"):
            return self._try_again(assignment)
        if attempt := attempt_start(self.trainee, found := self._own(assignment)):
            return redirect(f"{attempt.address}exercise/")
        return self.render("preparing", title=found.exercise.title)

    def _try_again(self, key: uuid.UUID) -> HttpResponse:
        try:
            attempt = attempt_start(self.trainee, self._own(key))
        except Refusal as refusal:
            messages.error(self.request, refusal.message)
            return HttpResponseClientRedirect("/")
        if attempt is None:
            return HttpResponse(status=HTTPStatus.NO_CONTENT)
        return HttpResponseClientRedirect(f"{attempt.address}exercise/")

    def _own(self, key: uuid.UUID) -> Assignment:
        if found := Assignment.objects.filter(pk=key, classroom=self.trainee.classroom_id).first():
            return found
        raise Refusal(Code.NOT_FOUND, _("Your class has no such exercise."))
