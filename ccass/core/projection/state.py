"""A participant's books as the timetable is played on them, and what has happened so far."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from math import ceil, floor
from typing import NamedTuple

from ccass.core.accounts import CLEARING_ACCOUNT, LENDING_ACCOUNT
from ccass.core.cover import OnHold, pools_of
from ccass.core.events import Occasion, SlotKey
from ccass.core.parameters import Parameters
from ccass.core.payments import Instrument, PaymentPurpose, bank_answers_at
from ccass.core.positions import UNSTORED, Delivery, Holding, Ranking
from ccass.core.projection.books import Books, Payment
from ccass.core.projection.ledger import Ledger
from ccass.core.regions import RULES
from ccass.core.stock import Stock
from ccass.core.words import BankMode, Reason, Region
from ccass.core.work import Work, work_of


class World(NamedTuple):
    """What the participant cannot know: whether others will do their part."""

    #: Others deliver and pay all that is due, or nothing. A manual bank counts as one of them.
    others_perform: bool
    #: The participant's unmatched SIs all match in the next matching run, or none ever does.
    sis_match: bool


class Piece(NamedTuple):
    """Shares of a position that were delivered, received, put on hold for RDP, or offset."""

    at: dt.datetime
    quantity: int
    is_offset: bool = False


class Stop(NamedTuple):
    """The record that a batch run left a position unsettled, and why."""

    at: dt.datetime
    reason: Reason
    #: Its account lacked this many shares, for all the deliveries that were left waiting on it.
    lacking: int = 0
    #: If those shares were on hold, prepaying this currency and sum would free them.
    to_prepay: tuple[str, Decimal] | None = None


class Taking(NamedTuple):
    """Shares that left an account other than by a delivery."""

    at: dt.datetime
    holding: Holding
    #: This is the transfer's number, or empty if the TSF earmarked the shares.
    transfer: str

    @property
    def is_stored(self) -> bool:
        """Whether it is a transfer that has been input, and so could be deleted."""
        return bool(self.transfer) and not self.transfer.startswith(UNSTORED)


class State:
    def __init__(self, books: Books, world: World) -> None:
        self.books, self.world, self.firm, self.now = books, world, books.firm, books.now
        self.rules = books.rules
        self.ranking = Ranking(books.rules.values.rates, books.rules.parameters.seed)

        self._stock = Stock(books.free, books.reserved)
        self.free, self.reserved = self._stock.free, self._stock.reserved
        self.held = {region: Counter(books.held.get(region, {})) for region in Region}
        self.lent, self.withheld = Counter(books.lent), dict(books.withheld)
        self.ledger = Ledger(books)
        self.prepaid = defaultdict(Decimal, books.prepaid)

        self.positions = {each.number: each for each in books.positions}
        self.awaiting = {each.position.number: each for each in books.awaiting}
        self.unnetted, self.unmatched = list(books.unnetted), list(books.unmatched)
        self.transfers, self.specific = list(books.transfers), list(books.specific)
        self.corporate_actions = list(books.corporate_actions)
        self.fx_due, self.earmarks = list(books.fx_due), list(books.earmarks)
        self.fx_settlements = list(books.fx_settlements)

        #: Claims have opened these positions during the play.
        self.claims: dict[str, Delivery] = {}
        #: A position keeps its number through a split. This gives it as it was, and the ratio.
        self.splits: dict[str, tuple[Delivery, Fraction]] = {}

        #: Both of these are keyed by the position's number.
        self.pieces: dict[str, list[Piece]] = defaultdict(list)
        self.stops: dict[str, list[Stop]] = defaultdict(list)
        self.takings: list[Taking] = []
        #: This gives the time at which each transfer was done, by its number.
        self.transferred: dict[str, dt.datetime] = {}
        #: This lists the time, the stock and the shares of each TSF purchase that was sold back.
        self.shortfalls: list[tuple[dt.datetime, str, int]] = []
        #: This lists the time of each TSF exception, and the HKD on which its fee is charged.
        self.tsf_exceptions: list[tuple[dt.datetime, Decimal]] = []
        #: These CNS positions were open at each time when a fee or call was to be worked out.
        self.open_at: dict[dt.datetime, list[Delivery]] = {}

    def stock_at_hand(self) -> Stock:
        """Return the stock, with the cover of its securities-on-hold brought up to date."""
        rows = ((self.firm, *account, n) for account, n in self.ledger.balances.items())
        pools = pools_of(rows)
        for region, held in self.held.items():
            pools[self.firm, region].held = held
        self._stock.on_hold = OnHold(pools, self.rules.values)
        return self._stock

    def release_stock(self, regions: Iterable[Region]) -> None:
        """Free the securities-on-hold of each region in which nothing is owed."""
        for region in regions:
            if self.ledger.is_in_default or self.ledger.owes(RULES[region].settlement):
                continue
            for stock, quantity in self.held[region].items():
                self.free[self.firm, CLEARING_ACCOUNT, stock] += quantity
            self.held[region].clear()

    def in_old_shares(self, number: str, quantity: int) -> int:
        """Count a position's shares as the firm sees them now, before any split. It rounds up."""
        return ceil(quantity / self.splits[number][1]) if number in self.splits else quantity

    def note_piece(self, piece: Delivery, *, is_offset: bool = False) -> None:
        """Note that so much of an open position is going, in the shares that the firm sees now."""
        number, quantity = piece.number, piece.quantity
        if number in self.splits:
            was, ratio = self.splits[number]
            is_last = quantity == self.positions[number].quantity
            quantity = was.quantity if is_last else floor(quantity / ratio)
            self.splits[number] = was._replace(quantity=was.quantity - quantity), ratio
        self.pieces[number].append(Piece(self.now, quantity, is_offset))

    def at_todays_prices(self, position: Delivery) -> Delivery:
        """Return an open position in the shares for which the books have a price."""
        if position.number not in self.splits:
            return position
        return self.splits[position.number][0]._replace(amount=position.amount)

    def lent_from(self, holding: Holding) -> int:
        """Return how many shares HKSCC has borrowed from that holding during this play."""
        if holding[1] != LENDING_ACCOUNT:
            return 0
        return max(self.lent[holding[2]] - self.books.lent.get(holding[2], 0), 0)

    def due(self, markets: Iterable[str]) -> list[Delivery]:
        today, markets = self.now.date(), set(markets)
        return [p for p in self.positions.values() if p.due <= today and p.market in markets]

    def occasions(self, *wanted: Work) -> Iterator[tuple[Occasion, Work]]:
        """Yield each time that the play has reached one of those pieces of work, in order."""
        for each in takewhile(lambda each: each.at <= self.now, self.rules.timetable):
            for work in work_of(each.slot):
                if work in wanted:
                    yield each, work

    @property
    def parameters(self) -> Parameters:
        """The parameters of the day that the play has reached."""
        return self.rules.parameters.on(self.now.date())

    def moment(self, key: SlotKey) -> dt.datetime:
        """Return when a slot runs on the day that the play has reached."""
        return self.parameters.moment(key, self.now.date())

    def cpi_issue(self, cpi: Payment) -> None:
        answer_at = self.when_answered(cpi, self.parameters.bank_minutes)
        self.ledger.issue(cpi._replace(answer_at=answer_at))

    def when_answered(self, cpi: Payment, own_bank_minutes: int | None) -> dt.datetime | None:
        """Return when a CPI will be paid, if ever.

        The participant's own bank takes its usual time, if it pays by itself. Any other bank pays
        at once or never, as the world has it.
        """
        opening = self.parameters.hours.cpis_open
        is_own = cpi.amount < 0 or cpi.purpose is not PaymentPurpose.RDP
        if is_own and self.books.bank == BankMode.PAYS:
            if own_bank_minutes is None:
                return cpi.answer_at
            answer_at = bank_answers_at(self.now, own_bank_minutes, opening)
        elif self.world.others_perform:
            answer_at = bank_answers_at(self.now, 0, opening)
        else:
            return None
        return answer_at if cpi.kind is Instrument.CPI and answer_at <= cpi.due_at else None
