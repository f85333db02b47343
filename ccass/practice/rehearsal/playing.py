"""Play a firm's days under each book, through the services and runs of a real market."""

import datetime as dt
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import Sum

from ccass.books.accounts.selectors import deliverable, quantities
from ccass.books.accounts.services import holdings_save
from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.books.market.services.clock import clock_advance
from ccass.books.settlement.models import Position
from ccass.core.accounts import CLEARING_ACCOUNT
from ccass.core.actors import SYSTEM
from ccass.core.calendar import DAY, at
from ccass.core.events import SlotKey
from ccass.core.language import _, dated
from ccass.core.positions import Holding
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.core.windows import STANDING_MAINTENANCE
from ccass.core.words import TRADED, Currency, ParticipantType
from ccass.features.banking.layouts import STANDING, Basis
from ccass.features.banking.models import StandingInstruction
from ccass.features.banking.services.prepayments import standing_set
from ccass.features.banking.services.standing import standing_authorise
from ccass.features.clearing.services.capture import trades_capture
from ccass.features.instructions.services.maintenance import si_input
from ccass.foundation.db.setup import rolled_back
from ccass.operating.rule_books.given import BookGiven
from ccass.operating.timetable.runner import run_due
from ccass.practice.rehearsal import plan
from ccass.practice.rehearsal.business import Business
from ccass.practice.rehearsal.fails import DayEnd, unsettled
from ccass.practice.rehearsal.layouts import Options
from ccass.practice.rehearsal.market import MadeUpMarket
from ccass.practice.rehearsal.outcome import Outcome, complete
from ccass.practice.rehearsal.plan import PlannedSI, clerk_of
from ccass.practice.rehearsal.words import File

#: It is told how many per cent are done, and what is being done now.
Progress = Callable[[int, str], None]
_Step = tuple[dt.datetime, Callable[[], None]]
#: After the last due day, this many more let a buy-in settle and its money be paid.
_SETTLEMENT_DAYS_AFTER = 4
_NIGHT = dt.time(23, 59)


@dataclass
class Rehearsal:
    market: MadeUpMarket
    #: These are the business days that were played under both books.
    days: list[dt.date]
    outcomes: list[Outcome]


