"""Make up one firm's orders for a day. Each can be carried out, once any flaw is put right."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from decimal import Decimal

from ccass.core.amounts import CENT, share
from ccass.core.calendar import DAY, Calendar, at
from ccass.core.events import SlotKey
from ccass.core.nominee.lines import Option
from ccass.core.positions import Holding
from ccass.core.records import as_text
from ccass.core.schedule import moment_of
from ccass.core.words import Payment, Side
from ccass.features.nominee.models import Entitlement
from ccass.practice.world.chance import Chance
from ccass.practice.world.models import ClientOrder
from ccass.practice.world.stock import ACCOUNTS, Quote, Spare
from ccass.practice.world.words import DEALS, Flaw, OrderKind

#: The clients are made up. Each has the letters that start its references.
_CLIENTS = (
    ("LPF", "Lotus Pension Fund"),
    ("JBT", "Junk Bay Family Trust"),
    ("MGF", "Mangrove Growth Fund"),
    ("SSI", "Salt Spray Insurance"),
    ("TPE", "Tide Pool Endowment"),
)
_FIRST, _LAST = dt.time(8, 15), dt.time(17)
#: An order for the same day comes at least this long before the final batch run.
_NOTICE = dt.timedelta(hours=3)
_MOST_LOTS = 12


@dataclass(frozen=True)
class Setting:
    """What all the firms' orders of one day are made from."""

    now: dt.datetime
    calendar: Calendar
    #: The next three settlement days after today, as far as an SI can be dated.
    days: Sequence[dt.date]
    quotes: Mapping[str, Quote]
    spare: Spare
    counterparties: Sequence[str]


