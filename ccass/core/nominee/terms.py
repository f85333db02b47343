"""What an announcement offers, and the days on which it does so."""

import datetime as dt
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from ccass.core.calendar import DAY, Calendar
from ccass.core.language import _
from ccass.core.parameters import Parameters
from ccass.core.words import Word


class Kind(Word):
    DIVIDEND = "dividend", _("Dividend")
    BONUS = "bonus", _("Bonus issue or distribution")
    SPLIT = "split", _("Split or consolidation")
    RIGHTS = "rights", _("Rights issue")
    OPEN_OFFER = "open_offer", _("Open offer")
    TAKEOVER = "takeover", _("Takeover offer")
    MEETING = "meeting", _("Meeting")


WITH_RIGHTS = (Kind.RIGHTS, Kind.OPEN_OFFER)
#: A seller who delivers late owes these to the buyer. They are also the kinds with an ex-date.
CLAIMABLE = (Kind.DIVIDEND, Kind.BONUS, *WITH_RIGHTS)


class Terms(NamedTuple):
    kind: str
    stock: str
    currency: str = ""
    #: A dividend pays this for each share.
    rate: Decimal | None = None
    scrip_price: Decimal | None = None
    #: This gives the dividend for a share in each other currency that can be elected.
    other_currencies: Mapping[str, Decimal] = {}
    gives: int | None = None
    per: int | None = None
    new_stock: str | None = None
    #: A subscriber pays this for a new share, or an offeror for an old one.
    price: Decimal | None = None
    rights_stock: str | None = None
    excess_percent: Decimal | None = None

    @property
    def given_stock(self) -> str:
        """The stock in which the ratio is paid."""
        return self.rights_stock or self.new_stock or self.stock

    @property
    def may_credit_shares(self) -> bool:
        """Whether the morning of its payment date may have shares to credit."""
        return self.kind in {Kind.BONUS, *WITH_RIGHTS} or bool(self.scrip_price)

    def at_ratio(self, quantity: int) -> int:
        """Return what that many shares give, rounded down."""
        return quantity * (self.gives or 0) // (self.per or 1)


class Dates(NamedTuple):
    #: Whoever holds the stock at the end of this day is entitled (17.2.5).
    shareholding: dt.date
    rights: dt.date | None
    deadline: dt.date | None
    payment: dt.date


def shareholding_date(record: dt.date, book_close: dt.date | None, calendar: Calendar) -> dt.date:
    return calendar.business_day_before(book_close) if book_close else record


def dates_that_apply(
    kind: str, announced: Dates, done: Mapping[str, dt.date], calendar: Calendar
) -> Dates:
    """Move each date that has been closed to the next open day, and all that must follow it.

    `done` has the day of each step that has been taken, by the name of its field. Those stay.
    """
    fixed = done.get("shareholding") or calendar.next_that(
        calendar.is_business_day, announced.shareholding - DAY
    )
    rights = deadline = None
    if announced.rights:
        rights = done.get("rights") or calendar.next_that(
            calendar.is_settlement_day, max(fixed, announced.rights - DAY)
        )
    if announced.deadline:
        eve = rights - DAY if rights else dt.date.min if kind == Kind.TAKEOVER else fixed
        deadline = calendar.next_that(calendar.is_trading_day, max(eve, announced.deadline - DAY))
    eve = max(fixed, deadline or fixed, announced.payment - DAY)
    payment = done.get("payment") or calendar.next_that(calendar.is_settlement_day, eve)
    return Dates(fixed, rights, deadline, payment)


def ex_date(shareholding: dt.date, calendar: Calendar, parameters: Parameters) -> dt.date:
    """Return the first day whose trades settle after the shareholding date."""

    def is_ex(day: dt.date) -> bool:
        due = day
        for _step in range(parameters.on(day).cycle_of(day)):
            due = calendar.day_after(due, settling=True)
        return due > shareholding

    first = calendar.next_that(calendar.is_trading_day, shareholding)
    day = calendar.business_day_before(first)
    while day.year in calendar.years and (is_ex(day) or not calendar.is_trading_day(day)):
        first = day if calendar.is_trading_day(day) else first
        day = calendar.business_day_before(day)
    return first
