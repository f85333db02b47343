"""What one participant knows of its own business at one moment. Playing never changes it."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from ccass.core.batch import gets_early_runs
from ccass.core.calendar import Calendars
from ccass.core.checks import Check
from ccass.core.cover import Values
from ccass.core.events import Occasion
from ccass.core.fx import FxMoney, Pair, Portion
from ccass.core.language import _
from ccass.core.nominee.lines import Choice, Line
from ccass.core.nominee.terms import Dates, Terms
from ccass.core.parameters import Parameters
from ccass.core.payments import Instrument, PaymentPurpose, PaymentStatus
from ccass.core.positions import Delivery, Holding
from ccass.core.stock import Link
from ccass.core.words import Region, Word

#: An account is a sub-account of the money ledger, and a currency.
Account = tuple[str, str]


class Source(Word):
    """What a sum of money comes from."""

    POSITION = "position", _("Position")
    TRANSFER = "transfer", "STI"
    PAYMENT = "payment", _("Payment instruction")
    LEDGER = "ledger", _("Already in the ledger")
    DIVIDEND = "dividend", _("Dividend")
    CORPORATE = "corporate", _("Corporate action")
    FX = "fx", _("TSF FX")
    COLLATERAL = "collateral", _("Specific collateral")
    PREPAYMENT = "prepayment", _("Standing prepayment")
    ESTIMATE = "estimate", _("Estimate")


class Item(NamedTuple):
    source: Source
    #: This is the source's business number, or whatever else tells it from others of its kind.
    key: str = ""
    #: This describes it further, in words.
    detail: str = ""


class Payment(NamedTuple):
    """A payment instruction, from the participant's side: + is what it receives."""

    kind: Instrument
    purpose: PaymentPurpose
    account: Account
    #: The payment is the sum of these items.
    items: Mapping[Item, Decimal]
    #: This is a CPI's cut-off, or the time at which any other kind becomes final.
    due_at: dt.datetime
    #: The number is empty if the payment has yet to be issued.
    number: str = ""
    stage: PaymentStatus = PaymentStatus.ISSUED
    #: This is the number of the position or the FX settlement that it pays for.
    subject: str = ""
    #: The bank will pay a CPI at this time, if that is known.
    answer_at: dt.datetime | None = None
    #: A play issued this DDI, DCI or EPI at this time. It is None for any other payment.
    issued_at: dt.datetime | None = None
    #: The payer of this CPI transfers the money itself.
    by_transfer: bool = False

    @property
    def amount(self) -> Decimal:
        return sum(self.items.values(), Decimal())

    @property
    def pays_in(self) -> bool:
        """Whether it puts money in, to be used or returned later, and pays off no debt."""
        return self.kind is Instrument.CPI and self.purpose not in {
            PaymentPurpose.CONNECT,
            PaymentPurpose.RDP,
        }


class Unmatched(NamedTuple):
    """An unmatched SI or ISI, as the position that it would make."""

    position: Delivery
    input_on: dt.date


class Awaiting(NamedTuple):
    """A delivery whose shares are on hold until it is paid for."""

    position: Delivery
    from_reserved: int = 0


class Transfer(NamedTuple):
    number: str
    market: str
    source: Holding
    quantity: int
    target: Holding
    new_quantity: int
    input_on: dt.date
    currency: str = ""
    #: A DVP STI pays this to its recipient.
    amount: Decimal | None = None


class Specific(NamedTuple):
    """Specific collateral, which is put towards its position on the day when that is due."""

    number: str
    due: dt.date
    stock: str
    shares: int
    account: Account
    cash: Decimal
    #: This is the number of the CPI for its cash, if that is still to be paid.
    cpi: str


class CorporateAction(NamedTuple):
    number: str
    terms: Terms
    dates: Dates
    #: The firm's lines that are still to be booked, or None until the shareholding date has ended.
    lines: Sequence[Line] | None = None
    choices: Sequence[Choice] = ()
    #: The positions on which those lines have claims in shares, by number.
    parents: Mapping[str, Delivery] = {}
    is_paid: bool = False
    #: This is false for China Connect stock, and for a Special Participant.
    bears_fee: bool = False


class Earmark(NamedTuple):
    stock: str
    due: dt.date
    inward: bool
    quantity: int
    left: int
    cns_short: int
    cny: Decimal
    waived: int = 0


class FxDue(NamedTuple):
    """FX that has yet to be instructed."""

    due: dt.date
    portions: Mapping[Portion, Pair]
    cns_money: Decimal = Decimal()
    earmarks: Sequence[Earmark] = ()
    #: This lists the stock and the shares of each release and shortfall in it.
    freed: Sequence[tuple[str, int]] = ()


