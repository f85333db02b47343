"""The trainer's pages for a class as a whole."""

from fractions import Fraction
from functools import cached_property
from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from ccass.core.language import _
from ccass.core.records import Record
from ccass.foundation.terminal.forms import LayoutForm
from ccass.practice.classroom import layouts
from ccass.practice.classroom.models import Assignment, Attempt, Classroom
from ccass.practice.classroom.selectors import standings, tallies, trainees_of
from ccass.practice.classroom.services import classes
from ccass.practice.classroom.services.access import MOST_ATTEMPTS
from ccass.practice.classroom.services.library import course, uploaded
from ccass.practice.classroom.views.pages import TrainerPage
from ccass.practice.classroom.words import Act

_LOOPBACK = {"127.0.0.1", "localhost", "::1"}


class Classes(TrainerPage):
    title = _("Classes")

    def get(self, request: HttpRequest) -> HttpResponse:
        return self._show(LayoutForm(layouts.CLASS))

    def post(self, request: HttpRequest) -> HttpResponse:
        return self.submit(layouts.CLASS, self._make, self._show)

    def _make(self, record: Record) -> HttpResponse:
        return redirect("class-assign", classes.class_make(record).pk)

    def _show(self, form: LayoutForm) -> HttpResponse:
        listed = Classroom.objects.annotate(
            size=Count("trainees", distinct=True), given=Count("assignments", distinct=True)
        )
        return self.render(
            "classes",
            form=form,
            classes=listed.order_by("-made_at"),
            attempts=Attempt.objects.count(),
            most_attempts=MOST_ATTEMPTS,
        )


class ClassPage(TrainerPage):
    """Each has the class's own menu."""

    @cached_property
    def classroom(self) -> Classroom:
        return get_object_or_404(Classroom, pk=self.kwargs["classroom"])

    @cached_property
    def assignments(self) -> list[Assignment]:
        return list(self.classroom.assignments.all())

    def frame(self) -> dict[str, object]:
        pages = [
            (page.title, reverse(name, args=[self.classroom.pk])) for name, page in _MENU.items()
        ]
        own = {"classroom": self.classroom, "assignments": self.assignments, "pages": pages}
        return super().frame() | own


class Overview(ClassPage):
    title = _("Overview")

    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        trainees = trainees_of(self.classroom)
        rows = zip(trainees, standings(trainees, self.assignments), strict=True)
        return self.render("overview", rows=list(rows))


class JoinCode(ClassPage):
    title = _("Join Code")

    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        code = layouts.code_shown(self.classroom.code)
        site = settings.PUBLIC.origin if settings.PUBLIC else request.build_absolute_uri("/")[:-1]
        link = site + reverse("join", query={"code": code})
        return self.render(
            "code",
            code=code,
            site=site,
            is_local=urlsplit(site).hostname in _LOOPBACK,
            picture=segno.make(link, error="m").svg_inline(scale=9, title=_("Join Code")),
            trainees=trainees_of(self.classroom),
        )

    def post(self, request: HttpRequest, **_address: object) -> HttpResponse:
        (classes.code_close if "close" in request.POST else classes.code_renew)(self.classroom)
        return redirect("class-code", self.classroom.pk)


class Assign(ClassPage):
    title = _("Assign Exercises")

    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        return self._show(LayoutForm(layouts.EXAM))

    def post(self, request: HttpRequest, **_address: object) -> HttpResponse:
        return self.submit(layouts.EXAM, self._assign, self._show)

    def _assign(self, record: Record) -> HttpResponse:
        keys = self.request.POST.getlist("exercise")
        if "course" in self.request.POST:
            keys += [each.key for each in course()]
        count = classes.exercises_assign(self.classroom, keys, record)
        messages.success(self.request, _("Exercises assigned: {count}.", count=count))
        return redirect(
            "class" if self.classroom.trainees.exists() else "class-code", self.classroom.pk
        )

    def _show(self, form: LayoutForm) -> HttpResponse:
        groups = {_("The course"): course(), _("Your own exercises"): uploaded()}
        ticked = self.request.POST.getlist("exercise")
        return self.render("assign", form=form, groups=groups, ticked=ticked)


class Summary(ClassPage):
    title = _("Missed Goals")

    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        columns = zip(*standings(trainees_of(self.classroom), self.assignments), strict=True)
        goals = [each for column in columns for each in tallies(column[0].assignment, column)]
        missed = [each for each in goals if each.missed]
        missed.sort(key=lambda each: Fraction(len(each.missed), each.started), reverse=True)
        return self.render("summary", tallies=missed)


class Log(ClassPage):
    title = _("Log")

    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        entries = self.classroom.log.select_related("trainee", "assignment").order_by("-made_at")
        page = Paginator(entries, 100).get_page(request.GET.get("page"))
        return self.render("log", page=page, entries=[(e, Act(e.act).label) for e in page])


class Delete(ClassPage):
    title = _("Delete the Class")

    def get(self, request: HttpRequest, **_address: object) -> HttpResponse:
        warning = _(
            "The class will be deleted, with its trainees' names, attempts and marks. "
            "Only a backup can bring it back."
        )
        return self.confirm(warning, reverse("class", args=[self.classroom.pk]))

    def post(self, request: HttpRequest, **_address: object) -> HttpResponse:
        classes.class_delete(self.classroom)
        messages.success(request, _("The class was deleted."))
        return redirect("classes")


_MENU: dict[str, type[ClassPage]] = {
    "class": Overview,
    "class-code": JoinCode,
    "class-assign": Assign,
    "class-summary": Summary,
    "class-log": Log,
}
