"""Each of these is a part of a run, whose caller holds the market's lock."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence

from django.db.models import Sum

from ccass.accounts.models import Balance
from ccass.accounts.selectors import quantities
from ccass.accounts.services import Transfer, stock_move
from ccass.core import batch
from ccass.core.accounts import settlement_sub_account
from ccass.core.batch import Delivery
from ccass.core.words import Cause, Market, Reason, Status
from ccass.db import bulk
from ccass.market.selectors import rates_on
from ccass.money.services import Obligation, money_post
from ccass.settlement.models import Position, PositionVersion
from ccass.settlement.selectors import due_positions


class ConservationError(Exception):
    """A run would have made or lost stock, so it is undone."""


def positions_open(
    now: dt.datetime, market: Market, kind: Cause, deliveries: Sequence[Delivery]
) -> None:
    rows = (
        (*each, Status.ON_HOLD if each.deliverer_hold or each.receiver_hold else Status.MATCHED)
        for each in deliveries
    )
    names = (*Delivery._fields, "status")
    bulk.insert(Position, names, rows, market=market, kind=kind, reason="", opened_at=now)
    _record([each.number for each in deliveries])


def batch_run(now: dt.datetime, market: Market) -> batch.Outcome:
    """Settle what is due and can settle, and give the rest their reasons (13.3.4)."""
    today = now.date()
    rows = due_positions(today).filter(market=market).values_list(*Delivery._fields, "reason")
    deliveries, reasons = [], {}
    for *fields, reason in rows:
        deliveries.append(Delivery(*fields))
        reasons[fields[0]] = reason
    held = quantities({each.source for each in deliveries})
    outcome = batch.settle(deliveries, held, today, rates_on(today))

    _settle(now, outcome.settled)
    _explain({number: why for number, why in outcome.left.items() if why != reasons[number]})
    _check_conservation({each.stock for each in outcome.settled})
    return outcome


def _settle(now: dt.datetime, settled: Sequence[Delivery]) -> None:
    firms = {each.deliverer for each in settled} | {each.receiver for each in settled}
    ledger = {firm: settlement_sub_account(firm).value for firm in firms}
    transfers = [
        Transfer(
            *(each.deliverer, each.deliverer_account, each.receiver, each.receiver_account),
            *(each.stock, each.quantity, each.number),
        )
        for each in settled
    ]
    obligations = [
        Obligation(
            *(each.receiver, ledger[each.receiver], each.deliverer, ledger[each.deliverer]),
            *(each.currency, each.amount, each.number),
        )
        for each in settled
        if each.amount
    ]
    stock_move(now, Cause.SI, transfers)
    money_post(now, Cause.SI, obligations)
    numbers = [each.number for each in settled]
    positions = Position.objects.filter(number__among=numbers)
    positions.update(status=Status.SETTLED, reason="", settled_at=now)
    _record(numbers)


def _explain(reasons: Mapping[str, Reason]) -> None:
    by_reason = defaultdict(list)
    for number, reason in reasons.items():
        by_reason[reason].append(number)
    for reason, numbers in by_reason.items():
        Position.objects.filter(number__among=numbers).update(reason=reason)
    _record(list(reasons))


def _record(numbers: Sequence[str]) -> None:
    bulk.snapshot(Position.objects.filter(number__among=numbers), PositionVersion, "position")


def _check_conservation(stocks: set[str]) -> None:
    totals = Balance.objects.filter(stock__among=stocks).values("stock")
    if off := totals.annotate(total=Sum("quantity")).exclude(total=0).order_by("stock").first():
        raise ConservationError(f"The balances of {off['stock']} add up to {off['total']}, not 0.")
