"""The timetable's work: fix entitlements, post their cash, and credit their shares."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial

from ccass.books.accounts.models import Balance
from ccass.books.market.selectors import market_calendar
from ccass.books.market.services.setting_aside import book_each
from ccass.books.money.services.fees import fees_charge
from ccass.books.settlement.services.house import unclaimed_shares
from ccass.core.accounts import DEPOSITORY
from ccass.core.actors import SYSTEM
from ccass.core.language import _
from ccass.core.nominee.lines import Stage, earned, instructed
from ccass.core.nominee.terms import CLAIMABLE, Kind
from ccass.core.phrases import sentences
from ccass.core.refusals import Code, Refusal
from ccass.features.nominee.checks import too_large
from ccass.features.nominee.fees import collection_fees
from ccass.features.nominee.models import Announcement
from ccass.features.nominee.selectors import LIVE, bases_of, choices_of, lines_of, shares_held
from ccass.features.nominee.services import booking
from ccass.features.nominee.services.ending import announcements_withdraw, rights_lapse
from ccass.features.nominee.services.history import entitled, record_progress, tell_each
from ccass.features.nominee.services.splitting import split_book
from ccass.features.nominee.words import NomineeTopic, Progress
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.journal.models import Subject
from ccass.foundation.journal.services import journal

_Book = Callable[[dt.datetime, Sequence[Announcement]], None]


def entitlements_fix(now: dt.datetime) -> int:
    """At day end, record who is entitled under each announcement whose shareholding date it is.

    One that cannot be booked is cancelled, since a later day would have other holders. It returns
    how many were fixed.
    """
    due = _live(effective_record_date__lte=now.date(), recorded_at=None)
    fixed = _book_each(now, due, _fix)
    if failed := [each for each in due if each not in fixed]:
        announcements_withdraw(now, failed)
        record_progress(now, [each.pk for each in failed], Progress.CANCELLED, cancelled=True)
        entries = {each.pk: {"cancelled": True} for each in failed}
        journal(SYSTEM, now, NomineeTopic.ANNOUNCEMENT, "cancel", entries)
    return len(fixed)


def splits_run(now: dt.datetime) -> int:
    """At the start of the day, convert the stock of each split that is due, and count those."""
    due = _live(effective_payment_date__lte=now.date(), kind=Kind.SPLIT)
    return sum(len(_book_each(now, [each], _split)) for each in due)


def entitlements_pay(now: dt.datetime) -> int:
    """At the start of the day, post the cash that is due, and count its announcements.

    Shares that an earlier morning did not credit are credited too.
    """
    today = now.date()
    due = _live(effective_payment_date__lte=today, paid_at=None)
    paid = _book_each(now, [e for e in due if e.recorded_at and e.kind != Kind.SPLIT], _pay)
    _credit_due(now, today - dt.timedelta(days=1))
    return len(paid)


def shares_credit(now: dt.datetime) -> int:
    """Credit the rights and the new shares that are due, and count their announcements."""
    return _credit_due(now, now.date())


def deadlines_tell(now: dt.datetime) -> None:
    """At day end, tell each firm that could give an instruction if its last day is the next."""
    last_day = market_calendar().day_after(now.date(), settling=False)
    if not (closing := _live(effective_deadline=last_day)):
        return
    pairs = entitled([each.pk for each in closing])
    offers = {
        each.rights_stock_id or each.stock_id: each.pk
        for each in closing
        if each.rights_stock_id or each.kind == Kind.TAKEOVER
    }
    held = Balance.objects.filter(stock__among=offers, quantity__gt=0, account__gt=0)
    holders = held.exclude(participant=DEPOSITORY).values_list("stock", "participant")
    pairs |= {(offers[stock], firm) for stock, firm in holders}
    tell_each(now, pairs, Subject.ANNOUNCEMENT, "deadline")


def _live(**wanted: object) -> list[Announcement]:
    return rows_where(Announcement, status__among=LIVE, **wanted)


def _book_each(now: dt.datetime, due: Sequence[Announcement], book: _Book) -> list[Announcement]:
    return book_each(now, due, partial(book, now), _named)


def _named(each: Announcement) -> str:
    if each.kind == Kind.DIVIDEND:
        return _("Dividend {number} of {stock}", number=each.pk, stock=each.stock_id)
    return _("Announcement {number} of {stock}", number=each.pk, stock=each.stock_id)


def _fix(now: dt.datetime, announcements: Sequence[Announcement]) -> None:
    stocks = {each.stock_id for each in announcements}
    issued, bases = shares_held(stocks), bases_of(stocks, now.date())
    for each in announcements:
        if why := too_large(each.terms, issued[each.stock_id]):
            raise Refusal(Code.TOO_LARGE, sentences(why.message, _("It has been cancelled.")))
    booking.lines_store(
        (each, line) for each in announcements for line in earned(each.terms, bases[each.stock_id])
    )
    unclaimed = unclaimed_shares(stocks, now.date())
    totals = (
        (issued[each.stock_id], unclaimed[each.stock_id], each.pk)
        for each in announcements
        if each.kind in CLAIMABLE
    )
    bulk.update(Announcement, ("registered", "unclaimed"), totals)
    record_progress(now, [each.pk for each in announcements], Progress.FIXED, recorded_at=now)


def _split(now: dt.datetime, splits: Sequence[Announcement]) -> None:
    for each in splits:
        split_book(now, each)
    done = {"paid_at": now, "credited_at": now, "effective_payment_date": now.date()}
    record_progress(now, [each.pk for each in splits], Progress.COMPLETED, **done)


def _pay(now: dt.datetime, announcements: Sequence[Announcement]) -> None:
    numbers = [each.pk for each in announcements]
    fixed, choices = lines_of(numbers), choices_of(numbers)
    added = [
        (each, line)
        for each in announcements
        for line in instructed(each.terms, fixed[each.pk], choices[each.pk])
    ]
    booking.lines_store(added)
    items = [(each, line) for each in announcements for line in fixed[each.pk]]
    items = [item for item in (*items, *added) if item[1].stage == Stage.PAYMENT]
    booking.cash_post(now, items)
    fees_charge(now, collection_fees(items, now.date()))
    rights_lapse(now, announcements)
    paid = {"paid_at": now, "effective_payment_date": now.date()}
    with_shares = [each.pk for each in announcements if each.terms.may_credit_shares]
    record_progress(now, with_shares, Progress.PAID, **paid)
    record_progress(now, set(numbers) - set(with_shares), Progress.COMPLETED, **paid)


def _credit_due(now: dt.datetime, day: dt.date) -> int:
    rights = _live(effective_rights_date__lte=day, status=Progress.FIXED)
    shares = _live(effective_payment_date__lte=day, status=Progress.PAID)
    return len(_book_each(now, rights, _credit_rights) + _book_each(now, shares, _credit_shares))


def _credit_rights(now: dt.datetime, announcements: Sequence[Announcement]) -> None:
    numbers = _credit(now, announcements, Stage.RIGHTS)
    record_progress(now, numbers, Progress.RIGHTS_CREDITED, rights_credited_at=now)


def _credit_shares(now: dt.datetime, announcements: Sequence[Announcement]) -> None:
    numbers = _credit(now, announcements, Stage.PAYMENT)
    record_progress(now, numbers, Progress.COMPLETED, credited_at=now)


def _credit(now: dt.datetime, announcements: Sequence[Announcement], stage: Stage) -> list[str]:
    lines = lines_of(numbers := [each.pk for each in announcements])
    items = ((each, line) for each in announcements for line in lines[each.pk])
    booking.shares_move(now, (item for item in items if item[1].stage == stage))
    return numbers
