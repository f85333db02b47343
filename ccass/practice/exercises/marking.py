"""Keep each goal's verdict once its deadline has passed.

The books change only under the market's lock. So whoever first takes the lock after a deadline
finds them as they stood at that deadline, and the verdict is written to the audit trail before
anything else is. Until then, a reader can judge the goal on the books as they are.
"""

from django.utils import translation

from ccass.books.market.models import Reading
from ccass.core.actors import SYSTEM
from ccass.foundation.journal.services import journal
from ccass.foundation.journal.words import Topic, TrailAction
from ccass.practice.exercises.definition import Exercise
from ccass.practice.exercises.selectors import current_exercise, holds, is_past, verdicts


def mark_current_exercise(*, reading: Reading, **_: object) -> None:
    """Record the verdicts of the exercise being served, each time that the lock is taken."""
    if exercise := current_exercise():
        _verdicts_record(exercise, reading)


def _verdicts_record(exercise: Exercise, reading: Reading) -> None:
    if not (past := {goal.key: goal for goal in exercise.goals if is_past(goal, reading)}):
        return
    judged = verdicts()
    for key, goal in past.items():
        if key not in judged:
            verdict = TrailAction.MET if holds(exercise, goal, goal.by) else TrailAction.MISSED
            asked = {"value": goal.question.in_the_books(goal.by)} if goal.question else {}
            with translation.override("en"):
                details = {"goal": str(goal.text), **asked}
                journal(SYSTEM, goal.by, Topic.EXERCISE, verdict, {key: details})
