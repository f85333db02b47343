"""The SI and ISI reports of 12.1.8."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet

from ccass.core.language import _
from ccass.core.report_ids import ReportId
from ccass.core.schedule import CONNECT_SI_BATCH, EVENING
from ccass.core.words import LIVE, Action, Cause, Market, Payment, Side, Status
from ccass.db.history import newest
from ccass.instructions import listings
from ccass.instructions.layouts import DISCLOSED, STORED
from ccass.instructions.models import InstructionVersion
from ccass.journal.models import Entry
from ccass.reports.definition import STEP_COLUMNS, Copy, Report, counted
from ccass.settlement.models import PositionVersion
from ccass.terminal.columns import Column, Row

_COLUMNS = (listings.NUMBER, *listings.INPUT, *listings.STANDING)
_SECTIONS: dict[str, str] = {
    Status.SETTLED: _("Settled today"),
    Status.MATCHED: _("Matched, not yet settled"),
    Status.ON_HOLD: _("Matched, on hold"),
    Status.SHARES_ON_HOLD: _("Shares on hold, waiting for payment"),
    Status.UNMATCHED: _("Unmatched"),
    Status.UNAFFIRMED: _("Waiting for affirmation"),
    Status.PENDING: _("Pending"),
}


def _standing(copy: Copy, wanted: Q) -> list[dict[str, Any]]:
    versions = newest(InstructionVersion, "instruction", mark=copy.edition.instruction_mark)
    return _rows(copy, versions.filter(wanted).order_by("instruction_id"))


def _rows(copy: Copy, versions: QuerySet[InstructionVersion]) -> list[dict[str, Any]]:
    found = list(
        versions.filter(market=copy.edition.market).values(
            *("instruction", "participant", *STORED, "at", "action", "by", "hidden"),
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
        row["section"] = row["status"]
    return found


def _current(copy: Copy) -> Q:
    """A position that closed before today has done so in every later reading too."""
    unclosed = Q(position__closed_at=None) | Q(position__closed_at__gte=copy.day_start)
    return unclosed & Q(participant=copy.participant, state__in=LIVE)


def _full_list(copy: Copy) -> list[Row]:
    """What is due or overdue, or settled today; and from the evening, what is due later."""
    wanted = _current(copy)
    if copy.at.time() < (EVENING if copy.edition.market == Market.HKMK else CONNECT_SI_BATCH):
        wanted &= Q(settlement_date__lte=copy.at.date())
    return list(_standing(copy, wanted))


def _status(copy: Copy) -> list[Row]:
    """All that will not simply settle on the next settlement day (12.1.8 iii)."""
    return [
        row
        for row in _standing(copy, _current(copy) & Q(kind=Cause.SI))
        if row["status"] != Status.SETTLED
        and (row["status"] != Status.MATCHED or row["settlement_date"] > copy.edition.next_day)
    ]


def _unmatched(copy: Copy) -> list[Row]:
    alleged = Q(counterparty=copy.participant) & ~Q(mismatch="")
    rows = _standing(copy, Q(state=Status.UNMATCHED) & (Q(participant=copy.participant) | alleged))
    return [
        row | {"section": "own"} if row["participant"] == copy.participant else _disclosed(row)
        for row in rows
    ]


def _disclosed(row: Row) -> Row:
    """All that is ever shown of another participant's SI."""
    shown = ("number", "reason", "differs", *(() if row["hidden"] else DISCLOSED))
    return {
        **{column.name: None for column in _COLUMNS},
        **{name: row[name] for name in shown},
        "section": "against",
        "counterparty": row["participant"],
        "counterparty_name": row["participant_name"],
    }


def _activity(copy: Copy, kind: Cause) -> list[Row]:
    today = InstructionVersion.objects.filter(
        participant=copy.participant,
        kind=kind,
        at__gte=copy.day_start,
        pk__lte=copy.edition.instruction_mark,
    )
    steps = today.exclude(action__in=[Action.LEAVE, Action.HIDE, Action.SHOW]).order_by("pk")
    return [row | {"section": "instructions"} for row in _rows(copy, steps)]


def _hiding(copy: Copy) -> list[Row]:
    if copy.edition.market != Market.HKMK:
        return []
    entries = Entry.objects.filter(
        participant=copy.participant,
        kind="hidden list",
        at__gte=copy.day_start,
        pk__lte=copy.edition.journal_mark,
    )
    blank = {column.name: None for column in _COLUMNS} | {"section": "hiding"}
    return [
        blank
        | {"at": each.at, "action": each.action, "by": each.username, "counterparty": each.number}
        for each in entries.order_by("pk")
    ]


def _totals(rows: Sequence[Row]) -> list[str]:
    money: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for row in rows:
        if row["settles"]:
            money[row["currency"], row["type"]] += row["settles"]
    return [
        _("Instructions: {count:,}", count=len(rows)),
        *(
            _("Deliveries: {currency} {total:,.2f} CR", currency=currency, total=total)
            if side == Side.DELIVER
            else _("Receipts: {currency} {total:,.2f} DR", currency=currency, total=total)
            for (currency, side), total in sorted(money.items())
        ),
    ]


def _without(*names: str) -> tuple[Column, ...]:
    return tuple(column for column in _COLUMNS if column.name not in names)


_WITH_STATUS = tuple(replace(c, brief=False) if c is listings.DIFFERS else c for c in _COLUMNS)
_ACTIVITY = (*STEP_COLUMNS, *_without("status", "reason", "differs", "settles", "settled_at"))

REPORTS = (
    Report(ReportId.CSESI02, _WITH_STATUS, _full_list, _totals, _SECTIONS),
    Report(
        ReportId.CCLSI02,
        _WITH_STATUS,
        _status,
        _totals,
        _SECTIONS | {Status.MATCHED: _("Matched, and due after the next settlement day")},
    ),
    Report(
        ReportId.CCLUS01,
        _without("status", "position", "settles", "settled_at"),
        _unmatched,
        _totals,
        {
            "own": _("Your unmatched SIs"),
            "against": _(
                "Unmatched SIs that counterparties have input against you (with their type)"
            ),
        },
    ),
    Report(
        ReportId.CCLSI01,
        _ACTIVITY,
        lambda copy: _activity(copy, Cause.SI) + _hiding(copy),
        counted,
        {"instructions": _("SIs"), "hiding": _("Hide Unmatched SI Content Counterparty List")},
    ),
    Report(
        ReportId.CIPSI02,
        _ACTIVITY,
        lambda copy: _activity(copy, Cause.ISI),
        counted,
        {"instructions": _("ISIs")},
    ),
)
