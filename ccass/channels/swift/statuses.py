"""Choose the status (field 25D) and reasons (field 24B) that an MT548 or an MT537 gives."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ccass.books.market.selectors import market_parameters
from ccass.books.settlement.models import Position
from ccass.channels.swift.models import Inbound
from ccass.channels.swift.orders import PREV
from ccass.channels.swift.words import TRANSACTIONS, Function, Verdict
from ccass.channels.swift.writing import narrative, sequence
from ccass.core.calendar import HONG_KONG
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.phrases import in_english, labelled, sentences, unpacked
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Action, Market, Reason, Side, Status
from ccass.features.instructions.models import InstructionDetails, InstructionVersion
from ccass.features.nominee.words import InstructionStatus
from ccass.foundation.journal.models import Occurrence

#: This code stands for any reason that has no code of its own, and is given in words.
_NARR = "NARR"
#: These reason codes go by the field that is at fault, or in which two SIs differ.
_FIELDS = {
    "settlement_date": "DDAT",
    "stock": "DSEC",
    "isin": "DSEC",
    "quantity": "DQUA",
    "amount": "DMON",
    "currency": "NCRR",
}
_FAULTS = _FIELDS | {
    "counterparty": "ICAG",
    "account": "SAFE",
    "95P::PSET": "DEPT",
    "22F::SETR": "SETR",
}
_DIFFERENCES = _FIELDS | {"type": "DELN"}
_DIFFER_IN = {
    "type": _("The two SIs differ in type"),
    "settlement_date": _("The two SIs differ in settlement date"),
    "stock": _("The two SIs differ in stock"),
    "quantity": _("The two SIs differ in quantity"),
    "payment": _("The two SIs differ in payment"),
    "currency": _("The two SIs differ in currency"),
    "amount": _("The two SIs differ in amount"),
    "client_account": _("The two SIs differ in client account"),
}
#: Each reason for not settling has one code for the deliverer, and one for the receiver.
_DELAYS: dict[str, tuple[str, str]] = {
    Reason.INSUFFICIENT_STOCK: ("LACK", "CLAC"),
    Reason.UNPAID: ("CMON", "MONY"),
    Reason.AWAITING_LINKED_RECEIPT: ("LINK", _NARR),
}
#: The key says whether the firm's own hold is set. As on screen, that hides the counterparty's.
_HOLDS = {True: "PREA", False: "PRCY", None: _NARR}
#: The first release sent NARR in place of these codes.
_ADDED_SINCE = frozenset({"PREA", "PRCY", "LINK"})


class Why(NamedTuple):
    code: str
    words: str


class SwiftStatus(NamedTuple):
    """This pairs a status, such as IPRC//PACK, with its reasons."""

    status: str
    reasons: Sequence[Why] = ()


_PENDING = SwiftStatus("IPRC//PPRC", [Why(_NARR, _("Another user must authorise it"))])
_BY_STATUS: dict[str, SwiftStatus] = {
    Status.PENDING: _PENDING,
    Status.REJECTED: SwiftStatus("IPRC//REJT", [Why(_NARR, _("Your checker rejected it"))]),
    Status.DELETED: SwiftStatus("IPRC//CAND", [Why("CANI", Status.DELETED.label)]),
    Status.REVOKED: SwiftStatus("IPRC//CAND", [Why("CANI", Status.REVOKED.label)]),
    Status.PURGED: SwiftStatus("IPRC//CAND", [Why("CANS", Status.PURGED.label)]),
}


def rejection_code(fault: Refusal, status: Status | None) -> str:
    """Return the reason code for a fault. Give `status` if the SI is past cancelling."""
    if status:
        ended = "DCAN" if status in _BY_STATUS else _NARR
        return "DSET" if status is Status.SETTLED else ended
    special = {("reference", Code.DUPLICATE): "REFE", (PREV, Code.NOT_FOUND): "NRGN"}
    return special.get((fault.field or "", fault.code)) or _FAULTS.get(fault.field or "", _NARR)


def in_words(fault: Mapping[str, Any]) -> str:
    message = unpacked(fault["message"])
    return labelled(fault["field"], message) if fault["field"] else message


def warnings_of(message: Inbound) -> list[str]:
    """Warn of an unknown 22F::SETR code in a new instruction that was not rejected."""
    is_taken = message.function == Function.NEW and message.status != Verdict.REJECTED
    if not is_taken or message.transaction in TRANSACTIONS:
        return []
    warning = _(
        "Warning: {code} is not a known code for 22F::SETR. It has no effect on the SI.",
        code=message.transaction,
    )
    return [warning]


def as_first_worded(standing: SwiftStatus) -> SwiftStatus:
    """Use the first release's reason codes, so that the messages that it sent keep their text."""
    reasons = [
        Why(_NARR, why.words) if why.code in _ADDED_SINCE else why for why in standing.reasons
    ]
    return SwiftStatus(standing.status, reasons)


def answer_to(message: Inbound, *, warn: bool = True) -> SwiftStatus:
    cancels = message.function == Function.CANCEL
    warnings = [Why(_NARR, words) for words in warnings_of(message) if warn]
    if message.status == Verdict.PENDING:
        return SwiftStatus(_PENDING.status, [*_PENDING.reasons, *warnings])
    if message.status == Verdict.ACCEPTED:
        return SwiftStatus("CPRC//CAND" if cancels else "IPRC//PACK", warnings)
    reasons = [Why(fault["reason"], in_words(fault)) for fault in message.faults]
    if not cancels:
        return SwiftStatus("IPRC//REJT", reasons)
    denied = message.faults[0]["code"] == Code.WRONG_STATUS
    return SwiftStatus("CPRC//DEND" if denied else "CPRC//REJT", reasons)


