from ccass.core.language import _
from ccass.core.words import Word


class FaultKind(Word):
    LATE_RUN = "late_run", _("A run starts late")
    UNAVAILABLE = "unavailable", _("A request gets a 503")
    THROTTLED = "throttled", _("A request gets a 429")
    LOST_ANSWER = "lost_answer", _("A write is done, and its answer is lost")
    DUPLICATE_EVENT = "duplicate_event", _("Events are delivered twice")
    DUPLICATE_MESSAGE = "duplicate_message", _("SWIFT messages are delivered twice")


class SandboxTopic(Word):
    FAULT = "fault", _("Sandbox fault")
