"""Decide what a batch settlement run settles (13.3.1, 13.3.4, 13.4)."""

import datetime as dt
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from ccass.core.accounts import DEPOSITORY, MAINLAND_HOUSE
from ccass.core.amounts import in_hkd
from ccass.core.events import Event, Slot, SlotKey
from ccass.core.positions import Delivery, Holding, Ranking
from ccass.core.stock import Stock
from ccass.core.words import Cause, ParticipantType, Payment, Reason

_BAND = 1_000
_TOP_BAND = 1_000_000_000
_PAYMENT_RANK: dict[str, int] = {payment: rank for rank, payment in enumerate(Payment)}
_TRADE_RANK: dict[str, int] = {Cause.BUY_IN: 0, Cause.CNS: 1, Cause.ISOLATED: 2}


@dataclass(frozen=True)
class Outcome:
    #: These positions, and parts of CNS ones, are in an order that never overdraws an account.
    settled: list[Delivery]
    #: The shares of these deliveries have been taken, and wait for payment.
    awaiting: list[Delivery]
    #: This gives the reason why each position is still open, by its number.
    left: dict[str, Reason]


def priority(delivery: Delivery, today: dt.date, ranking: Ranking) -> tuple[Any, ...]:
    """Return a sort key that puts buy-in trades first, then CNS, isolated trades, SIs and ISIs.

    The Mainland's long comes last of its kind. Among SIs and ISIs, the overdue come first; then
    RDP, DVP and FOP; then the higher band of value; then the lower number.
    """
    if delivery.kind in _TRADE_RANK:
        is_last = delivery.receiver == MAINLAND_HOUSE
        return _TRADE_RANK[delivery.kind], is_last, ranking.highest_first(delivery)
    if delivery.payment == Payment.FOP:
        size = delivery.quantity
    else:
        # A currency that has never had a rate ranks at its face value.
        size = int(in_hkd(delivery.amount, delivery.currency, ranking.rates) or delivery.amount)
    band = min(size, _TOP_BAND) // _BAND
    payment = _PAYMENT_RANK[delivery.payment]
    return len(_TRADE_RANK), delivery.due >= today, payment, -band, delivery.number


def takes(slot: Slot, delivery: Delivery, is_from_spsa: bool) -> bool:
    """Say whether a run tries a position that is due. `taken_in_run` is the same rule in SQL."""
    event = slot.event
    if delivery.is_rdp and slot.key == SlotKey.FINAL_BATCH:
        return False
    if event is Event.SI_BATCH:
        return delivery.kind in {Cause.SI, Cause.CLAIM}
    is_early = is_from_spsa and event is Event.SPSA_BATCH
    return event is Event.BATCH or delivery.kind == Cause.CNS or is_early


def gets_early_runs(deliverer: str, non_exchange: Collection[str]) -> bool:
    """Say whether 12.1.6 vi c lets a firm's SPSAs deliver before China Connect's last SI run."""
    return ParticipantType.of(deliverer) is ParticipantType.CUSTODIAN or deliverer in non_exchange


def exclusion(delivery: Delivery) -> Reason | None:
    """Return the reason, if any, that keeps a position out of a run however much stock there is."""
    if delivery.deliverer_hold or delivery.receiver_hold:
        return Reason.ON_HOLD
    if delivery.di_required:
        return Reason.DI_REQUIRED
    if delivery.is_mismatched:
        return Reason.ACCOUNT_MISMATCH
    return None


def settle(
    deliveries: Iterable[Delivery], stock: Stock, today: dt.date, ranking: Ranking
) -> Outcome:
    """Settle in passes, until a pass moves nothing. Only a CNS position can settle in part.

    Stock and money received in a pass count from the next pass on. Only a holding that has just
    received stock, or whose stock on hold has been paid for, can do better than before. Only those
    are tried again, and so a long chain costs no more than its length.
    """
    queues, left = _line_up(deliveries, stock, today, ranking)
    taken: list[Delivery] = []
    to_try = set(queues.waiting)
    while to_try:
        moved = queues.serve(each for each in to_try if each[0] != DEPOSITORY)
        # What the shorts have just delivered goes on to the longs in the same pass.
        to_try |= {each.destination for each in moved}
        moved += queues.serve(each for each in to_try if each[0] == DEPOSITORY)
        taken += moved
        to_try = queues.changed_by(moved)

    for delivery in chain.from_iterable(queues.waiting.values()):
        waits = stock.awaits_receipt(delivery)
        left[delivery.number] = Reason.AWAITING_LINKED_RECEIPT if waits else stock.why_not(delivery)
    return Outcome(
        [each for each in taken if not each.awaits_payment],
        [each for each in taken if each.awaits_payment],
        left,
    )


