"""This market's exercise, and how its goals stand in the books."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings

from ccass.core.actors import Actor
from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Word
from ccass.market.selectors import market_clock
from ccass.sandbox.exercises.reading import Exercise, Goal, exercise_read
from ccass.sandbox.scenarios.expectations import differences
from ccass.sandbox.scenarios.shapes import MistakeError


class State(Word):
    TO_DO = "to_do", _("To do")
    MET = "met", _("Met")
    MISSED = "missed", _("Missed")


class Standing(NamedTuple):
    goal: Goal
    state: State


@dataclass(frozen=True)
class Progress:
    exercise: Exercise
    standings: list[Standing]

    @property
    def met(self) -> int:
        return sum(each.state is State.MET for each in self.standings)

    @property
    def state(self) -> State:
        if any(each.state is State.MISSED for each in self.standings):
            return State.MISSED
        return State.MET if self.met == len(self.standings) else State.TO_DO


def current_exercise() -> Exercise | None:
    return _read_once(settings.EXERCISE) if settings.EXERCISE else None


@cache
def _read_once(file: str) -> Exercise:
    return exercise_read(Path(file).read_bytes())


def exercise_of(actor: Actor) -> Exercise | None:
    """Its goals tell of the trainee's books, so it is only for that firm's users."""
    exercise = current_exercise()
    return exercise if exercise and exercise.trainee == actor.participant else None


def own_exercise(actor: Actor) -> Exercise:
    if exercise := exercise_of(actor):
        return exercise
    raise Refusal(Code.NOT_FOUND, _("Your firm has no exercise in this market."))


def progress_of(exercise: Exercise) -> Progress:
    now, work_due = market_clock().read()

    def state(goal: Goal) -> State:
        if not shortfalls(goal):
            return State.MET
        is_past = now > goal.by or (now == goal.by and not work_due)
        return State.MISSED if is_past else State.TO_DO

    return Progress(exercise, [Standing(goal, state(goal)) for goal in exercise.goals])


def shortfalls(goal: Goal) -> list[str]:
    """Why it is not met. It may name an SI or an account that the trainee has yet to make."""
    try:
        return list(differences(goal.expected))
    except MistakeError as missing:
        return [str(missing)]
