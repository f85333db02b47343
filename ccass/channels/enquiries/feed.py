"""A participant's events, in the order in which they happened."""

import datetime as dt
import threading
import time
from typing import Any

from django.conf import settings
from django.db.models import BigIntegerField, Case, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Cast, Concat
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.books.market.selectors import market_clock
from ccass.books.participants.authentication import TokenAuthentication
from ccass.books.participants.models import Participant
from ccass.books.reports.selectors import editions
from ccass.channels.enquiries.settled import events_with_settled
from ccass.core import parse
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.records import Field, Layout
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Action, ParticipantType, Reason, Word
from ccass.features.instructions.models import Instruction
from ccass.features.nominee.models import CorporateInstruction
from ccass.features.nominee.words import NomineeRight
from ccass.features.transfers.models import Transfer
from ccass.foundation.db.compiled import any_where
from ccass.foundation.db.history import last_id
from ccass.foundation.journal.models import ALL_BANKS, ALL_CONNECT, ALL_FIRMS, Occurrence, Subject
from ccass.foundation.terminal import by
from ccass.foundation.terminal.api.routes import Route, query_parameters
from ccass.foundation.terminal.api.serializers import LongField, output_serializer
from ccass.foundation.terminal.columns import Column, Row, Style
from ccass.foundation.terminal.listing import Filter, Listing, between
from ccass.foundation.terminal.screens import ListScreen

_MOST, _USUAL = 1000, 100
_LONGEST_WAIT, _POLL_SECONDS = 30, 0.1
#: A request that waits keeps a thread. The server has this many more than its other work needs.
_waiting = threading.BoundedSemaphore(settings.FEED_WAITERS)
_NEEDS: dict[Subject, set[Word]] = {
    Subject.INSTRUCTION: {Right.SI_ENQUIRE},
    Subject.ALLEGEMENT: {Right.SI_ENQUIRE},
    Subject.POSITION: {Right.POSITION_ENQUIRE},
    Subject.TRANSFER: {Right.TRANSFER_ENQUIRE},
    Subject.PAYMENT: {Right.MONEY_ENQUIRE, Right.BANK},
    Subject.CALL: {Right.RISK_ENQUIRE},
    Subject.BUY_IN: {Right.POSITION_ENQUIRE},
    Subject.REPORT: {Right.REPORT_DOWNLOAD},
    Subject.ANNOUNCEMENT: {NomineeRight.ENQUIRE},
    Subject.ENTITLEMENT: {NomineeRight.ENQUIRE},
    Subject.CORPORATE_INSTRUCTION: {NomineeRight.ENQUIRE},
}
_WITH_REFERENCES: dict[Subject, Any] = {
    Subject.INSTRUCTION: Instruction,
    Subject.TRANSFER: Transfer,
    Subject.CORPORATE_INSTRUCTION: CorporateInstruction,
}


def _events(actor: Actor, _: dt.date) -> QuerySet[Any]:
    """Of the subjects that the actor may enquire into."""
    firm = Participant.objects.filter(id=actor.participant).first()
    audiences = [actor.participant]
    if firm:
        audiences.append(ALL_BANKS if firm.type == ParticipantType.BANK else ALL_FIRMS)
        audiences += [ALL_CONNECT] if firm.connect else []
    subjects = [subject for subject, rights in _NEEDS.items() if rights & actor.rights]
    is_report = Q(subject=Subject.REPORT)
    edition_id = Case(When(is_report, Cast("number", BigIntegerField())))
    edition = editions(actor).filter(pk=OuterRef("edition_id"))
    references = (
        When(
            Q(subject=subject),
            Subquery(model.objects.filter(pk=OuterRef("number")).values("reference")),
        )
        for subject, model in _WITH_REFERENCES.items()
    )
    events: QuerySet[Any] = (
        events_with_settled()
        .filter(participant__in=audiences, subject__in=subjects)
        .annotate(edition_id=edition_id)
        .annotate(
            type=Concat("subject", Value("."), "status"),
            reference=Case(*references),
            report=Subquery(edition.values("report")),
            market=Subquery(edition.values("market")),
        )
        .filter(~is_report | Q(report__isnull=False))
    )
    return events


