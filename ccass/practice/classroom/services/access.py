"""How the trainer logs in, and how a trainee joins and comes back."""

import datetime as dt
import hashlib
import secrets
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.contrib.auth.hashers import check_password, make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from ccass.books.participants.models import Token
from ccass.core.language import _
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.practice.classroom import folders
from ccass.practice.classroom.layouts import ALPHABET, code_shown
from ccass.practice.classroom.models import Attempt, Classroom, Guess, Trainee, Trainer
from ccass.practice.classroom.routers import CLASSES
from ccass.practice.classroom.selectors import attempts_of
from ccass.practice.classroom.services.log import log
from ccass.practice.classroom.words import Act

#: The limits of a class, and of all the classes that one folder holds.
MOST_TRAINEES, MOST_ATTEMPTS = 60, 3000
#: One address may guess wrongly so often in `GUESSES_WITHIN`. A whole class may share an address.
MOST_WRONG_PASSWORDS, MOST_WRONG_CODES = 5, 30
GUESSES_WITHIN = dt.timedelta(minutes=10)
_SECRET_LENGTH = 16


def random_code(length: int) -> str:
    return "".join(secrets.choice(ALPHABET) for _place in range(length))


def digest_of(secret: str) -> str:
    """A secret is too long to be found from its digest, so that needs no salt."""
    return hashlib.sha256(secret.encode()).hexdigest()


def first_password(*, reset: bool = False) -> str | None:
    """Give the trainer a new first password, unless they have chosen their own."""
    if not reset and Trainer.objects.filter(must_change_password=False).exists():
        return None
    password = code_shown(random_code(12)).lower()
    Trainer(1, make_password(password), must_change_password=True).save()
    Guess.objects.filter(is_of_password=True).delete()
    return password


def trainer_log_in(address: str, record: Record) -> Trainer:
    require_sound([record])
    trainer = Trainer.objects.get()
    with _guessing(address, is_of_password=True):
        if not check_password(record["password"], trainer.password):
            raise Refusal(Code.INVALID, _("That password is wrong."), field="password")
    return trainer


def trainer_change_password(address: str, record: Record) -> Trainer:
    """The present password is asked for too, unless it is the first, which was just given."""
    require_sound([record])
    if not (trainer := Trainer.objects.get()).must_change_password:
        trainer_log_in(address, record)
    try:
        validate_password(record["new"])
    except ValidationError as error:
        raise Refusal(Code.INVALID, " ".join(error.messages), field="new") from None
    if record["again"] != record["new"]:
        raise Refusal(Code.INVALID, _("The two differ. Type them again."), field="again")
    if check_password(record["new"], trainer.password):
        raise Refusal(Code.INVALID, _("Choose one other than the present one."), field="new")
    trainer.password, trainer.must_change_password = make_password(record["new"]), False
    trainer.save()
    return trainer


def trainee_join(address: str, record: Record) -> tuple[Trainee, str]:
    """Return the new trainee, and the secret with which they can come back."""
    require_sound([record])
    with _guessing(address, is_of_password=False):
        if (classroom := Classroom.objects.filter(code=record["code"]).first()) is None:
            message = _("No class has that code. Check it with your trainer.")
            raise Refusal(Code.NOT_FOUND, message, field="code")
    if not classroom.is_open:
        message = _("That code has expired. Ask your trainer for a new one.")
        raise Refusal(Code.CLOSED, message, field="code")
    with transaction.atomic(CLASSES):
        require_room()
        names = list(classroom.trainees.values_list("name", flat=True))
        if _folded(record["name"]) in map(_folded, names):
            message = _(
                "The class has somebody of that name. If it is you, come back with your secret. "
                "If not, add an initial."
            )
            raise Refusal(Code.DUPLICATE, message, field="name")
        if len(names) >= MOST_TRAINEES:
            message = _("The class is full: it has {most} trainees.", most=MOST_TRAINEES)
            raise Refusal(Code.TOO_LARGE, message)
        secret = random_code(_SECRET_LENGTH)
        trainee = classroom.trainees.create(name=record["name"], secret_digest=digest_of(secret))
        log(classroom.pk, Act.JOINED, trainee=trainee, by_trainer=False)
    return trainee, code_shown(secret)


def trainee_come_back(address: str, record: Record) -> Trainee:
    require_sound([record])
    with _guessing(address, is_of_password=False):
        trainee = Trainee.objects.filter(secret_digest=digest_of(record["secret"])).first()
        if trainee is None:
            message = _("Nobody has that secret. If you have lost yours, ask your trainer.")
            raise Refusal(Code.NOT_FOUND, message, field="secret")
    log(trainee.classroom_id, Act.CAME_BACK, trainee=trainee, by_trainer=False)
    return trainee


def secret_renew(trainee: Trainee) -> str:
    """Give a trainee a new secret. That ends the old one, and their log-ins and API tokens."""
    trainee.secret_digest = digest_of(secret := random_code(_SECRET_LENGTH))
    with transaction.atomic(CLASSES):
        trainee.save(update_fields=["secret_digest"])
        log(trainee.classroom_id, Act.NEW_SECRET, trainee=trainee)
    tokens_end(attempts_of(trainee))
    return code_shown(secret)


def tokens_end(attempts: Iterable[Attempt]) -> None:
    for attempt in attempts:
        with folders.held(attempt.pk), folders.in_attempt(attempt):
            Token.objects.all().delete()


def require_room() -> None:
    if Attempt.objects.count() >= MOST_ATTEMPTS:
        message = _(
            "This classroom holds {most:,} attempts, which is its limit. "
            "The trainer can make room by backing up a class and deleting it.",
            most=MOST_ATTEMPTS,
        )
        raise Refusal(Code.TOO_LARGE, message)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


@contextmanager
def _guessing(address: str, *, is_of_password: bool) -> Iterator[None]:
    """Count a guess before the block tries it, so that many at once cannot pass the limit."""
    with transaction.atomic(CLASSES):
        Guess.objects.filter(at__lt=timezone.now() - GUESSES_WITHIN).delete()
        made = Guess.objects.filter(address=address, is_of_password=is_of_password).count()
        if made >= (MOST_WRONG_PASSWORDS if is_of_password else MOST_WRONG_CODES):
            message = _(
                "There have been too many wrong tries from your address. Wait {minutes} minutes.",
                minutes=GUESSES_WITHIN.seconds // 60,
            )
            raise Refusal(Code.FORBIDDEN, message)
        guess = Guess.objects.create(address=address, is_of_password=is_of_password)
    yield
    guess.delete()
