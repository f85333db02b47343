"""How a class stands, from the marks that are kept with its attempts. No market is opened."""

import uuid
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone

from ccass.practice.classroom.models import Assignment, Attempt, Classroom, Trainee
from ccass.practice.classroom.words import Stage
from ccass.practice.exercises.definition import Goal
from ccass.practice.exercises.selectors import State


class Standing(NamedTuple):
    """One trainee's attempts at one assignment, the earliest first."""

    trainee: Trainee
    assignment: Assignment
    attempts: Sequence[Attempt]

    @property
    def latest(self) -> Attempt | None:
        return next((each for each in reversed(self.attempts) if not each.is_discarded), None)

    @property
    def marked(self) -> Attempt | None:
        """The attempt that gives the mark: the last that was finished, or else the open one."""
        return next((each for each in reversed(self.attempts) if each.is_finished), self.latest)

    @property
    def stage(self) -> Stage:
        return self.latest.stage if self.latest else Stage.NOT_STARTED


class Tally(NamedTuple):
    """How a class did at one goal, by the attempts that give the marks."""

    assignment: Assignment
    number: int
    goal: Goal
    met: int
    to_do: int
    missed: list[Trainee]

    @property
    def started(self) -> int:
        return self.met + self.to_do + len(self.missed)


def attempts() -> QuerySet[Attempt]:
    return Attempt.objects.select_related("variant__assignment", "maker", "checker")


def attempts_of(trainee: Trainee) -> QuerySet[Attempt]:
    return attempts().filter(Q(maker=trainee) | Q(checker=trainee))


def exams_in_progress(*trainees: uuid.UUID) -> QuerySet[Attempt]:
    going_on = Attempt.objects.filter(ends_at__gt=timezone.now(), handed_in_at=None)
    return going_on.filter(maker__in=trainees, is_discarded=False)


def attempts_to_mark() -> QuerySet[Attempt]:
    is_finished = Q(handed_in_at__isnull=False) | Q(ends_at__lte=timezone.now())
    return attempts().filter(Q(is_stale=True) | is_finished, is_final=False, is_discarded=False)


def trainees_of(classroom: Classroom) -> list[Trainee]:
    listed = classroom.trainees.select_related("checker", "maker")
    return sorted(listed, key=lambda each: each.name.casefold())


def standings(
    trainees: Sequence[Trainee], assignments: Sequence[Assignment]
) -> list[list[Standing]]:
    """Return a row for each trainee, with a standing for each assignment."""
    by_id = {each.pk: each for each in assignments}
    found = Attempt.objects.filter(
        Q(maker__in=trainees) | Q(checker__in=trainees), variant__assignment__in=assignments
    )
    made = defaultdict(list)
    for attempt in found.select_related("variant", "maker", "checker"):
        attempt.variant.assignment = by_id[attempt.variant.assignment_id]
        for trainee in {attempt.maker_id, attempt.checker_id}:
            made[trainee, attempt.variant.assignment_id].append(attempt)
    return [[Standing(t, a, made[t.pk, a.pk]) for a in assignments] for t in trainees]


def tallies(assignment: Assignment, column: Sequence[Standing]) -> list[Tally]:
    marked = [(each.trainee, each.marked.progress.standings) for each in column if each.marked]
    found = []
    for place, goal in enumerate(assignment.exercise.goals):
        count = Counter(goals[place].state for _trainee, goals in marked)
        missed = [trainee for trainee, goals in marked if goals[place].state is State.MISSED]
        found.append(
            Tally(assignment, place + 1, goal, count[State.MET], count[State.TO_DO], missed)
        )
    return found
