"""Compose each outbound message from an event and from rows that can no longer change.

So a run does no work for these messages, and each reads the same whenever it is fetched.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.db.models import Q

from ccass.books.market.models import Run
from ccass.books.market.selectors import rules_fixed
from ccass.channels.swift import writing
from ccass.channels.swift.corporate.codes import event_code
from ccass.channels.swift.corporate.versions import Versions
from ccass.channels.swift.holds import own_holds
from ccass.channels.swift.models import ANSWER, FirstWording, Inbound
from ccass.channels.swift.orders import trade_date_of
from ccass.channels.swift.references import Reference
from ccass.channels.swift.statuses import (
    SwiftStatus,
    answer_to,
    as_first_worded,
    corporate_status,
    status_fields,
    statuses_at,
)
from ccass.channels.swift.words import AGENTS, CONFIRMATIONS, NO_REFERENCE, Function
from ccass.channels.swift.writing import sequence
from ccass.core.calendar import HONG_KONG
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.phrases import in_english, sentences
from ccass.core.words import Action, Payment, Side, Status
from ccass.features.instructions.models import Instruction, InstructionVersion
from ccass.foundation.journal.models import Occurrence


class Advice(NamedTuple):
    type: str
    #: These are the number, the reference and the SI of the inbound message that this one follows.
    inbound: str
    related: str
    instruction: str
    #: Only an MT548 has these: its last status, and the codes of that status's reasons.
    status: str
    reasons: list[str]
    details: str
    text: str


class _Sending(NamedTuple):
    """These are a message's time, the inbound message that it follows, and its own reference."""

    at: dt.datetime
    cause: Inbound
    reference: str


def advices(references: Mapping[int, Reference]) -> dict[int, Advice]:
    """Compose the message for each of these events, in a fixed number of queries."""
    events = list(Occurrence.objects.filter(pk__among=references))
    numbers = {event.number for event in events}
    causes: dict[str, Inbound] = {}
    making = Q(instruction__among=numbers, function=Function.NEW)
    for each in Inbound.objects.filter(Q(number__among=numbers) | making):
        causes[each.number] = each
        if each.function == Function.NEW:
            causes[each.instruction] = each
    versions = defaultdict(list)
    by_runs = InstructionVersion.objects.filter(action__in=(Action.MATCH, Action.LEAVE))
    for version in by_runs.filter(instruction__among=numbers).order_by("pk"):
        versions[version.instruction_id].append(version)
    found = Instruction.objects.filter(number__among=numbers).select_related("position")
    sis = {si.number: si for si in found}
    announced = Versions({each.announcement for each in causes.values() if each.announcement})
    holds = own_holds(events, versions)
    runs = Run.objects.filter(slot=SlotKey.FINAL_BATCH, date__in=found.values("settlement_date"))
    final_runs = dict(runs.values_list("date", "at"))
    first_worded = FirstWording.objects.values_list("last_event", flat=True).first() or 0

    def advice(event: Occurrence) -> Advice:
        cause, is_old = causes[event.number], event.pk <= first_worded
        reference = f"CCASS{event.pk:011}" if is_old else references[event.pk].of()
        sending = _Sending(event.at, cause, reference)
        if cause.is_corporate:
            of = announced.at(cause.announcement, event.pk)
            kind = event_code(of.terms) if of else "OTHR"
            return _corporate_status(sending, kind, *corporate_status(event, cause))
        if event.subject == ANSWER:
            previous = cause.previous if is_old else ""
            return _status(sending, [answer_to(cause, warn=not is_old)], previous)
        if event.status == Status.SETTLED:
            traded = [] if is_old else trade_date_of(cause.text)
            return _confirmation(sending, sis[event.number], traded)
        final_run = final_runs.get(sis[event.number].settlement_date)
        own_hold = holds.get(event.pk)
        statuses = statuses_at(
            event, versions[event.number], own_hold=own_hold, final_run=final_run
        )
        return _status(sending, [as_first_worded(s) if is_old else s for s in statuses])

    with rules_fixed():
        return {event.pk: advice(event) for event in events}


