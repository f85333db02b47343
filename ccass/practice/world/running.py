"""Move the world on. It has no event of its own, and acts at the start of several of the day's."""

import datetime as dt
from collections.abc import Callable
from functools import partial

from ccass.books.market.selectors import market_calendar, market_parameters, rules_fixed
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.setting_aside import counted_or_set_aside
from ccass.core.actors import SYSTEM, Right
from ccass.core.events import Occasion
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.declarations.work import if_any
from ccass.practice.world import authorities, news
from ccass.practice.world.chases import chases_run
from ccass.practice.world.counterparties import cues_run
from ccass.practice.world.models import PlannedDay
from ccass.practice.world.planning import orders_make
from ccass.practice.world.queries import replies_run

Piece = tuple[str, Callable[[dt.datetime], int]]
#: By this time the simulated exchange, if there is one, has given its own closing prices.
_CLOSE = dt.time(16, 30)
_EACH_MORNING: tuple[Piece, ...] = (
    (_("Clients' orders"), orders_make),
    (_("Corporate actions announced"), news.announcement_make),
)
_EACH_CLOSE: tuple[Piece, ...] = (
    (_("Closing prices"), news.prices_move),
    (_("Old positions bought in or cancelled"), authorities.overdue_run),
)
_EACH_TIME: tuple[Piece, ...] = (
    (_("Clients' replies"), replies_run),
    (_("Chases answered"), chases_run),
    (_("Acts of counterparties"), cues_run),
    (_("Answers by HKSCC and banks"), authorities.answers_run),
)


def world_run(run: Occasion) -> str:
    if not market_parameters().desk_activity:
        return ""
    return _do(run.at, (*_once_a_day(run.at), *_EACH_TIME))


def world_start() -> None:
    """Make up today's orders at once, where the next event would be too long to wait."""
    with market_lock(SYSTEM, Right.OPERATE) as now, rules_fixed():
        _do(now, _once_a_day(now))


def _once_a_day(now: dt.datetime) -> tuple[Piece, ...]:
    today, pieces = now.date(), tuple[Piece, ...]()
    if not (planned := rows_where(PlannedDay, date=today)):
        planned, pieces = [PlannedDay.objects.create(date=today)], _EACH_MORNING
    if (
        now.time() >= _CLOSE
        and not planned[0].has_closed
        and market_calendar().is_trading_day(today)
    ):
        PlannedDay.objects.filter(date=today).update(has_closed=True)
        pieces += _EACH_CLOSE
    return pieces


def _do(now: dt.datetime, pieces: tuple[Piece, ...]) -> str:
    counts = ((what, counted_or_set_aside(now, what, partial(work, now))) for what, work in pieces)
    return sentences(*(if_any(what, count) for what, count in counts))
