import datetime as dt
from typing import Any

from django.db.models import Case, ExpressionWrapper, F, Q, QuerySet, When

from ccass.books.market.models import Run
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.features.desk_tools.models import Break, Chase
from ccass.foundation.db.fields import ScaledField


def first_day(now: dt.datetime) -> dt.date:
    """Return the date of the market's first run, or today if it has had none."""
    return Run.objects.order_by("pk").values_list("date", flat=True).first() or now.date()


def require_market_day(day: dt.date, now: dt.datetime) -> None:
    if not (first := first_day(now)) <= day <= now.date():
        message = _("Give a date from {first} to {last}.", first=first, last=now.date())
        raise Refusal(Code.DATE_OUT_OF_RANGE, message, field="date")


def breaks(actor: Actor) -> QuerySet[Any]:
    """Annotate the firm's breaks with how much more CCASS has than its own books."""
    return Break.objects.filter(participant=actor.participant).annotate(
        quantity=F("ccass_quantity") - F("own_quantity"),
        amount=ExpressionWrapper(F("ccass_amount") - F("own_amount"), ScaledField(places=2)),
    )


def chases(actor: Actor) -> QuerySet[Any]:
    """Select the chases that the firm sent or received, with its own number for each delivery."""
    sent = Q(participant=actor.participant)
    return Chase.objects.filter(sent | Q(counterparty=actor.participant)).annotate(
        own_subject=Case(When(sent, then="subject"), default="their_subject")
    )
