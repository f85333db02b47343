"""What a change to the calendar moves: the day of all pending business, before and after."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q

from ccass.books.accounts.models import Earmark
from ccass.books.market.models import Run
from ccass.books.market.selectors import market_calendars
from ccass.books.money.models import PaymentInstruction
from ccass.books.settlement.models import Position
from ccass.core.calendar import DAY, HONG_KONG, Calendars
from ccass.core.events import Event
from ccass.core.language import _
from ccass.core.nominee.terms import Kind
from ccass.core.payments import UNDER_WAY, PaymentStatus
from ccass.core.words import BEFORE_MATCHING, Cause, Market
from ccass.features.clearing.models import TradingDay
from ccass.features.clearing.selectors import uncancelled_trades
from ccass.features.fails.layouts import NoticeStatus
from ccass.features.fails.models import Notice
from ccass.features.instructions.models import Instruction
from ccass.features.nominee.selectors import live
from ccass.features.tsf.models import FxTransaction
from ccass.features.tsf.selectors import last_day
from ccass.foundation.files.wording import some

#: A warning names this many things of one kind and one date, and counts the rest.
MOST_NAMED = 20

_TRADES = _("The trades of {names}, with their positions, fall due on {new} instead of {old}.")
_CONNECT = _("China Connect money for the trades of {names} is paid on {new} instead of {old}.")
_TAKEN_OVER = _("Positions from a close-out fall due on {new} instead of {old}: {names}.")
_BUY_INS = _("The buy-in of these shorts is on {new} instead of {old}: {names}.")
_MATCHED = _(
    "Matched SIs and ISIs keep their date, but can settle from {new} instead of {old}: {names}."
)
_UNMATCHED = _(
    "SIs and ISIs that are not yet matched keep their date, but can settle from {new} instead of "
    "{old}: {names}. Nobody can input the other side for a day that does not settle."
)
_PAYMENTS = _("Payment instructions are paid on {new} instead of {old}: {names}.")
_CANCELLED = _("CPIs that are waiting to be paid on {old} are cancelled: {names}.")
_FX = _("TSF transactions fall due on {new} instead of {old}: {names}.")
_EARMARKS = _("The last day for earmarking is {new} instead of {old}: {names}.")
_RECORDED = _(
    "Dividends go to those who hold the stock at the end of {new} instead of {old}: {names}."
)
_PAID = _("Dividends are paid on {new} instead of {old}: {names}.")
_FIXED = _("The shareholding date of these announcements is {new} instead of {old}: {names}.")
_EX = _("The ex-date of these announcements is {new} instead of {old}: {names}.")
_RIGHTS = _("Rights are credited on {new} instead of {old}: {names}.")
_DEADLINES = _("The last day for instructions is {new} instead of {old}: {names}.")
_COMPLETED = _("These corporate actions take effect on {new} instead of {old}: {names}.")

#: Each item is the sentence that would report its move, its name, and its day.
_Dated = Iterator[tuple[str, str, dt.date]]
Diary = dict[tuple[str, str], dt.date]


def diary(today: dt.date) -> Diary:
    """Return the day of everything that is still to happen, by the present books and calendar."""
    calendars = market_calendars()
    dated = (
        *_announcements(),
        *_trades(today, calendars),
        *_instructions(today, calendars),
        *_payments(),
        *_tsf(calendars),
    )
    return {(sentence, name): day for sentence, name, day in dated if day >= today}


def moves_between(before: Diary, after: Diary) -> list[str]:
    """Write a sentence for each kind of thing that has moved from one day to another."""
    moved: dict[tuple[str, dt.date, dt.date], list[str]] = defaultdict(list)
    for (sentence, name), old in before.items():
        new = after.get((sentence, name))
        if new is None and sentence is _PAYMENTS:
            moved[_CANCELLED, old, old].append(name)
        elif new and new != old:
            moved[sentence, old, new].append(name)
    return [
        sentence.format(names=some(sorted(names), MOST_NAMED), old=old, new=new)
        for (sentence, old, new), names in moved.items()
    ]


def _announcements() -> _Dated:
    for each in live().order_by("pk"):
        name, is_dividend = f"{each.number} ({each.stock_id})", each.kind == Kind.DIVIDEND
        if not each.recorded_at:
            yield _RECORDED if is_dividend else _FIXED, name, each.effective_record_date
            if each.ex_date:
                yield _EX, name, each.ex_date
        if each.effective_rights_date and not each.rights_credited_at:
            yield _RIGHTS, name, each.effective_rights_date
        if each.effective_deadline:
            yield _DEADLINES, name, each.effective_deadline
        yield _PAID if is_dividend else _COMPLETED, name, each.effective_payment_date


def _trades(today: dt.date, calendars: Calendars) -> _Dated:
    trades = uncancelled_trades().filter(date=OuterRef("date"), market=OuterRef("market"))
    traded = TradingDay.objects.filter(Exists(trades))
    for day in traded.filter(market=Market.HKMK, due__gte=today).order_by("date"):
        yield _TRADES, str(day.date), day.due

    # Each morning's call is for all the China Connect money that is then owed.
    calls = Run.objects.filter(event=Event.NET_CREDITS).order_by("-pk")
    called = calls.values_list("date", flat=True).first() or dt.date.min
    for day in traded.filter(date__gte=called).exclude(market=Market.HKMK):
        calendar = calendars[day.market]
        name = f"{day.date} ({day.market})"
        yield _CONNECT, name, calendar.next_that(calendar.is_paying_day, day.date)

    taken = Position.objects.filter(kind=Cause.CNS, closed_at=None, due__gte=today)
    for number, due in taken.exclude(trade="").values_list("pk", "due"):
        yield _TAKEN_OVER, number, due

    shorts = Notice.objects.filter(position__closed_at=None).exclude(
        status__in=(NoticeStatus.EXEMPT, NoticeStatus.BOUGHT_IN)
    )
    for number, market, date in shorts.values_list("pk", "market", "date"):
        yield _BUY_INS, number, calendars[market].day_after(date, settling=True)


def _instructions(today: dt.date, calendars: Calendars) -> _Dated:
    unsettled = Q(state__in=BEFORE_MATCHING) | Q(position__isnull=False, position__closed_at=None)
    coming = Instruction.objects.filter(unsettled, settlement_date__gte=today)
    for number, market, date, position in coming.values_list(
        "pk", "market", "settlement_date", "position"
    ):
        settles_from = calendars[market].day_after(date - DAY, settling=True)
        yield _MATCHED if position else _UNMATCHED, number, settles_from


def _payments() -> _Dated:
    waiting = (*UNDER_WAY, PaymentStatus.PENDING, PaymentStatus.REQUESTED)
    pending = PaymentInstruction.objects.filter(status__in=waiting)
    for number, due_at in pending.values_list("pk", "due_at"):
        yield _PAYMENTS, number, due_at.astimezone(HONG_KONG).date()


def _tsf(calendars: Calendars) -> _Dated:
    waiting = FxTransaction.objects.filter(instructed=False)
    for firm, reference, date, due in waiting.values_list(
        "participant", "reference", "date", "due"
    ):
        yield _FX, f"{reference or date} ({firm})", due
    for each in Earmark.objects.filter(inward=True, left__gt=0):
        yield _EARMARKS, each.number, last_day(each, calendars[Market.HKMK])
