"""Input, change, delete and authorise SIs and ISIs (12.1.2, 12.1.5, 12.3)."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from ccass.books.market.selectors import market_parameters, rules_fixed
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.books.market.valuation import Valuer
from ccass.books.participants.maker_checker import input_by, own_record, require_status
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.limits import is_within_limit
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal, accepted
from ccass.core.words import BEFORE_MATCHING, CHANGEABLE, Action, Cause, Status
from ccass.features.instructions.checks import Checker, is_too_late, needs_leave
from ccass.features.instructions.layouts import ISI, LAYOUTS, SI, STORED
from ccass.features.instructions.models import HiddenFrom, Instruction
from ccass.features.instructions.selectors import barred_firms, stored_values
from ccass.features.instructions.services import history
from ccass.features.instructions.services.acting import Outcomes, each_own, select
from ccass.features.instructions.services.alleging import allegements_end
from ccass.features.instructions.services.isis import isis_issue
from ccass.features.instructions.warnings import note_warnings
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.journal.services import changes, journal

_ATTNAMES = {"counterparty": "counterparty_id", "stock": "stock_id"}


def si_input(*, actor: Actor, records: Sequence[Record]) -> Outcomes:
    """Input SIs in the order given. Each is accepted or refused on its own."""
    with market_lock(actor, Right.SI_INPUT) as now, rules_fixed():
        return _input(actor, now, Cause.SI, records)


def isi_input(*, actor: Actor, records: Sequence[Record]) -> Outcomes:
    with market_lock(actor, Right.ISI_INPUT) as now, rules_fixed():
        return _input(actor, now, Cause.ISI, records)


def si_change(*, actor: Actor, number: str, record: Record) -> Instruction:
    """Change the fields of an SI that `record` gives.

    It keeps its number, and loses any authorisation.
    """
    with market_lock(actor, Right.SI_CHANGE) as now:
        si = changeable(actor, number)
        before = stored_values(si)
        if record.get("isin"):
            record = record.over({"stock": ""})
        record = record.over(SI.defaults | ISI.defaults | before)
        Checker(actor, now, Cause(si.kind), [record]).check(record, si.settlement_date)
        require_sound([record])
        if differences := changes(before, {name: record[name] for name in STORED}):
            si.add_maker(actor)
            (attributes,) = _attributes(actor, Valuer(now.date(), [record["stock"]]), [record])
            for name, value in (attributes | history.UNSEEN).items():
                setattr(si, name, value)
            si.save()
            history.record_step(now, [number], Action.CHANGE, actor.username)
            if si.alleged_to != si.counterparty_id:
                _end_allegements(now, [si], Action.CHANGE)
            isis_issue(now, [si])
        journal(actor, now, "instruction", Action.CHANGE, {number: differences})
        note_warnings(now.date(), [si])
        return si


def si_delete(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Delete SIs that are pending or unmatched, and ISIs that are not yet affirmed."""

    def check(si: Instruction) -> None:
        require_status(si, BEFORE_MATCHING)
        if not si.input_by:
            other = si.counterparty_id
            message = _("{counterparty} input this. Reject it instead.", counterparty=other)
            raise Refusal(Code.WRONG_STATUS, message)

    with market_lock(actor, Right.SI_DELETE) as now:
        outcomes = each_own(actor, now, numbers, check)
        history.record_act(
            actor, now, accepted(outcomes), Action.DELETE, state=Status.DELETED, **history.UNSEEN
        )
        history.record_for_twins(now, accepted(outcomes), Action.DELETE, state=Status.DELETED)
        _end_allegements(now, accepted(outcomes), Action.DELETE)
        return outcomes


def si_authorise(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Authorise pending SIs and ISIs that others input, up to your own limit."""

    def check(si: Instruction) -> None:
        for named in (si.counterparty, si.stock):
            if named.suspended:
                message = _("{named} has been suspended since it was input.", named=named.pk)
                raise Refusal(Code.SUSPENDED, message)
        if firms := barred & {si.participant_id, si.counterparty_id}:
            raise needs_leave(min(firms))
        if is_too_late(si.settlement_date, now.date(), parameters):
            message = _(
                "Its date, {settlement_date}, has passed. Have it changed, or reject it.",
                settlement_date=si.settlement_date,
            )
            raise Refusal(Code.DATE_OUT_OF_RANGE, message)
        si.state = Status.UNMATCHED

    with market_lock(actor, Right.AUTHORISE) as now:
        parameters = market_parameters()
        barred = barred_firms(parameters)
        outcomes = select(actor, now, numbers).authorise(check)
        done, by = accepted(outcomes), actor.username
        history.record_act(
            actor, now, done, Action.AUTHORISE, state=Status.UNMATCHED, authorised_by=by
        )
        isis_issue(now, done)
        note_warnings(now.date(), done)
        return outcomes


def si_reject(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Turn down pending SIs and ISIs."""
    with market_lock(actor, Right.AUTHORISE) as now:
        outcomes = each_own(actor, now, numbers, lambda si: require_status(si, [Status.PENDING]))
        history.record_act(actor, now, accepted(outcomes), Action.REJECT, state=Status.REJECTED)
        _end_allegements(now, accepted(outcomes), Action.REJECT)
        return outcomes


def changeable(actor: Actor, number: str) -> Instruction:
    return own_record(actor, Instruction.objects.all(), number, CHANGEABLE)


def _end_allegements(now: dt.datetime, own: Sequence[Instruction], action: Action) -> None:
    allegements_end(now, [si.number for si in own if si.alleged_to], action)


def _input(actor: Actor, now: dt.datetime, kind: Cause, records: Sequence[Record]) -> Outcomes:
    defaults = SI.defaults | ISI.defaults | LAYOUTS[kind].defaults
    records = [record.over(defaults) for record in records]
    checker = Checker(actor, now, kind, records)
    for record in records:
        checker.check(record)
    sound = [record for record in records if not record.faults]
    numbers = numbers_take("S" if kind is Cause.SI else "I", len(sound))
    common = {"participant_id": actor.participant, "kind": kind, **input_by(actor, now)}
    valuer = Valuer(now.date(), (record["stock"] for record in sound))
    made = [
        Instruction(number=number, **common, **own)
        for number, own in zip(numbers, _attributes(actor, valuer, sound), strict=True)
    ]
    bulk.insert_objects(Instruction, made)
    history.record_step(now, numbers, Action.INPUT, actor.username)
    journal(actor, now, "instruction", Action.INPUT, {si.number: _trail_details(si) for si in made})
    isis_issue(now, made)
    note_warnings(now.date(), made, valuer)
    in_order = iter(made)
    return [Refusal.of(each.faults) if each.faults else next(in_order) for each in records]


def _attributes(actor: Actor, valuer: Valuer, records: Sequence[Record]) -> list[dict[str, Any]]:
    """Turn checked records into instructions' fields. One over the maker's limit is pending."""
    hidden = {row.counterparty_id for row in rows_where(HiddenFrom, participant=actor.participant)}
    found = []
    for record in records:
        value = valuer.value(
            *(record[name] for name in ("stock", "quantity", "amount", "currency"))
        )
        found.append(
            {_ATTNAMES.get(name, name): record[name] for name in ("market", *STORED)}
            | {
                "value": value,
                "state": Status.UNMATCHED if is_within_limit(actor, value) else Status.PENDING,
                "authorised_by": "",
                "hidden": record["counterparty"] in hidden,
            }
        )
    return found


def _trail_details(si: Instruction) -> dict[str, Any]:
    return {name: value for name, value in stored_values(si).items() if value}
