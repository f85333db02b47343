from ccass.books.market.selectors import market_clock
from ccass.core import parse
from ccass.core.actors import Right
from ccass.core.language import _
from ccass.core.records import Field, Layout
from ccass.core.work import Work
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.finding import Search
from ccass.foundation.declarations.functions import Actions, Detail, Enquiry, Page
from ccass.foundation.declarations.steps import Step, latest_with
from ccass.foundation.terminal.actions import RowsAction
from ccass.foundation.terminal.http import subclass
from ccass.practice.world import api, listings, today, views
from ccass.practice.world.queries import orders_query
from ccass.practice.world.review import review_of
from ccass.practice.world.running import world_run
from ccass.practice.world.scripting import ORDER, order_send
from ccass.practice.world.selectors import arrived
from ccass.practice.world.tickets import FILES
from ccass.practice.world.words import WorldRight, WorldTopic

_QUERY = RowsAction(
    "order-query",
    _("Query the Client"),
    WorldRight.ORDERS,
    orders_query,
    listings.BRIEFLY,
    _("Queried"),
    "client-orders",
    Layout(Field("note", _("Your query"), parse.Text(140))),
)
_BY_NUMBER = latest_with(
    "number", "order", lambda actor: arrived(actor.participant, market_clock().read().now), "number"
)
FEATURE = Feature(
    functions=(
        Enquiry("desk/orders/", views.Orders, "client-orders", "DK1", "client-orders/"),
        Page("desk/orders/<slug:order>/", views.Ticket, "client-order"),
        Detail("client-orders/<slug:order>/", listings.ORDERS),
        Actions({"query": _QUERY}, "client-orders/{}/", "{}_order", _BY_NUMBER, "desk/orders/{}/"),
        *(
            Page(
                f"desk/orders/{kind}-file/",
                subclass(views.OrdersFile, upload=kind),
                f"orders-{kind}-file",
            )
            for kind in FILES
        ),
        Page("desk/books/", views.OwnBooks, "firm-books", "DK2"),
        Page("desk/books/reconcile/", views.ReconcileOwnBooks, "firm-books-reconcile"),
    ),
    routes={
        **{f"client-orders/{kind}-file/": subclass(api.OrdersFile, upload=kind) for kind in FILES},
        "firm-books/<slug:book>/": api.OwnBooks,
    },
    steps={"client_order": Step(Right.OPERATE, ORDER, order_send)},
    rights=WorldRight,
    topics=WorldTopic,
    work={Work.SIMULATE_DESK: world_run},
    searches=(
        Search(
            "client order", _("Client's order"), listings.ORDERS, "client-order", ("reference",)
        ),
    ),
    tasks=(today.TASKS,),
    reviews=(review_of,),
)
