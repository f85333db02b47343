"""Act on MT565s, by calling the services that input and delete corporate action instructions."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from ccass.channels.swift.corporate.codes import VOTES
from ccass.channels.swift.models import Inbound
from ccass.channels.swift.orders import Order, outcomes_of
from ccass.channels.swift.words import Verdict
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.nominee.lines import Option
from ccass.core.nominee.terms import Kind
from ccass.core.phrases import labelled
from ccass.core.records import Record
from ccass.core.refusals import Refusal
from ccass.features.nominee.layouts import INSTRUCTIONS
from ccass.features.nominee.models import Announcement
from ccass.features.nominee.services import instructing
from ccass.features.nominee.words import InstructionKind

_Batch = Sequence[tuple[Order, Inbound]]


def corporate_instruct(actor: Actor, batch: _Batch) -> None:
    sound = [(order, row) for order, row in batch if not order.record.faults]
    numbers = {order.record["announcement"] for order, _row in sound}
    offers = Announcement.objects.filter(pk__among=numbers, kind=Kind.TAKEOVER)
    takeovers, by_kind = set(offers.values_list("pk", flat=True)), defaultdict(list)
    for order, row in sound:
        kind, texts = _as_typed(order.record, is_offer=order.record["announcement"] in takeovers)
        by_kind[kind].append((order, row, INSTRUCTIONS[kind].read(texts)))
    for kind, part in by_kind.items():
        records = [record for *_sent, record in part]
        service = partial(instructing.INPUTS[kind], actor=actor, records=records)
        for (order, row, _record), made in zip(part, outcomes_of(service, len(part)), strict=True):
            if isinstance(made, Refusal):
                order.record.faults = list(made.faults)
            else:
                row.status = Verdict.PENDING if made.is_pending else Verdict.ACCEPTED
                row.instruction, row.stock = made.number, made.stock_id
                row.details = labelled(kind.label, made.announcement_id)


def corporate_cancel(actor: Actor, batch: _Batch) -> None:
    """Each row must already name the instruction that its message cancels."""
    sound = [(order, row) for order, row in batch if not order.record.faults]
    numbers = [row.instruction for _order, row in sound]
    service = partial(instructing.instructions_delete, actor=actor, numbers=numbers)
    for (order, row), ended in zip(sound, outcomes_of(service, len(sound)), strict=True):
        if isinstance(ended, Refusal):
            order.record.faults.append(ended)
        else:
            row.status, row.details = Verdict.ACCEPTED, labelled(_("Deleted"), ended.number)


def _as_typed(given: Record, *, is_offer: bool) -> tuple[InstructionKind, dict[str, str]]:
    """Turn an MT565's fields into those of the screen that takes its option."""
    code, quantity = given["option"], given["quantity"]
    texts = {name: given[name] for name in ("announcement", "account", "reference")}
    if code in VOTES:
        return InstructionKind.VOTE, texts | {"resolution": given["number"], VOTES[code]: quantity}
    if code in {"EXER", "OVER"} or (is_offer and code == "CASH"):
        excess = "Y" if code == "OVER" else "N"
        return InstructionKind.SUBSCRIPTION, texts | {"quantity": quantity, "excess": excess}
    option = Option.SCRIP if code == "SECU" else given["currency"]
    return InstructionKind.ELECTION, texts | {"option": option, "quantity": quantity}
