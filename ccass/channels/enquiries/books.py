"""A participant's own stock, money, positions and audit trail."""

import datetime as dt
from dataclasses import replace
from typing import Any

from django.db.models import BigIntegerField, Case, F, Q, QuerySet, When

from ccass.books.accounts import selectors as stock
from ccass.books.accounts.models import Hold, Reservation
from ccass.books.market.selectors import price_on
from ccass.books.money import selectors as money
from ccass.books.settlement.selectors import on_hold, own_due_positions
from ccass.core import parse
from ccass.core.accounts import CLEARING_ACCOUNT, HoldKind, SubAccount
from ccass.core.actors import Actor, Right
from ccass.core.amounts import market_value
from ccass.core.language import _
from ccass.core.words import Cause, Reason, Side, Status
from ccass.foundation.declarations.feature import Vocabulary
from ccass.foundation.journal.selectors import entries
from ccass.foundation.journal.words import Topic, TrailAction
from ccass.foundation.terminal import by
from ccass.foundation.terminal.columns import Column, Style
from ccass.foundation.terminal.listing import Filter, Listing, between

_AT = Column("at", _("Market time"), Style.MOMENT)
_STOCK = (
    Column("stock", _("Stock"), Style.CODE),
    Column("stock_name", _("Name"), source="stock__name"),
)
_ACCOUNT = Column("account", _("Account"), Style.NUMBER)
_CURRENCY = Column("currency", _("Ccy"), Style.CODE)
_COUNTERPARTY = Column("counterparty", _("Counterparty"), Style.CODE)
_CAUSE = (Column("cause", _("Cause"), words=Cause), Column("number", _("Number"), Style.CODE))
_SUB_ACCOUNT = Column("sub_account", _("Sub-account"), words=SubAccount)


def _balances(actor: Actor, today: dt.date) -> QuerySet[Any]:
    firm, whole = actor.participant, BigIntegerField[int, int]()
    held = on_hold(today, [firm])
    holdings = [(firm, CLEARING_ACCOUNT, c) for pool in held.pools.values() for c in pool.held]
    in_part = {each[2]: n for each in holdings if (n := held.usable(each)) < held.held(each)}
    return stock.balances(actor).annotate(
        price=price_on(today, "stock"),
        reserved=stock.of_balance(Reservation)
        + stock.of_balance(Hold, kind__in=(HoldKind.RDP, HoldKind.SPECIFIC, HoldKind.WITHHELD)),
        on_hold=stock.of_balance(Hold, kind=HoldKind.CNS),
        free=F("quantity") - F("reserved") - F("on_hold"),
        usable=Case(
            When(stock__among=[code for code, n in in_part.items() if not n], then=0),
            *(When(stock=c, account=CLEARING_ACCOUNT, then=n) for c, n in in_part.items() if n),
            default="on_hold",
            output_field=whole,
        ),
    )


BALANCES = Listing(
    name="StockBalance",
    right=Right.STOCK_ENQUIRE,
    select=_balances,
    columns=(
        *_STOCK,
        _ACCOUNT,
        Column("quantity", _("Balance"), Style.QUANTITY),
        Column("free", _("Free"), Style.QUANTITY),
        Column("reserved", _("Reserved"), Style.QUANTITY),
        Column("on_hold", _("Shares on hold"), Style.QUANTITY),
        Column("usable", _("Of which usable"), Style.QUANTITY),
        Column("currency", _("Ccy"), Style.CODE, "stock__currency"),
        Column("price", _("Price"), Style.PRICE, blank=_("unpriced")),
        Column(
            "value",
            _("Market value"),
            Style.MONEY,
            derive=lambda row: market_value(row["quantity"], row["price"]),
            blank=_("unpriced"),
        ),
    ),
    filters=(by.STOCK, by.ACCOUNT, replace(by.MARKET, lookup="stock__market")),
    order=("stock", "account"),
    totals=("stock", "quantity"),
)

