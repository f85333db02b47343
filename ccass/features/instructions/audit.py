"""Check that instructions agree with their positions."""

from collections.abc import Iterator

from django.db.models import Count

from ccass.books.settlement.scopes import unproved
from ccass.core.language import _
from ccass.core.words import Cause, Status
from ccass.features.instructions.models import Instruction
from ccass.foundation.db.scope import Scope


def two_sides(scope: Scope) -> Iterator[str]:
    instructed = unproved(scope).filter(kind__in=(Cause.SI, Cause.ISI))
    instructed = instructed.exclude(status__in=(Status.REVOKED, Status.CONVERTED))
    sides = Instruction.objects.filter(position__in=instructed.values("pk")).values_list("position")
    paired = sides.annotate(n=Count("pk")).filter(n=2).values_list("position")
    for (number,) in instructed.values_list("number").difference(paired):
        yield _("{number} does not have exactly two SIs.", number=number)
