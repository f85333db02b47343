"""Read an exercise's file: a scenario, with a brief, hints, goals and a solution."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ccass.core import parse
from ccass.core.records import Field, Record
from ccass.core.refusals import Refusal
from ccass.operating.operations.registers import all_registers
from ccass.practice.exercises import history, questions
from ccass.practice.exercises.definition import Exercise, Goal, TimedEvent, WrongSolution
from ccass.practice.exercises.figures import USUAL, figures_draw, filled_in
from ccass.practice.exercises.wording import wording
from ccass.practice.scenarios import expectations, setup
from ccass.practice.scenarios.player import attempting, step_read
from ccass.practice.scenarios.steps import STEPS
from ccass.practice.scenarios.yaml_reading import (
    MistakeError,
    mapping,
    read_yaml,
    sequence,
    sound,
    texts,
)

MAKER, CHECKER = USERS = "maker", "checker"
_OWN_KEYS = (
    *("trainee", "maker_limit", "brief", "hints", "goals", "debrief"),
    *("solution", "wrong_solutions", "figures", "events"),
)
_REQUIRED = ("title", "start", "trainee", "brief", "goals", "solution")
_UNTIL_THE_END = dt.datetime.max.replace(tzinfo=dt.UTC)
#: A trainee cannot take the steps of the operator, a bank or a statement recipient, or those that
#: need a second firm or an administrator.
NOT_THE_TRAINEES = {
    *(register.singular for register in all_registers()),
    *(name for name in STEPS if name.endswith(("_trade", "_payment", "_default", "_user"))),
    *(name for name in STEPS if name.startswith(("operator_", "bank_"))),
    *("si_pair", "trade", "close_day", "tsf_rates", "early_release", "close_out"),
    *("grant_exemption", "refuse_exemption", "buy_in", "demand", "release_demand"),
    *("adopt_rules", "withdraw_rules", "announce", "change_announcement", "cancel_announcement"),
    *("lapse_offer", "allot_excess", "cancel_position", "affirm_sti", "reject_sti", "client_order"),
}


def exercise_read(data: bytes, seed: int = USUAL) -> Exercise:
    """Read one variant, with no need of a market. A `MistakeError` has a line for each fault."""
    try:
        given = mapping(read_yaml(data) or {}, (*setup.KEYS, "steps", *_OWN_KEYS))
    except Refusal as refusal:
        raise MistakeError(refusal.message) from None
    if missing := [key for key in _REQUIRED if not given.get(key)]:
        raise MistakeError("\n".join(f"{key}: This is required." for key in missing))
    with attempting("figures"):
        figures = figures_draw(given.pop("figures", None) or {}, seed)
    if figures:
        given = filled_in(given, figures)
    with attempting("trainee"):
        trainee = _plain(parse.participant_id, given["trainee"])
    readers: dict[str, Callable[[object], object]] = {
        "title": wording,
        "maker_limit": partial(_plain, parse.Number(places=2, digits=14, zero=True)),
        "brief": wording,
        "debrief": wording,
    }
    listed: dict[str, tuple[str, Callable[[object], object]]] = {
        "steps": ("step", lambda step: dict([step_read(step)])),
        "hints": ("hint", wording),
        "goals": ("goal", partial(_goal, trainee)),
        "events": ("event", partial(_event, trainee)),
        "solution": ("solution step", partial(_trainee_step, trainee)),
        "wrong_solutions": ("wrong solution", partial(_wrong_solution, trainee)),
    }
    faults: list[str] = []

    def read(place: str, reader: Callable[[object], Any], value: object) -> Any:
        try:
            with attempting(place):
                return reader(value)
        except MistakeError as mistake:
            faults.append(str(mistake))

    parts = {key: read(key, reader, given[key]) for key, reader in readers.items() if key in given}
    for key, (name, reader) in listed.items():
        values = enumerate(read(key, sequence, given.get(key) or []) or [], start=1)
        parts[key] = [read(f"{name} {number}", reader, value) for number, value in values]
    if faults:
        raise MistakeError("\n".join(faults))
    parts["goals"] = _with_an_end(parts["goals"])
    market = {key: given[key] for key in setup.KEYS if key in given} | {"title": "Exercise"}
    return Exercise(trainee=trainee, market=market, figures=figures, **parts)


def _plain(parser: Callable[[str], object], value: object) -> Any:
    if not isinstance(value, str):
        raise MistakeError("Expected a plain value here.")
    return Field("", "A value", parser, required=True).read(value)


def _moment(text: str) -> dt.datetime:
    """The clock reads in whole seconds, and so would never reach a fraction of one."""
    return parse.moment(text).replace(microsecond=0)


def _goal(trainee: str, value: object) -> Goal:
    fields = mapping(value, ("text", "by", "expect", "never", "ask", "answer_by"))
    with attempting("text"):
        text = wording(fields.get("text"))
    if "never" in fields:
        if fields.keys() & {"by", "expect", "ask", "answer_by"}:
            raise MistakeError('Give either "never", or "by" and "expect".')
        with attempting("never"):
            return Goal(text, _UNTIL_THE_END, (), history.read(fields["never"]))
    with attempting("by"):
        by = _plain(_moment, fields.get("by", ""))
    if fields.keys() & {"ask", "answer_by"}:
        question = _question(fields, by)
        _require_own(trainee, [question.row])
        return Goal(text, by, (), question=question)
    with attempting("expect"):
        expected = expectations.read(fields.get("expect", {}))
    _require_own(trainee, [row for _, row in expected])
    return Goal(text, by, expected)


def _question(fields: dict[str, Any], by: dt.datetime) -> questions.Question:
    if "expect" in fields:
        raise MistakeError('Give either "ask" or "expect".')
    with attempting("answer_by"):
        answer_by = _plain(_moment, fields["answer_by"]) if "answer_by" in fields else by
        if answer_by > by:
            raise MistakeError('It may not be later than "by".')
    with attempting("ask"):
        return questions.read(fields.get("ask"), answer_by)


def _require_own(trainee: str, rows: Sequence[Record]) -> None:
    if others := sorted({row["participant"] for row in rows} - {trainee}):
        raise MistakeError(f"A goal may look only at the books of {trainee}, not of {others[0]}.")


def _event(trainee: str, value: object) -> TimedEvent:
    fields = mapping(value, ("at", "steps"))
    with attempting("at"):
        at = _plain(_moment, fields.get("at", ""))
    return TimedEvent(at, _steps(fields, partial(_others_step, trainee)))


def _steps(fields: dict[str, Any], reader: Callable[[object], object]) -> list[object]:
    with attempting("steps"):
        given = sequence(fields.get("steps"))
    steps = []
    for number, step in enumerate(given, start=1):
        with attempting(f"step {number}"):
            steps.append(reader(step))
    return steps


def _others_step(trainee: str, step: object) -> object:
    name, value = step_read(step)
    fields = value if isinstance(value, dict) else {}
    if name in {"advance", "expect"} or "refused" in fields:
        raise MistakeError('An event has no "advance", "expect" or "refused".')
    if name not in NOT_THE_TRAINEES and str(fields.get("as", "")).upper() == trainee:
        raise MistakeError(
            f"An event is the act of the operator, a bank or a firm other than {trainee}."
        )
    return {name: value}


def _with_an_end(goals: Sequence[Goal]) -> list[Goal]:
    """Give each goal with `never` the last deadline of the other goals."""
    if not (deadlines := [goal.by for goal in goals if not goal.is_never]):
        raise MistakeError('goals: Give at least one that has "by" and "expect".')
    return [replace(goal, by=max(deadlines)) if goal.is_never else goal for goal in goals]


def _wrong_solution(trainee: str, value: object) -> WrongSolution:
    fields = mapping(value, ("mistake", "loses", "steps"))
    with attempting("mistake"):
        mistake = _plain(parse.Text(200), fields.get("mistake", ""))
    with attempting("loses"):
        loses = {_plain(parse.Whole(1, 1000), each) for each in sequence(fields.get("loses"))}
        if not loses:
            raise MistakeError("List the number of at least one goal.")
    return WrongSolution(mistake, sorted(loses), _steps(fields, partial(_trainee_step, trainee)))


def _trainee_step(trainee: str, step: object) -> object:
    if isinstance(step, dict) and list(step) == ["answer"]:
        sound(step["answer"], questions.ANSWER)
        return step
    name, value = step_read(step)
    if name == "advance":
        _plain(parse.moment, value)
    if name in {"advance", "expect"}:
        return step
    if name in NOT_THE_TRAINEES:
        raise MistakeError(f'Neither the maker nor the checker can take a "{name}" step.')
    fields = {"as": trainee, "by": MAKER} | texts(value)
    if fields["as"].upper() != trainee or fields["by"].lower() not in USERS:
        raise MistakeError(f'It must be taken as {trainee}, by "{MAKER}" or "{CHECKER}".')
    return {name: fields}
