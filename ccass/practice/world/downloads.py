"""The files that a desk is given: its orders to upload, and its own books to reconcile."""

import datetime as dt

from django.http import HttpResponse

from ccass.books.market.selectors import rules_fixed
from ccass.core.actors import Actor
from ccass.core.calendar import at
from ccass.core.language import _
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.features.desk_tools.selectors import require_market_day
from ccass.features.desk_tools.words import DeskRight
from ccass.foundation.terminal.http import csv_download
from ccass.practice.world.books import FirmBooks
from ccass.practice.world.listings import ORDERS
from ccass.practice.world.models import PlannedDay
from ccass.practice.world.tickets import orders_csv
from ccass.practice.world.words import OrderKind, OrderStatus, WorldRight


def orders_file(actor: Actor, now: dt.datetime, upload: str) -> HttpResponse:
    """Give the orders for which nothing has been input. A move is left out until its day."""
    actor.require(WorldRight.ORDERS)
    new = ORDERS.query(actor, now.date()).filter(status=OrderStatus.TO_DO, instruction__isnull=True)
    due = new.exclude(kind=OrderKind.MOVE, settlement_date__gt=now.date()).order_by("pk")
    return csv_download(orders_csv(upload, ORDERS.rows(due)), f"orders-{upload}-{now:%Y%m%d-%H%M}")


def has_books() -> bool:
    return PlannedDay.objects.exists()


def books_csv(actor: Actor, now: dt.datetime, record: Record) -> tuple[str, str]:
    """Return the name and the text of one of the firm's books, as at the end of a day or now."""
    actor.require(DeskRight.RECONCILE)
    require_sound([record])
    require_market_day(day := record.get("date") or now.date(), now)
    if not has_books():
        message = _("This market makes up no books. Upload your own to Reconcile.")
        raise Refusal(Code.NOT_AVAILABLE, message)
    with rules_fixed():
        books = FirmBooks(actor, min(now, at(day, dt.time.max)))
        return f"books-{record['kind']}-{day}", books.csv(record["kind"])


def books_file(actor: Actor, now: dt.datetime, record: Record) -> HttpResponse:
    name, text = books_csv(actor, now, record)
    return csv_download(text, name)
