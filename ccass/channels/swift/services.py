"""Act on a participant's SWIFT messages by calling the services that input and cancel SIs."""

import datetime as dt
from collections.abc import Sequence
from functools import partial

from django.utils import translation

from ccass.books.market.selectors import counters
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.channels.swift import fin
from ccass.channels.swift.corporate.asking import is_wanted
from ccass.channels.swift.corporate.instructing import corporate_cancel, corporate_instruct
from ccass.channels.swift.models import ANSWER, Inbound
from ccass.channels.swift.orders import PREV, Order, outcomes_of, read_order
from ccass.channels.swift.selectors import firms_by_bic, inbound, own_bic
from ccass.channels.swift.statuses import in_words, rejection_code, warnings_of
from ccass.channels.swift.words import Function, Verdict
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.phrases import labelled, packed, sentences
from ccass.core.refusals import Code, Refusal, accepted
from ccass.core.words import AWAITING_PAYMENT, BEFORE_MATCHING, Payment, Side, Status
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.selectors import with_status
from ccass.features.instructions.services.maintenance import si_delete, si_input
from ccass.features.instructions.services.matched import si_revoke
from ccass.foundation.db import bulk
from ccass.foundation.files.encoding import decode
from ccass.foundation.files.limits import too_large, unreadable
from ccass.foundation.journal.models import Occurrence
from ccass.foundation.journal.services import journal

MAX_MEGABYTES, MAX_MESSAGES = 2, 2000

#: These words for an SI's final status are written to fit inside a sentence.
_ENDED = {
    Status.SETTLED: _("settled"),
    Status.REJECTED: _("rejected"),
    Status.REVOKED: _("revoked"),
    Status.DELETED: _("deleted"),
    Status.PURGED: _("purged"),
}

#: A batch pairs each message with the row that will record it.
_Batch = Sequence[tuple[Order, Inbound]]


def swift_submit(*, actor: Actor, text: str) -> list[Inbound]:
    """Act on each valid message in the text, and reject each of the others.

    The messages are read before the lock is taken. New instructions are input first, so one file
    may hold both an instruction and its cancellation.
    """
    actor.require(Right.UPLOAD)
    bic, pieces = own_bic(actor), _pieces(text)
    # An answer quotes the faults, and the network carries no Chinese.
    with translation.override("en"):
        return _submit(actor, bic, pieces)


def _submit(actor: Actor, bic: str, pieces: Sequence[str]) -> list[Inbound]:
    firms, corporate = firms_by_bic(), is_wanted(actor.participant)
    orders = [read_order(piece, bic, firms, corporate=corporate) for piece in pieces]
    with market_lock(actor, Right.UPLOAD) as now:
        _refuse_repeats(actor, orders)
        common = {"participant_id": actor.participant, "at": now, "by": actor.username, "bic": bic}
        kept = ("text", "type", "function", "reference", "previous", "transaction")
        rows = [
            Inbound(number=number, **common, **{name: getattr(order, name) for name in kept})
            for number, order in zip(numbers_take("W", len(orders)), orders, strict=True)
        ]
        batch = list(zip(orders, rows, strict=True))
        for act, cancels in ((_instruct, False), (_cancel, True)):
            part = [each for each in batch if (each[0].function == Function.CANCEL) == cancels]
            if part:
                act(actor, part)
                _answer(actor, now, part)
        return rows


