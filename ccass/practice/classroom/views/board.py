"""The trainer's pages for one assignment, one attempt and one trainee."""

from functools import cached_property

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from ccass.core.language import _
from ccass.core.records import Record
from ccass.foundation.terminal.forms import LayoutForm
from ccass.practice.classroom import layouts, selectors
from ccass.practice.classroom.models import Assignment, Attempt, Trainee
from ccass.practice.classroom.services import access, attempts, classes
from ccass.practice.classroom.views.classes import ClassPage


class _AssignmentPage(ClassPage):
    @cached_property
    def assignment(self) -> Assignment:
        return get_object_or_404(self.classroom.assignments, pk=self.kwargs["assignment"])


class Board(_AssignmentPage):
    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        assignment, trainees = self.assignment, selectors.trainees_of(self.classroom)
        column = [row[0] for row in selectors.standings(trainees, [assignment])]
        return self.render(
            "board",
            title=assignment.exercise.title,
            assignment=assignment,
            standings=column,
            tallies=selectors.tallies(assignment, column),
            ready=assignment.variants.filter(is_ready=True).count(),
            waiting=sum(each.latest is None for each in column),
        )


class Withdraw(_AssignmentPage):
    title = _("Withdraw the Exercise")

    def get(self, request: HttpRequest, **address: object) -> HttpResponse:
        warning = _(
            '"{title}" will be taken from the class, and every attempt at it will be deleted.',
            title=str(self.assignment.exercise.title),
        )
        return self.confirm(warning, reverse("board", kwargs=address))

    def post(self, request: HttpRequest, **_address: object) -> HttpResponse:
        classes.assignment_withdraw(self.assignment)
        messages.success(request, _("The exercise was withdrawn."))
        return redirect("class", self.classroom.pk)


class _AttemptPage(ClassPage):
    @cached_property
    def attempt(self) -> Attempt:
        of_class = selectors.attempts().filter(variant__assignment__classroom=self.classroom)
        return get_object_or_404(of_class, pk=self.kwargs["attempt"])

    @property
    def board(self) -> str:
        return reverse("board", args=[self.classroom.pk, self.attempt.assignment.pk])

    def frame(self) -> dict[str, object]:
        return super().frame() | {"attempt": self.attempt}

    def done(self, message: str) -> HttpResponse:
        messages.success(self.request, message)
        return redirect(self.board)


class MoreTime(_AttemptPage):
    title = _("Give More Time")

    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        return self._show(LayoutForm(layouts.MORE_TIME, initial={"minutes": 10}))

    def post(self, request: HttpRequest, **_address: object) -> HttpResponse:
        return self.submit(layouts.MORE_TIME, self._give, self._show)

    def _give(self, record: Record) -> HttpResponse:
        attempts.time_give(self.attempt, record)
        name, left = self.attempt.maker.name, self.attempt.minutes_left
        return self.done(_("Minutes that {name} now has: {left}.", name=name, left=left))

    def _show(self, form: LayoutForm) -> HttpResponse:
        reopens = _("This exam has ended. It will open again as it was left, for that long.")
        return self.confirm("" if self.attempt.is_open else reopens, self.board, form=form)


class Collect(_AttemptPage):
    title = _("Hand In for the Trainee")

    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        warning = _("The attempt will end, and be marked as if its clock ran to the last deadline.")
        return self.confirm(warning, self.board)

    def post(self, request: HttpRequest, **_address: object) -> HttpResponse:
        attempts.attempt_hand_in(self.attempt, None)
        return self.done(_("The attempt was handed in."))


class LetStartAgain(_AttemptPage):
    title = _("Let the Trainee Start Again")

    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        warning = _(
            "This attempt will earn no mark, though you can still look at it. The trainee can then "
            "start another. In an exam, that has new figures and the whole time."
        )
        return self.confirm(warning, self.board)

    def post(self, request: HttpRequest, **_address: object) -> HttpResponse:
        attempts.attempt_discard(self.attempt, None)
        return self.done(_("The trainee can now start again."))


class OneTraineePage(ClassPage):
    @cached_property
    def trainee(self) -> Trainee:
        return get_object_or_404(self.classroom.trainees, pk=self.kwargs["trainee"])


class OneTrainee(OneTraineePage):
    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        others = [each for each in selectors.trainees_of(self.classroom) if each != self.trainee]
        return self.render(
            "trainee",
            title=self.trainee.name,
            trainee=self.trainee,
            maker=next((each for each in others if each.checker_id == self.trainee.pk), None),
            others=others,
            attempts=selectors.attempts_of(self.trainee),
        )

    def post(self, request: HttpRequest, **address: object) -> HttpResponse:
        """Make this trainee a maker, with the checker that was chosen, or let them work alone."""
        by_key = {each.pk.hex: each for each in self.classroom.trainees.all()}
        if (chosen := request.POST.get("checker", "")) and chosen not in by_key:
            messages.error(request, _("Choose another trainee of the same class."))
        else:
            classes.trainees_pair(self.trainee, by_key.get(chosen))
            messages.success(request, _("That applies to each practice that is started from now."))
        return redirect(reverse("trainee", kwargs=address))


class NewSecret(OneTraineePage):
    title = _("Give a New Secret")

    def get(self, request: HttpRequest, **address: object) -> HttpResponse:
        warning = _(
            "{name} will be logged out, and the old secret will stop working.",
            name=self.trainee.name,
        )
        return self.confirm(warning, reverse("trainee", kwargs=address))

    def post(self, request: HttpRequest, **address: object) -> HttpResponse:
        secret, back = access.secret_renew(self.trainee), reverse("trainee", kwargs=address)
        return self.render("secret", trainee=self.trainee, secret=secret, back=back)


class Remove(OneTraineePage):
    title = _("Remove the Trainee")

    def get(self, request: HttpRequest, **address: object) -> HttpResponse:
        warning = _(
            "{name} will be deleted, with their attempts and marks. "
            "An attempt that they shared stays with their partner.",
            name=self.trainee.name,
        )
        return self.confirm(warning, reverse("trainee", kwargs=address))

    def post(self, request: HttpRequest, **_address: object) -> HttpResponse:
        classes.trainee_remove(self.trainee)
        messages.success(request, _("The trainee was removed."))
        return redirect("class", self.classroom.pk)
