"""At the day end, write the statements of each firm that has asked for them.

They are stored, unlike other outbound messages, since they are made of rows that go on changing.
"""

import datetime as dt
from collections.abc import Iterator, Sequence

from django.db.models import Max, Q

from ccass.books.accounts.models import Movement
from ccass.books.market.models import Run
from ccass.books.market.services.numbers import numbers_take
from ccass.books.market.services.setting_aside import or_set_aside
from ccass.channels.swift import writing
from ccass.channels.swift.models import STATEMENT, StatementPage, Subscription
from ccass.channels.swift.statements.holdings import holding_lines, holdings_page
from ccass.channels.swift.statements.pages import paginate
from ccass.channels.swift.statements.pending import pending_lines
from ccass.channels.swift.statements.transactions import (
    closing_balances,
    transaction_lines,
    transactions_pages,
)
from ccass.channels.swift.words import HOLDINGS, PENDING, POSTINGS
from ccass.core.accounts import CLEARING_ACCOUNT
from ccass.core.calendar import HONG_KONG, at
from ccass.core.events import Event
from ccass.core.language import _
from ccass.core.words import Region
from ccass.foundation.db import bulk
from ccass.foundation.db.history import added_since, last_id, newest
from ccass.foundation.journal.models import Occurrence

_DAILY = ":22F::SFRE//DAIL", ":22F::CODE//COMP"


def statements_send(run: Run) -> None:
    if (run.region, run.event) != (Region.HONG_KONG, Event.DAY_END):
        return
    asking = Q(holdings=True) | Q(transactions=True) | Q(pending=True)
    for choice in newest(Subscription, "participant").filter(asking).order_by("participant"):
        what = _("The SWIFT statements of {firm}", firm=choice.participant_id)
        with or_set_aside(run.at, what):
            _send(choice, run.at.astimezone(HONG_KONG))


def _send(choice: Subscription, now: dt.datetime) -> None:
    firm = choice.participant_id
    sent = StatementPage.objects.filter(participant=firm)
    serials = dict(sent.values_list("type").annotate(Max("serial")))
    common = {"participant_id": firm, "bic": choice.bic, "at": now}
    common["last_movement"] = last_id(Movement)
    rows = [
        StatementPage(
            type=kind,
            serial=serials.get(kind, 0) + 1,
            account=account,
            page=place,
            pages=len(pages),
            fields="\n".join([*_general(kind, account, heading, body), *body]),
            **common,
        )
        for kind, account, heading, pages in _statements(choice, now)
        for place, body in enumerate(pages, start=1)
    ]
    for row, number in zip(rows, numbers_take("ST", len(rows)), strict=True):
        row.number = number
    bulk.insert_objects(StatementPage, rows)
    event = {"participant": firm, "at": now, "subject": STATEMENT, "action": "", "reason": ""}
    bulk.insert(Occurrence, ("number", "status"), ((row.pk, row.type) for row in rows), **event)


def _statements(
    choice: Subscription, now: dt.datetime
) -> Iterator[tuple[str, int, list[str], list[list[str]]]]:
    """Yield each statement's type, account, own general fields and pages.

    An account that the day has emptied gets an empty MT535, so that its reader can clear it.
    """
    firm, prepared = choice.participant_id, writing.prepared(now)
    since, period = _period(choice, now)
    held, moved = holding_lines(firm), transaction_lines(firm, period)
    dated = [f":98A::STAT//{now:%Y%m%d}", prepared, *_DAILY]
    if choice.holdings:
        heading = [*dated, ":22F::STTY//CUST", ":22F::STBA//SETT"]
        for account in sorted({CLEARING_ACCOUNT, *held, *moved}):
            pages = [holdings_page(page) for page in paginate(held.get(account, ()))]
            yield HOLDINGS, account, heading, pages
    if choice.transactions:
        covered = f":69B::STAT//{since:%Y%m%d%H%M%S}/{now:%Y%m%d%H%M%S}"
        heading, closing = [prepared, covered, *_DAILY, ":22F::STBA//SETT"], closing_balances(firm)
        for account in sorted({CLEARING_ACCOUNT, *moved}):
            pages = list(transactions_pages(paginate(moved.get(account, ())), closing[account]))
            yield POSTINGS, account, heading, pages
    if choice.pending:
        heading, due = [*dated, ":22H::STST//TRAN"], pending_lines(firm, now.date())
        for account in sorted({CLEARING_ACCOUNT, *due}):
            lines = paginate(due.get(account, ()))
            pages = [[field for line in page for field in line.fields] for page in lines]
            yield PENDING, account, heading, pages


def _period(choice: Subscription, now: dt.datetime) -> tuple[dt.datetime, Q]:
    """Cover all that has moved since the last day end if that had statements, or else today."""
    day_ends = Run.objects.filter(region=Region.HONG_KONG, event=Event.DAY_END, at__lt=now)
    last_day_end = day_ends.order_by("-pk").values("at")[:1]
    sent = StatementPage.objects.filter(participant=choice.participant_id, at=last_day_end)
    if last := sent.values_list("at", "last_movement").first():
        return last[0].astimezone(HONG_KONG), Q(pk__gt=last[1])
    midnight = at(now.date(), dt.time())
    return midnight, added_since(Movement, midnight)


def _general(kind: str, account: int, heading: Sequence[str], body: Sequence[str]) -> list[str]:
    """Give the general sequence from its function on. `pages` puts the rest in front of it."""
    return [
        ":23G:NEWM",
        *heading,
        f":97A::SAFE//{account}",
        f":17B::ACTI//{'Y' if body else 'N'}",
        *([] if kind == PENDING else [":17B::CONS//N"]),
        ":16S:GENL",
    ]
