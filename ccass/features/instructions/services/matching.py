"""Match SIs in pairs, and open a position for each pair (12.1.3)."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import QuerySet

from ccass.books.market.selectors import market_parameters
from ccass.books.market.services.numbers import numbers_take
from ccass.books.participants.authorisable import BY_RUN
from ccass.books.participants.selectors import tolerant_participants
from ccass.books.settlement.services.positions import positions_open
from ccass.core.matching import Terms, match
from ccass.core.mismatch import differences
from ccass.core.words import Action, Cause, Reason, Status
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.alleging import Alleged, allegements_end, allegements_tell
from ccass.features.instructions.services.history import record_step
from ccass.features.instructions.services.pairing import OwnTerms, delivery_of
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import compiled


class Matched(NamedTuple):
    pairs: int
    unmatched: int


def matching_run(now: dt.datetime, markets: Collection[str]) -> Matched:
    split, told = len(Terms._fields), len(Terms._fields) + len(OwnTerms._fields)
    terms, own, alleged, reasons = [], {}, {}, {}
    for row in _unmatched(markets):
        terms.append(Terms(*row[:split]))
        own[row[0]], reasons[row[0]] = OwnTerms(*row[split:told]), row[-2:]
        alleged[row[0]] = Alleged(*row[told:-2])

    if not terms:
        return Matched(0, 0)

    parameters = market_parameters()
    pairs = match(terms, tolerance=parameters.si_tolerance, tolerant=tolerant_participants())
    positions = dict(zip(numbers_take("P", len(pairs)), pairs, strict=True))
    deliveries = [
        delivery_of(number, Cause.SI, ours, own[ours.number], own[theirs.number])
        for number, (ours, theirs) in positions.items()
    ]
    positions_open(now, deliveries)

    matched = {si.number: position for position, pair in positions.items() for si in pair}
    rows = ((Status.MATCHED, position, "", "", number) for number, position in matched.items())
    bulk.update(Instruction, ("state", "position", "mismatch", "differs"), rows)
    record_step(now, matched, Action.MATCH, BY_RUN)
    allegements_end(now, [n for n in matched if alleged[n].alleged_to], Action.MATCH)

    left = [si for si in terms if si.number not in matched]
    _store_reasons(now, left, reasons)
    allegements_tell(now, left, alleged, parameters)
    return Matched(len(pairs), len(left))


@compiled
def _unmatched(markets: Collection[str]) -> QuerySet[Instruction, tuple[Any, ...]]:
    waiting = Instruction.objects.filter(state=Status.UNMATCHED, market__among=markets)
    fields = *Terms._fields, *OwnTerms._fields, *Alleged._fields
    return waiting.values_list(*fields, "mismatch", "differs")


def _store_reasons(now: dt.datetime, left: Sequence[Terms], before: Mapping[str, object]) -> None:
    """Store why each SI was left unmatched, if the reason differs from the last run's."""
    reasons = {
        number: (Reason.FIELDS_DIFFER if fields else Reason.NO_COUNTERPARTY_SI, " ".join(fields))
        for number, fields in differences(left).items()
    }
    new = [number for number, reason in reasons.items() if reason != before[number]]
    bulk.update(Instruction, ("mismatch", "differs"), ((*reasons[n], n) for n in new))
    record_step(now, new, Action.LEAVE, BY_RUN)
