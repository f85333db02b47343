import datetime as dt
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from ccass.books.market.selectors import quotes_on, rates_on
from ccass.core.amounts import ZERO, in_hkd, market_value
from ccass.core.limits import value_for_limits
from ccass.core.price_check import price_warning
from ccass.core.words import Payment

#: A stored value is capped here, far above any limit, so that it always fits its column.
_CEILING = Decimal(10**16)


class Valuer:
    """Values any number of instructions for their makers' limits, in two queries."""

    def __init__(self, day: dt.date, stocks: Iterable[str]) -> None:
        self._prices = {row[0]: row[1:] for row in quotes_on(day, set(stocks))}
        self._rates = rates_on(day)

    def value(
        self, stock: str, quantity: int, amount: Decimal | None, currency: str
    ) -> Decimal | None:
        price, quoted_in = self._prices[stock]
        worth = in_hkd(market_value(quantity, price), quoted_in, self._rates)
        value = value_for_limits(worth, in_hkd(amount, currency, self._rates) if amount else ZERO)
        return value and min(value, _CEILING)

    def price_warnings(self, instruction: Any) -> list[str]:
        """Warn if an instruction's money is far from what its stock is worth."""
        if instruction.payment == Payment.FOP:
            return []
        price, quoted_in = self._prices[instruction.stock_id]
        worth = market_value(instruction.quantity, price)
        money = instruction.amount, instruction.currency
        warning = price_warning(*money, worth, quoted_in, self._rates)
        return [warning] if warning else []


def revalue(day: dt.date, instructions: Iterable[Any]) -> None:
    """Value the instructions for stock that lacked a price or a rate when input. Store nothing."""
    if unvalued := [e for e in instructions if e.value is None and hasattr(e, "stock_id")]:
        valuer = Valuer(day, (each.stock_id for each in unvalued))
        for each in unvalued:
            each.value = valuer.value(each.stock_id, each.quantity, each.amount, each.currency)
