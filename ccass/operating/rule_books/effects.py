"""Say what a change of rule book does to the business that is open."""

import datetime as dt
from collections.abc import Iterator

from ccass.books.market.selectors import market_calendar
from ccass.books.settlement.models import Position
from ccass.core.calendar import Calendar
from ccass.core.events import STI_RUNS
from ccass.core.language import _
from ccass.core.parameters import Parameters
from ccass.core.refusals import Refusal
from ccass.core.words import Cause, Market, Status, TransferStatus
from ccass.features.clearing.models import TradingDay
from ccass.features.instructions.models import Instruction
from ccass.features.nominee.models import Dividend
from ccass.features.transfers.models import Transfer


def effects(before: Parameters, after: Parameters, starts: dt.date) -> Iterator[str]:
    """The counts are of what is open now, some of which may have settled by the first day."""
    try:
        yield from _of_the_cycle(before, after, starts, market_calendar())
    except Refusal as beyond_the_calendar:
        yield beyond_the_calendar.message
    if count := Position.objects.filter(closed_at=None).count():
        yield _("Open positions keep their terms and due dates: {count:,}.", count=count)
    if TradingDay.objects.filter(final_at=None, market=Market.HKMK).exists():
        yield _("Trades that are made before that day keep their cycle and their rate of fee.")
    if count := Instruction.objects.filter(state__in=(Status.PENDING, Status.UNMATCHED)).count():
        yield _(
            "SIs and ISIs that are pending or unmatched stand, and any change to one follows the "
            "new book: {count:,}.",
            count=count,
        )
    waiting = Transfer.objects.filter(status=TransferStatus.WAITING, market=Market.HKMK)
    old, new = (
        next(slot.time for slot in side.timetable if slot.event in STI_RUNS)
        for side in (before, after)
    )
    if old != new and (count := waiting.filter(kind__in=(Cause.STI, Cause.CONVERSION)).count()):
        yield _(
            "STIs and conversions that still wait are first tried at {new:%H:%M} instead of "
            "{old:%H:%M}: {count:,}.",
            new=new,
            old=old,
            count=count,
        )
    unpaid = Dividend.objects.filter(cancelled=False, effective_payment_date__gte=starts)
    if count := unpaid.count():
        yield _(
            "Dividends that are paid from that day bear the new tariff: {count:,}.", count=count
        )
    yield _("Fees that have been charged, and reports that have been made, do not change.")


def _of_the_cycle(
    before: Parameters, after: Parameters, starts: dt.date, calendar: Calendar
) -> Iterator[str]:
    first = starts if calendar.is_trading_day(starts) else _next_trading(starts, calendar)
    last = calendar.business_day_before(starts)
    while not calendar.is_trading_day(last):
        last = calendar.business_day_before(last)
    old, new = before.cycle_of(last), after.cycle_of(first)
    if old == new:
        return
    last_due, first_due = calendar.due_date(last, old), calendar.due_date(first, new)
    yield _(
        "The trades of {last} are the last on T+{old}, and fall due on {last_due}. Those of "
        "{first} are the first on T+{new}, and fall due on {first_due}.",
        last=last,
        old=old,
        last_due=last_due,
        first=first,
        new=new,
        first_due=first_due,
    )
    if first_due <= last_due:
        yield _("So two days' trades settle together on {date}.", date=first_due)
    elif (idle := calendar.day_after(last_due, settling=True)) < first_due:
        yield _("So no day's trades fall due on {date}.", date=idle)


def _next_trading(day: dt.date, calendar: Calendar) -> dt.date:
    return calendar.next_that(calendar.is_trading_day, day)
