from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.foundation.terminal.api.routes import Route
from ccass.foundation.terminal.api.serializers import input_serializer
from ccass.foundation.terminal.assistance import require_assistance
from ccass.practice.exercises.questions import ANSWER
from ccass.practice.exercises.selectors import State, own_exercise, progress_of
from ccass.practice.exercises.services import exercise_restart, question_answer

_STATES = [state.value for state in State]


class GoalSerializer(serializers.Serializer):
    text = serializers.CharField(source="goal.text")
    by = serializers.DateTimeField(source="goal.by")
    state = serializers.ChoiceField(_STATES)
    final = serializers.BooleanField(help_text="Whether its state can no longer change.")
    never = serializers.BooleanField(
        source="goal.is_never", help_text="Whether it forbids something, until `by`."
    )
    broken_at = serializers.DateTimeField(
        allow_null=True, help_text="When what it forbids first happened."
    )
    takes_answer = serializers.BooleanField(help_text="Whether it is a question that is open.")
    answer = serializers.CharField(allow_null=True, help_text="Your latest answer to it.")


class ExerciseSerializer(serializers.Serializer):
    title = serializers.CharField(source="exercise.title")
    brief = serializers.CharField(source="exercise.brief")
    hints = serializers.ListField(child=serializers.CharField(), source="exercise.hints")
    goals = GoalSerializer(many=True, source="standings")
    state = serializers.ChoiceField(_STATES)
    final = serializers.BooleanField(help_text="Whether every goal's state is final.")


class _ExerciseRoute(Route):
    serializer_class = ExerciseSerializer

    def answer(self) -> Response:
        require_assistance()  # In an exam, a goal's state would tell a right try from a wrong one.
        return Response(ExerciseSerializer(progress_of(own_exercise(self.actor))).data)


class Brief(_ExerciseRoute):
    def get(self, request: Request) -> Response:
        """This market's exercise, and how its goals stand."""
        return self.answer()


class Answer(_ExerciseRoute):
    @extend_schema(request=input_serializer("Answer", ANSWER))
    def post(self, request: Request) -> Response:
        """Answer the question of a goal, which is numbered from 1."""
        require_assistance()
        question_answer(actor=self.actor, record=self.record(ANSWER, None))
        return self.answer()


class StartAgain(_ExerciseRoute):
    @extend_schema(request=None)
    def post(self, request: Request) -> Response:
        """Discard the work that has been done, and take the clock back to the start."""
        exercise_restart(actor=self.actor)
        return self.answer()
