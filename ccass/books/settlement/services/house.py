"""Keep HKSCC's own clearing account square with what it owes, after a corporate action."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Mapping

from django.db.models import F, Q, QuerySet, Sum

from ccass.books.accounts.selectors import quantities
from ccass.books.accounts.services import Move, stock_move
from ccass.books.settlement.models import KeptShares, Loan, Position
from ccass.books.settlement.selectors import stock_signed
from ccass.core.accounts import CLEARING_ACCOUNT, DEPOSITORY
from ccass.core.words import Cause

_HOUSE, _ISSUER = (DEPOSITORY, CLEARING_ACCOUNT), (DEPOSITORY, 0)


def house_square(now: dt.datetime, causes: Mapping[str, tuple[Cause, str]]) -> None:
    """Bring HKSCC's holding of each stock to its open longs and loans, less its open shorts.

    Each position was rounded by itself, so HKSCC makes up or gives back a few shares. If the shorts
    now owe more than the longs are owed, it notes that it will keep the difference. `causes` gives,
    by stock, the cause and the number for the movement.
    """
    owed = _net_longs(_open_cns(causes))
    loans = Loan.objects.filter(stock__among=causes, outstanding__gt=0)
    owed.update(dict(loans.values_list("stock").annotate(Sum("outstanding"))))
    held, moves = quantities([(*_HOUSE, stock) for stock in causes]), []
    for stock, cause in sorted(causes.items()):
        if change := max(owed[stock], 0) - held.get((*_HOUSE, stock), 0):
            ends = (*_ISSUER, *_HOUSE) if change > 0 else (*_HOUSE, *_ISSUER)
            moves.append(Move(*ends, stock, abs(change), *cause))
    stock_move(now, moves)
    KeptShares.objects.filter(stock__among=causes).delete()
    KeptShares.objects.bulk_create(
        KeptShares(stock_id=stock, quantity=-owed[stock]) for stock in causes if owed[stock] < 0
    )


def unclaimed_shares(stocks: Collection[str], today: dt.date) -> Counter[str]:
    """Return how much of HKSCC's holding no due position or loan has a claim on.

    It is what rounding has left it. After a close-out it may be negative for a day or two.
    """
    unclaimed = _net_longs(_open_cns(stocks).filter(due__gt=today))
    unclaimed.update(
        dict(KeptShares.objects.filter(stock__among=stocks).values_list("stock", "quantity"))
    )
    return unclaimed


def _open_cns(stocks: Collection[str]) -> QuerySet[Position]:
    return Position.objects.filter(kind=Cause.CNS, closed_at=None, stock__among=stocks)


def _net_longs(positions: QuerySet[Position]) -> Counter[str]:
    longs = Sum(stock_signed(Q(receiver=DEPOSITORY), F("open_quantity")))
    return Counter(dict(positions.values_list("stock").annotate(net=longs)))
