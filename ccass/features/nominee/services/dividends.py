import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import Sum

from ccass.books.accounts.models import HOLDING, Balance
from ccass.books.market.selectors import market_calendar, market_clock
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.books.market.services.securities import find_domains
from ccass.books.market.services.setting_aside import book_each
from ccass.books.money.services.fees import fees_charge
from ccass.books.money.services.ledger import Obligation, money_post
from ccass.books.settlement.models import Loan
from ccass.books.settlement.selectors import due_positions
from ccass.core.accounts import DEPOSITORY, SubAccount
from ccass.core.actors import SYSTEM, Actor, Right
from ccass.core.amounts import market_value
from ccass.core.calendar import HONG_KONG, Calendar
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.records import Record, refuse_repeats, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Cause
from ccass.features.nominee.dates import DATES, dividends_reschedule
from ccass.features.nominee.fees import collection_fees
from ccass.features.nominee.layouts import DIVIDEND, EntitlementBasis
from ccass.features.nominee.models import Dividend, Entitlement
from ccass.foundation.db import bulk
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.journal.services import journal
from ccass.foundation.journal.upsert import Saved

#: The most that one dividend may pay in all, in its currency. It keeps sums of dividends in range.
_MOST_IN_ALL = Decimal(10**13)
_TERMS = ("payment_date", "rate", "currency", "cancelled")


