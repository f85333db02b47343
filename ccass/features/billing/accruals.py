"""Work out the billing run's fees, of one participant or of all. Nothing is written."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, NamedTuple

from django.db.models import Count, Model, OuterRef, Q, QuerySet
from django.db.models.functions import TruncDate

from ccass.books.market.models import BEFORE_OPENING, Run
from ccass.books.market.selectors import price_on, rates_on
from ccass.books.money.models import PaymentInstruction, PaymentVersion
from ccass.books.money.services.fees import Line
from ccass.books.participants.authorisable import BY_COUNTERPARTY, BY_RUN
from ccass.books.participants.selectors import of_participant
from ccass.books.settlement.models import Position
from ccass.core import tariff
from ccass.core.accounts import OUTSIDERS
from ccass.core.amounts import ZERO, Rates, in_hkd, market_value
from ccass.core.calendar import DAY, in_one_week
from ccass.core.checks import Check
from ccass.core.language import _
from ccass.core.parameters import Parameters
from ccass.core.payments import Instrument, PaymentStatus
from ccass.core.phrases import in_english, labelled
from ccass.core.tariff import Fee, Tariff
from ccass.core.words import Action, Cause, Currency, ParticipantType
from ccass.features.billing.models import Month, PortfolioDay, Week
from ccass.features.instructions.models import InstructionVersion
from ccass.features.transfers.models import Transfer
from ccass.foundation.db.compiled import compiled, rows_where
from ccass.foundation.db.history import added_since

#: A period includes its first moment, and excludes its second.
Period = tuple[dt.datetime, dt.datetime]
_CHARGED = {
    (Cause.SI, Action.INPUT): _("SIs input"),
    (Cause.SI, Action.CHANGE): _("SIs changed"),
    (Cause.SI, Action.REVOKE): _("SIs revoked"),
    (Cause.ISI, Action.INPUT): _("ISIs input"),
    (Cause.ISI, Action.CHANGE): _("ISIs changed"),
}
_PAYMENTS = {
    Instrument.DDI: _("DDIs"),
    Instrument.DCI: _("DCIs"),
    Instrument.EPI: _("EPIs"),
    Instrument.CPI: _("CPIs"),
}


class Held(NamedTuple):
    quantity: int
    price: Decimal | None
    currency: str


class Periods:
    """Find which weeks and months are due to be billed.

    Each period is returned only once, so the forecast can ask about one day after another.
    """

    def __init__(self) -> None:
        self._week_began = max(_last_week_end(), default=BEFORE_OPENING)
        self._months = {each.first_day for each in rows_where(Month)}

    @cached_property
    def _opened_on(self) -> dt.date:
        return min(_first_run_date(), default=dt.date.max)

    def period_ended(
        self, now: dt.datetime, following: dt.date, parameters: Parameters
    ) -> Period | None:
        """Return the period to bill now, which starts where the last one ended.

        Unless fees are debited daily, there is one only if the next business day, `following`, is
        in a new week.
        """
        if in_one_week(now.date(), following) and not parameters.applies(Check.FEES_WHEN_DUE):
            return None
        period, self._week_began = (self._week_began, now), now
        return period

    def month_ended(self, today: dt.date, following: dt.date) -> dt.date | None:
        """Return the first day of the month to bill today, if there is one.

        A month that a new holiday cut short is billed a business day late.
        """
        month = (following.replace(day=1) - DAY).replace(day=1)
        if month in self._months:
            return None
        if month.month != today.month and self._opened_on >= today.replace(day=1):
            return None
        self._months.add(month)
        return month


@compiled
def _last_week_end() -> QuerySet[Week, dt.datetime]:
    return Week.objects.order_by("-ended_at").values_list("ended_at", flat=True)[:1]


@compiled
def _first_run_date() -> QuerySet[Run, dt.date]:
    return Run.objects.order_by("date").values_list("date", flat=True)[:1]


def weekly_fees(period: Period, rates: Parameters, participant: str = "") -> Iterator[Line]:
    for fees in (_inputs, _settlements, _payments):
        yield from fees(period, rates, participant)


def si_settlement_fee(
    amount: Decimal | None, currency: str, stock: Held, exchange_rates: Rates, rates: Tariff
) -> tariff.Worked:
    """Work out the fee on the money that settled or, if there is none, on the stock's value."""
    if not amount:
        amount, currency = market_value(stock.quantity, stock.price), stock.currency
    return rates.si_settlement(in_hkd(amount, currency, exchange_rates))


def money_settlement_fee(firm: str, kind: Instrument, count: int, rates: Tariff) -> Line:
    fee = tariff.each(count, _PAYMENTS[kind], rates.fee_money_settlement)
    return Line(firm, Fee.MONEY_SETTLEMENT, *fee)


