from collections.abc import Mapping, Sequence
from typing import Any

from django.http import HttpResponse

from ccass.core.actors import Actor, Right
from ccass.core.records import Record
from ccass.core.refusals import Refusal, only
from ccass.core.windows import SI_MAINTENANCE
from ccass.core.words import Payment, Side
from ccass.instructions import listings
from ccass.instructions.layouts import MATCHING, SI
from ccass.instructions.models import Instruction
from ccass.instructions.selectors import instructions
from ccass.instructions.services.maintenance import (
    require_unmatched,
    si_change,
    si_delete,
    si_input,
    stored_values,
)
from ccass.journal.selectors import entries
from ccass.market.selectors import market_calendar
from ccass.terminal.columns import cells
from ccass.terminal.http import TerminalRequest
from ccass.terminal.input import InputScreen, RowsScreen
from ccass.terminal.screens import ListScreen, Screen


class _SIForm(InputScreen):
    layout = SI
    columns = listings.INPUT
    result = "si"

    def warning(self) -> str:
        try:
            SI_MAINTENANCE.require_open(self.request.now, market_calendar())
        except Refusal as closed:
            return closed.message
        return ""


class InputSI(_SIForm):
    title = "Input SI"
    right = Right.SI_INPUT
    success = "SI {} was input. The next matching run will look for its other side."

    def initial(self) -> Mapping[str, Any]:
        try:
            day = market_calendar().settlement_day_from(self.request.now.date())
        except Refusal:
            day = None
        return {"settlement_date": day, "payment": Payment.DVP}

    def act(self, actor: Actor, record: Record) -> Instruction:
        return only(si_input(actor=actor, records=[record]))


class AnswerSI(InputSI):
    """Input SI, filled in as the other side of a counterparty's."""

    def initial(self) -> Mapping[str, Any]:
        request = self.request
        theirs = listings.ALLEGED.row(request.actor, request.now.date(), self.kwargs["alleged"])
        mirrored = {"type": Side(theirs["type"]).opposite, "counterparty": theirs["participant"]}
        return mirrored | {name: theirs[name] for name in MATCHING}


class ChangeSI(_SIForm):
    title = "Change SI"
    right = Right.SI_CHANGE
    success = "SI {} was changed."

    def initial(self) -> Mapping[str, Any]:
        si = instructions(self.request.actor).filter(pk=self.kwargs["number"]).first()
        return stored_values(require_unmatched(si, "changed"))

    def act(self, actor: Actor, record: Record) -> Instruction:
        return si_change(actor=actor, number=self.kwargs["number"], record=record)


class DeleteSIs(RowsScreen):
    title = "Delete SI"
    right = Right.SI_DELETE
    columns = (listings.NUMBER, *(column for column in listings.INPUT if column.brief))
    back = "si-deletable"
    success = "Deleted"

    def act(self, actor: Actor, numbers: Sequence[str]) -> Sequence[Instruction | Refusal]:
        return si_delete(actor=actor, numbers=numbers)


class EnquireSI(ListScreen):
    title = "Enquire SI"
    listing = listings.INSTRUCTIONS
    link = "si"
    empty = "You have no SIs yet. Start with Input SI."


class ChangeableSIs(ListScreen):
    title = "Change SI"
    listing = listings.CHANGEABLE
    link = "si-change"
    empty = "Only an unmatched SI can be changed, and you have none. Enquire SI lists the others."


class DeletableSIs(ListScreen):
    title = "Delete SI"
    listing = listings.DELETABLE
    link = "si"
    action = ("si-delete", "Delete ticked SIs")
    empty = "Only an unmatched SI can be deleted, and you have none. Enquire SI lists the others."


class AllegedSIs(ListScreen):
    title = "Enquire Counterparty SI"
    listing = listings.ALLEGED
    template = "instructions/alleged.html"
    link = "si-answer"
    empty = "The last matching run left no SI against you. Look again after the next."

    def url_of(self, pk: object) -> str:
        return super().url_of(pk) if self.request.actor.may(Right.SI_INPUT) else ""


class SIDetails(Screen):
    """Also the result of an input or a change, so any SI right opens it."""

    title = "Settlement Instruction"
    right = None

    def get(self, request: TerminalRequest, number: str) -> HttpResponse:
        if not request.actor.rights & {Right.SI_INPUT, Right.SI_CHANGE, Right.SI_DELETE}:
            request.actor.require(Right.SI_ENQUIRE)
        row = listings.INSTRUCTIONS.row(request.actor, request.now.date(), number)
        return self.render(
            "instructions/details.html",
            title=f"SI {number}",
            si=row,
            terms=cells(listings.INPUT, row),
            standing=cells(listings.STANDING, row),
            trail=entries(request.actor).filter(kind="si", number=number).order_by("pk"),
        )
