"""Read an exercise's file: a scenario, with a brief, hints, goals and a solution."""

import datetime as dt
import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

from ccass.core import parse
from ccass.core.records import Field
from ccass.core.refusals import Refusal
from ccass.operations.registers import REGISTERS
from ccass.sandbox.exercises.wording import Wording, wording
from ccass.sandbox.scenarios import expectations, setup
from ccass.sandbox.scenarios.player import attempting, step_read
from ccass.sandbox.scenarios.shapes import MistakeError, mapping, read_yaml, sequence, texts
from ccass.sandbox.scenarios.steps import STEPS

MAKER, CHECKER = USERS = "maker", "checker"
_OWN_KEYS = ("trainee", "maker_limit", "brief", "hints", "goals", "debrief", "solution")
_REQUIRED = ("title", "start", "trainee", "brief", "goals", "solution")
#: The operator's steps, the banks', and those that need a second firm or an administrator.
NOT_THE_TRAINEES = {
    *(register.singular for register in REGISTERS),
    *(name for name in STEPS if name.endswith(("_trade", "_payment", "_default", "_user"))),
    *(name for name in STEPS if name.startswith(("operator_", "bank_"))),
    *("si_pair", "trade", "close_day", "tsf_rates", "early_release", "close_out"),
    *("grant_exemption", "refuse_exemption", "buy_in", "demand", "release_demand"),
}


@dataclass(frozen=True)
class Goal:
    text: Wording
    #: It is missed if it is not met once this time's events have run.
    by: dt.datetime
    expected: Sequence[expectations.Expected]


@dataclass(frozen=True)
class Exercise:
    title: Wording
    trainee: str
    #: The scenario's set-up, and the steps that follow it to set the scene.
    market: Mapping[str, Any]
    steps: Sequence[object]
    brief: Wording
    goals: Sequence[Goal]
    #: Steps that say who takes them.
    solution: Sequence[object]
    maker_limit: Decimal = Decimal(1_000_000)
    hints: Sequence[Wording] = ()
    debrief: Wording | None = None

    @property
    def scene(self) -> str:
        """Changes with anything that changes the market in which the exercise starts."""
        parts = [self.market, self.steps, self.trainee, str(self.maker_limit)]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def exercise_read(data: bytes) -> Exercise:
    """It needs no market. A `MistakeError` has a line for each part that is wrong."""
    try:
        given = mapping(read_yaml(data) or {}, (*setup.KEYS, "steps", *_OWN_KEYS))
    except Refusal as refusal:
        raise MistakeError(refusal.message) from None
    if missing := [key for key in _REQUIRED if not given.get(key)]:
        raise MistakeError("\n".join(f"{key}: This is required." for key in missing))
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
        "solution": ("solution step", partial(_move, trainee)),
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
    market = {key: given[key] for key in setup.KEYS if key in given} | {"title": "Exercise"}
    return Exercise(trainee=trainee, market=market, **parts)


def _plain(parser: Callable[[str], object], value: object) -> Any:
    if not isinstance(value, str):
        raise MistakeError("Expected a plain value here.")
    return Field("", "A value", parser, required=True).read(value)


def _goal(trainee: str, value: object) -> Goal:
    fields = mapping(value, ("text", "by", "expect"))
    with attempting("text"):
        text = wording(fields.get("text"))
    with attempting("by"):
        by = _plain(parse.moment, fields.get("by", ""))
    with attempting("expect"):
        expected = expectations.read(fields.get("expect", {}))
    if others := sorted({row["participant"] for _, row in expected} - {trainee}):
        raise MistakeError(f"A goal may look only at the books of {trainee}, not of {others[0]}.")
    return Goal(text, by, expected)


def _move(trainee: str, step: object) -> object:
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
