"""Set an unmatched SI beside the counterparty's nearest, as far as that may be shown (12.1.8)."""

import datetime as dt
from typing import Any, NamedTuple

from ccass.core import mismatch
from ccass.core.actors import Actor
from ccass.core.matching import Terms
from ccass.core.words import Cause, Side, Status
from ccass.instructions.layouts import MATCHING, Term
from ccass.instructions.models import Instruction
from ccass.instructions.selectors import alleged_instructions
from ccass.instructions.services.pairing import terms_of

#: A counterparty sees neither.
_PRIVATE: dict[str, Any] = {"purpose": "", "client_account": ""}


class Nearest(NamedTuple):
    number: str
    #: Its terms; none if the counterparty hides them.
    terms: dict[str, Any]
    differs: list[str]
    #: Whether its date has passed, so that no SI can be made to agree with it.
    is_stale: bool = False

    @property
    def is_far(self) -> bool:
        """So much differs that it is more likely another deal."""
        return len(self.differs) > 2

    @property
    def to_adopt(self) -> dict[str, Any]:
        """The changes that would make the participant's SI agree with it."""
        if not self.terms or self.is_stale or self.is_far:
            return {}
        wanted = self.terms | {"type": Side(self.terms["type"]).opposite}
        changes = {name: wanted[name] for name in self.differs if name in wanted}
        # Money is not compared with a free delivery's, but paying needs some.
        paying = ("currency", "amount") if "payment" in changes and wanted["amount"] else ()
        return changes | {name: wanted[name] for name in paying}


def nearest_to(actor: Actor, today: dt.date, si: Instruction) -> Nearest | None:
    """Among the SIs that the last matching run left against the participant."""
    if (si.kind, si.state) != (Cause.SI, Status.UNMATCHED):
        return None
    theirs = alleged_instructions(actor).filter(participant=si.counterparty_id)
    shown = theirs.filter(hidden=False).values_list(*Terms._fields)
    if not (candidates := [Terms(*row)._replace(**_PRIVATE) for row in shown]):
        return Nearest("", {}, []) if theirs.exists() else None
    other, differs = mismatch.nearest(terms_of(si)._replace(**_PRIVATE), candidates)
    # Only a run says this, or a client account could be guessed by trying one after another.
    unseen = [Term.CLIENT_ACCOUNT.value] if Term.CLIENT_ACCOUNT in si.differs.split() else []
    terms = {name: getattr(other, name) for name in ("type", *MATCHING)}
    return Nearest(
        other.number, terms, [*differs, *unseen], bool(differs) and other.settlement_date < today
    )
