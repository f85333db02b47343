"""An instruction's whole history, from its own rows and its positions'."""

from ccass.core.actors import Actor
from ccass.core.words import Action, Reason
from ccass.instructions.layouts import STORED
from ccass.instructions.models import InstructionVersion
from ccass.journal.selectors import Happening
from ccass.journal.services import changes
from ccass.participants.authorisable import BY_COUNTERPARTY, BY_RUN
from ccass.settlement.models import PositionVersion

#: These have a row in the instruction's own history too.
_TOLD_ALREADY = (Action.MATCH, Action.REVOKE, Action.PURGE)


def history(actor: Actor, number: str) -> list[Happening]:
    own = InstructionVersion.objects.filter(instruction=number, participant=actor.participant)
    versions = list(own.order_by("pk").values())
    told: list[Happening] = []
    before: dict[str, object] = {}
    for version in versions:
        values = {name: version.get(name, version.get(f"{name}_id")) for name in STORED}
        if version["action"] == Action.CHANGE:
            details = "; ".join(f"{k}: {v}" for k, v in changes(before, values).items())
        elif version["action"] == Action.MATCH:
            details = f"Position {version['position_id']}"
        else:
            details = _why(version["mismatch"], version["differs"])
        told.append(
            Happening(version["at"], Action(version["action"]).label, version["by"], details)
        )
        before = values

    positions = {version["position_id"] for version in versions} - {None}
    steps = PositionVersion.objects.filter(position__among=positions).order_by("pk")
    for step in steps.exclude(by=actor.participant).exclude(action__in=_TOLD_ALREADY):
        by = BY_COUNTERPARTY if step.by else BY_RUN
        happening = Happening(step.at, Action(step.action).label, by, _why(step.reason))
        told.insert(_place(told, happening, is_last=step.closed_at is not None), happening)
    return told


def _why(reason: str, differs: str = "") -> str:
    fields = ", ".join(differs.split()).replace("_", " ")
    return ": ".join(filter(None, [reason and Reason(reason).label, fields]))


def _place(told: list[Happening], new: Happening, *, is_last: bool) -> int:
    """A paused clock repeats times. A run comes before what users did at its time."""
    if is_last:
        return len(told)
    return sum(
        each.at < new.at or (each.at == new.at and (each.by == BY_RUN or new.by != BY_RUN))
        for each in told
    )
