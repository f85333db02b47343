"""Give breaks notes and owners, close them, and open them again."""

from collections.abc import Sequence

from ccass.books.market.services.lock import market_lock
from ccass.books.participants.models import User
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal, accepted, each_of
from ccass.features.desk_tools.models import Break
from ccass.features.desk_tools.words import BreakStatus, DeskRight, DeskTopic
from ccass.foundation.journal.services import journal

Outcomes = list[Break | Refusal]


def breaks_note(
    *, actor: Actor, numbers: Sequence[str], note: str = "", owner: str = ""
) -> Outcomes:
    """Give open breaks a note, an owner, or both."""
    actor.require(DeskRight.RECONCILE)
    if not (note or owner):
        raise Refusal(Code.REQUIRED, _("Give a note, an owner, or both."), field="note")
    staff = User.objects.filter(participant=actor.participant, ssa=None)
    if owner and not staff.filter(username=owner.lower()).exists():
        raise Refusal(Code.INVALID, _('Your firm has no user "{name}".', name=owner), field="owner")
    given = {name: text for name, text in (("note", note), ("owner", owner.lower())) if text}
    return _change(actor, numbers, "change", **given)


def breaks_close(*, actor: Actor, numbers: Sequence[str], note: str) -> Outcomes:
    """Accept open breaks. Each stays closed for as long as its difference is the same."""
    return _change(actor, numbers, "close", note=note, status=BreakStatus.CLOSED)


def _change(actor: Actor, numbers: Sequence[str], action: str, **changes: str) -> Outcomes:
    def change(each: Break) -> None:
        if each.status != BreakStatus.OPEN:
            message = _('{number} has the status "{status}", so this cannot be done.')
            told = message.format(number=each.number, status=BreakStatus(each.status).label)
            raise Refusal(Code.WRONG_STATUS, told)
        for name, value in changes.items():
            setattr(each, name, value)

    with market_lock(actor, DeskRight.RECONCILE) as now:
        own = Break.objects.filter(participant=actor.participant)
        outcomes = each_of(numbers, own.filter(number__among=numbers).in_bulk(), change)
        done = [each.number for each in accepted(outcomes)]
        own.filter(number__among=done).update(**changes)
        journal(actor, now, DeskTopic.BREAK, action, dict.fromkeys(done, changes))
        return outcomes
