import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from operator import itemgetter
from typing import Any

from django.db.models import Q, QuerySet
from django.urls import reverse

from ccass.core.language import _
from ccass.core.phrases import labelled
from ccass.core.report_ids import ReportId
from ccass.core.words import TRADED, Cause, Reason, Side, Status, Step
from ccass.db.history import newest
from ccass.reports.definition import Copy, Report
from ccass.reports.models import Edition
from ccass.settlement.models import Position, PositionVersion
from ccass.settlement.selectors import own_parts
from ccass.terminal.columns import Column, Row, Style

_MONEY = Column("amount", _("Amount"), Style.SIGNED_MONEY)
_COLUMNS = (
    Column("number", _("Position"), Style.CODE),
    Column("kind", _("Kind"), words=Cause),
    Column("due", _("Due"), Style.DATE),
    Column("counterparty", _("With"), Style.CODE),
    Column("stock", _("Stock"), Style.CODE),
    Column("stock_name", _("Stock name")),
    Column("account", _("Account"), Style.NUMBER),
    Column("quantity", _("Quantity"), Style.QUANTITY),
    Column("payment", _("Payment"), Style.CODE),
    Column("currency", _("Ccy"), Style.CODE),
    _MONEY,
)


def position_states(copy: Copy, wanted: Q) -> QuerySet[PositionVersion]:
    """The participant's positions as the edition found them."""
    ours = Q(position__deliverer=copy.participant) | Q(position__receiver=copy.participant)
    states = newest(PositionVersion, "position", mark=copy.edition.position_mark)
    found = states.filter(ours, wanted, position__market=copy.edition.market)
    return found.select_related("position").order_by("position_id")


def position_link(row: Row) -> str:
    is_traded = row.get("kind", Cause.CNS) in TRADED
    return reverse("position", args=[row["number"]]) if is_traded else ""


def money_totals(rows: Sequence[Row], label: str = _("Net")) -> list[str]:
    net: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        if row["amount"]:
            net[row["currency"]] += row["amount"]
    return [labelled(label, f"{unit} {_MONEY.show(total)}") for unit, total in sorted(net.items())]


def _row(copy: Copy, state: PositionVersion, quantity: int, amount: Decimal) -> dict[str, Any]:
    position: Position = state.position
    delivers = position.deliverer == copy.participant
    return {
        **{name: getattr(position, name) for name in ("number", "kind", "payment", "currency")},
        **{name: getattr(state, name) for name in ("due", "status", "reason", "settled_at")},
        "type": Side.DELIVER if delivers else Side.RECEIVE,
        "counterparty": position.receiver if delivers else position.deliverer,
        "stock": position.stock_id,
        "account": state.deliverer_account if delivers else position.receiver_account,
        "quantity": -quantity if delivers else quantity,
        "amount": amount if delivers else -amount,
        "step": None,
    }


def _named(copy: Copy, rows: list[dict[str, Any]]) -> list[Row]:
    securities = copy.securities(row["stock"] for row in rows)
    return [row | {"stock_name": securities[row["stock"]].name} for row in rows]


def _unless_closed_before(since: dt.datetime) -> Q:
    return Q(position__closed_at=None) | Q(position__closed_at__gte=since)


def _settled(copy: Copy, last: Edition | None = None) -> list[Row]:
    """Since the edition `last`, or else today. A CNS position has a line for each of its parts."""
    since = last.at if last else copy.day_start
    whole = Q(status=Status.SETTLED, pk__gt=last.position_mark if last else 0)
    states = position_states(
        copy, whole & ~Q(position__kind=Cause.CNS) & _unless_closed_before(since)
    )
    rows = [_row(copy, each, each.position.quantity, each.position.amount) for each in states]
    parts = own_parts(copy.participant).filter(position__market=copy.edition.market)
    parts = parts.filter(
        at__gte=since, pk__gt=last.part_mark if last else 0, pk__lte=copy.edition.part_mark
    )
    netted = {
        state.position_id: state
        for state in position_states(copy, Q(position__in=parts.values("position")))
    }
    for part in parts.order_by("pk"):
        how = {"step": part.step, "settled_at": part.at, "account": part.account}
        rows.append(_row(copy, netted[part.position_id], part.quantity, part.amount) | how)
    return _named(copy, sorted(rows, key=itemgetter("number")))


def _settled_since_last(copy: Copy) -> list[Row]:
    """An ISI can settle in the evening, after its day's edition, and then belongs to the next."""
    return _settled(copy, copy.last_before(copy.day_start))


def _due_next(copy: Copy) -> list[Row]:
    next_day = copy.edition.next_day
    wanted = Q(closed_at=None, due__lte=next_day) & _unless_closed_before(copy.day_start)
    rows = [
        _row(copy, state, state.open_quantity, state.open_amount)
        | {"section": "overdue" if state.due < next_day else "due"}
        for state in position_states(copy, wanted)
    ]
    return _named(copy, rows)


def _totals(rows: Sequence[Row]) -> list[str]:
    return [
        _("Positions: {count:,}", count=len({row["number"] for row in rows})),
        *money_totals(rows),
    ]


_SETTLED = (
    *_COLUMNS,
    Column("settled_at", _("Settled at"), Style.MOMENT),
    Column("step", _("CNS step"), Style.CODE, words=Step),
)
REPORTS = (
    Report(ReportId.CSESP04, _SETTLED, _settled, _totals, link=position_link, csv_only=("type",)),
    Report(
        ReportId.CSESP01,
        _SETTLED,
        _settled_since_last,
        _totals,
        link=position_link,
        csv_only=("type",),
    ),
    Report(
        ReportId.CSEOP01,
        (
            *_COLUMNS,
            Column("status", _("Status"), Style.STATUS, words=Status),
            Column("reason", _("Reason"), words=Reason, brief=False),
        ),
        _due_next,
        _totals,
        {"due": _("Due on the next settlement day"), "overdue": _("Overdue by then")},
        link=position_link,
        csv_only=("type",),
    ),
)
