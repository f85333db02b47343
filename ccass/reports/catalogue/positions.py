import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from django.db.models import Q

from ccass.core.schedule import ReportId
from ccass.core.words import Cause, Reason, Side, Status
from ccass.db.history import newest
from ccass.reports.definition import Copy, Report
from ccass.settlement.models import PositionVersion
from ccass.terminal.columns import Column, Row, Style

_MONEY = Column("amount", "Amount", Style.SIGNED_MONEY)
_COLUMNS = (
    Column("number", "Position", Style.CODE),
    Column("kind", "Kind", words=Cause),
    Column("due", "Due", Style.DATE),
    Column("type", "Type", words=Side),
    Column("counterparty", "Counterparty", Style.CODE),
    Column("stock", "Stock", Style.CODE),
    Column("stock_name", "Stock name"),
    Column("account", "Account", Style.NUMBER),
    Column("quantity", "Quantity", Style.QUANTITY),
    Column("payment", "Payment", Style.CODE),
    Column("currency", "Ccy", Style.CODE),
    _MONEY,
)


def _positions(copy: Copy, wanted: Q, since: dt.datetime) -> list[Row]:
    ours = Q(position__deliverer=copy.participant) | Q(position__receiver=copy.participant)
    recent = Q(position__closed_at=None) | Q(position__closed_at__gte=since)
    states = newest(PositionVersion, "position", mark=copy.edition.position_mark)
    found = states.filter(ours, recent, wanted, position__market=copy.edition.market)
    found = found.select_related("position").order_by("position_id")
    securities = copy.securities(state.position.stock_id for state in found)
    rows: list[Row] = []
    for state in found:
        position = state.position
        delivers = position.deliverer == copy.participant
        rows.append(
            {
                name: getattr(position, name)
                for name in ("number", "kind", "due", "payment", "currency")
            }
            | {name: getattr(state, name) for name in ("status", "reason", "settled_at")}
            | {
                "section": "overdue" if position.due < copy.edition.next_day else "due",
                "type": Side.DELIVER if delivers else Side.RECEIVE,
                "counterparty": position.receiver if delivers else position.deliverer,
                "stock": position.stock_id,
                "stock_name": securities[position.stock_id].name,
                "account": state.deliverer_account if delivers else position.receiver_account,
                "quantity": -position.quantity if delivers else position.quantity,
                "amount": position.amount if delivers else -position.amount,
            }
        )
    return rows


def _settled(copy: Copy) -> list[Row]:
    return _positions(copy, Q(status=Status.SETTLED), copy.day_start)


def _settled_since_last(copy: Copy) -> list[Row]:
    """An ISI can settle in the evening, after its day's edition, and then belongs to the next."""
    last = copy.last_before(copy.day_start)
    if last is None:
        return _settled(copy)
    return _positions(copy, Q(status=Status.SETTLED, pk__gt=last.position_mark), last.at)


def _due_next(copy: Copy) -> list[Row]:
    return _positions(
        copy, Q(closed_at=None, position__due__lte=copy.edition.next_day), copy.day_start
    )


def _totals(rows: Sequence[Row]) -> list[str]:
    net: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        if row["amount"]:
            net[row["currency"]] += row["amount"]
    money = (f"Net: {currency} {_MONEY.show(total)}" for currency, total in sorted(net.items()))
    return [f"Positions: {len(rows):,}", *money]


_SETTLED = (*_COLUMNS, Column("settled_at", "Settled at", Style.MOMENT))
REPORTS = (
    Report(ReportId.CSESP04, _SETTLED, _settled, _totals),
    Report(ReportId.CSESP01, _SETTLED, _settled_since_last, _totals),
    Report(
        ReportId.CSEOP01,
        (
            *_COLUMNS,
            Column("status", "Status", Style.STATUS, words=Status),
            Column("reason", "Reason", words=Reason, brief=False),
        ),
        _due_next,
        _totals,
        {"due": "Due on the next settlement day", "overdue": "Overdue by then"},
    ),
)
