import datetime as dt
import hashlib
from collections.abc import Iterable
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet, Sum
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from ccass.books.participants.models import Participant, Token, User, UserChange
from ccass.core.accounts import AccountKind
from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.parameters import Parameters
from ccass.core.refusals import Code, Refusal
from ccass.foundation.db.compiled import compiled, rows_where


def of_participant(participant: str | None, field: str = "participant") -> Q:
    """Filter for one participant's rows, or for everyone's if none is named."""
    return Q((field, participant)) if participant else Q()


def participants_by_id(ids: Iterable[str | None]) -> dict[str, Participant]:
    return {each.id: each for each in rows_where(Participant, id__among={*filter(None, ids)})}


def participants_like(text: str) -> Q:
    """Match participants by the start of an ID or a BIC, or by any part of a name."""
    coded = Q(id__startswith=text.upper()) | Q(bic__startswith=text.upper())
    return coded | Q(name__icontains=text) | Q(name_zh__contains=text)


def tolerant_participants() -> set[str]:
    return set(_tolerant())


@compiled
def _tolerant() -> QuerySet[Participant, str]:
    return Participant.objects.filter(tolerance=True).values_list("id", flat=True)


def lacking_leave() -> set[str]:
    """Return the clearing houses and Special Participants that Rule 4206 restricts.

    A house's leave covers all of its Special Participants.
    """
    return set(_lacking_leave())


@compiled
def _lacking_leave() -> QuerySet[Participant, str]:
    special = Participant.objects.exclude(clearing_house="")
    houses = Q(id__in=special.values("clearing_house"))
    with_leave = Participant.objects.filter(has_leave=True).values("id")
    found = Participant.objects.filter(houses | ~Q(clearing_house=""), has_leave=False)
    return found.exclude(clearing_house__in=with_leave).values_list("id", flat=True)


def tokens(actor: Actor) -> QuerySet[Token]:
    return Token.objects.filter(user__username=actor.username)


def token_digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def token_in_force(secret: str) -> Token | None:
    found = _unexpired(token_digest(secret), timezone.now())
    return next((token for token in found if token.user.is_active), None)


@compiled
def _unexpired(digest: str, now: dt.datetime) -> QuerySet[Token]:
    unexpired = Q(expires_at=None) | Q(expires_at__gt=now)
    return Token.objects.filter(unexpired, digest=digest).select_related("user__participant")


def firm_users(actor: Actor) -> QuerySet[User]:
    return User.objects.filter(participant=actor.participant)


def open_ssas(participants: Iterable[str | None]) -> set[tuple[str, int]]:
    """Return the participant and number of each of those firms' SSAs that is not closed."""
    found = Participant.objects.filter(
        id__among={*filter(None, participants)},
        stockaccounts__kind=AccountKind.SSA,
        stockaccounts__closed=False,
    )
    return set(found.values_list("id", "stockaccounts__number"))


def with_log_in_state(users: QuerySet[User]) -> QuerySet[Any]:
    """Annotate each user with whether it is `locked` out at any address, and `has_otp`."""
    recent = AccessAttempt.objects.filter(
        username=OuterRef("username"),
        attempt_time__gte=timezone.now() - dt.timedelta(hours=settings.AXES_COOLOFF_TIME),
    )
    # Axes keeps a row for each browser, and locks on their sum.
    counted = recent.values("ip_address").annotate(count=Sum("failures_since_start"))
    failures = counted.filter(count__gte=settings.AXES_FAILURE_LIMIT)
    devices = TOTPDevice.objects.filter(user=OuterRef("pk"), confirmed=True)
    return users.annotate(locked=Exists(failures), has_otp=Exists(devices))


def user_changes(actor: Actor) -> QuerySet[UserChange]:
    return UserChange.objects.filter(participant=actor.participant)


def tsf_bar(firm: Participant, parameters: Parameters) -> Refusal | None:
    """Return the refusal, if any, that bars a firm from new business through the TSF."""
    if not firm.tsf:
        return Refusal(Code.NOT_AVAILABLE, _("{firm} is not registered for the TSF.", firm=firm.id))
    if parameters.tsf_suspended:
        return Refusal(Code.SUSPENDED, _("The TSF is suspended."))
    if firm.tsf_suspended:
        return Refusal(Code.SUSPENDED, _("{firm} is suspended from the TSF.", firm=firm.id))
    return None
