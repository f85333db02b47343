"""Prove an exercise: its goals need work, its solution does that in time, and wrong ones fail."""

import datetime as dt
from collections.abc import Iterator, Sequence

from ccass.books.market.selectors import market_clock
from ccass.books.market.services.clock import clock_advance
from ccass.core import parse
from ccass.core.actors import SYSTEM
from ccass.core.records import as_text
from ccass.foundation.db.setup import rolled_back
from ccass.operating.timetable.runner import run_due
from ccass.practice.exercises.definition import Exercise
from ccass.practice.exercises.events import events_undone
from ccass.practice.exercises.figures import USUAL
from ccass.practice.exercises.questions import ANSWER
from ccass.practice.exercises.reading import MAKER, exercise_read
from ccass.practice.exercises.selectors import GoalStatus, State, progress_of, serving, shortfalls
from ccass.practice.exercises.services import exercise_begin, question_answer
from ccass.practice.scenarios.actors import clerk
from ccass.practice.scenarios.player import attempting, audit_faults, step_take
from ccass.practice.scenarios.yaml_reading import MistakeError, mapping, sound

#: Waiting is played event by event, so a mistyped year would take hours.
_MOST_DAYS = 31
#: How many variants of an exercise that has figures are proved, besides the usual one.
SAMPLED = 4


def variants_prove(data: bytes, sampled: int = SAMPLED) -> list[str]:
    """List the faults of the first unsound variant of a file. The market is left empty."""
    for seed in range(USUAL, sampled + 1):
        try:
            exercise = exercise_read(data, seed)
        except MistakeError as mistake:
            return [f"{fault}{_variant(seed)}" for fault in str(mistake).splitlines()]
        with rolled_back():
            faults = exercise_prove(exercise)
        if faults or not exercise.figures:
            return [f"{fault}{_variant(seed, exercise)}" for fault in faults]
    return []


def _variant(seed: int, exercise: Exercise | None = None) -> str:
    figures = exercise.figures.items() if exercise else ()
    values = "".join(f", {name} {as_text(value)}" for name, value in figures)
    return "" if seed == USUAL else f" [variant {seed}{values}]"


def exercise_prove(exercise: Exercise) -> list[str]:
    """List an exercise's faults, by playing it in a market that must be empty."""
    try:
        with serving(exercise):
            exercise_begin(exercise)
            if faults := list(start_faults(exercise)):
                return faults
            with rolled_back():
                faults = _by_waiting(exercise)
            faults = faults or list(_by_wrong_solutions(exercise))
            return faults or solution_play(exercise) or audit_faults()
    except MistakeError as mistake:
        return str(mistake).splitlines()


def goals_named(numbers: Sequence[int]) -> str:
    if not numbers:
        return "no goal"
    return f"goal{'s' if len(numbers) > 1 else ''} {', '.join(map(str, numbers))}"


def start_faults(exercise: Exercise) -> Iterator[str]:
    latest = market_clock().read().now + dt.timedelta(days=_MOST_DAYS)
    for number, event in enumerate(exercise.events, start=1):
        if not market_clock().read().now < event.at <= exercise.ends_at:
            yield f"event {number}: at: Give a time between the start, {_now()}, and the last goal."
    lost = {number for wrong in exercise.wrong_solutions for number in wrong.loses}
    for number, status in enumerate(progress_of(exercise).standings, start=1):
        if status.broken_at:
            yield f"goal {number}: It is broken at the start."
        elif status.goal.is_never:
            if number not in lost:
                yield f"goal {number}: Add a wrong solution that loses it, to show that one can."
        elif status.state is State.MET:
            yield f"goal {number}: It is met at the start."
        elif status.state is State.MISSED:
            yield f"goal {number}: by: That time has passed at the start, which is {_now()}."
        elif status.goal.by > latest:
            yield f"goal {number}: by: Give a time within {_MOST_DAYS} days of the start, {_now()}."


def _by_waiting(exercise: Exercise) -> list[str]:
    goals = {n: goal for n, goal in enumerate(exercise.goals, start=1) if not goal.is_never}
    while (clock := market_clock()).read().now < exercise.ends_at:
        _advance(min(clock.due_at, exercise.ends_at) if clock.next_slot else exercise.ends_at)
        if met := [number for number, goal in goals.items() if not shortfalls(goal)]:
            told = [f"goal {number}: It is met by waiting until {_now()}." for number in met]
            return events_undone() + told
    return []


def _by_wrong_solutions(exercise: Exercise) -> Iterator[str]:
    for number, wrong in enumerate(exercise.wrong_solutions, start=1):
        place, faults = f"wrong solution {number}", []
        with rolled_back():
            for at, step in enumerate(wrong.steps, start=1):
                faults += _trainee_step_take(exercise, f"{place}: step {at}", step)
            run_to_the_end(exercise)
            lost = list(_goals_in(exercise, State.MISSED))
        yield from faults
        if lost != wrong.loses:
            yield f"{place}: It loses {goals_named(lost)}, not {goals_named(wrong.loses)}."


def solution_play(exercise: Exercise) -> list[str]:
    """Play the solution of the exercise being served to the last deadline, and list its faults."""
    for number, step in enumerate(exercise.solution, start=1):
        faults = _on_the_way(exercise, step)
        if faults := faults or _trainee_step_take(exercise, f"solution step {number}", step):
            return events_undone() + faults
    faults = _unmet(exercise, State.TO_DO, "It is not met after the solution")
    faults = faults or _to_each_deadline(exercise, exercise.ends_at, "It is met, but no longer")
    return events_undone() + faults


def run_to_the_end(exercise: Exercise) -> None:
    _advance(max(market_clock().read().now, exercise.ends_at))


def _trainee_step_take(exercise: Exercise, place: str, step: object) -> list[str]:
    if "answer" not in (named := mapping(step)):
        return step_take(place, step)
    with attempting(f"{place} (answer)"):
        question_answer(actor=clerk(exercise.trainee, MAKER), record=sound(named["answer"], ANSWER))
    return []


def _on_the_way(exercise: Exercise, step: object) -> list[str]:
    if not (to := mapping(step).get("advance")):
        return []
    return _to_each_deadline(exercise, parse.moment(str(to)), "The solution misses it")


def _to_each_deadline(exercise: Exercise, to: dt.datetime, prefix: str) -> list[str]:
    """Advance one deadline at a time, since only then do the books show why a goal is missed."""
    now = market_clock().read().now
    for deadline in sorted({goal.by for goal in exercise.goals if now <= goal.by <= to}):
        _advance(deadline)
        if faults := _unmet(exercise, State.MISSED, f"{prefix} at {_now()}"):
            return faults
    return []


def _goals_in(exercise: Exercise, state: State) -> dict[int, GoalStatus]:
    statuses = enumerate(progress_of(exercise).standings, start=1)
    return {number: each for number, each in statuses if each.state is state}


def _unmet(exercise: Exercise, state: State, prefix: str) -> list[str]:
    faults = []
    for number, each in _goals_in(exercise, state).items():
        if state is State.TO_DO and each.answer is not None:
            continue  # It is marked at its deadline.
        if each.broken_at:
            faults.append(f"goal {number}: The solution breaks it at {_shown(each.broken_at)}.")
        faults += [f"goal {number}: {prefix}: {why}" for why in shortfalls(each.goal)]
    return faults


def _advance(to: dt.datetime) -> None:
    with attempting("goals"):
        clock_advance(actor=SYSTEM, to=to)
    run_due()


def _now() -> str:
    return _shown(market_clock().read().now)


def _shown(at: dt.datetime) -> str:
    return f"{at:%Y-%m-%d %H:%M}"
