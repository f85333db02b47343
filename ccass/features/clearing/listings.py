from dataclasses import replace

from django.db.models import F, Q

from ccass.books.market.models import Security
from ccass.books.settlement.selectors import own_parts
from ccass.core import parse
from ccass.core.actors import Right
from ccass.core.language import _
from ccass.core.words import (
    UNINSTRUCTED,
    Cause,
    Isolation,
    Market,
    Reason,
    Side,
    Status,
    Step,
)
from ccass.features.clearing import selectors
from ccass.features.clearing.layouts import TERMS
from ccass.features.clearing.words import Asker, Change, TradeSide
from ccass.foundation.terminal import by
from ccass.foundation.terminal.columns import Column, Style, named, style_of, without
from ccass.foundation.terminal.listing import Filter, Listing, between

_CURRENCY = Column("currency", _("Ccy"), Style.CODE)
_COUNTERPARTY = Column("counterparty", _("Counterparty"), Style.CODE)
_DUE = Column("due", _("Due"), Style.DATE)
_NAME = Column("stock_name", _("Name"), source="stock__name")
_STOCK = Column("stock", _("Stock"), Style.CODE)
_QUANTITY = Column("quantity", _("Quantity"), Style.QUANTITY)
_PRICE = Column("price", _("Price"), Style.PRICE)
_VALUE = Column("value", _("Value"), Style.MONEY)
_TRADE = (
    Column("reference", _("Reference"), Style.CODE),
    Column("time", _("Trade time"), Style.MOMENT),
)
_SIDES = tuple(
    Column(name, TERMS.fields[name].label, Style.CODE, blank=_("Mainland"))
    for name in ("buyer", "seller")
)
_SETTLES = Column("isolated", _("Settles"), words=Isolation, blank="CNS")
_STATUS = Column("status", _("Status"), Style.STATUS, "action", words=Change)
_SIGNED = (
    replace(_QUANTITY, source="stock_change"),
    Column("amount", _("Amount"), Style.SIGNED_MONEY, "money_change"),
)

#: The operator sees these columns when confirming a trade.
BRIEFLY = (*_TRADE, *_SIDES, _STOCK, _QUANTITY, _PRICE, _CURRENCY, _VALUE, _SETTLES)
_OTHER_TERMS = tuple(
    Column(
        name,
        field.label,
        Style.NUMBER if name.endswith("broker") else style_of(field),
        words=field.parse.words if isinstance(field.parse, parse.Choice) else None,
        brief=False,
    )
    for name, field in TERMS.fields.items()
    if name not in {column.name for column in BRIEFLY}
)
CONFIRMED = (*BRIEFLY, *_OTHER_TERMS)
CLEARING = (
    Column("market", _("Market"), Style.CODE, brief=False),
    Column("domain", _("Settles under"), Style.CODE, brief=False),
    _DUE,
    _STATUS,
    Column("late", _("Came or changed after netting"), Style.FLAG, brief=False),
    Column("final", _("Final"), Style.FLAG, brief=False),
)
_TRADE_FILTERS = (
    by.REFERENCE,
    by.MARKET,
    replace(by.STOCK, lookup="domain__counters"),
    by.CURRENCY,
    Filter("isolated", _("Isolated"), parse.Choice(Isolation)),
    *between("date"),
)
_PRIVATE = {name for names in selectors.PRIVATE.values() for name in names}

