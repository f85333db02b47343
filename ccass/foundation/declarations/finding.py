"""How a feature's rows are found: by Search, and on Today."""

import datetime as dt
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlsplit

from django.db.models import Q, QuerySet

from ccass.core.actors import Actor
from ccass.core.words import Word
from ccass.foundation.terminal.listing import Listing
from ccass.foundation.terminal.today import Task


class Search(NamedTuple):
    #: What the API calls this kind of row, and what people read.
    kind: str
    label: str
    listing: Listing
    #: The name of the URL that takes a row's number. If it ends in `=`, the number is its query.
    screen: str
    #: Fields that may match anywhere.
    texts: tuple[str, ...] = ()
    #: Fields whose end may match. The first is the row's number.
    numbers: tuple[str, ...] = ("number",)


class Tasks(NamedTuple):
    """Rows that Today describes one by one. Several features may share a heading."""

    heading: Word
    right: Word
    #: The name of the URL that lists them all, with any query.
    screen: str
    #: All that waits for the actor on the market's date, most pressing first.
    select: Callable[[Actor, dt.date], QuerySet[Any]]
    #: Describes the first few together, so that it need not make a query for each.
    describe: Callable[[Actor, dt.datetime, list[Any]], Iterable[Task]]
    #: Whether the day's other work follows from these, so that they head the page.
    comes_first: bool = False


class Queue(NamedTuple):
    """Rows that Today, or the operator's Market Day, only counts."""

    label: str
    #: The name of the URL that lists them. Any query after it narrows the count too.
    screen: str
    listing: Listing
    wanted: Q = Q()

    def length(self, actor: Actor, today: dt.date) -> int:
        asked = self.listing.filter_layout.read(dict(parse_qsl(urlsplit(self.screen).query)))
        return self.listing.query(actor, today, asked).filter(self.wanted).values("pk").count()
