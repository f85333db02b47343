"""The SI reports of 12.1.8."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.db.models import Q

from ccass.core.calendar import at
from ccass.core.schedule import EVENING, ReportId
from ccass.core.words import Payment, Side, Status
from ccass.db.history import newest
from ccass.instructions import listings
from ccass.instructions.layouts import MATCHING, STORED
from ccass.instructions.models import InstructionVersion
from ccass.reports.definition import Copy, Report
from ccass.settlement.models import PositionVersion
from ccass.terminal.columns import Row, Style

_COLUMNS = (listings.NUMBER, *listings.INPUT, *listings.STANDING)
#: All that is ever shown of another participant's SI.
_DISCLOSED = ("number", "type", *MATCHING, "stock_name", "isin", "status", "reason", "differs")


def _instructions(copy: Copy, wanted: Q) -> list[dict[str, Any]]:
    versions = newest(InstructionVersion, "instruction", mark=copy.edition.instruction_mark)
    found = list(
        versions.filter(wanted, market=copy.edition.run.market)
        .order_by("instruction_id")
        .values(
            *("instruction", "participant", *STORED),
            *("state", "mismatch", "differs", "position", "position__amount"),
        )
    )
    states = newest(PositionVersion, "position", mark=copy.edition.position_mark)
    numbers = {row["position"] for row in found} - {None}
    positions = {each.position_id: each for each in states.filter(position__among=numbers)}
    firms = copy.participants(row[key] for row in found for key in ("participant", "counterparty"))
    securities = copy.securities(row["stock"] for row in found)
    for row in found:
        position, security = positions.get(row["position"]), securities[row["stock"]]
        settles = row["position__amount"] if position else row["amount"]
        row |= {
            "number": row["instruction"],
            "participant_name": firms[row["participant"]].name,
            "counterparty_name": firms[row["counterparty"]].name,
            "stock_name": security.name,
            "isin": security.isin,
            "status": position.status if position else row["state"],
            "reason": position.reason if position else row["mismatch"],
            "differs": row["differs"].split(),
            "settles": None if row["payment"] == Payment.FOP else settles,
            "settled_at": position.settled_at if position else None,
        }
    return found


def _full_list(copy: Copy) -> list[Row]:
    """What is due or overdue, or settled today; and from the evening, what is due later."""
    today = copy.at.date()
    # Settlement is final, so what settled before today has done so in every later reading too.
    current = Q(position__settled_at=None) | Q(position__settled_at__gte=at(today, dt.time()))
    wanted = current & Q(participant=copy.participant) & ~Q(state=Status.DELETED)
    if copy.at.time() < EVENING:
        wanted &= Q(settlement_date__lte=today)
    return [row | {"section": row["status"]} for row in _instructions(copy, wanted)]


def _unmatched(copy: Copy) -> list[Row]:
    alleged = Q(counterparty=copy.participant) & ~Q(mismatch="")
    rows = _instructions(
        copy, Q(state=Status.UNMATCHED) & (Q(participant=copy.participant) | alleged)
    )
    return [
        row | {"section": "own"} if row["participant"] == copy.participant else _disclosed(row)
        for row in rows
    ]


def _disclosed(row: Row) -> Row:
    return {
        **{column.name: None for column in _COLUMNS},
        **{name: row[name] for name in _DISCLOSED},
        "section": "against",
        "counterparty": row["participant"],
        "counterparty_name": row["participant_name"],
    }


def _totals(rows: Sequence[Row]) -> list[str]:
    money: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for row in rows:
        if row["settles"]:
            money[row["currency"], row["type"]] += row["settles"]
    return [
        f"SIs: {len(rows):,}",
        *(
            f"Deliveries: {currency} {total:,.2f} CR"
            if side == Side.DELIVER
            else f"Receipts: {currency} {total:,.2f} DR"
            for (currency, side), total in sorted(money.items())
        ),
    ]


FULL_LIST = Report(
    id=ReportId.CSESI02,
    columns=tuple(replace(c, brief=False) if c is listings.DIFFERS else c for c in _COLUMNS),
    rows=_full_list,
    totals=_totals,
    sections={
        Status.SETTLED: "Settled today",
        Status.MATCHED: "Matched, not yet settled",
        Status.ON_HOLD: "Matched, on hold",
        Status.UNMATCHED: "Unmatched",
    },
)

UNMATCHED = Report(
    id=ReportId.CCLUS01,
    columns=tuple(
        column
        for column in _COLUMNS
        if column.style is not Style.STATUS
        and column.name not in {"position", "settles", "settled_at"}
    ),
    rows=_unmatched,
    totals=_totals,
    sections={
        "own": "Your unmatched SIs",
        "against": "Unmatched SIs that counterparties have input against you (with their type)",
    },
)
