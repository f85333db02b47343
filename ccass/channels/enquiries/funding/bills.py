"""Estimate a participant's bills from its past and forecast business."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from django.db.models import Sum

from ccass.books.accounts.models import Balance
from ccass.books.market.models import Security
from ccass.books.market.selectors import priced_securities
from ccass.books.money.services.fees import Line
from ccass.books.participants.models import Participant
from ccass.channels.enquiries.funding.fees import charged
from ccass.channels.enquiries.funding.payment_fees import PaymentFees
from ccass.core.checks import Check
from ccass.core.funding import Estimate
from ccass.core.language import _
from ccass.core.payments import BEFORE_DELIVERY
from ccass.core.positions import Delivery
from ccass.core.projection.state import State
from ccass.core.tariff import Fee
from ccass.core.words import Cause, Currency, Market
from ccass.core.work import Work
from ccass.features.billing import accruals
from ccass.features.billing.accruals import Held, Period
from ccass.features.billing.models import PortfolioDay
from ccass.features.transfers.fees import sti_fees, unbilled_stis


def bills(play: State, firm: Participant, others: Sequence[Estimate]) -> list[Estimate]:
    """Estimate each bill that the forecast reaches.

    `others` are the firm's other estimates, which matter because their payments bear a fee
    too.
    """
    periods, stock = accruals.Periods(), _Holdings(play, firm)
    accrued: Iterable[PortfolioDay] = PortfolioDay.objects.filter(
        participant=firm.id, billed=False
    ).order_by("pk")
    payments = PaymentFees(play)
    payments.expect(others)
    stis = unbilled_stis(firm.id)
    found: list[Estimate] = []
    for run, _work in play.occasions(Work.BILL):
        today = run.at.date()
        rates = play.rules.parameters.on(today)
        lines: list[Line] = []
        following = play.rules.calendars[Market.HKMK].day_after(today, settling=False)
        if held := stock.portfolio_at(run.at):
            terms = (today, following), play.rules.values.rates, rates
            accrued = [*accrued, accruals.portfolio_day(firm.id, held, *terms)]
        if period := periods.period_ended(run.at, following, rates):
            if period[0] <= play.books.now:
                lines += accruals.weekly_fees(period, rates, firm.id)
            lines += _si_settlement_fees(play, period)
            lines += payments.fees(period)
        if periods.month_ended(today, following):
            lines += accruals.portfolio_fees(accrued)
            lines += () if firm.clearing_house else _custody_fee(play, stock, run.at)
            lines += sti_fees(stis, rates)
            accrued, stis = [], stis.none()
        billed = [charged(run.at, line) for line in lines]
        payments.expect(billed)
        found += billed
    return found


class _Holdings:
    """Follow the participant's total holding of each stock through the forecast."""

    def __init__(self, play: State, firm: Participant) -> None:
        self._play, self._firm = play, firm

    @cached_property
    def _now(self) -> dict[str, int]:
        held = Balance.objects.filter(participant=self._play.firm, quantity__gt=0)
        return dict(held.values_list("stock").annotate(Sum("quantity")))

    @cached_property
    def _securities(self) -> dict[str, Security]:
        books = self._play.books
        codes = {*self._now, *(each.stock for each in _positions(self._play).values())}
        codes |= {each.target[2] for each in books.transfers}
        return {s.code: s for s in priced_securities(books.now.date()).filter(code__among=codes)}

    def held_at(self, moment: dt.datetime) -> list[tuple[Any, int]]:
        """Return each security held at that moment, annotated with its `price`, and its shares."""
        play, held = self._play, Counter(self._now)
        for when, position, shares in _deliveries(play):
            if when < moment:
                held[position.stock] += -shares if position.deliverer == play.firm else shares
        for each in play.books.transfers:
            if play.transferred.get(each.number, moment) < moment:
                held[each.source[2]] -= each.quantity
                held[each.target[2]] += each.new_quantity
        return [(self._securities[code], shares) for code, shares in (+held).items()]

    def portfolio_at(self, moment: dt.datetime) -> list[Held]:
        """Return the holdings that bear the portfolio fee at that moment."""
        rules, is_special = self._play.rules, bool(self._firm.clearing_house)
        has_fee = rules.parameters.on(moment.date()).applies(Check.PORTFOLIO_FEE)
        if not (is_special or (has_fee and rules.mainland_stocks)):
            return []
        return [
            Held(shares, each.price, each.currency)
            for each, shares in self.held_at(moment)
            if is_special or each.market != Market.HKMK
        ]


def _positions(play: State) -> dict[str, Delivery]:
    awaiting = {each.position.number: each.position for each in play.books.awaiting}
    return play.books.business | awaiting | play.claims


def _deliveries(play: State) -> Iterator[tuple[dt.datetime, Delivery, int]]:
    """Yield each delivery's time, position and shares. One on hold counts when it is paid."""
    positions = _positions(play)
    for number, pieces in play.pieces.items():
        if not (position := positions[number]).awaits_payment:
            yield from ((e.at, position, e.quantity) for e in pieces if not e.is_offset)
    for when, payment in play.ledger.made:
        if payment.purpose in BEFORE_DELIVERY:
            yield when, positions[payment.subject], positions[payment.subject].quantity


def _custody_fee(play: State, stock: _Holdings, moment: dt.datetime) -> Iterator[Line]:
    held = stock.held_at(moment)
    lots = ((play.firm, each.lot, n) for each, n in held if each.market == Market.HKMK)
    return accruals.custody_fees(lots, play.rules.parameters.on(moment.date()))


def _si_settlement_fees(play: State, week: Period) -> Iterator[Line]:
    values, rates = play.rules.values, play.rules.parameters.on(week[1].date())
    for when, each, shares in _deliveries(play):
        if each.kind == Cause.SI and week[0] <= when < week[1]:
            stock = Held(shares, *values.prices.get(each.stock, (None, Currency.HKD)))
            terms = each.amount, each.currency, stock, values.rates, rates
            fee = accruals.si_settlement_fee(*terms)
            working = _("{stock}: {working}", stock=each.stock, working=fee.working)
            yield Line(play.firm, Fee.SI_SETTLEMENT, fee.amount, working)
