"""Work out when each SI is input and due under the book in force, and check all the business."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from tempfile import TemporaryFile

from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.core.actors import CLERK_RIGHTS, Actor
from ccass.core.calendar import DAY, Calendar, at
from ccass.core.language import _, dated
from ccass.core.parameters import Parameters
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.core.windows import SI_UPLOAD, Window
from ccass.core.words import Cause, Side
from ccass.features.clearing.intake import Intake
from ccass.features.instructions.checks import Checker
from ccass.features.instructions.layouts import MATCHING, SI
from ccass.practice.rehearsal.business import Trade
from ccass.practice.rehearsal.layouts import Options
from ccass.practice.rehearsal.market import MadeUpMarket
from ccass.practice.rehearsal.words import File

#: The day's trades and closing prices reach CCASS at this time.
CAPTURE = dt.time(16, 10)
#: An SI with no time is input at this time on its trade date, or on the eve of its due day.
EVENING = dt.time(17)
#: A counterparty receives into this account, so that what it gets never makes up for a shortage.
_THEIR_RECEIPTS = 2
_SIDES = ("buyer", "seller")


@dataclass
class PlannedSI:
    row: int
    #: These are its terms as they are input, with the stock's domain code.
    terms: Record
    due: dt.date
    trade_date: dt.date | None
    #: The firm means to input it at this time, if its file gives one.
    wanted_at: dt.datetime | None
    input_at: dt.datetime
    answered_at: dt.datetime
    #: It has no number until it has been input.
    number: str = ""

    @property
    def name(self) -> str:
        """Name it as the firm's file does."""
        if reference := self.terms["reference"]:
            return _("SI {reference} (row {row})", reference=reference, row=self.row)
        return _("SI (row {row})", row=self.row)

    @property
    def is_receipt(self) -> bool:
        return bool(self.terms["type"] == Side.RECEIVE)

    def answer(self, firm: str) -> Record:
        """Make the counterparty's side of it."""
        terms = {name: self.terms[name] for name in (*MATCHING, "purpose", "client_account")}
        terms |= {"type": Side(self.terms["type"]).opposite, "counterparty": firm}
        return Record(
            terms | ({} if self.is_receipt else {"account": _THEIR_RECEIPTS}), row=self.row
        )


def clerk_of(firm: str, name: str = "(rehearsal)") -> Actor:
    return Actor(name, firm, CLERK_RIGHTS, window=SI_UPLOAD)


def opening(window: Window, moment: dt.datetime, calendar: Calendar) -> dt.datetime:
    """Return `moment` if the window is open then, or else when it next opens."""
    day = moment.date()
    while True:
        if calendar.is_business_day(day):
            for opens, closes in window.sessions_in(calendar, day):
                if moment < at(day, closes):
                    return max(moment, at(day, opens))
        day += DAY


def plan_instructions(market: MadeUpMarket) -> list[PlannedSI]:
    """Plan the firm's SIs, and note the fault of any that the market would refuse."""
    calendar, parameters = market_calendar(), market_parameters()
    by_day = defaultdict(list)
    for record in market.business.instructions:
        try:
            si = _planned(record, market.options, calendar, parameters)
        except Refusal as fault:
            name = fault.field or ("trade_date" if record["trade_date"] else "settlement_date")
            located = Refusal(fault.code, fault.message, field=name, row=record.row)
            market.faults.add(File.INSTRUCTIONS, [located])
        else:
            by_day[si.input_at.date()].append(si)
    for sis in by_day.values():
        records = [si.terms for si in sis]
        checker = Checker(clerk_of(market.firm), sis[0].input_at, Cause.SI, records)
        for record in records:
            checker.check(record)
            record.values["isin"] = ""
    planned = sorted((si for sis in by_day.values() for si in sis), key=lambda si: si.row)
    market.faults.add(File.INSTRUCTIONS, (fault for si in planned for fault in si.terms.faults))
    return planned


def check_trades(market: MadeUpMarket) -> None:
    """Note the fault of any trade that the market would refuse on its day."""
    for day, trades in market.trades_by_day.items():
        # If the largest trade in each counter passes, so do the rest.
        by_value = sorted(trades, key=lambda trade: trade.quantity * trade.price)
        largest = {(trade.stock, trade.currency): trade for trade in by_value}
        faults = _trade_faults(market, day, largest.values()) and _trade_faults(market, day, trades)
        # The firm's file has one column for the two sides, and one fault of theirs is enough.
        market.faults.add(File.TRADES, (each for each in faults if each.field not in _SIDES))
        if fault := next((each for each in faults if each.field in _SIDES), None):
            of_side = Refusal(fault.code, fault.message, field="side", row=fault.row)
            market.faults.add(File.TRADES, [of_side])


def _trade_faults(market: MadeUpMarket, day: dt.date, trades: Iterable[Trade]) -> Sequence[Refusal]:
    try:
        with TemporaryFile() as file:
            Intake(market.sheets(trades), at(day, CAPTURE), file, may_revert=False)
    except Refusal as refusal:
        return refusal.faults
    return ()


def last_due(market: MadeUpMarket, sis: list[PlannedSI]) -> dt.date:
    """Return the last day on which anything is input or falls due."""
    calendar, parameters = market_calendar(), market_parameters()
    days = [max(si.due, si.input_at.date(), si.answered_at.date()) for si in sis]
    days += (calendar.due_date(day, parameters.cycle_of(day)) for day in market.trades_by_day)
    return max(days)


def _planned(
    record: Record, options: Options, calendar: Calendar, parameters: Parameters
) -> PlannedSI:
    traded, given = record["trade_date"], record["input_at"]
    if traded and not calendar.is_trading_day(traded):
        message = _("The exchange does not trade on {date} ({kind}).")
        kind = calendar.kind(traded).label
        raise Refusal(Code.CLOSED, message.format(date=traded, kind=kind))
    due = record["settlement_date"]
    if traded:
        due = calendar.due_date(traded, parameters.cycle_of(traded))
    elif not calendar.is_settlement_day(due):
        message = _("{day} is not a settlement day. The next is {next}.")
        following = calendar.settlement_day_from(due)
        raise Refusal(Code.NOT_SETTLEMENT_DAY, message.format(day=dated(due), next=following))
    usual = given or at(traded or calendar.business_day_before(due), EVENING)
    own, theirs = (
        usual + dt.timedelta(minutes=late)
        for late in (options.own_late, options.counterparties_late)
    )
    input_at, answered_at = (opening(SI_UPLOAD, each, calendar) for each in (own, theirs))
    # If the book takes no SI whose date is past, both sides give the first date that it does take.
    earliest = parameters.earliest_si_date(max(input_at, answered_at).date())
    terms = {name: record[name] for name in SI.fields}
    terms["settlement_date"] = calendar.settlement_day_from(max(due, earliest))
    row, wanted = record.row or 0, given and own
    return PlannedSI(row, Record(terms, row=row), due, traded, wanted, input_at, answered_at)
