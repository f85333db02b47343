from django.urls import reverse

from ccass.channels.enquiries import books, reference
from ccass.core.language import _
from ccass.core.words import UNINSTRUCTED
from ccass.foundation.terminal.columns import Row
from ccass.foundation.terminal.screens import ListScreen

_NO_SETTLEMENT = _("Nothing has settled against payment yet. Input a DVP SI, and let it settle.")


class Balances(ListScreen):
    """List what each of your stock accounts holds. An unpriced stock has a null price and value."""

    title = _("Enquire Stock Account Balance")
    listing = books.BALANCES
    tools = {_("Why is stock on hold?"): "on-hold"}
    empty = _("You hold no stock. Receive some by SI, or ask the operator to load your holdings.")


class Movements(ListScreen):
    """List your stock movements, negative for what left your firm. Only your accounts are named."""

    title = _("Enquire Stock Movement")
    listing = books.MOVEMENTS
    empty = _("No stock has moved yet. It moves when a batch run settles one of your SIs.")


class Positions(ListScreen):
    """List your due and overdue positions. Stock or money that you receive is positive."""

    title = _("Enquire Due/Overdue Position")
    listing = books.POSITIONS
    empty = _("Nothing is due or overdue. Enquire SI shows what is unmatched, or due later.")

    def url_of(self, row: Row) -> str:
        if row["kind"] in UNINSTRUCTED:
            return reverse("position", args=[row["number"]])
        return reverse("search", query={"q": row["number"]})


class MoneyBalances(ListScreen):
    """List your money balances. A positive amount is owed to you."""

    title = _("Enquire Money Balance")
    listing = books.MONEY_BALANCES
    empty = _NO_SETTLEMENT


class Postings(ListScreen):
    """List the postings to your money ledger. A positive amount is owed to you."""

    title = _("Enquire Money Ledger")
    listing = books.POSTINGS
    empty = _NO_SETTLEMENT


class AuditTrail(ListScreen):
    """List what your firm's users did. The operator sees what everyone did."""

    title = _("Enquire Audit Trail")
    listing = books.AUDIT_TRAIL
    empty = _("Your firm's users have changed nothing yet. Each input will be listed here.")


class Securities(ListScreen):
    """List every counter, with its latest price as of today."""

    title = _("Enquire Securities")
    listing = reference.SECURITIES
    empty = _("The market has no securities yet. The operator adds or imports them.")


class Participants(ListScreen):
    """List the market's participants."""

    title = _("Enquire Participants")
    listing = reference.PARTICIPANTS
    empty = _("The market has no participants yet. The operator adds or imports them.")


class Holidays(ListScreen):
    """List the calendar's holidays and half days."""

    title = _("Enquire Holidays")
    listing = reference.HOLIDAYS
    empty = _("The calendar is empty. The operator adds or imports holidays.")


class Broadcasts(ListScreen):
    """List the messages that the operator has sent to everyone."""

    title = _("Enquire Broadcast Message")
    listing = reference.BROADCASTS
    empty = _("The operator has sent no message. A new one also shows on Today.")


class ParallelTrading(ListScreen):
    """List the codes that convert into each other, with their ratios and periods."""

    title = _("Enquire Parallel Trading")
    listing = reference.PARALLEL_TRADING
    empty = _("No stock is in parallel trading. The operator links an old code and a new one.")
