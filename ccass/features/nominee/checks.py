"""Check an announcement's terms, so that no run finds any that it cannot book."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from ccass.books.market.models import Security
from ccass.books.market.selectors import market_calendar, market_clock
from ccass.books.market.services.securities import find_domains
from ccass.core.amounts import MAX_QUANTITY, ZERO
from ccass.core.calendar import HONG_KONG
from ccass.core.language import _
from ccass.core.nominee.terms import Kind, Terms, shareholding_date
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.features.nominee.layouts import ANNOUNCEMENT, OF_EVERY_KIND, TERMS_OF
from ccass.features.nominee.models import Announcement
from ccass.features.nominee.parsing import rates_in, terms_from
from ccass.features.nominee.selectors import shares_held

#: The most that one announcement may pay in all, in its currency. It keeps their sums in range.
MOST_IN_ALL = Decimal(10**13)
STOCK_FIELDS = ("stock", "new_stock", "rights_stock")
_PAYS_TOO_MUCH = _(
    "On the {shares:,} shares that are held, it would pay {total:,.2f}. "
    "One dividend can pay at most {most:,}."
)
_COMES_TO_TOO_MUCH = _(
    "On the {shares:,} shares that are held, it would come to {total:,.2f}. The most is {most:,}."
)


class Checker:
    """Loads the references of any number of announcements once, then checks and completes each."""

    def __init__(self, records: Sequence[Record]) -> None:
        known = find_domains(records, *STOCK_FIELDS)
        self._stocks = {each.domain_code_id: each.domain_code for each in known.values()}
        self._calendar, self._held = market_calendar(), shares_held(self._stocks)
        #: This is the first day whose day end is still to run.
        self._earliest = market_clock().next_at.astimezone(HONG_KONG).date()

    def stock(self, record: Record) -> Security:
        return self._stocks[record["stock"]]

    def complete(self, record: Record) -> None:
        """Check that it has its kind's terms and no others, and fill in what follows from them."""
        if record.is_faulty("kind", "stock"):
            return
        _check_fields(record)
        stock = self._stocks[record["stock"]]
        record.values["currency"] = record.get("currency") or stock.currency
        if record.get("new_stock") == stock.code:
            record.values["new_stock"] = None

    def check(self, record: Record, was: Announcement | None) -> None:
        """Check one that is new or has been changed. Dates that it already had are let be."""
        if not record.is_faulty("kind", "record_date", "book_close", "payment_date"):
            self._check_dates(record, was)
        if not record.faults:
            self._check_stocks(record)
            _check_ratio_and_rates(record)
        if not record.faults and (
            why := too_large(terms_from(record.get), self._held[record["stock"]])
        ):
            record.faults.append(Refusal(why.code, why.message, field=why.field, row=record.row))

    def _check_dates(self, record: Record, was: Announcement | None) -> None:
        calendar = self._calendar
        not_open, not_settling = (
            _("{date} is not a business day."),
            _("{date} is not a settlement day."),
        )
        rules: tuple[tuple[str, Callable[[dt.date], bool], str], ...] = (
            (
                "book_close" if record["book_close"] else "record_date",
                calendar.is_business_day,
                not_open,
            ),
            ("rights_date", calendar.is_settlement_day, not_settling),
            ("deadline", calendar.is_trading_day, not_open),
            ("payment_date", calendar.is_settlement_day, not_settling),
        )
        for name, counts, otherwise in rules:
            if not (day := record.get(name)) or (was and getattr(was, name) == day):
                continue
            try:
                if not counts(day):
                    raise Refusal(Code.NOT_SETTLEMENT_DAY, otherwise.format(date=day))
            except Refusal as fault:
                record.refuse(name, fault.code, fault.message)
        if not record.is_faulty("record_date", "book_close"):
            self._check_order(record, was)

    def _check_order(self, record: Record, was: Announcement | None) -> None:
        closes, first = (
            record["book_close"],
            "book_close" if record["book_close"] else "record_date",
        )
        fixed = shareholding_date(record["record_date"], closes, self._calendar)
        if was and closes and was.book_close == closes and was.last_registration_date:
            fixed = was.last_registration_date
        record.values["last_registration_date"] = fixed if closes else None
        is_kept = was and not was.has_ended and getattr(was, first) == record[first]
        if (was and was.recorded_at) or (fixed < self._earliest and not is_kept):
            message = _("The shareholding date, {date}, has ended, so it is too late for this.")
            record.refuse(first, Code.DATE_OUT_OF_RANGE, message.format(date=fixed))
        if closes and closes > record["record_date"]:
            message = _("The books must close on or before the record date.")
            record.refuse("book_close", Code.DATE_OUT_OF_RANGE, message)
        names = [name for name in ("rights_date", "deadline", "payment_date") if record.get(name)]
        for name in names:
            if record["kind"] == Kind.TAKEOVER and name == "deadline":
                if record[name] < self._earliest:
                    record.refuse(name, Code.DATE_OUT_OF_RANGE, _("That day has ended."))
            elif record[name] <= fixed:
                message = _("It must be after the shareholding date, {date}.", date=fixed)
                record.refuse(name, Code.DATE_OUT_OF_RANGE, message)
        for earlier, later in pairwise(names):
            may_share = later == "deadline"
            if record[later] < record[earlier] or (
                record[later] == record[earlier] and not may_share
            ):
                message = _('It is too early, since "{field}" is {date}.')
                told = message.format(
                    field=ANNOUNCEMENT.fields[earlier].label, date=record[earlier]
                )
                record.refuse(later, Code.DATE_OUT_OF_RANGE, told)

    def _check_stocks(self, record: Record) -> None:
        stock = self._stocks[record["stock"]]
        for name in (each for each in STOCK_FIELDS[1:] if record[each]):
            other = self._stocks[record[name]]
            must_be_new = name == "rights_stock" or record["kind"] == Kind.SPLIT
            if other.market != stock.market:
                message = _("{other} is not of the same market as {stock}.")
                record.refuse(name, Code.INVALID, message.format(other=other.pk, stock=stock.pk))
            elif must_be_new and (other == stock or self._held[other.pk]):
                message = _("{other} is in use. Add a security that nobody holds, and name that.")
                record.refuse(name, Code.IN_USE, message.format(other=other.pk))