EVENTS = Listing(
    name="Event",
    right=None,
    select=_events,
    columns=(
        Column("id", _("Event"), Style.NUMBER),
        Column("at", _("Market time"), Style.MOMENT),
        Column("type", _("Type"), Style.CODE),
        Column("number", _("Number"), Style.CODE),
        Column("reference", _("Reference")),
        Column("action", _("Action"), words=Action),
        Column("reason", _("Reason"), words=Reason),
        Column("report", _("Report"), Style.CODE),
        Column("market", _("Market"), Style.CODE),
        Column("quantity", _("Quantity"), Style.QUANTITY, "settled_quantity"),
        Column("currency", _("Ccy"), Style.CODE, "settled_currency"),
        Column("amount", _("Money value"), Style.MONEY, "settled_amount"),
    ),
    filters=(
        Filter("subject", _("Subject"), parse.Choice(Subject)),
        by.NUMBER,
        *between("at__date"),
    ),
)
_QUERY = Layout(
    Field(
        "after",
        "Cursor",
        parse.Whole(0, 2**62),
        default=0,
        help="The `cursor` of the last answer. If blank, from the start.",
    ),
    Field(
        "epoch",
        "Epoch",
        parse.Text(36),
        default="",
        help="The `epoch` of the last answer. If the market has gone back since, you are refused.",
    ),
    Field("limit", "Limit", parse.Whole(1, _MOST), default=_USUAL, help=f"If blank, {_USUAL}."),
    Field(
        "wait",
        "Wait",
        parse.Whole(0, _LONGEST_WAIT),
        default=0,
        help="If there is no event yet, answer at the first, or after so many seconds.",
    ),
)


def _epoch(expected: str = "") -> str:
    epoch = market_clock().epoch.hex
    if expected and expected != epoch:
        message = _("The market has gone back. Read your books again, and send no `epoch`.")
        raise Refusal(Code.STALE_CURSOR, message, field="epoch")
    return epoch


class FeedSerializer(serializers.Serializer):
    results = output_serializer(EVENTS.name, EVENTS.columns)(many=True)
    cursor = LongField(help_text="Send it as `after`, to get what follows.")
    epoch = serializers.CharField(help_text="It changes at a reset, a rewind or a restore.")
    more = serializers.BooleanField(help_text="Whether more events are there already.")


class FeedScreen(ListScreen):
    title = _("Enquire Events")
    lead = _("What has happened to your instructions, positions and payments, as programs read it.")
    listing = EVENTS
    empty = _("Nothing has happened yet that your rights let you see.")


class FeedRoute(Route):
    listing = EVENTS
    serializer_class = FeedSerializer

    @extend_schema(parameters=query_parameters(_QUERY))
    def get(self, request: Request) -> Response:
        """Your events after a cursor, oldest first. None is ever skipped or repeated."""
        wanted = self.asked(_QUERY)
        after, limit = wanted["after"], wanted["limit"]
        epoch, headers = _epoch(wanted["epoch"]), {}
        found = self._following(after, limit)
        if wanted["wait"] and not found:
            if _waiting.acquire(blocking=False):
                try:
                    found = self._awaited(after, limit, wanted["wait"], epoch)
                finally:
                    _waiting.release()
            else:
                headers["Retry-After"] = "1"
        # The market may have gone back meanwhile, and no answer may mix two epochs.
        if (latest := _epoch(wanted["epoch"])) != epoch:
            epoch, found = latest, []
        page = found[:limit]
        feed = {
            "results": page,
            "cursor": page[-1]["id"] if page else after,
            "epoch": epoch,
            "more": len(found) > limit,
        }
        return Response(FeedSerializer(feed).data, headers=headers)

    def _may_have_news(self, after: int) -> bool:
        """This takes far less time than the feed's own query."""
        audiences = self.actor.participant, ALL_FIRMS, ALL_BANKS, ALL_CONNECT
        return any_where(Occurrence, participant__among=audiences, pk__gt=after)

    def _following(self, after: int, limit: int) -> list[Row]:
        """Fetch one more than the limit, which tells whether there are more."""
        following = self.listing.query(self.actor, self.today).filter(pk__gt=after).order_by("pk")
        return self.listing.rows(following[: limit + 1])

    def _awaited(self, after: int, limit: int, seconds: int, epoch: str) -> list[Row]:
        """Look again whenever there is a new event, holding no lock and no transaction."""
        deadline, seen = time.monotonic() + seconds, after
        while time.monotonic() < deadline and _epoch() == epoch:
            time.sleep(_POLL_SECONDS)
            before, seen = seen, max(last_id(Occurrence), after)
            if self._may_have_news(before):
                # This refuses a token that has been revoked since, and takes its rights anew.
                if known := TokenAuthentication().authenticate(self.request):
                    self.request.auth = known[1]
                if found := self._following(after, limit):
                    return found
        return []
