"""The screens that a classroom adds to each attempt's market."""

from contextlib import nullcontext

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.foundation.terminal.assistance import require_assistance
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.screens import Screen
from ccass.practice.classroom import folders
from ccass.practice.classroom.replay import MOST_LINES, replay
from ccass.practice.classroom.scenes import scene_ready
from ccass.practice.classroom.services import attempts
from ccass.practice.classroom.visitors import Sitting, role_take


class AttemptRequest(TerminalRequest):
    sitting: Sitting


def of_sitting(request: HttpRequest) -> dict[str, object]:
    """A context processor. A finished attempt shows its marks, and not how its books were left."""
    if (sitting := getattr(request, "sitting", None)) is None:
        return {}
    marked = {"exercise_progress": sitting.attempt.progress} if sitting.attempt.is_final else {}
    return {"sitting": sitting, **marked}


class _AttemptScreen(Screen):
    right = None


class ChangeRole(_AttemptScreen):
    title = _("Exercise")

    def post(self, request: AttemptRequest) -> HttpResponse:
        if not request.sitting.may_change_role:
            message = _("You share this attempt, so your partner has the other part.")
            raise Refusal(Code.FORBIDDEN, message)
        role_take(request, request.sitting.attempt, request.POST.get("role", ""))
        return redirect("home")


class TimeLeft(_AttemptScreen):
    """An exam's banner asks for this every so often."""

    title = _("Exercise")

    def get(self, request: AttemptRequest) -> HttpResponse:
        return self.render("classroom/time_left.html")


class HandIn(_AttemptScreen):
    title = _("Hand In")

    def get(self, request: AttemptRequest) -> HttpResponse:
        return self.render("classroom/hand_in.html")

    def post(self, request: AttemptRequest) -> HttpResponse:
        attempt = request.sitting.attempt
        attempts.attempt_hand_in(attempt, request.sitting.trainee)
        if not attempt.assignment.is_exam:
            return redirect("exercise-debrief")
        messages.success(request, _("Your exam was handed in."))
        return HttpResponseRedirect("/")


class StartAgain(_AttemptScreen):
    title = _("Start Again")
    assists = True

    def get(self, request: AttemptRequest) -> HttpResponse:
        return self.render("exercises/restart.html")

    def post(self, request: AttemptRequest) -> HttpResponse:
        attempt, trainee = request.sitting.attempt, request.sitting.trainee
        if trainee is None:
            raise Refusal(Code.FORBIDDEN, _("Only its trainee can start it again from here."))
        if (started := attempts.attempt_restart(attempt, trainee)) is None:
            return HttpResponseRedirect("/")
        messages.success(request, _("The exercise has started again."))
        return HttpResponseRedirect(f"{started.address}exercise/")


class Debrief(_AttemptScreen):
    title = _("Exercise Debrief")

    def get(self, request: AttemptRequest) -> HttpResponse:
        attempt = request.sitting.attempt
        if not request.sitting.is_trainer:
            require_assistance()
            if not attempt.is_finished:
                raise Refusal(Code.WRONG_STATUS, _("The debrief opens once you have handed in."))
        if attempt.is_finished:
            attempts.attempt_mark(attempt)
        solved = scene_ready(attempt.variant) / folders.SOLVED
        with attempts.at_the_last_deadline(attempt) if attempt.is_finished else nullcontext():
            moments, is_cut = replay(request.actor, solved)
        return self.render(
            "classroom/debrief.html",
            progress=attempt.progress,
            moments=moments,
            cut_at=MOST_LINES if is_cut else None,
        )
