"""What a participant must pay, in which currency, and by when."""

import datetime as dt

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.banking import funding, listings
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.market.selectors import market_calendar
from ccass.terminal.api.routes import Route
from ccass.terminal.api.serializers import output_serializer
from ccass.terminal.columns import Row
from ccass.terminal.http import TerminalRequest
from ccass.terminal.screens import Screen, table
from ccass.tsf.working import to_be_instructed, unposted

_LINE = output_serializer("Funding", listings.FUNDING)


def funding_lines(actor: Actor, now: dt.datetime) -> list[Row]:
    coming = to_be_instructed(actor.participant, funding.funding_day(now, market_calendar()))
    return funding.funding(actor, now, unposted(actor.participant), coming)


class FundingScreen(Screen):
    title = _("Today's Funding")
    right = Right.MONEY_ENQUIRE

    def get(self, request: TerminalRequest) -> HttpResponse:
        lines = funding_lines(request.actor, request.now)
        return self.render(
            "banking/funding.html",
            lines=table(listings.FUNDING, lines),
            net=table(listings.FUNDING_NET, funding.net_of(lines)),
        )


class FundingRoute(Route):
    @extend_schema(responses=_LINE(many=True))
    def get(self, request: Request) -> Response:
        """What you are to pay or receive, in which currency, and by when: + is received."""
        self.actor.require(Right.MONEY_ENQUIRE)
        return Response(_LINE(funding_lines(self.actor, self.now), many=True).data)
