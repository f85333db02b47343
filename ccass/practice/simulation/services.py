"""Trade the made-up exchange in the present market, through the services that real trades use."""

import datetime as dt
from collections import defaultdict

from django.db.models import Q

from ccass.books.accounts.models import Balance
from ccass.books.market import selectors
from ccass.books.market.layouts import PRICE
from ccass.books.market.models import Price
from ccass.books.market.services.prices import prices_save
from ccass.books.participants.models import Participant
from ccass.core.accounts import CLEARING_ACCOUNT
from ccass.core.actors import SYSTEM
from ccass.core.calendar import DayKind
from ccass.core.checks import Check
from ccass.core.records import Record
from ccass.core.words import Market, ParticipantType
from ccass.features.clearing.models import Trade
from ccass.features.clearing.sellable import sellables
from ccass.features.clearing.services.capture import trades_save
from ccass.practice.simulation.exchange import Counter, Exchange, Listing, MadeTrade


def exchange_on(day: dt.date) -> Exchange:
    """Set up an exchange of the priced stocks that brokers hold. Lower codes and IDs are busier."""
    brokers = Participant.objects.filter(type=ParticipantType.BROKER, suspended=False)
    active = dict(brokers.values_list("id", "clearer"))
    clearers = {firm: by or firm for firm, by in active.items() if (by or firm) in active}
    sellers = defaultdict(list)
    for firm in sorted(clearers):
        sellers[clearers[firm]].append(firm)
    holders: dict[str, list[str]] = defaultdict(list)
    held = Balance.objects.filter(account=CLEARING_ACCOUNT, quantity__gt=0)
    for stock, firm in held.filter(participant__among=sellers).values_list("stock", "participant"):
        holders[stock] += sellers[firm]
    counters, prices = defaultdict(list), {}
    tradable = (
        selectors.priced_securities(day)
        .filter(market=Market.HKMK, suspended=False)
        .exclude(domain_code__last_trading_day__lt=day)
        .exclude(domain_code__in=selectors.non_transferable())
        .order_by("code")
    )
    for each in tradable:
        counters[each.domain_code_id].append(Counter(each.code, each.currency, each.lot))
        prices[each.code] = each.price
    listings = [
        Listing(
            sorted(found, key=lambda each: each.code != code), prices[code], sorted(holders[code])
        )
        for code, found in sorted(counters.items())
        if prices.get(code) and holders[code]
    ]
    return Exchange(
        selectors.market_parameters().seed, day, listings, clearers, selectors.rates_on(day)
    )


def trading_run(now: dt.datetime) -> tuple[int, int]:
    """Make up Hong Kong's trades and prices, and count each. The operator's own are left alone."""
    today = now.date()
    exchange, half_day = (
        exchange_on(today),
        selectors.market_calendar().kind(today) is DayKind.HALF_DAY,
    )
    made = exchange.trades(selectors.market_parameters().simulated_trades, half_day=half_day)
    return _capture(today, exchange, list(made))


def northbound_run(now: dt.datetime, market: str) -> tuple[int, int]:
    """Make up one Mainland market's northbound trades and its prices, and count each."""
    today, parameters = now.date(), selectors.market_parameters()
    clearing = Participant.objects.filter(connect=True, suspended=False).values("id")
    brokers = Participant.objects.filter(
        Q(id__in=clearing) | Q(clearer__in=clearing), suspended=False
    )
    clearers = {firm: by or firm for firm, by in brokers.values_list("id", "clearer")}
    tradable = (
        selectors.priced_securities(today).filter(market=market, suspended=False).order_by("code")
    )
    listings = [
        Listing([Counter(each.code, each.currency, each.lot)], each.price, ())
        for each in tradable
        if each.price and each.domain_code_id == each.code
    ]
    # Where accounts are designated, each broker sells from a balance of its own.
    is_apart = parameters.applies(Check.DESIGNATED_ACCOUNTS)
    sells_from = {firm: firm if is_apart else by for firm, by in clearers.items()}
    exchange = Exchange(f"{parameters.seed} {market}", today, listings, sells_from, {})
    sellable = {
        (seller.non_clearer or seller.participant, seller.stock): each.left
        for seller, each in sellables(today, market, set(clearers.values())).items()
        if not seller.investor_id
    }
    made = exchange.northbound(parameters.simulated_northbound, market[:2], sellable)
    return _capture(today, exchange, list(made))


def _capture(today: dt.date, exchange: Exchange, made: list[MadeTrade]) -> tuple[int, int]:
    taken = Trade.objects.filter(reference__among=[trade.reference for trade in made])
    used = set(taken.values_list("reference", flat=True))
    records = [Record(trade._asdict()) for trade in made if trade.reference not in used]
    trades = trades_save(actor=SYSTEM, records=records)
    given = set(Price.objects.filter(date=today).values_list("stock", flat=True))
    closing = [
        PRICE.make(stock=stock, date=today, price=price)
        for stock, price in exchange.closing_prices.items()
        if stock not in given
    ]
    prices = prices_save(actor=SYSTEM, records=closing)
    return trades.count_added, prices.count_added
