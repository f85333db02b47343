"""Find what a day's last batch run has left open, why, and what input would have saved it."""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from ccass.books.market.selectors import market_calendar, market_parameters, prices_of
from ccass.books.settlement.models import Position
from ccass.books.settlement.services.stock import stock_at_hand
from ccass.core.amounts import ZERO, in_hkd, market_value
from ccass.core.calendar import DAY, at
from ccass.core.events import Event, SlotKey
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.windows import SI_UPLOAD, Window
from ccass.core.words import TRADED, Cause, Payment, Region, Side, Status
from ccass.features.banking.windows import PREPAYMENT
from ccass.features.desk_tools import blame
from ccass.features.instructions.models import Instruction
from ccass.foundation.files.wording import some
from ccass.practice.rehearsal.market import RATES
from ccass.practice.rehearsal.plan import PlannedSI
from ccass.practice.rehearsal.words import Why

_MINUTE = dt.timedelta(minutes=1)
#: A receipt that is due within this time could plausibly have been brought forward.
_SOON = 7 * DAY
_MOST_NAMED = 3
_LATE_INPUT = (Why.OWN_INPUT, Why.THEIR_INPUT, Why.RECEIPT_INPUT)


@dataclass
class Owed:
    """A delivery or a receipt that has yet to settle. An SI has no position until it matches."""

    is_receipt: bool
    account: int
    stock: str
    quantity: int
    due: dt.date
    position: Position | None
    si: PlannedSI | None = None

    @property
    def payment(self) -> str:
        return str(self.si.terms["payment"] if self.si else Payment.DVP)

    @property
    def linkage(self) -> str:
        return str(self.si.terms["linkage"] if self.si else "")

    @property
    def is_held(self) -> bool:
        """Whether the firm's own SI keeps it out of the batch runs."""
        terms = self.si.terms.values if self.si else {}
        return bool(terms.get("hold") or (terms.get("di_required") and not self.is_receipt))


class Obstacle(NamedTuple):
    why: Why
    told: str
    cure: str = ""
    #: The last minute at which the cure could have been input.
    by: dt.datetime | None = None


@dataclass
class Fail:
    """One of the firm's deliveries that was not whole at the end of its due day."""

    owed: Owed
    #: This is the market value of what was open, in HKD.
    value: Decimal
    #: Every one of these had to be cured.
    obstacles: list[Obstacle]
    settled: dt.date | None = None
    is_bought_in: bool = False
    default_fee: Decimal = ZERO

    @property
    def key(self) -> Hashable:
        if self.owed.si:
            return self.owed.si.row
        return key_of(self.owed.position)

    @property
    def told(self) -> str:
        return sentences(*(each.told for each in self.obstacles))

    @property
    def cure(self) -> str:
        is_known = all(each.cure for each in self.obstacles)
        return sentences(*(each.cure for each in self.obstacles)) if is_known else ""

    @property
    def is_of_late_input(self) -> bool:
        return all(each.why in _LATE_INPUT for each in self.obstacles)

    @property
    def latest_input(self) -> dt.datetime | None:
        times = [each.by for each in self.obstacles if each.by]
        return min(times) if times and self.cure else None


def key_of(position: Position | None) -> Hashable:
    """Name a position of trades in a way that is the same under every book."""
    return position and (position.trade_date, position.stock_id, position.currency, position.trade)


def unsettled(firm: str, sis: Sequence[PlannedSI], day: dt.date) -> list[Owed]:
    """List the firm's trade positions that are due, and its SIs that are due or soon will be."""
    own = Position.objects.filter(Q(deliverer=firm) | Q(receiver=firm), closed_at=None)
    positions = own.filter(due__lte=day + _SOON).exclude(kind__in=TRADED, due__gt=day).in_bulk()
    found = [
        Owed(p.receiver == firm, p.deliverer_account, p.stock_id, p.open_quantity, p.due, p)
        for p in positions.values()
        if p.kind in TRADED and p.open_quantity
    ]
    near = [si for si in sis if si.due <= day + _SOON]
    stored = Instruction.objects.filter(pk__among=[si.number for si in near if si.number])
    matched = dict(stored.exclude(state=Status.PURGED).values_list("pk", "position"))
    for si in near:
        position = matched.get(si.number)
        if not si.number or position in positions or (si.number in matched and not position):
            account, stock, quantity = (si.terms[n] for n in ("account", "stock", "quantity"))
            found.append(
                Owed(si.is_receipt, account, stock, quantity, si.due, positions.get(position), si)
            )
    return found


