"""Prove an exercise: its goals need work, and its solution does that work in time."""

import datetime as dt
from collections.abc import Iterator

from ccass.core import parse
from ccass.core.actors import SYSTEM
from ccass.db.setup import rolled_back
from ccass.market.selectors import market_clock
from ccass.market.services.clock import clock_advance
from ccass.sandbox.exercises.reading import Exercise
from ccass.sandbox.exercises.selectors import State, progress_of, shortfalls
from ccass.sandbox.exercises.services import exercise_begin
from ccass.sandbox.scenarios.player import attempting, audit_faults, step_read, step_take
from ccass.sandbox.scenarios.shapes import MistakeError
from ccass.timetable.runner import run_due

#: Waiting is played event by event, so a mistyped year would take hours.
_MOST_DAYS = 31


def exercise_prove(exercise: Exercise) -> list[str]:
    """What is wrong with it; nothing if it is sound. The market must be empty."""
    last = max(goal.by for goal in exercise.goals)
    try:
        exercise_begin(exercise)
        if faults := list(_at_the_start(exercise)):
            return faults
        with rolled_back():
            faults = _by_waiting(exercise, last)
        return faults or _by_the_solution(exercise, last) or audit_faults()
    except MistakeError as mistake:
        return str(mistake).splitlines()


def _at_the_start(exercise: Exercise) -> Iterator[str]:
    latest = market_clock().read().now + dt.timedelta(days=_MOST_DAYS)
    for number, (goal, state) in enumerate(progress_of(exercise).standings, start=1):
        if state is State.MET:
            yield f"goal {number}: It is met at the start."
        elif state is State.MISSED:
            yield f"goal {number}: by: That time has passed at the start, which is {_now()}."
        elif goal.by > latest:
            yield f"goal {number}: by: Give a time within {_MOST_DAYS} days of the start, {_now()}."


def _by_waiting(exercise: Exercise, last: dt.datetime) -> list[str]:
    while (clock := market_clock()).read().now < last:
        _advance(min(clock.work_at, last) if clock.next_slot else last)
        if met := [n for n, goal in enumerate(exercise.goals, start=1) if not shortfalls(goal)]:
            return [f"goal {number}: It is met by waiting until {_now()}." for number in met]
    return []


def _by_the_solution(exercise: Exercise, last: dt.datetime) -> list[str]:
    for number, step in enumerate(exercise.solution, start=1):
        if faults := _on_the_way(exercise, step) or step_take(f"solution step {number}", step):
            return faults
    if faults := _unmet(exercise, State.TO_DO, "It is not met after the solution"):
        return faults
    _advance(max(market_clock().read().now, last))
    return _unmet(exercise, State.MISSED, f"It is met, but no longer at {_now()}")


def _on_the_way(exercise: Exercise, step: object) -> list[str]:
    """Stop at each deadline that an `advance` reaches, since a goal can be met after it."""
    name, value = step_read(step)
    if name == "advance":
        now, to = market_clock().read().now, parse.moment(str(value))
        for deadline in sorted({goal.by for goal in exercise.goals if now < goal.by <= to}):
            _advance(deadline)
            if faults := _unmet(exercise, State.MISSED, f"The solution misses it at {_now()}"):
                return faults
    return []


def _unmet(exercise: Exercise, wanted: State, saying: str) -> list[str]:
    return [
        f"goal {number}: {saying}: {why}"
        for number, (goal, state) in enumerate(progress_of(exercise).standings, start=1)
        if state is wanted
        for why in shortfalls(goal)
    ]


def _advance(to: dt.datetime) -> None:
    with attempting("goals"):
        clock_advance(actor=SYSTEM, to=to)
    run_due()


def _now() -> str:
    return f"{market_clock().read().now:%Y-%m-%d %H:%M}"
