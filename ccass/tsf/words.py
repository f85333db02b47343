from ccass.core.language import _
from ccass.core.words import Word


class Firmness(Word):
    FINAL = "final", _("Final")
    INDICATIVE = "indicative", _("Indicative")


class Source(Word):
    """What made an FX transaction."""

    TRADE = "trade", _("TSF trade")
    AMENDMENT = "amendment", _("Amendment")
    RELEASE = "release", _("Stock release")
    REVERSAL = "reversal", _("Share shortfall")


#: These make up TSF FX Positions. The others are settled apart.
OF_TRADES = (Source.TRADE, Source.AMENDMENT)


class Portion(Word):
    AFTERNOON = "afternoon", _("Afternoon")
    EVENING = "evening", _("Evening")
    RELEASE = "release", _("Releases and shortfalls")


class Progress(Word):
    OPEN = "open", _("To be paid")
    PAID = "accepted", _("Paid; HKSCC's side is to come")
    COLLECTING = "waiting", _("The rest is collected by DDI")
    LATE = "rejected", _("Its DDI was rejected")
    SETTLED = "settled", _("Settled")
    FAILED = "unpaid", _("Failed")


class ReleaseStatus(Word):
    PENDING = "pending", _("Pending")
    ACCEPTED = "accepted", _("Accepted")
    DELETED = "deleted", _("Deleted")
    PURGED = "purged", _("Purged")
