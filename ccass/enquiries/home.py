from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect

from ccass.core.actors import Right
from ccass.core.words import Status
from ccass.instructions.selectors import alleged_instructions, standings
from ccass.terminal.http import TerminalRequest
from ccass.terminal.screens import Screen


class Home(Screen):
    """How the participant's SIs stand, with a way into each list."""

    title = "Home"
    right = None

    def get(self, request: TerminalRequest) -> HttpResponse:
        actor = request.actor
        if actor.is_operator:
            return redirect("day")
        if not actor.may(Right.SI_ENQUIRE):
            return self.render("enquiries/home.html")
        counts = dict(standings(actor).values_list("status").annotate(Count("pk")))
        return self.render(
            "enquiries/home.html",
            counts=[(each, counts.get(each, 0)) for each in Status if each is not Status.DELETED],
            alleged=alleged_instructions(actor).count(),
        )
