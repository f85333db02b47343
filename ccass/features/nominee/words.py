from ccass.core.language import _
from ccass.core.words import Word


class NomineeRight(Word):
    ENQUIRE = "corporate_enquire", _("Enquire Corporate Action Entitlements and Instructions")
    INSTRUCT = "corporate_input", _("Input, Change and Delete Corporate Action Instructions")


class NomineeTopic(Word):
    ANNOUNCEMENT = "announcement", _("Announcement")
    INSTRUCTION = "corporate action", _("Corporate action instruction")


class NomineeHeading(Word):
    DEADLINES = "deadlines", _("Corporate action deadlines")
    OLD_SHARES = "old_shares", _("Still in old shares after a split")


class Progress(Word):
    """How far an announcement has got."""

    ANNOUNCED = "announced", _("Announced")
    FIXED = "fixed", _("Entitlements fixed")
    RIGHTS_CREDITED = "rights_credited", _("Rights credited")
    PAID = "paid", _("Cash paid")
    COMPLETED = "completed", _("Completed")
    CANCELLED = "cancelled", _("Cancelled")
    LAPSED = "lapsed", _("Lapsed")


ENDED = (Progress.COMPLETED, Progress.CANCELLED, Progress.LAPSED)


class News(Word):
    """A step in an announcement's history that leaves its progress as it was."""

    CHANGED = "changed", _("Changed")
    MOVED = "moved", _("Dates moved")
    ALLOTTED = "allotted", _("Excess allotted")


class InstructionKind(Word):
    ELECTION = "election", _("Election")
    SUBSCRIPTION = "subscription", _("Subscription")
    VOTE = "vote", _("Vote")


TITLES: dict[str, str] = {
    InstructionKind.ELECTION: _("Input Election Instruction"),
    InstructionKind.SUBSCRIPTION: _("Input Subscription Instruction"),
    InstructionKind.VOTE: _("Input Voting Instruction"),
}


class InstructionStatus(Word):
    PENDING = "pending", _("Pending")
    ACCEPTED = "accepted", _("Accepted")
    REJECTED = "rejected", _("Rejected")
    DELETED = "deleted", _("Deleted")
    #: It was still pending at its deadline, or its announcement was cancelled.
    LAPSED = "lapsed", _("Lapsed")


class Standing(Word):
    """How sure a line of an entitlement is."""

    PROVISIONAL = "provisional", _("Provisional")
    FINAL = "final", _("Final")
    EXPECTED = "expected", _("As instructed")
    BOOKED = "booked", _("Booked")
    CANCELLED = "cancelled", _("Cancelled")