def _status(sending: _Sending, statuses: Sequence[SwiftStatus], previous: str = "") -> Advice:
    """Compose an MT548.

    `previous` fills the field PREV, which should name an earlier message of the sender's own. It is
    given only to reproduce the messages that the first release sent.
    """
    cause = sending.cause
    function = "CAST" if cause.function == Function.CANCEL else "INST"
    general = _general(sending, function, *status_fields(statuses), previous=previous)
    text = writing.message("548", cause.bic, sending.at, general)
    status, reasons = statuses[-1]
    codes = [why.code for why in reasons]
    details = sentences(*(_sentence(w.words) for w in reasons))
    return Advice("548", *_identifiers(cause), status, codes, details, text)


def _corporate_status(sending: _Sending, kind: str, status: str, words: str) -> Advice:
    """Compose an MT567, which answers an MT565 or tells what has since become of it."""
    cause = sending.cause
    reason = sequence("REAS", f":24B::{status[-4:]}//NARR", *writing.narrative(in_english(words)))
    fields = sequence("STAT", f":25D::{status}", *(reason if words else ()))
    function = "CAST" if cause.function == Function.CANCEL else "INST"
    general = sequence(
        "GENL",
        f":20C::CORP//{cause.announcement or NO_REFERENCE}",
        f":20C::SEME//{sending.reference}",
        f":23G:{function}",
        f":22F::CAEV//{kind}",
        writing.prepared(sending.at),
        *sequence(
            "LINK", f":13A::LINK//{cause.type}", f":20C::RELA//{cause.reference or NO_REFERENCE}"
        ),
        *fields,
    )
    text = writing.message("567", cause.bic, sending.at, general)
    return Advice("567", *_identifiers(cause), status, ["NARR"] if words else [], words, text)


def _confirmation(sending: _Sending, si: Instruction, traded: Sequence[str]) -> Advice:
    """Compose an MT544 to MT547 with the terms that settled.

    They differ from the inbound message's if the SI was changed at the terminal, or matched within
    the tolerance.
    """
    cause, position = sending.cause, si.position
    assert position  # noqa: S101 - it has settled
    is_paid, delivers = si.payment != Payment.FOP, si.type == Side.DELIVER
    isin = cause.isin if cause.stock == si.stock_id else ""
    money = writing.money(position.currency, position.amount)
    fields = [
        *_general(sending, "NEWM"),
        *sequence(
            "TRADDET",
            f":98A::ESET//{sending.at.astimezone(HONG_KONG):%Y%m%d}",
            f":98A::SETT//{si.settlement_date:%Y%m%d}",
            *traded,
            *writing.security(si.stock_id, isin),
        ),
        *sequence(
            "FIAC",
            f":36B::ESTT//{writing.units(position.quantity)}",
            f":97A::SAFE//{position.deliverer_account if delivers else position.receiver_account}",
        ),
        *sequence(
            "SETDET",
            f":22F::SETR//{cause.transaction}",
            *([":22F::RTGS//YRTG"] if si.payment == Payment.RDP else []),
            *writing.parties(AGENTS[si.type], si.counterparty_id),
            *(sequence("AMT", f":19A::ESTT//{money}") if is_paid else []),
        ),
    ]
    kind = CONFIRMATIONS[Side(si.type), is_paid]
    text = writing.message(kind, cause.bic, sending.at, fields)
    return Advice(kind, *_identifiers(cause), "", [], _("Settled."), text)


def _general(sending: _Sending, function: str, *fields: str, previous: str = "") -> list[str]:
    cause = sending.cause
    kind = [f":13A::LINK//{cause.type}"] if cause.type else []
    return sequence(
        "GENL",
        f":20C::SEME//{sending.reference}",
        f":23G:{function}",
        writing.prepared(sending.at),
        *sequence("LINK", *kind, f":20C::RELA//{cause.reference or NO_REFERENCE}"),
        *(sequence("LINK", f":20C::PREV//{previous}") if previous else []),
        *(sequence("LINK", f":20C::MITI//{cause.instruction}") if cause.instruction else []),
        *fields,
    )


def _identifiers(cause: Inbound) -> tuple[str, str, str]:
    return cause.number, cause.reference, cause.instruction


def _sentence(words: str) -> str:
    return words if in_english(words).endswith(".") else _("{clause}.", clause=words)
