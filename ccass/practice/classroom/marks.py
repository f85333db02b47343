"""How an attempt's goals stand is kept beside it as JSON, so that a board opens no market."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ccass.core.records import as_text
from ccass.practice.exercises.definition import Exercise
from ccass.practice.exercises.figures import USUAL
from ccass.practice.exercises.reading import exercise_read
from ccass.practice.exercises.selectors import GoalStatus, Progress, State

_UNTOUCHED = {"state": State.TO_DO, "final": False, "answer": "", "right_answer": ""}


@lru_cache(maxsize=512)
def exercise_in(source: bytes, seed: int = USUAL) -> Exercise:
    return exercise_read(source, seed)


def marks_of(progress: Progress) -> list[dict[str, object]]:
    return [
        {
            "state": each.state,
            "final": each.final,
            "answer": as_text(each.answer),
            "right_answer": as_text(each.right_answer),
        }
        for each in progress.standings
    ]


def progress_by(exercise: Exercise, marks: Sequence[Mapping[str, Any]]) -> Progress:
    """An attempt has no marks until its first write."""
    standings = [
        GoalStatus(
            goal,
            State(mark["state"]),
            mark["final"],
            answer=_figure(mark["answer"]),
            right_answer=_figure(mark["right_answer"]),
        )
        for goal, mark in zip(
            exercise.goals, marks or [_UNTOUCHED] * len(exercise.goals), strict=True
        )
    ]
    return Progress(exercise, standings)


def _figure(text: str) -> Decimal | None:
    return Decimal(text) if text else None
