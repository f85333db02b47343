"""Book what has settled, whole or in part."""

import datetime as dt
from collections.abc import Iterable, Sequence
from decimal import Decimal

from ccass.books.accounts.services import Move, stock_move
from ccass.books.money.services.ledger import Obligation, money_post
from ccass.books.settlement.models import Part
from ccass.books.settlement.services.positions import positions_change, positions_reduce
from ccass.core import netting
from ccass.core.accounts import DEPOSITORY, MAINLAND_HOUSE
from ccass.core.amounts import ZERO
from ccass.core.positions import Delivery
from ccass.core.regions import rules_of
from ccass.core.words import Action, Cause, Status, Step
from ccass.foundation.db import bulk

_NOTHING = 0, ZERO


def deliveries_book(
    now: dt.datetime,
    before: Iterable[Delivery],
    pieces: Sequence[Delivery],
    action: Action,
    by: str = "",
) -> None:
    """Move the stock and the money of `pieces`, which were taken from the positions `before`."""
    moves = [
        Move(
            *_ledger_account(each.deliverer, each.deliverer_account),
            *_ledger_account(each.receiver, each.receiver_account),
            each.stock,
            each.quantity,
            each.kind,
            each.number,
        )
        for each in pieces
    ]
    delivered = Step.DI if action is Action.DI else Step.DELIVERY
    parts = [
        netting.Part(each, Step.ALLOCATION if each.is_long else delivered)
        for each in pieces
        if each.kind == Cause.CNS
    ]
    stock_move(now, moves)
    _pay(now, pieces)
    _record_parts(now, parts)
    _reduce_open(now, before, pieces, action, by)


def offsets_book(
    now: dt.datetime,
    before: Iterable[Delivery],
    parts: Sequence[netting.Part],
    action: Action = Action.OFFSET,
) -> None:
    """Book parts of positions that settle by money alone, with no movement of stock."""
    pieces = [part.piece for part in parts]
    _pay(now, pieces)
    _record_parts(now, parts)
    _reduce_open(now, before, pieces, action, "")


def _ledger_account(participant: str, account: int) -> tuple[str, int]:
    return (DEPOSITORY, 0) if participant == MAINLAND_HOUSE else (participant, account)


def _pay(now: dt.datetime, pieces: Sequence[Delivery]) -> None:
    obligations = []
    for each in pieces:
        rules = rules_of(each.market)
        account = (rules.settlement if each.kind == Cause.CNS else rules.dvp).value
        sides = each.receiver, account, each.deliverer, account
        obligations.append(Obligation(*sides, each.currency, each.amount, each.kind, each.number))
    money_post(now, obligations)


def _record_parts(now: dt.datetime, parts: Sequence[netting.Part]) -> None:
    rows = (
        (piece.number, piece.quantity, piece.amount, step, against, _account(piece, step))
        for piece, step, against in parts
    )
    if parts:
        names = ("position", "quantity", "amount", "step", "against", "account")
        bulk.insert(Part, names, rows, at=now)


def _account(piece: Delivery, step: Step) -> int | None:
    if step is Step.ALLOCATION:
        return piece.receiver_account
    return piece.deliverer_account if step in {Step.DELIVERY, Step.DI} else None


def _reduce_open(
    now: dt.datetime,
    before: Iterable[Delivery],
    pieces: Sequence[Delivery],
    action: Action,
    by: str,
) -> None:
    was = {each.number: each for each in before}
    left: dict[str, tuple[int, Decimal]] = {}
    for each in pieces:
        if (whole := was[each.number]) is each:
            left[each.number] = _NOTHING
        else:
            quantity, amount = left.get(each.number, (whole.quantity, whole.amount))
            left[each.number] = quantity - each.quantity, amount - each.amount
    still_open = {number: rest for number, rest in left.items() if rest[0]}
    positions_reduce(now, still_open, action, by)
    positions_change(
        *(now, [number for number in left if number not in still_open], action, by),
        status=Status.SETTLED,
        reason="",
        open_quantity=0,
        open_amount=ZERO,
        settled_at=now,
        closed_at=now,
    )
