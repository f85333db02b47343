from typing import Any

from django.db.models import Case, F, QuerySet, When
from django.db.models.functions import Coalesce

from ccass.core.actors import Actor
from ccass.core.words import Payment, Status
from ccass.db.fields import ScaledField
from ccass.instructions.models import Instruction


def instructions(actor: Actor) -> QuerySet[Instruction]:
    return Instruction.objects.filter(participant=actor.participant)


def standings(actor: Actor) -> QuerySet[Any]:
    """With how each SI stands: its `status`, its `reason`, and the amount that `settles`."""
    return instructions(actor).annotate(
        status=Coalesce("position__status", "state"),
        reason=Coalesce("position__reason", "mismatch"),
        settles=Case(
            When(payment=Payment.FOP, then=None),
            default=Coalesce(F("position__amount"), F("amount")),
            output_field=ScaledField(places=2),
        ),
    )


def alleged_instructions(actor: Actor) -> QuerySet[Instruction]:
    """Others' SIs that name the participant, once a matching run has left them (12.1.8)."""
    against = Instruction.objects.filter(counterparty=actor.participant, state=Status.UNMATCHED)
    return against.exclude(mismatch="")
