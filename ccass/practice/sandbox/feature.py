from django.conf import settings

from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.functions import Actions, Enquiry
from ccass.foundation.declarations.inputs import Input
from ccass.foundation.terminal.actions import RowsAction
from ccass.foundation.terminal.columns import Column, Style
from ccass.foundation.terminal.listing import Listing
from ccass.foundation.terminal.screens import ListScreen
from ccass.practice.sandbox.api import Reset
from ccass.practice.sandbox.faults import FAULT, fault_add, faults_cancel
from ccass.practice.sandbox.models import Fault
from ccass.practice.sandbox.words import FaultKind, SandboxTopic

_TERMS = (
    Column("kind", _("Fault"), words=FaultKind),
    Column("participant", _("Participant"), Style.CODE),
    Column("route", _("Route"), Style.CODE),
    Column("seconds", _("Seconds"), Style.QUANTITY),
    Column("count", _("Times"), Style.QUANTITY),
)
_FAULTS = Listing(
    name="SandboxFault",
    right=Right.OPERATE,
    select=lambda *_: Fault.objects.all(),
    columns=(
        Column("id", _("Number"), Style.NUMBER),
        *_TERMS,
        Column("left", _("Still to come"), Style.QUANTITY),
    ),
)
_CANCEL = RowsAction(
    "fault-cancel",
    _("Cancel Fault"),
    Right.OPERATE,
    faults_cancel,
    _FAULTS.columns,
    _("Cancelled"),
    "faults",
)


class Faults(ListScreen):
    """List the faults that have been asked for since the last reset."""

    title = _("Sandbox Faults")
    listing = _FAULTS
    tools = {_("Make a Fault"): "fault-input"}
    actions = {_("Cancel Fault"): "fault-cancel"}
    empty = _("Nothing has been asked to go wrong. Start with Make a Fault.")

    @classmethod
    def is_offered(cls, _actor: Actor) -> bool:
        return bool(settings.SANDBOX)


FEATURE = Feature(
    functions=(
        Enquiry("operator/faults/", Faults, "faults", "DK21"),
        Input(
            name="fault-input",
            title=_("Make a Fault"),
            lead=_("It happens to the next so many runs, or requests by a firm's token."),
            right=Right.OPERATE,
            layout=FAULT,
            service=fault_add,
            screen="operator/faults/input/",
            columns=_TERMS,
            success=_("The fault is waiting to happen."),
            result="faults",
            route="operator/faults/",
            schema="SandboxFault",
            listing=_FAULTS,
            step="fault",
        ),
        Actions({"cancel": _CANCEL}, "operator/faults/{}/"),
    ),
    routes={"operator/reset/": Reset},
    topics=SandboxTopic,
)
