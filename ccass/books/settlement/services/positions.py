"""Open, change and close positions."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import zip_longest

from django.db.models import (
    BigIntegerField,
    Case,
    ExpressionWrapper,
    F,
    OuterRef,
    Q,
    Subquery,
    Value,
    When,
)
from django.db.models.expressions import Combinable

from ccass.books.market.services.lock import require_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.books.settlement.models import Position, PositionState, PositionVersion
from ccass.books.settlement.words import PositionOrigin
from ccass.core.accounts import OUTSIDERS
from ccass.core.positions import Delivery
from ccass.core.words import UNINSTRUCTED, Action, Status
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import Statement, compiled_sql
from ccass.foundation.journal.feed import announce_sql
from ccass.foundation.journal.models import Subject

_ORIGINS = {
    Action.MATCH: PositionOrigin.INSTRUCTIONS,
    Action.OPEN: PositionOrigin.TRADES,
    Action.TAKE_OVER: PositionOrigin.CLOSE_OUT,
    Action.REOPEN: PositionOrigin.REPLACEMENT,
    Action.CLAIM: PositionOrigin.CLAIM,
    Action.SPLIT: PositionOrigin.SPLIT,
}
_CANCELLED = {
    Action.REVOKE: Status.REVOKED,
    Action.PURGE: Status.PURGED,
    Action.WITHDRAW: Status.WITHDRAWN,
    Action.REPLACE: Status.WITHDRAWN,
    Action.CANCEL: Status.CANCELLED,
    Action.LAPSE: Status.CANCELLED,
    Action.CONVERT: Status.CONVERTED,
}


#: Others announce these: the instruction's history tells of matching and revoking, and a
#: clearing statement tells of opening. Nobody is told of the DI flag.
_NOT_ANNOUNCED = {
    *(Action.MATCH, Action.REVOKE, Action.OPEN),
    *(Action.REQUIRE_DI, Action.WAIVE_DI),
}
#: If the position has instructions, their history tells of these.
_TOLD_BY_INSTRUCTIONS = {Action.PURGE, Action.CONVERT, Action.SPLIT}


def positions_open(
    now: dt.datetime,
    deliveries: Sequence[Delivery],
    action: Action = Action.MATCH,
    parents: Sequence[str] = (),
) -> None:
    """Store new positions, with the origin that `action` implies.

    If they take the place of others, `parents` gives the numbers of those, in the same order.
    """
    require_lock()
    rows = (
        (*each, each.quantity, each.amount, _first_status(each), parent)
        for each, parent in zip_longest(deliveries, parents)
    )
    names = (*Delivery._fields, "open_quantity", "open_amount", "status", "parent")
    bulk.insert(Position, names, rows, reason="", opened_at=now, origin=_ORIGINS[action])
    positions_change(now, [each.number for each in deliveries], action)


def positions_change(
    now: dt.datetime, numbers: Collection[str], action: Action, by: str = "", **changes: object
) -> None:
    """Change positions' state and add to their history, so a report can show them as they were."""
    require_lock()
    if terms := changes.keys() - {field.name for field in PositionState._meta.fields}:
        raise ValueError(f"The terms of a position never change: {sorted(terms)}.")
    if not numbers:
        return
    if changes:
        Position.objects.filter(number__among=numbers).update(**changes)
    bulk.append(_history_sql(now, numbers, by, action=action))


def positions_reduce(
    now: dt.datetime, rests: Mapping[str, tuple[int, Decimal]], action: Action, by: str
) -> None:
    """Store the quantity and amount still open of each position of which a part has settled."""
    require_lock()
    if rests:
        rows = ((*rest, number) for number, rest in rests.items())
        bulk.update(Position, ("open_quantity", "open_amount"), rows)
        bulk.append(_history_sql(now, rests, by, action=action, in_part=True))


@compiled_sql
def _history_sql(
    now: dt.datetime, numbers: Collection[str], by: str, *, action: Action, in_part: bool = False
) -> Iterator[Statement]:
    positions = Position.objects.filter(number__among=numbers)
    settled = {name: _fall_in(f"open_{name}") for name in ("quantity", "amount") if in_part}
    yield bulk.snapshot_sql(positions, PositionVersion, "position", at=now, action=action, by=by)
    if action in _TOLD_BY_INSTRUCTIONS:
        positions = positions.filter(kind__in=UNINSTRUCTED)
    for side in ("deliverer", "receiver") if action not in _NOT_ANNOUNCED else ():
        is_own, instruction = Q(kind__in=UNINSTRUCTED), F(f"{side}_instruction")
        yield announce_sql(
            now,
            positions.exclude(Q((f"{side}__in", OUTSIDERS))),
            Case(When(is_own, Value(Subject.POSITION)), default=Value(Subject.INSTRUCTION)),
            action,
            participant=F(side),
            number=Case(When(is_own, F("pk")), default=instruction),
            reason=F("reason"),
            **settled,
        )


def _fall_in(field: str) -> Combinable:
    """Give how far a position's field has fallen since the version before its newest."""
    versions = PositionVersion.objects.filter(position=OuterRef("pk")).order_by("-pk")
    fall = Subquery(versions.values(field)[1:2]) - F(field)
    return ExpressionWrapper(fall, output_field=BigIntegerField())


def positions_hold(now: dt.datetime, numbers: Collection[str], by: str, *, hold: bool) -> None:
    """Set or lift the hold of the participant `by`. A hold by the other side stays."""
    for own, other in (("deliverer", "receiver"), ("receiver", "deliverer")):
        ours = Position.objects.filter(Q((own, by)), number__among=numbers)
        lifted = Case(
            When(Q((f"{other}_hold", True)), then=Value(Status.ON_HOLD)),
            default=Value(Status.MATCHED),
        )
        changes = {f"{own}_hold": hold, "status": Status.ON_HOLD if hold else lifted, "reason": ""}
        action = Action.HOLD if hold else Action.RELEASE
        positions_change(now, list(ours.values_list("pk", flat=True)), action, by, **changes)


def positions_cancel(
    now: dt.datetime, numbers: Collection[str], action: Action, by: str = ""
) -> None:
    nothing_open = {"open_quantity": 0, "open_amount": 0, "closed_at": now}
    positions_change(now, numbers, action, by, status=_CANCELLED[action], reason="", **nothing_open)


def positions_replace(now: dt.datetime, successors: Sequence[Delivery], by: str) -> list[Delivery]:
    """Open positions with new terms in place of others, and return them with their own numbers.

    Each of `successors` has the number of the position that it replaces, and two may share one.
    """
    if not successors:
        return []
    parents = [each.number for each in successors]
    numbers = numbers_take("P", len(successors))
    opened = [each._replace(number=n) for each, n in zip(successors, numbers, strict=True)]
    positions_cancel(now, set(parents), Action.REPLACE, by)
    positions_open(now, opened, Action.REOPEN, parents)
    return opened


def positions_need_di(
    now: dt.datetime, numbers: Collection[str], by: str, *, required: bool
) -> Action:
    """Keep deliveries out of the batch runs, or let them back in, and return the action taken."""
    action = Action.REQUIRE_DI if required else Action.WAIVE_DI
    positions_change(now, numbers, action, by, di_required=required, reason="")
    return action


def _first_status(delivery: Delivery) -> Status:
    if delivery.kind in UNINSTRUCTED:
        return Status.OPEN
    return Status.ON_HOLD if delivery.deliverer_hold or delivery.receiver_hold else Status.MATCHED
