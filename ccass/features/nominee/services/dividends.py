"""Keep plain cash dividends as a register. Each is an announcement with no options."""

import datetime as dt
from collections.abc import Sequence

from ccass.books.market.selectors import market_calendar, market_clock, market_parameters
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.numbers import numbers_take
from ccass.books.market.services.securities import find_domains
from ccass.core.actors import Actor, Right
from ccass.core.calendar import HONG_KONG, Calendar
from ccass.core.language import _
from ccass.core.records import Record, refuse_repeats, require_sound
from ccass.core.refusals import Code, Refusal
from ccass.features.nominee.checks import too_large
from ccass.features.nominee.layouts import DIVIDEND
from ccass.features.nominee.models import Dividend
from ccass.features.nominee.selectors import shares_held
from ccass.features.nominee.services.announcing import announcements_store
from ccass.features.nominee.services.dates import dates_fill
from ccass.features.nominee.words import Progress
from ccass.foundation.journal.upsert import Saved

_TERMS = ("payment_date", "rate", "currency", "cancelled")


def dividends_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Announce or change dividends, all or none. A stock has one for each record date."""
    with market_lock(actor, Right.OPERATE) as now:
        known = find_domains(records, "stock")
        domains = {each.domain_code_id: each.domain_code for each in known.values()}
        stored = Dividend.objects.filter(stock__among=domains)
        existing = {(each.stock_id, each.record_date): each for each in stored}
        refuse_repeats(records, "stock", "record_date")
        calendar, earliest = market_calendar(), market_clock().next_at.astimezone(HONG_KONG).date()
        for record in (each for each in records if each.faults):
            if not record.is_faulty("stock", "record_date", "payment_date"):
                was = existing.get((record["stock"], record["record_date"]))
                _check(record, calendar, earliest, was)
        require_sound(records)
        saved, made, issued = Saved(), [], shares_held(domains)
        for record in records:
            stock, date = domains[record["stock"]], record["record_date"]
            was = existing.get((stock.code, date))
            before = {name: getattr(was, name) for name in _TERMS} if was else None
            terms = {name: record.over(before or DIVIDEND.defaults)[name] for name in _TERMS}
            terms["currency"] = terms["currency"] or stock.currency
            if not saved.note(f"{stock.code} {date}", before, terms):
                continue
            _check(record, calendar, earliest, was)
            made.append(each := was or Dividend(record_date=date))
            each.stock = stock
            each.status = Progress.CANCELLED if terms["cancelled"] else Progress.ANNOUNCED
            vars(each).update(terms)
            if not each.cancelled and (why := too_large(each.terms, issued[stock.code])):
                record.refuse("rate", why.code, why.message)
        require_sound(records)
        parameters, new = market_parameters(), [each for each in made if not each.number]
        for each, number in zip(new, numbers_take("E", len(new)), strict=True):
            each.number = number
        for each in made:
            dates_fill(each, calendar, parameters)
        announcements_store(now, made, {each.number for each in new})
        saved.record(actor, now, "dividend")
        return saved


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
    if was and (was.deadline or was.book_close):
        message = _("{number} has options or a book close. Change it as an announcement.")
        record.refuse("stock", Code.NOT_AVAILABLE, message.format(number=was.pk))
