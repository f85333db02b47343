import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from operator import itemgetter
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.urls import reverse

from ccass.books.reports.definition import Report, ReportCopy, any_of, report_id
from ccass.books.settlement.models import Part, Position, PositionVersion
from ccass.books.settlement.selectors import own_parts, unclosed_before
from ccass.core.language import _
from ccass.core.phrases import labelled
from ccass.core.words import UNINSTRUCTED, Cause, Reason, Side, Status, Step, Word
from ccass.foundation.terminal.columns import Column, Row, Style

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


def position_states(copy: ReportCopy, wanted: Q) -> QuerySet[PositionVersion]:
    """Select the participant's positions as they were at the edition."""
    ours = Q(position__deliverer=copy.participant) | Q(position__receiver=copy.participant)
    states = copy.newest(PositionVersion, "position")
    found = states.filter(ours, wanted, position__market=copy.edition.market)
    return found.select_related("position").order_by("position_id")


def position_link(row: Row) -> str:
    is_traded = row.get("kind", Cause.CNS) in UNINSTRUCTED
    return reverse("position", args=[row["number"]]) if is_traded else ""


def money_totals(rows: Sequence[Row], label: str = _("Net")) -> list[str]:
    net: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        if row["amount"]:
            net[row["currency"]] += row["amount"]
    return [labelled(label, f"{unit} {_MONEY.show(total)}") for unit, total in sorted(net.items())]


def _row(
    copy: ReportCopy, state: PositionVersion, quantity: int, amount: Decimal
) -> dict[str, Any]:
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
    }


def _named(copy: ReportCopy, rows: list[dict[str, Any]]) -> list[Row]:
    securities = copy.securities(row["stock"] for row in rows)
    return [row | {"stock_name": securities[row["stock"]].name} for row in rows]


def _unless_closed_before(since: dt.datetime | Coalesce) -> Q:
    """Match by a subquery, so that the search starts from these few positions."""
    return Q(position__in=unclosed_before(since).values("pk"))


#: The positions that settled whole, and the parts of CNS positions.
_Settled = tuple[QuerySet[PositionVersion], QuerySet[Part]]


def _settled_since(copy: ReportCopy, since: dt.datetime | Coalesce) -> _Settled:
    whole = Q(status=Status.SETTLED) & ~Q(position__kind=Cause.CNS) & _unless_closed_before(since)
    parts = own_parts(copy.participant).filter(
        _unless_closed_before(since),
        position__market=copy.edition.market,
        at__gte=since,
        pk__lte=copy.last_id(Part),
    )
    return position_states(copy, whole), parts


def _settled_since_last(copy: ReportCopy) -> _Settled:
    """An ISI can settle in the evening, after its day's edition, and then belongs to the next."""
    today = copy.day_start
    states, parts = _settled_since(copy, copy.last_value("at", today, default=today))
    return (
        states.filter(pk__gt=copy.previous_id(PositionVersion, today)),
        parts.filter(pk__gt=copy.previous_id(Part, today)),
    )


def _settled_rows(
    copy: ReportCopy, states: QuerySet[PositionVersion], parts: QuerySet[Part]
) -> list[Row]:
    """A CNS position has a line for each of its parts."""
    rows = [_row(copy, each, each.position.quantity, each.position.amount) for each in states]
    netted = {
        state.position_id: state
        for state in position_states(copy, Q(position__in=parts.values("position")))
    }
    for part in parts.order_by("pk"):
        how = {"step": part.step, "settled_at": part.at, "account": part.account}
        rows.append(_row(copy, netted[part.position_id], part.quantity, part.amount) | how)
    return _named(copy, sorted(rows, key=itemgetter("number")))


def _due(copy: ReportCopy) -> QuerySet[PositionVersion]:
    wanted = Q(closed_at=None, due__lte=copy.edition.next_day)
    return position_states(copy, wanted & _unless_closed_before(copy.day_start))


def _due_next(copy: ReportCopy) -> list[Row]:
    next_day = copy.edition.next_day
    rows = [
        _row(copy, state, state.open_quantity, state.open_amount)
        | {"section": "overdue" if state.due < next_day else "due"}
        for state in _due(copy)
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


def _settled_report(report: Word, settled: Callable[[ReportCopy], _Settled]) -> Report:
    return Report(
        report,
        _SETTLED,
        lambda copy: _settled_rows(copy, *settled(copy)),
        _totals,
        link=position_link,
        csv_only=("type",),
        has_rows=lambda copy: any_of(*settled(copy)),
    )


REPORTS = (
    _settled_report(
        report_id("CSESP04", _("Intra-day Settled Position")),
        lambda copy: _settled_since(copy, copy.day_start),
    ),
    _settled_report(report_id("CSESP01", _("Settled Position")), _settled_since_last),
    Report(
        report_id("CSEOP01", _("Next Settlement Day Due/Overdue Position")),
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
        has_rows=lambda copy: any_of(_due(copy)),
    ),
)
