"""The work that each event does, in order. The runs and the forecast both follow this table."""

from enum import Enum, auto

from ccass.core.events import Event, Slot, SlotKey
from ccass.core.words import Region


class Work(Enum):
    SIMULATE_DESK = auto()
    SIMULATE_ANSWERS = auto()
    MATCH = auto()
    SIMULATE_TRADING = auto()
    CLOSE_TRADING = auto()
    NET_TRADES = auto()
    COUNT_LATE_TRADES = auto()
    FINALISE_TRADES = auto()
    FINALISE_DUE_TRADES = auto()

    USE_SPECIFIC_COLLATERAL = auto()
    OFFSET = auto()
    TRANSFER = auto()
    SETTLE = auto()
    SETTLE_AND_BORROW = auto()
    RELEASE_RESERVATIONS = auto()
    BUY_IN = auto()
    NOTIFY_SHORTS = auto()

    ISSUE_STANDING_PREPAYMENTS = auto()
    PAY_CPIS = auto()
    LAPSE_CPIS = auto()
    ISSUE_PAYMENTS = auto()
    FINALISE_PAYMENTS = auto()
    RETURN_COLLATERAL = auto()
    RETURN_CONNECT_COLLATERAL = auto()
    RELEASE_STOCK = auto()
    CALL_NET_MONEY = auto()
    PAY_NET_MONEY = auto()
    BILL = auto()

    FIX_ENTITLEMENTS = auto()
    SPLIT_STOCK = auto()
    PAY_ENTITLEMENTS = auto()
    CREDIT_SHARES = auto()
    TELL_DEADLINES = auto()
    LAPSE_INSTRUCTIONS = auto()

    CALL_MARKS = auto()
    CALL_MARGIN = auto()
    CALL_INTRADAY_DEPOSITS = auto()
    CALL_DEPOSITS = auto()
    CALL_SECURITY_DEPOSITS = auto()

    MAKE_FX = auto()
    INSTRUCT_FX = auto()
    FOLLOW_FX_PAYMENTS = auto()
    FAIL_UNPAID_FX = auto()
    SETTLE_EVENING_FX = auto()
    COMPLETE_FX = auto()
    DE_EARMARK = auto()
    EARMARK = auto()
    CLOSE_SHORTFALLS = auto()

    START_BOOK = auto()
    PURGE = auto()
    AUDIT = auto()
    REPORT = auto()


_MATCHING = (Work.SIMULATE_DESK, Work.SIMULATE_ANSWERS, Work.MATCH)
_HONG_KONG = {
    Event.DAY_START: (
        Work.FINALISE_DUE_TRADES,
        Work.SPLIT_STOCK,
        Work.USE_SPECIFIC_COLLATERAL,
        Work.OFFSET,
        Work.PAY_ENTITLEMENTS,
        Work.SIMULATE_DESK,
    ),
    Event.CREDITING: (Work.CREDIT_SHARES,),
    Event.PREPAYMENT: (Work.INSTRUCT_FX, Work.ISSUE_STANDING_PREPAYMENTS),
    Event.MATCHING: _MATCHING,
    Event.FINALITY: (Work.FINALISE_PAYMENTS, Work.RELEASE_STOCK, Work.COMPLETE_FX),
    Event.BANKS: (Work.PAY_CPIS, Work.FOLLOW_FX_PAYMENTS),
    Event.STI: (Work.TRANSFER, Work.FOLLOW_FX_PAYMENTS, Work.DE_EARMARK),
    Event.PLAIN_STI: (Work.TRANSFER,),
    Event.FREE_STI: (Work.TRANSFER,),
    Event.DE_EARMARKING: (Work.FOLLOW_FX_PAYMENTS, Work.DE_EARMARK),
    Event.TSF_STATEMENT: (Work.MAKE_FX,),
    Event.RULE_BOOK: (Work.START_BOOK,),
    Event.BATCH: (Work.SIMULATE_DESK, Work.SETTLE),
    Event.MARKS: (Work.CALL_MARKS,),
    Event.FINAL: (Work.FINALISE_TRADES,),
    Event.TSF_CUT_OFF: (Work.SIMULATE_DESK, Work.FAIL_UNPAID_FX),
    Event.CUT_OFF: (Work.SIMULATE_DESK, Work.LAPSE_CPIS),
    Event.PAYMENTS: (Work.ISSUE_PAYMENTS,),
    Event.TRADING: (Work.SIMULATE_TRADING,),
    Event.EARMARKING: (Work.FOLLOW_FX_PAYMENTS, Work.DE_EARMARK, Work.EARMARK),
    Event.FAILS: (Work.BUY_IN, Work.NOTIFY_SHORTS),
    Event.NETTING: (Work.NET_TRADES, Work.MAKE_FX),
    Event.MARGIN: (Work.CALL_MARGIN,),
    Event.BILLING: (Work.BILL,),
    Event.PROVISIONAL: (Work.MAKE_FX, Work.COUNT_LATE_TRADES),
    Event.DAY_END: (
        Work.FIX_ENTITLEMENTS,
        Work.TELL_DEADLINES,
        Work.LAPSE_INSTRUCTIONS,
        Work.PURGE,
        Work.AUDIT,
    ),
}
#: Each of these slots is the day's last of its event, and does this work instead.
_LAST: dict[str, tuple[Work, ...]] = {
    SlotKey.FINAL_BATCH: (
        Work.SETTLE_AND_BORROW,
        Work.RELEASE_RESERVATIONS,
        Work.SETTLE_EVENING_FX,
    ),
    SlotKey.FINALITY: (
        Work.FINALISE_PAYMENTS,
        Work.RETURN_COLLATERAL,
        Work.RELEASE_STOCK,
        Work.COMPLETE_FX,
        Work.EARMARK,
        Work.CLOSE_SHORTFALLS,
    ),
}
_MAINLAND = {
    Event.SECURITY_DEPOSIT: (Work.CALL_SECURITY_DEPOSITS,),
    Event.NET_CPIS: (Work.CALL_NET_MONEY,),
    Event.MATCHING: _MATCHING,
    Event.CUT_OFF: (Work.SIMULATE_DESK, Work.LAPSE_CPIS),
    Event.NET_CREDITS: (Work.PAY_NET_MONEY, Work.CALL_INTRADAY_DEPOSITS),
    Event.CLOSE: (Work.BUY_IN, Work.CLOSE_TRADING, Work.RETURN_CONNECT_COLLATERAL),
    Event.CLEARING: (
        Work.FINALISE_DUE_TRADES,
        Work.OFFSET,
        Work.CALL_DEPOSITS,
        Work.ISSUE_STANDING_PREPAYMENTS,
    ),
    Event.CNS_BATCH: (Work.SETTLE,),
    Event.SPSA_BATCH: (Work.SETTLE,),
    Event.FAILS: (Work.NOTIFY_SHORTS,),
    Event.SPSA_STI: (Work.TRANSFER,),
    Event.SI_BATCH: (Work.SETTLE, Work.RELEASE_RESERVATIONS),
    Event.PAYMENTS: (Work.ISSUE_PAYMENTS,),
    Event.NIGHT: (Work.FINALISE_PAYMENTS,),
    Event.DAY_END: (Work.REPORT,),
}


def work_of(slot: Slot) -> tuple[Work, ...]:
    by_event = _MAINLAND if slot.region is Region.MAINLAND else _HONG_KONG
    return _LAST.get(slot.key) or by_event[slot.event]
