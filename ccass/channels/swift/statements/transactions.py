"""Write the lines of an MT536, from the stock ledger."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from django.db.models import Q

from ccass.books.accounts.models import Balance, Movement
from ccass.books.settlement.models import Part, Position
from ccass.channels.swift import writing
from ccass.channels.swift.statements.pages import Line
from ccass.channels.swift.writing import sequence, units
from ccass.core.calendar import HONG_KONG
from ccass.core.words import Cause, Payment
from ccass.features.instructions.models import Instruction
from ccass.features.transfers.models import Transfer

#: These are the codes of 22F::TRAN. Any other cause counts as settlement.
_ACTIVITIES: dict[str, str] = {
    Cause.CORPORATE: "CORP",
    Cause.DIVIDEND: "CORP",
    Cause.CLAIM: "CORP",
    Cause.COLLATERAL: "COLL",
    Cause.LOAN: "BOLE",
}


class _Deal(NamedTuple):
    """This is what the firm knows a movement by, and what was paid for it."""

    number: str
    reference: str = ""
    currency: str = ""
    amount: Decimal | None = None
    trade_date: dt.date | None = None


def transaction_lines(firm: str, period: Q) -> dict[int, list[Line]]:
    """By account, give the movements of the period, in order of stock and then of time."""
    own = Movement.objects.filter(period, Q(from_participant=firm) | Q(to_participant=firm))
    moved = list(own.order_by("stock", "pk"))
    lines = defaultdict(list)
    for move, deal in zip(moved, _deals(firm, moved), strict=True):
        if move.from_participant == firm:
            lines[move.from_account].append(_line(move, deal, delivers=True))
        if move.to_participant == firm:
            lines[move.to_account].append(_line(move, deal, delivers=False))
    return lines


def closing_balances(firm: str) -> dict[int, dict[str, tuple[str, int]]]:
    """By account and stock, give the ISIN and the balance."""
    found: dict[int, dict[str, tuple[str, int]]] = defaultdict(dict)
    rows = Balance.objects.filter(participant=firm)
    for account, stock, isin, quantity in rows.values_list(
        "account", "stock", "stock__isin", "quantity"
    ):
        found[account][stock] = isin, quantity
    return found


def transactions_pages(
    pages: Sequence[Sequence[Line]], closing: dict[str, tuple[str, int]]
) -> Iterator[list[str]]:
    """Put each stock's lines between its balances, which are intermediate at a page's break."""
    running = {stock: quantity for stock, (_isin, quantity) in closing.items()}
    first: dict[str, int] = {}
    last: dict[str, int] = {}
    for place, page in enumerate(pages):
        for line in page:
            running[line.stock] -= line.change
            first.setdefault(line.stock, place)
            last[line.stock] = place
    for place, page in enumerate(pages):
        fields = []
        for stock, group in groupby(page, attrgetter("stock")):
            lines, opening = list(group), running[stock]
            running[stock] += sum(line.change for line in lines)
            fields += sequence(
                "FIN",
                *writing.security(stock, closing[stock][0]),
                f":93B::{'FIOP' if place == first[stock] else 'INOP'}//{units(opening)}",
                f":93B::{'FICL' if place == last[stock] else 'INCL'}//{units(running[stock])}",
                *(field for line in lines for field in line.fields),
            )
        yield sequence("SUBSAFE", *fields) if fields else []


def _deals(firm: str, moved: Sequence[Movement]) -> Iterator[_Deal]:
    numbers = {move.number for move in moved}
    positions = {each.pk: each for each in Position.objects.filter(pk__among=numbers)}
    own_sis = Instruction.objects.filter(participant=firm, position__among=positions)
    sis = {row[0]: row[1:] for row in own_sis.values_list("position", "number", "reference")}
    transfers = {e.pk: e for e in Transfer.objects.filter(participant=firm, pk__among=numbers)}
    # A CNS position settles in parts, each of which moved its own quantity at its own time.
    parts = defaultdict(list)
    for part in (
        Part.objects.filter(position__among=positions).exclude(account=None).order_by("-pk")
    ):
        parts[part.position_id, part.at, part.quantity].append(part.amount)

    for move in moved:
        if (position := positions.get(move.number)) and position.kind == move.cause:
            number, reference = sis.get(position.pk, (position.pk, ""))
            amount = None if position.payment == Payment.FOP else position.amount
            if position.kind == Cause.CNS:
                amounts = parts[position.pk, move.at, move.quantity]
                amount = amounts.pop() if amounts else None
            yield _Deal(number, reference, position.currency, amount, position.trade_date)
        elif transfer := transfers.get(move.number):
            yield _Deal(transfer.pk, transfer.reference, transfer.currency, transfer.amount or None)
        else:
            yield _Deal(move.number)


def _line(move: Movement, deal: _Deal, *, delivers: bool) -> Line:
    other = move.to_participant if delivers else move.from_participant
    paid = [] if deal.amount is None else [writing.money(deal.currency, deal.amount)]
    fields = sequence(
        "TRAN",
        *writing.links(deal.reference, deal.number),
        *sequence(
            "TRANSDET",
            f":36B::PSTA//{units(move.quantity)}",
            *(f":19A::PSTA//{each}" for each in paid),
            f":22F::TRAN//{_ACTIVITIES.get(move.cause, 'SETT')}",
            *writing.direction(delivers=delivers, is_paid=bool(paid)),
            f":98A::ESET//{move.at.astimezone(HONG_KONG):%Y%m%d}",
            *([f":98A::TRAD//{deal.trade_date:%Y%m%d}"] if deal.trade_date else []),
            f":70E::TRDE//{move.cause.upper().replace('_', ' ')}",
            *writing.parties("REAG" if delivers else "DEAG", other),
        ),
    )
    return Line(fields, move.stock_id, -move.quantity if delivers else move.quantity)
