"""What one package offers, and the collecting of what all the installed packages offer."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar, cast

from django.apps import apps
from django.core.exceptions import ImproperlyConfigured
from django.db.models import Model
from django.utils.functional import SimpleLazyObject
from django.utils.module_loading import module_has_submodule

from ccass.core.events import Occasion
from ccass.core.windows import Window
from ccass.core.words import Word
from ccass.core.work import Work
from ccass.foundation.db.scope import Scope

if TYPE_CHECKING:  # These need the models, some of which import this module.
    from ccass.foundation.declarations.finding import Queue, Search, Tasks
    from ccass.foundation.declarations.functions import Function, MenuHeading
    from ccass.foundation.declarations.steps import Step
    from ccass.foundation.terminal.api.routes import Route

K = TypeVar("K")
V = TypeVar("V")


@dataclass(frozen=True, kw_only=True)
class Feature:
    #: What users can do. Each gives its screens, menu entry, routes and scenario steps.
    functions: Sequence[Function] = ()
    #: The menu headings that it adds. Any feature may put a function under any heading.
    headings: Sequence[MenuHeading] = ()
    #: Routes that are written out as classes, by their paths under `/api/v1/`.
    routes: Mapping[str, type[Route]] = field(default_factory=dict)
    #: Scenario steps that none of its functions gives, by name.
    steps: Mapping[str, Step] = field(default_factory=dict)
    #: The rights that it adds to `Right`. A clerk has them by default.
    rights: Iterable[Word] = ()
    #: The kinds of audit trail entry that it adds to `Topic`.
    topics: Iterable[Word] = ()
    #: Its service windows, for the timetable that users read. The rule book gives their hours.
    windows: Sequence[Window] = ()
    #: How it does its pieces of the timetable's work. Each returns a sentence for the log of runs.
    work: Mapping[Work, Callable[[Occasion], str]] = field(default_factory=dict)
    #: Each is a `Report`. That type reads the books, so it cannot be named from here.
    reports: Sequence[Any] = ()
    #: Its append-only tables. Each edition of a report keeps the last id of every one.
    histories: Sequence[type[Model]] = ()
    #: What it does with each `Run` that has made reports, by one of its `histories`. Nothing is
    #: called while that table is empty, so a service for which no firm has asked costs no query.
    after_reports: Mapping[type[Model], Callable[[Any], None]] = field(default_factory=dict)
    #: Each is a `Register`, a table that the operator keeps. That type also reads the books.
    registers: Sequence[Any] = ()
    #: Its checks of the books, by title. Each yields a sentence for every fault within its `Scope`.
    checks: Mapping[str, Callable[[Scope], Iterator[str]]] = field(default_factory=dict)
    searches: Sequence[Search] = ()
    tasks: Sequence[Tasks] = ()
    queues: Sequence[Queue] = ()
    #: What it knows of clients' orders, for the desk's tools. Each takes a firm and the first day
    #: that matters, and returns a `Review`. That type is a feature's, so it cannot be named here.
    reviews: Sequence[Callable[[str, dt.date], Any]] = ()


@cache
def features() -> tuple[Feature, ...]:
    """The `FEATURE` of each installed app that has a `feature.py`, lowest layer first.

    This imports those files, so nothing that they import may call it while it is being imported.
    """
    installed = reversed(list(apps.get_app_configs()))
    declaring = (app for app in installed if module_has_submodule(app.module, "feature"))
    return tuple(import_module(f"{app.name}.feature").FEATURE for app in declaring)


def collected(
    of_feature: Callable[[Feature], Iterable[tuple[K, V]]], shared: Mapping[K, V] | None = None
) -> dict[K, V]:
    """One table of the `shared` entries and every feature's. It is filled when it is first read."""

    def collect() -> dict[K, V]:
        table = dict(shared or {})
        for key, value in (entry for feature in features() for entry in of_feature(feature)):
            if key in table:
                raise ImproperlyConfigured(f"{key} is declared twice.")
            table[key] = value
        return table

    return cast("dict[K, V]", SimpleLazyObject(collect))


class Vocabulary:
    """Words that several features declare. It can stand wherever a `Word` class can."""

    def __init__(self, of_feature: Callable[[Feature], Iterable[Word]], *shared: Word) -> None:
        self._of_feature, self._shared = of_feature, shared

    @cached_property
    def _by_code(self) -> dict[str, Word]:
        declared = (word for feature in features() for word in self._of_feature(feature))
        return {word.value: word for word in (*self._shared, *declared)}

    def __iter__(self) -> Iterator[Word]:
        return iter(self._by_code.values())

    def __call__(self, value: str, /) -> Word:
        return self._by_code[value]
