"""Put the functions that the features declare under the menu's headings."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

from django.urls import resolve, reverse
from django.utils import translation

from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.words import Word
from ccass.foundation.declarations.feature import collected, features
from ccass.foundation.terminal.http import unmounted
from ccass.foundation.terminal.screens import Screen


@dataclass(frozen=True, eq=False)
class Heading:
    label: str
    #: The names of its screens' URLs, by code, in the menu's order.
    functions: dict[str, str]
    #: Whether it is open unless the user has closed it.
    is_usual: bool = False


PRACTICE = Heading(_("Practice"), {"EX1": "exercise"}, is_usual=True)


def _menu() -> Iterator[Heading]:
    by_code = collected(lambda feature: ((f.code, f) for f in feature.functions if f.code))
    headings = sorted((h for f in features() for h in f.headings), key=attrgetter("place"))
    under: dict[str, dict[str, str]] = {each.letters: {} for each in headings}
    for each in sorted(
        by_code.values(), key=lambda f: (int((f.after or f.code)[2:]), int(f.code[2:]))
    ):
        under[each.code[:2]][each.code] = each.name
    return (Heading(each.label, under[each.letters], each.is_usual) for each in headings)


MENU = tuple(_menu())


class Function(NamedTuple):
    code: str
    label: str
    url: str
    right: Word | None
    is_offered: Callable[[Actor], bool] = Screen.is_offered


@cache
def functions_under(heading: Heading, language: str) -> list[Function]:
    """Each takes its label and its right from its screen. Its address is `unmounted`."""
    with translation.override(language):
        return [
            _function(code, unmounted(reverse(name))) for code, name in heading.functions.items()
        ]


def _function(code: str, url: str) -> Function:
    view: Any = resolve(url).func
    if hasattr(view, "view_class"):
        screen = view.view_class
        return Function(code, str(screen.title), url, screen.needs(), screen.is_offered)
    label = str(_("All Admin Pages"))
    if hasattr(view, "model_admin"):
        plural = str(view.model_admin.opts.verbose_name_plural)
        label = re.sub(r"\b[a-z]", lambda first: first[0].upper(), plural)
    return Function(code, label, url, Right.OPERATE)
