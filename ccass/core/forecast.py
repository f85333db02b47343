"""What a batch run would do with one participant's positions, from what that participant knows.

A run's first pass uses only the deliverer's own stock, so the forecast is that pass. All that comes
later hangs on others, and is told apart only into what could settle and what could not.
"""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from ccass.core import batch, netting
from ccass.core.language import _
from ccass.core.positions import Delivery, Holding, Ranking
from ccass.core.stock import Stock
from ccass.core.words import Cause, Payment, Reason, Word


class Outlook(Word):
    FAILS = "fails", _("Will fail")
    DEPENDS = "depends", _("Depends on what arrives")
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
    #: Those of them that nothing now under way would bring.
    unsourced: int = 0


class Promised(NamedTuple):
    """What is under way besides the participant's receipts. None of it is sure."""

    #: By holding, what waiting transfers and the like would bring.
    shares: Mapping[Holding, int] = {}
    #: Whether a payment before the run would release the stock on hold.
    release: bool = False


def forecast(
    participant: str,
    due: Sequence[Delivery],
    in_run: Collection[str],
    stock: Stock,
    day: dt.date,
    ranking: Ranking,
    promised: Promised,
) -> list[Prospect]:
    """`in_run` numbers those that the run takes. `stock` is left with what nothing would take."""
    own = [each for each in due if each.deliverer == participant]
    left_out = [each for each in own if each.number not in in_run]
    # Only the day's final run leaves RDP out, so no later one will take it.
    too_late = [each for each in left_out if each.payment == Payment.RDP]
    found = {
        each.number: Prospect(each, Outlook.FAILS, 0, batch.exclusion(each) or Reason.DI_REQUIRED)
        for each in too_late
    }
    now = [each for each in own if each.number in in_run]
    later = [each for each in left_out if each.payment != Payment.RDP]
    for turn in filter(None, (now, later)):
        moved = {p.number: p.quantity for p in batch.first_pass(turn, stock, day, ranking)}
        rests = (p.split(moved[p.number])[1] if p.number in moved else p for p in turn)
        waiting = {each.number: each for each in rests if each}
        hopes = _Hopes(participant, due, waiting.values(), stock, promised)
        for each in turn:
            delivers = moved.get(each.number, 0) if turn is now else 0
            if rest := waiting.get(each.number):
                found[each.number] = hopes.of(rest)._replace(position=each, delivers=delivers)
            else:
                sure = Outlook.AWAITS_PAYMENT if each.payment == Payment.RDP else Outlook.SETTLES
                found[each.number] = Prospect(
                    each, sure if turn is now else Outlook.LATER, delivers
                )
    return [found.get(each.number) or _receipt(each) for each in due]


def _receipt(position: Delivery) -> Prospect:
    """Whether the deliverer requires a DI is its own affair."""
    known = position._replace(di_required=False) if position.di_required else position
    if reason := batch.exclusion(known):
        return Prospect(position, Outlook.FAILS, reason=reason)
    return Prospect(position, Outlook.RECEIPT)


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
        self,
        participant: str,
        due: Sequence[Delivery],
        waiting: Iterable[Delivery],
        stock: Stock,
        promised: Promised,
    ) -> None:
        self._stock = stock
        #: By holding, and by the date and the linkage that it would be reserved for, if any.
        self._coming: Counter[tuple[Holding, object]] = Counter(
            {(holding, ""): shares for holding, shares in promised.shares.items()}
        )
        for each in due:
            if each.receiver == participant and not _receipt(each).reason:
                link = each.receiver_link and (each.due, each.receiver_link)
                self._coming[each.destination, link] += each.quantity
        #: CNS money and stock change how much of what is on hold may be used.
        self._cover_moves = promised.release or any(each.kind == Cause.CNS for each in due)
        self._wanted: Counter[Holding] = Counter()
        for each in waiting:
            if not (batch.exclusion(each) or stock.awaits_receipt(each)):
                self._wanted[each.source] += stock.needs(each)

    def of(self, delivery: Delivery) -> Prospect:
        if excluded := batch.exclusion(delivery):
            return Prospect(delivery, Outlook.FAILS, reason=excluded)
        stock, source = self._stock, delivery.source
        linked = self._coming[source, (delivery.due, delivery.deliverer_link)]
        at_hand, owned = stock.available(source), stock.free[source] + stock.on_hold.held(source)
        coming = linked + self._coming[source, ""]
        could = stock.needs(delivery) <= (owned if self._cover_moves else at_hand) + coming
        if stock.awaits_receipt(delivery):
            outlook = Outlook.DEPENDS if linked and could else Outlook.FAILS
            return Prospect(delivery, outlook, reason=Reason.AWAITING_LINKED_RECEIPT)
        return Prospect(
            delivery,
            Outlook.DEPENDS if could else Outlook.FAILS,
            reason=stock.why_not(delivery),
            lacking=max(self._wanted[source] - at_hand, 0),
            unsourced=max(self._wanted[source] - owned - coming, 0),
        )
