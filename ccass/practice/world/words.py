from ccass.core.language import _
from ccass.core.words import Word


class WorldRight(Word):
    ORDERS = "client_orders", _("Read clients' orders, and query them")


class WorldTopic(Word):
    ORDER = "client order", _("Client's order")


class WorldHeading(Word):
    ORDERS = "orders", _("Clients' orders")


class OrderKind(Word):
    DELIVER = "deliver", _("Deliver")
    RECEIVE = "receive", _("Receive")
    MOVE = "move", _("Move")
    AMEND = "amend", _("Amend")
    CANCEL = "cancel", _("Cancel")
    ELECT = "elect", _("Elect")


#: An order of these kinds starts a deal with a counterparty, and one of the others alters it.
DEALS = (OrderKind.DELIVER, OrderKind.RECEIVE)
ALTERATIONS = (OrderKind.AMEND, OrderKind.CANCEL)


class OrderStatus(Word):
    TO_DO = "to_do", _("To do")
    QUERIED = "queried", _("With the client")
    DONE = "done", _("Done")
    REPLACED = "replaced", _("Amended or cancelled")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    LAPSED = "lapsed", _("Lapsed")


class Flaw(Word):
    """What is wrong with an order. No user is shown this."""

    LATE = "late"
    INCOMPLETE = "incomplete"
    DUPLICATE = "duplicate"
    #: Its date is not a settlement day.
    CLOSED_DAY = "closed_day"
    #: Only the counterparty's SI shows that a figure is wrong.
    WRONG_FIGURE = "wrong_figure"


class Act(Word):
    """What a counterparty is to do at a cue."""

    #: It brings its SI into line with the client's latest order, and lets it settle.
    AGREE = "agree"
    #: These three do the same, but with one thing wrong.
    DIFFER = "differ"
    HOLD = "hold"
    LACK = "lack"
    #: It inputs an SI for a deal that is not the firm's, and later withdraws it.
    ALLEGE = "allege"
    WITHDRAW = "withdraw"
    #: It keeps a promise to let a position settle.
    PERFORM = "perform"
