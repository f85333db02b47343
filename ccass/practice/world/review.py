"""Judge what a firm had outstanding against what its clients had ordered."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ccass.books.market.selectors import market_calendar, market_clock
from ccass.core.amounts import ZERO
from ccass.core.calendar import PURGED_AFTER, Calendar, at
from ccass.core.deadlines import last_chance
from ccass.core.language import _, listed
from ccass.core.nominee.terms import Kind
from ccass.core.words import Cause, Market, Side, Status
from ccass.features.desk_tools.outstanding import NOT_INPUT, Outstanding, Review
from ccass.features.desk_tools.words import Whose
from ccass.features.instructions.layouts import Term
from ccass.features.nominee.windows import deadline_at
from ccass.practice.world.models import ClientOrder
from ccass.practice.world.selectors import arrived, in_force, with_times
from ccass.practice.world.words import Flaw, OrderKind

_KINDS: dict[str, Cause] = {OrderKind.MOVE: Cause.ATI, OrderKind.ELECT: Cause.CORPORATE}


def review_of(firm: str, first: dt.date) -> Review:
    recent = arrived(firm, market_clock().read().now).filter(due__gte=first - 2 * PURGED_AFTER)
    return partial(_review, list(with_times(recent).order_by("pk")), market_calendar())


def deadline_of(kind: str, day: dt.date, calendar: Calendar) -> dt.datetime | None:
    """Return the last moment at which an order for that day can be carried out on time."""
    if kind == OrderKind.ELECT:
        return deadline_at(Kind.DIVIDEND, day, calendar)
    return last_chance(at(day, dt.time()), day, calendar, Cause.SI, "")


def has_lapsed(order: ClientOrder, day: dt.date) -> bool:
    """A client gives up an order when CCASS would have purged its SI, and an election at once."""
    return order.due + (dt.timedelta() if order.kind == OrderKind.ELECT else PURGED_AFTER) < day


def as_ordered(order: ClientOrder, terms: Mapping[str, Any], calendar: Calendar) -> Outstanding:
    return Outstanding(
        number=order.number,
        kind=_KINDS.get(order.kind, Cause.SI),
        side=order.type or Side.DELIVER,
        counterparty=terms["counterparty"],
        market=Market.HKMK,
        stock=order.stock,
        account=order.account,
        to_account=order.to_account,
        quantity=terms["quantity"],
        amount=terms["amount"] or ZERO,
        currency=order.currency,
        payment=order.payment,
        due=order.due,
        deadline=deadline_of(order.kind, order.due, calendar),
        status=NOT_INPUT,
        reference=order.reference,
    )


def _review(
    orders: Sequence[Any], calendar: Calendar, moment: dt.datetime, found: list[Outstanding]
) -> list[Outstanding]:
    by_reference = in_force(orders, moment)
    by_input = {each.instruction: each for each in by_reference.values()}
    judged, begun = [], set()
    for each in found:
        order = by_reference.get(each.reference) or by_input.get(each.number)
        if order and order.type and each.kind == Cause.SI:
            begun.add(order.number)
            judged.append(_judged(each, order, moment))
        else:
            judged.append(each)
    missed = (each for each in by_reference.values() if each.number not in begun)
    return [*judged, *_not_input(missed, calendar, moment)]


def _judged(si: Outstanding, order: Any, moment: dt.datetime) -> Outstanding:
    number = order.number
    if order.kind == OrderKind.CANCEL:
        return si.blamed(Whose.YOURS, _("The client cancelled it with {number}.", number=number))
    if si.status != Status.UNMATCHED:
        return si
    if order.matched_at and order.matched_at <= moment:
        told = _("Another SI for {number} has matched already.", number=number)
        return si.blamed(Whose.YOURS, told)
    if not (untrue := _differences(si, order.true_terms)):
        return replace(si, whose=si.whose and Whose.COUNTERPARTY)
    if unlike := _differences(si, order.terms_at(moment)):
        told = _("Your SI differs from {number} in: {terms}.", number=number, terms=unlike)
        return si.blamed(Whose.YOURS, told)
    if order.flaw != Flaw.WRONG_FIGURE:
        return si.blamed(Whose.YOURS, _("The order has a flaw, and needed a query in time."))
    told = _("The client's order {number} is wrong in: {terms}.", number=number, terms=untrue)
    return si.blamed(Whose.CLIENT, told)


def _differences(si: Outstanding, terms: Mapping[str, Any]) -> str:
    pairs = {
        Term.TYPE.label: (si.side, terms["type"]),
        _("counterparty"): (si.counterparty, terms["counterparty"]),
        Term.SETTLEMENT_DATE.label: (si.due, terms["settlement_date"]),
        Term.STOCK.label: (si.stock, terms["stock"]),
        Term.QUANTITY.label: (si.quantity, terms["quantity"]),
        Term.PAYMENT.label: (si.payment, terms["payment"]),
        Term.CURRENCY.label: (si.amount and si.currency, si.amount and terms["currency"]),
        Term.AMOUNT.label: (si.amount, terms["amount"] or ZERO),
    }
    return listed(label for label, (given, ordered) in pairs.items() if given != ordered)


def _not_input(
    orders: Iterator[Any], calendar: Calendar, moment: dt.datetime
) -> Iterator[Outstanding]:
    for order in orders:
        was_input = order.input_at and order.input_at <= moment
        if was_input or order.kind == OrderKind.CANCEL or has_lapsed(order, moment.date()):
            continue
        if order.due > moment.date():
            continue
        missed = as_ordered(order, order.true_terms, calendar)
        if order.is_flawed_at(moment):
            yield missed.blamed(Whose.YOURS, _("The order has a flaw, and needed a query in time."))
        else:
            yield missed.blamed(Whose.YOURS, _("Nothing was input for the order."))
