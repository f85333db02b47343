"""Input, authorise and purge standing instructions of every kind (10.12.4, 10A.14.4, 12A.4.1)."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Any

from ccass.books.market.selectors import applies, market_calendar
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.books.participants.maker_checker import Selection, input_by
from ccass.core.actors import SYSTEM, Actor, Right
from ccass.core.amounts import ZERO
from ccass.core.calendar import at
from ccass.core.checks import Check
from ccass.core.language import _
from ccass.core.limits import require_checker
from ccass.core.refusals import Code, Refusal, accepted
from ccass.core.windows import STANDING_MAINTENANCE
from ccass.core.words import Action, Market, Region
from ccass.features.banking.layouts import Basis
from ccass.features.banking.models import StandingInstruction
from ccass.features.banking.words import StandingKind, StandingStatus
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.journal.services import Details, journal
from ccass.foundation.journal.words import Topic, TrailAction

Outcomes = list[StandingInstruction | Refusal]
#: By kind, the function that adds an instruction that has come into force to that kind's history,
#: and returns the new row. The TSF's package, which this one may not import, adds its own.
HISTORY_WRITERS: dict[str, Callable[[dt.datetime, StandingInstruction], Any]] = {}

_PENDING = [StandingStatus.PENDING]
_TOPICS: dict[str, Topic] = {
    StandingKind.PREPAYMENT: Topic.STANDING_PREPAYMENT,
    StandingKind.TSF: Topic.STANDING_TSF_PAYMENT,
    StandingKind.COLLATERAL: Topic.STANDING_COLLATERAL,
}


def standing_input(actor: Actor, now: dt.datetime, new: StandingInstruction, typed: Details) -> Any:
    """Store an instruction whose terms have been checked, and return it if it is pending.

    If the rule book asks for no second user, it is put in force at once, and the result is its row
    in the history of its kind, if that kind has one.
    """
    for name, value in input_by(actor, now).items():
        setattr(new, name, value)
    new.participant, new.market = actor.participant, new.market or Market.HKMK
    new.region, new.status = Region.of(new.market), StandingStatus.PENDING
    # A value of None is over every limit.
    new.value = None if new.basis in {Basis.GROSS, Basis.NET} else ZERO
    if not (is_checked := applies(Check.STANDING_CHECKER)):
        _require_no_limit(actor, new)
    new.number = numbers_take("O", 1)[0]
    new.save()
    if is_checked:
        journal(actor, now, _TOPICS[new.kind], Action.INPUT, {new.number: typed})
        return new
    journal(actor, now, _TOPICS[new.kind], "set", {new.currency: typed})
    return _put_in_force(now, new)


def standing_authorise(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Put in force pending standing instructions that others input.

    Of two that are about the same thing, the later replaces the earlier.
    """

    def check(each: StandingInstruction) -> None:
        require_checker(actor, each.makers, ZERO)
        _require_no_limit(actor, each)

    with market_lock(actor, Right.AUTHORISE) as now:
        outcomes = _select(actor, now, numbers).each(check, _PENDING)
        in_order = sorted(accepted(outcomes), key=str)
        for each in in_order:
            each.status, each.authorised_by = StandingStatus.REPLACED, actor.username
        StandingInstruction.objects.bulk_update(in_order, ["status", "authorised_by"])
        for last in {(e.kind, e.region, e.currency): e for e in in_order}.values():
            _put_in_force(now, last)
        _record(actor, now, accepted(outcomes), Action.AUTHORISE)
        return outcomes


def standing_delete(*, actor: Actor, numbers: Sequence[str]) -> Outcomes:
    """Delete pending standing instructions. Any that is in force stays as it is."""

    def delete(each: StandingInstruction) -> None:
        each.status = StandingStatus.DELETED

    with market_lock(actor, Right.PREPAY) as now:
        outcomes = _select(actor, now, numbers).each(delete, _PENDING)
        deleted = accepted(outcomes)
        StandingInstruction.objects.bulk_update(deleted, ["status"])
        _record(actor, now, deleted, Action.DELETE)
        return outcomes


def standing_purge(now: dt.datetime) -> int:
    """At day end, purge the instructions that have been pending for ten days, and count them."""
    before = at(market_calendar().purge_before(now.date()), dt.time())
    stale = {"status": StandingStatus.PENDING, "input_at__lt": before}
    if purged := rows_where(StandingInstruction, **stale):
        StandingInstruction.objects.filter(**stale).update(status=StandingStatus.PURGED)
        _record(SYSTEM, now, purged, TrailAction.LAPSE)
    return len(purged)


def _require_no_limit(actor: Actor, instruction: StandingInstruction) -> None:
    if instruction.value is None and actor.limit is not None:
        message = _("A standing instruction has no ceiling. Ask a user who has no limit.")
        raise Refusal(Code.OVER_LIMIT, message)


def _put_in_force(now: dt.datetime, new: StandingInstruction) -> Any:
    alike = {name: getattr(new, name) for name in ("participant", "kind", "region", "currency")}
    before = StandingInstruction.objects.filter(status=StandingStatus.ACCEPTED, **alike)
    before.update(status=StandingStatus.REPLACED)
    new.status = StandingStatus.ACCEPTED
    new.save()
    return new if new.kind == StandingKind.COLLATERAL else HISTORY_WRITERS[new.kind](now, new)


def _select(
    actor: Actor, now: dt.datetime, numbers: Sequence[str]
) -> Selection[StandingInstruction]:
    rows = StandingInstruction.objects.all()
    return Selection(actor, now, rows, numbers, lambda _: STANDING_MAINTENANCE)


def _record(
    actor: Actor, now: dt.datetime, instructions: Sequence[StandingInstruction], action: str
) -> None:
    for kind, topic in _TOPICS.items():
        journal(actor, now, topic, action, {e.number: {} for e in instructions if e.kind == kind})
