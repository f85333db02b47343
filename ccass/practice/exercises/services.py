"""Set an exercise's scene, for the first time or again."""

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import translation

from ccass.books.accounts.models import StockAccount
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.clock import clock_stop
from ccass.books.market.services.lock import market_lock
from ccass.books.participants.models import Participant, User
from ccass.books.participants.rights import clerk_rights
from ccass.core import parse
from ccass.core.actors import SYSTEM, Actor, Right
from ccass.core.language import _
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.foundation.journal.services import journal
from ccass.foundation.journal.words import Topic, TrailAction
from ccass.operating.operations import registers
from ccass.practice.demo.cast import PASSWORD
from ccass.practice.exercises.definition import CLIENTS_FLAG, Exercise
from ccass.practice.exercises.reading import CHECKER, MAKER, USERS
from ccass.practice.exercises.selectors import own_exercise, verdicts
from ccass.practice.sandbox.resetting import market_emptied
from ccass.practice.scenarios.player import attempting, step_read, step_take
from ccass.practice.scenarios.setup import set_up
from ccass.practice.scenarios.yaml_reading import MistakeError, texts

_RIGHTS = clerk_rights() | {Right.CLOCK_ADVANCE}
#: The checker lacks these rights. It has no limit, so with them it could do the work of both.
_INPUT = {
    *(Right.SI_INPUT, Right.SI_CHANGE, Right.ISI_INPUT, Right.ATI_INPUT, Right.STI_INPUT),
    *(Right.DEPOSIT_INPUT, Right.CONVERSION_INPUT, Right.RELEASE_INPUT, Right.UPLOAD),
}


@transaction.atomic
def exercise_begin(exercise: Exercise, password: str = PASSWORD) -> None:
    """Set the scene in an empty market. A `MistakeError` says which part of the file failed."""
    with attempting("set-up"):
        set_up(exercise.market)
    with attempting("trainee"):
        _provide_users(exercise, password)
    for number, step in enumerate(exercise.steps, start=1):
        if failures := step_take(f"step {number}", step):
            raise MistakeError("\n".join(failures))
    _passwords_withdraw(exercise)
    clock_stop(exercise.next_event_after(market_clock().read().now))


def question_answer(*, actor: Actor, record: Record) -> None:
    """Keep the trainee's answer to a goal that asks a question, in place of any earlier one."""
    exercise = own_exercise(actor)
    require_sound([record])
    goal = dict(enumerate(exercise.goals, start=1)).get(record["goal"])
    if goal is None or goal.question is None:
        raise Refusal(Code.NOT_FOUND, _("That goal asks no question."), field="goal")
    with market_lock(actor, None) as now:
        if now > goal.question.answer_by or goal.key in verdicts():
            message = _("The time for this answer has passed.")
            raise Refusal(Code.CLOSED, message, field="value")
        journal(actor, now, Topic.EXERCISE, TrailAction.ANSWER, {goal.key: record.values})


def exercise_flag_accounts(exercise: Exercise) -> None:
    """Flag the scene's accounts for clients' stock, in a market that was made without the flags."""
    with market_lock(SYSTEM, Right.OPERATE):
        for name, value in map(step_read, exercise.steps):
            if name == "account" and CLIENTS_FLAG in (fields := texts(value)):
                StockAccount.objects.filter(
                    participant=fields["as"].upper(), number=parse.account(fields["account"])
                ).update(holds_clients_stock=parse.flag(fields[CLIENTS_FLAG]))


def exercise_restart(*, actor: Actor) -> None:
    """Take the market back to the start. The maker and the checker stay logged in."""
    exercise = own_exercise(actor)
    actor.require(Right.CLOCK_ADVANCE)
    # The scene is the same whatever the language of whoever asks for it.
    with translation.override("en"), market_emptied():
        User.objects.exclude(username__in=USERS).delete()
        exercise_begin(exercise)
        journal(actor, market_clock().read().now, "exercise", "restart", {"": {}})


def _passwords_withdraw(exercise: Exercise) -> None:
    """Let nobody log in as a user whom an event plays, since its password is in the file."""
    steps = (step_read(step)[1] for event in exercise.events for step in event.steps)
    played = {str(each.get("by", "")).lower() for each in steps if isinstance(each, dict)}
    User.objects.filter(username__in=played - set(USERS)).update(password=make_password(None))


def _provide_users(exercise: Exercise, password: str) -> None:
    if not Participant.objects.filter(id=exercise.trainee).exists():
        raise MistakeError(f"{exercise.trainee} is not one of the participants.")
    known = set(User.objects.values_list("username", flat=True))
    roles = {
        MAKER: (_RIGHTS - {Right.AUTHORISE}, exercise.maker_limit),
        CHECKER: (_RIGHTS - _INPUT, None),
    }
    records = [
        registers.USERS.layout.make(
            username=name,
            participant=exercise.trainee,
            password="" if name in known else password,  # A new one would end its sessions.
            rights=rights,
            limit=limit,
        )
        for name, (rights, limit) in roles.items()
    ]
    registers.USERS.save(actor=SYSTEM, records=records)