def text_of(data: bytes) -> str:
    _require_size(len(data) // 4)  # UTF-16 takes four bytes for a line break.
    try:
        return decode(data)
    except Refusal:
        raise unreadable(_("The file is not text. Save the messages as plain text.")) from None


def _require_size(size: int) -> None:
    if size > MAX_MEGABYTES * 2**20:
        raise too_large(_("The text is larger than {size} MB.", size=MAX_MEGABYTES))


def _pieces(text: str) -> list[str]:
    _require_size(len(text) - text.count("\r\n"))
    _require_size(len(fin.tidy(text).encode()))
    if "{1:" not in text or not (pieces := fin.split(text)):
        raise unreadable(
            _("There is no SWIFT message here. Each starts with {header}.", header="{1:F01")
        )
    if len(pieces) > MAX_MESSAGES:
        raise too_large(_("There are more than {count:,} messages.", count=MAX_MESSAGES))
    return pieces


def _refuse_repeats(actor: Actor, orders: Sequence[Order]) -> None:
    """Refuse each reference that is in use. A rejected message's reference may be used again."""
    earlier = inbound(actor).filter(reference__among={order.reference for order in orders})
    used = dict(earlier.exclude(status=Verdict.REJECTED).values_list("reference", "number"))
    for place, order in enumerate(orders, start=1):
        if order.reference in used:
            message = _(
                "{reference} is already the reference of {earlier}.",
                reference=order.reference,
                earlier=used[order.reference],
            )
            order.record.faults.insert(0, Refusal(Code.DUPLICATE, message, field="reference"))
        elif order.reference:
            used[order.reference] = _("message {place} here", place=place)


def _instruct(actor: Actor, batch: _Batch) -> None:
    """Input an SI for each message. A faulty one is checked too, so that all its faults show."""
    if corporate := [each for each in batch if each[0].is_corporate]:
        corporate_instruct(actor, corporate)
    readable = [(o, row) for o, row in batch if o.record.values and not o.is_corporate]
    records = [order.record for order, _row in readable]
    outcomes = outcomes_of(partial(si_input, actor=actor, records=records), len(records))
    stocks = counters(si.stock_id for si in accepted(outcomes))
    for (order, row), si in zip(readable, outcomes, strict=True):
        if isinstance(si, Refusal):
            order.record.faults = list(si.faults)
        else:
            row.status = Verdict.PENDING if si.is_pending else Verdict.ACCEPTED
            row.warnings = [*warnings_of(row), *si.warnings]
            row.instruction, row.details = si.number, sentences(_terms(si), *row.warnings)
            row.stock, row.isin = si.stock_id, order.record["isin"] or stocks[si.stock_id].isin


def _cancel(actor: Actor, batch: _Batch) -> None:
    """Delete each SI that has not yet matched, and revoke each that has."""
    _find_originals(actor, batch)
    corporate_cancel(actor, [each for each in batch if each[0].is_corporate])
    sound = [(o, row) for o, row in batch if not (o.record.faults or o.is_corporate)]
    named = with_status(actor).filter(number__among=[row.instruction for _order, row in sound])
    statuses = dict(named.values_list("number", "status"))
    for service, done, early in ((si_delete, _("Deleted"), True), (si_revoke, _("Revoked"), False)):
        part = [e for e in sound if (statuses[e[1].instruction] in BEFORE_MATCHING) == early]
        numbers = [row.instruction for _order, row in part]
        outcomes = outcomes_of(partial(service, actor=actor, numbers=numbers), len(numbers))
        for (order, row), si in zip(part, outcomes, strict=True):
            if not isinstance(si, Refusal):
                row.status, row.details = Verdict.ACCEPTED, labelled(done, _terms(si))
            elif si.code is Code.WRONG_STATUS:
                status = Status(statuses[row.instruction])
                too_late = _(
                    "{number} is {status}, and cannot be cancelled.",
                    number=row.instruction,
                    status=_ENDED.get(status, status.label),
                )
                waits = status in AWAITING_PAYMENT
                order.record.refuse(PREV, si.code, si.message if waits else too_late)
                row.faults = [_stored_fault(order, order.record.faults[0], status)]
            else:
                order.record.faults.append(si)


def _find_originals(actor: Actor, batch: _Batch) -> None:
    made = inbound(actor).filter(function=Function.NEW).exclude(status=Verdict.REJECTED)
    named = made.filter(reference__among={order.previous for order, _row in batch})
    originals = {each.reference: each for each in named.defer("text")}
    for order, row in (each for each in batch if each[0].previous):
        original = originals.get(order.previous)
        if original is None or original.number > row.number:
            message = _(
                "No earlier message of yours made an SI under {reference}.",
                reference=order.previous,
            )
            order.record.faults.insert(0, Refusal(Code.NOT_FOUND, message, field=PREV))
            continue
        row.instruction = original.instruction
        if original.type != order.type:
            message = _(
                "{reference} is an MT{type}. Cancel it with the same type.",
                reference=order.previous,
                type=original.type,
            )
            order.record.refuse("block 2", Code.INVALID, message)


def _answer(actor: Actor, now: dt.datetime, batch: _Batch) -> None:
    for order, row in batch:
        row.announcement = order.record.get("announcement") or ""
        row.faults = row.faults or [_stored_fault(order, fault) for fault in order.record.faults]
        if row.faults:
            row.status = Verdict.REJECTED
            row.details = sentences(*map(in_words, row.faults))
    rows = [row for _order, row in batch]
    bulk.insert_objects(Inbound, rows)
    answers = ((row.number, row.status) for row in rows)
    common = {"participant": actor.participant, "subject": ANSWER, "action": "", "reason": ""}
    bulk.insert(Occurrence, ("number", "status"), answers, at=now, **common)
    shown = ("type", "function", "reference", "status", "instruction")
    entries = {r.number: {n: getattr(r, n) for n in shown if getattr(r, n)} for r in rows}
    journal(actor, now, "swift", "submit", entries)


def _stored_fault(
    order: Order, fault: Refusal, status: Status | None = None
) -> dict[str, str | None]:
    """Put a fault in the form that is stored. Give `status` if the SI is past cancelling."""
    return {
        "code": fault.code,
        "field": order.tag_of(fault.field) or None,
        "message": packed(fault.message),
        "reason": rejection_code(fault, status),
    }


def _terms(si: Instruction) -> str:
    money = "" if si.payment == Payment.FOP else f" {si.currency} {si.amount:,.2f}"
    terms = {
        "quantity": si.quantity,
        "stock": si.stock_id,
        "firm": si.counterparty_id,
        "date": si.settlement_date,
        "payment": f"{si.payment}{money}",
    }
    if si.type == Side.DELIVER:
        return _("Deliver {quantity:,} of {stock} to {firm} on {date}, {payment}.", **terms)
    return _("Receive {quantity:,} of {stock} from {firm} on {date}, {payment}.", **terms)
