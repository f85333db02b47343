"""Decide what a batch settlement run settles (13.3.1, 13.3.4)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ccass.core.amounts import Rates, in_hkd
from ccass.core.words import Payment, Reason

#: A participant, one of its accounts, and a stock.
Holding = tuple[str, int, str]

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

    @property
    def source(self) -> Holding:
        return self.deliverer, self.deliverer_account, self.stock

    @property
    def destination(self) -> Holding:
        return self.receiver, self.receiver_account, self.stock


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


def settle(
    deliveries: Iterable[Delivery], balances: Mapping[Holding, int], today: dt.date, rates: Rates
) -> Outcome:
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

    settled = []
    stock = defaultdict(int, balances)
    to_try = list(queues)
    while to_try:
        received: dict[Holding, int] = defaultdict(int)
        for holding in to_try:
            short = []
            for delivery in queues[holding]:
                if delivery.quantity <= stock[holding]:
                    stock[holding] -= delivery.quantity
                    received[delivery.destination] += delivery.quantity
                    settled.append(delivery)
                else:
                    short.append(delivery)
            queues[holding] = short
        for holding, quantity in received.items():
            stock[holding] += quantity
        to_try = [holding for holding in received if queues.get(holding)]

    for queue in queues.values():
        left.update((delivery.number, Reason.INSUFFICIENT_STOCK) for delivery in queue)
    return Outcome(settled, left)
