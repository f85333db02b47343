"""Accrue each day's interest, and book each month's (21.10)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from ccass.books.market.services.setting_aside import book_each
from ccass.books.money.services.fees import fees_charge
from ccass.core.language import _
from ccass.core.tariff import Fee, Tariff
from ccass.features.billing import interest
from ccass.features.billing.models import InterestAccrual
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import rows_where


def interest_book(now: dt.datetime) -> int:
    """Book whatever accrued before this month, and count the bills."""
    due = rows_where(InterestAccrual, booked_at=None, last_day__lt=now.date().replace(day=1))
    bills: dict[tuple[str, str, str], list[InterestAccrual]] = defaultdict(list)
    for each in due:
        bills[each.participant, each.kind, each.currency].append(each)

    def book(some: Sequence[list[InterestAccrual]]) -> None:
        accrued = [each for bill in some for each in bill]
        fees_charge(now, map(interest.line_of, accrued))
        InterestAccrual.objects.filter(pk__among=[each.pk for each in accrued]).update(
            booked_at=now
        )

    return len(book_each(now, list(bills.values()), book, lambda bill: _named(bill[0])))


def interest_accrue(now: dt.datetime, following: dt.date, tariff: Tariff) -> None:
    """Store the interest on the balances as they are now, up to the next business day."""
    if not (tariff.interest_overdue or tariff.interest_collateral):
        return
    days = max(now.date(), interest.first_unaccrued()), following
    overdue = interest.overdue(interest.debts(), now.date())
    accrued = [
        *interest.accruals(Fee.OVERDUE_INTEREST, overdue, days, tariff),
        *interest.accruals(Fee.COLLATERAL_INTEREST, interest.cash_held(), days, tariff),
    ]
    book_each(now, accrued, partial(bulk.insert_objects, InterestAccrual), _named)


def _named(accrual: InterestAccrual) -> str:
    return _("{fee} of {firm}", fee=Fee(accrual.kind).label, firm=accrual.participant)
