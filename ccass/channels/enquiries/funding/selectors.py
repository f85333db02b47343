"""Add up a participant's funding: items make lines of payment, and lines make days."""

import datetime as dt
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from ccass.books.money.models import PaymentVersion
from ccass.books.money.selectors import payments
from ccass.channels.enquiries.forecast.keeping import worked_out
from ccass.channels.enquiries.forecast.loading_money import payment_of
from ccass.channels.enquiries.forecast.selectors import Forecast
from ccass.channels.enquiries.funding.estimates import estimates
from ccass.core import funding
from ccass.core.accounts import SubAccount
from ccass.core.amounts import ZERO
from ccass.core.calendar import DAY, HONG_KONG, at
from ccass.core.funding import Basis, Entry
from ccass.core.language import _
from ccass.core.payments import MADE, Instrument, PaymentPurpose, PaymentStatus
from ccass.core.phrases import in_english, labelled
from ccass.core.projection.books import Source
from ccass.foundation.db.history import added_since

_PAID_NET = {PaymentPurpose.BALANCE, PaymentPurpose.CONNECT, PaymentPurpose.FEES}


class Line(NamedTuple):
    """A line adds up the payments of one kind and direction that are due at one time.

    A positive amount is received.
    """

    #: This key identifies the line among those of its day.
    line: str
    date: dt.date
    currency: str
    by: dt.datetime
    what: str
    stage: str
    basis: Basis
    amount: Decimal
    sure: Decimal
    depends: Decimal
    entries: Sequence[Entry]


class Day(NamedTuple):
    date: dt.date
    currency: str
    #: These two add up what is still to come if every other firm performs. Neither is negative.
    to_pay: Decimal
    to_receive: Decimal
    #: These two are net amounts. `sure` includes what has already been paid that day.
    sure: Decimal
    depends: Decimal
    stuck: Decimal
    estimates: Decimal

    @property
    def net(self) -> Decimal:
        return self.sure + self.depends


class Funding:
    def __init__(self, forecast: Forecast) -> None:
        self.books, self._today = forecast.books, forecast.books.now.date()
        plays, until = forecast.plays, forecast.until
        estimated = (funding.estimated(self.books.rules, each) for each in estimates(plays[0]))
        entries = (*funding.entries(plays, until), *filter(None, estimated))
        #: All that has yet to be paid, in order of day, currency and time.
        self.coming = _lines((each for each in entries if each.day <= until), self.books.business)

    @classmethod
    def of(cls, participant: str, now: dt.datetime) -> "Funding":
        return worked_out(participant, now, "funding", lambda b: cls(Forecast(b, dt.date.max)))

    @property
    def next_day(self) -> dt.date:
        """Return the first day on which a payment is still to come, or today if there is none."""
        days = (each.date for each in self.coming if each.basis is not Basis.ESTIMATE)
        return min(days, default=self._today)

    def lines(self, day: dt.date) -> list[Line]:
        """Return all the lines of that day, including those already paid."""
        paid = self._paid_today if day == self._today else self._paid(day)
        return _in_order([*paid, *(each for each in self.coming if each.date == day)])

    def days(self) -> list[Day]:
        """Return the totals by day and currency, from today to the last day with anything due."""
        by_day: dict[tuple[dt.date, str], list[Line]] = defaultdict(list)
        for each in (*self._paid_today, *self.coming):
            by_day[each.date, each.currency].append(each)
        return [_day(*key, lines) for key, lines in sorted(by_day.items())]

    @cached_property
    def _paid_today(self) -> list[Line]:
        return self._paid(self._today)

    def _paid(self, day: dt.date) -> list[Line]:
        if day > self._today:
            return []
        midnight, firm = at(day, dt.time()), self.books.firm
        made = PaymentVersion.objects.filter(
            added_since(PaymentVersion, midnight), status__in=MADE, at__lt=midnight + DAY
        )
        own = payments(firm).filter(number__in=made.values("payment")).order_by("pk")
        return _lines(
            Entry(day, Basis.PAID, payment, item, amount, amount)
            for payment in (payment_of(firm, each) for each in own)
            for item, amount in payment.items.items()
        )


def _lines(entries: Iterable[Entry], unsettled: Container[str] = ()) -> list[Line]:
    grouped: dict[tuple[dt.date, str], list[Entry]] = defaultdict(list)
    for each in entries:
        grouped[each.day, _line_key(each)].append(each)
    lines = (_line(day, name, found, unsettled) for (day, name), found in grouped.items())
    return _in_order(each for each in lines if each.amount or each.sure)


def _in_order(lines: Iterable[Line]) -> list[Line]:
    return sorted(lines, key=lambda e: (e.date, e.currency, e.by, in_english(e.what), e.amount))


def _line_key(entry: Entry) -> str:
    """Return the key of the line that an entry belongs to.

    A ledger's balance is paid net. Other payments in and out get different keys, so that they are
    never set off against each other.
    """
    payment = entry.payment
    is_balance = payment.purpose in _PAID_NET or entry.basis is Basis.ESTIMATE
    way = "net" if is_balance and not payment.number else "out" if entry.amount < 0 else "in"
    about = in_english(entry.item.key) if entry.item.source is Source.ESTIMATE else payment.purpose
    stage = payment.stage if payment.number else ""
    parts = entry.basis, about, *payment.account, way, stage, f"{payment.due_at:%m%d%H%M}"
    return "-".join(filter(None, parts)).lower().replace(" ", "-")


def _line(day: dt.date, name: str, entries: Sequence[Entry], unsettled: Container[str]) -> Line:
    first = entries[0]
    amount, sure, depends = (_sum(entries, part) for part in ("amount", "sure", "depends"))
    payment, by = first.payment, first.payment.due_at.astimezone(HONG_KONG)
    is_balance = payment.purpose is PaymentPurpose.BALANCE
    about = SubAccount(payment.account[0]) if is_balance else payment.purpose
    what = labelled(payment.kind, about.label)
    if first.basis is Basis.ESTIMATE:
        what = first.item.key
    labels = what, _stage(entries, unsettled), first.basis
    return Line(name, day, payment.account[1], by, *labels, amount, sure, depends, entries)


def _stage(entries: Sequence[Entry], unsettled: Container[str]) -> str:
    entry, payment = entries[0], entries[0].payment
    if entry.basis is Basis.ESTIMATE:
        return Basis.ESTIMATE.label
    is_open_cpi = payment.kind is Instrument.CPI and payment.stage is PaymentStatus.ISSUED
    if entry.basis is Basis.STUCK and is_open_cpi:
        return _("Too late for your bank to pay")
    if payment.number or payment.stage is not PaymentStatus.ISSUED:
        return payment.stage.label
    if any(each.item.source is Source.POSITION and each.item.key in unsettled for each in entries):
        return _("If they settle")
    return _("To be issued")


def _day(date: dt.date, currency: str, lines: Sequence[Line]) -> Day:
    def total(*bases: Basis) -> Iterator[Decimal]:
        return (each.amount for each in lines if each.basis in bases)

    return Day(
        date,
        currency,
        to_pay=-sum((min(each, ZERO) for each in total(Basis.DUE)), ZERO),
        to_receive=sum((max(each, ZERO) for each in total(Basis.DUE)), ZERO),
        sure=_sum(lines, "sure"),
        depends=_sum(lines, "depends"),
        stuck=sum(total(Basis.STUCK), ZERO),
        estimates=sum(total(Basis.ESTIMATE), ZERO),
    )


def _sum(rows: Iterable[Entry | Line], part: str) -> Decimal:
    return sum((getattr(each, part) for each in rows), ZERO)
