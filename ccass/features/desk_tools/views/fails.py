"""The screens of fails, of chases and of the debrief."""

from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.urls import reverse

from ccass.core.accounts import OUTSIDERS
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Refusal
from ccass.features.desk_tools import debrief, fails, listings
from ccass.features.desk_tools.chains import chain_of
from ccass.features.desk_tools.layouts import DAY, FAIL_NOTE
from ccass.features.desk_tools.services.chasing import fail_note_add
from ccass.features.desk_tools.trend import trend_of
from ccass.features.desk_tools.words import DeskRight
from ccass.foundation.terminal.columns import Column, Row, as_csv, cells, columns_of, named, without
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest, csv_download
from ccass.foundation.terminal.input import InputScreen
from ccass.foundation.terminal.screens import PAGE_SIZE, ListScreen, Screen, table

_MOST_TOTALS = 10


class Fails(Screen):
    title = _("Enquire Fails")
    right = DeskRight.FAILS
    lead = _("These have missed their day and are still open. The oldest come first.")

    def get(self, request: TerminalRequest) -> HttpResponse:
        rows = fails.fails_of(request.actor, request.now)
        if request.GET.get("format") == "csv":
            return csv_download(as_csv(fails.COLUMNS, rows), self.file_name)
        page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
        return self.render(
            "desk_tools/fails.html",
            page=page,
            table=table(
                _brief(fails.COLUMNS), page, lambda row: reverse("fail", args=[row["number"]])
            ),
            totals=[_totals(name, rows) for name in ("age", "counterparty")],
        )


class OneFail(Screen):
    title = _("Fail")
    right = DeskRight.FAILS

    def get(self, request: TerminalRequest, fail: str) -> HttpResponse:
        actor, now = request.actor, request.now
        row = fails.fail_of(actor, now, fail)
        return self.render(
            "desk_tools/fail.html",
            title=_("Fail {number}", number=fail),
            row=row,
            may_chase=row["is_input"] and row["counterparty"] not in OUTSIDERS,
            terms=cells(
                (fails.WHAT, *named(fails.TERMS, "reference account due"), fails.VALUE), row
            ),
            state=cells(named(fails.COLUMNS, "age cost whose why promised"), row),
            chain=chain_of(actor.participant, now, fail),
            history=fails.history_of(actor.participant, fail),
        )


class AddNote(InputScreen):
    title = _("Add a Note to a Fail")
    right = DeskRight.FAILS
    layout = FAIL_NOTE
    columns = columns_of(FAIL_NOTE)
    success = _("The note was added.")
    result = "fail"

    def initial(self) -> dict[str, Any]:
        fails.fail_of(self.request.actor, self.request.now, self.kwargs["fail"])
        return {}

    def act(self, actor: Actor, record: Record) -> Any:
        return fail_note_add(actor=actor, number=self.kwargs["fail"], record=record)

    def finish(self, _key: object) -> HttpResponse:
        return super().finish(self.kwargs["fail"])


class Chases(ListScreen):
    """List the chases that your firm has sent or received."""

    title = _("Enquire Chases")
    listing = listings.CHASES
    tools = {_("Chase"): "chase-input"}
    actions = {_("Answer"): "chase-answer"}
    empty = _("You have sent no chase, and received none. Start with Chase.")


class DayDebrief(Screen):
    title = _("Debrief")
    right = DeskRight.FAILS

    def get(self, request: TerminalRequest) -> HttpResponse:
        form = LayoutForm(DAY, request.GET)
        try:
            require_sound([asked := form.record()])
            day = debrief.debrief_of(request.actor, request.now, asked["date"])
        except Refusal as refusal:
            form.refuse(refusal)
            return self.render("desk_tools/debrief.html", form=form)
        if request.GET.get("format") == "csv":
            return csv_download(as_csv(debrief.FAILED, [*day.missed, *day.failed]), self.file_name)
        columns, page = _brief(debrief.FAILED), itemgetter("page")
        return self.render(
            "desk_tools/debrief.html",
            form=LayoutForm(DAY, initial={"date": day.date}),
            day=day,
            figures=day.trend[-1],
            settled=table(debrief.SETTLED, day.settled),
            missed=table(without(columns, "whose"), day.missed[:PAGE_SIZE], page),
            failed=table(without(columns, "last_chance"), day.failed[:PAGE_SIZE], page),
            is_cut=max(len(day.missed), len(day.failed)) > PAGE_SIZE,
            fees=table(debrief.FEES, day.fees),
            trend=trend_of(day.trend),
            days=table(debrief.TREND, reversed(day.trend), lambda row: f"?date={row['date']}"),
        )


def _brief(columns: Iterable[Column]) -> list[Column]:
    return [each for each in columns if each.brief]


def _totals(name: str, rows: Sequence[Row]) -> dict[str, object]:
    """Total by one column. Only the largest groups are shown, in the order of that column."""
    groups = fails.totals_by(name, rows)
    largest = sorted(groups, key=itemgetter("value"), reverse=True)[:_MOST_TOTALS]
    return table(
        (*named(fails.COLUMNS, name), *fails.TOTALS), sorted(largest, key=itemgetter(name))
    )
