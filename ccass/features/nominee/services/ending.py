"""Let rights and instructions lapse, and undo what was done under a cancelled announcement."""

import datetime as dt
from collections.abc import Sequence

from ccass.books.accounts.models import HOLDING, Balance, Hold
from ccass.books.accounts.selectors import deliverable
from ccass.books.participants.authorisable import BY_RUN
from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import open_parts
from ccass.books.settlement.services.house import house_square
from ccass.books.settlement.services.positions import positions_cancel
from ccass.core.accounts import DEPOSITORY, HoldKind
from ccass.core.amounts import ZERO
from ccass.core.nominee.lines import Ground, Line, Stage, given_back
from ccass.core.positions import Delivery
from ccass.core.words import AWAITING_PAYMENT, UNINSTRUCTED, Action, Cause
from ccass.features.clearing.models import Cancellation
from ccass.features.nominee.models import Announcement, CorporateInstruction
from ccass.features.nominee.services.booking import lines_book_at_once
from ccass.features.nominee.services.instruction_history import record_step
from ccass.features.nominee.words import InstructionKind, InstructionStatus
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import rows_where


def announcements_withdraw(now: dt.datetime, announcements: Sequence[Announcement]) -> None:
    """Give back what subscribers gave, take back the rights, and end every instruction."""
    by_number = {each.pk: each for each in announcements}
    in_force = rows_where(
        CorporateInstruction,
        announcement__among=by_number,
        status__among=(InstructionStatus.PENDING, InstructionStatus.ACCEPTED),
    )
    returned = [
        (of := by_number[each.announcement_id], given_back(of.terms, each.choice))
        for each in in_force
        if (each.kind, each.status) == (InstructionKind.SUBSCRIPTION, InstructionStatus.ACCEPTED)
    ]
    lines_book_at_once(now, returned)
    rights_lapse(now, announcements)
    _lapse(now, in_force)


def pending_lapse(now: dt.datetime) -> int:
    """At day end, end the instructions that nobody authorised by their last day, and count them."""
    late = {"announcement__effective_deadline__lte": now.date()}
    pending = rows_where(CorporateInstruction, status=InstructionStatus.PENDING, **late)
    _lapse(now, pending)
    return len(pending)


def rights_lapse(now: dt.datetime, announcements: Sequence[Announcement]) -> None:
    """Take back the rights that were not used, and cancel the trades and claims still open in them.

    An SI in them is left to be purged. So are rights that are pledged, or that wait for a payment.
    """
    by_stock = {
        each.rights_stock_id: each
        for each in announcements
        if each.rights_stock_id and each.rights_credited_at
    }
    if not by_stock:
        return
    undelivered = Position.objects.filter(
        closed_at=None, stock__among=by_stock, kind__in=UNINSTRUCTED
    )
    positions_end(now, open_parts(undelivered.exclude(status__in=AWAITING_PAYMENT)), Action.LAPSE)
    Hold.objects.filter(kind=HoldKind.CNS, stock__among=by_stock).delete()
    held = Balance.objects.filter(stock__among=by_stock, quantity__gt=0)
    free = deliverable(list(held.exclude(participant=DEPOSITORY).values_list(*HOLDING))).free
    lapsed = [
        (
            by_stock[stock],
            Line(
                Ground.LAPSED, firm, DEPOSITORY, account, "", n, "", ZERO, stock, n, Stage.AT_ONCE
            ),
        )
        for (firm, account, stock), n in sorted(free.items())
        if n > 0
    ]
    lines_book_at_once(now, lapsed)
    house_square(now, {stock: (Cause.CORPORATE, each.pk) for stock, each in by_stock.items()})


def positions_end(now: dt.datetime, positions: Sequence[Delivery], action: Action) -> None:
    """Close positions unsettled, and keep what was still open of each, which the audit needs."""
    rows = ((each.number, each.quantity, each.amount) for each in positions)
    bulk.insert(Cancellation, ("position", "quantity", "amount"), rows)
    positions_cancel(now, [each.number for each in positions], action)


def _lapse(now: dt.datetime, instructions: Sequence[CorporateInstruction]) -> None:
    for each in instructions:
        each.status = InstructionStatus.LAPSED
    record_step(now, instructions, Action.PURGE, BY_RUN)
