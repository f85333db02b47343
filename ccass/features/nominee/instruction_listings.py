"""The lists of elections, subscriptions and votes, and what can be done to ticked rows."""

from dataclasses import replace

from django.db.models import Q

from ccass.core import parse
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.nominee.lines import Option
from ccass.core.words import Action, Currency
from ccass.features.nominee.models import CorporateInstructionVersion
from ccass.features.nominee.parsing import announcement_number
from ccass.features.nominee.selectors import instructions
from ccass.features.nominee.services import instructing
from ccass.features.nominee.words import InstructionKind, InstructionStatus, NomineeRight
from ccass.foundation.declarations.feature import Vocabulary
from ccass.foundation.journal.selectors import HistoryStep
from ccass.foundation.terminal import by
from ccass.foundation.terminal.actions import RowsAction
from ccass.foundation.terminal.columns import Column, Style, named
from ccass.foundation.terminal.listing import Filter, Listing

NUMBER = Column("number", _("Number"), Style.CODE)
STATUS = Column("status", _("Status"), Style.STATUS, words=InstructionStatus)
OPTION = Column("option", _("Option"), words=Vocabulary(lambda _feature: (), *Option, *Currency))
VOTES = (
    Column("resolution", _("Resolution"), Style.NUMBER),
    Column("votes_for", _("Votes for"), Style.QUANTITY, brief=False),
    Column("votes_against", _("Votes against"), Style.QUANTITY, brief=False),
    Column("abstentions", _("Abstentions"), Style.QUANTITY, brief=False),
)
TERMS = (
    Column("kind", _("Kind"), words=InstructionKind, brief=False),
    Column("announcement", _("Announcement"), Style.CODE),
    Column("stock", _("Stock"), Style.CODE),
    Column("account", _("Account"), Style.NUMBER),
    OPTION,
    Column("quantity", _("Quantity"), Style.QUANTITY),
    *VOTES,
    Column("currency", _("Ccy"), Style.CODE),
    Column("amount", _("To pay"), Style.MONEY),
    Column("reference", _("Reference")),
)
STATE = (
    STATUS,
    Column("value", _("Value in HKD"), Style.MONEY, brief=False),
    Column("input_at", _("Input at"), Style.MOMENT, brief=False),
    Column("input_by", _("Input by"), brief=False),
    Column("authorised_by", _("Authorised by"), brief=False),
)
_FILTERS = (
    Filter("kind", _("Kind"), parse.Choice(InstructionKind)),
    by.NUMBER,
    Filter("announcement", _("Announcement"), announcement_number),
    by.STOCK,
    by.REFERENCE,
)
INSTRUCTIONS = Listing(
    name="CorporateInstruction",
    right=NomineeRight.ENQUIRE,
    select=lambda actor, _: instructions(actor),
    columns=(NUMBER, *TERMS, *STATE),
    filters=(Filter("status", _("Status"), parse.Choice(InstructionStatus)), *_FILTERS),
)
_PENDING = Q(status=InstructionStatus.PENDING)
_UNDOABLE = Q(status=InstructionStatus.ACCEPTED) & ~Q(kind=InstructionKind.SUBSCRIPTION)
CHANGEABLE = replace(
    INSTRUCTIONS,
    right=NomineeRight.INSTRUCT,
    select=lambda actor, today: instructions(actor).filter(
        _PENDING | _UNDOABLE & Q(announcement__effective_deadline__gte=today)
    ),
    filters=_FILTERS,
)
PENDING = replace(
    CHANGEABLE,
    right=Right.AUTHORISE,
    select=lambda actor, _: instructions(actor).filter(_PENDING),
    columns=(NUMBER, *TERMS, *(replace(c, brief=True) for c in named(STATE, "value input_by"))),
)

_AUTHORISE = RowsAction(
    name="corporate-authorise",
    title=_("Authorise Corporate Action Instruction"),
    right=Right.AUTHORISE,
    service=instructing.instructions_authorise,
    columns=(NUMBER, *(each for each in TERMS if each.name not in {"kind", "reference"})),
    success=_("Authorised"),
    back="corporate-pending",
)
ACTIONS = {
    "authorise": _AUTHORISE,
    "reject": replace(
        _AUTHORISE,
        name="corporate-reject",
        title=_("Reject Corporate Action Instruction"),
        service=instructing.instructions_reject,
        success=_("Rejected"),
    ),
    "delete": replace(
        _AUTHORISE,
        name="corporate-delete",
        title=_("Delete Corporate Action Instruction"),
        right=NomineeRight.INSTRUCT,
        service=instructing.instructions_delete,
        success=_("Deleted"),
        back="corporate-open",
    ),
}


def history(actor: Actor, number: str) -> list[HistoryStep]:
    own = CorporateInstructionVersion.objects.filter(participant=actor.participant)
    return [
        HistoryStep(
            each.at, Action(each.action).label, each.by, InstructionStatus(each.status).label
        )
        for each in own.filter(instruction=number).order_by("pk")
    ]
