"""Move stock into and out of the TSF accounts (12A.5)."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import product

from django.db.models import F, Sum

from ccass.books.accounts.models import Earmark
from ccass.books.accounts.services import Move, stock_move
from ccass.books.market.models import Split
from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.books.market.services.numbers import numbers_take
from ccass.books.money.services.fees import Line, fees_charge
from ccass.books.settlement.selectors import due_positions
from ccass.books.settlement.services.stock import stock_at_hand, stock_keep
from ccass.core import fx
from ccass.core.accounts import CLEARING_ACCOUNT, DEPOSITORY, TSF_PRINCIPAL
from ccass.core.amounts import ZERO, share
from ccass.core.fx import Portion, Progress, Session, StockPosition
from ccass.core.tariff import Fee
from ccass.core.words import Cause
from ccass.features.tsf.models import FxSettlement, FxTransaction
from ccass.features.tsf.selectors import Key, last_day
from ccass.features.tsf.services.transactions import quotes_of
from ccass.features.tsf.words import OF_TRADES, FxSource
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import rows_where


def earmarks_open(today: dt.date, positions: Mapping[Key, StockPosition]) -> None:
    """Open an earmark for each net TSF purchase, and a de-earmark for each sale (12A.5.3)."""
    dated = [
        (
            key.date,
            Earmark(
                participant=key.participant,
                stock_id=key.stock,
                due=today,
                inward=position.shares > 0,
                quantity=abs(position.shares),
                cns_short=position.cns_short,
                cny=position.rmb_bought,
            ),
        )
        for key, position in positions.items()
        if position.shares
    ]
    _create(_in_todays_shares(dated))


def earmarks_convert(split: Split) -> None:
    """End the earmarks that wait for the old shares, and open others for the new (12A.5.5)."""
    waiting = rows_where(Earmark, stock=split.stock, left__gt=0)
    bulk.update(Earmark, ("waived", "left"), ((e.waived + e.left, 0, e.pk) for e in waiting))
    for each in waiting:
        done = each.quantity - each.left - each.waived
        each.cny, each.cns_short = (
            share(each.cny, each.left, each.quantity),
            max(each.cns_short - done, 0),
        )
        each.quantity, each.waived = each.left, 0
        _convert(each, split)
    _create([each for each in waiting if each.quantity])


def earmarks_unpaid(today: dt.date, failed: Sequence[FxSettlement]) -> None:
    """Correct the earmarks of FX that has failed.

    Stock that was bought is still to be earmarked, but has no RMB to sell back. Stock that was
    released is to be earmarked again.
    """
    if not failed:
        return
    unpaid = {(each.participant, each.date, each.portion) for each in failed}
    days = {each.date for each in failed}
    bought = Earmark.objects.filter(inward=True, due__in=days).order_by("pk")
    unfunded = [e for e in bought if (e.participant, e.due, Portion.AFTERNOON) in unpaid]
    bulk.update(Earmark, ["cny"], [(ZERO, each.number) for each in unfunded])
    freed = FxTransaction.objects.filter(due__in=days).exclude(kind__in=OF_TRADES)
    dated = [
        (
            each.date,
            Earmark(
                participant=each.participant,
                stock_id=each.stock_id,
                due=today,
                inward=True,
                quantity=-each.shares,
                cns_short=0,
                cny=ZERO,
            ),
        )
        for each in freed.order_by("pk")
        if (each.participant, each.due, Portion.RELEASE) in unpaid
    ]
    _create(_in_todays_shares(dated))


def de_earmarking_run(now: dt.datetime) -> int:
    """Move sold stock out of the TSF account, and count the shares.

    Until the afternoon's money is paid, only what the CNS short needs is moved.
    """
    if not (sales := rows_where(Earmark, inward=False, left__gt=0)):
        return 0
    unpaid = FxSettlement.objects.filter(
        portion=Portion.AFTERNOON, status__in=(Progress.OPEN, Progress.FAILED)
    )
    owing = {row[:2]: row[2] for row in unpaid.values_list("participant", "date", "status")}
    wanted, ended = {}, []
    for each in sales:
        left, waived, most = fx.de_earmarking(each, owing.get((each.participant, each.due)))
        if waived != each.waived:
            each.left, each.waived = left, waived
            ended.append((left, waived, each.number))
        wanted[each] = most
    bulk.update(Earmark, ("left", "waived"), ended)
    return _move(now, wanted, TSF_PRINCIPAL, CLEARING_ACCOUNT)


def earmarking_run(now: dt.datetime) -> int:
    """Move free stock from the clearing account to the TSF account, and count the shares."""
    due = rows_where(Earmark, inward=True, left__gt=0)
    return _move(now, {each: each.left for each in due}, CLEARING_ACCOUNT, TSF_PRINCIPAL)


def shortfalls_close(now: dt.datetime) -> int:
    """Sell back the RMB for shares not earmarked by the end of T+3, and count the reversals.

    It waits if an open CNS long is to bring the shares (12A.5.4 iv).
    """
    today = now.date()
    _close_sales(today)
    short = rows_where(Earmark, inward=True, left__gt=0, cny__gt=0, due__lt=today)
    calendar = market_calendar()
    late = [each for each in short if last_day(each, calendar) <= today]
    if not late:
        return 0
    longs = due_positions(today).filter(deliverer=DEPOSITORY).values_list("receiver", "stock")
    coming = Counter({row[:2]: row[2] for row in longs.annotate(Sum("open_quantity"))})
    rate, due = quotes_of(today)[Session.AFTERNOON].buy, fx.release_due(calendar, today)
    reversals, tariff = [], market_parameters()
    for each in late:
        if coming[each.participant, each.stock_id] >= each.left:
            coming[each.participant, each.stock_id] -= each.left
            continue
        money = fx.exchange(-share(each.cny, each.left, each.quantity), rate)
        reversals.append(
            FxTransaction(
                participant=each.participant,
                reference=each.number,
                stock_id=each.stock_id,
                is_purchase=False,
                kind=FxSource.REVERSAL,
                shares=-each.left,
                rate=rate,
                **money._asdict(),
                date=today,
                at=now,
                first_due=due,
                due=due,
            )
        )
    FxTransaction.objects.bulk_create(reversals)
    closed = Earmark.objects.filter(number__among=[each.reference for each in reversals])
    closed.update(waived=F("left"), left=0)
    lines = (
        Line(each.participant, Fee.TSF_EXCEPTION, *tariff.tsf_exception(each.hkd), each.reference)
        for each in reversals
    )
    fees_charge(now, lines)
    return len(reversals)


def _close_sales(today: dt.date) -> None:
    """Close the de-earmarks of sales that were delivered out of other stock."""
    if waiting := _offset_sales(rows_where(Earmark, inward=False, left__gt=0)):
        shorts = due_positions(today).filter(receiver=DEPOSITORY, open_quantity__gt=0)
        owed = set(shorts.values_list("deliverer", "stock"))
        done = [each.number for each in waiting if (each.participant, each.stock_id) not in owed]
        Earmark.objects.filter(number__among=done).update(waived=F("waived") + F("left"), left=0)


def _offset_sales(sales: list[Earmark]) -> list[Earmark]:
    """Offset sales against purchases not yet earmarked, and return the sales that are left."""
    purchases = defaultdict(list)
    changed: dict[str, int] = {}
    for each in Earmark.objects.filter(inward=True, left__gt=0).order_by("pk") if sales else ():
        purchases[each.participant, each.stock_id].append(each)
    for sale in sales:
        for purchase in purchases[sale.participant, sale.stock_id]:
            if both := min(sale.left, purchase.left):
                sale.left, purchase.left = sale.left - both, purchase.left - both
                changed |= {sale.number: sale.left, purchase.number: purchase.left}
    bulk.update(Earmark, ["left"], ((left, number) for number, left in changed.items()))
    return [sale for sale in sales if sale.left]


def _in_todays_shares(dated: Sequence[tuple[dt.date, Earmark]]) -> list[Earmark]:
    """Convert new earmarks by each split since the date of their transactions."""
    splits = rows_where(Split, date__gt=min(date for date, _each in dated)) if dated else []
    for split, (date, each) in product(splits, dated):
        if date < split.date and each.stock_id == split.stock:
            _convert(each, split)
    return [each for _date, each in dated if each.quantity]


def _convert(earmark: Earmark, split: Split) -> None:
    earmark.stock_id = split.new_stock
    earmark.quantity, earmark.cns_short = map(split.convert, (earmark.quantity, earmark.cns_short))


def _create(earmarks: Sequence[Earmark]) -> None:
    if earmarks:
        for each, number in zip(earmarks, numbers_take("K", len(earmarks)), strict=True):
            each.number, each.left = number, each.quantity
        Earmark.objects.bulk_create(earmarks)


def _move(now: dt.datetime, wanted: Mapping[Earmark, int], source: int, target: int) -> int:
    if not wanted:
        return 0
    stock = stock_at_hand(
        now.date(), {(each.participant, source, each.stock_id) for each in wanted}
    )
    moves, rows = [], []
    for each, most in wanted.items():
        firm, holding = each.participant, (each.participant, source, each.stock_id)
        if (quantity := min(most, stock.available(holding))) > 0:
            stock.withdraw(holding, quantity)
            moves.append(
                Move(firm, source, firm, target, each.stock_id, quantity, Cause.EARMARK, each.pk)
            )
            rows.append((each.left - quantity, each.number))
    stock_move(now, moves)
    stock_keep(stock)
    bulk.update(Earmark, ["left"], rows)
    return sum(move.quantity for move in moves)