class DayEnd:
    """The firm's books just after a day's final batch run."""

    def __init__(self, firm: str, sis: Sequence[PlannedSI], day: dt.date) -> None:
        self._firm, self._day = firm, day
        self._calendar, self._parameters = market_calendar(), market_parameters()
        owed = unsettled(firm, sis, day)
        #: These were due that day, and have not come.
        self.late_receipts = sum(each.is_receipt and each.due == day for each in owed)
        self._failed = [each for each in owed if each.due == day and not each.is_receipt]
        waiting = {each.si.row for each in owed if each.si}
        self._links_met = {
            (si.terms["account"], si.terms["stock"], si.terms["linkage"])
            for si in sis
            if si.is_receipt and si.due == day and si.row not in waiting
        }
        self._by_holding: dict[tuple[int, str], list[Owed]] = defaultdict(list)
        for each in owed:
            self._by_holding[each.account, each.stock].append(each)

    def fails(self) -> list[Fail]:
        if not self._failed:
            return []
        holdings = {(self._firm, each.account, each.stock) for each in self._failed}
        self._stock = stock_at_hand(self._day, holdings, set())
        prices = prices_of(self._day, (each.stock for each in self._failed))
        fails = []
        for each in self._failed:
            price, currency = prices.get(each.stock, (None, ""))
            value = in_hkd(market_value(each.quantity, price), currency, RATES) or ZERO
            obstacles = [*self._of_input(each), *self._of_stock(each)] or [self._other(each)]
            fails.append(Fail(each, value, obstacles))
        return fails

    def _of_input(self, owed: Owed) -> Iterable[Obstacle]:
        if not (si := owed.si):
            return
        if (by := self._last_input(owed.payment)) and si.input_at >= by + _MINUTE:
            told = _("You input it at {time:%Y-%m-%d %H:%M}, too late to match.", time=si.input_at)
            yield Obstacle(Why.OWN_INPUT, told, _("Have both sides of the SI in by then."), by)
        if by and si.answered_at >= by + _MINUTE and si.answered_at != si.input_at:
            firm = si.terms["counterparty"]
            told = _(
                "{firm} input its side at {time:%Y-%m-%d %H:%M}, too late to match.",
                firm=firm,
                time=si.answered_at,
            )
            cure = _("Have {firm} input its side sooner.", firm=firm)
            yield Obstacle(Why.THEIR_INPUT, told, cure, by)
        if owed.is_held:
            told = _("Your file puts it on hold or asks for a DI, and nothing releases it.")
            yield Obstacle(Why.HELD, told, _("Input it without the hold or the DI."), by)

    def _of_stock(self, owed: Owed) -> Iterable[Obstacle]:
        """Find the stock that would have met this delivery, and all that compete with it."""
        holding = self._firm, owed.account, owed.stock
        alike = self._by_holding[owed.account, owed.stock]
        due = [each for each in alike if not each.is_receipt and each.due <= self._day]
        # Positions of trades are served before SIs.
        rivals = [e for e in due if e is owed or not e.si or (owed.si and not e.is_held)]
        lacking = sum(each.quantity for each in rivals) - self._stock.available(holding)
        coming = sorted((e for e in alike if e.is_receipt), key=lambda each: each.due)
        if owed.linkage and (owed.account, owed.stock, owed.linkage) not in self._links_met:
            yield self._by_link(owed, [each for each in coming if each.linkage == owed.linkage])
            return
        if lacking <= 0:
            return
        terms = {"quantity": lacking, "account": owed.account}
        on_hold = self._stock.on_hold
        if lacking <= on_hold.held(holding) - on_hold.usable(holding):
            told = _("The stock that you bought was on hold until that evening's payment.")
            cure = _("Prepay in cash what you owe under CNS that day.")
            yield Obstacle(Why.UNPAID_STOCK, told, cure, self._last_prepayment(owed.payment))
            return
        told = _(
            "Account {account} was {quantity:,} short of all that was due from it by then.", **terms
        )
        if receipts := _enough([each for each in coming if self._could_serve(each)], lacking):
            yield self._by_receipts(owed, told, receipts)
        else:
            cure = _("Borrow {quantity:,}, or move them into account {account}.", **terms)
            yield Obstacle(Why.NO_STOCK, told, cure, self._last_input(owed.payment))

    def _by_link(self, owed: Owed, linked: Sequence[Owed]) -> Obstacle:
        """A linked delivery waits for a receipt of its own day, however much stock there is."""
        if not (linked := [each for each in linked if each.due >= owed.due]):
            return Obstacle(
                Why.OTHER, _("It waits for a linked receipt, and none is for that day.")
            )
        enough = _enough([each for each in linked if not each.is_held], owed.quantity)
        told = _("It waits for its linked receipt.")
        return self._by_receipts(owed, told, enough or linked, is_enough=bool(enough))

    def _could_serve(self, receipt: Owed) -> bool:
        """Say whether a receipt was for free use, and for a deal that had been made by that day."""
        if not receipt.si:
            return True
        traded = receipt.si.trade_date
        return not (receipt.linkage or receipt.is_held or (traded and traded >= self._day))

    def _by_receipts(
        self, owed: Owed, told: str, receipts: Sequence[Owed], is_enough: bool = True
    ) -> Obstacle:
        """Advise bringing the receipts forward, unless input was not what kept them."""
        kept = [self._what_kept(each) for each in receipts]
        # Late input is the cause only if it kept every one of them.
        whys = sorted((why for why, _told in kept), key=lambda why: why is Why.RECEIPT_INPUT)
        told = sentences(told, *(each for _why, each in kept[:_MOST_NAMED]))
        is_paid_first = any(each.payment == Payment.RDP for each in receipts)
        is_in_time = not (is_paid_first and owed.payment == Payment.RDP)
        if is_enough and is_in_time and Why.RECEIPT_FAILED not in whys:
            names = some([name_of(each) for each in receipts], _MOST_NAMED)
            cure = _("Have both sides input {receipts}, to settle that day.", receipts=names)
            by = self._last_input(Payment.RDP if is_paid_first else owed.payment)
            return Obstacle(whys[0], told, cure, by)
        if owed.linkage:
            return Obstacle(whys[0], told)
        return Obstacle(whys[0], told, _("Borrow the stock."), self._last_input(owed.payment))

    def _what_kept(self, receipt: Owed) -> tuple[Why, str]:
        name = name_of(receipt)
        if receipt.due > self._day:
            told = _("{name} brings it in, but is for {date}.", name=name, date=receipt.due)
            return Why.RECEIPT_DATE, told
        if receipt.si and not (receipt.position or receipt.is_held):
            told = _(
                "{name} brings it in, but both sides were not in until {time:%Y-%m-%d %H:%M}.",
                name=name,
                time=max(receipt.si.input_at, receipt.si.answered_at),
            )
            return Why.RECEIPT_INPUT, told
        return Why.RECEIPT_FAILED, _("{name} should have brought it in, but did not.", name=name)

    def _other(self, owed: Owed) -> Obstacle:
        if not (position := owed.position):
            return Obstacle(Why.OTHER, _("It had not matched."))
        told = blame.of_position(position, position.kind, Side.DELIVER, position.receiver)[1]
        return Obstacle(Why.OTHER, told or _("No batch run has tried it yet."))

    def _last_run(self, payment: str) -> int:
        """Return the place in the timetable of the last batch run that takes such a delivery."""
        return max(
            place
            for place, slot in enumerate(self._parameters.timetable)
            if slot.event is Event.BATCH
            and not (payment == Payment.RDP and slot.key == SlotKey.FINAL_BATCH)
        )

    def _last_input(self, payment: str) -> dt.datetime | None:
        """Return the last minute at which an SI can be input, and still match and settle."""
        earlier = self._parameters.timetable[: self._last_run(payment)]
        runs = [
            s.time for s in earlier if (s.event, s.region) == (Event.MATCHING, Region.HONG_KONG)
        ]
        return self._last_minute(SI_UPLOAD, at(self._day, max(runs, default=dt.time())))

    def _last_prepayment(self, payment: str) -> dt.datetime | None:
        run = at(self._day, self._parameters.timetable[self._last_run(payment)].time)
        paid_by = min(run, self._parameters.moment(SlotKey.CPI_CUT_OFF, self._day))
        return self._last_minute(PREPAYMENT, paid_by - self._parameters.bank_minutes * _MINUTE)

    def _last_minute(self, window: Window, before: dt.datetime) -> dt.datetime | None:
        sessions = window.sessions_in(self._calendar, self._day)
        ends = [at(self._day, end) for start, end in sessions if at(self._day, start) < before]
        return min(max(ends), before) - _MINUTE if ends else None


def _enough(receipts: Sequence[Owed], quantity: int) -> list[Owed]:
    """Take the first receipts that add up to `quantity`, or none if they all do not."""
    for count, each in enumerate(receipts, start=1):
        if (quantity := quantity - each.quantity) <= 0:
            return list(receipts[:count])
    return []


def name_of(owed: Owed) -> str:
    if owed.si:
        return owed.si.name
    date = owed.position.trade_date if owed.position else None
    if owed.position and owed.position.kind != Cause.CNS:
        return _("Isolated trade of {date}", date=date)
    if owed.is_receipt:
        return _("CNS purchases of {date}", date=date)
    return _("CNS sales of {date}", date=date)
