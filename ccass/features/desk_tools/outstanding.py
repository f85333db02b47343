"""A delivery that a firm has yet to make or receive, as it stood at some moment."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from django.urls import reverse

from ccass.core.accounts import SubAccount
from ccass.core.amounts import ZERO
from ccass.core.language import _
from ccass.core.regions import rules_of
from ccass.core.words import UNINSTRUCTED, Cause, Side
from ccass.features.desk_tools.words import Whose
from ccass.features.instructions.today import dealt

#: The status of what a client ordered, and nobody input.
NOT_INPUT = "not_input"


@dataclass(frozen=True, slots=True, kw_only=True)
class Outstanding:
    #: The number by which the firm knows it: its own instruction's, if it has one.
    number: str
    kind: str
    side: str
    counterparty: str
    market: str
    stock: str
    account: int
    #: These two are what is still open. The receiver pays the amount.
    quantity: int
    amount: Decimal
    currency: str
    payment: str
    due: dt.date
    #: Its last chance to settle on its due day.
    deadline: dt.datetime | None
    status: str
    reference: str = ""
    position: str = ""
    is_part: bool = False
    #: Only a move between the firm's own accounts has this.
    to_account: int | None = None
    #: What stops it, and whose doing that is. Both are empty if nothing is known to.
    why: str = ""
    whose: str = ""
    #: It is a delivery that the last run found no stock for.
    is_short: bool = False

    def blamed(self, whose: Whose, why: str) -> "Outstanding":
        return replace(self, whose=whose, why=why)

    def has_failed(self, moment: dt.datetime) -> bool:
        return self.deadline is not None and self.deadline <= moment

    @property
    def holding(self) -> tuple[int, str]:
        return self.account, self.stock

    @property
    def moves_stock(self) -> bool:
        return self.kind != Cause.CORPORATE

    @property
    def stock_changes(self) -> dict[int, int]:
        """What settling it would do to the stock in each account."""
        if self.to_account:
            return {self.account: -self.quantity, self.to_account: self.quantity}
        change = -self.quantity if self.side == Side.DELIVER else self.quantity
        return {self.account: change} if self.moves_stock else {}

    @property
    def money_change(self) -> Decimal:
        """What settling it would post: + is owed to the firm."""
        return self.amount if self.side == Side.DELIVER else ZERO - self.amount

    @property
    def sub_account(self) -> SubAccount:
        rules = rules_of(self.market)
        return rules.settlement if self.kind == Cause.CNS else rules.dvp

    @property
    def what(self) -> str:
        terms = {"quantity": self.quantity, "stock": self.stock, "account": self.account}
        if self.to_account:
            return _(
                "Move {quantity:,} of {stock} from account {account} to {to}",
                to=self.to_account,
                **terms,
            )
        if not self.moves_stock:
            return _("Elect for {quantity:,} of {stock} in account {account}", **terms)
        return dealt(self.side, self.quantity, self.stock, self.counterparty)

    @property
    def page(self) -> str:
        if self.status == NOT_INPUT:
            return reverse("client-order", args=[self.number])
        return reverse("position" if self.kind in UNINSTRUCTED else "si", args=[self.number])


#: Takes a moment and what was then outstanding. It adds what clients had ordered and nobody had
#: input, and corrects the blame where an order shows more than CCASS can.
Review = Callable[[dt.datetime, list[Outstanding]], list[Outstanding]]