MOVEMENTS = Listing(
    name="StockMovement",
    right=Right.STOCK_ENQUIRE,
    select=lambda actor, _: stock.movements(actor),
    columns=(
        _AT,
        *_STOCK,
        Column("from_account", _("Out of account"), Style.NUMBER, "out_of"),
        Column("to_account", _("Into account"), Style.NUMBER, "into"),
        Column("quantity", _("Quantity"), Style.QUANTITY, "change"),
        _COUNTERPARTY,
        *_CAUSE,
    ),
    filters=(
        by.STOCK,
        replace(by.ACCOUNT, lookup=lambda n: Q(out_of=n) | Q(into=n)),
        by.COUNTERPARTY,
        *between("at__date"),
    ),
)

POSITIONS = Listing(
    name="Position",
    right=Right.POSITION_ENQUIRE,
    select=own_due_positions,
    columns=(
        Column("number", _("Position"), Style.CODE),
        Column("kind", _("Kind"), words=Cause),
        Column("due", _("Due"), Style.DATE),
        Column("overdue", _("Overdue"), Style.FLAG),
        Column("type", _("Type"), words=Side, brief=False),
        _COUNTERPARTY,
        *_STOCK,
        _ACCOUNT,
        Column("quantity", _("Quantity"), Style.QUANTITY, "stock_left"),
        Column("payment", _("Payment"), Style.CODE, brief=False),
        _CURRENCY,
        Column("amount", _("Amount"), Style.SIGNED_MONEY, "money_left"),
        Column("status", _("Status"), Style.STATUS, words=Status),
        Column("reason", _("Reason"), words=Reason),
    ),
    filters=(
        Filter("type", _("Type"), parse.Choice(Side)),
        by.COUNTERPARTY,
        by.STOCK,
        by.MARKET,
        *between("due"),
    ),
    order=("due",),
    totals=("currency", "amount"),
)

MONEY_BALANCES = Listing(
    name="MoneyBalance",
    right=Right.MONEY_ENQUIRE,
    select=lambda actor, _: money.money_balances(actor),
    columns=(_SUB_ACCOUNT, _CURRENCY, Column("amount", _("Balance"), Style.SIGNED_MONEY)),
    order=("sub_account", "currency"),
)

POSTINGS = Listing(
    name="MoneyPosting",
    right=Right.MONEY_ENQUIRE,
    select=lambda actor, _: money.postings(actor.participant),
    columns=(
        _AT,
        _SUB_ACCOUNT,
        _CURRENCY,
        Column("amount", _("Amount"), Style.SIGNED_MONEY, "change"),
        _COUNTERPARTY,
        *_CAUSE,
    ),
    filters=(
        Filter("sub_account", _("Sub-account"), parse.Choice(SubAccount)),
        by.CURRENCY,
        by.COUNTERPARTY,
        by.NUMBER,
        *between("at__date"),
    ),
    totals=("currency", "amount"),
)

AUDIT_TRAIL = Listing(
    name="AuditTrailEntry",
    right=Right.TRAIL_ENQUIRE,
    select=lambda actor, _: entries(actor),
    columns=(
        _AT,
        Column("recorded_at", _("Real time"), Style.MOMENT, brief=False, real_time=True),
        Column("participant", _("Participant"), Style.CODE, brief=False),
        Column("username", _("User"), Style.USER),
        Column("action", _("Action"), words=TrailAction),
        Column("kind", _("Kind"), words=Vocabulary(lambda feature: feature.topics, *Topic)),
        Column("number", _("Number"), Style.CODE),
        Column(
            "details",
            _("Details"),
            source="details",
            derive=lambda row: "; ".join(f"{k}: {v}" for k, v in sorted(row["details"].items())),
        ),
    ),
    filters=(
        Filter("username", _("User"), parse.Text(50), lambda name: Q(username=name.lower())),
        Filter("number", _("Number"), parse.Text(60), "number__iendswith"),
        *between("at__date"),
    ),
)
