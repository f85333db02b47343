"""What an exercise is made of: its scene, its goals, and its right and wrong solutions."""

import datetime as dt
import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from ccass.core.records import Record, as_text
from ccass.practice.exercises import history
from ccass.practice.exercises.figures import Figure
from ccass.practice.exercises.questions import Question
from ccass.practice.exercises.wording import Wording
from ccass.practice.scenarios import expectations
from ccass.practice.scenarios.player import step_read

CLIENTS_FLAG = "holds_clients_stock"


@dataclass(frozen=True)
class Goal:
    text: Wording
    #: The goal is missed if it is not met once this time's events have run.
    by: dt.datetime
    expected: Sequence[expectations.Expected]
    #: A goal has these, `expected` or a `question`. It is missed as soon as one of these happens.
    forbidden: Sequence[history.Forbidden] = ()
    question: Question | None = None

    @property
    def is_never(self) -> bool:
        return bool(self.forbidden)

    @property
    def key(self) -> str:
        """The key of the goal's verdict, which survives rewording or reordering the goals."""
        parts: list[object] = [
            as_text(self.by),
            [(table, _spelled(row)) for table, row in self.expected],
            [(table, *map(_spelled, (row, *unless))) for table, row, unless in self.forbidden],
        ]
        if asked := self.question:
            parts.append([(asked.table, asked.figure, _spelled(asked.row))])
        return f"goal {_digest(parts)[:12]}"


@dataclass(frozen=True)
class TimedEvent:
    """The operator, a bank or another firm takes these steps, once that time's runs are done."""

    at: dt.datetime
    steps: Sequence[object]


@dataclass(frozen=True)
class WrongSolution:
    mistake: str
    #: The mistake misses the goals with these numbers, counted from 1.
    loses: Sequence[int]
    steps: Sequence[object]


@dataclass(frozen=True)
class Exercise:
    title: Wording
    trainee: str
    #: These are the scenario's set-up, and the steps that follow it to set the scene.
    market: Mapping[str, Any]
    steps: Sequence[object]
    brief: Wording
    goals: Sequence[Goal]
    #: Each step of the solution says which user takes it.
    solution: Sequence[object]
    maker_limit: Decimal = Decimal(1_000_000)
    hints: Sequence[Wording] = ()
    debrief: Wording | None = None
    wrong_solutions: Sequence[WrongSolution] = ()
    events: Sequence[TimedEvent] = ()
    #: The values that this variant gave to the file's `figures`. They are filled in already.
    figures: Mapping[str, Figure] = field(default_factory=dict)

    def next_event_after(self, now: dt.datetime) -> dt.datetime | None:
        return min((each.at for each in self.events if each.at > now), default=None)

    @property
    def ends_at(self) -> dt.datetime:
        return max(goal.by for goal in self.goals)

    @property
    def scene(self) -> str:
        """A digest of everything that decides the market in which the exercise starts."""
        events = [(as_text(each.at), each.steps) for each in self.events]
        return _digest([self.market, self.steps, self.trainee, str(self.maker_limit), *events])

    @property
    def unmarked_scene(self) -> str:
        """The `scene` that the first release gave it: with no rule book, and no flagged account.

        A market that was made so is resumed, and stays under its own book until it starts again.
        """

        def unflagged(step: object) -> object:
            name, value = step_read(step)
            if name == "account" and isinstance(value, dict):
                return {name: {key: each for key, each in value.items() if key != CLIENTS_FLAG}}
            return step

        market = {key: value for key, value in self.market.items() if key != "rules"}
        return replace(self, market=market, steps=[unflagged(step) for step in self.steps]).scene


def _digest(parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _spelled(row: Record) -> list[tuple[str, str]]:
    return sorted((name, text) for name, value in row.values.items() if (text := as_text(value)))
