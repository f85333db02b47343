from typing import Any

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, When
from django.db.models.functions import Coalesce

from ccass.core.actors import Actor
from ccass.core.words import CHANGEABLE, Payment, Status
from ccass.db.fields import ScaledField
from ccass.instructions.layouts import DISCLOSED, STORED
from ccass.instructions.models import HiddenFrom, Instruction, InstructionDetails


def instructions(actor: Actor) -> QuerySet[Instruction]:
    """The participant's SIs and ISIs."""
    return Instruction.objects.filter(participant=actor.participant)


def standings(actor: Actor) -> QuerySet[Any]:
    """With how each stands: its `status`, its `reason`, and the amount that `settles`."""
    return instructions(actor).annotate(
        status=Coalesce("position__status", "state"),
        reason=Coalesce("position__reason", "mismatch"),
        settles=Case(
            When(payment=Payment.FOP, then=None),
            default=Coalesce(F("position__amount"), F("amount")),
            output_field=ScaledField(places=2),
        ),
    )


def alleged_instructions(actor: Actor) -> QuerySet[Any]:
    """Others' SIs that name the participant, once a matching run has left them (12.1.8).

    Each field that may be shown is annotated as `shown_<name>`, which is null if it is hidden.
    Lists fetch, sort and filter by these alone.
    """
    against = Instruction.objects.filter(counterparty=actor.participant, state=Status.UNMATCHED)
    shown = {f"shown_{n}": Case(When(Q(hidden=False), then=path)) for n, path in DISCLOSED.items()}
    return against.exclude(mismatch="").annotate(**shown)


def hidden_from(actor: Actor) -> QuerySet[HiddenFrom]:
    return HiddenFrom.objects.filter(participant=actor.participant)


def unanswered_instructions(actor: Actor) -> QuerySet[Any]:
    """Those of the alleged that no unmatched SI of the participant's looks like an answer to."""
    alike = instructions(actor).filter(
        Q(quantity=OuterRef("quantity")) | Q(amount=OuterRef("amount")),
        state__in=CHANGEABLE,
        counterparty=OuterRef("participant"),
        stock=OuterRef("stock"),
    )
    return alleged_instructions(actor).filter(Q(hidden=True) | ~Exists(alike))


def stored_values(si: InstructionDetails) -> dict[str, Any]:
    return {name: si.serializable_value(name) for name in STORED}
