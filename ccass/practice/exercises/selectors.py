"""This market's exercise, and how its goals stand in the books."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings

from ccass.books.market.models import Reading
from ccass.books.market.selectors import market_clock
from ccass.core.actors import SYSTEM, Actor
from ccass.core.language import _
from ccass.core.records import as_text
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Word
from ccass.foundation.journal.models import Entry
from ccass.foundation.journal.words import Topic, TrailAction
from ccass.practice.exercises import history
from ccass.practice.exercises.definition import Exercise, Goal
from ccass.practice.exercises.reading import exercise_read
from ccass.practice.scenarios.expectations import differences
from ccass.practice.scenarios.yaml_reading import MistakeError

_served: ContextVar[Exercise | None] = ContextVar("exercise_served", default=None)


class State(Word):
    TO_DO = "to_do", _("To do")
    MET = "met", _("Met")
    MISSED = "missed", _("Missed")


@dataclass(frozen=True)
class GoalStatus:
    goal: Goal
    state: State
    #: This is true once nothing that the trainee does can change the state.
    final: bool
    broken_at: dt.datetime | None = None
    #: The trainee's latest answer to a question, and whether another would be taken.
    answer: Decimal | None = None
    takes_answer: bool = False
    #: What the books gave at the question's deadline. It is None until then.
    right_answer: Decimal | None = None

    @property
    def label(self) -> str:
        if self.answer is not None and self.state is State.TO_DO:
            return _("Answered")
        if self.goal.is_never:
            if self.state is State.MISSED:
                return _("Broken")
            return _("Kept") if self.final else _("Kept so far")
        return _("Met so far") if self.state is State.MET and not self.final else self.state.label


@dataclass(frozen=True)
class Progress:
    exercise: Exercise
    standings: list[GoalStatus]

    @property
    def met(self) -> int:
        return sum(each.state is State.MET for each in self.standings)

    @property
    def final(self) -> bool:
        return all(each.final for each in self.standings)

    @property
    def broken(self) -> list[GoalStatus]:
        return [each for each in self.standings if each.broken_at]

    @property
    def state(self) -> State:
        if any(each.state is State.MISSED for each in self.standings):
            return State.MISSED
        return State.MET if self.met == len(self.standings) else State.TO_DO


def current_exercise() -> Exercise | None:
    return _served.get() or (_read_once(settings.EXERCISE) if settings.EXERCISE else None)


@contextmanager
def serving(exercise: Exercise) -> Iterator[None]:
    """Make it the market's exercise in this thread. Its goals are marked, and its events played."""
    token = _served.set(exercise)
    try:
        yield
    finally:
        _served.reset(token)


@cache
def _read_once(file: str) -> Exercise:
    return exercise_read(Path(file).read_bytes())


def exercise_of(actor: Actor) -> Exercise | None:
    """Return the exercise only to the trainee's firm, since its goals tell of that firm's books."""
    exercise = current_exercise()
    is_trainee = exercise and exercise.trainee == actor.participant and not actor.ssa
    return exercise if is_trainee else None


def own_exercise(actor: Actor) -> Exercise:
    if exercise := exercise_of(actor):
        return exercise
    raise Refusal(Code.NOT_FOUND, _("Your firm has no exercise in this market."))


def progress_of(exercise: Exercise) -> Progress:
    reading = market_clock().read()
    holding = [holds(exercise, goal, min(reading.now, goal.by)) for goal in exercise.goals]
    # Read after the books: whatever has changed them since a deadline has also kept its verdict.
    judged = verdicts()
    goals = [
        (goal, judged[goal.key].is_met if goal.key in judged else held)
        for goal, held in zip(exercise.goals, holding, strict=True)
    ]
    is_done = all(held for goal, held in goals if goal.expected)

    def status_of(goal: Goal, held: bool) -> GoalStatus:
        final = goal.key in judged or is_past(goal, reading)
        if goal.is_never and not held:
            return GoalStatus(goal, State.MISSED, True, broken_at(exercise, goal))
        if final:
            return GoalStatus(goal, State.MET if held else State.MISSED, True)
        # Doing nothing keeps a `never`, so it earns its mark only with the rest of the work.
        # An answer waits for its deadline, since the books' figure may change before then.
        is_met = is_done if goal.is_never else held and not goal.question
        return GoalStatus(goal, State.MET if is_met else State.TO_DO, False)

    def with_answers(status: GoalStatus) -> GoalStatus:
        if not (question := (goal := status.goal).question):
            return status
        right = None
        if status.final:
            right = (
                judged[goal.key].figure if goal.key in judged else question.in_the_books(goal.by)
            )
        is_open = not status.final and reading.now <= question.answer_by
        return replace(status, answer=answer_to(goal), takes_answer=is_open, right_answer=right)

    return Progress(exercise, [with_answers(status_of(goal, held)) for goal, held in goals])


class Verdict(NamedTuple):
    is_met: bool
    #: What the books gave, if the goal is a question.
    figure: Decimal | None


def verdicts() -> dict[str, Verdict]:
    """Give the verdict of each goal that has been judged, by the goal's key."""
    kept = Entry.objects.filter(
        participant=SYSTEM.participant,
        kind=Topic.EXERCISE,
        action__in=(TrailAction.MET, TrailAction.MISSED),
    )
    return {
        key: Verdict(action == TrailAction.MET, _value_in(details))
        for key, action, details in kept.values_list("number", "action", "details")
    }


def answer_to(goal: Goal) -> Decimal | None:
    """Answers are kept in the audit trail, so they go back with the books in a rewind."""
    given = Entry.objects.filter(kind=Topic.EXERCISE, action=TrailAction.ANSWER, number=goal.key)
    return _value_in(given.order_by("pk").values_list("details", flat=True).last() or {})


def _value_in(details: dict[str, str]) -> Decimal | None:
    return Decimal(details["value"]) if details.get("value") else None


def is_past(goal: Goal, reading: Reading) -> bool:
    """Say whether a goal's deadline has passed. Events at that very time come before it."""
    return reading.now > goal.by or (reading.now == goal.by and not reading.work_due)


def holds(exercise: Exercise, goal: Goal, as_at: dt.datetime) -> bool:
    """Say whether the books, as they are now, satisfy a goal."""
    return not (broken_at(exercise, goal) if goal.is_never else shortfalls(goal, as_at))


def broken_at(exercise: Exercise, goal: Goal) -> dt.datetime | None:
    return history.first_done(exercise.trainee, goal.forbidden)


def shortfalls(goal: Goal, as_at: dt.datetime | None = None) -> list[str]:
    """List why a goal is not met, which may be that an SI or an account does not exist yet."""
    if goal.question:
        given, right = (
            answer_to(goal),
            goal.question.in_the_books(as_at or market_clock().read().now),
        )
        if given is not None and given == right:
            return []
        said, found = (as_text(each) or "none" for each in (given, right))
        return [f"the answer is {said}, and the books give {found}"]
    try:
        return list(differences(goal.expected, as_at))
    except (MistakeError, Refusal) as missing:
        return [str(missing)]
