"""The SI and ISI reports of 12.1.8."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.db.models import F, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce

from ccass.books.market.models import Run
from ccass.books.reports.definition import (
    Report,
    ReportCopy,
    any_of,
    any_recent,
    counted,
    report_id,
)
from ccass.books.settlement.models import PositionVersion
from ccass.core.checks import Check
from ccass.core.events import SlotKey
from ccass.core.language import _
from ccass.core.schedule import EVENING
from ccass.core.words import LIVE, Action, Cause, Market, Payment, Side, Status
from ccass.features.instructions import holds, listings
from ccass.features.instructions.layouts import DISCLOSED, OF_CLIENT, STORED
from ccass.features.instructions.models import InstructionVersion
from ccass.foundation.db.history import added_since
from ccass.foundation.journal.models import Entry
from ccass.foundation.terminal.columns import STEP_COLUMNS, Column, Row, Style

_COLUMNS = (listings.NUMBER, *listings.INPUT, *listings.STATE)
_SECTIONS: dict[str, str] = {
    Status.SETTLED: _("Settled today"),
    Status.MATCHED: _("Matched, not yet settled"),
    Status.ON_HOLD: _("Matched, on hold"),
    Status.SHARES_ON_HOLD: _("Shares on hold, waiting for payment"),
    Status.PAYMENT_VALIDATED: _("Shares on hold, payment validated"),
    Status.UNMATCHED: _("Unmatched"),
    Status.UNAFFIRMED: _("Waiting for affirmation"),
    Status.PENDING: _("Pending"),
}


def _instructions(copy: ReportCopy, wanted: Q) -> QuerySet[InstructionVersion]:
    """Select instructions as they were at the edition.

    `wanted` may filter by `status`. For a matched instruction, that is the status of its position.
    """
    versions = copy.newest(InstructionVersion, "instruction")
    states = copy.newest(PositionVersion, "position")
    status = Subquery(states.filter(position=OuterRef("position")).values("status"))
    found = versions.alias(status=Coalesce(status, "state"))
    return found.filter(wanted, market=copy.edition.market).order_by("instruction_id")


def _rows(copy: ReportCopy, versions: QuerySet[InstructionVersion]) -> list[dict[str, Any]]:
    found = list(
        versions.values(
            *("instruction", "participant", *STORED, "at", "action", "by", "hidden"),
            *("state", "mismatch", "differs", "position", "position__amount", "position_mark"),
        )
    )
    states = copy.newest(PositionVersion, "position")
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
            "overdue": row["settlement_date"] < copy.at.date(),
            "counterparty_hold": bool(position and _is_held_by_other(position, row["type"])),
        }
        row["section"] = row["status"]
    return found


def _is_held_by_other(position: PositionVersion, own_side: str) -> bool:
    return position.receiver_hold if own_side == Side.DELIVER else position.deliverer_hold


def _current(copy: ReportCopy) -> Q:
    """The firm's live instructions, without those whose position closed before the day began."""
    # A join: PostgreSQL would go through a busy day's subquery once for each instruction.
    unclosed = Q(position__closed_at=None) | Q(position__closed_at__gte=copy.day_start)
    return unclosed & Q(participant=copy.participant, state__in=LIVE)


def _full_list(copy: ReportCopy) -> QuerySet[InstructionVersion]:
    """Select what is due, overdue or settled today. From the evening, add what is due later."""
    wanted, due = _current(copy), Q(settlement_date__lte=copy.at.date())
    if copy.edition.market != Market.HKMK:
        last_run = Run.objects.filter(pk=copy.edition.run_id, slot=SlotKey.CONNECT_SI_BATCH)
        wanted &= due | any_of(last_run)
    elif copy.at.time() < EVENING:
        wanted &= due
    return _instructions(copy, wanted & Q(status__in=_SECTIONS))


def _status(copy: ReportCopy) -> QuerySet[InstructionVersion]:
    """Select the SIs that will not simply settle on the next settlement day (12.1.8 iii)."""
    unusual = Q(status__in=sorted(_SECTIONS.keys() - {Status.SETTLED, Status.MATCHED}))
    later = Q(status=Status.MATCHED, settlement_date__gt=copy.edition.next_day)
    return _instructions(copy, _current(copy) & Q(kind=Cause.SI) & (unusual | later))


def _unmatched(copy: ReportCopy) -> QuerySet[InstructionVersion]:
    alleged = Q(counterparty=copy.participant) & ~Q(mismatch="")
    return _instructions(
        copy, Q(state=Status.UNMATCHED) & (Q(participant=copy.participant) | alleged)
    )


def _unmatched_rows(copy: ReportCopy) -> list[Row]:
    rows = _rows(copy, _unmatched(copy))
    terms = (*DISCLOSED, "overdue", *(OF_CLIENT if copy.applies(Check.SI_CLIENTS_SHOWN) else ()))
    return [
        row | {"section": "own", "hidden": None}
        if row["participant"] == copy.participant
        else _disclosed(row, terms)
        for row in rows
    ]


