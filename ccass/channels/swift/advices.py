"""Compose each outbound message from an event and from rows that can no longer change.

So a run does no work for these messages, and each reads the same whenever it is fetched.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from django.db.models import Q

from ccass.books.market.models import Run
from ccass.books.market.selectors import rules_fixed
from ccass.channels.swift import writing
from ccass.channels.swift.holds import own_holds
from ccass.channels.swift.models import ANSWER, FirstWording, Inbound
from ccass.channels.swift.statuses import (
    SwiftStatus,
    answer_to,
    as_first_worded,
    corporate_status,
    statuses_at,
)
from ccass.channels.swift.words import AGENTS, CONFIRMATIONS, HKSCC_BIC, SCHEME, Function
from ccass.channels.swift.writing import number, sequence
from ccass.core.calendar import HONG_KONG
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.phrases import in_english, sentences
from ccass.core.words import Action, Payment, Side, Status
from ccass.features.instructions.models import Instruction, InstructionVersion
from ccass.foundation.journal.models import Occurrence, Subject

#: `corporate.notices` composes the messages for events of these subjects.
OF_ANNOUNCEMENTS = (Subject.ANNOUNCEMENT, Subject.ENTITLEMENT)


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


def advices(ids: Collection[int]) -> dict[int, Advice]:
    """Compose the message for each of these event ids, in a fixed number of queries."""
    events = list(Occurrence.objects.filter(pk__among=ids).exclude(subject__in=OF_ANNOUNCEMENTS))
    numbers = {event.number for event in events}
    causes: dict[str, Inbound] = {}
    making = Q(instruction__among=numbers, function=Function.NEW)
    for each in Inbound.objects.filter(Q(number__among=numbers) | making).defer("text"):
        causes[each.number] = each
        if each.function == Function.NEW:
            causes[each.instruction] = each
    versions = defaultdict(list)
    by_runs = InstructionVersion.objects.filter(action__in=(Action.MATCH, Action.LEAVE))
    for version in by_runs.filter(instruction__among=numbers).order_by("pk"):
        versions[version.instruction_id].append(version)
    found = Instruction.objects.filter(number__among=numbers).select_related("position")
    sis = {si.number: si for si in found}
    holds = own_holds(events, versions)
    runs = Run.objects.filter(slot=SlotKey.FINAL_BATCH, date__in=found.values("settlement_date"))
    final_runs = dict(runs.values_list("date", "at"))
    first_worded = FirstWording.objects.values_list("last_event", flat=True).first() or 0

    def advice(event: Occurrence) -> Advice:
        cause, is_old = causes[event.number], event.pk <= first_worded
        if cause.is_corporate:
            return _corporate_status(event, cause)
        if event.subject == ANSWER:
            previous = cause.previous if is_old else ""
            return _status(event, cause, [answer_to(cause, warn=not is_old)], previous)
        if event.status == Status.SETTLED:
            return _confirmation(event, cause, sis[event.number])
        final_run = final_runs.get(sis[event.number].settlement_date)
        own_hold = holds.get(event.pk)
        statuses = statuses_at(
            event, versions[event.number], own_hold=own_hold, final_run=final_run
        )
        return _status(event, cause, [as_first_worded(s) if is_old else s for s in statuses])

    with rules_fixed():
        return {event.pk: advice(event) for event in events}


def _status(
    event: Occurrence, cause: Inbound, statuses: Sequence[SwiftStatus], previous: str = ""
) -> Advice:
    """Compose an MT548.

    `previous` fills the field PREV, which should name an earlier message of the sender's own. It is
    given only to reproduce the messages that the first release sent.
    """
    fields = []
    for status, reasons in statuses:
        reason_fields = []
        for why in reasons:
            code = f":24B::{status[-4:]}//{why.code}"
            reason_fields += sequence("REAS", code, *writing.narrative(in_english(why.words)))
        fields += sequence("STAT", f":25D::{status}", *reason_fields)
    function = "CAST" if cause.function == Function.CANCEL else "INST"
    general = _general(event, cause, function, *fields, previous=previous)
    text = writing.message("548", cause.bic, event.at, general)
    status, reasons = statuses[-1]
    codes = [why.code for why in reasons]
    details = sentences(*(_sentence(w.words) for w in reasons))
    return Advice("548", *_identifiers(cause), status, codes, details, text)


def _corporate_status(event: Occurrence, cause: Inbound) -> Advice:
    """Compose an MT567, which answers an MT565 or tells what has since become of it."""
    status, words = corporate_status(event, cause)
    reason = sequence("REAS", f":24B::{status[-4:]}//NARR", *writing.narrative(in_english(words)))
    fields = sequence("STAT", f":25D::{status}", *(reason if words else ()))
    function = "CAST" if cause.function == Function.CANCEL else "INST"
    general = sequence(
        "GENL",
        f":20C::CORP//{cause.announcement or 'NONREF'}",
        f":20C::SEME//CCASS{event.pk:011}",
        f":23G:{function}",
        f":98C::PREP//{event.at.astimezone(HONG_KONG):%Y%m%d%H%M%S}",
        *sequence(
            "LINK", f":13A::LINK//{cause.type}", f":20C::RELA//{cause.reference or 'NONREF'}"
        ),
        *fields,
    )
    text = writing.message("567", cause.bic, event.at, general)
    return Advice("567", *_identifiers(cause), status, ["NARR"] if words else [], words, text)


def _confirmation(event: Occurrence, cause: Inbound, si: Instruction) -> Advice:
    """Compose an MT544 to MT547 with the terms that settled.

    They differ from the inbound message's if the SI was changed at the terminal, or matched within
    the tolerance.
    """
    position = si.position
    assert position  # noqa: S101 - it has settled
    is_paid, delivers = si.payment != Payment.FOP, si.type == Side.DELIVER
    isin = [f"ISIN {cause.isin}"] if cause.isin and cause.stock == si.stock_id else []
    first, *rest = *isin, f"/HK/{si.stock_id}"
    money = f"{position.currency}{number(position.amount)}"
    fields = [
        *_general(event, cause, "NEWM"),
        *sequence(
            "TRADDET",
            f":98A::ESET//{event.at.astimezone(HONG_KONG):%Y%m%d}",
            f":98A::SETT//{si.settlement_date:%Y%m%d}",
            f":35B:{first}",
            *rest,
        ),
        *sequence(
            "FIAC",
            f":36B::ESTT//UNIT/{number(position.quantity)}",
            f":97A::SAFE//{position.deliverer_account if delivers else position.receiver_account}",
        ),
        *sequence(
            "SETDET",
            f":22F::SETR//{cause.transaction}",
            *([":22F::RTGS//YRTG"] if si.payment == Payment.RDP else []),
            *sequence("SETPRTY", f":95R::{AGENTS[si.type]}/{SCHEME}/{si.counterparty_id}"),
            *sequence("SETPRTY", f":95P::PSET//{HKSCC_BIC[:8]}"),
            *(sequence("AMT", f":19A::ESTT//{money}") if is_paid else []),
        ),
    ]
    kind = CONFIRMATIONS[Side(si.type), is_paid]
    text = writing.message(kind, cause.bic, event.at, fields)
    return Advice(kind, *_identifiers(cause), "", [], _("Settled."), text)


def _general(
    event: Occurrence, cause: Inbound, function: str, *fields: str, previous: str = ""
) -> list[str]:
    kind = [f":13A::LINK//{cause.type}"] if cause.type else []
    return sequence(
        "GENL",
        f":20C::SEME//CCASS{event.pk:011}",
        f":23G:{function}",
        f":98C::PREP//{event.at.astimezone(HONG_KONG):%Y%m%d%H%M%S}",
        *sequence("LINK", *kind, f":20C::RELA//{cause.reference or 'NONREF'}"),
        *(sequence("LINK", f":20C::PREV//{previous}") if previous else []),
        *(sequence("LINK", f":20C::MITI//{cause.instruction}") if cause.instruction else []),
        *fields,
    )


def _identifiers(cause: Inbound) -> tuple[str, str, str]:
    return cause.number, cause.reference, cause.instruction


def _sentence(words: str) -> str:
    return words if in_english(words).endswith(".") else _("{clause}.", clause=words)
