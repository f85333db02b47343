"""Who is in each class, and what they have attempted. An attempt's books are in its own file.

Each id is random, since it names a folder and stands in an address, and must survive a restore.
"""

import datetime as dt
import math
import uuid
from typing import TYPE_CHECKING

from django.contrib.sessions.base_session import AbstractBaseSession
from django.db import models
from django.utils import timezone

from ccass.practice.classroom.words import Stage

if TYPE_CHECKING:
    from ccass.practice.exercises.definition import Exercise
    from ccass.practice.exercises.selectors import Progress

#: The addresses of an attempt's market are those of any market, under this and the attempt's id.
ATTEMPTS = "/attempts/"
_IDLE = dt.timedelta(minutes=5)


def _exercise(source: bytes | memoryview, *seed: int) -> "Exercise":
    from ccass.practice.classroom.marks import exercise_in  # noqa: PLC0415 - it needs every model

    return exercise_in(bytes(source), *seed)


class Session(AbstractBaseSession):
    pass


class Trainer(models.Model):
    """There is one."""

    password = models.CharField(max_length=200)
    must_change_password = models.BooleanField(default=True)


class Guess(models.Model):
    """A wrong password, join code or secret."""

    address = models.CharField(max_length=50)
    is_of_password = models.BooleanField()
    at = models.DateTimeField(default=timezone.now)


class _Row(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    made_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        ordering = ("made_at",)


class Upload(_Row):
    """An exercise of the trainer's own, which any class can be given."""

    name = models.CharField(max_length=100)
    source = models.BinaryField()
    #: It is null until the exercise has been proved, and then empty if it is sound.
    faults = models.JSONField(null=True)

    @property
    def exercise(self) -> "Exercise":
        return _exercise(self.source)


class Classroom(_Row):
    name = models.CharField(max_length=60)
    code = models.CharField(max_length=8, db_index=True)
    code_expires_at = models.DateTimeField()

    @property
    def is_open(self) -> bool:
        return timezone.now() < self.code_expires_at


class Trainee(_Row):
    classroom = models.ForeignKey(Classroom, models.CASCADE, related_name="trainees")
    name = models.CharField(max_length=40)
    secret_digest = models.CharField(max_length=64, unique=True)
    #: While it is set, this trainee is the maker of each practice that either of the two starts.
    checker = models.OneToOneField("self", models.SET_NULL, null=True, related_name="maker")


class Assignment(_Row):
    classroom = models.ForeignKey(Classroom, models.CASCADE, related_name="assignments")
    #: The exercise's file as it was assigned, so that no later change alters an attempt.
    source = models.BinaryField()
    #: An exam's time limit. Practice has none.
    minutes = models.PositiveSmallIntegerField(null=True)
    #: Why its market cannot be prepared, if it cannot.
    faults = models.JSONField(default=list)
    #: When a trainee last found no market ready. The latest to be wanted is prepared first.
    wanted_at = models.DateTimeField(null=True)

    @property
    def is_exam(self) -> bool:
        return self.minutes is not None

    @property
    def exercise(self) -> "Exercise":
        return _exercise(self.source)


class Variant(_Row):
    """One set of an assignment's figures, which has been proved."""

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="variants")
    seed = models.BigIntegerField()
    figures = models.TextField()
    #: Whether its market is there to be copied. An exam's is used once, and a backup has none.
    is_ready = models.BooleanField(default=True)

    @property
    def exercise(self) -> "Exercise":
        return _exercise(self.assignment.source, self.seed)


class Attempt(_Row):
    variant = models.ForeignKey(Variant, models.CASCADE, related_name="attempts")
    #: One who works alone is both.
    maker = models.ForeignKey(Trainee, models.CASCADE, related_name="+")
    checker = models.ForeignKey(Trainee, models.CASCADE, related_name="+")
    #: The real time at which an exam ends.
    ends_at = models.DateTimeField(null=True)
    handed_in_at = models.DateTimeField(null=True)
    is_discarded = models.BooleanField(default=False)
    #: How each goal stood, and the market's time, when its books were last read.
    marks = models.JSONField(default=list)
    market_time = models.DateTimeField(null=True)
    #: Whether those marks are as the last deadline will leave them.
    is_final = models.BooleanField(default=False)
    #: It is set before each write, and stays set until the books have been read with no run due.
    is_stale = models.BooleanField(default=False)
    acted_at = models.DateTimeField(default=timezone.now)

    @property
    def address(self) -> str:
        return f"{ATTEMPTS}{self.pk.hex}/"

    @property
    def assignment(self) -> Assignment:
        return self.variant.assignment

    @property
    def is_shared(self) -> bool:
        return self.maker_id != self.checker_id

    @property
    def minutes_left(self) -> int:
        """A part of a minute counts as one."""
        left = self.ends_at - timezone.now() if self.ends_at else dt.timedelta()
        return max(math.ceil(left / dt.timedelta(minutes=1)), 0)

    @property
    def stage(self) -> Stage:
        if self.is_discarded:
            return Stage.DISCARDED
        if self.handed_in_at:
            return Stage.HANDED_IN
        return Stage.TIME_UP if self.ends_at and not self.minutes_left else Stage.OPEN

    @property
    def is_open(self) -> bool:
        return self.stage is Stage.OPEN

    @property
    def is_idle(self) -> bool:
        """Say whether its trainee may be stuck."""
        return self.is_open and timezone.now() - self.acted_at > _IDLE

    @property
    def is_finished(self) -> bool:
        return self.stage in {Stage.HANDED_IN, Stage.TIME_UP}

    @property
    def progress(self) -> "Progress":
        from ccass.practice.classroom.marks import progress_by  # noqa: PLC0415 - it needs every model

        return progress_by(self.variant.exercise, self.marks)


class LogEntry(_Row):
    """What was done in a class. What is done in an attempt is in that market's audit trail."""

    classroom = models.ForeignKey(Classroom, models.CASCADE, related_name="log")
    act = models.CharField(max_length=20)
    by_trainer = models.BooleanField()
    trainee = models.ForeignKey(Trainee, models.CASCADE, null=True, related_name="+")
    assignment = models.ForeignKey(Assignment, models.SET_NULL, null=True, related_name="+")
    minutes = models.PositiveSmallIntegerField(null=True)
