"""Turn a day's trades into positions, and keep their due dates."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import partial
from operator import attrgetter

from django.db.models import Count, F, Q, QuerySet, Sum, Value

from ccass.books.market.selectors import market_calendar, market_calendars, market_parameters
from ccass.books.market.services.numbers import numbers_take
from ccass.books.market.services.setting_aside import counted_or_set_aside, or_set_aside
from ccass.books.money.services.fees import Line, fees_charge
from ccass.books.participants.selectors import of_participant
from ccass.books.settlement.models import Position
from ccass.books.settlement.services.positions import (
    positions_cancel,
    positions_change,
    positions_open,
)
from ccass.books.settlement.words import PositionOrigin
from ccass.core import netting
from ccass.core.calendar import DAY
from ccass.core.language import _
from ccass.core.positions import Delivery
from ccass.core.refusals import Refusal
from ccass.core.regions import rules_of
from ccass.core.words import Action, Market, Region
from ccass.core.working import per_cent
from ccass.features.clearing.models import Trade, TradingDay
from ccass.features.clearing.selectors import AMOUNT, uncancelled_trades
from ccass.features.clearing.trade_dates import OpenDays
from ccass.foundation.db.compiled import any_where, rows_where
from ccass.foundation.db.fields import ScaledField

#: Two positions of a day are the same if these fields are. New ones are numbered in this order.
_TERMS = ("stock", "currency", "deliverer", "receiver", "trade", "kind", "quantity", "amount")
_MONEY = ScaledField[Decimal, Decimal](places=2)
#: What a fee's working calls each side's trades: first the ordinary ones, then the crossed.
_SIDES = {
    "buy_clearer": (_("purchases"), _("crossed purchases")),
    "sell_clearer": (_("sales"), _("crossed sales")),
}


def netting_run(now: dt.datetime) -> int:
    """Net today's Hong Kong trades, and count the positions opened."""
    with suppress(Refusal):
        # The day is stored even with no trades, so that a later trade is known to be late.
        OpenDays(now).day(now.date(), Market.HKMK).save()
    days = rows_where(TradingDay, market=Market.HKMK, date__lte=now.date(), netted=False)
    return sum(counted_or_set_aside(now, _named(day), partial(day_net, now, day)) for day in days)


def day_net(now: dt.datetime, day: TradingDay, stocks: Collection[str] | None = None) -> int:
    """Make the day's positions agree with its trades, in all stocks or only in `stocks`.

    None of them is due yet. One that the trades no longer give is withdrawn, and never altered. It
    returns the number of positions opened.
    """
    opened = _positions_agree(now, day, stocks) if any_where(Trade, **day.own) else 0
    day.netted = True
    day.save()
    return opened


def _positions_agree(now: dt.datetime, day: TradingDay, stocks: Collection[str] | None) -> int:
    trades = uncancelled_trades().filter(**day.own)
    positions = Position.objects.filter(trade_date=day.date, market=day.market, closed_at=None)
    if stocks is not None:
        trades = trades.filter(domain__among=stocks)
        positions = positions.filter(stock__among=stocks)
    existing = {row[:-1]: row[-1] for row in positions.values_list(*_TERMS, "number")}
    terms = attrgetter(*_TERMS)
    new = [each for each in positions_due(trades, day) if not existing.pop(terms(each), None)]
    new.sort(key=terms)
    numbered = [
        Delivery(number, *each[1:])
        for number, each in zip(numbers_take("P", len(new)), new, strict=True)
    ]
    positions_cancel(now, list(existing.values()), Action.WITHDRAW)
    positions_open(now, numbered, Action.OPEN)
    return len(new)


def positions_due(trades: QuerySet[Trade], day: TradingDay) -> Iterator[Delivery]:
    """Yield the positions that the trades give (10.3.1).

    There is one for each participant, security and currency, and one for each isolated trade.
    """
    terms = netting.Day(day.market, day.date, day.due)
    quantities: Counter[tuple[str, str, str]] = Counter()
    amounts: dict[tuple[str, str, str], Decimal] = defaultdict(Decimal)
    for clearer, sign in (("buy_clearer", 1), ("sell_clearer", -1)):
        groups = trades.filter(isolated="").values_list(clearer, "domain", "currency")
        totals = groups.annotate(shares=Sum("quantity"), money=Sum(AMOUNT, output_field=_MONEY))
        for firm, stock, currency, shares, money in totals:
            quantities[firm, stock, currency] += sign * shares
            amounts[firm, stock, currency] -= sign * money
    for key, quantity in quantities.items():
        yield netting.net_position(netting.Net(*key, quantity, amounts[key]), terms)
    sides = ("sell_clearer", "buy_clearer", "domain", "currency", "quantity", "value", "interest")
    for row in trades.exclude(isolated="").values_list("reference", "isolated", *sides):
        deal = netting.Deal._make((*row[:-2], row[-2] + row[-1]))
        yield netting.isolated_position(deal, terms)


