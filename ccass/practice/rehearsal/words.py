from ccass.core.language import _
from ccass.core.words import Word


class RehearsalRight(Word):
    REHEARSE = "rehearse", _("Rehearse the firm's business under two rule books")


class RehearsalTopic(Word):
    REHEARSAL = "rehearsal", _("Rehearsal")


class File(Word):
    """One of the files that a firm's back office exports."""

    TRADES = "trades", _("Trades")
    HOLDINGS = "holdings", _("Holdings")
    INSTRUCTIONS = "instructions", _("Instructions")
    PRICES = "prices", _("Prices")
    SECURITIES = "securities", _("Securities")


class Why(Word):
    """The first thing that stood in a delivery's way."""

    OWN_INPUT = "own_input", _("Your SI was input too late")
    THEIR_INPUT = "counterparty_input", _("The counterparty's SI was input too late")
    HELD = "held", _("Your SI was on hold, or needed a DI")
    UNPAID_STOCK = "stock_on_hold", _("The stock was on hold until paid for")
    RECEIPT_INPUT = "receipt_input", _("The SI that brings the stock in was input too late")
    RECEIPT_DATE = "receipt_date", _("The stock was not due in until a later day")
    RECEIPT_FAILED = "receipt_failed", _("The stock was due in, but was not delivered to you")
    NO_STOCK = "no_stock", _("The account lacked the stock")
    OTHER = "other", _("Another cause")


class NoteKind(Word):
    WARNING = "warning", _("Check these first")
    OPTION = "option", _("What you asked to suppose")
    MADE_UP = "made_up", _("What was made up")


class RehearsalStatus(Word):
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    REFUSED = "refused", _("Refused")
    STOPPED = "stopped", _("Stopped")
