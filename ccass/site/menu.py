"""The frame around every page: the menu, and the header's clock."""

from functools import cache
from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.functional import SimpleLazyObject

from ccass.core.actors import Actor, Right
from ccass.timetable.selectors import clock_state

#: URL names by heading. An item takes its label and its right from its screen.
MENU = {
    "Settlement Instruction": (
        "si-input",
        "si-changeable",
        "si-deletable",
        "si-list",
        "si-alleged",
    ),
    "Settlement": ("positions",),
    "Stock Accounts": ("stock-balances", "stock-movements", "stock-accounts"),
    "Money": ("money-balances", "money-postings"),
    "Reports": ("reports",),
    "Operator": ("day", "runs", "files", "audit"),
    "Administration": (
        "admin:participants_participant_changelist",
        "admin:participants_user_changelist",
        "admin:market_security_changelist",
        "admin:market_parameter_changelist",
        "admin:index",
    ),
    "Market": ("securities", "participants", "holidays", "advance"),
    "User": ("audit-trail", "tokens", "password"),
}


class Item(NamedTuple):
    label: str
    url: str
    right: Right | None


@cache
def _item(name: str) -> Item:
    url = reverse(name)
    view: Any = resolve(url).func
    if hasattr(view, "view_class"):
        return Item(view.view_class.title, url, view.view_class.needs())
    if hasattr(view, "model_admin"):
        return Item(view.model_admin.opts.verbose_name_plural.title(), url, Right.OPERATE)
    return Item("All Admin Pages", url, Right.OPERATE)


def menu(actor: Actor) -> dict[str, list[Item]]:
    allowed = {
        heading: [item for item in map(_item, names) if actor.may(item.right)]
        for heading, names in MENU.items()
    }
    return {heading: items for heading, items in allowed.items() if items}


def frame(request: HttpRequest) -> dict[str, Any]:
    actor = getattr(request, "actor", None)
    if actor is None:
        return {"is_demo": settings.DEMO}
    return {
        "is_demo": settings.DEMO,
        "menu": menu(actor),
        "may": dict.fromkeys(actor.rights, True),
        "clock": SimpleLazyObject(clock_state),
    }
