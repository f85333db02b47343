"""Look back on a firm's day: what settled, what failed and why, and what it cost."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Count, Sum
from django.db.models.functions import TruncDate

from ccass.books.market.kept import kept
from ccass.books.market.selectors import market_calendar
from ccass.books.money.models import Charge
from ccass.books.settlement.selectors import own_positions
from ccass.core.actors import Actor
from ccass.core.amounts import ZERO
from ccass.core.calendar import DAY, at
from ccass.core.language import _
from ccass.core.tariff import Fee
from ccass.core.words import Cause, Side, Status
from ccass.features.desk_tools import fails
from ccass.features.desk_tools.backlog import Backlog, last_day_run
from ccass.features.desk_tools.selectors import first_day, require_market_day
from ccass.features.desk_tools.words import Whose
from ccass.foundation.terminal.columns import Column, Row, Style

#: The trend covers this many settlement days.
_DAYS = 20
_CURRENCY = Column("currency", _("Ccy"), Style.CODE)
SETTLED = (
    Column("kind", _("Kind"), words=Cause),
    Column("type", _("Type"), words=Side),
    Column("count", _("Count"), Style.QUANTITY),
    _CURRENCY,
    Column("amount", _("Money"), Style.SIGNED_MONEY),
)
FAILED = (
    *(fails.NUMBER, fails.WHAT, fails.VALUE, fails.WHOSE, fails.WHY),
    Column("cost", _("Cost that day"), Style.MONEY),
    Column("last_chance", _("Could be saved until"), Style.MOMENT),
    *fails.TERMS,
)
FEES = (Column("fee", _("Fee"), words=Fee), _CURRENCY, Column("amount", _("Amount"), Style.MONEY))
TREND = (
    Column("date", _("Date"), Style.DATE),
    Column("settled", _("Settled"), Style.QUANTITY),
    Column("own_fails", _("Your own fails"), Style.QUANTITY),
    Column("other_fails", _("Other fails"), Style.QUANTITY),
    Column("cost", _("Default fees"), Style.MONEY),
)


class Debrief(NamedTuple):
    date: dt.date
    #: Until the day's final batch run, nothing has failed on that day.
    is_final: bool
    settled: list[Row]
    #: These failed by the firm's own doing, or were never input.
    missed: list[Row]
    #: These failed for any other reason.
    failed: list[Row]
    fees: list[Row]
    #: A row for each day, of which this day's is the last.
    trend: list[Row]


def debrief_of(actor: Actor, now: dt.datetime, day: dt.date | None = None) -> Debrief:
    """Debrief `day`, or else the last day whose final batch run is past."""
    first = first_day(now)
    require_market_day(day := day or max(last_day_run(now), first), now)
    return kept(_debrief, actor.participant, now.replace(second=59), first, day)


def _debrief(firm: str, now: dt.datetime, first: dt.date, day: dt.date) -> Debrief:
    days = _days_to(day, first)
    period = at(days[0], dt.time()), at(day, dt.time.max)
    backlog = Backlog(firm, days[0], due_by=min(day, last_day_run(now)))
    left = {each: backlog.left_on(each, now) for each in days}
    settled, fees = _settled(firm, period), _fees(firm, period)
    defaults = [each for each in fees if each["fee"] == Fee.DEFAULT]
    charged = Charge.objects.filter(participant=firm, fee=Fee.DEFAULT, at__date=day)
    costs = dict(charged.values_list("subject").annotate(Sum("amount")))
    rows = [
        row | {"cost": costs.get(each.position, ZERO), "last_chance": backlog.chance_on(day, each)}
        for each, row in zip(left[day], fails.described(day, left[day]), strict=True)
    ]
    own = Counter(each for each in days for fail in left[each] if fail.whose == Whose.YOURS)
    return Debrief(
        date=day,
        is_final=day <= last_day_run(now),
        settled=_of(day, settled),
        missed=[row for row in rows if row["whose"] == Whose.YOURS],
        failed=[row | {"last_chance": None} for row in rows if row["whose"] != Whose.YOURS],
        fees=_of(day, fees),
        trend=[
            {
                "date": each,
                "settled": sum(row["count"] for row in _of(each, settled)),
                "own_fails": own[each],
                "other_fails": len(left[each]) - own[each],
                "cost": sum((row["amount"] for row in _of(each, defaults)), ZERO),
            }
            for each in days
        ],
    )


def _days_to(last: dt.date, first: dt.date) -> list[dt.date]:
    calendar, days, day = market_calendar(), [last], last - DAY
    while day >= first and len(days) < _DAYS:
        if calendar.is_settlement_day(day):
            days.insert(0, day)
        day -= DAY
    return days


def _settled(firm: str, period: tuple[dt.datetime, dt.datetime]) -> list[Row]:
    """A position that settled in parts counts on the day of its last part."""
    own = own_positions(Actor("", firm, frozenset()), period[1].date())
    done = own.filter(closed_at__range=period, status=Status.SETTLED)
    groups = done.values("kind", "type", "currency", day=TruncDate("closed_at"))
    found = groups.annotate(count=Count("pk"), total=Sum("money_change"))
    return [each | {"amount": each["total"]} for each in found.order_by("kind", "type", "currency")]


def _fees(firm: str, period: tuple[dt.datetime, dt.datetime]) -> list[Row]:
    charges = Charge.objects.filter(participant=firm, at__range=period)
    found = charges.values("fee", "currency", day=TruncDate("at")).annotate(total=Sum("amount"))
    return [each | {"amount": each["total"]} for each in found.order_by("fee", "currency")]


def _of(day: dt.date, rows: Sequence[Row]) -> list[Row]:
    return [each for each in rows if each["day"] == day]
