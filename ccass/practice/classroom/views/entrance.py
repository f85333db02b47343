"""The pages by which the trainer and the trainees come in and leave."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from ccass.core.language import _
from ccass.core.records import Layout, Record
from ccass.foundation.terminal.forms import LayoutForm
from ccass.practice.classroom import layouts
from ccass.practice.classroom.models import Trainer
from ccass.practice.classroom.services import access
from ccass.practice.classroom.views.pages import Page, TrainerPage
from ccass.practice.classroom.visitors import admit

#: A new trainee's secret stays in the session, under this key, until they say that they have it.
NEW_SECRET = "new_secret"  # noqa: S105 - a key's name


class Join(Page):
    title = _("Join a Class")

    def get(self, request: HttpRequest) -> HttpResponse:
        form = LayoutForm(layouts.JOINING, initial={"code": request.GET.get("code", "")[:20]})
        form.focus("name" if request.GET.get("code") else "code")
        return self._show(form)

    def post(self, request: HttpRequest) -> HttpResponse:
        return self.submit(layouts.JOINING, self._join, self._show)

    def _join(self, record: Record) -> HttpResponse:
        trainee, secret = access.trainee_join(self.address, record)
        admit(self.request, trainee)
        self.request.session[NEW_SECRET] = secret
        return redirect("home")

    def _show(self, form: LayoutForm) -> HttpResponse:
        return self.render("entrance", form=form, button=_("Join"))


class ComeBack(Page):
    title = _("Come Back to Your Class")

    def get(self, request: HttpRequest) -> HttpResponse:
        return self._show(LayoutForm(layouts.RETURNING))

    def post(self, request: HttpRequest) -> HttpResponse:
        return self.submit(layouts.RETURNING, self._admit, self._show)

    def _admit(self, record: Record) -> HttpResponse:
        admit(self.request, access.trainee_come_back(self.address, record))
        return redirect("home")

    def _show(self, form: LayoutForm) -> HttpResponse:
        form.focus("secret")
        return self.render("entrance", form=form, button=_("Come back"))


class LogIn(Page):
    title = _("Trainer's Log-in")

    def get(self, request: HttpRequest) -> HttpResponse:
        return self._show(LayoutForm(layouts.LOG_IN))

    def post(self, request: HttpRequest) -> HttpResponse:
        return self.submit(layouts.LOG_IN, self._admit, self._show)

    def _admit(self, record: Record) -> HttpResponse:
        admit(self.request, access.trainer_log_in(self.address, record))
        return redirect("classes")

    def _show(self, form: LayoutForm) -> HttpResponse:
        form.focus("password")
        form.fields["password"].widget.attrs["autocomplete"] = "current-password"
        return self.render("entrance", form=form, button=_("Log in"))


class ChangePassword(TrainerPage):
    title = _("Change Password")

    def get(self, request: HttpRequest) -> HttpResponse:
        return self._show(LayoutForm(self._layout()))

    def post(self, request: HttpRequest) -> HttpResponse:
        return self.submit(self._layout(), self._change, self._show)

    def _layout(self) -> Layout:
        is_first = Trainer.objects.get().must_change_password
        return layouts.NEW_PASSWORD if is_first else layouts.PASSWORD_CHANGE

    def _change(self, record: Record) -> HttpResponse:
        admit(self.request, access.trainer_change_password(self.address, record))
        messages.success(self.request, _("Your password was changed."))
        return redirect("classes")

    def _show(self, form: LayoutForm) -> HttpResponse:
        lead = _("The first password was printed on a screen. Choose one of your own.")
        lead = lead if form.layout is layouts.NEW_PASSWORD else ""
        return self.render("entrance", form=form, button=_("Confirm"), lead=lead)


class Leave(Page):
    def post(self, request: HttpRequest) -> HttpResponse:
        request.session.flush()
        return redirect("join")
