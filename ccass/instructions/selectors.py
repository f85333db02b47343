from django.db.models import Case, F, QuerySet, When
from django.db.models.functions import Coalesce

from ccass.core.actors import Actor
from ccass.core.words import Payment, Status
from ccass.db.fields import ScaledField
from ccass.instructions.models import Instruction


def with_status(rows: QuerySet[Instruction]) -> QuerySet[Instruction]:
    """Add how each SI stands: its `status`, its `reason`, and the amount that `settles`."""
    return rows.annotate(
        status=Coalesce("position__status", "state"),
        reason=Coalesce("position__reason", "mismatch"),
        settles=Case(
            When(payment=Payment.FOP, then=None),
            default=Coalesce(F("position__amount"), F("amount")),
            output_field=ScaledField(places=2),
        ),
    )


def instructions(actor: Actor) -> QuerySet[Instruction]:
    return with_status(Instruction.objects.filter(participant=actor.participant))


def unmatched_instructions(actor: Actor) -> QuerySet[Instruction]:
    return instructions(actor).filter(state=Status.UNMATCHED)


def alleged_instructions(actor: Actor) -> QuerySet[Instruction]:
    """Others' SIs that name the participant, once a matching run has left them (12.1.8)."""
    against = Instruction.objects.filter(counterparty=actor.participant, state=Status.UNMATCHED)
    return against.exclude(mismatch="")
