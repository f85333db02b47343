import datetime as dt
from collections.abc import Collection, Iterable, Iterator

from django.db.models import F
from django.db.models.functions import Coalesce

from ccass.books.participants.authorisable import BY_COUNTERPARTY
from ccass.books.settlement.models import PositionVersion
from ccass.core.actors import Actor
from ccass.core.words import Action
from ccass.features.instructions.models import Instruction, InstructionVersion
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import Statement, compiled_sql
from ccass.foundation.db.history import last_id
from ccass.foundation.journal.feed import announce_sql
from ccass.foundation.journal.models import Subject
from ccass.foundation.journal.services import journal

#: These values clear what the last matching run said of an SI.
UNSEEN = {"mismatch": "", "differs": ""}


#: The position announces holds, releases and DIs to both sides. The rest are not announced.
_NOT_ANNOUNCED = {
    *(Action.HOLD, Action.RELEASE, Action.DI),
    *(Action.HIDE, Action.SHOW, Action.REQUIRE_DI, Action.WAIVE_DI),
}


def record_step(
    now: dt.datetime, numbers: Collection[str], action: Action, by: str, **changes: object
) -> None:
    """Change instructions and add to their history, so a report can show them as they were."""
    if not numbers:
        return
    if changes:
        rows = ((*changes.values(), number) for number in numbers)
        bulk.update(Instruction, list(changes), rows)
    bulk.append(_step_sql(now, numbers, by, last_id(PositionVersion), action=action))


@compiled_sql
def _step_sql(
    now: dt.datetime, numbers: Collection[str], by: str, mark: int, *, action: Action
) -> Iterator[Statement]:
    changed = Instruction.objects.filter(number__among=numbers)
    step = {"at": now, "action": action, "by": by, "position_mark": mark}
    yield bulk.snapshot_sql(changed, InstructionVersion, "instruction", **step)
    if action not in _NOT_ANNOUNCED:
        status, reason = Coalesce("position__status", "state"), F("mismatch")
        yield announce_sql(now, changed, Subject.INSTRUCTION, action, status=status, reason=reason)


def record_act(
    actor: Actor, now: dt.datetime, own: Iterable[Instruction], action: Action, **changes: object
) -> None:
    """Record a step that one of the participant's users took, and add it to the audit trail."""
    numbers = [each.number for each in own]
    record_step(now, numbers, action, actor.username, **changes)
    journal(actor, now, "instruction", action, {number: {} for number in numbers})


def record_for_twins(
    now: dt.datetime, own: Iterable[Instruction], action: Action, **changes: object
) -> None:
    """Record the same step on the other side of each of these that is an ISI."""
    record_step(now, [each.twin for each in own if each.twin], action, BY_COUNTERPARTY, **changes)
