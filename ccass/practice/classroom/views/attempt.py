"""The screens that a classroom adds to each attempt's market."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseRedirect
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
from ccass.practice.classroom.services.access import require_room
from ccass.practice.classroom.visitors import Sitting, role_take


class AttemptRequest(TerminalRequest):
    sitting: Sitting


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
        require_room()
        attempts.attempt_discard(attempt, trainee)
        started = attempts.attempt_start(trainee, attempt.assignment)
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
        moments, is_cut = replay(request.actor, scene_ready(attempt.variant) / folders.SOLVED)
        return self.render(
            "classroom/debrief.html",
            progress=attempt.progress,
            moments=moments,
            cut_at=MOST_LINES if is_cut else None,
        )
