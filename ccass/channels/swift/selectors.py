from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery, Value

from ccass.books.participants.layouts import full_bic
from ccass.books.participants.models import Participant
from ccass.channels.swift.models import ANSWER, CorporateService, Inbound
from ccass.channels.swift.words import Function
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Action
from ccass.features.nominee.words import NomineeRight
from ccass.foundation.journal.models import ALL_FIRMS, Occurrence, Subject


def inbound(actor: Actor) -> QuerySet[Inbound]:
    return Inbound.objects.filter(participant=actor.participant)


def outbound(actor: Actor) -> QuerySet[Any]:
    """Return the firm's events for which there is an outbound message.

    Each has the firm as its `reader`, and for a corporate action the BIC that is its `receiver`.
    """
    firm, wanted = actor.participant, following(inbound(actor))
    covering = Q(until=None) | Q(until__gte=OuterRef("pk"))
    asked = CorporateService.objects.filter(covering, participant=firm, after__lt=OuterRef("pk"))
    if actor.may(NomineeRight.ENQUIRE):
        wanted |= Q(Exists(asked), subject__in=(Subject.ANNOUNCEMENT, Subject.ENTITLEMENT))
    events = Occurrence.objects.filter(wanted, participant__in=(firm, ALL_FIRMS))
    return events.alias(reader=Value(firm), receiver=Subquery(asked.values("bic")[:1]))


def following(messages: QuerySet[Inbound]) -> Q:
    """Match the events that answer these messages, and all later events of what they made."""
    made = messages.filter(function=Function.NEW).values("instruction")
    subjects = Subject.INSTRUCTION, Subject.CORPORATE_INSTRUCTION
    later = Q(subject__in=subjects, number__in=made) & ~Q(action=Action.INPUT)
    return Q(subject=ANSWER, number__in=messages.values("pk")) | later


def firms_by_bic() -> dict[str, str]:
    known = Participant.objects.exclude(bic="").values_list("bic", "id")
    return {full_bic(bic): firm for bic, firm in known}


def own_bic(actor: Actor) -> str:
    if bic := Participant.objects.get(id=actor.participant).bic:
        return full_bic(bic)
    message = _(
        "{firm} has no BIC, so it cannot use SWIFT. Ask the operator to add it.",
        firm=actor.participant,
    )
    raise Refusal(Code.NOT_AVAILABLE, message)
