"""Ask for faults in a sandbox, and use them up."""

import datetime as dt
from collections.abc import Sequence

from django.conf import settings
from django.db.models import F

from ccass.books.market.services.lock import market_lock
from ccass.books.participants.selectors import participants_by_id
from ccass.books.participants.services.firms import find_participant
from ccass.core import parse
from ccass.core.actors import SYSTEM, Actor, Right
from ccass.core.language import _
from ccass.core.records import Field, Layout, Record, require_sound
from ccass.core.refusals import Code, Refusal, accepted, each_of
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.journal.services import journal
from ccass.practice.sandbox.models import Fault
from ccass.practice.sandbox.words import FaultKind, SandboxTopic

API = "/api/v1/"
_MOST_WAITING = 100
FAULT = Layout(
    Field("kind", _("Fault"), parse.Choice(FaultKind), required=True),
    Field("count", _("Times"), parse.Whole(1, 1000), default=1, help=_("If blank, 1.")),
    Field(
        "seconds",
        _("Seconds"),
        parse.Whole(0, 600),
        default=1,
        help=_("How late the run is, or how long the program is told to wait. If blank, 1."),
    ),
    Field(
        "participant",
        _("Participant"),
        parse.participant_id,
        help=_("If blank, any firm's requests. The operator's never meet a fault."),
    ),
    Field(
        "route",
        _("Route"),
        parse.Text(100),
        help=_("The start of the routes at which it happens. If blank, any."),
    ),
)


def fault_add(*, actor: Actor, record: Record) -> Fault:
    """Make something go wrong, the next so many times that it can."""
    with market_lock(actor, Right.OPERATE) as now:
        if not settings.SANDBOX:
            message = _("Only a market started by `ccass sandbox` makes faults.")
            raise Refusal(Code.NOT_AVAILABLE, message)
        record = record.over(FAULT.defaults)
        if record.get("participant"):
            find_participant(record, "participant", participants_by_id([record["participant"]]))
        for name in ("participant", "route") if record.get("kind") == FaultKind.LATE_RUN else ():
            if record.get(name):
                record.refuse(name, Code.INVALID, _("A run is late for everyone. Clear this."))
        require_sound([record])
        if len(waiting_faults()) >= _MOST_WAITING:
            message = _("{most} faults are waiting already. Cancel some.", most=_MOST_WAITING)
            raise Refusal(Code.TOO_LARGE, message)
        route = record["route"].removeprefix(API).removeprefix("/")
        fault = Fault.objects.create(**record.values | {"route": route}, left=record["count"])
        journal(actor, now, SandboxTopic.FAULT, "add", {str(fault.pk): record.values})
        return fault


def faults_cancel(*, actor: Actor, numbers: Sequence[str]) -> list[Fault | Refusal]:
    """Cancel what is still to come of faults, by their ids."""
    with market_lock(actor, Right.OPERATE) as now:
        found = {str(each.pk): each for each in waiting_faults()}
        outcomes = each_of(numbers, found, lambda each: setattr(each, "left", 0))
        cancelled = [each.pk for each in accepted(outcomes)]
        Fault.objects.filter(pk__in=cancelled).update(left=0)
        journal(actor, now, SandboxTopic.FAULT, "cancel", {str(pk): {} for pk in cancelled})
        return outcomes


def waiting_faults() -> list[Fault]:
    return rows_where(Fault, left__gt=0)


def fault_use(fault: Fault) -> bool:
    """Use up one of a fault's times, and say whether another request has not used the last."""
    with market_lock(SYSTEM, None):
        return bool(Fault.objects.filter(pk=fault.pk, left__gt=0).update(left=F("left") - 1))


def run_delay(**_signal: object) -> dt.timedelta | None:
    """Tell the runner how late to start the runs that have fallen due, if a fault asks for that."""
    waiting = waiting_faults() if settings.SANDBOX else []
    late = next((each for each in waiting if each.kind == FaultKind.LATE_RUN), None)
    return dt.timedelta(seconds=late.seconds) if late and fault_use(late) else None
