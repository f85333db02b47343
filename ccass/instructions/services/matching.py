"""A matching run (12.1.3). The caller holds the market's lock."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ccass.core.batch import Delivery
from ccass.core.matching import Pair, Terms, match
from ccass.core.mismatch import differences
from ccass.core.words import Cause, Market, Reason, Status
from ccass.db import bulk
from ccass.instructions.models import Instruction
from ccass.instructions.services.history import record_versions
from ccass.market.selectors import market_parameters
from ccass.market.services.numbers import numbers_take
from ccass.participants.selectors import tolerant_participants
from ccass.settlement.services import positions_open


class Matched(NamedTuple):
    pairs: int
    unmatched: int


class _Rest(NamedTuple):
    """What a run needs of an SI besides its terms."""

    account: int
    hold: bool
    di_required: bool
    mismatch: str
    differs: str


def matching_run(now: dt.datetime, market: Market) -> Matched:
    waiting = Instruction.objects.filter(state=Status.UNMATCHED, market=market)
    split = len(Terms._fields)
    terms, rest = [], {}
    for row in waiting.values_list(*Terms._fields, *_Rest._fields):
        terms.append(Terms(*row[:split]))
        rest[row[0]] = _Rest(*row[split:])

    tolerance = market_parameters().si_tolerance
    pairs = match(terms, tolerance=tolerance, tolerant=tolerant_participants())
    positions = dict(zip(numbers_take("P", len(pairs)), pairs, strict=True))
    positions_open(now, market, Cause.SI, [_delivery(*each, rest) for each in positions.items()])

    matched = {si.number: position for position, pair in positions.items() for si in pair}
    left = [si for si in terms if si.number not in matched]
    rows = [(Status.MATCHED, position, "", "", number) for number, position in matched.items()]
    updates = [*rows, *((Status.UNMATCHED, None, *each) for each in _new_reasons(left, rest))]
    bulk.update(Instruction, ("state", "position", "mismatch", "differs"), updates)
    record_versions([number for *_, number in updates])
    return Matched(len(pairs), len(left))


def _delivery(number: str, pair: Pair, rest: Mapping[str, _Rest]) -> Delivery:
    """The deliverer's amount settles, and only the deliverer can ask for a DI."""
    si = pair.delivering
    deliverer, receiver = rest[si.number], rest[pair.receiving.number]
    return Delivery(
        number=number,
        stock=si.stock,
        deliverer=si.participant,
        deliverer_account=deliverer.account,
        receiver=si.counterparty,
        receiver_account=receiver.account,
        quantity=si.quantity,
        payment=si.payment,
        currency=si.currency,
        amount=si.money,
        due=si.settlement_date,
        deliverer_hold=deliverer.hold,
        receiver_hold=receiver.hold,
        di_required=deliverer.di_required,
    )


def _new_reasons(left: Sequence[Terms], rest: Mapping[str, _Rest]) -> list[tuple[str, str, str]]:
    """The reason, differing fields and number of each SI that the last run explained otherwise."""
    reasons = [
        (Reason.FIELDS_DIFFER if fields else Reason.NO_COUNTERPARTY_SI, " ".join(fields), number)
        for number, fields in differences(left).items()
    ]
    return [
        (reason, fields, number)
        for reason, fields, number in reasons
        if (reason, fields) != (rest[number].mismatch, rest[number].differs)
    ]
