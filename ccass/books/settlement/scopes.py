"""The positions that an audit must read. They are found by their index, and not their history."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from ccass.books.settlement.models import Position, PositionVersion
from ccass.books.settlement.selectors import unclosed_before
from ccass.foundation.db.scope import Scope


def unproved(scope: Scope) -> QuerySet[Position]:
    """Select the positions that are open, or that have closed since the books were proved."""
    return unclosed_before(scope.at) if scope.at else Position.objects.all()


def since_proof(scope: Scope, moment: str) -> QuerySet[Position]:
    """Select the positions whose `opened_at` or `settled_at` has come since the books were proved.

    A paused clock repeats its time, so at the time of the proof only the history can tell.
    """
    rows = unproved(scope).filter(Q((f"{moment}__isnull", False)))
    if not scope.at:
        return rows
    old = PositionVersion.objects.filter(
        position=OuterRef("pk"), pk__lte=scope.last_id(PositionVersion)
    )
    had_then = Exists(old.exclude(settled_at=None) if moment == "settled_at" else old)
    return rows.filter(Q((f"{moment}__gt", scope.at)) | Q((moment, scope.at), ~had_then))
