import datetime as dt
from collections.abc import Iterable
from dataclasses import replace
from operator import itemgetter
from typing import Any

from django.db.models import F, Q, QuerySet
from django.http import HttpResponse

from ccass.channels.swift.advices import advices
from ccass.channels.swift.allegements import allegements
from ccass.channels.swift.corporate.asking import services
from ccass.channels.swift.corporate.notices import notices
from ccass.channels.swift.models import ANSWER, STATEMENT, Inbound
from ccass.channels.swift.references import references
from ccass.channels.swift.selectors import (
    OF_ANNOUNCEMENTS,
    following,
    inbound,
    outbound,
    subscriptions,
)
from ccass.channels.swift.statements.pages import statement_pages
from ccass.channels.swift.subscribing import CHOICE
from ccass.channels.swift.words import Function, Verdict
from ccass.channels.swift.writing import as_file
from ccass.core import parse
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.features.nominee.words import NomineeRight
from ccass.foundation.journal.models import Subject
from ccass.foundation.terminal import by
from ccass.foundation.terminal.columns import Column, Row, Style
from ccass.foundation.terminal.http import download
from ccass.foundation.terminal.listing import Filter, Listing, between

_MOST_IN_A_FILE = 20_000
_TYPE = Column("type", "MT", Style.CODE)
_SI = Column("instruction", "SI", Style.CODE)
_DETAILS = Column("details", _("Details"))
_TEXT = Column("text", _("Message"), brief=False)

INBOUND = Listing(
    name="SwiftInbound",
    right=Right.SI_ENQUIRE,
    select=lambda actor, _: inbound(actor),
    columns=(
        Column("number", _("Number"), Style.CODE),
        Column("at", _("Sent at"), Style.MOMENT),
        Column("by", _("Sent by"), brief=False),
        _TYPE,
        Column("function", _("Function"), words=Function),
        Column("reference", _("Reference"), Style.CODE),
        Column("status", _("Result"), Style.STATUS, words=Verdict),
        _SI,
        _DETAILS,
        _TEXT,
    ),
    filters=(
        by.REFERENCE,
        Filter("status", _("Result"), parse.Choice(Verdict)),
        *between("at__date"),
    ),
)


class _Advices(Listing):
    """This listing queries events, and composes the messages for a whole page of them at once."""

    def query(self, actor: Actor, today: dt.date, wanted: Record | None = None) -> QuerySet[Any]:
        found = super().query(actor, today, wanted)
        whose: QuerySet[Any] = found.annotate(
            about=F("subject"), of=F("number"), reader=F("reader"), receiver=F("receiver")
        )
        return whose

    def rows(self, fetched: Iterable[Row]) -> list[Row]:
        events = list(fetched)
        if not events:
            return []
        firm = events[0]["reader"]
        numbered = references(firm, [event["pk"] for event in events])

        def about(*subjects: str) -> list[Row]:
            return [event for event in events if event["about"] in subjects]

        answering = about(ANSWER, Subject.INSTRUCTION, Subject.CORPORATE_INSTRUCTION)
        messages = (
            advices({event["pk"]: numbered[event["pk"]] for event in answering})
            | notices(about(*OF_ANNOUNCEMENTS), numbered)
            | statement_pages({event["pk"]: numbered[event["pk"]] for event in about(STATEMENT)})
            | allegements(firm, {event["of"] for event in about(Subject.ALLEGEMENT)})
        )
        return [{**event, **messages[event["pk"]]._asdict()} for event in events]


def _of_reference(reference: str) -> Q:
    return following(Inbound.objects.filter(reference=reference))


OUTBOUND = _Advices(
    name="SwiftOutbound",
    right=Right.SI_ENQUIRE,
    select=lambda actor, _: outbound(actor),
    columns=(
        Column("id", _("ID"), Style.NUMBER),
        Column("at", _("Market time"), Style.MOMENT),
        *(
            replace(column, derive=itemgetter(column.name))
            for column in (
                _TYPE,
                Column("inbound", _("Follows"), Style.CODE, brief=False),
                Column("related", _("Your reference"), Style.CODE),
                _SI,
                Column("status", _("Status"), Style.CODE),
                Column("reasons", _("Reasons"), Style.LIST),
                _DETAILS,
                _TEXT,
            )
        ),
    ),
    filters=(
        Filter("related", _("Your reference"), parse.Text(16), _of_reference),
        Filter("id", _("ID"), parse.Whole(0, 2**62)),
        Filter("after", _("After ID"), parse.Whole(0, 2**62), "pk__gt"),
        *between("at__date"),
    ),
)
WANTED = Column(
    "wanted", _("Send and receive them"), Style.FLAG, derive=lambda row: row["until"] is None
)
CORPORATE_SERVICES = Listing(
    name="SwiftCorporateService",
    right=NomineeRight.INSTRUCT,
    select=lambda actor, _: services(actor.participant),
    columns=(
        Column("bic", "BIC", Style.CODE),
        Column("after", _("After ID"), Style.NUMBER),
        Column("until", _("Up to ID"), Style.NUMBER),
        WANTED,
    ),
)
SUBSCRIPTIONS = Listing(
    name="SwiftSubscription",
    right=Right.SI_OPTIONS,
    select=lambda actor, _: subscriptions(actor.participant),
    columns=(
        Column("at", _("Market time"), Style.MOMENT),
        Column("bic", "BIC", Style.CODE),
        *(Column(name, field.label, Style.FLAG) for name, field in CHOICE.fields.items()),
    ),
)


def fin_download(listing: Listing, query: QuerySet[Any]) -> HttpResponse:
    """Return every message that the query finds as one file, oldest first."""
    if len(found := list(query.order_by("pk")[: _MOST_IN_A_FILE + 1])) > _MOST_IN_A_FILE:
        message = _(
            "That is more than {count:,} messages. Narrow it with the filters.",
            count=_MOST_IN_A_FILE,
        )
        raise Refusal(Code.TOO_LARGE, message)
    content = as_file(row["text"] for row in listing.rows(found))
    name = "inbound.fin" if listing is INBOUND else "outbound.fin"
    return download(content, name, "text/plain; charset=utf-8")