class FxSettlement(NamedTuple):
    number: str
    date: dt.date
    fx: FxMoney
    #: The payment instructions in these currencies have been paid.
    paid: frozenset[str] = frozenset()
    freed: Sequence[tuple[str, int]] = ()


@dataclass(frozen=True)
class Rules:
    """The market's rules and prices now. The projection assumes that prices and rates stay put."""

    calendars: Calendars
    parameters: Parameters
    values: Values
    #: This lists every event from now until all that is due has been paid for.
    timetable: Sequence[Occasion]
    #: These are the China Connect stocks among those in the participant's books.
    mainland_stocks: frozenset[str]
    #: HKSCC pays this for one RMB, when the RMB of a shortfall is sold back.
    rmb_buy_rate: Decimal = Decimal(1)


@dataclass(frozen=True)
class Books:
    firm: str
    now: dt.datetime
    rules: Rules

    free: Mapping[Holding, int]
    reserved: Mapping[Link, int]
    #: These are its securities-on-hold, by region and stock.
    held: Mapping[Region, Mapping[str, int]]
    #: HKSCC has borrowed this much of each stock from it.
    lent: Mapping[str, int]

    positions: Sequence[Delivery]
    awaiting: Sequence[Awaiting]
    #: Its trades will make these positions once they are netted.
    unnetted: Sequence[Delivery]
    unmatched: Sequence[Unmatched]
    #: The SIs with these numbers are from an SPSA to a China Connect broker.
    from_spsas: frozenset[str]
    transfers: Sequence[Transfer]
    specific: Sequence[Specific]

    #: This is the `BankMode` of its bank.
    bank: str
    is_in_default: bool
    balances: Mapping[Account, Decimal]
    #: No payment instruction has been issued for these items, and no EPI will be.
    uninstructed: Mapping[Account, Mapping[Item, Decimal]]
    awaiting_epis: Sequence[tuple[Account, Item, Decimal]]
    payments: Sequence[Payment]
    #: Each standing prepayment has a percentage, by region and currency, or None on the gross
    #: basis.
    standing: Mapping[tuple[Region, str], Decimal | None]
    #: This much has been prepaid into each account since its last payment run.
    prepaid: Mapping[Account, Decimal]
    corporate_actions: Sequence[CorporateAction]

    fx_due: Sequence[FxDue] = ()
    fx_settlements: Sequence[FxSettlement] = ()
    earmarks: Sequence[Earmark] = ()
    #: These keys of `standing` are of the standing prepayments that are paid by transfer.
    standing_by_transfer: frozenset[tuple[Region, str]] = frozenset()
    #: This is true if a standing instruction keeps its China Connect early-release collateral.
    keeps_collateral: bool = False
    #: These general clearers are no Exchange Participants.
    non_exchange: frozenset[str] = frozenset()
    #: These shares are still its own, but are withheld for withdrawals.
    withheld: Mapping[Holding, int] = field(default_factory=dict)

    def is_early(self, position: Delivery, day: dt.date) -> bool:
        """Say whether China Connect's runs for SPSAs take the position on that day."""
        return position.number in self.from_spsas and (
            not self.rules.parameters.on(day).applies(Check.EARLY_SPSA_RUNS)
            or gets_early_runs(position.deliverer, self.non_exchange)
        )

    @cached_property
    def business(self) -> dict[str, Delivery]:
        """Every position that a run may yet take, by number, even if unmatched or unnetted."""
        unmatched = (each.position for each in self.unmatched)
        return {each.number: each for each in (*self.positions, *self.unnetted, *unmatched)}

    def for_stock(self, stock: str) -> "Books":
        """Drop the business that cannot affect a stock, so that the books play quickly."""
        # Stock on hold covers one debt, which ties its fate to that of all the others.
        is_tied = any(held.get(stock) for held in self.held.values()) or any(
            each.stock == stock and each.is_long for each in self.business.values()
        )
        actions = [each for each in self.corporate_actions if each.terms.given_stock == stock]
        is_tied = is_tied or any(each.terms.stock != stock for each in actions)
        if is_tied or any(stock == t.target[2] != t.source[2] for t in self.transfers):
            return self
        return replace(
            self,
            free={key: n for key, n in self.free.items() if key[2] == stock},
            positions=[each for each in self.positions if each.stock == stock],
            unnetted=[each for each in self.unnetted if each.stock == stock],
            unmatched=[each for each in self.unmatched if each.position.stock == stock],
            corporate_actions=[e for e in self.corporate_actions if e.terms.stock == stock],
        )