def _line_up(
    deliveries: Iterable[Delivery], stock: Stock, today: dt.date, ranking: Ranking
) -> tuple["_Queues", dict[str, Reason]]:
    """Queue the deliveries that may settle, and give a reason for each of the rest."""
    left, queues = {}, _Queues(stock, lambda each: priority(each, today, ranking))
    for delivery in deliveries:
        if reason := exclusion(delivery):
            left[delivery.number] = reason
        else:
            queues.waiting[delivery.source].append(delivery)
    return queues, left


class _Queues:
    def __init__(self, stock: Stock, rank: Callable[[Delivery], tuple[Any, ...]]) -> None:
        self.waiting: dict[Holding, deque[Delivery]] = defaultdict(deque)
        #: For each holding whose queue is already sorted, this is the smallest quantity in it.
        self._smallest: dict[Holding, int] = {}
        self._stock, self._rank = stock, rank
        #: By participant, these holdings would deliver more if the participant owed less.
        self._blocked_by_debt: dict[str, set[Holding]] = defaultdict(set)

    def serve(self, holdings: Iterable[Holding]) -> list[Delivery]:
        """Try each delivery from the holdings once.

        Receivers get their stock after all are tried.
        """
        moved: list[Delivery] = []
        for holding, queue in self._queues_for(holdings).items():
            moved += (
                self._serve_sorted(holding)
                if holding in self._smallest
                else self._sort_and_serve(holding, queue)
            )
        for delivery in moved:
            if not delivery.awaits_payment:
                self._stock.give(delivery)
        return moved

    def changed_by(self, moved: Sequence[Delivery]) -> set[Holding]:
        changed = {each.destination for each in moved if each.receiver != DEPOSITORY}
        for each in moved:
            if each.kind == Cause.CNS:
                changed |= self._blocked_by_debt.pop(
                    each.receiver if each.is_long else each.deliverer, set()
                )
        return changed

    def _queues_for(self, holdings: Iterable[Holding]) -> dict[Holding, list[Delivery]]:
        """Gather the queues to try.

        A participant's stocks on hold cover one debt, so they share one queue.
        """
        queues: dict[Holding, list[Delivery]] = defaultdict(list)
        for holding in sorted(each for each in holdings if each in self.waiting):
            if self._stock.on_hold.held(holding):
                self._smallest.pop(holding, None)
                queues[holding[0], 0, ""] += self.waiting.pop(holding)
            else:
                queues[holding] += () if holding in self._smallest else self.waiting.pop(holding)
        return queues

    def _sort_and_serve(self, holding: Holding, queue: list[Delivery]) -> Iterator[Delivery]:
        for delivery in sorted(queue, key=self._rank) if len(queue) > 1 else queue:
            piece, rest = self._take(delivery)
            if piece:
                yield piece
            if rest:
                self.waiting[rest.source].append(rest)
                if self._stock.on_hold.held(rest.source):
                    self._blocked_by_debt[rest.deliverer].add(rest.source)
        left = self.waiting.get(holding)
        if left and not any(each.kind == Cause.CNS or each.deliverer_link for each in left):
            self._smallest[holding] = min(each.quantity for each in left)

    def _serve_sorted(self, holding: Holding) -> Iterator[Delivery]:
        """Serve a queue that is already sorted, and stop once too little is left for any of it."""
        queue, passed = self.waiting[holding], []
        while queue and self._stock.free[holding] >= self._smallest[holding]:
            if self._stock.take(delivery := queue.popleft()):
                yield delivery
            else:
                passed.append(delivery)
        queue.extendleft(reversed(passed))

    def _take(self, delivery: Delivery) -> tuple[Delivery | None, Delivery | None]:
        """Take the stock for a delivery. Return the part that moves, and the part that is left."""
        stock = self._stock
        if not stock.awaits_receipt(delivery) and stock.take(delivery):
            return delivery, None
        if delivery.kind == Cause.CNS and (quantity := stock.available(delivery.source)):
            piece, rest = delivery.split(quantity)
            stock.take(piece)
            return piece, rest
        return None, delivery