def days_finalise(now: dt.datetime, region: Region, *, only_due: bool = False) -> list[dt.date]:
    """Make earlier days' trades final, charge their fees, and return their dates.

    With `only_due` it takes instead the days that are due, which may be on T or T+1.
    """
    open_days = rows_where(TradingDay, market__among=region.markets, final_at=None)
    final = []
    for day in sorted(open_days, key=attrgetter("date", "market")):
        if not day.can_be_final(now.date(), only_due=only_due):
            continue
        with or_set_aside(now, _named(day)):
            if not day.netted:
                day_net(now, day)
            day.final_at = now
            day.save()
            fees_charge(now, trade_fees(day))
            final.append(day.date)
    return final


def _named(day: TradingDay) -> str:
    return _("Clearing the {market} trades of {date}", market=day.market, date=day.date)


def trade_fees(day: TradingDay, participant: str = "") -> Iterator[Line]:
    """Yield the fees on that day's trades, for one participant or for all."""
    if not any_where(Trade, **day.own):
        return
    rules = rules_of(day.market)
    of_one_broker = Q(buyer=F("seller"), buyer__startswith="B")
    crossed = Value(False) if day.crossed_fee_rate is None else of_one_broker
    trades = uncancelled_trades().filter(**day.own).annotate(is_crossed=crossed)
    for clearer, sides in _SIDES.items():
        own = trades.filter(of_participant(participant, clearer))
        groups = own.values_list(clearer, "currency", "is_crossed")
        totals = groups.annotate(Count("pk"), Sum("value"), Sum("fee"))
        for firm, currency, is_crossed, count, value, fee in totals:
            working = _(
                "{rate} of each of the {market} {trades} of {date}: {count:,}, worth {value:,.2f}",
                rate=per_cent(day.fee_rate_of(is_crossed=is_crossed)),
                market=day.market,
                trades=sides[is_crossed],
                date=day.date,
                count=count,
                value=value,
            )
            yield Line(firm, rules.trade_fee, fee, working, "", currency, rules.billing)


def dues_recount(now: dt.datetime) -> None:
    """Work out the due dates again, after a change to the calendar or the settlement cycle.

    A day that has been netted keeps its cycle. China Connect stock is due on its trade date, which
    never moves.
    """
    today, calendar, parameters = now.date(), market_calendar(), market_parameters()
    for day in TradingDay.objects.filter(Q(due__gte=today) | Q(netted=False), market=Market.HKMK):
        if not day.netted:
            day.cycle = parameters.cycle_of(day.date)
        due = calendar.due_date(day.date, day.cycle)
        if due < day.due and due <= today:
            # It cannot become due today, since today's settlement has already begun.
            due = min(day.due, calendar.settlement_day_from(today + DAY))
        if due != day.due:
            unsettled = Position.objects.filter(
                trade_date=day.date, market=day.market, closed_at=None
            )
            positions_change(
                now, list(unsettled.values_list("pk", flat=True)), Action.MOVE, due=due, reason=""
            )
        day.due = due
        day.save()
    _move_taken_over(now)


def _move_taken_over(now: dt.datetime) -> None:
    """Move each position that a close-out opened, if its own due date has been closed."""
    taken = Position.objects.filter(origin=PositionOrigin.CLOSE_OUT, closed_at=None)
    moving = defaultdict(list)
    for number, market, due in taken.filter(due__gte=now.date()).values_list("pk", "market", "due"):
        moving[market, due].append(number)
    for (market, due), numbers in moving.items():
        if (day := market_calendars()[market].settlement_day_from(due)) != due:
            positions_change(now, numbers, Action.MOVE, due=day, reason="")
