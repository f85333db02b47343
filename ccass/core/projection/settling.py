"""Project the work that makes and settles positions, and that moves stock between accounts."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial

from ccass.core import batch, netting, stis
from ccass.core.accounts import CLEARING_ACCOUNT, LENDING_ACCOUNT, SubAccount
from ccass.core.deadlines import confirmed_at
from ccass.core.events import Occasion, SlotKey
from ccass.core.payments import Instrument, PaymentPurpose
from ccass.core.positions import Delivery, Holding
from ccass.core.projection.books import Awaiting, Item, Payment, Source, Transfer
from ccass.core.projection.state import State, Stop, Taking
from ccass.core.regions import rules_of
from ccass.core.stock import Stock, in_passes
from ccass.core.words import Cause, Market, Reason, Region

_SHORT = (Reason.INSUFFICIENT_STOCK, Reason.STOCK_ON_HOLD)


def match(state: State, occasion: Occasion) -> None:
    if state.world.sis_match and state.unmatched:
        matched = [each for each in state.unmatched if each.position.market in occasion.markets]
        state.unmatched = [e for e in state.unmatched if e.position.market not in occasion.markets]
        state.positions |= {each.position.number: each.position for each in matched}


def net_trades(state: State, occasion: Occasion) -> None:
    """Net all the region's trades, since every trade that is known was made by today."""
    here = occasion.slot.region.markets
    state.positions |= {each.number: each for each in state.unnetted if each.market in here}
    state.unnetted = [each for each in state.unnetted if each.market not in here]


def net_due_trades(state: State, occasion: Occasion) -> None:
    here, today = occasion.slot.region.markets, state.now.date()
    due = {p.number: p for p in state.unnetted if p.market in here and p.due <= today}
    state.positions |= due
    state.unnetted = [each for each in state.unnetted if each.number not in due]


def use_specific_collateral(state: State, _occasion: Occasion) -> None:
    unpaid = {each.number for each in (*state.ledger.outstanding, *state.ledger.lapsed)}
    for each in list(state.specific):
        if each.due <= state.now.date() and not (each.cpi and each.cpi in unpaid):
            state.specific.remove(each)
            state.free[state.firm, CLEARING_ACCOUNT, each.stock] += each.shares
            item = Item(Source.COLLATERAL, each.number)
            state.ledger.post((SubAccount.SPECIFIC_CASH, each.account[1]), item, -each.cash)
            state.ledger.post(each.account, item, each.cash)


def offset(state: State, occasion: Occasion) -> None:
    cns = [each for each in state.due(occasion.markets) if each.kind == Cause.CNS]
    _book(state, [part.piece for part in netting.start_of_day(cns, state.ranking)], is_offset=True)


def settle(state: State, occasion: Occasion) -> None:
    """Play a batch run. Where others perform, each has the stock for all that it is to deliver."""
    today, performing = state.now.date(), state.world.others_perform
    due = [
        each
        for each in state.due(occasion.markets)
        if (performing or each.deliverer == state.firm)
        and batch.takes(occasion.slot, each, state.books.is_early(each, today))
    ]
    if not due:
        return
    stock = state.stock_at_hand()
    for each in due:
        if each.deliverer != state.firm:
            stock.free[each.source] += each.quantity
    outcome = batch.settle(due, stock, state.now.date(), state.ranking)
    _book(state, outcome.settled)
    _await_payment(state, stock, outcome.awaiting)
    left = [state.positions[number] for number in outcome.left]
    wanted = Counter[Holding]()
    for each in left:
        if outcome.left[each.number] in _SHORT:
            wanted[each.source] += stock.needs(each)
    for each in left:
        reason = outcome.left[each.number]
        lacking = max(wanted[each.source] - stock.available(each.source), 0)
        is_unpaid = reason is Reason.STOCK_ON_HOLD
        to_prepay = stock.on_hold.to_prepay(each.source, lacking) if is_unpaid else None
        lacking = state.in_old_shares(each.number, lacking)
        state.stops[each.number].append(Stop(state.now, reason, lacking, to_prepay))


def settle_and_borrow(state: State, occasion: Occasion) -> None:
    """Play the final batch run and HKSCC's borrowing.

    HKSCC repays its loans if every short delivers. If none does, it may borrow all on offer.
    """
    settle(state, occasion)
    if state.world.others_perform:
        for stock, quantity in state.lent.items():
            state.free[state.firm, LENDING_ACCOUNT, stock] += quantity
        state.lent.clear()
        return
    for holding, quantity in state.free.items():
        if quantity and holding[:2] == (state.firm, LENDING_ACCOUNT):
            state.lent[holding[2]] += quantity
            state.free[holding] = 0


