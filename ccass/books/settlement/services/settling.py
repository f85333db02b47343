"""Settle positions: in a batch run, at once, or by offset."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.db.models import Case, Count, F, Q, QuerySet, Sum, When, Window

from ccass.books.accounts.models import Balance
from ccass.books.market.services.lock import require_lock
from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import (
    any_due,
    due_positions,
    open_parts,
    ranking_on,
    taken_in_run,
)
from ccass.books.settlement.services.borrowing import loans_return, loans_take
from ccass.books.settlement.services.parts import deliveries_book, offsets_book
from ccass.books.settlement.services.positions import positions_change, positions_replace
from ccass.books.settlement.services.rdp import rdp_start
from ccass.books.settlement.services.stock import stock_at_hand, stock_keep, stock_refusal
from ccass.core import batch, netting
from ccass.core.accounts import CLEARING_ACCOUNT, DEPOSITORY
from ccass.core.events import Event
from ccass.core.positions import Delivery
from ccass.core.refusals import Refusal
from ccass.core.stock import Stock
from ccass.core.words import Action, Cause, Market, Reason, Step
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import compiled


class ConservationError(Exception):
    """A run would have made or lost stock, so it is undone."""


def offsetting_run(now: dt.datetime, markets: Collection[str]) -> Counter[Step]:
    """At the start of the day, offset the due CNS positions, and count the parts by step."""
    if not any_due(now.date(), markets):
        return Counter()
    cns = due_positions(now.date()).filter(market__in=markets, kind=Cause.CNS)
    # Load only the positions that can be offset: those of money alone, those whose deliverer pays,
    # and those that share a participant and a stock with another.
    firm = Case(When(receiver=DEPOSITORY, then="deliverer"), default="receiver")
    books = cns.annotate(several=Window(Count("pk"), partition_by=[firm, F("stock")]))
    busy = books.filter(Q(several__gt=1) | Q(open_quantity=0) | Q(open_amount__lt=0))
    due = open_parts(Position.objects.filter(pk__in=busy.values("pk")).order_by("pk"))
    parts = list(netting.start_of_day(due, ranking_on(now.date())))
    offsets_book(now, due, parts)
    return Counter(part.step for part in parts)


def batch_run(
    now: dt.datetime,
    markets: Collection[str],
    event: Event = Event.BATCH,
    *,
    is_final: bool = False,
) -> batch.Outcome:
    """Settle each due position that can settle, and give a reason for each of the rest (13.3.4)."""
    if not any_due(today := now.date(), markets):
        return batch.Outcome([], [], {})
    due = taken_in_run(now, event, markets, is_final=is_final)
    if not (deliveries := open_parts(due)):
        return batch.Outcome([], [], {})
    reasons = dict(due.exclude(reason="").values_list("pk", "reason"))
    stock = _stock_for(now, deliveries)
    outcome = batch.settle(deliveries, stock, today, ranking_on(today))
    deliveries_book(now, deliveries, outcome.settled, Action.SETTLE)
    stock_keep(stock)
    rdp_start(now, stock, outcome.awaiting)
    changed = {number: why for number, why in outcome.left.items() if why != reasons.get(number)}
    _store_reasons(now, changed)
    _check_conservation({each.stock for each in outcome.settled})
    return outcome


def final_run(now: dt.datetime) -> tuple[batch.Outcome, int]:
    """Do Hong Kong's final batch run, then borrow stock for the longs that are left.

    It returns the outcome, and the number of loans taken.
    """
    outcome = batch_run(now, [Market.HKMK], is_final=True)
    loans = loans_take(now)
    loans_return(now, only_recalled=True)
    if loans:
        second = batch_run(now, [Market.HKMK], is_final=True)
        awaiting = outcome.awaiting + second.awaiting
        outcome = batch.Outcome(outcome.settled + second.settled, awaiting, second.left)
    loans_return(now, only_recalled=False)
    return outcome, loans


def settle_at_once(
    now: dt.datetime,
    deliveries: Sequence[Delivery],
    action: Action,
    by: str = "",
    quantity: int | None = None,
) -> dict[str, Delivery | Refusal]:
    """Settle each delivery in turn if its account has the stock, or only `quantity` of each.

    One that awaits payment has its shares put on hold instead. It returns, by position number,
    what was taken or why nothing was.
    """
    require_lock()
    stock = _stock_for(now, deliveries)
    outcomes: dict[str, Delivery | Refusal] = {}
    settled: list[Delivery] = []
    awaiting: list[Delivery] = []
    for delivery in deliveries:
        piece, _ = delivery.split(quantity or delivery.quantity)
        outcomes[piece.number] = piece
        if not stock.take(piece):
            outcomes[piece.number] = stock_refusal(stock, piece.source, stock.why_not(piece))
        elif piece.awaits_payment:
            awaiting.append(piece)
        else:
            stock.give(piece)
            settled.append(piece)
    split_off = _split_off(now, deliveries, settled, by)
    settled = [split_off.get(each.number, each) for each in settled]
    outcomes |= split_off
    # What a DI leaves of a CNS short is still delivered from the clearing account.
    accounts = ((d.deliverer_account, d.number) for d in settled + awaiting if d.kind != Cause.CNS)
    bulk.update(Position, ["deliverer_account"], accounts)
    deliveries_book(now, [*deliveries, *split_off.values()], settled, action, by)
    stock_keep(stock)
    rdp_start(now, stock, awaiting, by)
    return outcomes


def _split_off(
    now: dt.datetime, deliveries: Sequence[Delivery], pieces: Sequence[Delivery], by: str
) -> dict[str, Delivery]:
    """Replace each isolated trade that is delivered in part by two: that part, and the rest.

    So every position outside CNS settles whole. It returns each part by its parent's number.
    """
    wholes = {each.number: each for each in deliveries if each.kind == Cause.ISOLATED}
    halves: list[Delivery] = []
    for piece in (each for each in pieces if each.number in wholes):
        if rest := wholes[piece.number].split(piece.quantity)[1]:
            halves += piece, rest._replace(deliverer_account=CLEARING_ACCOUNT)
    parts = positions_replace(now, halves, by)[::2]
    return {parent.number: part for parent, part in zip(halves[::2], parts, strict=True)}


def _stock_for(now: dt.datetime, deliveries: Sequence[Delivery]) -> Stock:
    receiving = {each.destination for each in deliveries if each.receiver_link or each.is_long}
    allocating = {each.stock for each in deliveries if each.is_long}
    return stock_at_hand(now.date(), {each.source for each in deliveries} | receiving, allocating)


def _store_reasons(now: dt.datetime, reasons: Mapping[str, Reason]) -> None:
    by_reason = defaultdict(list)
    for number, reason in reasons.items():
        by_reason[reason].append(number)
    for reason, numbers in by_reason.items():
        positions_change(now, numbers, Action.LEAVE, reason=reason)


def _check_conservation(stocks: set[str]) -> None:
    for stock, total in _unconserved(stocks):
        raise ConservationError(f"The balances of {stock} add up to {total}, not 0.")


@compiled
def _unconserved(stocks: set[str]) -> QuerySet[Any, tuple[str, int]]:
    totals = Balance.objects.filter(stock__among=stocks).values_list("stock")
    return totals.annotate(total=Sum("quantity")).exclude(total=0).order_by("stock")[:1]
