"""Today's tasks about clients' orders, and the function that carries out each."""

import datetime as dt
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import F, QuerySet
from django.urls import reverse

from ccass.books.market.selectors import market_calendar
from ccass.core.actors import Actor, Right
from ccass.core.calendar import PURGED_AFTER
from ccass.core.language import _
from ccass.core.phrases import labelled, sentences
from ccass.core.words import Word
from ccass.features.nominee.words import NomineeRight
from ccass.foundation.db.compiled import any_where
from ccass.foundation.declarations.finding import Tasks
from ccass.foundation.terminal.columns import Row
from ccass.foundation.terminal.today import Task
from ccass.practice.world.listings import ORDERS
from ccass.practice.world.models import ClientOrder
from ccass.practice.world.review import deadline_of
from ccass.practice.world.words import OrderKind, OrderStatus, WorldHeading, WorldRight

_INPUTS: dict[str, tuple[Word, str, str]] = {
    OrderKind.MOVE: (Right.ATI_INPUT, _("Input ATI"), "ati-input"),
    OrderKind.ELECT: (NomineeRight.INSTRUCT, _("Input Election Instruction"), "election-input"),
}
_OF_AN_SI = Right.SI_INPUT, _("Input SI"), "si-input"


class Step(NamedTuple):
    label: str
    url: str


def next_step(actor: Actor, order: Row) -> Step | None:
    """Open the function for an order. Only its reference is filled in: the rest is the job."""
    if order["type"] and order["instruction"] and actor.may(Right.SI_ENQUIRE):
        return Step(_("Open your SI"), reverse("si", args=[order["instruction"]]))
    right, label, screen = _INPUTS.get(order["kind"], _OF_AN_SI)
    if order["status"] != OrderStatus.TO_DO or not actor.may(right):
        return None
    return Step(label, reverse(screen, query={"reference": order["reference"]}))


def _to_do(actor: Actor, today: dt.date) -> QuerySet[Any]:
    since = {"due__gte": today - PURGED_AFTER}
    if not any_where(ClientOrder, participant=actor.participant, **since):
        return ClientOrder.objects.none()  # The query below is slow to build.
    recent = ORDERS.query(actor, today).filter(**since)
    soonest = F("settlement_date").asc(nulls_first=True)
    return recent.filter(status=OrderStatus.TO_DO).order_by(soonest, "pk")


def _describe(_actor: Actor, _now: dt.datetime, fetched: list[Row]) -> Iterator[Task]:
    calendar = market_calendar()
    for order in ORDERS.rows(fetched):
        day, page = order["settlement_date"], reverse("client-order", args=[order["number"]])
        has_day = day and day.year in calendar.years and calendar.is_business_day(day)
        yield Task(
            labelled(order["client"], order["reference"]),
            order["currency"],
            order["amount"],
            deadline_of(order["kind"], day, calendar) if has_day else None,
            sentences(order["ticket"], order["reply"]),
            order["number"],
            page,
            _("Read the order"),
            page,
        )


TASKS = Tasks(
    WorldHeading.ORDERS,
    WorldRight.ORDERS,
    "client-orders?status=to_do",
    _to_do,
    _describe,
    comes_first=True,
)
