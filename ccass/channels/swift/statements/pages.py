"""Split a statement into pages, and compose each page's message."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ccass.channels.swift import fin, writing
from ccass.channels.swift.advices import Advice
from ccass.channels.swift.models import StatementPage
from ccass.channels.swift.references import Reference
from ccass.core.language import _
from ccass.foundation.journal.models import Occurrence

#: This leaves room in a message for its headers and its general sequence.
_ROOM = fin.MAX_LENGTH - 1000
#: This is the most that a page may put round one line: a stock's sequence, and its balances.
_WRAPPING = 150


class Line(NamedTuple):
    """One holding or one transaction of a statement."""

    fields: Sequence[str]
    stock: str = ""
    #: What it added to the account.
    change: int = 0


def paginate(lines: Iterable[Line]) -> list[list[Line]]:
    """Fill as few pages as will hold the lines. A statement with no line has one empty page."""
    pages: list[list[Line]] = [[]]
    used = 0
    for line in lines:
        size = len("\r\n".join(line.fields)) + _WRAPPING
        if used + size > _ROOM:
            pages.append([])
            used = 0
        pages[-1].append(line)
        used += size
    return pages


def statement_pages(references: Mapping[int, Reference]) -> dict[int, Advice]:
    """Compose the message for each of these events, all of which tell of a page."""
    if not references:
        return {}
    events = dict(Occurrence.objects.filter(pk__among=references).values_list("number", "pk"))
    return {
        events[page.pk]: _advice(page, references[events[page.pk]])
        for page in StatementPage.objects.filter(pk__among=events)
    }


def _advice(page: StatementPage, reference: Reference) -> Advice:
    place = "ONLY" if page.pages == 1 else "LAST" if page.page == page.pages else "MORE"
    fields = [
        ":16R:GENL",
        f":28E:{page.page}/{place}",
        f":13A::STAT//{(page.serial - 1) % 999 + 1:03}",
        f":20C::SEME//{reference.of()}",
        *page.fields.split("\n"),
    ]
    details = _(
        "Statement of account {account}, page {page} of {pages}.",
        account=page.account,
        page=page.page,
        pages=page.pages,
    )
    text = writing.message(page.type, page.bic, page.at, fields)
    return Advice(page.type, "", "", "", "", [], details, text)
