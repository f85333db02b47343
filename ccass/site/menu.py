"""The frame around every page: the menu, the header's clock, and the operator's warning."""

from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import get_script_prefix
from django.utils.functional import SimpleLazyObject
from django.utils.translation import get_language

from ccass.books.participants.recipients import may_open
from ccass.core.actors import Actor, Right
from ccass.operating.timetable.alerts import RunAlert, run_alert
from ccass.operating.timetable.selectors import clock_state
from ccass.practice.exercises.selectors import exercise_of
from ccass.site.classroom.closed import is_closed_in_class
from ccass.site.functions import MENU, PRACTICE, Function, functions_under
from ccass.site.session_checks import is_admitted

#: A menu of up to this many items is all open.
_SHORT = 24


class Section(NamedTuple):
    heading: str
    items: list[Function]
    is_open: bool
    is_current: bool


def menu(actor: Actor, path: str = "", language: str = "") -> list[Section]:
    """Of the functions that the actor may use."""
    sections, mount = [], get_script_prefix().removesuffix("/")
    for heading in (PRACTICE, *MENU) if exercise_of(actor) else MENU:
        functions = functions_under(heading, language or get_language())
        allowed = (f for f in functions if actor.may(f.right) and may_open(actor, f.url))
        items = [f for f in allowed if f.is_offered(actor)]
        if settings.CLASSROOM:
            items = [f._replace(url=mount + f.url) for f in items if not is_closed_in_class(f.url)]
        if items:
            is_current = any(item.url == path for item in items)
            sections.append(
                Section(heading.label, items, is_current or heading.is_usual, is_current)
            )
    is_short = sum(len(section.items) for section in sections) <= _SHORT
    return [each._replace(is_open=True) for each in sections] if is_short else sections


def _trouble(request: HttpRequest, actor: Actor) -> RunAlert | None:
    trouble = run_alert(actor) if actor.may(Right.OPERATE) else None
    return trouble if trouble and is_admitted(request) else None


def frame(request: HttpRequest) -> dict[str, Any]:
    actor = getattr(request, "actor", None)
    if actor is None:
        return {"is_demo": settings.DEMO}
    return {
        "is_demo": settings.DEMO,
        "menu": menu(actor, request.path),
        "may": dict.fromkeys(actor.rights, True),
        "clock": SimpleLazyObject(clock_state),
        "trouble": SimpleLazyObject(lambda: _trouble(request, actor)),
    }
