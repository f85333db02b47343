"""Bill the fees that have built up, from the stored history, at the tariff of the billing day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any

from django.db.models import Q, QuerySet, Sum

from ccass.books.accounts.models import Balance
from ccass.books.market.selectors import market_calendar, market_parameters, price_on, rates_on
from ccass.books.market.services.setting_aside import book_each
from ccass.books.money.services.fees import Line, fees_charge
from ccass.books.participants.models import Participant
from ccass.core.accounts import DEPOSITORY
from ccass.core.checks import Check
from ccass.core.language import _
from ccass.core.parameters import Parameters
from ccass.core.tariff import Fee, Tariff
from ccass.core.words import Market, Region
from ccass.features.billing import accruals
from ccass.features.billing.interest_run import interest_accrue, interest_book
from ccass.features.billing.models import Month, PortfolioDay, Week
from ccass.features.transfers.fees import sti_fees, unbilled_stis
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import compiled

_SPECIAL = Participant.objects.exclude(clearing_house="").values("id")


def billing_run(now: dt.datetime) -> int:
    """Accrue the day's fees and interest, bill all that is due, and count the bills."""
    today, rates = now.date(), market_parameters()
    following = market_calendar().day_after(today, settling=False)
    lines: list[Iterable[Line]] = []
    _accrue_portfolio_fees(now, following, rates)
    periods = accruals.Periods()
    if week := periods.period_ended(now, following, rates):
        lines.append(accruals.weekly_fees(week, rates))
        Week.objects.create(ended_at=now)
    if month := periods.month_ended(today, following):
        Month.objects.create(first_day=month)
        accrued = PortfolioDay.objects.filter(billed=False).order_by("pk")
        lines += [_custody(rates), accruals.portfolio_fees(accrued)]
        accrued.update(billed=True)
        lines.append(sti_fees(unbilled_stis(), rates))
        unbilled_stis().update(billed=True)
    bills = _bill(now, chain(*lines)) + interest_book(now)
    interest_accrue(now, following, rates)
    return bills


def _bill(now: dt.datetime, lines: Iterable[Line]) -> int:
    bills: dict[tuple[str, Fee], list[Line]] = defaultdict(list)
    for line in lines:
        bills[line.participant, line.fee].append(line)
    counts: list[int] = []

    def charge(keys: Sequence[tuple[str, Fee]]) -> None:
        counts.append(fees_charge(now, (line for key in keys for line in bills[key])))

    book_each(now, sorted(bills), charge, lambda key: _named(*key))
    return sum(counts)


def _named(firm: str, fee: Fee) -> str:
    return _("{fee} of {firm}", fee=fee.label, firm=firm)


def _custody(rates: Tariff) -> Iterator[Line]:
    """Work out the custody fees on each firm's total holding of each stock, across its accounts."""
    held = Balance.objects.filter(quantity__gt=0, stock__market=Market.HKMK)
    held = held.exclude(Q(participant=DEPOSITORY) | Q(participant__in=_SPECIAL))
    totals = held.values_list("participant", "stock", "stock__lot").annotate(Sum("quantity"))
    return accruals.custody_fees(((firm, lot, n) for firm, _stock, lot, n in totals), rates)


def _accrue_portfolio_fees(now: dt.datetime, following: dt.date, rates: Parameters) -> None:
    """Store the portfolio fee on today's holdings, to bill at month end.

    It is on all that a Special Participant holds and, under some books, on all China Connect stock.
    """
    today, holdings = now.date(), defaultdict(list)
    for row in _bearing_fee(today, with_mainland=rates.applies(Check.PORTFOLIO_FEE)):
        holdings[row[0]].append(accruals.Held(*row[1:]))
    if not holdings:
        return
    exchange_rates = rates_on(today)
    book_each(
        now,
        [
            accruals.portfolio_day(firm, own, (today, following), exchange_rates, rates)
            for firm, own in sorted(holdings.items())
        ],
        partial(bulk.insert_objects, PortfolioDay),
        lambda day: _named(day.participant, Fee.PORTFOLIO),
    )


@compiled
def _bearing_fee(today: dt.date, *, with_mainland: bool) -> QuerySet[Any, tuple[Any, ...]]:
    bearing = Q(participant__in=_SPECIAL)
    if with_mainland:
        bearing |= Q(stock__market__in=Region.MAINLAND.markets) & ~Q(participant=DEPOSITORY)
    priced = Balance.objects.filter(bearing, quantity__gt=0).annotate(
        price=price_on(today, "stock")
    )
    return priced.values_list("participant", "quantity", "price", "stock__currency")
