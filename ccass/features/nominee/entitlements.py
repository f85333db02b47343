"""Show a participant each line that it gives or gets, with its working and how sure it is."""

import datetime as dt
from collections.abc import Iterator, Sequence

from django.db.models import Q

from ccass.core.actors import Actor
from ccass.core.calendar import DAY
from ccass.core.language import _
from ccass.core.nominee.lines import Ground, Line, Stage, converted, earned, holdings_of, instructed
from ccass.core.nominee.terms import Kind
from ccass.core.nominee.working import working
from ccass.features.nominee.models import Announcement, AnnouncementDetails
from ccass.features.nominee.selectors import LIVE, bases_of, choices_of, lines_of
from ccass.features.nominee.words import Standing
from ccass.foundation.terminal.columns import Column, Row, Style

#: An announcement stays in the summaries for this long after its payment date.
SHOWN_FOR = 30 * DAY
OF_ANNOUNCEMENT = (
    Column("announcement", _("Announcement"), Style.CODE),
    Column("kind", _("Kind"), words=Kind),
    Column("stock", _("Stock"), Style.CODE),
)
LINE = (
    Column("ground", _("For"), words=Ground),
    Column("account", _("Account"), Style.NUMBER),
    Column("subject", _("Arises from"), Style.CODE),
    Column("counterparty", _("With"), Style.CODE, brief=False),
    Column("working", _("Working")),
    Column("currency", _("Ccy"), Style.CODE),
    Column("amount", _("Amount"), Style.SIGNED_MONEY),
    Column("shares", _("Shares"), Style.QUANTITY),
    Column("shares_of", _("Of stock"), Style.CODE),
    Column("date", _("Due"), Style.DATE, brief=False),
    Column("status", _("Status"), Style.STATUS, words=Standing),
)


def recent(today: dt.date) -> list[Announcement]:
    is_recent = Q(status__in=LIVE) | Q(effective_payment_date__gte=today - SHOWN_FOR)
    return list(Announcement.objects.filter(is_recent).order_by("-pk"))


def recent_rows(actor: Actor, now: dt.datetime) -> list[Row]:
    return rows_for(actor.participant, now.date(), recent(now.date()))


def rows_for(firm: str, today: dt.date, announcements: Sequence[Announcement]) -> list[Row]:
    """Return the lines that are stored, and those that holdings and instructions now promise."""
    if not firm:
        return []
    numbers = [each.pk for each in announcements]
    stored, choices = lines_of(numbers, firm), choices_of(numbers, firm)
    bases = bases_of({each.stock_id for each in announcements if not each.has_ended}, today, firm)
    rows = []
    for each in announcements:
        lines = [(line, standing(each, line)) for line in stored[each.pk]]
        if not (each.has_ended or each.paid_at):
            coming = _provisional(each, bases[each.stock_id])
            lines += ((line, Standing.PROVISIONAL) for line in coming)
            asked = instructed(each.terms, stored[each.pk], choices[each.pk])
            lines += ((line, Standing.EXPECTED) for line in asked)
        rows += [row_of_line(firm, each.pk, each, *pair) for pair in lines]
    return rows


def standing(of: AnnouncementDetails, line: Line) -> Standing:
    if line.stage == Stage.AT_ONCE or (line.stage == Stage.RIGHTS and of.rights_credited_at):
        return Standing.BOOKED
    if of.cancelled:
        return Standing.CANCELLED
    is_done = of.credited_at if line.shares else of.paid_at
    return Standing.BOOKED if is_done and of.kind != Kind.MEETING else Standing.FINAL


def row_of_line(firm: str, number: str, of: AnnouncementDetails, line: Line, status: str) -> Row:
    """What the firm receives is positive."""
    sign = 1 if line.payee == firm else -1
    dates = {Stage.RIGHTS: of.effective_rights_date, Stage.PAYMENT: of.effective_payment_date}
    return {
        "announcement": number,
        "kind": of.kind,
        "stock": of.stock_id,
        "ground": line.ground,
        "account": line.earned_in,
        "subject": line.subject,
        "counterparty": line.payer if sign > 0 else line.payee,
        "quantity": line.quantity,
        "working": working(of.terms, line),
        "currency": line.currency,
        "amount": sign * line.amount if line.currency else None,
        "shares": sign * line.shares if line.stock else None,
        "shares_of": line.stock,
        "date": dates.get(Stage(line.stage)),
        "status": status,
    }


def _provisional(of: Announcement, bases: Sequence[Line]) -> Iterator[Line]:
    """A split takes the holdings as they stand on its day, so it is provisional until then."""
    if of.kind == Kind.SPLIT:
        for (firm, account), quantity in holdings_of(bases).items():
            yield from converted(of.terms, firm, account, quantity)
    elif not of.recorded_at:
        yield from earned(of.terms, bases)
