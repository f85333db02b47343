"""Each step hands its fields to a service. None holds a rule."""

from collections.abc import Callable, Mapping
from functools import partial

from django.db import transaction

from ccass.core import parse
from ccass.core.actors import PARTICIPANT_RIGHTS, SYSTEM, Actor
from ccass.core.records import Record
from ccass.core.refusals import Refusal, only
from ccass.core.words import Side
from ccass.instructions.layouts import SI
from ccass.instructions.selectors import instructions
from ccass.instructions.services.maintenance import si_change, si_delete, si_input
from ccass.market.services.clock import clock_advance
from ccass.operations.registers import REGISTERS, Register
from ccass.participants.selectors import participants_by_id
from ccass.sandbox.scenarios.shapes import MistakeError, texts
from ccass.timetable.runner import run_due

#: Where a scenario's word for an SI's field is not the API's.
_FIELDS = {"ref": "reference", "date": "settlement_date"}
_SI_KEYS = ("as", *_FIELDS, *(name for name in SI.fields if name not in _FIELDS.values()))
_PAIR_KEYS = ("ref", "from", "to", "date", "stock", "quantity", "payment", "amount", "currency")


def clerk(participant: str) -> Actor:
    if participant.upper() not in participants_by_id([participant.upper()]):
        raise MistakeError(f'"{participant}" is not one of the scenario\'s participants.')
    return Actor("(scenario)", participant.upper(), PARTICIPANT_RIGHTS)


def _number(actor: Actor, ref: str) -> str:
    """The participant's latest SI with that reference."""
    if si := instructions(actor).filter(reference=ref).order_by("pk").last():
        return si.number
    raise MistakeError(f'{actor.participant} has no SI with the reference "{ref}".')


def _record(fields: Mapping[str, str], *, partial: bool = False) -> Record:
    return SI.read({_FIELDS.get(key, key): text for key, text in fields.items()}, partial=partial)


def _si(value: object) -> None:
    fields = texts(value, _SI_KEYS)
    only(si_input(actor=clerk(fields.pop("as", "")), records=[_record(fields)]))


@transaction.atomic
def _si_pair(value: object) -> None:
    fields = texts(value, _PAIR_KEYS)
    deliverer, receiver = fields.pop("from", ""), fields.pop("to", "")
    _si(fields | {"as": deliverer, "type": Side.DELIVER, "counterparty": receiver})
    _si(fields | {"as": receiver, "type": Side.RECEIVE, "counterparty": deliverer})


def _change(value: object) -> None:
    fields = texts(value, _SI_KEYS)
    actor = clerk(fields.pop("as", ""))
    number = _number(actor, fields.pop("ref", ""))
    si_change(actor=actor, number=number, record=_record(fields, partial=True))


def _delete(value: object) -> None:
    fields = texts(value, ("as", "ref"))
    actor = clerk(fields.get("as", ""))
    only(si_delete(actor=actor, numbers=[_number(actor, fields.get("ref", ""))]))


def _advance(value: object) -> None:
    if not isinstance(value, str):
        raise MistakeError("It takes a time, such as 2026-03-02 10:30.")
    try:
        to = parse.moment(value)
    except Refusal as refusal:
        raise MistakeError(refusal.message) from None
    clock_advance(actor=SYSTEM, to=to)
    run_due()


def _save(register: Register, value: object) -> None:
    record = register.layout.read(texts(value, register.layout.fields))
    register.save(actor=SYSTEM, records=[record])


STEPS: dict[str, Callable[[object], None]] = {
    "advance": _advance,
    "si": _si,
    "si_pair": _si_pair,
    "change": _change,
    "delete": _delete,
    **{register.singular: partial(_save, register) for register in REGISTERS},
}
