"""Input, change and delete SIs (12.1.2, 12.1.5)."""

from collections.abc import Sequence
from typing import Any

from ccass.core.actors import Actor, Right
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.core.schedule import SI_MAINTENANCE
from ccass.core.words import Status
from ccass.db import bulk
from ccass.instructions.checks import Checker
from ccass.instructions.layouts import SI, STORED
from ccass.instructions.models import Instruction
from ccass.instructions.selectors import instructions
from ccass.instructions.services.history import record_versions
from ccass.journal.services import changes, journal
from ccass.market.selectors import market_calendar
from ccass.market.services.lock import market_lock
from ccass.market.services.numbers import numbers_take

_ATTNAMES = {"counterparty": "counterparty_id", "stock": "stock_id"}


def si_input(*, actor: Actor, records: Sequence[Record]) -> list[Instruction | Refusal]:
    """Accept each sound SI and refuse each other, in the order given."""
    with market_lock(actor, Right.SI_INPUT) as now:
        records = [record.over(SI.defaults) for record in records]
        checker = Checker(actor, now, records)
        for record in records:
            checker.check(record)
        sound = [record for record in records if not record.faults]
        accepted = dict(zip(numbers_take("S", len(sound)), sound, strict=True))
        common = {
            "participant_id": actor.participant,
            "input_at": now,
            "input_by": actor.username,
            "state": Status.UNMATCHED,
            "mismatch": "",
            "differs": "",
        }
        made = [Instruction(number=n, **_attributes(r), **common) for n, r in accepted.items()]
        names = ("number", "market", *STORED)
        rows = ([si.serializable_value(name) for name in names] for si in made)
        bulk.insert(Instruction, names, rows, **common)
        record_versions(accepted)
        journal(actor, now, "si", "input", {si.number: _given(si) for si in made})
        in_order = iter(made)
        return [Refusal.of(each.faults) if each.faults else next(in_order) for each in records]


def si_change(*, actor: Actor, number: str, record: Record) -> Instruction:
    """Change the fields that `record` gives. It keeps its number and its place in the order."""
    with market_lock(actor, Right.SI_CHANGE) as now:
        si = require_unmatched(instructions(actor).filter(pk=number).first(), "changed")
        before = stored_values(si)
        renamed = {"stock": ""} if record.get("isin") else {}
        record = record.over(SI.defaults | before | renamed)
        Checker(actor, now, [record]).check(record)
        require_sound([record])
        if differences := changes(before, {name: record[name] for name in STORED}):
            for name, value in _attributes(record).items():
                setattr(si, name, value)
            si.mismatch = si.differs = ""
            si.save()
            record_versions([number])
        journal(actor, now, "si", "change", {number: differences})
        return si


def si_delete(*, actor: Actor, numbers: Sequence[str]) -> list[Instruction | Refusal]:
    with market_lock(actor, Right.SI_DELETE) as now:
        own = instructions(actor).filter(number__among=numbers)
        found = {si.number: si for si in own.select_related("counterparty", "stock")}
        calendar = market_calendar()
        outcomes: list[Instruction | Refusal] = []
        for number in numbers:
            try:
                si = require_unmatched(found.get(number), "deleted")
                SI_MAINTENANCE.require_open(now, calendar)
                outcomes.append(si)
            except Refusal as refusal:
                outcomes.append(refusal)
        deleted = [each.number for each in outcomes if isinstance(each, Instruction)]
        gone = Instruction.objects.filter(number__among=deleted)
        gone.update(state=Status.DELETED, mismatch="", differs="")
        record_versions(deleted)
        journal(actor, now, "si", "delete", {number: {} for number in deleted})
        return outcomes


def require_unmatched(si: Instruction | None, verb: str) -> Instruction:
    if si is None:
        raise Refusal(Code.NOT_FOUND, "You have no SI with that number. Check it.")
    if si.state != Status.UNMATCHED:
        message = f"{si.number} has been {si.state}. Only an unmatched SI can be {verb}."
        raise Refusal(Code.WRONG_STATUS, message)
    return si


def stored_values(si: Instruction) -> dict[str, Any]:
    return {name: si.serializable_value(name) for name in STORED}


def _given(si: Instruction) -> dict[str, Any]:
    return {name: value for name, value in stored_values(si).items() if value}


def _attributes(record: Record) -> dict[str, Any]:
    return {_ATTNAMES.get(name, name): record[name] for name in ("market", *STORED)}