def too_large(terms: Terms, held: int) -> Refusal | None:
    """Return the refusal for terms that, on so many shares, would overflow the books."""
    rate = max([terms.rate or ZERO, *terms.other_currencies.values()])
    shares, field = terms.at_ratio(held), "gives"
    if terms.scrip_price:
        shares, field = int(held * (terms.rate or 0) / terms.scrip_price), "scrip_price"
    total = max(held * rate, (shares or held) * (terms.price or ZERO))
    if total > MOST_IN_ALL:
        message = _PAYS_TOO_MUCH if terms.rate else _COMES_TO_TOO_MUCH
        told = message.format(shares=held, total=total, most=MOST_IN_ALL)
        return Refusal(Code.INVALID, told, field="rate" if terms.rate else "price")
    if shares > MAX_QUANTITY * 100:
        message = _("On the {shares:,} shares that are held, it would give too many: {total:,}.")
        return Refusal(Code.INVALID, message.format(shares=held, total=shares), field=field)
    return None


def clash(one: Announcement, others: Iterable[Announcement]) -> Refusal | None:
    """Return the refusal for an announcement that cannot be booked beside another live one."""
    for other in (each for each in others if each.pk != one.pk):
        codes = [{each.serializable_value(name) for name in STOCK_FIELDS} for each in (one, other)]
        if (one.rights_stock_id and one.rights_stock_id in codes[1]) or (
            other.rights_stock_id and other.rights_stock_id in codes[0]
        ):
            message = _("{number} uses that code too, and one of the two is for rights.")
            field = "rights_stock" if one.rights_stock_id else "stock"
            return Refusal(Code.IN_USE, message.format(number=other.pk), field=field)
        if _splits_during(one, other) or _splits_during(other, one):
            message = _(
                "A split would fall between the fixing and the payment of shares in its stock. "
                "Move this announcement, or {number}."
            )
            return Refusal(Code.IN_USE, message.format(number=other.pk), field="payment_date")
    return None


def _splits_during(split: Announcement, other: Announcement) -> bool:
    if split.kind != Kind.SPLIT or split.stock_id not in {other.stock_id, other.new_stock_id}:
        return False
    day = split.effective_payment_date
    if other.kind == Kind.SPLIT:
        return day == other.effective_payment_date
    if other.kind == Kind.TAKEOVER:
        return day <= other.effective_payment_date
    is_between = other.effective_record_date < day <= other.effective_payment_date
    return is_between and other.terms.may_credit_shares


def _check_fields(record: Record) -> None:
    needed, optional = TERMS_OF[record["kind"]]
    has_options = record.get("scrip_price") or record.get("other_currencies")
    if record["kind"] == Kind.DIVIDEND and has_options:
        needed = (*needed, "deadline")
    elif record["kind"] == Kind.DIVIDEND and record.get("deadline") and not record.faults:
        message = _("There is nothing to elect. Give a scrip price or other currencies.")
        record.refuse("deadline", Code.INVALID, message)
    kind = Kind(record["kind"]).label
    for name, field in ANNOUNCEMENT.fields.items():
        if name in needed and not record.get(name) and not record.is_faulty(name):
            record.refuse(name, Code.REQUIRED, _("{label} is required.", label=field.label))
        elif record.get(name) and name not in {*OF_EVERY_KIND, *needed, *optional, "currency"}:
            message = _('This is not a term of the kind "{kind}". Clear it.', kind=kind)
            record.refuse(name, Code.INVALID, message)


def _check_ratio_and_rates(record: Record) -> None:
    if record["kind"] == Kind.SPLIT and record["gives"] == record["per"]:
        record.refuse("gives", Code.INVALID, _("That ratio would change nothing."))
    if record["currency"] in rates_in(record["other_currencies"]):
        message = _("{currency} is the dividend's own currency.", currency=record["currency"])
        record.refuse("other_currencies", Code.INVALID, message)