ALL_TRADES = Listing(
    name="OperatorTradeStanding",
    right=Right.OPERATE,
    select=lambda *_: selectors.with_days(selectors.latest_trades()),
    columns=(*CONFIRMED, *CLEARING),
    filters=(
        Filter(
            "participant",
            _("Participant"),
            parse.participant_id,
            lambda firm: selectors.cleared_by(firm) | Q(buyer=firm) | Q(seller=firm),
        ),
        *_TRADE_FILTERS,
    ),
    key="reference",
)
TRADES = Listing(
    name="Trade",
    right=Right.TRADE_ENQUIRE,
    select=lambda actor, _: selectors.own_trades(actor),
    columns=(
        *_TRADE,
        Column("side", _("Side"), words=TradeSide),
        _COUNTERPARTY,
        _STOCK,
        _NAME,
        _SIGNED[0],
        _PRICE,
        _CURRENCY,
        _SIGNED[1],
        _SETTLES,
        *(replace(each, source=f"seen_{each.name}", brief=False) for each in _SIDES),
        Column("shares", _("Shares traded"), Style.QUANTITY, "quantity", brief=False),
        replace(_VALUE, brief=False),
        Column("fee", _("Fee, each side"), Style.MONEY, brief=False),
        *(replace(c, source=f"seen_{c.name}") if c.name in _PRIVATE else c for c in _OTHER_TERMS),
        *CLEARING,
    ),
    filters=(Filter("side", _("Side"), parse.Choice(TradeSide)), by.COUNTERPARTY, *_TRADE_FILTERS),
    totals=("currency", "amount"),
    key="reference",
)
#: What is shown of a trade among other things.
TRADE_LINE = without((each for each in TRADES.columns if each.brief), "isolated due status")
ISOLABLE = replace(
    TRADES,
    name="IsolableTrade",
    right=Right.TRADE_ISOLATE,
    select=lambda actor, _: (
        selectors.own_trades(actor)
        .filter(isolated="", market=Market.HKMK, date__in=selectors.open_dates())
        .exclude(Q(action=Change.CANCEL) | Q(side=TradeSide.BOTH))
    ),
    columns=(
        *TRADE_LINE,
        Column("you_ask", _("You ask"), Style.FLAG),
        Column("they_ask", _("They ask"), Style.FLAG),
    ),
    filters=(
        *(each for each in TRADES.filters if each.name != "isolated"),
        Filter("asked", _("Asked by"), parse.Choice(Asker), lambda who: Q((f"{who}_ask", True))),
    ),
    totals=(),
)

