"""Load the stock that is free to leave accounts, and store the holds and reservations used."""

import datetime as dt
from collections.abc import Collection, Iterable

from django.db.models import Q

from ccass.books.accounts.models import Hold
from ccass.books.accounts.selectors import deliverable
from ccass.books.accounts.services import holds_change, reservations_change
from ccass.books.market.services.lock import require_lock
from ccass.books.money.selectors import debtors, defaulters
from ccass.books.settlement.selectors import on_hold
from ccass.core.accounts import HoldKind
from ccass.core.language import _
from ccass.core.positions import Holding
from ccass.core.refusals import Code, Refusal
from ccass.core.stock import Stock
from ccass.core.words import Reason, Region
from ccass.foundation.db.compiled import any_where


def stock_at_hand(
    today: dt.date, holdings: Collection[Holding], allocating: Iterable[str] = ()
) -> Stock:
    """Load what is free, reserved and on hold in these holdings.

    `allocating` names any further stocks that may be put on hold, so that their prices are loaded
    too.
    """
    stock = deliverable(holdings)
    stock.on_hold = on_hold(today, {holding[0] for holding in holdings}, allocating)
    return stock


def stock_keep(stock: Stock) -> None:
    reservations_change(stock.reserved_at_first, stock.reserved)
    holds_change(HoldKind.CNS, stock.on_hold.changes)


def stock_refusal(
    stock: Stock, holding: Holding, reason: Reason, field: str | None = None
) -> Refusal:
    terms = {"account": holding[1], "quantity": stock.available(holding), "stock": holding[2]}
    if reason is Reason.STOCK_ON_HOLD:
        message = _(
            "Account {account} has only {quantity:,} of {stock} that can be used. "
            "The rest is on hold: see Enquire Securities-on-Hold.",
            **terms,
        )
        return Refusal(Code.STOCK_ON_HOLD, message, field=field)
    message = _("Account {account} has only {quantity:,} of {stock} free.", **terms)
    return Refusal(Code.INSUFFICIENT_STOCK, message, field=field)


def require_available(stock: Stock, holding: Holding, quantity: int) -> None:
    """Refuse an input's quantity unless that much of the holding can be used."""
    if stock.available(holding) < quantity:
        raise stock_refusal(stock, holding, stock.shortage(holding, quantity), "quantity")


def holds_release(
    participants: Collection[str] | None = None, regions: Iterable[Region] = Region
) -> int:
    """Free the securities-on-hold of each firm that is neither in debt nor in default.

    `participants` limits it to those firms. It returns how many had stock freed.
    """
    require_lock()
    if not any_where(Hold, kind=HoldKind.CNS):
        return 0
    paid_for = (Q(stock__market__in=r.markets) & ~Q(participant__in=debtors(r)) for r in regions)
    holds = Hold.objects.filter(Q(*paid_for, _connector=Q.OR), kind=HoldKind.CNS)
    holds = holds.exclude(participant__in=defaulters())
    if participants is not None:
        holds = holds.filter(participant__among=participants)
    released = holds.filter(quantity__gt=0).values("participant").distinct().count()
    holds.delete()
    return released