def custody_fees(holdings: Iterable[tuple[str, int, int]], rates: Tariff) -> Iterator[Line]:
    """Charge each firm for its board lots, counting an odd lot as one.

    Each holding is a firm, a stock's board lot, and all the firm's shares of that stock.
    """
    lots: Counter[str] = Counter()
    for firm, lot, quantity in holdings:
        lots[firm] += -(-quantity // lot)
    for firm, count in lots.items():
        yield Line(firm, Fee.CUSTODY, *rates.custody(count))


def portfolio_day(
    firm: str,
    holdings: Iterable[Held],
    days: tuple[dt.date, dt.date],
    exchange_rates: Rates,
    rates: Tariff,
) -> PortfolioDay:
    """Accrue the portfolio fee for each calendar day from one business day to the next (21.5)."""
    today, following = days
    values = [in_hkd(market_value(n, price), unit, exchange_rates) for n, price, unit in holdings]
    amount, working = rates.portfolio(sum(filter(None, values), ZERO), (following - today).days)
    if count := values.count(None):
        working = _(
            "{working}; unpriced holdings left out: {count:,}", working=working, count=count
        )
    return PortfolioDay(participant=firm, amount=amount, working=labelled(today, working))


def portfolio_fees(days: Iterable[PortfolioDay]) -> list[Line]:
    return [Line(each.participant, Fee.PORTFOLIO, each.amount, each.working) for each in days]


def _within(field: str, period: Period) -> Q:
    return Q((f"{field}__gte", period[0]), (f"{field}__lt", period[1]))


def _added_within(history: type[Model], period: Period) -> QuerySet[Any]:
    return history._default_manager.filter(added_since(history, period[0]), at__lt=period[1])


def _is_charged(firm: str, kind: str, action: str, rates: Parameters) -> bool:
    """Say whether a step that a firm took on its own SI or ISI has a fee (21.2, 21.3)."""
    if (kind, action) not in _CHARGED:
        return False
    if rates.applies(Check.ISI_FEES):
        return ParticipantType.of(firm) is not ParticipantType.INVESTOR
    return (kind, action) != (Cause.ISI, Action.CHANGE)


def _inputs(period: Period, rates: Parameters, participant: str) -> Iterator[Line]:
    steps = _added_within(InstructionVersion, period).filter(of_participant(participant))
    own = steps.exclude(by__in=(BY_RUN, BY_COUNTERPARTY))
    groups = own.values_list("kind", "action", "participant")
    counts = [
        (firm, _CHARGED[Cause(kind), Action(action)], count)
        for kind, action, firm, count in groups.annotate(Count("pk"))
        if _is_charged(firm, kind, action, rates)
    ]
    stis = Transfer.objects.filter(
        of_participant(participant),
        _within("input_at", period),
        kind=Cause.STI,
        billed_monthly=False,
    )
    counts += [
        (f, _("STIs input"), n) for f, n in stis.values_list("participant").annotate(Count("pk"))
    ]
    for firm, what, count in sorted(counts, key=lambda each: (each[0], in_english(each[1]))):
        yield Line(firm, Fee.SI_INPUT, *tariff.each(count, what, rates.fee_si_input))


def _settlements(period: Period, rates: Tariff, participant: str) -> Iterator[Line]:
    """Yield each SI's settlement fee, at the price and the rate of the day on which it settled."""
    whose = of_participant(participant, "deliverer") | of_participant(participant, "receiver")
    settled = Position.objects.filter(whose, _within("closed_at", period), kind=Cause.SI)
    dated = settled.exclude(settled_at=None).annotate(day=TruncDate("settled_at"))
    priced = dated.annotate(price=price_on(OuterRef("day"), "stock")).order_by("day", "pk")
    names = ("day", "number", "deliverer", "receiver", "amount", "currency")
    rows = priced.values_list(*names, "quantity", "price", "stock__currency")
    rates_of = cache(rates_on)
    for day, number, deliverer, receiver, amount, currency, *held in rows:
        stock = Held(*held)
        is_in_hkd = (currency if amount else stock.currency) == Currency.HKD
        fee = si_settlement_fee(amount, currency, stock, {} if is_in_hkd else rates_of(day), rates)
        for firm in (deliverer, receiver):
            if participant in {"", firm}:
                yield Line(firm, Fee.SI_SETTLEMENT, *fee, subject=number)


def _payments(period: Period, rates: Tariff, participant: str) -> Iterator[Line]:
    """Charge each side of the DDIs, DCIs and EPIs that were issued, and the CPIs that were paid."""
    changes = _added_within(PaymentVersion, period)
    paid = changes.filter(status=PaymentStatus.PAID)
    is_cpi = Q(kind=Instrument.CPI)
    chargeable = PaymentInstruction.objects.filter(
        (~is_cpi & _within("issued_at", period)) | (is_cpi & Q(pk__in=paid.values("payment"))),
        # The first release charged these two kinds, and did not record that on them.
        Q(bears_fee=True) | Q(kind__in=(Instrument.DDI, Instrument.DCI)),
        pk__in=changes.values("payment"),
    )
    counts: Counter[tuple[str, str]] = Counter()
    for side in ("payer", "payee"):
        own = chargeable.filter(of_participant(participant, side))
        for kind, firm, count in own.values_list("kind", side).annotate(Count("pk")):
            counts[kind, firm] += count
    for instrument in _PAYMENTS:
        for (kind, firm), count in sorted(counts.items()):
            if kind == instrument and firm not in OUTSIDERS:
                yield money_settlement_fee(firm, instrument, count, rates)
