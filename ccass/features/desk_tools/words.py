from ccass.core.language import _
from ccass.core.words import Word


class DeskRight(Word):
    RECONCILE = "reconcile", _("Reconcile stock, money and deliveries, and keep breaks")
    FAILS = "fails", _("Enquire Fails and Debrief, and chase")


class DeskTopic(Word):
    RECONCILIATION = "reconciliation", _("Reconciliation")
    BREAK = "break", _("Break")
    FAIL = "fail", _("Fail")
    CHASE = "chase", _("Chase")


class DeskHeading(Word):
    CHASES = "chases", _("Chases to answer")


class Book(Word):
    """One of a firm's own records."""

    POSITIONS = "positions", _("Stock positions")
    CASH = "cash", _("Cash balances")
    DELIVERIES = "deliveries", _("Open deliveries")


class Whose(Word):
    """Whose doing a fail or a break is."""

    YOURS = "yours", _("Your own")
    COUNTERPARTY = "counterparty", _("The counterparty's")
    SUPPLIER = "supplier", _("A firm that failed to you")
    CLIENT = "client", _("The client's")
    BANK = "bank", _("A bank's")
    ISSUER = "issuer", _("The issuer's")
    HKSCC = "hkscc", _("HKSCC's charge")
    UNCLEAR = "unclear", _("Not clear")


class BreakCause(Word):
    FAIL = "fail", _("A fail")
    PART = "part", _("A part settled")
    DUE = "due", _("Still to settle today")
    NOT_INPUT = "not_input", _("Not input")
    FEE = "fee", _("A fee")
    ENTITLEMENT = "entitlement", _("An entitlement")
    WRONG_ACCOUNT = "wrong_account", _("The wrong account")
    TERMS = "terms", _("Terms differ")
    ENDED = "ended", _("Already ended")
    NOT_IN_BOOKS = "not_in_books", _("Not in your books")
    UNKNOWN_STOCK = "unknown_stock", _("Unknown stock")
    EARLIER = "earlier", _("A closed break")
    UNKNOWN = "unknown", _("No cause found")


class BreakStatus(Word):
    OPEN = "open", _("Unresolved")
    #: A user has accepted the difference.
    CLOSED = "closed", _("Closed")
    #: A later reconciliation found no such difference.
    CLEARED = "cleared", _("Cleared")


class ChaseStatus(Word):
    WAITING = "waiting", _("Not answered yet")
    MENDED = "mended", _("Mended")
    YOURS_WRONG = "yours_wrong", _("The fault is the chaser's")
    PROMISED = "promised", _("Promised")
    STANDS = "stands", _("Nothing to change")
