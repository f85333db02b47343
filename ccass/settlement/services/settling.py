"""Settle positions: in a batch run, or at once. The caller holds the market's lock."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence

from django.db.models import Sum

from ccass.accounts.models import Balance
from ccass.accounts.selectors import deliverable
from ccass.accounts.services import Move, reservations_change, reservations_release, stock_move
from ccass.core import batch
from ccass.core.accounts import settlement_sub_account
from ccass.core.batch import Delivery
from ccass.core.schedule import FINAL_BATCH
from ccass.core.words import Action, Market, Reason, Status
from ccass.db import bulk
from ccass.market.selectors import rates_on
from ccass.money.services import Obligation, money_post
from ccass.settlement.models import Position
from ccass.settlement.selectors import due_positions
from ccass.settlement.services.positions import positions_change


class ConservationError(Exception):
    """A run would have made or lost stock, so it is undone."""


def batch_run(now: dt.datetime, market: Market) -> batch.Outcome:
    """Settle what is due and can settle, and give the rest their reasons (13.3.4)."""
    today = now.date()
    rows = due_positions(today).filter(market=market).values_list(*Delivery._fields, "reason")
    deliveries, reasons = [], {}
    for *fields, reason in rows:
        deliveries.append(Delivery(*fields))
        reasons[fields[0]] = reason
    stock = _stock_for(deliveries)
    reserved = dict(stock.reserved)
    outcome = batch.settle(deliveries, stock, today, rates_on(today))

    _book(now, outcome.settled, Action.SETTLE, "")
    reservations_change(reserved, stock.reserved)
    _explain(now, {number: why for number, why in outcome.left.items() if why != reasons[number]})
    if now.time() >= FINAL_BATCH:
        reservations_release()
    _check_conservation({each.stock for each in outcome.settled})
    return outcome


def settle_at_once(
    now: dt.datetime, deliveries: Sequence[Delivery], action: Action, by: str = ""
) -> set[str]:
    """Settle in turn each whose account has the stock, and return their numbers."""
    stock = _stock_for(deliveries)
    reserved, settled = dict(stock.reserved), []
    for delivery in deliveries:
        if stock.take(delivery):
            stock.give(delivery)
            settled.append(delivery)
    bulk.update(Position, ["deliverer_account"], ((d.deliverer_account, d.number) for d in settled))
    _book(now, settled, action, by)
    reservations_change(reserved, stock.reserved)
    return {delivery.number for delivery in settled}


def _stock_for(deliveries: Sequence[Delivery]) -> batch.Stock:
    linked = {each.destination for each in deliveries if each.receiver_link}
    return deliverable({each.source for each in deliveries} | linked)


def _book(now: dt.datetime, settled: Sequence[Delivery], action: Action, by: str) -> None:
    firms = {each.deliverer for each in settled} | {each.receiver for each in settled}
    ledger = {firm: settlement_sub_account(firm).value for firm in firms}
    moves = [
        Move(
            *(each.deliverer, each.deliverer_account, each.receiver, each.receiver_account),
            *(each.stock, each.quantity, each.kind, each.number),
        )
        for each in settled
    ]
    obligations = [
        Obligation(
            *(each.receiver, ledger[each.receiver], each.deliverer, ledger[each.deliverer]),
            *(each.currency, each.amount, each.kind, each.number),
        )
        for each in settled
        if each.amount
    ]
    stock_move(now, moves)
    money_post(now, obligations)
    numbers = [each.number for each in settled]
    positions_change(
        now, numbers, action, by, status=Status.SETTLED, reason="", settled_at=now, closed_at=now
    )


def _explain(now: dt.datetime, reasons: Mapping[str, Reason]) -> None:
    by_reason = defaultdict(list)
    for number, reason in reasons.items():
        by_reason[reason].append(number)
    for reason, numbers in by_reason.items():
        positions_change(now, numbers, Action.LEAVE, reason=reason)


def _check_conservation(stocks: set[str]) -> None:
    totals = Balance.objects.filter(stock__among=stocks).values("stock")
    if off := totals.annotate(total=Sum("quantity")).exclude(total=0).order_by("stock").first():
        raise ConservationError(f"The balances of {off['stock']} add up to {off['total']}, not 0.")
