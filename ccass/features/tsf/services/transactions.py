"""Make FX transactions of flagged trades and accepted releases."""

import datetime as dt
from collections.abc import Collection, Iterator
from decimal import Decimal

from django.db.models import Count, Max, Q, QuerySet, Sum

from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.books.money.services.fees import Line, fees_charge
from ccass.core import fx
from ccass.core.amounts import ZERO
from ccass.core.calendar import HONG_KONG, at
from ccass.core.fx import Pair, Quote, Session
from ccass.core.tariff import Fee
from ccass.core.words import Market
from ccass.features.clearing.models import Trade, TradingDay
from ccass.features.clearing.selectors import cleared_by, latest_trades, uncancelled_trades
from ccass.features.tsf.models import FxDueDate, FxTransaction, Release
from ccass.features.tsf.selectors import final_quote
from ccass.features.tsf.words import OF_TRADES, RATE_BASES, FxSource, RateKind
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import any_where, compiled

#: A participant, a trade's reference, its stock, and whether it is that one's purchase.
_Side = tuple[str, str, str, bool]


def transactions_make(now: dt.datetime) -> int:
    """Make and count the FX transactions of today's releases and of new or amended trades."""
    made = [each for day in _changing_days(now) for each in _of_trades(now, day)]
    if now.time() >= Session.AFTERNOON.published:  # Both of the day's rates are out.
        made += _releases_price(now)
    return len(FxTransaction.objects.bulk_create(made))


@compiled
def _changing_days(now: dt.datetime) -> QuerySet[TradingDay]:
    days = TradingDay.objects.filter(Q(final_at=None) | Q(final_at=now), netted=True)
    return days.filter(market=Market.HKMK).order_by("date")


def transactions_to_make(now: dt.datetime, participant: str) -> list[FxTransaction]:
    """Return unsaved the FX transactions that later runs will make for a firm at today's rates."""
    days = TradingDay.objects.filter(final_at=None, market=Market.HKMK).order_by("date")
    of_trades = (each for day in days for each in _of_trades(now, day, participant))
    releases = _releases_to_price(now).filter(participant=participant)
    return [*of_trades, *(each for each, _session in _of_releases(now, releases))]


def transactions_finalise(now: dt.datetime, dates: Collection[dt.date]) -> None:
    """Make the last FX transactions of dates that have become final, and charge their fees."""
    if dates:
        transactions_make(now)
        rates = market_parameters()
        made = FxTransaction.objects.filter(date__in=dates, kind=FxSource.TRADE)
        lines = (
            Line(firm, Fee.TSF_SETTLEMENT, *rates.tsf_settlement(count))
            for firm, count in made.values_list("participant").annotate(Count("pk"))
        )
        fees_charge(now, lines)


def transactions_reschedule() -> None:
    """Move the due dates of FX transactions, after a change to the calendar."""
    calendar, waiting = market_calendar(), FxTransaction.objects.filter(instructed=False)
    days = TradingDay.objects.filter(market=Market.HKMK, date__in=waiting.values("date"))
    dues = dict(days.values_list("date", "due"))
    for date in sorted(set(waiting.values_list("date", flat=True))):
        own = waiting.filter(date=date)
        for of_trades, moving, due in (
            (True, own.filter(kind__in=OF_TRADES), dues.get(date)),
            (False, own.exclude(kind__in=OF_TRADES), fx.release_due(calendar, date)),
        ):
            if due and moving.exclude(due=due).update(due=due):
                FxDueDate.objects.create(date=date, of_trades=of_trades, due=due)


def quotes_of(date: dt.date) -> dict[Session, Quote]:
    """Return each half day's final rates.

    The rate of 1 is never used, since no flagged trade or release is accepted without a rate to
    fall back on.
    """
    return {each: final_quote(date, each) or Quote(Decimal(1), Decimal(1)) for each in Session}


