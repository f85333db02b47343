"""The firm's own books, which show each order as done on the day that the client wanted.

They are worked out as CCASS's books, less what was really done about the orders, plus what should
have been. Whatever the firm did of its own accord is taken to be in them, and so is every delivery
that is due. They lack the day's entitlements and default fees, which they take up a day later.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal

from django.db.models import Q

from ccass.books.accounts.selectors import movements
from ccass.books.market.selectors import market_calendar
from ccass.books.money.selectors import charges, postings
from ccass.core.actors import Actor
from ccass.core.calendar import DAY, at
from ccass.core.tariff import Fee
from ccass.core.words import Cause, Status
from ccass.features.desk_tools.backlog import Backlog
from ccass.features.desk_tools.outstanding import NOT_INPUT, Outstanding
from ccass.features.desk_tools.reconciliation.ledgers import money_at, stock_at
from ccass.features.desk_tools.reconciliation.positions import OF_ISSUERS
from ccass.features.desk_tools.words import Book
from ccass.features.instructions.models import Instruction
from ccass.features.transfers.models import Transfer
from ccass.foundation.files.writing import to_csv
from ccass.practice.world.cast import CLERK, NOT_THEIRS
from ccass.practice.world.review import as_ordered, has_lapsed
from ccass.practice.world.selectors import arrived, in_force, with_inputs
from ccass.practice.world.words import Flaw, OrderKind

#: The firm writes off a difference once its order is this old.
_MEMORY = 30 * DAY


class FirmBooks:
    def __init__(self, actor: Actor, moment: dt.datetime) -> None:
        self._actor, self._moment, self._day = actor, moment, moment.date()
        self._today = at(self._day, dt.time()), moment
        recent = arrived(actor.participant, moment).filter(due__gte=self._day - _MEMORY)
        self._orders = in_force(with_inputs(recent).order_by("pk"), moment)
        self._load_inputs()
        backlog = Backlog(actor.participant, self._day).at(moment)
        self._unordered = [
            each for each in backlog if each.status != NOT_INPUT and each.number not in self._inputs
        ]

    def csv(self, book: str) -> str:
        writers: dict[str, Callable[[], str]] = {
            Book.POSITIONS: self._positions,
            Book.CASH: self._cash,
            Book.DELIVERIES: self._deliveries,
        }
        return writers[book]()

    def _positions(self) -> str:
        held, actor = stock_at(self._actor.participant, self._moment), self._actor
        moved = movements(actor).filter(self._not_booked(), at__lte=self._moment)
        for stock, out_of, into, n in moved.values_list("stock", "out_of", "into", "quantity"):  # type: ignore[misc]
            held[out_of, stock] += n
            held[into, stock] -= n
        for each in self._due():
            for account, change in each.stock_changes.items():
                held[account, each.stock] += change
        rows = sorted((*holding, n) for holding, n in held.items() if n and holding[0] is not None)
        return to_csv(("account", "stock", "quantity"), rows)

    def _cash(self) -> str:
        firm = self._actor.participant
        money = defaultdict(Decimal, money_at(firm, self._moment))
        posted = postings(firm).filter(self._not_booked(), at__lte=self._moment)
        charged = charges(firm).filter(fee=Fee.DEFAULT, at__range=self._today)
        for rows in (posted, charged):
            for account, currency, change in rows.values_list("sub_account", "currency", "change"):
                money[account, currency] -= change
        for each in self._due():
            money[each.sub_account.value, each.currency] += each.money_change
        balances = sorted((*account, amount) for account, amount in money.items() if amount)
        return to_csv(("sub_account", "currency", "amount"), balances)

    def _deliveries(self) -> str:
        """An order that plainly cannot be carried out is not booked until its client mends it."""
        calendar, moment = market_calendar(), self._moment
        ordered = [
            as_ordered(each, each.terms_at(moment), calendar)
            for each in self._orders.values()
            if each.type and each.kind != OrderKind.CANCEL
            if each.flaw == Flaw.WRONG_FIGURE or not each.is_flawed_at(moment)
        ]
        coming = [each for each in (*ordered, *self._unordered) if each.due > self._day]
        names = ("reference", "number", "type", "counterparty", "settlement_date", "stock")
        return to_csv(
            (*names, "quantity", "currency", "amount"),
            (
                (
                    *(each.reference, "" if each.status == NOT_INPUT else each.number, each.side),
                    *(each.counterparty, each.due, each.stock),
                    *(each.quantity, each.currency, each.amount),
                )
                for each in coming
            ),
        )

    def _load_inputs(self) -> None:
        """Find what the firm input for orders, or to match SIs that the world input."""
        firm, since = self._actor.participant, at(self._day - 2 * _MEMORY, dt.time())
        linked = {each.instruction: each.reference for each in self._orders.values()}
        for_orders = Q(reference__among=self._orders) | Q(pk__among=list(filter(None, linked)))
        own = Q(participant=firm, input_at__gte=since)
        alleged = Instruction.objects.filter(
            counterparty=firm,
            input_by=CLERK,
            reference__startswith=NOT_THEIRS,
            settlement_date__gte=self._day - _MEMORY,
        )
        mistaken = Q(position__in=alleged.values("position"))
        sis = Instruction.objects.filter(own, for_orders | mistaken)
        atis = Transfer.objects.filter(own, for_orders, kind=Cause.ATI)
        self._inputs: set[str] = set()
        #: These are the numbers under which the ledgers have what those inputs moved.
        self._moved_by: set[str] = set()
        #: These are the references of the orders for which something has settled.
        self._settled: set[str] = set()
        for number, reference, moved_by, status in (
            *sis.values_list("pk", "reference", "position", "position__status"),
            *atis.values_list("pk", "reference", "number", "status"),
        ):
            self._inputs.add(number)
            self._moved_by.add(moved_by or number)
            if status == Status.SETTLED:
                self._settled.add(linked.get(number, reference))

    def _not_booked(self) -> Q:
        of_orders = Q(cause__in=(Cause.SI, Cause.ATI), number__among=self._moved_by)
        return of_orders | Q(cause__in=OF_ISSUERS, at__range=self._today)

    def _due(self) -> Iterator[Outstanding]:
        """Yield all that the books show as done, and that `_not_booked` or CCASS does not."""
        calendar = market_calendar()
        for order in self._orders.values():
            is_wanted = order.reference in self._settled or not has_lapsed(order, self._day)
            if order.due <= self._day and order.kind != OrderKind.CANCEL and is_wanted:
                yield as_ordered(order, order.true_terms, calendar)
        yield from (each for each in self._unordered if each.due <= self._day)
