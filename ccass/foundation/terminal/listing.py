"""A list is declared once, and serves both its screen and its route."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet, Sum

from ccass.core import codes, parse
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.records import Field, Layout, Record
from ccass.core.refusals import not_yours
from ccass.core.words import Word
from ccass.foundation.terminal.columns import Cell, Column, Row, paths, shape

MOST_TOTALS = 20


@dataclass(frozen=True)
class Filter:
    name: str
    label: str
    parse: Callable[[str], object]
    #: An ORM lookup, if not `name`; or a function of the value.
    lookup: str | Callable[[Any], Q] = ""

    def condition(self, value: object) -> Q:
        if callable(self.lookup):
            return self.lookup(value)
        lookup = self.lookup or self.name
        if self.parse is parse.stock_code and codes.is_mainland(str(value)):
            lookup += "__mainland_code"
        return Q((lookup, value))


def between(lookup: str) -> tuple[Filter, Filter]:
    return (
        Filter("date_from", _("From date"), parse.date, f"{lookup}__gte"),
        Filter("date_to", _("To date"), parse.date, f"{lookup}__lte"),
    )


@dataclass(frozen=True, eq=False)
class Listing:
    #: What one row is called in the API's schema.
    name: str
    #: None opens it to everyone who has logged in.
    right: Word | None
    #: All that the actor may see on the market's date, and nothing else.
    select: Callable[[Actor, dt.date], QuerySet[Any]]
    columns: tuple[Column, ...]
    filters: tuple[Filter, ...] = ()
    order: tuple[str, ...] = ("-pk",)
    #: Names of columns: those to group the rows by, then the one to add up.
    totals: tuple[str, ...] = ()
    #: The field that names a row in an address.
    key: str = "pk"
    #: Fetches the row with a key as `query` would, where that is worth a compiled query.
    fetch_one: Callable[[Actor, dt.date, Any], Iterable[Row]] | None = None

    @cached_property
    def filter_layout(self) -> Layout:
        return Layout(*(Field(each.name, each.label, each.parse) for each in self.filters))

    def query(self, actor: Actor, today: dt.date, wanted: Record | None = None) -> QuerySet[Any]:
        given: Mapping[str, Any] = wanted.values if wanted else {}
        conditions = [
            f.condition(given[f.name]) for f in self.filters if given.get(f.name, "") != ""
        ]
        return self.select(actor, today).filter(*conditions).values("pk", *paths(self.columns))

    def totals_of(self, query: QuerySet[Any]) -> list[list[Cell]]:
        """Over all that a query finds, for its first groups and, if there is one, the next."""
        if not self.totals:
            return []
        *by, added = (next(c for c in self.columns if c.name == name) for name in self.totals)
        grouped = query.values_list(*paths(by)).annotate(added_up=Sum(added.path))
        found = grouped.exclude(added_up=None).order_by(*paths(by))[: MOST_TOTALS + 1]
        return [list(map(Cell, [*by, added], row)) for row in found]

    def rows(self, fetched: Iterable[Row]) -> list[Row]:
        return [shape(self.columns, each) | {"pk": each["pk"]} for each in fetched]

    def row(self, actor: Actor, today: dt.date, pk: object) -> Row:
        """Another participant's row is as missing as one that never was."""
        if found := self.rows((self.fetch_one or self._fetch_one)(actor, today, pk)):
            return found[0]
        raise not_yours()

    def _fetch_one(self, actor: Actor, today: dt.date, pk: object) -> Iterable[Row]:
        return self.query(actor, today).filter(Q((self.key, pk)))