def corporate_status(event: Occurrence, message: Inbound) -> tuple[str, str]:
    """Return an MT567's status, and the reason for it in words if it has one."""
    if message.function == Function.CANCEL or message.status == Verdict.REJECTED:
        process = "CPRC" if message.function == Function.CANCEL else "IPRC"
        if message.faults:
            return f"{process}//REJT", sentences(*map(in_words, message.faults))
        return "CPRC//CAND", ""
    if event.status == InstructionStatus.ACCEPTED:
        return "IPRC//PACK", ""
    codes = {InstructionStatus.PENDING.value: "PEND", InstructionStatus.REJECTED.value: "REJT"}
    return f"IPRC//{codes.get(event.status, 'CAND')}", InstructionStatus(event.status).label


def statuses_at(
    event: Occurrence,
    versions: Sequence[InstructionVersion],
    *,
    own_hold: bool | None = None,
    final_run: dt.datetime | None = None,
) -> list[SwiftStatus]:
    """Return the statuses that an MT548 gives for an event of an SI.

    `versions` are those that matching runs gave the SI, oldest first. `own_hold` says, of an SI
    that was on hold, whether the hold was its firm's own. `final_run` is when Hong Kong's final
    batch run was on the SI's date, if it has been.
    """
    if event.status in _BY_STATUS:
        return [_BY_STATUS[event.status]]
    # Runs come before users' input at the same moment, so these versions all precede the event.
    seen = [version for version in versions if version.at <= event.at]
    if event.status == Status.UNMATCHED:
        return [_unmatched(event, seen)]
    if event.action != Action.MATCH:
        return [_delayed(event, seen[-1], own_hold, final_run)]
    held = (
        [_delayed(event, seen[-1], own_hold, final_run)] if event.status == Status.ON_HOLD else []
    )
    return [SwiftStatus("MTCH//MACH"), *held]


def before_matching(si: InstructionDetails) -> SwiftStatus:
    """Give the present status of an SI or ISI that has yet to match."""
    if si.state == Status.PENDING:
        return _PENDING
    if not si.mismatch:
        return SwiftStatus("IPRC//PACK", [Why(_NARR, Status(si.state).label)])
    return _left_unmatched(si)


def unsettled(position: Position, today: dt.date, *, delivers: bool) -> SwiftStatus:
    """Give the present status of an open position, once today's last batch run is over."""
    own_hold = position.deliverer_hold if delivers else position.receiver_hold
    why = _delay(position.status, position.reason, delivers=delivers, own_hold=own_hold)
    if position.due > today:
        return SwiftStatus("SETT//PEND", [why or Why("FUTU", _("It is not yet due"))])
    return SwiftStatus("SETT//PENF", [why or Why(_NARR, _("No batch run has settled it"))])


def status_fields(statuses: Sequence[SwiftStatus]) -> list[str]:
    fields = []
    for status, reasons in statuses:
        reason_fields = []
        for why in reasons:
            code = f":24B::{status[-4:]}//{why.code}"
            reason_fields += sequence("REAS", code, *narrative(in_english(why.words)))
        fields += sequence("STAT", f":25D::{status}", *reason_fields)
    return fields


def _unmatched(event: Occurrence, seen: Sequence[InstructionVersion]) -> SwiftStatus:
    if event.action == Action.REVOKE:
        return SwiftStatus("MTCH//NMAT", [Why("CPCA", _("The counterparty revoked its SI"))])
    if event.action != Action.LEAVE:
        return SwiftStatus("IPRC//PACK", [Why(_NARR, Action(event.action).label)])
    return _left_unmatched(seen[-1])


def _left_unmatched(si: InstructionDetails) -> SwiftStatus:
    differences = [
        Why(_DIFFERENCES.get(name, _NARR), _DIFFER_IN[name]) for name in si.differs.split()
    ]
    return SwiftStatus("MTCH//NMAT", differences or [Why("CMIS", Reason(si.mismatch).label)])


def _delayed(
    event: Occurrence, si: InstructionVersion, own_hold: bool | None, final_run: dt.datetime | None
) -> SwiftStatus:
    """Report an unsettled SI as pending, or as failing once its date has no batch run left."""
    if si.market == Market.HKMK:
        planned = market_parameters().moment(SlotKey.FINAL_BATCH, si.settlement_date)
        failing = event.at >= (final_run or planned)
    else:
        failing = event.at.astimezone(HONG_KONG).date() > si.settlement_date
    why = _delay(event.status, event.reason, delivers=si.type == Side.DELIVER, own_hold=own_hold)
    status = "SETT//PENF" if failing else "SETT//PEND"
    return SwiftStatus(status, [why or Why(_NARR, Action(event.action).label)])


def _delay(status: str, reason: str, *, delivers: bool, own_hold: bool | None) -> Why | None:
    if status == Status.ON_HOLD:
        return Why(_HOLDS[own_hold], Reason.ON_HOLD.label)
    if status == Status.SHARES_ON_HOLD:
        return Why(_NARR, _("The shares are on hold until the payment is made"))
    if status == Status.PAYMENT_VALIDATED:
        return Why(_NARR, _("The payment is validated, and the SI can no longer be cancelled"))
    codes = _DELAYS.get(reason, (_NARR, _NARR))
    return Why(codes[not delivers], Reason(reason).label) if reason else None
