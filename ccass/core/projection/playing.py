"""Take a participant's books through the timetable, in each world that it must allow for."""

import datetime as dt
from collections.abc import Callable, Sequence
from itertools import takewhile

from ccass.core.events import Event, Occasion, Slot
from ccass.core.payments import Instrument, PaymentStatus
from ccass.core.projection import nominee, paying, settling, tsf
from ccass.core.projection.books import Books
from ccass.core.projection.state import State, World
from ccass.core.work import Work, work_of

#: An input is something that the participant does now, before the timetable goes on.
Input = Callable[[State], object]

STEPS: dict[Work, Callable[[State, Occasion], None]] = {
    Work.MATCH: settling.match,
    Work.NET_TRADES: settling.net_trades,
    Work.FINALISE_DUE_TRADES: settling.net_due_trades,
    Work.USE_SPECIFIC_COLLATERAL: settling.use_specific_collateral,
    Work.OFFSET: settling.offset,
    Work.TRANSFER: settling.transfer,
    Work.SETTLE: settling.settle,
    Work.SETTLE_AND_BORROW: settling.settle_and_borrow,
    Work.RELEASE_RESERVATIONS: settling.release_reservations,
    Work.PURGE: settling.purge,
    Work.NOTIFY_SHORTS: settling.note_open_positions,
    Work.CALL_MARKS: settling.note_open_positions,
    Work.CALL_MARGIN: settling.note_open_positions,
    Work.CALL_INTRADAY_DEPOSITS: settling.note_open_positions,
    Work.CALL_DEPOSITS: settling.note_open_positions,
    Work.ISSUE_STANDING_PREPAYMENTS: paying.issue_standing_prepayments,
    Work.PAY_CPIS: paying.pay_cpis,
    Work.LAPSE_CPIS: paying.lapse_cpis,
    Work.ISSUE_PAYMENTS: paying.issue_payments,
    Work.FINALISE_PAYMENTS: paying.finalise_payments,
    Work.RETURN_COLLATERAL: paying.return_collateral,
    Work.RETURN_CONNECT_COLLATERAL: paying.return_connect_collateral,
    Work.RELEASE_STOCK: paying.release_stock,
    Work.CALL_NET_MONEY: paying.call_net_money,
    Work.PAY_NET_MONEY: paying.pay_net_money,
    Work.FIX_ENTITLEMENTS: nominee.fix,
    Work.SPLIT_STOCK: nominee.split,
    Work.PAY_ENTITLEMENTS: nominee.pay,
    Work.CREDIT_SHARES: nominee.credit,
    Work.INSTRUCT_FX: tsf.instruct,
    Work.FOLLOW_FX_PAYMENTS: tsf.follow,
    Work.FAIL_UNPAID_FX: tsf.fail_unpaid,
    Work.SETTLE_EVENING_FX: tsf.settle_evening,
    Work.COMPLETE_FX: tsf.complete,
    Work.DE_EARMARK: tsf.de_earmark,
    Work.EARMARK: tsf.earmark,
    Work.CLOSE_SHORTFALLS: tsf.close_shortfalls,
}
#: A test requires each piece of work to be in `STEPS` or here, so a new one is not forgotten.
NOT_PLAYED = frozenset(
    {
        # These make new business, which nobody can know of yet.
        *(Work.SIMULATE_ANSWERS, Work.SIMULATE_TRADING, Work.CLOSE_TRADING, Work.BUY_IN),
        Work.SIMULATE_DESK,
        # These make fees, which are estimated apart.
        *(Work.FINALISE_TRADES, Work.BILL),
        # This makes calls that depend on no position, and they too are estimated apart.
        Work.CALL_SECURITY_DEPOSITS,
        # The books have the FX of every trade and release from the start.
        Work.MAKE_FX,
        # These change nothing.
        *(Work.COUNT_LATE_TRADES, Work.AUDIT, Work.REPORT),
        *(Work.TELL_DEADLINES, Work.LAPSE_INSTRUCTIONS),
        # The timetable that is played already has the coming book's slots.
        Work.START_BOOK,
    }
)


def play_all(
    books: Books, inputs: Sequence[Input] = (), until: dt.date = dt.date.max
) -> list[State]:
    """Play the books in each world. Others perform in the first, and nobody does in the last.

    There are two worlds, or four where SIs are unmatched, since a delivery that matches can take
    the stock that another needs, whether or not any stock arrives.
    """
    worlds = [World(True, True), World(True, False), World(False, True), World(False, False)]
    states = [begin(books, worlds[0], inputs)]
    states += [begin(books, each, inputs) for each in worlds[1 if states[0].unmatched else 3 :]]
    for state in states:
        for occasion in takewhile(lambda each: each.at.date() <= until, books.rules.timetable):
            while at := _next_answer(state, occasion.at):
                _run(state, Occasion(at, Slot("banks", at.time(), Event.BANKS, ()), ()))
            _run(state, occasion)
    return states


def begin(books: Books, world: World, inputs: Sequence[Input] = ()) -> State:
    """Return the state of the books once the inputs are made, before any event."""
    state = State(books, world)
    state.ledger.outstanding = [
        each._replace(answer_at=state.when_answered(each, None))
        if (each.kind, each.stage) == (Instrument.CPI, PaymentStatus.ISSUED)
        else each
        for each in state.ledger.outstanding
    ]
    for act in inputs:
        act(state)
    return state


def _next_answer(state: State, until: dt.datetime) -> dt.datetime | None:
    """Return when a bank next pays a CPI. That comes before any event of the same time."""
    times = (each.answer_at for each in state.ledger.outstanding if each.answer_at)
    return min((each for each in times if each <= until), default=None)


def _run(state: State, occasion: Occasion) -> None:
    state.now, slot = max(occasion.at, state.now), occasion.slot
    for work in work_of(slot):
        if work not in NOT_PLAYED:
            STEPS[work](state, occasion)