POSITION = (
    Column("number", _("Position"), Style.CODE),
    Column("kind", _("Kind"), words=Cause),
    Column("trade_date", _("Traded"), Style.DATE, brief=False),
    _DUE,
    Column("type", _("Type"), words=Side, brief=False),
    _COUNTERPARTY,
    _STOCK,
    _NAME,
    _CURRENCY,
    *_SIGNED,
    Column("trade", _("Trade or close-out"), Style.CODE, brief=False),
    Column("market", _("Market"), Style.CODE, brief=False),
)
POSITION_STATE = (
    Column("open_quantity", _("Open quantity"), Style.QUANTITY, "stock_left"),
    Column("open_amount", _("Open amount"), Style.SIGNED_MONEY, "money_left"),
    Column("status", _("Status"), Style.STATUS, words=Status),
    Column("overdue", _("Overdue"), Style.FLAG, brief=False),
    Column("reason", _("Reason"), words=Reason, brief=False),
    Column("di_required", _("DI required"), Style.FLAG, brief=False),
    Column("settled_at", _("Settled at"), Style.MOMENT, brief=False),
    Column("account", _("Stock account"), Style.NUMBER, brief=False),
    Column("payment", _("Payment"), Style.CODE, brief=False),
)
_STATUSES = (
    Status.OPEN,
    Status.SETTLED,
    Status.WITHDRAWN,
    Status.CANCELLED,
    Status.CONVERTED,
    Status.PURGED,
)
_POSITION_FILTERS = (
    by.NUMBER,
    Filter("kind", _("Kind"), parse.Choice(Cause, without=tuple(set(Cause) - set(UNINSTRUCTED)))),
    by.MARKET,
    by.STOCK,
    by.CURRENCY,
    *between("due"),
)
POSITIONS = Listing(
    name="TradePosition",
    right=Right.POSITION_ENQUIRE,
    select=selectors.trade_positions,
    columns=(*POSITION, *POSITION_STATE),
    filters=(
        Filter(
            "status", _("Status"), parse.Choice(Status, without=tuple({*Status} - {*_STATUSES}))
        ),
        Filter("type", _("Type"), parse.Choice(Side)),
        *_POSITION_FILTERS,
    ),
    order=("-trade_date", "stock", "currency"),
    totals=("currency", "open_amount"),
)
_SHOWN_TO_DELIVER = {
    *("number", "kind", "due", "counterparty", "stock", "stock_name", "currency"),
    *("open_quantity", "open_amount", "reason", "di_required", "payment"),
}
DELIVERABLE = replace(
    POSITIONS,
    right=Right.DI_INPUT,
    select=lambda *args: POSITIONS.select(*args).filter(closed_at=None, stock_left__lt=0),
    columns=tuple(replace(c, brief=c.name in _SHOWN_TO_DELIVER) for c in POSITIONS.columns),
    filters=_POSITION_FILTERS,
    order=("due", "stock"),
    totals=(),
)
_APPLIED = (
    Column("you_apply", _("You apply"), Style.FLAG),
    Column("they_apply", _("They apply"), Style.FLAG),
)
#: What is shown of a position that may be cancelled.
LEFT_OPEN = named(
    POSITIONS.columns,
    "number kind due counterparty stock stock_name currency open_quantity open_amount",
)
CANCELLABLE = Listing(
    name="CancellablePosition",
    right=Right.SI_REVOKE,
    select=lambda actor, today: selectors.with_applications(
        selectors.cancellable(selectors.trade_positions(actor, today), today), actor.participant
    ),
    columns=(*LEFT_OPEN, *_APPLIED),
    order=("stock", "due"),
)
#: The operator sees both sides of such a position.
ANYONES_LEFT_OPEN = (
    *named(POSITION, "number kind due"),
    Column("deliverer", _("Deliverer"), Style.CODE),
    Column("receiver", _("Receiver"), Style.CODE),
    *(_STOCK, _NAME, _CURRENCY),
    Column("open_quantity", _("Open quantity"), Style.QUANTITY),
    Column("open_amount", _("Open amount"), Style.MONEY),
)
ALL_CANCELLABLE = Listing(
    name="OperatorCancellablePosition",
    right=Right.OPERATE,
    select=lambda _actor, today: selectors.cancellable(
        selectors.exchange_positions(), today
    ).annotate(applied=selectors.has_applied(Q())),
    columns=(*ANYONES_LEFT_OPEN, Column("applied", _("Applied for"), Style.FLAG)),
    order=("stock", "kind", "due"),
)
MAPPING = Listing(
    name="MultiCounterMapping",
    right=Right.STOCK_ENQUIRE,
    select=lambda *_: Security.objects.filter(
        domain_code__in=Security.objects.exclude(domain_code=F("code")).values("domain_code")
    ),
    columns=(
        Column("domain_code", _("Settles under"), Style.CODE),
        Column("stock", _("Counter"), Style.CODE, "code"),
        _CURRENCY,
        Column("name", _("Name")),
        Column("isin", "ISIN", Style.CODE),
        Column("lot", _("Board lot"), Style.QUANTITY),
    ),
    filters=(replace(by.STOCK, lookup="domain_code__counters"), by.CURRENCY),
    order=("domain_code", "code"),
)
PARTS = Listing(
    name="Part",
    right=Right.POSITION_ENQUIRE,
    select=lambda actor, _: own_parts(actor.participant),
    columns=(
        Column("position", _("Position"), Style.CODE),
        Column("at", _("Market time"), Style.MOMENT),
        Column("step", _("Step"), words=Step),
        Column("against", _("Offset against"), Style.CODE),
        replace(_STOCK, source="position__stock"),
        replace(_CURRENCY, source="position__currency"),
        *_SIGNED,
        Column("account", _("Account"), Style.NUMBER),
    ),
    filters=(
        Filter("position", _("Position"), parse.Text(9), "position__number__iendswith"),
        Filter("step", _("Step"), parse.Choice(Step)),
        replace(by.STOCK, lookup="position__stock__counters"),
        *between("at__date"),
    ),
    totals=("currency", "amount"),
)
