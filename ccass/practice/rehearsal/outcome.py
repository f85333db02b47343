"""Read from the books what became of the firm's business under one rule book."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import Q, Sum

from ccass.books.market.models import Alert
from ccass.books.market.selectors import market_calendar
from ccass.books.money.models import Charge, PaymentInstruction
from ccass.books.settlement.models import Position
from ccass.core.accounts import SubAccount
from ccass.core.amounts import ZERO, in_hkd
from ccass.core.calendar import HONG_KONG
from ccass.core.fails import days_overdue
from ccass.core.payments import MADE
from ccass.core.tariff import Fee
from ccass.core.words import TRADED, Status
from ccass.features.fails.layouts import NoticeStatus
from ccass.features.fails.models import Notice, NoticeVersion
from ccass.features.instructions.models import Instruction
from ccass.features.risk.models import Call
from ccass.features.risk.words import OF_COLLATERAL
from ccass.practice.rehearsal.fails import Fail, key_of
from ccass.practice.rehearsal.market import RATES
from ccass.practice.rehearsal.plan import PlannedSI

#: A day's funding is divided into these parts. Any other sub-account is for marks and margin.
PARTS = ("cns", "instructions", "margin", "fees")
_PART_OF: dict[str, str] = {
    SubAccount.SETTLEMENT: "cns",
    SubAccount.MISCELLANEOUS: "instructions",
    SubAccount.BILLING: "fees",
}


def _sums() -> defaultdict:
    return defaultdict(lambda: ZERO)


@dataclass
class Outcome:
    """Money is in HKD unless it is kept by currency, and is + if the firm pays it."""

    book: str
    sis: Sequence[PlannedSI]
    #: This is the settlement cycle of the first day's trades.
    cycle: int = 0
    fails: list[Fail] = field(default_factory=list)
    late_receipts: Counter[dt.date] = field(default_factory=Counter)
    #: This gives the due day of each of the firm's deliveries, by its key.
    deliveries: dict[Hashable, dt.date] = field(default_factory=dict)
    #: By its key, a fail settled this many settlement days late, if it did settle.
    days_late: dict[Hashable, int] = field(default_factory=dict)
    buy_ins: Counter[dt.date] = field(default_factory=Counter)
    fees: dict[tuple[dt.date, str], Decimal] = field(default_factory=_sums)
    #: This is the most marks and margin that any of a day's calls required.
    margin: dict[dt.date, Decimal] = field(default_factory=_sums)
    #: This is keyed by day, currency and part.
    payments: dict[tuple[dt.date, str, str], Decimal] = field(default_factory=_sums)
    #: These say what the market could not book.
    alerts: list[str] = field(default_factory=list)

    def fees_of(self, fee: str | None = None, day: dt.date | None = None) -> Decimal:
        found = self.fees.items()
        return sum((n for (d, f), n in found if fee in {None, f} and day in {None, d}), ZERO)

    def payable(self, day: dt.date, currency: str) -> Decimal:
        return sum((self.payments.get((day, currency, part), ZERO) for part in PARTS), ZERO)

    def funding(self, day: dt.date) -> Decimal:
        """Net the day's payments in all currencies."""
        return sum((hkd(self.payable(day, each), each) for each in self.currencies), ZERO)

    @property
    def currencies(self) -> set[str]:
        return {currency for _day, currency, _part in self.payments}

    @property
    def peak(self) -> tuple[Decimal, dt.date | None]:
        """The largest net sum payable on one day, and the first day that has it."""
        days = sorted({day for day, _currency, _part in self.payments})
        day = max(days, key=self.funding, default=None)
        return (amount, day) if day and (amount := self.funding(day)) > 0 else (ZERO, None)


def hkd(amount: Decimal, currency: str) -> Decimal:
    return in_hkd(amount, currency, RATES) or ZERO


def complete(outcome: Outcome, firm: str) -> None:
    """Add what the books show once the last day has been played."""
    own = Position.objects.filter(deliverer=firm, kind__in=TRADED, quantity__gt=0)
    outcome.deliveries = {key_of(each): each.due for each in own.exclude(status=Status.WITHDRAWN)}
    outcome.deliveries |= {si.row: si.due for si in outcome.sis if not si.is_receipt}
    bought = NoticeVersion.objects.filter(notice__participant=firm, status=NoticeStatus.BOUGHT_IN)
    outcome.buy_ins.update(map(_day, bought.values_list("at", flat=True)))
    _follow_fails(outcome, firm)
    charges = Charge.objects.filter(participant=firm).values_list("at", "fee", "currency")
    for at, fee, currency, amount in charges.annotate(total=Sum("amount")):
        outcome.fees[_day(at), Fee(fee)] += hkd(amount, currency)
    calls = Call.objects.filter(participant=firm, kind__in=OF_COLLATERAL)
    for at, marks, margin in calls.values_list("at", "marks", "margin"):
        outcome.margin[_day(at)] = max(outcome.margin[_day(at)], (marks or ZERO) + (margin or ZERO))
    for side, sign in (("payer", 1), ("payee", -1)):
        made = PaymentInstruction.objects.filter(Q((side, firm)), status__in=MADE)
        totals = made.values_list("due_at", "currency", "sub_account").annotate(total=Sum("amount"))
        for at, currency, account, amount in totals:
            outcome.payments[_day(at), currency, _PART_OF.get(account, "margin")] += sign * amount
    outcome.alerts = [each.text for each in Alert.objects.order_by("pk")]


def _follow_fails(outcome: Outcome, firm: str) -> None:
    """Note when each fail settled, whether it was bought in, and what it cost."""
    numbers = [fail.owed.si.number for fail in outcome.fails if fail.owed.si]
    matched = dict(Instruction.objects.filter(pk__among=numbers).values_list("pk", "position"))
    positions = [
        matched.get(each.owed.si.number) if each.owed.si else str(each.owed.position)
        for each in outcome.fails
    ]
    done = Position.objects.filter(pk__among=[*filter(None, positions)], status=Status.SETTLED)
    settled, calendar = dict(done.values_list("pk", "closed_at")), market_calendar()
    notices = {each.pk: each for each in Notice.objects.filter(participant=firm)}
    for fail, number in zip(outcome.fails, positions, strict=True):
        if number and (at := settled.get(number)):
            fail.settled = _day(at)
            outcome.days_late[fail.key] = days_overdue(fail.owed.due, fail.settled, calendar)
        if notice := notices.get(number):
            fail.default_fee = notice.default_fee
            fail.is_bought_in = notice.status == NoticeStatus.BOUGHT_IN


def _day(moment: dt.datetime) -> dt.date:
    return moment.astimezone(HONG_KONG).date()
