import datetime as dt

from django.db.models import BigIntegerField, Case, F, Q, QuerySet, Value, When

from ccass.core.actors import Actor
from ccass.core.words import Side
from ccass.db.fields import ScaledField
from ccass.settlement.models import Position


def due_positions(today: dt.date) -> QuerySet[Position]:
    return Position.objects.filter(closed_at=None, due__lte=today)


def own_due_positions(actor: Actor, today: dt.date) -> QuerySet[Position]:
    """From the participant's side: its own account, and + for the stock or money that it gets."""
    out = Q(deliverer=actor.participant)
    return (
        due_positions(today)
        .filter(out | Q(receiver=actor.participant))
        .annotate(
            type=Case(When(out, then=Value(Side.DELIVER)), default=Value(Side.RECEIVE)),
            account=Case(When(out, then="deliverer_account"), default="receiver_account"),
            counterparty=Case(When(out, then="receiver"), default="deliverer"),
            stock_change=Case(
                When(out, then=-F("quantity")), default="quantity", output_field=BigIntegerField()
            ),
            money_change=Case(
                When(out, then="amount"), default=-F("amount"), output_field=ScaledField(places=2)
            ),
            overdue=Q(due__lt=today),
        )
    )
