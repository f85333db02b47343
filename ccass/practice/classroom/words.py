from ccass.core.language import _
from ccass.core.words import Word


class Stage(Word):
    NOT_STARTED = "not_started", _("Not started")
    OPEN = "open", _("In progress")
    HANDED_IN = "handed_in", _("Handed in")
    TIME_UP = "time_up", _("Time ran out")
    DISCARDED = "discarded", _("Discarded")


class Act(Word):
    """What a class's log records."""

    MADE = "made", _("Made the class")
    RESTORED = "restored", _("Restored the class")
    BACKED_UP = "backed_up", _("Backed the class up")
    CODE_MADE = "code_made", _("Made a join code")
    CODE_CLOSED = "code_closed", _("Closed the join code")
    ASSIGNED = "assigned", _("Assigned an exercise")
    WITHDREW = "withdrew", _("Withdrew an exercise")
    JOINED = "joined", _("Joined")
    CAME_BACK = "came_back", _("Came back")
    NEW_SECRET = "new_secret", _("Gave a new secret")
    PAIRED = "paired", _("Paired two trainees")
    PARTED = "parted", _("Parted two trainees")
    REMOVED = "removed", _("Removed a trainee")
    STARTED = "started", _("Started an attempt")
    HANDED_IN = "handed_in", _("Handed in an attempt")
    DISCARDED = "discarded", _("Discarded an attempt")
    MORE_TIME = "more_time", _("Gave more time")