def _disclosed(row: Row, terms: Sequence[str]) -> Row:
    """Keep only the fields of another participant's SI that its counterparty may see."""
    shown = ("number", "reason", "differs", "hidden", *(() if row["hidden"] else terms))
    return {
        **{name: row[name] for name in shown},
        "section": "against",
        "counterparty": row["participant"],
        "counterparty_name": row["participant_name"],
    }


def _steps(copy: ReportCopy, kind: Cause) -> QuerySet[InstructionVersion]:
    today = copy.history(InstructionVersion).filter(
        added_since(InstructionVersion, copy.day_start),
        participant=copy.participant,
        kind=kind,
        market=copy.edition.market,
    )
    return today.exclude(action__in=[Action.LEAVE, Action.HIDE, Action.SHOW]).order_by("pk")


def _activity(copy: ReportCopy, kind: Cause) -> list[Row]:
    return [row | {"section": "instructions"} for row in _rows(copy, _steps(copy, kind))]


def _si_activity(copy: ReportCopy) -> list[Row]:
    """List the day's steps. Under some rule books, add the other side's holds and each status."""
    own = _activity(copy, Cause.SI)
    if not copy.applies(Check.SI_HOLDS_REPORTED):
        return own
    theirs = list(holds.by_counterparties(copy))
    positions = {step.position_id for step in theirs}
    versions = copy.history(InstructionVersion).filter(
        participant=copy.participant, position__among=positions
    )
    terms = _rows(copy, versions.order_by("pk")) if theirs else []
    return [{**row, "section": "instructions"} for row in holds.merged(copy, own, theirs, terms)]


def _any_si_activity(copy: ReportCopy) -> Q:
    theirs = [holds.by_counterparties(copy)] if copy.applies(Check.SI_HOLDS_REPORTED) else []
    return any_of(_steps(copy, Cause.SI), _hiding_steps(copy), *theirs)


def _hiding_steps(copy: ReportCopy) -> QuerySet[Entry]:
    if copy.edition.market != Market.HKMK:
        return Entry.objects.none()
    return copy.history(Entry).filter(
        added_since(Entry, copy.day_start), participant=copy.participant, kind="hidden list"
    )


def _hiding(copy: ReportCopy) -> list[Row]:
    steps = _hiding_steps(copy).order_by("pk")
    who = {"by": F("username"), "counterparty": F("number")}
    return list(steps.values("at", "action", section=Value("hiding"), **who))


def _totals(rows: Sequence[Row]) -> list[str]:
    money: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for row in rows:
        if row.get("settles"):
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


_OVERDUE = Column("overdue", _("Overdue"), Style.FLAG)
_THEIR_HOLD = Column("counterparty_hold", _("Counterparty's hold"), Style.FLAG, brief=False)
_HIDDEN = Column("hidden", _("Hidden by the counterparty"), Style.FLAG, brief=False)
_WITH_STATUS = tuple(replace(c, brief=False) if c is listings.DIFFERS else c for c in _COLUMNS)
_ACTIVITY = (*STEP_COLUMNS, *_without("status", "reason", "differs", "settles", "settled_at"))

REPORTS = (
    Report(
        report_id("CSESI02", _("Intra-day ISI/SI Full List")),
        (*_WITH_STATUS, _OVERDUE, _THEIR_HOLD, listings.DVP_ON_HOLD),
        lambda copy: _rows(copy, _full_list(copy)),
        _totals,
        _SECTIONS,
        only_under={Check.SI_LIST_DETAILS: ("overdue", "counterparty_hold", "dvp_on_hold")},
        has_rows=lambda copy: any_recent(_full_list(copy)),
    ),
    Report(
        report_id("CCLSI02", _("SI Status")),
        _WITH_STATUS,
        lambda copy: _rows(copy, _status(copy)),
        _totals,
        _SECTIONS | {Status.MATCHED: _("Matched, and due after the next settlement day")},
        has_rows=lambda copy: any_recent(_status(copy)),
    ),
    Report(
        report_id("CCLUS01", _("Unmatched SI")),
        (*_without("status", "position", "settles", "settled_at"), _OVERDUE, _HIDDEN),
        _unmatched_rows,
        _totals,
        {
            "own": _("Your unmatched SIs"),
            "against": _(
                "Unmatched SIs that counterparties have input against you (with their type)"
            ),
        },
        only_under={Check.SI_LIST_DETAILS: ("overdue", "hidden")},
        has_rows=lambda copy: any_of(_unmatched(copy)),
    ),
    Report(
        report_id("CCLSI01", _("SI Activity")),
        (*_ACTIVITY, holds.STATUS),
        lambda copy: _si_activity(copy) + _hiding(copy),
        counted,
        {"instructions": _("SIs"), "hiding": _("Hide Unmatched SI Content Counterparty List")},
        only_under={Check.SI_HOLDS_REPORTED: ("status",)},
        has_rows=_any_si_activity,
    ),
    Report(
        report_id("CIPSI02", _("ISI Activity")),
        (*_ACTIVITY, listings.DVP_ON_HOLD),
        lambda copy: _activity(copy, Cause.ISI),
        counted,
        {"instructions": _("ISIs")},
        only_under={Check.SI_LIST_DETAILS: ("dvp_on_hold",)},
        has_rows=lambda copy: any_of(_steps(copy, Cause.ISI)),
    ),
)
