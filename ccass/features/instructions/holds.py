"""Show in the SI Activity Report when an SI was on hold, whichever side held it (12.1.8 ii)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, cast

from django.db.models import Q, QuerySet

from ccass.books.participants.authorisable import BY_COUNTERPARTY
from ccass.books.reports.definition import ReportCopy
from ccass.books.settlement.models import PositionVersion
from ccass.core.language import _
from ccass.core.words import Action, Cause, Status, Word
from ccass.foundation.db.history import added_since
from ccass.foundation.terminal.columns import Column, Row, Style

_LABELS = {each: each.label for each in Status} | {Status.ON_HOLD: _("Matched on-hold")}
_WORDS = cast("Any", Word)("Reported", {s.name: (s.value, label) for s, label in _LABELS.items()})
#: The status that a step left the SI in. It has the Procedures' name for an SI on hold.
STATUS = Column("status", _("Status"), Style.STATUS, words=_WORDS)


def by_counterparties(copy: ReportCopy) -> QuerySet[PositionVersion]:
    """Select the holds that counterparties set or lifted that day, on the firm's SIs."""
    firm = copy.participant
    steps = copy.history(PositionVersion).filter(
        added_since(PositionVersion, copy.day_start),
        Q(position__deliverer=firm) | Q(position__receiver=firm),
        position__kind=Cause.SI,
        position__market=copy.edition.market,
        action__in=(Action.HOLD, Action.RELEASE),
    )
    return steps.exclude(by=firm).order_by("pk")


def merged(
    copy: ReportCopy, own: Sequence[Row], theirs: Sequence[PositionVersion], terms: Sequence[Row]
) -> list[Row]:
    """Put the counterparties' steps among the firm's `own`, and give each row its status.

    `terms` are all the versions, oldest first, of the SIs on which counterparties acted.
    """
    versions = defaultdict(list)
    for row in terms:
        versions[row["position"]].append(row)
    added = []
    for step in theirs:
        *_earlier, then = (r for r in versions[step.position_id] if r["position_mark"] < step.pk)
        told = {"at": step.at, "action": step.action, "by": BY_COUNTERPARTY}
        added.append({**then, **told, "position_mark": step.pk})
    # The sort is stable, so a position's step stays ahead of the rows that were written after it.
    rows = sorted([*added, *own], key=lambda row: row["position_mark"])

    statuses = defaultdict(list)
    history = copy.history(PositionVersion).filter(
        position__among={row["position"] for row in rows} - {None}
    )
    for pk, position, status in history.order_by("pk").values_list("pk", "position", "status"):
        statuses[position].append((pk, status))

    def status_after(row: Row) -> str:
        so_far = [status for pk, status in statuses[row["position"]] if pk <= row["position_mark"]]
        return so_far[-1] if so_far else row["state"]

    return [{**row, "status": status_after(row)} for row in rows]