def _of_trades(now: dt.datetime, day: TradingDay, participant: str = "") -> Iterator[FxTransaction]:
    """Yield the FX transactions that a day's flagged trades still lack.

    An amendment adds one for the difference, at the trade's first rate (12A.7.1).
    """
    if not any_where(Trade, date=day.date):
        return
    made = FxTransaction.objects.filter(date=day.date, kind__in=OF_TRADES)
    trades = uncancelled_trades().filter(date=day.date)
    if participant:
        made, trades = made.filter(participant=participant), trades.filter(cleared_by(participant))
    sums = made.values_list("participant", "reference", "stock", "is_purchase").annotate(
        Sum("shares"), Sum("cny"), Sum("hkd"), Max("rate")
    )
    before = {row[:4]: (row[4], Pair(*row[5:7]), row[7]) for row in sums}
    flagged = _flagged(day.date, trades)
    wanted = {side: terms for side, terms in flagged if participant in ("", side[0])}
    last: dict[str, Trade] = {}
    if gone := {side[1] for side in before.keys() - wanted.keys()}:
        last = {each.reference: each for each in latest_trades().filter(reference__among=gone)}
    for side in sorted(wanted.keys() | before.keys()):
        had, had_money, old_rate = before.get(side, (0, Pair(), None))
        shares, cny, quoted, trade = wanted.get(side) or (0, ZERO, old_rate, last[side[1]])
        rate = old_rate or quoted
        change = fx.exchange(cny, rate).less(had_money)
        if shares != had or any(change):
            yield FxTransaction(
                participant=side[0],
                reference=side[1],
                stock_id=side[2],
                is_purchase=side[3],
                kind=FxSource.AMENDMENT if side in before else FxSource.TRADE,
                shares=shares - had,
                rate=rate,
                **change._asdict(),
                date=day.date,
                at=now,
                first_due=day.due,
                due=day.due,
                traded_at=trade.time,
                price=trade.price,
            )


def _flagged(
    date: dt.date, among: QuerySet[Trade]
) -> Iterator[tuple[_Side, tuple[int, Decimal, Decimal, Trade]]]:
    """Yield each side that is flagged for the TSF, with its shares, RMB, rate and trade.

    The TSF does not support isolated trades.
    """
    trades = list(among.filter(Q(tsf_buy=True) | Q(tsf_sell=True), isolated=""))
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
                    (sign * trade.quantity, cny, rate, trade),
                )


def _releases_to_price(now: dt.datetime) -> QuerySet[Release]:
    made = FxTransaction.objects.filter(kind=FxSource.RELEASE, date=now.date()).values("reference")
    accepted = Release.objects.filter(accepted_at__gte=at(now.date(), dt.time()))
    return accepted.exclude(number__in=made).order_by("pk")


def _releases_price(now: dt.datetime) -> list[FxTransaction]:
    """Give each of today's releases its final rate, and return their transactions."""
    if not any_where(Release, accepted_at__gte=at(now.date(), dt.time())):
        return []
    made = list(_of_releases(now, _releases_to_price(now)))
    finals = ((e.rate, RATE_BASES[RateKind.FINAL, when], e.hkd, e.reference) for e, when in made)
    bulk.update(Release, ("rate", "rate_basis", "hkd"), finals)
    return [each for each, _session in made]


def _of_releases(
    now: dt.datetime, releases: QuerySet[Release]
) -> Iterator[tuple[FxTransaction, Session]]:
    """Yield each release's FX transaction, with the half day whose rate it takes."""
    if not releases:
        return
    quotes, due = quotes_of(now.date()), fx.release_due(market_calendar(), now.date())
    for each in releases:
        session = Session.at((each.accepted_at or now).astimezone(HONG_KONG).time())
        transaction = FxTransaction(
            participant=each.participant,
            reference=each.number,
            stock_id=each.stock_id,
            is_purchase=False,
            kind=FxSource.RELEASE,
            shares=-each.quantity,
            rate=quotes[session].buy,
            **fx.exchange(each.cny, quotes[session].buy)._asdict(),
            date=now.date(),
            at=now,
            first_due=due,
            due=due,
        )
        yield transaction, session
