"""The positions that a corporate action opens, from those that are still open (10.9)."""

import datetime as dt

from ccass.core.amounts import ZERO
from ccass.core.nominee.lines import Line, credited_to
from ccass.core.nominee.terms import Terms
from ccass.core.positions import Delivery
from ccass.core.words import Cause, Payment


def claim_on(parent: Delivery, line: Line, due: dt.date) -> Delivery:
    """Make the free position by which a claim's shares are delivered. It has no number yet.

    A claim on a CNS position is one too. Neither has its parent's holds, links or DI flag.
    """
    is_cns = parent.kind == Cause.CNS
    return Delivery(
        number="",
        stock=line.stock,
        deliverer=parent.deliverer,
        deliverer_account=credited_to(parent.deliverer_account),
        receiver=parent.receiver,
        receiver_account=credited_to(parent.receiver_account),
        quantity=line.shares,
        payment=parent.payment if is_cns else Payment.FOP,
        currency=parent.currency,
        amount=ZERO,
        due=due,
        deliverer_hold=False,
        receiver_hold=False,
        di_required=False,
        kind=Cause.CNS if is_cns else Cause.CLAIM,
        trade_date=parent.trade_date if is_cns else None,
        market=parent.market,
    )


def after_split(parent: Delivery, terms: Terms) -> Delivery | None:
    """Return the position for the new quantity, with the same money and age.

    There is none if a consolidation leaves no share, unless it is of CNS and still has money.
    """
    quantity = terms.at_ratio(parent.quantity)
    if quantity or (parent.kind == Cause.CNS and parent.amount):
        return parent._replace(stock=terms.given_stock, quantity=quantity)
    return None
