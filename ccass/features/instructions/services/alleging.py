"""Tell a firm's feed of the SIs that others have input against it (12.1.8).

An allegement opens when a matching run first shows the SI to that firm, and ends once at most
before it opens again. The SI keeps whom it was alleged to and with what terms, so that a run which
has nothing new to tell writes nothing.
"""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from django.db.models import Case, F, Q, Value, When

from ccass.core.checks import Check
from ccass.core.matching import Terms
from ccass.core.parameters import Parameters
from ccass.core.words import Action, Status
from ccass.features.instructions.layouts import MATCHING
from ccass.features.instructions.models import Instruction
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import Statement, compiled_sql
from ccass.foundation.journal.feed import announce_sql
from ccass.foundation.journal.models import Subject

#: The statuses of an allegement's events.
OPEN, ENDED = Status.UNMATCHED.value, "ended"
_TOLD = ("alleged_to", "alleged_terms")


class Alleged(NamedTuple):
    """The fields of an SI that say what its counterparty may see, and what it has been told."""

    hidden: bool
    alleged_to: str
    alleged_terms: str


def allegements_tell(
    now: dt.datetime, left: Iterable[Terms], before: Mapping[str, Alleged], parameters: Parameters
) -> None:
    """Tell of each SI that a run has left unmatched, if it is new or shows other terms.

    A hidden SI shows no terms, so its changes are not told.
    """
    shown = ["type", *MATCHING]
    if parameters.applies(Check.SI_CLIENTS_SHOWN):
        shown += "purpose", "client_account"
    rows, news = [], []
    for si in left:
        was = before[si.number]
        terms = "" if was.hidden else " ".join(str(getattr(si, name)) for name in shown)
        if (was.alleged_to, was.alleged_terms) != (si.counterparty, terms):
            rows.append((si.counterparty, terms, si.number))
            if terms or not was.alleged_to:
                news.append(si.number)
    bulk.update(Instruction, _TOLD, rows)
    if news:
        bulk.append(_events_sql(now, news, action=Action.LEAVE, status=OPEN))


def allegements_end(now: dt.datetime, numbers: Collection[str], action: Action) -> None:
    """Tell the firms to which any of these SIs were alleged that they no longer are."""
    if numbers:
        bulk.append(_events_sql(now, numbers, action=action, status=ENDED))
        bulk.update(Instruction, _TOLD, (("", "", number) for number in numbers))


@compiled_sql
def _events_sql(
    now: dt.datetime, numbers: Collection[str], *, action: Action, status: str
) -> Iterator[Statement]:
    alleged = Instruction.objects.filter(number__among=numbers).exclude(alleged_to="")
    # What became of a hidden SI is its own firm's business, unless it matched.
    is_seen = action in {Action.LEAVE, Action.MATCH}
    told = (
        Value(action) if is_seen else Case(When(Q(hidden=False), Value(action)), default=Value(""))
    )
    yield announce_sql(
        now, alleged, Subject.ALLEGEMENT, told, participant=F("alleged_to"), status=Value(status)
    )
