from ccass.books.market.selectors import market_clock
from ccass.core import parse
from ccass.core.language import _
from ccass.core.words import Side
from ccass.foundation.terminal import by
from ccass.foundation.terminal.columns import Column, Style, named
from ccass.foundation.terminal.listing import Filter, Listing
from ccass.practice.world.selectors import inbox
from ccass.practice.world.tickets import ticket
from ccass.practice.world.words import OrderKind, OrderStatus, WorldRight

ORDERS = Listing(
    name="ClientOrder",
    right=WorldRight.ORDERS,
    select=lambda actor, _: inbox(actor.participant, market_clock().read().now),
    columns=(
        Column("number", _("Number"), Style.CODE),
        Column("at", _("Arrived at"), Style.MOMENT, "arrives_at"),
        Column("client", _("Client"), brief=False),
        Column("kind", _("Kind"), words=OrderKind, brief=False),
        Column("reference", _("Reference"), Style.CODE),
        Column("ticket", _("The order"), derive=ticket),
        Column("concerns", _("Amends or cancels"), Style.CODE, brief=False),
        Column("type", _("Type"), words=Side, brief=False),
        Column("counterparty", _("Counterparty"), Style.CODE, brief=False),
        Column("settlement_date", _("Settlement date"), Style.DATE, brief=False),
        Column("stock", _("Stock"), Style.CODE, brief=False),
        Column("stock_name", _("Stock name"), brief=False),
        Column("quantity", _("Quantity"), Style.QUANTITY, brief=False),
        Column("payment", _("Payment"), Style.CODE, brief=False),
        Column("currency", _("Ccy"), Style.CODE, brief=False),
        Column("amount", _("Money value"), Style.MONEY, brief=False),
        Column("account", _("Stock account"), Style.NUMBER, brief=False),
        Column("to_account", _("To account"), Style.NUMBER, brief=False),
        Column("announcement", _("Announcement"), Style.CODE, brief=False),
        Column("option", _("Option"), Style.CODE, brief=False),
        Column("status", _("Status"), Style.STATUS, words=OrderStatus),
        Column("instruction", _("Your input"), Style.CODE),
        Column("question", _("Your query"), brief=False),
        Column("reply", _("The client's reply")),
        Column("replied_at", _("Replied at"), Style.MOMENT, brief=False),
    ),
    filters=(
        Filter("status", _("Status"), parse.Choice(OrderStatus)),
        Filter("kind", _("Kind"), parse.Choice(OrderKind)),
        by.LONG_NUMBER,
        by.REFERENCE,
    ),
)
#: An order's own fields, which are enough to recognise it when querying it.
BRIEFLY = named(ORDERS.columns, "number client kind reference stock quantity")
