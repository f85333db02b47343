from itertools import pairwise

from ccass.books.participants.authorisable import BY_OPERATOR, BY_RUN
from ccass.core.actors import Actor
from ccass.core.phrases import clauses, labelled
from ccass.features.nominee.announcement_listings import ANNOUNCED, DATES
from ccass.features.nominee.models import AnnouncementVersion
from ccass.features.nominee.words import News, Progress
from ccass.foundation.journal.selectors import HistoryStep
from ccass.foundation.terminal.columns import row_of

STEPS = {each.value: each.label for each in (*Progress, *News)}
_BY_OPERATOR = {*News, Progress.ANNOUNCED, Progress.CANCELLED, Progress.LAPSED}
_COMPARED = (*DATES, *ANNOUNCED)


def history(_actor: Actor, number: str) -> list[HistoryStep]:
    """Give each step of an announcement, with the terms and dates that it changed."""
    versions = list(AnnouncementVersion.objects.filter(announcement=number).order_by("pk"))
    steps = []
    for before, each in pairwise([*versions[:1], *versions]):
        old, new = row_of(_COMPARED, before), row_of(_COMPARED, each)
        changes = (
            labelled(c.label, f"{c.show(old[c.name])} → {c.show(new[c.name])}")
            for c in _COMPARED
            if old[c.name] != new[c.name]
        )
        by = BY_OPERATOR if each.step in _BY_OPERATOR else BY_RUN
        steps.append(HistoryStep(each.at, STEPS[each.step], by, clauses(changes)))
    return steps
