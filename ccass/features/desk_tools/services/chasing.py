"""Keep notes on fails, chase counterparties, and answer their chases."""

import datetime as dt
from collections.abc import Sequence

from django.db.models import Q

from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.books.settlement.models import Position
from ccass.core.accounts import OUTSIDERS
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal, accepted, each_of
from ccass.core.words import UNINSTRUCTED, Side, Status
from ccass.features.desk_tools.fails import fail_of
from ccass.features.desk_tools.layouts import CHASE, FAIL_NOTE
from ccass.features.desk_tools.models import Chase, FailNote
from ccass.features.desk_tools.words import ChaseStatus, DeskRight, DeskTopic
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.selectors import alleged_instructions, instructions
from ccass.foundation.journal.services import journal


def fail_note_add(*, actor: Actor, number: str, record: Record) -> FailNote:
    """Add a note to a fail, with the date for which it has been promised, if it has."""
    with market_lock(actor, DeskRight.FAILS) as now:
        fail_of(actor, now, number)
        record = record.over(FAIL_NOTE.defaults)
        require_sound([record])
        _require_not_past(record["promised"], now)
        journal(actor, now, DeskTopic.FAIL, "add", {number: record.values})
        return FailNote.objects.create(
            participant=actor.participant,
            subject=number,
            at=now,
            by=actor.username,
            **record.values,
        )


def chase_send(*, actor: Actor, record: Record) -> Chase:
    """Send a counterparty a note about a delivery that has not settled."""
    with market_lock(actor, DeskRight.FAILS) as now:
        record = record.over(CHASE.defaults)
        require_sound([record])
        chase = _about(actor, record["subject"].upper())
        own = Chase.objects.filter(participant=actor.participant, subject=chase.subject)
        if waiting := own.filter(status=ChaseStatus.WAITING, at__date=now.date()).first():
            message = _("You chased it today with {number}. Wait for the answer.", number=waiting)
            raise Refusal(Code.DUPLICATE, message, field="subject")
        (chase.number,) = numbers_take("CH", 1)
        chase.participant, chase.at, chase.note = actor.participant, now, record["note"]
        chase.status = ChaseStatus.WAITING
        chase.save(force_insert=True)
        journal(actor, now, DeskTopic.CHASE, "input", {chase.number: record.values})
        return chase


def chases_answer(
    *,
    actor: Actor,
    numbers: Sequence[str],
    status: str,
    note: str = "",
    promised: dt.date | None = None,
) -> list[Chase | Refusal]:
    """Answer the chases that other firms have sent you."""
    with market_lock(actor, DeskRight.FAILS) as now:
        if (status == ChaseStatus.PROMISED) != bool(promised):
            message = _("Give a date with a promise, and with no other answer.")
            raise Refusal(Code.INVALID, message, field="promised")
        _require_not_past(promised, now)
        answer = {"status": status, "answer": note, "promised": promised, "answered_at": now}

        def give(chase: Chase) -> None:
            if chase.participant == actor.participant:
                message = _("You sent {number}. Only {firm} can answer it.")
                raise Refusal(Code.INVALID, message.format(number=chase, firm=chase.counterparty))
            if chase.answered_at:
                raise Refusal(Code.WRONG_STATUS, _("{number} has been answered.", number=chase))
            for name, value in answer.items():
                setattr(chase, name, value)

        ours = Chase.objects.filter(
            Q(counterparty=actor.participant) | Q(participant=actor.participant)
        )
        outcomes = each_of(numbers, ours.filter(number__among=numbers).in_bulk(), give)
        done = [each.number for each in accepted(outcomes)]
        ours.filter(number__among=done).update(**answer)
        details = {"status": status, "note": note, "promised": promised}
        journal(actor, now, DeskTopic.CHASE, "answer", dict.fromkeys(done, details))
        return outcomes


def _about(actor: Actor, number: str) -> Chase:
    """Start a chase, with the counterparty and the terms of the delivery that has that number."""
    firm = actor.participant
    if alleged := alleged_instructions(actor).filter(pk=number).first():
        other = alleged.participant_id
        return Chase(counterparty=other, subject=number, their_subject=number, what=_terms(alleged))
    si = instructions(actor).filter(pk=number).select_related("position").first()
    if si and si.state in {Status.UNMATCHED, Status.UNAFFIRMED}:
        other = si.counterparty_id
        return Chase(counterparty=other, subject=number, their_subject=si.twin, what=_terms(si))
    own = Position.objects.filter(Q(deliverer=firm) | Q(receiver=firm), kind__in=UNINSTRUCTED)
    if not (position := si.position if si else own.filter(pk=number).first()) and not si:
        raise _of_subject(Code.INVALID, _("You have nothing under that number. Check it."))
    if not position or position.closed_at:
        raise _of_subject(
            Code.WRONG_STATUS, _("Only what is unmatched or unsettled can be chased.")
        )
    delivers = position.deliverer == firm
    if (other := position.receiver if delivers else position.deliverer) in OUTSIDERS:
        raise _of_subject(Code.INVALID, _("That is a CNS position, and HKSCC takes no chase."))
    theirs = position.receiver_instruction if delivers else position.deliverer_instruction
    sides = position.deliverer, position.receiver
    what = _told(*sides, position.open_quantity, position.stock_id, position.due)
    return Chase(counterparty=other, subject=number, their_subject=theirs or number, what=what)


def _terms(si: Instruction) -> str:
    if si.hidden:
        return _("{number}, whose terms are hidden", number=si.number)
    sides = si.participant_id, si.counterparty_id
    deliverer, receiver = sides if si.type == Side.DELIVER else reversed(sides)
    return _told(deliverer, receiver, si.quantity, si.stock_id, si.settlement_date)


def _told(deliverer: str, receiver: str, quantity: int, stock: str, due: dt.date) -> str:
    return _(
        "{quantity:,} of {stock} from {deliverer} to {receiver}, due {due}",
        quantity=quantity,
        stock=stock,
        deliverer=deliverer,
        receiver=receiver,
        due=due,
    )


def _of_subject(code: Code, message: str) -> Refusal:
    return Refusal(code, message, field="subject")


def _require_not_past(promised: dt.date | None, now: dt.datetime) -> None:
    if promised and promised < now.date():
        message = _("That date has passed. Give today or a later date.")
        raise Refusal(Code.DATE_OUT_OF_RANGE, message, field="promised")
