"""Who a browser is. It is the trainer, or one trainee, or nobody, and never two of those."""

from dataclasses import dataclass

from django.conf import settings
from django.http import HttpRequest
from django.middleware.csrf import rotate_token
from django.urls import reverse

from ccass.foundation.terminal.http import unmounted
from ccass.practice.classroom.models import Attempt, Trainee, Trainer
from ccass.practice.classroom.services.access import digest_of
from ccass.practice.exercises.reading import CHECKER, MAKER

_TRAINER, _TRAINEE, _CHECKING = "trainer", "trainee", "checking"


@dataclass(frozen=True)
class Sitting:
    """An attempt, as one visitor has it open."""

    attempt: Attempt
    #: It is None for the trainer, and for a program that has one of the market's own tokens.
    trainee: Trainee | None
    #: The market's user that the visitor is.
    role: str
    is_trainer: bool = False

    @property
    def way_back(self) -> str:
        """The address of the trainee's exercises, or of the trainer's board."""
        given = self.attempt.assignment
        if not self.is_trainer:
            return "/"
        return unmounted(reverse("board", settings.ROOT_URLCONF, [given.classroom_id, given.pk]))

    @property
    def is_read_only(self) -> bool:
        return self.is_trainer or not self.attempt.is_open

    @property
    def may_change_role(self) -> bool:
        return self.is_trainer or not self.attempt.is_shared


def admit(request: HttpRequest, who: Trainer | Trainee) -> None:
    """The session holds a digest of the credential, so a change of that ends the session."""
    request.session.flush()
    rotate_token(request)
    if isinstance(who, Trainer):
        request.session[_TRAINER] = digest_of(who.password)
    else:
        request.session[_TRAINEE] = who.secret_digest


def trainer_of(request: HttpRequest) -> Trainer | None:
    kept = request.session.get(_TRAINER)
    trainer = Trainer.objects.first() if kept else None
    return trainer if trainer and digest_of(trainer.password) == kept else None


def trainee_of(request: HttpRequest) -> Trainee | None:
    kept = request.session.get(_TRAINEE)
    return Trainee.objects.filter(secret_digest=kept).first() if kept else None


def sitting_of(request: HttpRequest, attempt: Attempt) -> Sitting | None:
    """Return None unless the attempt is the visitor's own, or the visitor is the trainer."""
    role = CHECKER if request.session.get(_CHECKING) == attempt.pk.hex else MAKER
    for trainee, own_role in ((attempt.maker, MAKER), (attempt.checker, CHECKER)):
        if request.session.get(_TRAINEE) == trainee.secret_digest:
            return Sitting(attempt, trainee, own_role if attempt.is_shared else role)
    if (trainer := trainer_of(request)) and not trainer.must_change_password:
        return Sitting(attempt, None, role, is_trainer=True)
    return None


def role_take(request: HttpRequest, attempt: Attempt, role: str) -> None:
    request.session[_CHECKING] = attempt.pk.hex if role == CHECKER else ""


def is_known(request: HttpRequest) -> bool:
    return bool(trainee_of(request) or trainer_of(request))
