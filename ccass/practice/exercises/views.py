from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.functional import SimpleLazyObject

from ccass.core.actors import Right
from ccass.core.language import _
from ccass.core.refusals import Refusal
from ccass.foundation.terminal.assistance import is_assisted
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.screens import Screen
from ccass.practice.demo.cast import PASSWORD
from ccass.practice.exercises.questions import ANSWER
from ccass.practice.exercises.selectors import exercise_of, own_exercise, progress_of
from ccass.practice.exercises.services import exercise_restart, question_answer


def banner(request: HttpRequest) -> dict[str, object]:
    """A context processor. The goals are checked only by a page that shows them."""
    actor = getattr(request, "actor", None)
    if exercise := actor and exercise_of(actor):
        progress = SimpleLazyObject(lambda: progress_of(exercise))
        return {
            "exercise": exercise,
            "exercise_progress": progress,
            "is_exam": not is_assisted(),
        } | ({"demo_password": PASSWORD} if settings.EXERCISE else {})
    return {}


class Brief(Screen):
    title = _("Exercise")
    right = None

    def get(self, request: TerminalRequest) -> HttpResponse:
        own_exercise(request.actor)
        return self.render("exercises/brief.html")

    def post(self, request: TerminalRequest) -> HttpResponse:
        """Take the answer to one of its questions."""
        form = LayoutForm(ANSWER, request.POST)
        try:
            question_answer(actor=request.actor, record=(record := form.record()))
        except Refusal as refusal:
            own_exercise(request.actor)
            return self.render("exercises/brief.html", refusal=refusal, typed=form.texts())
        messages.success(
            request, _("Your answer to goal {number} was kept.", number=record["goal"])
        )
        return redirect("exercise")


class StartAgain(Screen):
    title = _("Start Again")
    right = Right.CLOCK_ADVANCE

    def get(self, request: TerminalRequest) -> HttpResponse:
        own_exercise(request.actor)
        return self.render("exercises/restart.html")

    def post(self, request: TerminalRequest) -> HttpResponse:
        exercise_restart(actor=request.actor)
        messages.success(request, _("The exercise has started again."))
        return redirect("exercise")
