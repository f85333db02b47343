"""Make FX transactions of flagged trades and accepted releases. The caller holds the lock."""

import datetime as dt
from collections.abc import Collection, Iterator
from decimal import Decimal

from django.db.models import Count, Max, Q, Sum

from ccass.clearing.models import TradingDay
from ccass.clearing.selectors import standing_trades
from ccass.core import fx, tariff
from ccass.core.amounts import ZERO
from ccass.core.calendar import HONG_KONG, Calendar, at
from ccass.core.fx import Pair, Quote, Session
from ccass.core.language import _
from ccass.core.tariff import Fee
from ccass.core.words import Market
from ccass.db import bulk
from ccass.market.selectors import market_calendar, market_parameters
from ccass.money.services.fees import Line, fees_charge
from ccass.tsf.models import FxTransaction, Release
from ccass.tsf.selectors import final_quote
from ccass.tsf.words import OF_TRADES, RATE_BASES, Firmness, Source

#: A release settles on the second settlement day after it is accepted, whatever the cycle.
_RELEASE_CYCLE = 2
#: A participant, a trade's reference, its stock, and whether it is that one's purchase.
_Side = tuple[str, str, str, bool]


def transactions_make(now: dt.datetime) -> int:
    """Bring the trades that are netted and not yet final into line, and add today's releases."""
    days = TradingDay.objects.filter(Q(final_at=None) | Q(final_at=now), netted=True)
    days = days.filter(market=Market.HKMK)
    made = [each for day in days.order_by("date") for each in _of_trades(now, day)]
    return len(FxTransaction.objects.bulk_create([*made, *_of_releases(now)]))


def transactions_finalise(now: dt.datetime, dates: Collection[dt.date]) -> None:
    """Those trade dates have just become final."""
    if dates:
        transactions_make(now)
        rate = market_parameters().fee_tsf_settlement
        made = FxTransaction.objects.filter(date__in=dates, kind=Source.TRADE)
        lines = (
            Line(firm, Fee.TSF_SETTLEMENT, *tariff.each(count, _("TSF FX transactions"), rate))
            for firm, count in made.values_list("participant").annotate(Count("pk"))
        )
        fees_charge(now, lines)


def transactions_reschedule() -> None:
    """After a change to the calendar, and so to the trades' due dates."""
    calendar, waiting = market_calendar(), FxTransaction.objects.filter(instructed=False)
    dues = dict(
        TradingDay.objects.filter(market=Market.HKMK, date__in=waiting.values("date")).values_list(
            "date", "due"
        )
    )
    for date in set(waiting.values_list("date", flat=True)):
        waiting.filter(date=date).exclude(kind__in=OF_TRADES).update(
            due=release_due(calendar, date)
        )
        if date in dues:
            waiting.filter(date=date, kind__in=OF_TRADES).update(due=dues[date])


def release_due(calendar: Calendar, date: dt.date) -> dt.date:
    """Or else the first day that the calendar does not cover."""
    for _day in range(_RELEASE_CYCLE):
        date = calendar.day_after(date, settling=True)
    return date


def quotes_of(date: dt.date) -> dict[Session, Quote]:
    """Neither a flagged trade nor a release is taken unless there is a rate to fall back on."""
    return {each: final_quote(date, each) or Quote(Decimal(1), Decimal(1)) for each in Session}


def _of_trades(now: dt.datetime, day: TradingDay) -> Iterator[FxTransaction]:
    """An amendment adds a transaction for the difference, at the trade's first rate (12A.7.1)."""
    made = FxTransaction.objects.filter(date=day.date, kind__in=OF_TRADES)
    sums = made.values_list("participant", "reference", "stock", "is_purchase").annotate(
        Sum("shares"), Sum("cny"), Sum("hkd"), Max("rate")
    )
    before = {row[:4]: (row[4], Pair(*row[5:7]), row[7]) for row in sums}
    wanted = dict(_flagged(day.date))
    for side in sorted(wanted.keys() | before.keys()):
        had, had_money, old_rate = before.get(side, (0, Pair(), None))
        shares, cny, quoted = wanted.get(side, (0, ZERO, old_rate))
        rate = old_rate or quoted
        change = fx.exchange(cny, rate).less(had_money)
        if shares != had or any(change):
            yield FxTransaction(
                participant=side[0],
                reference=side[1],
                stock_id=side[2],
                is_purchase=side[3],
                kind=Source.AMENDMENT if side in before else Source.TRADE,
                shares=shares - had,
                rate=rate,
                **change._asdict(),
                date=day.date,
                at=now,
                first_due=day.due,
                due=day.due,
            )


def _flagged(date: dt.date) -> Iterator[tuple[_Side, tuple[int, Decimal, Decimal]]]:
    """An isolated trade has no support."""
    trades = list(
        standing_trades().filter(Q(tsf_buy=True) | Q(tsf_sell=True), date=date, isolated="")
    )
    quotes = quotes_of(date) if trades else {}
    for trade in trades:
        quote = quotes[Session.at(trade.time.astimezone(HONG_KONG).time())]
        sides = (trade.tsf_buy, trade.buy_clearer, 1), (trade.tsf_sell, trade.sell_clearer, -1)
        for is_flagged, firm, sign in sides:
            if is_flagged:
                rate = quote.sell if sign > 0 else quote.buy
                cny = sign * (trade.value + trade.interest)
                yield (
                    (firm, trade.reference, trade.domain_id, sign > 0),
                    (sign * trade.quantity, cny, rate),
                )


def _of_releases(now: dt.datetime) -> list[FxTransaction]:
    """Once the day's window has closed, and both of its rates are out."""
    today = now.date()
    made = FxTransaction.objects.filter(kind=Source.RELEASE, date=today).values("reference")
    accepted = Release.objects.filter(accepted_at__gte=at(today, dt.time())).exclude(
        number__in=made
    )
    if now.time() < Session.AFTERNOON.published or not (releases := list(accepted.order_by("pk"))):
        return []
    quotes, due = quotes_of(today), release_due(market_calendar(), today)
    transactions, finals = [], []
    for each in releases:
        session = Session.at((each.accepted_at or now).astimezone(HONG_KONG).time())
        rate = quotes[session].buy
        money = fx.exchange(each.cny, rate)
        finals.append((rate, RATE_BASES[Firmness.FINAL, session], money.hkd, each.number))
        transactions.append(
            FxTransaction(
                participant=each.participant,
                reference=each.number,
                stock_id=each.stock_id,
                is_purchase=False,
                kind=Source.RELEASE,
                shares=-each.quantity,
                rate=rate,
                **money._asdict(),
                date=today,
                at=now,
                first_due=due,
                due=due,
            )
        )
    bulk.update(Release, ("rate", "rate_basis", "hkd"), finals)
    return transactions
