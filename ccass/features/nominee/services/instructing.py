"""Input, change, delete and authorise elections, subscriptions and votes (6.2.1, 8.2.7)."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.books.participants.maker_checker import Selection, input_by, own_record
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.limits import is_within_limit
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal, accepted
from ccass.core.words import Action
from ccass.features.nominee.layouts import INSTRUCTIONS
from ccass.features.nominee.models import CorporateInstruction
from ccass.features.nominee.services.instruction_book import InstructionBook
from ccass.features.nominee.services.instruction_history import record_step
from ccass.features.nominee.windows import WINDOWS
from ccass.features.nominee.words import (
    InstructionKind,
    InstructionStatus,
    NomineeRight,
    NomineeTopic,
)
from ccass.foundation.journal.services import Details, changes, journal

Outcomes = list[CorporateInstruction | Refusal]
IN_FORCE = (InstructionStatus.PENDING, InstructionStatus.ACCEPTED)


def election_input(*, actor: Actor, records: Sequence[Record]) -> Outcomes:
    """Elect scrip or another currency. Each instruction is accepted or refused on its own."""
    return _input(actor, InstructionKind.ELECTION, records)


def subscription_input(*, actor: Actor, records: Sequence[Record]) -> Outcomes:
    """Take up rights, apply for excess, or accept an offer. Once accepted, it cannot be undone."""
    return _input(actor, InstructionKind.SUBSCRIPTION, records)


def vote_input(*, actor: Actor, records: Sequence[Record]) -> Outcomes:
    """Vote on resolutions. Each instruction is accepted or refused on its own."""
    return _input(actor, InstructionKind.VOTE, records)


INPUTS: dict[str, Callable[..., Outcomes]] = {
    InstructionKind.ELECTION: election_input,
    InstructionKind.SUBSCRIPTION: subscription_input,
    InstructionKind.VOTE: vote_input,
}


def instruction_change(*, actor: Actor, number: str, record: Record) -> CorporateInstruction:
    """Change an instruction before its deadline. It loses any authorisation."""
    with market_lock(actor, NomineeRight.INSTRUCT) as now:
        each = changeable(actor, number)
        before = terms_of(each)
        for name in sorted(record.values.keys() - before.keys()):
            record.refuse(name, Code.INVALID, _("An instruction of this kind has no such field."))
        record = record.over(before)
        if record.get("announcement") not in {each.announcement_id, None}:
            message = _("An instruction cannot move to another announcement. Input a new one.")
            record.refuse("announcement", Code.INVALID, message)
        book = InstructionBook(actor, now, [each.announcement_id])
        book.set_aside(each)
        book.fill(each, record)
        require_sound([record])
        each.add_maker(actor)
        each.authorised_by = ""
        _decide(actor, book, each)
        _store(actor, now, book, [each], Action.CHANGE, {number: changes(before, terms_of(each))})
        return each


def instructions_delete(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Delete instructions that are pending, and elections and votes before their deadline."""
    with market_lock(actor, NomineeRight.INSTRUCT) as now:
        chosen, book = _select(actor, now, numbers)

        def delete(each: CorporateInstruction) -> None:
            _require_undoable(each)
            if not each.is_pending:
                book.require_in_time(each.announcement_id)
            each.status = InstructionStatus.DELETED

        outcomes = chosen.each(delete, IN_FORCE)
        _store(actor, now, book, accepted(outcomes), Action.DELETE)
        return outcomes


def instructions_authorise(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Authorise pending instructions that others input. Each is checked again as things stand."""
    with market_lock(actor, Right.AUTHORISE) as now:
        chosen, book = _select(actor, now, numbers)

        def accept(each: CorporateInstruction) -> None:
            record = Record(terms_of(each))
            book.fill(each, record)
            require_sound([record])
            book.accept(each)

        outcomes = chosen.authorise(accept)
        _store(actor, now, book, accepted(outcomes), Action.AUTHORISE)
        return outcomes


def instructions_reject(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Turn down pending instructions."""
    with market_lock(actor, Right.AUTHORISE) as now:
        chosen, book = _select(actor, now, numbers)

        def reject(each: CorporateInstruction) -> None:
            each.status = InstructionStatus.REJECTED

        outcomes = chosen.each(reject, [InstructionStatus.PENDING])
        _store(actor, now, book, accepted(outcomes), Action.REJECT)
        return outcomes


def changeable(actor: Actor, number: str) -> CorporateInstruction:
    each = own_record(actor, CorporateInstruction.objects.all(), number, IN_FORCE)
    _require_undoable(each)
    return each


def terms_of(each: CorporateInstruction) -> dict[str, object]:
    """Return the values of the fields with which it was input."""
    return {name: each.serializable_value(name) for name in INSTRUCTIONS[each.kind].fields}


def _input(actor: Actor, kind: InstructionKind, records: Sequence[Record]) -> Outcomes:
    with market_lock(actor, NomineeRight.INSTRUCT) as now:
        records = [record.over(INSTRUCTIONS[kind].defaults) for record in records]
        book = InstructionBook(actor, now, [record.get("announcement") for record in records])
        new = partial(CorporateInstruction, participant=actor.participant, **input_by(actor, now))
        outcomes: Outcomes = []
        for record in records:
            book.fill(each := new(kind=kind), record)
            if not record.faults:
                _decide(actor, book, each)
            outcomes.append(Refusal.of(record.faults) if record.faults else each)
        made = accepted(outcomes)
        for each, number in zip(made, numbers_take("G", len(made)), strict=True):
            each.number = number
        given = {each.pk: {k: v for k, v in terms_of(each).items() if v} for each in made}
        _store(actor, now, book, made, Action.INPUT, given)
        return outcomes


def _decide(actor: Actor, book: InstructionBook, each: CorporateInstruction) -> None:
    each.status = InstructionStatus.PENDING
    if is_within_limit(actor, each.value):
        book.accept(each)


def _require_undoable(each: CorporateInstruction) -> None:
    if each.kind == InstructionKind.SUBSCRIPTION and each.status == InstructionStatus.ACCEPTED:
        message = _("{number} has been accepted, and a subscription cannot be undone.")
        raise Refusal(Code.WRONG_STATUS, message.format(number=each.pk))


def _select(
    actor: Actor, now: dt.datetime, numbers: Sequence[str]
) -> tuple[Selection[CorporateInstruction], InstructionBook]:
    rows = CorporateInstruction.objects.select_related("announcement")
    chosen = Selection(actor, now, rows, numbers, lambda each: WINDOWS[each.kind])
    return chosen, InstructionBook(actor, now, [each.announcement_id for each in chosen.rows])


def _store(
    actor: Actor,
    now: dt.datetime,
    book: InstructionBook,
    done: Sequence[CorporateInstruction],
    action: Action,
    details: Mapping[str, Details] | None = None,
) -> None:
    record_step(now, done, action, actor.username)
    book.write()
    entries = details or {each.pk: {} for each in done}
    journal(actor, now, NomineeTopic.INSTRUCTION, action, entries)