class Clients:
    def __init__(
        self,
        setting: Setting,
        firm: str,
        earlier: Sequence[ClientOrder],
        electable: Sequence[Entitlement],
    ) -> None:
        """`earlier` are the firm's orders that are in force, and whose day is still to come."""
        self._setting, self._firm, self._today = setting, firm, setting.now.date()
        self._chance = Chance.about("orders", firm, self._today)
        self._earlier, self._electable = list(earlier), electable
        self._made: list[ClientOrder] = []

    def orders(self, count: int) -> list[ClientOrder]:
        """Make `count` orders, or fewer if the market has too few stocks or counterparties."""
        for order in filter(None, self._in_order_of_need(count)):
            self._made.append(order)
            if not (order.concerns or order.flaw == Flaw.DUPLICATE):
                self._setting.spare.note(order)
            if len(self._made) == count:
                break
        return self._made

    def _in_order_of_need(self, count: int) -> Iterator[ClientOrder | None]:
        """The first few are of different kinds, so that no day is dull."""
        chance, days = self._chance, self._setting.days
        for holding, quantity in self._setting.spare.lacking(self._firm).items():
            yield self._cover(holding, quantity)
        yield from map(self._election, self._electable)
        yield self._early(_first_of(lambda: self._receipt(days[-1] if days else None)))
        yield self._early(_first_of(self._delivery))
        yield self._move()
        yield self._alteration()
        makers = (self._receipt, self._delivery, self._move, self._alteration)
        for _attempt in range(3 * count):
            (make,) = chance.choices(makers, (10, 10, 1, 2))
            if (order := make()) and order.kind in DEALS and chance.goes_wrong():
                yield from self._flawed(order)
            elif order and order.kind == OrderKind.RECEIVE and chance.random() < 1 / 3:
                order.is_needed, order.account = True, ACCOUNTS[-1]
                yield order
                yield self._passed_on(order)
            else:
                yield order

    def _early(self, order: ClientOrder | None) -> ClientOrder | None:
        if order:
            order.arrives_at = min(order.arrives_at, self._arrival(dt.time(10)))
        return order

    def _cover(self, holding: Holding, quantity: int) -> ClientOrder | None:
        """A client that has sold through the firm has its stock delivered in for the sale."""
        if not (quote := self._setting.quotes.get(holding[2])):
            return None
        due = self._setting.spare.sold_for[holding]
        if due == self._today and not self._leaves_time(self._setting.now):
            return None
        order = self._deal(Side.RECEIVE, quote, quantity, holding[1], due)
        if order and due <= self._setting.days[-1]:
            order.arrives_at, order.is_needed = self._arrival(dt.time(9, 30)), True
            return order
        return None

    def _receipt(self, due: dt.date | None = None) -> ClientOrder | None:
        chance, quotes = self._chance, self._setting.quotes
        if not quotes:
            return None
        quote = quotes[chance.choice([each[2] for each in self._holdings()] or list(quotes))]
        quantity = quote.lot * chance.randint(1, _MOST_LOTS)
        return self._deal(Side.RECEIVE, quote, quantity, chance.choice((1, 1, *ACCOUNTS)), due)

    def _delivery(self) -> ClientOrder | None:
        taken = self._take()
        return self._deal(Side.DELIVER, *taken) if taken else None

    def _passed_on(self, receipt: ClientOrder) -> ClientOrder | None:
        """The client delivers on, the same day, the very shares that it receives."""
        quote, quantity = self._setting.quotes[receipt.stock], receipt.true_terms["quantity"]
        if order := self._deal(Side.DELIVER, quote, quantity, receipt.account, receipt.due):
            order.arrives_at, order.is_needed = receipt.arrives_at, True
        return order

    def _move(self) -> ClientOrder | None:
        if not (taken := self._take()):
            return None
        quote, quantity, account = taken
        order = self._order(OrderKind.MOVE, quote.code, quantity, account)
        order.to_account = self._chance.choice([n for n in ACCOUNTS[:-1] if n != account])
        order.arrives_at = self._arrival(dt.time(12, 30))
        if not self._leaves_time(order.arrives_at):
            if not self._setting.days:
                return None
            order.due = self._setting.days[0]
        order.settlement_date = order.due
        return order

    def _election(self, held: Entitlement) -> ClientOrder:
        of = held.dividend
        order = self._order(OrderKind.ELECT, of.stock_id, -(-held.quantity // 2), held.account or 1)
        order.announcement, order.option = of.number, Option.SCRIP
        order.due = order.settlement_date = of.effective_deadline or self._today
        return order

    def _alteration(self) -> ClientOrder | None:
        """Amend or cancel a sound order, at least a day before it is due."""
        altered = {each.reference for each in self._made if each.concerns}
        sound = [
            each
            for each in (*self._earlier, *self._made)
            if each.kind in DEALS and each.due > self._today and each.reference not in altered
            if not (each.flaw or each.is_needed) and each.stock in self._setting.quotes
        ]
        if not sound:
            return None
        first = self._chance.choice(sound)
        order, lot = copy(first), self._setting.quotes[first.stock].lot
        order.concerns = first.number or first.reference
        order.question, order.reply, order.replied_at, order.reply_due = "", "", None, None
        soon_after = first.arrives_at + self._chance.minutes(20, 60)
        order.arrives_at = max(self._arrival(dt.time(15)), soon_after)
        order.kind = self._chance.choice((OrderKind.AMEND, OrderKind.AMEND, OrderKind.CANCEL))
        lots, later = (
            first.true_terms["quantity"] // lot,
            [d for d in self._setting.days if d > first.due],
        )
        if order.kind == OrderKind.AMEND and lots > 1:
            order.quantity = lot * self._chance.randint(1, lots - 1)
            order.amount = first.amount and share(first.amount, order.quantity, lots * lot)
        elif order.kind == OrderKind.AMEND and later:
            order.due = order.settlement_date = later[0]
        else:
            order.kind = OrderKind.CANCEL
        return order

    def _flawed(self, order: ClientOrder) -> Iterator[ClientOrder]:
        """Give an order a flaw, and a day that leaves time to query it."""
        chance, setting = self._chance, self._setting
        flaw = chance.choice(list(Flaw))
        order.due = order.settlement_date = max(order.due, setting.days[0])
        if flaw is Flaw.DUPLICATE:
            order.is_needed, again = True, copy(order)
            again.flaw, again.arrives_at = flaw, order.arrives_at + chance.minutes(5, 45)
            yield from (order, again)
            return
        given: object = None
        if flaw is Flaw.LATE:
            name, given = "settlement_date", self._today
            closes = moment_of(SlotKey.FINAL_BATCH, self._today, setting.calendar)
            order.arrives_at = max(closes + chance.minutes(5, 60), setting.now)
        elif flaw is Flaw.CLOSED_DAY:
            name, given = "settlement_date", order.due + DAY * (5 - order.due.weekday())
        elif flaw is Flaw.INCOMPLETE:
            name = chance.choice(
                ["counterparty", "settlement_date", "amount" if order.amount else "quantity"]
            )
        else:
            name, given = slip(order.true_terms, chance)
        order.flaw, order.faulty_field = flaw, name
        order.given, order.meant = as_text(given), as_text(getattr(order, name))
        setattr(order, name, order.terms_at(order.arrives_at)[name])
        yield order

    def _deal(
        self, side: Side, quote: Quote, quantity: int, account: int, due: dt.date | None = None
    ) -> ClientOrder | None:
        chance, setting = self._chance, self._setting
        if not (setting.counterparties and setting.days):
            return None
        kind = OrderKind.DELIVER if side is Side.DELIVER else OrderKind.RECEIVE
        order = self._order(kind, quote.code, quantity, account)
        days = [*setting.days[:2], *[self._today] * 2 * self._leaves_time(order.arrives_at)]
        order.due = order.settlement_date = due or chance.choice(days)
        order.type = side
        # Two deals that are alike could match each other's SIs, and then nothing would be clear.
        taken = {_deal_key(each) for each in (*self._earlier, *self._made)}
        for other in chance.sample(setting.counterparties, len(setting.counterparties)):
            order.counterparty = other
            if _deal_key(order) not in taken:
                break
        else:
            return None
        order.payment, order.currency = Payment.FOP, quote.currency
        if chance.random() < 3 / 4:
            price = quote.price * chance.randint(990, 1010) / 1000
            order.payment, order.amount = Payment.DVP, (price * quantity).quantize(CENT)
        return order

    def _order(self, kind: OrderKind, stock: str, quantity: int, account: int) -> ClientOrder:
        letters, client = self._chance.choice(_CLIENTS)
        return ClientOrder(
            participant=self._firm,
            kind=kind,
            client=client,
            reference=f"{letters}{self._today:%y%m%d}-{len(self._made) + 1:02}",
            arrives_at=self._arrival(_LAST),
            stock=stock,
            quantity=quantity,
            account=account,
            due=self._today,
        )

    def _holdings(self) -> list[Holding]:
        """List the holdings that have at least two board lots to spare."""
        quotes = self._setting.quotes
        return sorted(
            holding
            for holding, free in self._setting.spare.free.items()
            if holding[0] == self._firm
            and holding[2] in quotes
            and free >= 2 * quotes[holding[2]].lot
        )

    def _take(self) -> tuple[Quote, int, int] | None:
        """Choose a stock, a quantity and an account. It is never over half of what is spare."""
        if not (holdings := self._holdings()):
            return None
        holding = self._chance.choice(holdings)
        quote = self._setting.quotes[holding[2]]
        most = min(self._setting.spare.free[holding] // (2 * quote.lot), _MOST_LOTS)
        return quote, quote.lot * self._chance.randint(1, most), holding[1]

    def _arrival(self, latest: dt.time) -> dt.datetime:
        """More orders come early in the day than late."""
        first = at(self._today, _FIRST)
        span = (at(self._today, latest) - first).seconds // 60
        drawn = first + min(self._chance.minutes(0, span), self._chance.minutes(0, span))
        return max(drawn, self._setting.now)

    def _leaves_time(self, arrival: dt.datetime) -> bool:
        calendar = self._setting.calendar
        closes = moment_of(SlotKey.FINAL_BATCH, self._today, calendar)
        return calendar.is_settlement_day(self._today) and arrival + _NOTICE <= closes


def _first_of(make: Callable[[], ClientOrder | None]) -> ClientOrder | None:
    return next(filter(None, (make() for _attempt in range(10))), None)


def _deal_key(order: ClientOrder) -> tuple[object, ...]:
    return order.type, order.true_terms["counterparty"], order.stock, order.due


def slip(terms: Mapping[str, Decimal | int], chance: Chance) -> tuple[str, Decimal | int]:
    """Get one figure wrong, by more than any usual tolerance, and return its name and value."""
    if terms["amount"]:
        return "amount", terms["amount"] + chance.choice((90, 270, 900, 1800))
    return "quantity", terms["quantity"] * 2
