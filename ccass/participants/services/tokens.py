import secrets
from collections.abc import Sequence

from ccass.core.actors import Actor
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.journal.services import journal
from ccass.market.services.lock import market_lock
from ccass.participants.models import Token, User
from ccass.participants.selectors import token_digest, tokens


def token_create(*, actor: Actor, record: Record) -> str:
    """Return the secret, which cannot be read again."""
    require_sound([record])
    with market_lock(actor, None) as now:
        secret = f"ccass_{secrets.token_urlsafe(30)}"
        user = User.objects.get(username=actor.username)
        token = Token.objects.create(user=user, name=record["name"], digest=token_digest(secret))
        journal(actor, now, "token", "add", {str(token.pk): {"name": token.name}})
        return secret


def tokens_revoke(*, actor: Actor, numbers: Sequence[str]) -> list[Token | Refusal]:
    with market_lock(actor, None) as now:
        own = {str(token.pk): token for token in tokens(actor) if str(token.pk) in numbers}
        tokens(actor).filter(pk__in=own).delete()
        journal(actor, now, "token", "revoke", {n: {"name": own[n].name} for n in own})
        unknown = Refusal(Code.NOT_FOUND, "You have no such token.")
        return [own.get(number, unknown) for number in numbers]
