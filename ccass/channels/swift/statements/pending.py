"""Write the lines of an MT537: a firm's unfinished SIs, ISIs and positions."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.db.models import Q

from ccass.books.settlement.models import Position
from ccass.channels.swift import writing
from ccass.channels.swift.statements.pages import Line
from ccass.channels.swift.statuses import SwiftStatus, before_matching, status_fields, unsettled
from ccass.channels.swift.writing import sequence
from ccass.core.words import BEFORE_MATCHING, UNINSTRUCTED, Payment, Side
from ccass.features.instructions.models import Instruction


def pending_lines(firm: str, today: dt.date) -> dict[int, list[Line]]:
    """By account, give what has yet to settle once the day's last batch run is over."""
    lines = defaultdict(list)
    for account, line in (*_unmatched(firm), *_open(firm, today)):
        lines[account].append(line)
    return lines


def _unmatched(firm: str) -> Iterator[tuple[int, Line]]:
    waiting = Instruction.objects.filter(participant=firm, state__in=BEFORE_MATCHING)
    for si in waiting.select_related("stock").order_by("pk"):
        line = _line(
            writing.links(si.reference, si.number),
            [*writing.security(si.stock_id, si.stock.isin), _quantity(si.quantity)],
            "" if si.payment == Payment.FOP else writing.money(si.currency, si.amount or 0),
            [f":98A::SETT//{si.settlement_date:%Y%m%d}"],
            si.counterparty_id,
            [before_matching(si)],
            delivers=si.type == Side.DELIVER,
        )
        yield si.account, line


def _open(firm: str, today: dt.date) -> Iterator[tuple[int, Line]]:
    """A CNS position that has only money left is no transaction in stock, and is left out."""
    own = Position.objects.filter(Q(deliverer=firm) | Q(receiver=firm), closed_at=None)
    positions = list(own.filter(open_quantity__gt=0).select_related("stock").order_by("pk"))
    matched = Instruction.objects.filter(
        participant=firm, position__among=[e.pk for e in positions if e.kind not in UNINSTRUCTED]
    )
    sis = {row[0]: row[1:] for row in matched.values_list("position", "reference", "number")}
    for each in positions:
        money = (
            "" if each.payment == Payment.FOP else writing.money(each.currency, each.open_amount)
        )
        traded = [f":98A::TRAD//{each.trade_date:%Y%m%d}"] if each.trade_date else []
        for delivers in (side for side in (True, False) if _party(each, side) == firm):
            line = _line(
                writing.links(*sis.get(each.pk, ("", each.pk))),
                [*writing.security(each.stock_id, each.stock.isin), _quantity(each.open_quantity)],
                money,
                [f":98A::SETT//{each.due:%Y%m%d}", *traded],
                _party(each, not delivers),
                [SwiftStatus("MTCH//MACH"), unsettled(each, today, delivers=delivers)],
                delivers=delivers,
            )
            yield (each.deliverer_account if delivers else each.receiver_account), line


def _party(position: Position, delivers: bool) -> str:
    return position.deliverer if delivers else position.receiver


def _quantity(quantity: int) -> str:
    return f":36B::PSTA//{writing.units(quantity)}"


def _line(
    links: Sequence[str],
    stock: Sequence[str],
    money: str,
    dates: Sequence[str],
    other: str,
    statuses: Sequence[SwiftStatus],
    *,
    delivers: bool,
) -> Line:
    details = sequence(
        "TRANSDET",
        *stock,
        *([f":19A::PSTA//{money}"] if money else []),
        ":22F::TRAN//SETT",
        *writing.direction(delivers=delivers, is_paid=bool(money)),
        *dates,
        *writing.parties("REAG" if delivers else "DEAG", other),
    )
    return Line(sequence("TRANS", *links, *details, *status_fields(statuses)))
