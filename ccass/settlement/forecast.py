"""Forecast the next batch run for one participant. It reads nothing of any other's."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from django.db.models import Q

from ccass.accounts.models import HOLDING, Balance
from ccass.core import forecast
from ccass.core.actors import Actor, Right
from ccass.core.deadlines import BATCH_RUNS, slots_after
from ccass.core.forecast import Prospect
from ccass.core.schedule import Event, Slot, open_markets
from ccass.core.stock import Stock
from ccass.core.words import Region, Status
from ccass.market.selectors import market_calendars, market_parameters
from ccass.settlement.selectors import due_positions, open_parts, ranking_on, taken_in_run
from ccass.settlement.services.stock import stock_at_hand

_OFFSETTING = {Event.DAY_START, Event.CLEARING}


class Forecast(NamedTuple):
    at: dt.datetime
    slot: Slot
    prospects: list[Prospect]
    #: What the first pass would leave in the participant's accounts, of the stocks it delivers.
    left: Stock


def may_forecast(actor: Actor) -> bool:
    """A forecast tells of both positions and balances."""
    return {Right.POSITION_ENQUIRE, Right.STOCK_ENQUIRE} <= actor.rights


def forecasts(
    participant: str, now: dt.datetime, regions: Iterable[Region] = Region
) -> Iterator[Forecast]:
    """One for each region that has a run to come."""
    calendars, parameters = market_calendars(), market_parameters()
    for region in (each for each in regions if calendars.keys() & each.markets):
        offsets_first = False
        for at, slot in slots_after(now, calendars, parameters):
            offsets_first |= slot.region is region and slot.event in _OFFSETTING
            if slot.region is region and slot.event in BATCH_RUNS:
                markets = open_markets(at.date(), calendars, region)
                yield _forecast(participant, at, slot, markets, offsets_first=offsets_first)
                break


def _forecast(
    participant: str, at: dt.datetime, slot: Slot, markets: Collection[str], *, offsets_first: bool
) -> Forecast:
    day, ranking = at.date(), ranking_on(at.date())
    own = due_positions(day).filter(Q(deliverer=participant) | Q(receiver=participant))
    own = own.filter(market__in=slot.region.markets).exclude(status=Status.SHARES_ON_HOLD)
    due, offset = open_parts(own.order_by("pk")), list[Prospect]()
    if offsets_first:
        due, offset = forecast.after_offsets(due, ranking)
    taken = taken_in_run(at, slot.event, markets).filter(deliverer=participant)
    sources = {each.source for each in due if each.deliverer == participant}
    held = Balance.objects.filter(participant=participant, stock__among={s[2] for s in sources})
    stock = stock_at_hand(day, sources | set(held.values_list(*HOLDING)))
    in_run = set(taken.values_list("pk", flat=True))
    prospects = forecast.forecast(participant, due, in_run, stock, day, ranking)
    return Forecast(at, slot, prospects + offset, stock)
