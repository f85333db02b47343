"""Make up corporate actions and closing prices."""

import datetime as dt
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from ccass.books.market.layouts import PRICE
from ccass.books.market.models import Price
from ccass.books.market.selectors import market_calendar, priced_securities
from ccass.books.market.services.prices import prices_save
from ccass.core.actors import SYSTEM
from ccass.core.nominee.terms import Kind
from ccass.core.words import Market
from ccass.features.nominee.layouts import ANNOUNCEMENT
from ccass.features.nominee.selectors import live
from ccass.features.nominee.services.announcing import announcement_input
from ccass.foundation.db.compiled import compiled
from ccass.practice.simulation.exchange import moved
from ccass.practice.world.chance import Chance
from ccass.practice.world.stock import quotes

#: Every made-up announcement has a reference that starts with this.
REFERENCE = "NEWS"
#: Something is announced on these days of the week: a scrip dividend, and something simpler.
_SCRIP_DAY, _OTHER_DAY = 0, 3
_MOST_DAILY_MOVE = 25


def announcement_make(now: dt.datetime) -> int:
    """Announce a corporate action, if it is a day for one, and count it."""
    today, calendar = now.date(), market_calendar()
    if today.weekday() not in {_SCRIP_DAY, _OTHER_DAY}:
        return 0
    days = [today]
    for _each in range(7):
        days.append(calendar.day_after(days[-1], settling=True))
    busy, chance = set(live().values_list("stock", flat=True)), Chance.about("news", today)
    quiet = [each for each in quotes(today).values() if each.code not in busy]
    if not quiet or days[-1].year not in calendar.years:
        return 0
    stock = chance.choice(quiet)
    terms: dict[str, object] = {"kind": Kind.DIVIDEND, "rate": round(stock.price / 80, 6) or 1}
    if today.weekday() == _SCRIP_DAY:
        terms |= {"scrip_price": stock.price, "deadline": days[5]}
    elif chance.random() < 1 / 3:
        terms = {"kind": Kind.BONUS, "gives": 1, "per": 50}
    dates = {"record_date": days[2], "payment_date": days[7 if "deadline" in terms else 4]}
    reference = f"{REFERENCE}{today:%y%m%d}"
    record = ANNOUNCEMENT.make(stock=stock.code, reference=reference, **terms, **dates)
    announcement_input(actor=SYSTEM, record=record)
    return 1


def prices_move(now: dt.datetime) -> int:
    """Give a closing price to each priced stock that lacks one. A stock's counters move alike."""
    today = now.date()
    records = [
        PRICE.make(
            stock=code,
            date=today,
            price=moved(price, _MOST_DAILY_MOVE, Chance.about("price", domain, today)),
        )
        for code, domain, price in _without_close(today)
        if price
    ]
    return prices_save(actor=SYSTEM, records=records).count_added if records else 0


@compiled
def _without_close(today: dt.date) -> QuerySet[Any, tuple[str, str, Decimal | None]]:
    stocks = priced_securities(today).filter(market=Market.HKMK.value, suspended=False)
    stocks = stocks.exclude(last_trading_day__lt=today).exclude(
        Exists(Price.objects.filter(stock=OuterRef("code"), date=today))
    )
    return stocks.order_by("code").values_list("code", "domain_code", "price")
