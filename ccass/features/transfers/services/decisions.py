"""Authorise, affirm, reject, delete or accept transfers that are already input."""

import datetime as dt
from collections.abc import Sequence

from ccass.books.market.services.lock import market_lock
from ccass.books.participants.authorisable import BY_OPERATOR
from ccass.books.participants.maker_checker import Selection
from ccass.core.actors import Actor, RecipientRight, Right
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal, accepted
from ccass.core.words import Action, TransferStatus, Word
from ccass.features.transfers.kinds import window_of
from ccass.features.transfers.models import Transfer
from ccass.features.transfers.registering import LastRegistration
from ccass.features.transfers.selectors import OPEN, put_to_recipient
from ccass.features.transfers.services.booking import TransferBooker, record_step
from ccass.features.transfers.services.input import Outcomes
from ccass.features.transfers.warnings import note_warnings
from ccass.foundation.journal.services import journal

_PENDING, _SUBMITTED = [TransferStatus.PENDING], [TransferStatus.SUBMITTED]
_UNAFFIRMED = [TransferStatus.UNAFFIRMED]


def transfer_authorise(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Authorise pending transfers that others input, up to your own limit.

    An ATI or a withdrawal that lacks its stock is refused, and stays pending.
    """
    with market_lock(actor, Right.AUTHORISE) as now:
        chosen = _select(actor, now, numbers)
        booker, last_registration = TransferBooker(now, chosen.rows), LastRegistration(now)

        def start(transfer: Transfer) -> None:
            if closure := last_registration.closure(transfer.kind, transfer.stock_id):
                raise Refusal(Code.CLOSED, closure)
            booker.require_still_allowed(transfer)
            booker.start(transfer)

        outcomes = chosen.authorise(start)
        booker.book()
        _record(actor, now, accepted(outcomes), Action.AUTHORISE)
        note_warnings(actor, now.date(), accepted(outcomes))
        return outcomes


def transfer_reject(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Turn down pending transfers."""
    return _end(actor, Right.AUTHORISE, numbers, _PENDING, Action.REJECT)


def transfer_delete(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Delete transfers that are not yet done."""
    return _end(actor, Right.TRANSFER_DELETE, numbers, OPEN, Action.DELETE)


def sti_affirm(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """As an SSA's statement recipient, affirm STIs out of it. Each then moves as any STI does."""
    with market_lock(actor, RecipientRight.SSA) as now:
        chosen = _select(actor, now, numbers)
        booker = TransferBooker(now, chosen.rows)

        def affirm(sti: Transfer) -> None:
            booker.require_still_allowed(sti)
            booker.queue(sti)

        outcomes = chosen.each(affirm, _UNAFFIRMED)
        booker.book()
        _record(actor, now, accepted(outcomes), Action.AFFIRM)
        return outcomes


def sti_reject(*, actor: Actor, numbers: Sequence[str], note: str = "") -> Outcomes:
    """As an SSA's statement recipient, reject STIs out of it."""
    return _end(actor, RecipientRight.SSA, numbers, _UNAFFIRMED, Action.REJECT, note)


def deposit_accept(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """As the operator, accept deposits and withdrawals. The stock moves at once."""
    with market_lock(actor, Right.OPERATE) as now:
        chosen = _select(actor, now, numbers)
        booker = TransferBooker(now, chosen.rows)

        def complete(transfer: Transfer) -> None:
            booker.release(transfer)
            booker.require_stock(transfer)
            booker.complete(transfer)

        outcomes = chosen.each(complete, _SUBMITTED)
        booker.book()
        _record(actor, now, accepted(outcomes), Action.ACCEPT)
        return outcomes


def deposit_reject(*, actor: Actor, numbers: Sequence[str], note: str = "") -> Outcomes:
    """As the operator, reject deposits and withdrawals."""
    return _end(actor, Right.OPERATE, numbers, _SUBMITTED, Action.REJECT, note)


def _end(
    actor: Actor,
    right: Word,
    numbers: Sequence[str],
    allowed: Sequence[TransferStatus],
    action: Action,
    note: str = "",
) -> Outcomes:
    """Reject or delete transfers. No stock moves."""
    status = TransferStatus.DELETED if action is Action.DELETE else TransferStatus.REJECTED

    with market_lock(actor, right) as now:
        chosen = _select(actor, now, numbers)
        booker = TransferBooker(now, chosen.rows)

        def end(transfer: Transfer) -> None:
            if transfer.withheld and not actor.is_operator:
                message = _("Its stock is withheld, so only the operator can now reject it.")
                raise Refusal(Code.WRONG_STATUS, message)
            booker.release(transfer)
            transfer.status, transfer.reason, transfer.note = status, "", note

        outcomes = chosen.each(end, allowed)
        booker.book()
        _record(actor, now, accepted(outcomes), action)
        return outcomes


def _select(actor: Actor, now: dt.datetime, numbers: Sequence[str]) -> Selection[Transfer]:
    rows = put_to_recipient(actor) if actor.ssa else Transfer.objects.all()
    return Selection(actor, now, rows.select_related("stock"), numbers, window_of)


def _record(actor: Actor, now: dt.datetime, done: Sequence[Transfer], action: Action) -> None:
    record_step(now, done, action, BY_OPERATOR if actor.is_operator else actor.username)
    journal(actor, now, "transfer", action, {each.number: {} for each in done})
