import secrets
from typing import ClassVar

from django.http import HttpResponse

from ccass.core.language import _
from ccass.features.desk_tools.layouts import RECONCILIATION
from ccass.features.desk_tools.views.reconciling import Reconcile
from ccass.features.desk_tools.words import Book, DeskRight
from ccass.foundation.terminal.columns import cells, named
from ccass.foundation.terminal.forms import LayoutForm
from ccass.foundation.terminal.http import TerminalRequest
from ccass.foundation.terminal.screens import ListScreen, Screen
from ccass.practice.world import downloads
from ccass.practice.world.listings import ORDERS
from ccass.practice.world.selectors import arrived
from ccass.practice.world.today import next_step
from ccass.practice.world.words import WorldRight


class Orders(ListScreen):
    """List the made-up orders that your clients have sent, with what you have input for each."""

    title = _("Clients' Orders")
    lead = _(
        "Quote an order's reference on what you input for it. If it is late, incomplete, "
        "repeated or wrong, query its client."
    )
    listing = ORDERS
    link = "client-order"
    tools = {_("File of SIs"): "orders-si-file", _("File of ATIs"): "orders-ati-file"}
    actions = {_("Query the client"): "order-query"}
    empty = _("No order has come. Orders are made up once the operator sets desk_activity.")


class Ticket(Screen):
    title = _("Client's order")
    right = WorldRight.ORDERS

    def get(self, request: TerminalRequest, order: str) -> HttpResponse:
        row = ORDERS.row(request.actor, request.now.date(), order)
        alike = arrived(request.actor.participant, request.now).filter(reference=row["reference"])
        return self.render(
            "world/ticket.html",
            others=alike.exclude(pk=order).order_by("pk").values_list("pk", flat=True),
            title=_("Order {number}", number=order),
            order=row,
            step=next_step(request.actor, row),
            terms=cells(named(ORDERS.columns, "client at kind reference concerns stock_name"), row),
            state=cells(named(ORDERS.columns, "status instruction question reply replied_at"), row),
        )


class OrdersFile(Screen):
    title = _("Clients' Orders")
    right = WorldRight.ORDERS
    upload: ClassVar[str]

    def get(self, request: TerminalRequest) -> HttpResponse:
        return downloads.orders_file(request.actor, request.now, self.upload)


class OwnBooks(Screen):
    title = _("Firm's Books")
    right = DeskRight.RECONCILE
    lead = _(
        "These are your firm's own records. They show each client's order as done on the day that "
        "the client wanted, so a fail or a slip shows as a break."
    )

    def get(self, request: TerminalRequest) -> HttpResponse:
        if "kind" in request.GET:
            record = LayoutForm(RECONCILIATION, request.GET).record()
            return downloads.books_file(request.actor, request.now, record)
        return self.render("world/books.html", books=list(Book), is_made_up=downloads.has_books())


class ReconcileOwnBooks(Reconcile):
    """This is Reconcile, with the firm's made-up books in place of an uploaded file."""

    def file(self) -> tuple[str, str, bytes]:
        if self.request.FILES or "upload" in self.request.POST:
            return super().file()
        record = LayoutForm(RECONCILIATION, self.request.POST).record()
        name, text = downloads.books_csv(self.request.actor, self.request.now, record)
        return secrets.token_hex(16), f"{name}.csv", text.encode()