def deliver_at_once(state: State, number: str) -> bool:
    """Play a DI, and say whether the stock was there."""
    position, stock = state.positions[number], state.stock_at_hand()
    if is_there := stock.take(position):
        if position.awaits_payment:
            _await_payment(state, stock, [position])
        else:
            stock.give(position)
            _book(state, [position])
    return is_there


def rdp_paid(state: State, number: str) -> None:
    position = state.awaiting.pop(number).position
    if position.receiver == state.firm:
        state.stock_at_hand().give(position)


def rdp_unpaid(state: State, number: str) -> None:
    position, from_reserved = state.awaiting.pop(number)
    state.positions[number] = position
    if position.deliverer == state.firm:
        state.free[position.source] += position.quantity - from_reserved
        if from_reserved:
            link = (*position.source, position.due, position.deliverer_link)
            state.reserved[link] = state.reserved.get(link, 0) + from_reserved


def release_reservations(state: State, occasion: Occasion) -> None:
    is_mainland = occasion.slot.region is Region.MAINLAND
    for link, quantity in state.reserved.items():
        if (link[2] in state.rules.mainland_stocks) == is_mainland:
            state.free[link[:3]] += quantity
            state.reserved[link] = 0


def transfer(state: State, occasion: Occasion) -> None:
    """Play the STI run."""
    here = (each for each in state.transfers if each.market in occasion.markets)
    if waiting := [each for each in here if stis.run_takes(occasion.slot, each.amount)]:
        in_passes(waiting, lambda each: transfer_at_once(state, each))
        state.transfers = [each for each in state.transfers if each.number not in state.transferred]


def transfer_at_once(state: State, each: Transfer) -> bool:
    """Play one transfer, and say whether the stock was there."""
    stock = state.stock_at_hand()
    if is_there := stock.withdraw(each.source, each.quantity):
        stock.free[each.target] += each.new_quantity
        state.transferred[each.number] = state.now
        state.takings.append(Taking(state.now, each.source, each.number))
        if each.amount:
            account = rules_of(each.market).dvp, each.currency
            item = Item(Source.TRANSFER, each.number)
            state.ledger.post(account, item, -each.amount, by_epi=True)
    return is_there


def note_open_positions(state: State, _occasion: Occasion) -> None:
    """Keep the open CNS positions, from which a fee or a call is estimated afterwards."""
    cns = (each for each in state.positions.values() if each.kind == Cause.CNS)
    state.open_at[state.now] = list(map(state.at_todays_prices, cns))


def purge(state: State, _occasion: Occasion) -> None:
    before = state.rules.calendars[Market.HKMK].purge_before(state.now.date())
    state.positions = {n: p for n, p in state.positions.items() if p.trade_date or p.due >= before}
    state.unmatched = [each for each in state.unmatched if each.input_on >= before]
    state.transfers = [each for each in state.transfers if each.input_on >= before]


def _book(state: State, pieces: Iterable[Delivery], *, is_offset: bool = False) -> None:
    for piece in pieces:
        rules, is_cns = rules_of(piece.market), piece.kind == Cause.CNS
        account = rules.settlement if is_cns else rules.dvp, piece.currency
        item, amount = Item(Source.POSITION, piece.number), piece.money_of(state.firm)
        state.ledger.post(account, item, amount, by_epi=not is_cns)
        state.note_piece(piece, is_offset=is_offset)
        was = state.positions[piece.number]
        if left := was.quantity - piece.quantity:
            rest = was._replace(quantity=left, amount=was.amount - piece.amount)
            state.positions[piece.number] = rest
        else:
            del state.positions[piece.number]


def _await_payment(state: State, stock: Stock, deliveries: Sequence[Delivery]) -> None:
    for each in deliveries:
        state.note_piece(each)
        del state.positions[each.number]
        state.awaiting[each.number] = Awaiting(each, stock.drawn.pop(each.number, 0))
        account = SubAccount.MISCELLANEOUS, each.currency
        items = {Item(Source.POSITION, each.number): each.money_of(state.firm)}
        payment = partial(Payment, account=account, items=items, subject=each.number)
        if each.is_rdp:
            cut_off = state.moment(SlotKey.CPI_CUT_OFF)
            state.cpi_issue(payment(Instrument.CPI, PaymentPurpose.RDP, due_at=cut_off))
        else:
            due_at = confirmed_at(state.now, state.rules.calendars[Market.HKMK])
            state.ledger.issue(
                payment(Instrument.EPI, PaymentPurpose.HELD_DVP, due_at=due_at, issued_at=state.now)
            )
