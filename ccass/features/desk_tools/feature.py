import datetime as dt
from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse

from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.records import Field, Layout, Record
from ccass.features.desk_tools import api, layouts, listings, selectors
from ccass.features.desk_tools.models import Chase
from ccass.features.desk_tools.services import breaks, chasing
from ccass.features.desk_tools.services.reconciling import books_reconcile
from ccass.features.desk_tools.views import fails, reconciling
from ccass.features.desk_tools.words import (
    ChaseStatus,
    DeskHeading,
    DeskRight,
    DeskTopic,
)
from ccass.features.instructions.feature import BY_REFERENCE
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.finding import Queue, Search, Tasks
from ccass.foundation.declarations.functions import Actions, Detail, Enquiry, MenuHeading, Page
from ccass.foundation.declarations.inputs import Input
from ccass.foundation.declarations.steps import Step, latest_with
from ccass.foundation.terminal.actions import RowsAction
from ccass.foundation.terminal.today import Task

_CHASE = Input(
    name="chase-input",
    code="DK4",
    title=_("Chase"),
    lead=_("Ask a counterparty about a delivery that has not matched or settled."),
    right=DeskRight.FAILS,
    layout=layouts.CHASE,
    service=chasing.chase_send,
    screen="desk/chases/input/",
    columns=listings.CHASE_BRIEFLY[1:],
    success=_("Chase {} was sent."),
    result="chases",
    route="chases/",
    schema="Chase",
    listing=listings.CHASES,
)
_ANSWER = RowsAction(
    "chase-answer",
    _("Answer Chase"),
    DeskRight.FAILS,
    chasing.chases_answer,
    listings.CHASE_BRIEFLY,
    _("Answered"),
    "chases",
    layouts.ANSWER,
)
_ON_BREAKS = {
    verb: RowsAction(
        f"break-{verb}",
        title,
        DeskRight.RECONCILE,
        service,
        listings.BREAK_BRIEFLY,
        done,
        "breaks",
        fields,
    )
    for verb, title, service, done, fields in (
        ("note", _("Note Break"), breaks.breaks_note, _("Noted"), layouts.BREAK_NOTE),
        ("close", _("Close Break"), breaks.breaks_close, _("Closed"), layouts.BREAK_CLOSING),
    )
}
_FROM_CSV = Layout(
    *layouts.RECONCILIATION.fields.values(),
    Field("csv", "CSV", str, required=True, secret=True, max_length=1_000_000),
)


def _reconcile(*, actor: Actor, record: Record) -> None:
    data = (record.get("csv") or "").encode()
    books_reconcile(actor=actor, record=record, name="scenario.csv", data=data)


def _chase(*, actor: Actor, record: Record, number: str) -> None:
    chasing.chase_send(actor=actor, record=record.over({"subject": number}))


def _unanswered(actor: Actor, _today: dt.date) -> QuerySet[Chase]:
    received = Chase.objects.filter(counterparty=actor.participant, status=ChaseStatus.WAITING)
    return received.order_by("-pk")


def _to_answer(_actor: Actor, _now: dt.datetime, chases: list[Chase]) -> Iterator[Task]:
    for each in chases:
        why = sentences(_("{firm} waits for your answer.", firm=each.participant), each.note)
        url = reverse("chases", query={"number": each.number})
        yield Task(each.what, "", None, None, why, each.number, url, _("Answer"), url)


FEATURE = Feature(
    headings=(MenuHeading("DK", _("Desk Tools (not in CCASS)"), 5, is_usual=True),),
    functions=(
        Page("desk/fails/", fails.Fails, "own-fails", "DK3"),
        Page("desk/fails/<slug:fail>/", fails.OneFail, "fail"),
        Page("desk/fails/<slug:fail>/note/", fails.AddNote, "fail-note"),
        _CHASE,
        Enquiry("desk/chases/", fails.Chases, "chases", "DK5", "chases/"),
        Actions(
            {"answer": _ANSWER},
            "chases/{}/",
            "{}_chase",
            latest_with("participant", "chase", selectors.chases, "from"),
            "desk/chases/{}/",
        ),
        Page("desk/reconcile/", reconciling.Reconcile, "reconcile", "DK6"),
        Enquiry("desk/breaks/", reconciling.Breaks, "breaks", "DK7", "breaks/"),
        Page("desk/breaks/<slug:break_number>/", reconciling.OneBreak, "break"),
        Detail("breaks/<slug:break_number>/", listings.BREAKS),
        Actions(
            _ON_BREAKS,
            "breaks/{}/",
            "{}_break",
            latest_with("item", "break", selectors.breaks, "item"),
            "desk/breaks/{}/",
        ),
        Enquiry(
            "desk/reconciliations/",
            reconciling.Reconciliations,
            "reconciliations",
            "DK8",
            "reconciliations/",
        ),
        Page("desk/debrief/", fails.DayDebrief, "debrief", "DK9"),
    ),
    routes={
        "reconciliations/": api.Reconcile,
        "fails/": api.Fails,
        "fails/<slug:fail>/notes/": api.FailNotes,
        "debrief/": api.DayDebrief,
    },
    steps={
        "reconcile": Step(DeskRight.RECONCILE, _FROM_CSV, _reconcile),
        "chase": Step(DeskRight.FAILS, layouts.CHASE.without("subject"), _chase, BY_REFERENCE),
        "note_fail": Step(DeskRight.FAILS, layouts.FAIL_NOTE, chasing.fail_note_add, BY_REFERENCE),
    },
    rights=DeskRight,
    topics=DeskTopic,
    searches=(
        Search("break", _("Break"), listings.BREAKS, "break"),
        Search("chase", _("Chase"), listings.CHASES, "chases?number="),
    ),
    tasks=(
        Tasks(
            DeskHeading.CHASES, DeskRight.FAILS, "chases?status=waiting", _unanswered, _to_answer
        ),
    ),
    queues=(Queue(_("Open breaks"), "breaks?status=open", listings.BREAKS),),
)
