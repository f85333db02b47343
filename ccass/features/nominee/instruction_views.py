"""The screens of elections, subscriptions and votes."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.nominee.lines import Option, instructed
from ccass.core.nominee.working import summary
from ccass.core.phrases import sentences
from ccass.core.records import Layout, Record
from ccass.features.nominee import instruction_listings as listings
from ccass.features.nominee.layouts import INSTRUCTIONS
from ccass.features.nominee.models import CorporateInstruction
from ccass.features.nominee.services import instructing
from ccass.features.nominee.today import closing
from ccass.features.nominee.windows import TAKES, deadline_at
from ccass.features.nominee.words import TITLES, InstructionKind, NomineeRight
from ccass.foundation.terminal.columns import cells
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.input import InputScreen
from ccass.foundation.terminal.screens import ListScreen, Screen


class InstructionForm(InputScreen):
    """Beside the form, it lists the firm's announcements that take this kind of instruction."""

    template = "nominee/input.html"

    def render(self, template: str, **context: Any) -> HttpResponse:
        actor, now, calendar = self.request.actor, self.request.now, market_calendar()
        coming = closing(actor, now.date()) if actor.may(NomineeRight.ENQUIRE) else ()
        offers = [
            {"of": each, "terms": summary(each.terms), "closes": closes}
            for each in coming
            if TITLES[TAKES[each.kind]] == self.title
            and now
            < (closes := deadline_at(each.kind, each.effective_deadline or now.date(), calendar))
        ]
        return super().render(template, **context, offers=offers)

    def notice(self, subject: Any) -> str:
        return sentences(super().notice(subject), _consequence(subject))


class Change(InputScreen):
    title = _("Change Corporate Action Instruction")
    right = NomineeRight.INSTRUCT
    changing = True
    columns = listings.TERMS
    result = "corporate-instruction"
    success = _("{} was changed.")

    def get_layout(self) -> Layout:
        return INSTRUCTIONS[self._own().kind].without("announcement")

    def initial(self) -> Mapping[str, Any]:
        return instructing.terms_of(self._own())

    def act(self, actor: Actor, record: Record) -> CorporateInstruction:
        number = self.kwargs["instruction"]
        return instructing.instruction_change(actor=actor, number=number, record=record)

    def notice(self, subject: Any) -> str:
        return sentences(super().notice(subject), _consequence(subject))

    def _own(self) -> CorporateInstruction:
        return instructing.changeable(self.request.actor, self.kwargs["instruction"])


class Instructions(ListScreen):
    """List your elections, subscriptions and votes."""

    title = _("Enquire Corporate Action Instruction")
    listing = listings.INSTRUCTIONS
    link = "corporate-instruction"
    empty = _("You have given no instruction. The Corporate Action Diary shows what takes one.")


class Changeable(Instructions):
    title = _("Change or Delete Corporate Action Instruction")
    lead = _("Open an instruction to change it. A subscription cannot be undone once accepted.")
    listing = listings.CHANGEABLE
    actions = {_("Delete"): "corporate-delete"}
    empty = _("Only what is pending, or an election or a vote before its deadline, can be changed.")


class Pending(Instructions):
    title = _("Authorise Corporate Action Instruction")
    listing = listings.PENDING
    actions = {_("Authorise"): "corporate-authorise", _("Reject"): "corporate-reject"}
    empty = _("Nothing is pending. An instruction comes here when it is over its maker's limit.")


class Details(Screen):
    title = _("Corporate action instruction")
    right = None

    def get(self, request: TerminalRequest, instruction: str) -> HttpResponse:
        actor, today = request.actor, request.now.date()
        if not actor.rights & {NomineeRight.INSTRUCT, Right.AUTHORISE}:
            actor.require(NomineeRight.ENQUIRE)
        row = listings.INSTRUCTIONS.row(actor, today, instruction)
        return self.render(
            "nominee/instruction.html",
            title=f"{InstructionKind(row['kind']).label} {instruction}",
            terms=cells(listings.TERMS, row),
            state=cells(listings.STATE, row),
            history=listings.history(actor, instruction),
            instruction=row,
            is_changeable=listings.CHANGEABLE.select(actor, today).filter(pk=instruction).exists(),
            another=reverse(f"{row['kind']}-input", query={"announcement": row["announcement"]}),
        )


def _consequence(each: CorporateInstruction) -> str:
    """Say what an election would bring, or what a subscription commits the firm to."""
    of = each.announcement
    if each.kind == InstructionKind.ELECTION:
        *_forgone, line = instructed(of.terms, (), [each.choice])
        money = {"currency": line.currency, "amount": line.amount}
        if each.option != Option.SCRIP:
            return _("By itself it would bring {currency} {amount:,.2f}.", **money)
        told = _("By itself it would bring {shares:,} new shares and {currency} {amount:,.2f}.")
        return told.format(shares=line.shares, **money)
    if each.kind == InstructionKind.VOTE:
        return ""
    fee = market_parameters().corporate_action(each.quantity, of.stock.lot).amount
    return sentences(
        _("Once accepted, it cannot be changed or deleted."),
        _("Its fee is HKD {amount:,.2f}.", amount=fee) if fee else "",
    )
