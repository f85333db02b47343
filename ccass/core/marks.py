"""Marks: how far the market has moved against a participant's open CNS positions (10.10.3)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ccass.core.amounts import ZERO, Rates, divided_up, market_value, share
from ccass.core.language import _, listed
from ccass.core.risk_parameters import RiskRates
from ccass.core.words import Currency
from ccass.core.working import Heading, Working, dr_cr, per_cent


class Exposure(NamedTuple):
    """A participant's open positions in one security and currency: + is what it is to receive."""

    stock: str
    currency: str
    quantity: int
    amount: Decimal

    def covered(self, shares: int) -> "Exposure":
        """Return the opposite exposure, by which specific collateral for those shares cuts this."""
        money = share(-self.amount, shares, abs(self.quantity))
        return self._replace(quantity=-shares if self.quantity > 0 else shares, amount=money)


class Listed(NamedTuple):
    """What marking to market needs to know of a security's domain counter."""

    price: Decimal | None
    currency: str
    has_counters: bool
    tier: str


class Mark(NamedTuple):
    """The mark on a security of one currency.

    Most are of this kind, so the working is put in words only when it is read.
    """

    stock: str
    currency: str
    quantity: int
    price: Decimal | None
    money: Decimal

    @property
    def amount(self) -> Decimal:
        return (market_value(self.quantity, self.price) or ZERO) + self.money

    @property
    def working(self) -> Working:
        stock, currency, quantity, price, money = self
        item = _(
            "Value {value}, money {money}", value=dr_cr(self.amount - money), money=dr_cr(money)
        )
        return Working(Heading.POSITIONS, item, currency, self.amount, None, stock, quantity, price)


@dataclass(frozen=True)
class Conversion:
    """Converts to and from HKD. A currency that has never had a rate counts at its face value."""

    rates: Rates
    risk: RiskRates

    def plain(self, amount: Decimal, currency: str) -> Decimal:
        return amount if currency == Currency.HKD else share(amount, self._rate(currency), 1)

    def hkd(self, amount: Decimal, currency: str) -> Decimal:
        """Convert with the haircut, which shrinks a participant's credit and swells its debit."""
        haircut = self.risk.haircut(currency)
        return share(
            amount, self._rate(currency) * (100 + (haircut if amount < 0 else -haircut)), 100
        )

    def cash_for(self, hkd: Decimal, currency: str) -> Decimal:
        """Return the least cash in `currency` that is worth `hkd` after its haircut."""
        counts_for = self._rate(currency) * (100 - self.risk.haircut(currency)) / 100
        return divided_up(hkd, counts_for)

    def told(self, amount: Decimal, currency: str) -> str:
        money = _money(amount, currency)
        if currency == Currency.HKD:
            return money
        terms = {
            "money": money,
            "rate": f"{self._rate(currency).normalize():f}",
            "haircut": per_cent(self.risk.haircut(currency)),
        }
        if amount < 0:
            return _("{money} at {rate} plus {haircut}", **terms)
        return _("{money} at {rate} less {haircut}", **terms)

    def _rate(self, currency: str) -> Decimal:
        return self.rates.get(currency, Decimal(1))


def _money(amount: Decimal, currency: str) -> str:
    return f"{currency} {dr_cr(amount)}"


def netted(parts: Iterable[tuple[str, Exposure]]) -> dict[str, list[Exposure]]:
    """Add up each participant's exposures by security and currency, and drop those that cancel."""
    sums: dict[tuple[str, str, str], tuple[int, Decimal]] = {}
    for firm, (stock, currency, quantity, amount) in parts:
        shares, money = sums.get((firm, stock, currency), (0, ZERO))
        sums[firm, stock, currency] = shares + quantity, money + amount
    found: dict[str, list[Exposure]] = defaultdict(list)
    for (firm, stock, currency), (shares, money) in sums.items():
        own = found[firm]
        if shares or money:
            own.append(Exposure(stock, currency, shares, money))
    return found


def by_stock(exposures: Iterable[Exposure]) -> Iterable[tuple[str, list[Exposure]]]:
    found: dict[str, list[Exposure]] = defaultdict(list)
    for each in sorted(exposures):
        found[each.stock].append(each)
    return found.items()


def marks(
    exposures: Iterable[Exposure], securities: Mapping[str, Listed], conversion: Conversion
) -> tuple[Decimal, list[Working | Mark]]:
    """Return the net marks in HKD, + if favourable, and their working.

    The counters of one security offset first, and then currencies do.
    """
    lines: list[Working | Mark] = []
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for stock, positions in by_stock(exposures):
        line = _mark(stock, positions, securities[stock], conversion)
        lines.append(line)
        totals[line.currency] += line.amount or 0
    converted = [
        Working(Heading.CURRENCIES, conversion.told(n, unit), Currency.HKD, conversion.hkd(n, unit))
        for unit, n in sorted(totals.items())
    ]
    return sum((line.amount or ZERO for line in converted), ZERO), [*lines, *converted]


def _mark(
    stock: str, positions: Sequence[Exposure], security: Listed, conversion: Conversion
) -> Working | Mark:
    price, currency, first = security.price, security.currency, positions[0]
    is_plain = len(positions) == 1 and first.currency == currency and not security.has_counters
    if is_plain and (price is not None or not first.quantity):
        return Mark(stock, currency, first.quantity, price, first.amount)
    quantity = sum(each.quantity for each in positions)
    value = market_value(quantity, price) if quantity else ZERO
    item, mark = _("Unpriced, so it is not marked"), None
    if value is not None:
        sums = defaultdict(Decimal, {each.currency: each.amount for each in positions})
        money = listed(conversion.told(n, unit) for unit, n in sums.items())
        item = _("Value {value}, money {money}", value=_money(value, currency), money=money)
        sums[currency] += value
        currency = Currency.HKD
        mark = sum((conversion.hkd(n, unit) for unit, n in sums.items()), ZERO)
    return Working(Heading.POSITIONS, item, currency, mark, None, stock, quantity, price)
