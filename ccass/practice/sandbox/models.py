from django.db import models

from ccass.foundation.db.fields import CodeField
from ccass.practice.sandbox.words import FaultKind


class Fault(models.Model):
    """Something that the operator has asked to go wrong, so that a program can be tested."""

    kind = models.CharField(max_length=20, choices=FaultKind.choices())
    #: If these are given, it happens only to that firm's requests, at routes that start so.
    participant = CodeField(max_length=6, blank=True)
    route = models.CharField(max_length=100, blank=True)
    #: How late a run is, or what `Retry-After` says.
    seconds = models.PositiveSmallIntegerField()
    #: How many times it was asked for, and how many of those are still to come.
    count = models.PositiveSmallIntegerField()
    left = models.PositiveSmallIntegerField()

    def __str__(self) -> str:
        return self.kind
