import hashlib
from collections.abc import Iterable

from django.db.models import Q, QuerySet

from ccass.core.actors import Actor
from ccass.participants.models import Participant, Token, User


def participants_by_id(ids: Iterable[str | None]) -> dict[str, Participant]:
    return {each.id: each for each in Participant.objects.filter(id__among={*filter(None, ids)})}


def participants_like(text: str) -> Q:
    """By the start of an ID or a BIC, or any part of a name."""
    coded = Q(id__startswith=text.upper()) | Q(bic__startswith=text.upper())
    return coded | Q(name__icontains=text) | Q(name_zh__contains=text)


def tolerant_participants() -> set[str]:
    return set(Participant.objects.filter(tolerance=True).values_list("id", flat=True))


def tokens(actor: Actor) -> QuerySet[Token]:
    return Token.objects.filter(user__username=actor.username)


def token_digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def token_user(secret: str) -> User | None:
    return User.objects.filter(tokens__digest=token_digest(secret)).first()
