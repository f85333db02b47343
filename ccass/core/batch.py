"""Decide what a batch settlement run settles (13.3.1, 13.3.4)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from ccass.core.amounts import Rates, in_hkd
from ccass.core.words import Cause, Payment, Reason

#: A participant, one of its accounts, and a stock.
Holding = tuple[str, int, str]

#: A holding, a settlement date and an SI linkage reference (13.1.1).
Link = tuple[str, int, str, dt.date, str]

_BAND = 1_000
_TOP_BAND = 1_000_000_000
_PAYMENT_RANK: dict[str, int] = {payment: rank for rank, payment in enumerate(Payment)}


class Delivery(NamedTuple):
    """A due or overdue position."""

    number: str
    stock: str
    deliverer: str
    deliverer_account: int
    receiver: str
    receiver_account: int
    quantity: int
    payment: str
    currency: str
    amount: Decimal
    due: dt.date
    deliverer_hold: bool
    receiver_hold: bool
    di_required: bool
    deliverer_link: str = ""
    receiver_link: str = ""
    kind: str = Cause.SI

    @property
    def source(self) -> Holding:
        return self.deliverer, self.deliverer_account, self.stock

    @property
    def destination(self) -> Holding:
        return self.receiver, self.receiver_account, self.stock


class Stock:
    """What can be delivered: free balances, and what linked receipts have reserved.

    A link is in `reserved` once a receipt under it has settled, even if nothing is left of that.
    """

    def __init__(self, free: Mapping[Holding, int], reserved: Mapping[Link, int]) -> None:
        self.free = defaultdict(int, free)
        self.reserved = dict(reserved)

    def awaits_receipt(self, delivery: Delivery) -> bool:
        return bool(delivery.deliverer_link) and self._link(delivery) not in self.reserved

    def take(self, delivery: Delivery) -> bool:
        """All of its quantity or none, using its own reserved stock first."""
        reserved = self.reserved.get(self._link(delivery), 0) if delivery.deliverer_link else 0
        reserved, source = min(reserved, delivery.quantity), delivery.source
        if self.free[source] + reserved < delivery.quantity:
            return False
        self.free[source] -= delivery.quantity - reserved
        if reserved:
            self.reserved[self._link(delivery)] -= reserved
        return True

    def give(self, delivery: Delivery) -> None:
        if delivery.receiver_link:
            link = (*delivery.destination, delivery.due, delivery.receiver_link)
            self.reserved[link] = self.reserved.get(link, 0) + delivery.quantity
        else:
            self.free[delivery.destination] += delivery.quantity

    @staticmethod
    def _link(delivery: Delivery) -> Link:
        return *delivery.source, delivery.due, delivery.deliverer_link


@dataclass(frozen=True)
class Outcome:
    #: In an order that never overdraws an account.
    settled: list[Delivery]
    #: Why each of the others was left, by position number.
    left: dict[str, Reason]


def priority(delivery: Delivery, today: dt.date, rates: Rates) -> tuple[bool, int, int, str]:
    """Overdue first; then RDP, DVP, FOP; then the higher band; then the lower number."""
    if delivery.payment == Payment.FOP:
        size = delivery.quantity
    else:
        # A currency that has never had a rate ranks at its face value.
        size = int(in_hkd(delivery.amount, delivery.currency, rates) or delivery.amount)
    band = min(size, _TOP_BAND) // _BAND
    return delivery.due >= today, _PAYMENT_RANK[delivery.payment], -band, delivery.number


def exclusion(delivery: Delivery) -> Reason | None:
    """What keeps a position out of a run, however much stock there is."""
    if delivery.deliverer_hold or delivery.receiver_hold:
        return Reason.ON_HOLD
    if delivery.di_required:
        return Reason.DI_REQUIRED
    return None


def settle(deliveries: Iterable[Delivery], stock: Stock, today: dt.date, rates: Rates) -> Outcome:
    """Repeat passes until one moves nothing. Each position settles whole or not at all.

    Stock received in a pass can be delivered from the next pass on. Only a holding that has just
    received stock can do better than before, so only those are tried again, and a long chain
    costs no more than its length.
    """
    left = {}
    queues: dict[Holding, list[Delivery]] = defaultdict(list)
    for delivery in sorted(deliveries, key=lambda each: priority(each, today, rates)):
        if reason := exclusion(delivery):
            left[delivery.number] = reason
        else:
            queues[delivery.source].append(delivery)

    settled: list[Delivery] = []
    to_try = list(queues)
    while to_try:
        moved: list[Delivery] = []
        for holding in to_try:
            short: list[Delivery] = []
            for delivery in queues[holding]:
                settles = not stock.awaits_receipt(delivery) and stock.take(delivery)
                (moved if settles else short).append(delivery)
            queues[holding] = short
        for delivery in moved:
            stock.give(delivery)
        settled += moved
        to_try = [each for each in dict.fromkeys(d.destination for d in moved) if queues.get(each)]

    for delivery in chain.from_iterable(queues.values()):
        waits = stock.awaits_receipt(delivery)
        left[delivery.number] = (
            Reason.AWAITING_LINKED_RECEIPT if waits else Reason.INSUFFICIENT_STOCK
        )
    return Outcome(settled, left)
