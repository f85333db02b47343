"""What a batch run would do with one participant's positions, from what that participant knows.

A run's first pass uses only the deliverer's own stock, so the forecast is that pass. All that comes
later hangs on others, and is told apart only into what could settle and what could not.
"""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ccass.core import batch, netting
from ccass.core.language import _
from ccass.core.positions import Delivery, Holding, Ranking
from ccass.core.stock import Stock
from ccass.core.words import Cause, Payment, Reason, Word


class Outlook(Word):
    FAILS = "fails", _("Will fail")
    DEPENDS = "depends", _("Depends on what you receive")
    LATER = "later", _("Waits for a later run")
    AWAITS_PAYMENT = "awaits_payment", _("Will wait for payment")
    SETTLES = "settles", _("Will settle")
    OFFSET = "offset", _("Will be offset")
    RECEIPT = "receipt", _("Depends on the counterparty")


class Prospect(NamedTuple):
    position: Delivery
    outlook: Outlook
    #: The shares that the first pass takes. Only of a CNS short can that be a part.
    delivers: int = 0
    #: What stops the rest.
    reason: Reason | None = None
    #: The shares that its account lacks, for all the deliveries that wait on that account.
    lacking: int = 0


def forecast(
    participant: str,
    due: Sequence[Delivery],
    in_run: Collection[str],
    stock: Stock,
    day: dt.date,
    ranking: Ranking,
) -> list[Prospect]:
    """`in_run` numbers those that the run takes. `stock` is left as the first pass leaves it."""
    deliveries = [each for each in due if each.deliverer == participant]
    tried = (each for each in deliveries if each.number in in_run)
    moved = {each.number: each.quantity for each in batch.first_pass(tried, stock, day, ranking)}
    rests = (
        each.split(moved[each.number])[1] if each.number in moved else each for each in deliveries
    )
    waiting = {each.number: each for each in rests if each}
    hopes = _Hopes(participant, due, waiting.values(), stock)

    def prospect(position: Delivery) -> Prospect:
        if position.deliverer != participant:
            if position.deliverer_hold or position.receiver_hold:
                return Prospect(position, Outlook.FAILS, reason=Reason.ON_HOLD)
            return Prospect(position, Outlook.RECEIPT)
        delivers = moved.get(position.number, 0)
        if rest := waiting.get(position.number):
            outlook, reason, lacking = hopes.of(rest, in_run=rest.number in in_run)
            return Prospect(position, outlook, delivers, reason, lacking)
        is_paid = position.payment != Payment.RDP
        return Prospect(position, Outlook.SETTLES if is_paid else Outlook.AWAITS_PAYMENT, delivers)

    return list(map(prospect, due))


def after_offsets(
    due: Sequence[Delivery], ranking: Ranking
) -> tuple[list[Delivery], list[Prospect]]:
    """What the start of the day leaves of the positions, and those that it closes."""
    left = {each.number: each for each in due}
    for piece, *_rest in netting.start_of_day((p for p in due if p.kind == Cause.CNS), ranking):
        was = left[piece.number]
        left[piece.number] = was._replace(
            quantity=was.quantity - piece.quantity, amount=was.amount - piece.amount
        )
    closed = [Prospect(each, Outlook.OFFSET) for each in due if not left[each.number].quantity]
    return [each for each in left.values() if each.quantity], closed


class _Hopes:
    """The most that could come to each account, if every counterparty delivered."""

    def __init__(
        self, participant: str, due: Sequence[Delivery], waiting: Iterable[Delivery], stock: Stock
    ) -> None:
        self._stock = stock
        #: By holding, and by the date and the linkage that it would be reserved for, if any.
        self._coming: Counter[tuple[Holding, object]] = Counter()
        for each in due:
            if each.receiver == participant and not (each.deliverer_hold or each.receiver_hold):
                link = each.receiver_link and (each.due, each.receiver_link)
                self._coming[each.destination, link] += each.quantity
        #: CNS money and stock change how much of what is on hold may be used.
        self._cover_moves = any(each.kind == Cause.CNS for each in due)
        self._wanted: Counter[Holding] = Counter()
        for each in waiting:
            if not (batch.exclusion(each) or stock.awaits_receipt(each)):
                self._wanted[each.source] += stock.needs(each)

    def of(self, delivery: Delivery, *, in_run: bool) -> tuple[Outlook, Reason | None, int]:
        if excluded := batch.exclusion(delivery):
            return Outlook.FAILS, excluded, 0
        stock, source = self._stock, delivery.source
        linked = self._coming[source, (delivery.due, delivery.deliverer_link)]
        at_hand = stock.available(source)
        at_best = stock.free[source] + stock.on_hold.held(source) if self._cover_moves else at_hand
        could = stock.needs(delivery) <= at_best + linked + self._coming[source, ""]
        if stock.awaits_receipt(delivery):
            outlook = Outlook.DEPENDS if linked and could else Outlook.FAILS
            return outlook, Reason.AWAITING_LINKED_RECEIPT, 0
        if not in_run and stock.needs(delivery) <= at_hand:
            return Outlook.LATER, None, 0
        lacking = max(self._wanted[source] - at_hand, 0)
        return Outlook.DEPENDS if could else Outlook.FAILS, stock.why_not(delivery), lacking
