"""Borrow stock for HKSCC in the final batch run, and return it (6.2 note iv)."""

import datetime as dt
from collections import Counter, defaultdict

from django.db.models import Sum

from ccass.books.accounts.models import Balance
from ccass.books.accounts.selectors import deliverable, quantities
from ccass.books.accounts.services import Move, stock_move
from ccass.books.market.models import Security
from ccass.books.market.services.numbers import numbers_take
from ccass.books.participants.models import Participant
from ccass.books.settlement.models import Loan
from ccass.books.settlement.selectors import due_positions
from ccass.core import lending
from ccass.core.accounts import CLEARING_ACCOUNT, DEPOSITORY, LENDING_ACCOUNT
from ccass.core.words import Cause, Market
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import any_where, rows_where

_HKSCC = DEPOSITORY, CLEARING_ACCOUNT


def loans_take(now: dt.datetime) -> int:
    """Borrow stock for the open longs and the recalled loans, and count the new loans."""
    if not any_where(Balance, account=LENDING_ACCOUNT, quantity__gt=0):
        return 0
    recalled = Loan.objects.filter(outstanding__gt=0).exclude(recalled_at=None)
    longs = due_positions(now.date()).filter(deliverer=DEPOSITORY, market=Market.HKMK)
    wanted = Counter(dict(longs.values_list("stock").annotate(shares=Sum("open_quantity"))))
    wanted.update(dict(recalled.values_list("stock").annotate(shares=Sum("outstanding"))))
    held = quantities([(*_HKSCC, stock) for stock in wanted])
    lent = Balance.objects.filter(account=LENDING_ACCOUNT, stock__among=wanted, quantity__gt=0)
    lent = lent.exclude(participant__in=Participant.objects.filter(suspended=True))
    lenders = set(lent.values_list("participant", "stock"))
    lenders -= set(recalled.values_list("lender", "stock"))
    free = deliverable({(firm, LENDING_ACCOUNT, stock) for firm, stock in lenders}).free
    offered: dict[str, dict[str, int]] = defaultdict(dict)
    for firm, stock in lenders:
        offered[stock][firm] = free[firm, LENDING_ACCOUNT, stock]
    lots = dict(Security.objects.filter(code__among=offered).values_list("code", "lot"))
    loans = [
        (stock, lender, quantity)
        for stock in sorted(offered)
        for lender, quantity in lending.borrowings(
            wanted[stock] - held.get((*_HKSCC, stock), 0), lots[stock], offered[stock]
        )
    ]
    if loans:
        rows = [
            (n, *loan, loan[2])
            for n, loan in zip(numbers_take("L", len(loans)), loans, strict=True)
        ]
        bulk.insert(
            Loan, ("number", "stock", "lender", "quantity", "outstanding"), rows, lent_at=now
        )
        moves = [
            Move(lender, LENDING_ACCOUNT, *_HKSCC, stock, quantity, Cause.LOAN, number)
            for number, stock, lender, quantity, _ in rows
        ]
        stock_move(now, moves)
    return len(loans)


def loans_return(now: dt.datetime, *, only_recalled: bool) -> int:
    """Return loans from HKSCC's stock, oldest first, and count those that got any back."""
    open_loans = rows_where(Loan, outstanding__gt=0)
    loans = [each for each in open_loans if each.recalled_at or not only_recalled]
    held = Counter(quantities([(*_HKSCC, loan.stock_id) for loan in loans]))
    moves, rows = [], []
    for loan in loans:
        source = *_HKSCC, loan.stock_id
        if quantity := min(loan.outstanding, held[source]):
            held[source] -= quantity
            left = loan.outstanding - quantity
            rows.append((left, None if left else now, loan.number))
            ends = *_HKSCC, loan.lender, LENDING_ACCOUNT
            moves.append(Move(*ends, loan.stock_id, quantity, Cause.LOAN, loan.pk))
    if moves:
        stock_move(now, moves)
        bulk.update(Loan, ("outstanding", "returned_at"), rows)
    return len(moves)
