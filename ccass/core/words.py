"""The market's vocabulary."""

from collections.abc import Iterator
from enum import StrEnum
from typing import Protocol, Self

from ccass.core.language import _


class Word(StrEnum):
    """A stored code with the label that people read."""

    label: str

    def __new__(cls, value: str, label: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.label = label or value
        return member

    @classmethod
    def choices(cls) -> list[tuple[str, str]]:
        return [(member.value, member.label) for member in cls]


class Words(Protocol):
    """A `Word` class, or anything else that lists words and finds one by its code."""

    def __iter__(self) -> Iterator[Word]: ...
    def __call__(self, value: str, /) -> Word: ...


class Region(Word):
    """Markets that share a timetable, their money and one pool of securities-on-hold."""

    HONG_KONG = "hong_kong", _("Hong Kong")
    MAINLAND = "mainland", _("China Connect")

    @classmethod
    def of(cls, market: str) -> "Region":
        return cls.HONG_KONG if market == Market.HKMK else cls.MAINLAND

    @property
    def markets(self) -> tuple["Market", ...]:
        return tuple(market for market in Market if Region.of(market) is self)


class Market(Word):
    HKMK = "HKMK", _("Hong Kong")
    MAMK = "MAMK", _("Shanghai")
    SZMK = "SZMK", _("Shenzhen")


#: A report that covers every market has this in place of a market's code.
EVERY_MARKET = "GLOB"


class Tier(Word):
    """How a security is margined."""

    P = "P", _("Tier P: as a portfolio")
    N1 = "N1", _("Tier N, low rate")
    N2 = "N2", _("Tier N, middle rate")
    N3 = "N3", _("Tier N, high rate")


class Currency(Word):
    HKD = "HKD"
    CNY = "CNY"
    USD = "USD"


class ParticipantType(Word):
    BROKER = "broker", _("Broker")
    CUSTODIAN = "custodian", _("Custodian")
    CLEARING_AGENCY = "clearing_agency", _("Clearing agency")
    PLEDGEE = "pledgee", _("Pledgee")
    LENDER = "lender", _("Lender")
    INVESTOR = "investor", _("Investor")
    BANK = "bank", _("Designated bank")

    @classmethod
    def of(cls, participant: str) -> "ParticipantType":
        """Return the type that a participant ID implies."""
        return _TYPE_BY_LETTER.get(participant[0], cls.INVESTOR)

    @property
    def clears(self) -> bool:
        return self in {ParticipantType.BROKER, ParticipantType.CLEARING_AGENCY}


_TYPE_BY_LETTER = {
    "B": ParticipantType.BROKER,
    "C": ParticipantType.CUSTODIAN,
    "A": ParticipantType.CLEARING_AGENCY,
    "P": ParticipantType.PLEDGEE,
    "L": ParticipantType.LENDER,
    "K": ParticipantType.BANK,
}


class BankMode(Word):
    """How a participant's bank is simulated."""

    PAYS = "pays", _("Pays")
    REFUSES = "refuses", _("Refuses")
    MANUAL = "manual", _("Manual: its user answers")


class Side(Word):
    DELIVER = "D", _("Deliver")
    RECEIVE = "R", _("Receive")

    @property
    def opposite(self) -> "Side":
        return Side.RECEIVE if self is Side.DELIVER else Side.DELIVER


class Payment(Word):
    """How a delivery is paid for. A batch run ranks deliveries in this order."""

    RDP = "RDP"
    DVP = "DVP"
    FOP = "FOP"


class Purpose(Word):
    BROKER_CUSTODIAN = "C", _("Broker-custodian transaction")
    LOAN = "L", _("New stock borrowing or lending")
    PLEDGE = "P", _("Stock pledging")
    PORTFOLIO = "M", _("Portfolio movement")
    RETURN = "R", _("Return or recall of a stock loan")


class Status(Word):
    """The status of an SI, an ISI or a position."""

    PENDING = "pending", _("Pending")
    UNMATCHED = "unmatched", _("Unmatched")
    UNAFFIRMED = "unaffirmed", _("Unaffirmed")
    MATCHED = "matched", _("Matched")
    OPEN = "open", _("Open")
    ON_HOLD = "on_hold", _("On hold")
    SHARES_ON_HOLD = "shares_on_hold", _("Shares on hold")
    PAYMENT_VALIDATED = "payment_validated", _("Payment validated")
    SETTLED = "settled", _("Settled")
    REJECTED = "rejected", _("Rejected")
    REVOKED = "revoked", _("Revoked")
    DELETED = "deleted", _("Deleted")
    PURGED = "purged", _("Purged")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    CANCELLED = "cancelled", _("Cancelled")
    CONVERTED = "converted", _("Converted by a split")


#: Only a position that comes from trades is ever one of these.
OF_TRADES = (Status.OPEN, Status.WITHDRAWN, Status.CANCELLED, Status.CONVERTED)
CHANGEABLE = (Status.PENDING, Status.UNMATCHED)
BEFORE_MATCHING = (*CHANGEABLE, Status.UNAFFIRMED)
#: An instruction in these statuses has matched, and is yet to settle.
UNSETTLED = (Status.MATCHED, Status.ON_HOLD)
REVOCABLE = (*UNSETTLED, Status.SHARES_ON_HOLD)
#: In these statuses a delivery's shares are set aside, and it settles once it is paid for.
AWAITING_PAYMENT = (Status.SHARES_ON_HOLD, Status.PAYMENT_VALIDATED)
LIVE = (*BEFORE_MATCHING, *UNSETTLED, *AWAITING_PAYMENT)


class TransferStatus(Word):
    PENDING = "pending", _("Pending")
    UNAFFIRMED = "unaffirmed", _("Unaffirmed")
    WAITING = "waiting", _("Waits for a run")
    SUBMITTED = "submitted", _("With the operator")
    SETTLED = "settled", _("Done")
    REJECTED = "rejected", _("Rejected")
    DELETED = "deleted", _("Deleted")
    PURGED = "purged", _("Purged")


class Reason(Word):
    """Why the last run left an SI unmatched, or a position unsettled."""

    NO_COUNTERPARTY_SI = "no_counterparty_si", _("No counterparty SI")
    FIELDS_DIFFER = "fields_differ", _("The two SIs differ")
    ON_HOLD = "on_hold", _("Settlement is on hold")
    DI_REQUIRED = "di_required", _("Waits for a DI")
    ACCOUNT_MISMATCH = "account_mismatch", _("Only one side names a TSF account")
    AWAITING_LINKED_RECEIPT = "awaiting_linked_receipt", _("Waits for a linked receipt")
    INSUFFICIENT_STOCK = "insufficient_stock", _("Deliverer short of stock")
    STOCK_ON_HOLD = "stock_on_hold", _("Deliverer's stock is on hold")
    UNPAID = "unpaid", _("The receiver's bank did not pay")


class Cause(Word):
    """A kind of instruction, and so what moved stock or money."""

    OPENING = "opening", _("Holdings loaded")
    SI = "si", "SI"
    ISI = "isi", "ISI"
    ATI = "ati", "ATI"
    STI = "sti", "STI"
    DEPOSIT = "deposit", _("Deposit")
    WITHDRAWAL = "withdrawal", _("Withdrawal")
    CONVERSION = "conversion", _("Conversion")
    CNS = "cns", "CNS"
    ISOLATED = "isolated", _("Isolated trade")
    BUY_IN = "buy_in", _("Buy-in trade")
    LOAN = "loan", _("Stock loan")
    FEE = "fee", _("Fee")
    DIVIDEND = "dividend", _("Dividend")
    FX = "fx", _("TSF FX")
    EARMARK = "earmark", _("TSF earmarking")
    RELEASE = "release", _("Stock release")
    CALL = "call", _("Marks, margin or deposit")
    COLLATERAL = "collateral", _("Collateral")
    CLOSE_OUT = "close_out", _("Close-out")
    DDI = "ddi", "DDI"
    DCI = "dci", "DCI"
    EPI = "epi", "EPI"
    CPI = "cpi", "CPI"
    CORPORATE = "corporate", _("Corporate action")
    CLAIM = "claim", _("Claim")


#: These kinds of position come from exchange trades.
TRADED = (Cause.CNS, Cause.ISOLATED, Cause.BUY_IN)
#: No SI stands behind these kinds, so a participant knows each by the position's own number.
UNINSTRUCTED = (*TRADED, Cause.CLAIM)


class Isolation(Word):
    """Why a trade is kept out of netting."""

    HKSCC = "H", _("Isolated by HKSCC")
    BUY_IN = "B", _("Buy-in")
    PARTICIPANTS = "I", _("Isolated by its two sides")


class Step(Word):
    """How a part of a CNS position was settled."""

    MONEY = "money", _("Odd money")
    CROSS_DAY = "cross_day", _("Cross-day netting")
    SAME_STOCK = "same_stock", _("Same stock netting")
    DELIVERY = "delivery", _("Delivery")
    DI = "di", "DI"
    ALLOCATION = "allocation", _("Allocation")
    CLOSE_OUT = "close_out", _("Close-out")


class Action(Word):
    """A step in the history of an instruction or a position."""

    INPUT = "input", _("Input")
    CHANGE = "change", _("Changed")
    AUTHORISE = "authorise", _("Authorised")
    REJECT = "reject", _("Rejected")
    ISSUE = "issue", _("Put to the investor")
    AFFIRM = "affirm", _("Affirmed")
    ACCEPT = "accept", _("Accepted")
    DELETE = "delete", _("Deleted")
    HIDE = "hide", _("Content hidden")
    SHOW = "show", _("Content shown")
    MATCH = "match", _("Matched")
    LEAVE = "leave", _("Left by a run")
    HOLD = "hold", _("Hold set")
    RELEASE = "release", _("Hold released")
    REQUIRE_DI = "require_di", _("DI required")
    WAIVE_DI = "waive_di", _("DI not required")
    DI = "di", _("Settled by DI")
    SETTLE = "settle", _("Settled")
    REVOKE = "revoke", _("Revoked")
    PURGE = "purge", _("Purged")
    OPEN = "open", _("Opened by daily netting")
    WITHDRAW = "withdraw", _("Withdrawn, as its trades changed")
    REPLACE = "replace", _("Withdrawn, to be replaced")
    REOPEN = "reopen", _("Opened in place of another")
    CANCEL = "cancel", _("Cancelled, as its stock is ineligible")
    MOVE = "move", _("Due date moved")
    OFFSET = "offset", _("Offset")
    CLOSE_OUT = "close_out", _("Closed out")
    TAKE_OVER = "take_over", _("Opened by a close-out")
    HOLD_SHARES = "hold_shares", _("Shares put on hold")
    VALIDATE = "validate", _("Payment validated")
    RETURN_SHARES = "return_shares", _("Shares released")
    CLAIM = "claim", _("Opened by a claim")
    CONVERT = "convert", _("Closed by a split")
    SPLIT = "split", _("Carried on in new shares")
    LAPSE = "lapse", _("Cancelled, as its rights lapsed")