def rehearse(
    firm: str,
    business: Business,
    books: Sequence[BookGiven],
    options: Options,
    progress: Progress = lambda *_: None,
) -> Rehearsal:
    """Check everything, then play it under each book. The database must be empty, and stays so."""
    if ParticipantType.of(firm) in {ParticipantType.BANK, ParticipantType.INVESTOR}:
        message = _("{firm} neither trades nor inputs SIs, so it has nothing to rehearse.")
        raise Refusal(Code.NOT_AVAILABLE, message.format(firm=firm))
    with rolled_back():
        progress(2, _("Checking the files"))
        market = MadeUpMarket(firm, business, options)
        plans, days = _checked(market, books)
        outcomes: list[Outcome] = []
        for book, sis in zip(books, plans, strict=True):
            name = book.book.name
            is_taken = any(each.book == name for each in outcomes)
            outcome = Outcome(f"{name} ({len(outcomes) + 1})" if is_taken else name, sis)
            with rolled_back():
                market.open(book)
                outcome.cycle = market_parameters().cycle_of(market.first_day)
                player = _Player(market, outcome)
                for count, day in enumerate(days, start=len(outcomes) * len(days)):
                    doing = _("Playing {day} under {book}", day=dated(day), book=name)
                    progress(10 + 80 * count // (len(books) * len(days)), doing)
                    player.play(day)
                complete(outcome, firm)
            outcomes.append(outcome)
        return Rehearsal(market, days, outcomes)


def _checked(
    market: MadeUpMarket, books: Sequence[BookGiven]
) -> tuple[list[list[PlannedSI]], list[dt.date]]:
    """Refuse what either book would refuse. Return each book's SIs, and the days to play."""
    plans: list[list[PlannedSI]] = []
    last, calendar = market.first_day, market_calendar()
    for book in books:
        with rolled_back():
            market.open(book)
            if not plans:
                plan.check_trades(market)
            plans.append(plan.plan_instructions(market))
            market.faults.require_none()
            last = max(last, plan.last_due(market, plans[-1]))
    for _count in range(_SETTLEMENT_DAYS_AFTER):
        last = calendar.day_after(last, settling=True)
    days = (market.first_day + n * DAY for n in range((last - market.first_day).days + 1))
    return plans, [d for d in days if d.year in calendar.years and calendar.is_business_day(d)]


class _Player:
    """Does what the firm, the exchange and the counterparties do, in a market that is open."""

    def __init__(self, market: MadeUpMarket, outcome: Outcome) -> None:
        self._market, self._outcome, self._firm = market, outcome, market.firm
        self._calendar, self._parameters = market_calendar(), market_parameters()
        self._now = at(market.first_day, dt.time())
        self._inputs: dict[dt.date, list[tuple[dt.datetime, str, PlannedSI]]] = defaultdict(list)
        for si in outcome.sis:
            for time, firm in (
                (si.input_at, self._firm),
                (si.answered_at, si.terms["counterparty"]),
            ):
                self._inputs[time.date()].append((time, firm, si))

    def play(self, day: dt.date) -> None:
        for time, step in sorted(self._steps(day), key=lambda each: each[0]):
            self._advance(time)
            step()
        self._advance(at(day, _NIGHT))

    def _steps(self, day: dt.date) -> Iterator[_Step]:
        market = self._market
        if day == market.first_day and market.options.prepay and market.trades_by_day:
            yield plan.opening(STANDING_MAINTENANCE, self._now, self._calendar), self._prepay
        if self._calendar.is_settlement_day(day):
            yield self._parameters.moment(SlotKey.DAY_START, day), partial(self._provide, day)
            yield self._parameters.moment(SlotKey.FINAL_BATCH, day), partial(self._review, day)
        yield at(day, plan.CAPTURE), partial(self._close_trading, day)
        # Nothing happens between two runs, so all that is input between them goes in together.
        runs, between = sorted(slot.time for slot in self._parameters.timetable), defaultdict(list)
        for each in sorted(self._inputs[day], key=lambda each: each[0]):
            between[bisect_right(runs, each[0].time())].append(each)
        for inputs in between.values():
            yield inputs[-1][0], partial(self._input, [each[1:] for each in inputs])

    def _advance(self, to: dt.datetime) -> None:
        if to > self._now:
            self._now = clock_advance(actor=SYSTEM, to=to)
            run_due()

    def _close_trading(self, day: dt.date) -> None:
        self._market.prices_publish(day)
        if trades := self._market.trades_by_day.get(day):
            trades_capture(actor=SYSTEM, read=partial(self._market.sheets, trades))

    def _input(self, inputs: Sequence[tuple[str, PlannedSI]]) -> None:
        by_firm = defaultdict(list)
        for firm, si in inputs:
            by_firm[firm].append(si)
        for firm, sis in by_firm.items():
            is_own = firm == self._firm
            records = [si.terms if is_own else si.answer(self._firm) for si in sis]
            for si, made in zip(sis, si_input(actor=clerk_of(firm), records=records), strict=True):
                if isinstance(made, Refusal):
                    self._market.faults.add(File.INSTRUCTIONS, made.faults)
                elif is_own:
                    si.number = made.number
        self._market.faults.require_none()

    def _prepay(self) -> None:
        for currency in Currency:
            record = STANDING.make(basis=Basis.NET, currency=currency)
            made = standing_set(actor=clerk_of(self._firm), record=record)
            if isinstance(made, StandingInstruction):
                standing_authorise(actor=clerk_of(self._firm, "(checker)"), numbers=[made.number])

    def _provide(self, day: dt.date) -> None:
        """Give each counterparty the stock that it owes, less any shortage of what is due today."""
        other = self._market.other_side
        shorts = Position.objects.filter(deliverer=other, closed_at=None, due__lte=day)
        totals = shorts.filter(kind__in=TRADED).values_list("stock", "due")
        owed: list[tuple[Any, ...]] = [
            (other, *row) for row in totals.annotate(Sum("open_quantity"))
        ]
        receipts = [si for si in self._outcome.sis if si.is_receipt and si.due <= day]
        for each in unsettled(self._firm, receipts, day) if receipts else ():
            if each.si:
                owed.append((each.si.terms["counterparty"], each.stock, each.due, each.quantity))
        shares: Counter[Holding] = Counter()
        at_hand = Decimal(100) - self._market.options.counterparties_short
        for firm, stock, due, quantity in owed:
            has = quantity * at_hand // 100 if due == day else quantity
            shares[firm, CLEARING_ACCOUNT, stock] += int(has)
        if not shares:
            return
        held, free = quantities(shares), deliverable(shares).free
        records = [
            Record(
                dict(zip(("participant", "account", "stock"), key, strict=True))
                | {"quantity": held.get(key, 0) - free[key] + quantity}
            )
            for key, quantity in shares.items()
        ]
        holdings_save(actor=SYSTEM, records=records)

    def _review(self, day: dt.date) -> None:
        day_end = DayEnd(self._firm, self._outcome.sis, day)
        self._outcome.fails += day_end.fails()
        self._outcome.late_receipts[day] = day_end.late_receipts
