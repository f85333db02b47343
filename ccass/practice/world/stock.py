"""Work out which stocks orders can name, and how much of them each desk has to spare."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from ccass.books.accounts.models import Balance
from ccass.books.accounts.selectors import deliverable
from ccass.books.market.selectors import priced_securities
from ccass.books.settlement.models import Position
from ccass.core.nominee.terms import Kind
from ccass.core.positions import Holding
from ccass.core.words import CHANGEABLE, TRADED, Cause, Market, Side
from ccass.features.instructions.models import Instruction
from ccass.features.nominee.selectors import live
from ccass.foundation.db.compiled import compiled, rows_where
from ccass.practice.world.models import ClientOrder
from ccass.practice.world.words import OrderKind

#: Clients' stock is kept in these accounts.
ACCOUNTS = (1, 2, 3, 4)
#: Orders leave out a stock whose board lot is worth less or more than this.
_LEAST_LOT_VALUE, _MOST_LOT_VALUE = 1, 10**7


class Quote(NamedTuple):
    code: str
    currency: str
    lot: int
    price: Decimal


def quotes(day: dt.date) -> dict[str, Quote]:
    """Return Hong Kong's priced stocks, but for those that are ending, or changing their shares."""
    return {
        each.code: each
        for each in map(Quote._make, _usable(day))
        if each.price and _LEAST_LOT_VALUE <= each.price * each.lot <= _MOST_LOT_VALUE
    }


class Spare:
    """What the desks can promise to deliver, and what they have promised and cannot deliver."""

    def __init__(
        self, today: dt.date, desks: Collection[str], orders: Iterable[ClientOrder]
    ) -> None:
        """`orders` are those in force whose day is still to come."""
        held = rows_where(Balance, participant__among=desks, account__among=ACCOUNTS)
        holdings = [(each.participant, each.account, each.stock_id) for each in held]
        #: This leaves out all that is to be received, so a delivery within it cannot fail.
        self.free = Counter(deliverable(holdings).free)
        self._awaited = Counter[Holding]()
        #: This gives the first coming day on which each holding has a sale to deliver.
        self.sold_for: dict[Holding, dt.date] = {}
        ordered = set()
        for each in orders:
            ordered.add((each.participant, each.stock, each.due))
            self.note(each)
        for position in _open_positions(desks):
            source = position.deliverer, position.deliverer_account, position.stock_id
            is_ordered = (position.deliverer, position.stock_id, position.due) in ordered
            if not (position.kind == Cause.SI and is_ordered):
                self.free[source] -= position.open_quantity
            if position.kind in TRADED and position.due >= today:
                self.sold_for[source] = min(position.due, self.sold_for.get(source, position.due))
            if position.kind == Cause.SI and position.due < today:
                into = position.receiver, position.receiver_account, position.stock_id
                self._awaited[into] += position.open_quantity
        overdue = {"state__among": CHANGEABLE, "settlement_date__lt": today}
        for si in rows_where(Instruction, participant__among=desks, type=Side.DELIVER, **overdue):
            self.free[si.participant_id, si.account, si.stock_id] -= si.quantity

    def note(self, order: ClientOrder) -> None:
        holding = order.participant, order.account, order.stock
        quantity = order.true_terms["quantity"]
        if order.kind in {OrderKind.CANCEL, OrderKind.ELECT}:
            return
        if order.type != Side.RECEIVE:
            self.free[holding] -= quantity
        elif order.is_needed:
            self._awaited[holding] += quantity

    def lacking(self, firm: str) -> dict[Holding, int]:
        """Return by how much the firm's coming sales exceed its stock, the soonest first."""
        own = sorted((due, each) for each, due in self.sold_for.items() if each[0] == firm)
        gaps = ((each, -self.free[each] - self._awaited[each]) for _due, each in own)
        return {holding: gap for holding, gap in gaps if gap > 0}


@compiled
def _usable(day: dt.date) -> QuerySet[Any, tuple[Any, ...]]:
    changing = live().exclude(kind__in=(Kind.DIVIDEND.value, Kind.MEETING.value))
    stocks = priced_securities(day).filter(
        market=Market.HKMK.value, suspended=False, domain_code=F("code"), last_trading_day=None
    )
    for name in ("stock", "new_stock", "rights_stock"):
        stocks = stocks.exclude(Exists(changing.filter(Q((name, OuterRef("code"))))))
    return stocks.order_by("code").values_list(*Quote._fields)


@compiled
def _open_positions(firms: Collection[str]) -> QuerySet[Position]:
    return Position.objects.filter(
        Q(deliverer__among=firms) | Q(receiver__among=firms), closed_at=None
    )
