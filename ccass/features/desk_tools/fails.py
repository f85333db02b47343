"""A firm's fails, with what each has cost and what is known of when it will settle."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from operator import itemgetter
from typing import Any

from django.db.models import Sum

from ccass.books.market.kept import kept
from ccass.books.market.selectors import market_calendars
from ccass.books.market.valuation import Valuer
from ccass.books.money.models import Charge
from ccass.core.actors import Actor
from ccass.core.amounts import ZERO
from ccass.core.fails import days_overdue
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.refusals import not_yours
from ccass.core.tariff import Fee
from ccass.core.words import Side
from ccass.features.desk_tools.backlog import Backlog, last_day_run
from ccass.features.desk_tools.models import Chase, FailNote
from ccass.features.desk_tools.outstanding import NOT_INPUT, Outstanding
from ccass.features.desk_tools.words import ChaseStatus, Whose
from ccass.foundation.journal.selectors import HistoryStep
from ccass.foundation.terminal.columns import Column, Row, Style

NUMBER = Column("number", _("Number"), Style.CODE)
WHAT = Column("what", _("What"))
WHOSE = Column("whose", _("Whose doing"), words=Whose)
WHY = Column("why", _("Why"))
VALUE = Column("value", _("Value in HKD"), Style.MONEY)
TERMS = (
    Column("reference", _("Reference"), brief=False),
    Column("type", _("Type"), words=Side, brief=False),
    Column("counterparty", _("Counterparty"), Style.CODE, brief=False),
    Column("stock", _("Stock"), Style.CODE, brief=False),
    Column("account", _("Account"), Style.NUMBER, brief=False),
    Column("quantity", _("Open quantity"), Style.QUANTITY, brief=False),
    Column("due", _("Due"), Style.DATE, brief=False),
)
COLUMNS = (
    NUMBER,
    WHAT,
    Column("age", _("Days overdue"), Style.NUMBER),
    VALUE,
    Column("cost", _("Cost so far"), Style.MONEY),
    WHOSE,
    WHY,
    Column("promised", _("Promised for"), Style.DATE),
    Column("note", _("Latest note")),
    *TERMS,
)
TOTALS = (
    Column("count", _("Fails"), Style.QUANTITY),
    VALUE,
    Column("cost", _("Cost so far"), Style.MONEY),
)


def fails_of(actor: Actor, now: dt.datetime) -> list[Row]:
    """List what has missed its day and is still open, oldest first."""
    return kept(_rows, actor.participant, now.replace(second=59))


def fail_of(actor: Actor, now: dt.datetime, number: str) -> Row:
    if found := [each for each in fails_of(actor, now) if each["number"] == number]:
        return found[0]
    raise not_yours()


def described(day: dt.date, items: Sequence[Outstanding]) -> list[dict[str, Any]]:
    """Give each item the columns that Enquire Fails and the debrief share."""
    valuer = Valuer(day, (each.stock for each in items))
    return [
        {name: getattr(each, name) for name in ("number", "what", "whose", "why", "page")}
        | {c.name: getattr(each, "side" if c.name == "type" else c.name) for c in TERMS}
        | {"value": valuer.value(each.stock, each.quantity, each.amount, each.currency)}
        for each in items
    ]


def totals_by(name: str, rows: Iterable[Row]) -> list[Row]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[name]].append(row)
    return [
        {
            name: key,
            "count": len(group),
            "value": _total("value", group),
            "cost": _total("cost", group),
        }
        for key, group in sorted(groups.items())
    ]


def history_of(firm: str, number: str) -> list[HistoryStep]:
    """List the notes on a delivery, and its chases with their answers, in order of time."""
    steps = [
        HistoryStep(each.at, _("Note"), each.by, _with_promise(each.note, each.promised))
        for each in FailNote.objects.filter(participant=firm, subject=number).order_by("pk")
    ]
    for each in Chase.objects.filter(participant=firm, subject=number).order_by("pk"):
        steps.append(HistoryStep(each.at, _("Chased"), firm, each.note))
        if each.answered_at:
            told = _with_promise(each.answer, each.promised)
            answer = ChaseStatus(each.status).label
            steps.append(HistoryStep(each.answered_at, answer, each.counterparty, told))
    return sorted(steps, key=lambda each: each.at)


def _rows(firm: str, now: dt.datetime) -> list[Row]:
    today, calendars = now.date(), market_calendars()
    backlog = Backlog(firm, today, due_by=last_day_run(now))
    failed = [each for each in backlog.at(now) if each.has_failed(now) and each.moves_stock]
    fees = Charge.objects.filter(
        participant=firm, fee=Fee.DEFAULT, subject__among=[each.position for each in failed]
    )
    costs = dict(fees.values_list("subject").annotate(Sum("amount")))
    notes, promises = _latest_notes(firm, [each.number for each in failed])
    rows: list[Row] = [
        row
        | {
            "is_input": each.status != NOT_INPUT,
            "age": days_overdue(each.due, today, calendars[each.market]),
            "cost": costs.get(each.position, ZERO),
            "promised": promises.get(each.number),
            "note": notes.get(each.number, ""),
        }
        for each, row in zip(failed, described(today, failed), strict=True)
    ]
    return sorted(rows, key=itemgetter("due", "number"))


def _latest_notes(firm: str, numbers: Sequence[str]) -> tuple[dict[str, str], dict[str, dt.date]]:
    """Return the latest words on each delivery and its latest promise, from notes or answers."""
    own = {"participant": firm, "subject__among": numbers}
    noted = FailNote.objects.filter(**own).order_by("pk")
    answered = Chase.objects.filter(**own, answered_at__isnull=False).order_by("pk")
    said = sorted(
        [
            *answered.values_list("answered_at", "subject", "answer", "promised"),
            *noted.values_list("at", "subject", "note", "promised"),
        ],
        key=itemgetter(0),
    )
    return (
        {number: text for _at, number, text, _promised in said if text},
        {number: promised for _at, number, _text, promised in said if promised},
    )


def _with_promise(text: str, promised: dt.date | None) -> str:
    return sentences(_("Promised for {date}.", date=promised) if promised else "", text)


def _total(name: str, rows: Iterable[Row]) -> Decimal:
    return sum((row[name] or ZERO for row in rows), ZERO)
