import datetime as dt

from ccass.core.calendar import Calendar, at
from ccass.core.language import _
from ccass.core.nominee.terms import WITH_RIGHTS, Kind
from ccass.core.windows import Window
from ccass.features.nominee.words import InstructionKind

WINDOWS: dict[str, Window] = {
    InstructionKind.ELECTION: Window(_("Election input"), key="election"),
    InstructionKind.SUBSCRIPTION: Window(_("Subscription input"), key="subscription"),
    InstructionKind.VOTE: Window(_("Voting input"), key="voting"),
}
#: On an announcement's last day for instructions, these hours apply as well (6.2.1).
LAST_DAY: dict[str, Window] = {
    InstructionKind.ELECTION: Window(_("Elections, on the last day"), key="last_election"),
    InstructionKind.SUBSCRIPTION: Window(
        _("Subscriptions, on the last day"), key="last_subscription"
    ),
    InstructionKind.VOTE: Window(_("Votes, on the last day"), key="last_voting"),
}
#: The kind of instruction that each kind of announcement takes.
TAKES: dict[str, InstructionKind] = {
    Kind.DIVIDEND: InstructionKind.ELECTION,
    Kind.MEETING: InstructionKind.VOTE,
    **dict.fromkeys((*WITH_RIGHTS, Kind.TAKEOVER), InstructionKind.SUBSCRIPTION),
}


def deadline_at(kind: str, day: dt.date, calendar: Calendar) -> dt.datetime:
    """Return when instructions close, for an announcement of that kind whose last day is `day`."""
    windows = LAST_DAY[TAKES[kind]], WINDOWS[TAKES[kind]]
    return at(day, min(each.sessions_in(calendar, day)[-1][1] for each in windows))
