from ccass.core.language import _
from ccass.core.words import Word


class AlertKind(Word):
    SET_ASIDE = "set_aside", _("Work was set aside")
    AUDIT_FAILED = "audit_failed", _("The audit failed")
    LOCK_FREED = "lock_freed", _("A stopped process lost the lock")


class KeyDateKind(Word):
    #: Holdings are fixed at the end of the day, so deposits and withdrawals close early.
    SHAREHOLDING = "shareholding"
    #: Shares or rights are credited in the morning.
    CREDITING = "crediting"
    #: The stock is an open offer's rights, which cannot change hands before they lapse that day.
    LAPSING = "lapsing"
