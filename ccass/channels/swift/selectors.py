from typing import Any

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Subquery, Value, When, Window
from django.db.models.functions import Lag

from ccass.books.participants.layouts import full_bic
from ccass.books.participants.models import Participant
from ccass.channels.swift.models import ANSWER, STATEMENT, CorporateService, Inbound, Subscription
from ccass.channels.swift.words import HOLDINGS, PENDING, POSTINGS, Function
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Action, Status, Word
from ccass.features.instructions.models import InstructionVersion
from ccass.features.nominee.words import NomineeRight
from ccass.foundation.journal.models import ALL_FIRMS, Occurrence, Subject

#: `corporate.notices` composes the messages for events of these subjects.
OF_ANNOUNCEMENTS = (Subject.ANNOUNCEMENT, Subject.ENTITLEMENT)
#: Reading the messages for these events needs a further right.
_NEEDS: dict[Word, Q] = {
    NomineeRight.ENQUIRE: Q(subject__in=OF_ANNOUNCEMENTS),
    Right.STOCK_ENQUIRE: Q(subject=STATEMENT, status__in=(HOLDINGS, POSTINGS)),
    Right.POSITION_ENQUIRE: Q(subject=STATEMENT, status=PENDING),
}


def inbound(actor: Actor) -> QuerySet[Inbound]:
    return Inbound.objects.filter(participant=actor.participant)


def outbound(actor: Actor) -> QuerySet[Any]:
    """Return the firm's events for which there is an outbound message that the actor may read."""
    events = outbound_to(actor.participant)
    for right, needing in _NEEDS.items():
        if not actor.may(right):
            events = events.exclude(needing)
    return events


def outbound_to(firm: str) -> QuerySet[Any]:
    """Return all the firm's events for which there is an outbound message.

    Each has the firm as its `reader`, and for a corporate action the BIC that is its `receiver`.
    References count these, so no later change or release may add or drop an event that is past.
    """
    covering = Q(until=None) | Q(until__gte=OuterRef("pk"))
    asked = CorporateService.objects.filter(covering, participant=firm, after__lt=OuterRef("pk"))
    alleged = allegements_to(firm).filter(Q(is_sent=True) | Q(follows_sent=True))
    wanted = (
        following(Inbound.objects.filter(participant=firm))
        | Q(Exists(asked), subject__in=OF_ANNOUNCEMENTS)
        | Q(subject=STATEMENT)
        | Q(pk__in=alleged.values("pk"))
    )
    events = Occurrence.objects.filter(wanted, participant__in=(firm, ALL_FIRMS))
    return events.alias(reader=Value(firm), receiver=Subquery(asked.values("bic")[:1]))


def subscriptions(firm: str) -> QuerySet[Subscription]:
    return Subscription.objects.filter(participant=firm)


def allegements_to(firm: str) -> QuerySet[Any]:
    """Return the firm's allegement events from the times when it had asked for MT578s.

    `shown` is the id of the SI's version that a matching run then saw, and `is_sent` says whether
    the event opens an allegement whose terms the firm may see. `earlier` is the id of the SI's
    previous event, and `follows_sent` is its `is_sent`.
    """
    choices = subscriptions(firm)
    choice = choices.filter(after__lt=OuterRef("pk")).order_by("-pk")
    # Runs come before users' input at the same moment, so no later change can alter this.
    before = Q(at__lt=OuterRef("at")) | Q(at=OuterRef("at"), action=Action.LEAVE)
    si = InstructionVersion.objects.filter(before, instruction=OuterRef("number")).order_by("-pk")
    return (
        Occurrence.objects.filter(participant=firm, subject=Subject.ALLEGEMENT)
        .filter(pk__gt=Subquery(choices.order_by("pk").values("after")[:1]))
        .alias(is_wanted=Subquery(choice.values("allegements")[:1]))
        .filter(is_wanted=True)
        .alias(is_hidden=Subquery(si.values("hidden")[:1]))
        .annotate(
            bic=Subquery(choice.values("bic")[:1]),
            shown=Subquery(si.values("pk")[:1]),
            is_sent=Case(When(status=Status.UNMATCHED, is_hidden=False, then=True), default=False),
            earlier=Window(Lag("pk"), partition_by="number", order_by="pk"),
            follows_sent=Window(Lag("is_sent"), partition_by="number", order_by="pk"),
        )
    )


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
