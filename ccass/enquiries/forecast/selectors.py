"""Forecast the next batch run for one participant. It reads nothing of any other's."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from django.db.models import Q, QuerySet, Sum

from ccass.accounts.models import HOLDING, Balance, Earmark, Hold
from ccass.core import forecast
from ccass.core.accounts import CLEARING_ACCOUNT, HoldKind
from ccass.core.actors import Actor, Right
from ccass.core.deadlines import BATCH_RUNS, slots_after
from ccass.core.forecast import Outlook, Promised, Prospect
from ccass.core.positions import Holding
from ccass.core.schedule import Event, Slot, open_markets
from ccass.core.stock import Stock
from ccass.core.words import Cause, Region, Status, TransferStatus
from ccass.market.selectors import market_calendars, market_parameters
from ccass.risk.selectors import specific_collateral
from ccass.settlement.models import Position
from ccass.settlement.selectors import due_positions, open_parts, ranking_on, taken_in_run
from ccass.settlement.services.stock import stock_at_hand
from ccass.transfers.models import Transfer

_OFFSETTING = {Event.DAY_START, Event.CLEARING}
#: By these, the payment that releases a region's securities-on-hold has been made.
_RELEASING = {Region.HONG_KONG: Event.FINALITY, Region.MAINLAND: Event.CUT_OFF}


class Forecast(NamedTuple):
    at: dt.datetime
    prospects: list[Prospect]
    #: Of the stocks that it delivers, what each account has that nothing there is waiting for.
    spare: Counter[Holding]
    #: What waiting STIs would bring, and what the TSF would de-earmark.
    by_sti: Counter[Holding]
    by_tsf: Counter[Holding]


def may_forecast(actor: Actor) -> bool:
    """A forecast tells of both positions and balances."""
    return {Right.POSITION_ENQUIRE, Right.STOCK_ENQUIRE} <= actor.rights


def forecasts(
    participant: str, now: dt.datetime, regions: Iterable[Region] = Region, stock: str = ""
) -> Iterator[Forecast]:
    """One for each region that has a run to come. Given a `stock`, it may leave out the others."""
    own = Position.objects.filter(Q(deliverer=participant) | Q(receiver=participant))
    # Only securities-on-hold, whose cover is shared, make one stock's fate depend on another's.
    if stock and not Hold.objects.filter(participant=participant, kind=HoldKind.CNS).exists():
        own = own.filter(stock=stock)
    calendars, parameters = market_calendars(), market_parameters()
    for region in (each for each in regions if calendars.keys() & each.markets):
        before: set[Event] = set()
        slots = (
            each for each in slots_after(now, calendars, parameters) if each[1].region is region
        )
        for at, slot in slots:
            if slot.event in BATCH_RUNS:
                markets = open_markets(at.date(), calendars, region)
                yield _forecast(participant, own, at, slot, markets, before)
                break
            before.add(slot.event)


def _forecast(
    participant: str,
    own: QuerySet[Position],
    at: dt.datetime,
    slot: Slot,
    markets: Collection[str],
    before: set[Event],
) -> Forecast:
    """`before` are the events that come first."""
    day = at.date()
    own &= due_positions(day)
    own = own.filter(market__in=slot.region.markets).exclude(status=Status.SHARES_ON_HOLD)
    due, offset, ranking = open_parts(own.order_by("pk")), list[Prospect](), ranking_on(day)
    if before & _OFFSETTING:
        due, offset = forecast.after_offsets(due, ranking)

    sources = {each.source for each in due if each.deliverer == participant}
    held = Balance.objects.filter(participant=participant, stock__among={s[2] for s in sources})
    stock = stock_at_hand(day, sources | set(held.values_list(*HOLDING)))
    if Event.DAY_START in before:
        for holding, quantity in _specific_collateral(participant, day).items():
            stock.free[holding] += quantity

    into, out_of = _waiting_stis(participant)
    by_tsf = _to_de_earmark(participant, day)
    promised = Promised(into + by_tsf, release=_RELEASING[slot.region] in before)
    taken = own.filter(deliverer=participant) & taken_in_run(at, slot.event, markets)
    in_run = set(taken.values_list("pk", flat=True))
    prospects = forecast.forecast(participant, due, in_run, stock, day, ranking, promised)
    spare = _spare(participant, stock, prospects) - out_of
    return Forecast(at, prospects + offset, spare, into, by_tsf)


def _spare(participant: str, left: Stock, prospects: Iterable[Prospect]) -> Counter[Holding]:
    spare = Counter({holding: n for holding, n in left.free.items() if holding[0] == participant})
    for each in prospects:
        if each.outlook in {Outlook.FAILS, Outlook.DEPENDS}:
            spare[each.position.source] -= each.position.quantity - each.delivers
    return spare


def _waiting_stis(participant: str) -> tuple[Counter[Holding], Counter[Holding]]:
    """What they would bring to each holding, and take from each."""
    into, out_of = Counter[Holding](), Counter[Holding]()
    waiting = Transfer.objects.filter(
        participant=participant, kind=Cause.STI, status=TransferStatus.WAITING
    )
    for source, target, stock, n in waiting.values_list(
        "from_account", "to_account", "stock", "quantity"
    ):
        out_of[participant, source or 0, stock] += n
        into[participant, target or 0, stock] += n
    return into, out_of


def _specific_collateral(participant: str, day: dt.date) -> Counter[Holding]:
    """The start of the day moves it to account 1."""
    given = specific_collateral().filter(participant=participant, position__due__lte=day)
    totals = given.exclude(account=None).values_list("stock").annotate(Sum("quantity"))
    return Counter({(participant, CLEARING_ACCOUNT, stock): n for stock, n in totals})


def _to_de_earmark(participant: str, day: dt.date) -> Counter[Holding]:
    sold = Earmark.objects.filter(participant=participant, inward=False, due__lte=day)
    totals = sold.filter(left__gt=0).values_list("stock").annotate(Sum("left"))
    return Counter({(participant, CLEARING_ACCOUNT, stock): n for stock, n in totals})
