from typing import Any

from django.db.models import QuerySet
from django.urls import NoReverseMatch, reverse

from ccass.channels.presets.models import Preset
from ccass.core import parse
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.records import Layout
from ccass.core.refusals import Code, Refusal
from ccass.foundation.terminal.http import view_at
from ccass.foundation.terminal.input import InputScreen
from ccass.foundation.terminal.screens import ListScreen, Screen


def presets(actor: Actor) -> QuerySet[Preset]:
    return Preset.objects.filter(user__username=actor.username).order_by("name")


def screen_named(name: str) -> type[Screen]:
    """Find a screen by its URL's name. Refuse any but a list, or a form that keeps templates."""
    try:
        view: type = getattr(view_at(reverse(name)), "view_class", object)
    except NoReverseMatch:
        view = object
    if issubclass(view, ListScreen) or (issubclass(view, InputScreen) and view.keeps_templates):
        return view
    message = _("Nothing can be kept for that screen. Name a list, or an instruction's form.")
    raise Refusal(Code.INVALID, message, field="screen")


def fields_of(screen: Any) -> Layout:
    """Return the fields that a screen can read from its URL's query."""
    layout: Layout = (
        screen.listing.filter_layout if issubclass(screen, ListScreen) else screen.layout
    )
    return layout


def kept_fields(screen: type[Screen]) -> Layout:
    """Return the fields that a preset may keep. A template keeps no date, which would soon pass."""
    fields = fields_of(screen).fields.values()
    is_list = issubclass(screen, ListScreen)
    return Layout(*(each for each in fields if is_list or each.parse is not parse.date))
