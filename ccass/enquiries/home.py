from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect

from ccass.core.actors import Right
from ccass.core.language import _
from ccass.core.words import Cause, Status
from ccass.enquiries.queues import queues_of
from ccass.instructions.selectors import standings
from ccass.market.models import Broadcast
from ccass.terminal.http import TerminalRequest
from ccass.terminal.screens import Screen

_STATUSES = (
    Status.PENDING,
    Status.UNMATCHED,
    Status.MATCHED,
    Status.ON_HOLD,
    Status.SHARES_ON_HOLD,
    Status.SETTLED,
)


class Home(Screen):
    """How the participant's SIs stand and what waits, with a way into each list."""

    title = _("Home")
    right = None

    def get(self, request: TerminalRequest) -> HttpResponse:
        actor, today = request.actor, request.now.date()
        if actor.is_operator:
            return redirect("day")
        counts = []
        if actor.may(Right.SI_ENQUIRE):
            sis = standings(actor).filter(kind=Cause.SI)
            found = dict(sis.values_list("status").annotate(Count("pk")))
            counts = [(status, found.get(status, 0)) for status in _STATUSES]
        queues = queues_of(actor, today)
        broadcasts = Broadcast.objects.order_by("-pk")[:3]
        return self.render(
            "enquiries/home.html", counts=counts, queues=queues, broadcasts=broadcasts
        )