def dividends_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Announce or change dividends, all or none. A stock has one for each record date."""
    with market_lock(actor, Right.OPERATE) as now:
        known = find_domains(records, "stock")
        existing = {(each.stock_id, each.record_date): each for each in Dividend.objects.all()}
        refuse_repeats(records, "stock", "record_date")
        calendar, earliest = market_calendar(), market_clock().next_at.astimezone(HONG_KONG).date()
        for record in (each for each in records if each.faults):
            if not record.is_faulty("stock", "record_date", "payment_date"):
                was = existing.get((record["stock"], record["record_date"]))
                _check(record, calendar, earliest, was)
        require_sound(records)
        saved, new, changed = Saved(), [], []
        domains = {each.domain_code_id: each.domain_code for each in known.values()}
        issued = _shares_held(domains)
        for record in records:
            stock, date = key = record["stock"], record["record_date"]
            dividend = existing.get(key)
            before = {name: getattr(dividend, name) for name in _TERMS} if dividend else None
            terms = {name: record.over(before or DIVIDEND.defaults)[name] for name in _TERMS}
            terms["currency"] = terms["currency"] or domains[stock].currency
            if not saved.note(f"{stock} {date}", before, terms):
                continue
            _check(record, calendar, earliest, dividend)
            if not terms["cancelled"] and (why := _why_too_large(issued[stock], terms["rate"])):
                record.refuse("rate", Code.INVALID, why)
            if dividend:
                changed.append((*terms.values(), dividend.number))
            else:
                new.append((*terms.values(), *key, date, *[terms["payment_date"]] * 2))
        require_sound(records)
        numbered = ((*row, n) for row, n in zip(new, numbers_take("E", len(new)), strict=True))
        bulk.insert(Dividend, (*_TERMS, "stock", "record_date", *DATES, "number"), numbered)
        bulk.update(Dividend, _TERMS, changed)
        dividends_reschedule()
        saved.record(actor, now, "dividend")
        return saved


def dividends_record(now: dt.datetime) -> int:
    """At day end, record who is owed each dividend whose record date has come, and count those.

    One that cannot be booked is cancelled, since a later day would have other holders.
    """
    wanted = {"record_date__lte": now.date(), "recorded_at": None, "cancelled": False}
    dividends = rows_where(Dividend, **wanted)
    recorded = book_each(now, dividends, partial(_record, now), _named)
    if len(recorded) < len(dividends):
        due = Dividend.objects.filter(**wanted)
        cancelled = {number: {"cancelled": True} for number in due.values_list("pk", flat=True)}
        journal(SYSTEM, now, "dividend", "cancel", cancelled)
        due.update(cancelled=True)
    return len(recorded)


def dividends_pay(now: dt.datetime) -> int:
    """At the start of the day, pay the dividends that are due, and count them."""
    due = rows_where(Dividend, payment_date__lte=now.date(), paid_at=None)
    dividends = [each for each in due if each.recorded_at]
    return len(book_each(now, dividends, partial(_pay, now), _named))


def _named(dividend: Dividend) -> str:
    return _("Dividend {number} of {stock}", number=dividend.number, stock=dividend.stock_id)


def _record(now: dt.datetime, dividends: Sequence[Dividend]) -> None:
    stocks = {each.stock_id for each in dividends}
    issued = _shares_held(stocks)
    for dividend in dividends:
        if why := _why_too_large(issued[dividend.stock_id], dividend.rate):
            raise Refusal(Code.TOO_LARGE, sentences(why, _("It has been cancelled.")))
    owed = list(_entitlements(stocks, now.date()))
    rows = (
        (dividend.number, *entitlement, market_value(entitlement[-1], dividend.rate))
        for dividend in dividends
        for stock, *entitlement in owed
        if stock == dividend.stock_id
    )
    names = ("dividend", "ground", "payer", "payee", "account", "subject", "quantity", "amount")
    bulk.insert(Entitlement, names, rows)
    Dividend.objects.filter(pk__among=[each.pk for each in dividends]).update(recorded_at=now)


def _pay(now: dt.datetime, dividends: Sequence[Dividend]) -> None:
    numbers = [each.pk for each in dividends]
    lines = Entitlement.objects.filter(dividend__among=numbers).order_by("pk")
    account = SubAccount.ENTITLEMENTS
    owed = lines.values_list("payer", "payee", "dividend__currency", "amount", "dividend")
    obligations = [
        Obligation(payer, account, payee, account, currency, amount, Cause.DIVIDEND, number)
        for payer, payee, currency, amount, number in owed
    ]
    money_post(now, obligations)
    fees_charge(now, collection_fees(numbers, now.date()))
    Dividend.objects.filter(pk__among=numbers).update(
        paid_at=now, effective_payment_date=now.date()
    )


def _shares_held(stocks: Collection[str]) -> Counter[str]:
    held = Balance.objects.filter(stock__among=stocks, quantity__gt=0)
    return Counter(dict(held.values_list("stock").annotate(Sum("quantity"))))


def _why_too_large(shares: int, rate: Decimal) -> str:
    if (total := shares * rate) <= _MOST_IN_ALL:
        return ""
    return _(
        "On the {shares:,} shares that are held, it would pay {total:,.2f}. "
        "One dividend can pay at most {most:,}.",
        shares=shares,
        total=total,
        most=_MOST_IN_ALL,
    )


def _entitlements(stocks: set[str], today: dt.date) -> Iterator[tuple[Any, ...]]:
    """Yield the stock and then the fields of an entitlement, for each holding, fail and loan.

    HKSCC's own holding gets none, since the longs claim on it.
    """
    held = Balance.objects.filter(stock__among=stocks, quantity__gt=0)
    held = held.exclude(participant=DEPOSITORY).order_by("participant", "account")
    for firm, account, stock, quantity in held.values_list(*HOLDING, "quantity"):
        yield stock, EntitlementBasis.HOLDING, DEPOSITORY, firm, account, "", quantity
    failed = due_positions(today).filter(stock__among=stocks, open_quantity__gt=0).order_by("pk")
    terms = ("stock", "deliverer", "receiver", "pk", "open_quantity")
    for stock, payer, payee, number, quantity in failed.values_list(*terms):
        yield stock, EntitlementBasis.CLAIM, payer, payee, None, number, quantity
    loans = Loan.objects.filter(stock__among=stocks, outstanding__gt=0).order_by("pk")
    for stock, firm, number, quantity in loans.values_list("stock", "lender", "pk", "outstanding"):
        yield stock, EntitlementBasis.LOAN, DEPOSITORY, firm, None, number, quantity


def _check(record: Record, calendar: Calendar, earliest: dt.date, was: Dividend | None) -> None:
    """Check a dividend's dates, except those that it already had.

    `earliest` is the first day whose day end is still to run.
    """
    for name, counts, otherwise in (
        ("record_date", calendar.is_business_day, _("{date} is not a business day.")),
        ("payment_date", calendar.is_settlement_day, _("{date} is not a settlement day.")),
    ):
        if was and getattr(was, name) == record[name]:
            continue
        try:
            if not counts(record[name]):
                raise Refusal(Code.NOT_SETTLEMENT_DAY, otherwise.format(date=record[name]))
        except Refusal as fault:
            record.refuse(name, fault.code, fault.message)
    if (was and was.recorded_at) or (
        record["record_date"] < earliest and (not was or was.cancelled)
    ):
        message = _("That day has ended, so its dividend can be neither announced nor changed.")
        record.refuse("record_date", Code.DATE_OUT_OF_RANGE, message)
    if record["payment_date"] <= record["record_date"]:
        message = _("It must be after the record date.")
        record.refuse("payment_date", Code.DATE_OUT_OF_RANGE, message)
