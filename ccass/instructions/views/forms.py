from collections.abc import Mapping, Sequence
from typing import Any

from ccass.core.actors import Actor, Right
from ccass.core.calendar import DAY
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.records import Layout, Record
from ccass.core.refusals import not_yours, only
from ccass.core.windows import SI_MAINTENANCE
from ccass.core.words import Cause, ParticipantType, Payment, Side
from ccass.instructions import listings
from ccass.instructions.history import changes_told
from ccass.instructions.layouts import HIDE, ISI, LAYOUTS, MATCHING, SI
from ccass.instructions.models import HiddenFrom, Instruction
from ccass.instructions.selectors import instructions, stored_values
from ccass.instructions.services.hiding import content_hide
from ccass.instructions.services.maintenance import (
    changeable,
    isi_input,
    si_change,
    si_input,
)
from ccass.market.screens import WindowedInput
from ccass.market.selectors import market_calendar
from ccass.terminal.columns import Column

#: What the next SI of a run most likely shares with the last.
_OF_A_RUN = {"type", "counterparty", "settlement_date", "payment"}


class _InstructionForm(WindowedInput):
    window = SI_MAINTENANCE
    result = "si"
    keeps_templates = True

    def columns_of(self, subject: Any) -> Sequence[Column]:
        return listings.INPUT_OF[subject.kind]

    def initial(self) -> Mapping[str, Any]:
        day = market_calendar().day_after(self.request.now.date() - DAY, settling=True)
        return {"settlement_date": day, "payment": Payment.DVP}

    def given(self) -> Mapping[str, Any]:
        """`copy` names an instruction whose terms to start from; `after`, one whose parties."""
        asked, actor = self.request.GET, self.request.actor
        if not (number := asked.get("copy") or asked.get("after")):
            return super().given()
        if not (si := instructions(actor).filter(pk=number).first()):
            raise not_yours()
        values = stored_values(si) | {"reference": ""}
        if si.settlement_date < self.request.now.date():
            del values["settlement_date"]
        return {
            name: value for name, value in values.items() if "copy" in asked or name in _OF_A_RUN
        }


class InputSI(_InstructionForm):
    title = _("Input SI")
    right = Right.SI_INPUT
    layout = SI
    success = _("SI {} was input.")

    def act(self, actor: Actor, record: Record) -> Instruction:
        return only(si_input(actor=actor, records=[record]))


class AnswerSI(InputSI):
    """Input SI, filled in as the other side of a counterparty's."""

    title = _("Input SI to match")
    keeps_templates = False

    def initial(self) -> Mapping[str, Any]:
        request = self.request
        theirs = listings.ALLEGED.row(request.actor, request.now.date(), self.kwargs["alleged"])
        side = theirs["type"] and Side(theirs["type"]).opposite
        mirrored = {"type": side, "counterparty": theirs["participant"]}
        return mirrored | {name: theirs[name] for name in MATCHING}


class InputISI(_InstructionForm):
    title = _("Input ISI")
    lead = _("Between an investor and another participant. It needs no matching.")
    right = Right.ISI_INPUT
    layout = ISI
    success = _("ISI {} was input.")

    def initial(self) -> Mapping[str, Any]:
        if ParticipantType.of(self.request.actor.participant) is ParticipantType.INVESTOR:
            return {**super().initial(), "type": Side.DELIVER, "payment": Payment.FOP}
        return {**super().initial(), "affirmation": True}

    def act(self, actor: Actor, record: Record) -> Instruction:
        return only(isi_input(actor=actor, records=[record]))


class ChangeSI(_InstructionForm):
    title = _("Change")
    right = Right.SI_CHANGE
    success = _("{} was changed.")
    changing, keeps_templates = True, False

    def get_layout(self) -> Layout:
        own = instructions(self.request.actor).filter(pk=self.kwargs["number"])
        return LAYOUTS[own.values_list("kind", flat=True).first() or Cause.SI]

    def initial(self) -> Mapping[str, Any]:
        return stored_values(changeable(self.request.actor, self.kwargs["number"]))

    def act(self, actor: Actor, record: Record) -> Instruction:
        self._before = self.initial()
        return si_change(actor=actor, number=self.kwargs["number"], record=record)

    def notice(self, subject: Any) -> str:
        changed = changes_told(self._before, stored_values(subject))
        return sentences(changed and _("{text}.", text=changed), super().notice(subject))


class HideContent(WindowedInput):
    title = _("Hide SI Content from a Counterparty")
    right = Right.SI_OPTIONS
    window = SI_MAINTENANCE
    layout = HIDE
    columns = listings.HIDDEN_FROM.columns
    result, result_takes_key = "hidden", False
    success = _("It was added to your list.")

    def act(self, actor: Actor, record: Record) -> HiddenFrom:
        return content_hide(actor=actor, record=record)
