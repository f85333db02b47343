"""Go to a function or a preset, by its name or its code. Anything else is searched for."""

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.presets.selectors import presets
from ccass.site.functions import Function
from ccass.site.menu import menu
from ccass.terminal.http import TerminalRequest
from ccass.terminal.screens import Screen


class GoTo(Screen):
    title = _("Go to")
    right = None

    def get(self, request: TerminalRequest) -> HttpResponse:
        typed = request.GET.get("q", "").strip()
        found = _places(request.actor, typed.casefold().split())
        if len(found) == 1:
            return redirect(found[0].url)
        search = reverse("search", query={"q": typed})
        if not found and request.actor.participant:
            return redirect(search)
        return self.render("site/go.html", found=found, typed=typed, search=search)


def _places(actor: Actor, words: list[str]) -> list[Function]:
    """Those with that very code or name, in any language; or else those with all the words."""

    def is_named(place: Function) -> bool:
        return words in ([place.code.casefold()], place.label.casefold().split())

    def has_words(place: Function) -> bool:
        return all(word in place.label.casefold() for word in words)

    kept = [Function("", each.name, each.url, None) for each in presets(actor)]
    in_any = [each for code, _name in settings.LANGUAGES for each in _functions(actor, code)]
    for fits in (is_named, has_words):
        if urls := {each.url for each in (*in_any, *kept) if fits(each)}:
            return [each for each in (*_functions(actor), *kept) if each.url in urls]
    return []


def _functions(actor: Actor, language: str = "") -> list[Function]:
    return [each for section in menu(actor, language=language) for each in section.items]
