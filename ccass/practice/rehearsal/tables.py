"""Turn a rehearsal into tables, which the page, the PDF, the CSV files and the summary all show."""

import datetime as dt
from collections import Counter
from collections.abc import Hashable, Iterator
from decimal import Decimal

from ccass.core.amounts import ZERO
from ccass.core.language import _
from ccass.core.tariff import Fee
from ccass.foundation.terminal.columns import Column, Row, Style
from ccass.practice.rehearsal.fails import Fail, name_of
from ccass.practice.rehearsal.layouts import OPTIONS
from ccass.practice.rehearsal.outcome import PARTS, Outcome
from ccass.practice.rehearsal.playing import Rehearsal
from ccass.practice.rehearsal.words import NoteKind

#: These are the figures for the whole period.
TOTALS = (
    Column("deliveries", _("Deliveries due from you"), Style.QUANTITY),
    Column("fails", _("Deliveries that fail"), Style.QUANTITY),
    Column("failed_value", _("Value of the stock not delivered"), Style.MONEY),
    Column("late_receipts", _("Receipts that come late"), Style.QUANTITY),
    Column("buy_ins", _("Buy-ins"), Style.QUANTITY),
    Column("default_fees", _("Default fees"), Style.MONEY),
    Column("fees", _("All fees"), Style.MONEY),
    Column("peak_margin", _("Most marks and margin on one day"), Style.MONEY),
    Column("peak_funding", _("Most cash payable on one day"), Style.MONEY),
)
#: These are the headings of each table, after `book` if it has rows for each.
HEADINGS = {
    "days": "date fails late_receipts buy_ins default_fees fees margin funding",
    "funding": f"date currency {' '.join(PARTS)} net",
    "fees": "fee amount",
    "fails": "delivery row stock counterparty due quantity value settled days_late bought_in "
    "default_fee cause why cure latest_input",
    "waited": "row reference wanted_at input_at",
}
DIFFERENCES = "delivery row stock counterparty book due result other_book other_due other_result"
DIFFERENCES += " quantity value cause why cure latest_input"


def totals(outcome: Outcome) -> Row:
    peak, day = outcome.peak
    return {
        "deliveries": len(outcome.deliveries),
        "fails": len(outcome.fails),
        "failed_value": sum((each.value for each in outcome.fails), ZERO),
        "late_receipts": outcome.late_receipts.total(),
        "buy_ins": outcome.buy_ins.total(),
        "default_fees": outcome.fees_of(Fee.DEFAULT),
        "fees": outcome.fees_of(),
        "peak_margin": max(outcome.margin.values(), default=ZERO),
        "peak_funding": peak,
        "peak_funding_date": day,
    }


def tables_of(outcome: Outcome, days: list[dt.date]) -> dict[str, list[Row]]:
    """Give the rows of each of `HEADINGS`."""
    fails = Counter(each.owed.due for each in outcome.fails)
    return {
        "days": [
            {
                "date": day,
                "fails": fails[day],
                "late_receipts": outcome.late_receipts[day],
                "buy_ins": outcome.buy_ins[day],
                "default_fees": outcome.fees_of(Fee.DEFAULT, day),
                "fees": outcome.fees_of(day=day),
                "margin": outcome.margin.get(day, ZERO),
                "funding": outcome.funding(day),
            }
            for day in days
        ],
        "funding": [
            {"date": day, "currency": currency}
            | {part: outcome.payments.get((day, currency, part), ZERO) for part in PARTS}
            | {"net": outcome.payable(day, currency)}
            for day, currency in sorted({key[:2] for key in outcome.payments})
        ],
        "fees": [{"fee": fee, "amount": n} for fee in Fee if (n := outcome.fees_of(fee))],
        "fails": [_fail(outcome, each) for each in outcome.fails],
        "waited": [
            {"row": si.row, "reference": si.terms["reference"]}
            | {"wanted_at": si.wanted_at, "input_at": si.input_at}
            for si in outcome.sis
            if si.wanted_at and si.wanted_at < si.input_at
        ],
    }


def compared(rehearsal: Rehearsal) -> tuple[list[Row], list[Row]]:
    """List the fails that fare differently, and those that fare alike, the largest first.

    One that fails under both books is described as it does under the second.
    """
    first, second = rehearsal.outcomes
    fails = {each.book: {fail.key: fail for fail in each.fails} for each in (first, second)}
    different: list[Row] = []
    alike: list[Row] = []
    for key in fails[second.book] | fails[first.book]:
        own, other = (second, first) if key in fails[second.book] else (first, second)
        fail, twin = fails[own.book][key], fails[other.book].get(key)
        row = {
            **_fail(own, fail),
            "book": own.book,
            "result": _result(own, key, fail),
            "other_book": other.book,
            "other_due": other.deliveries.get(key),
            "other_result": _result(other, key, twin),
        }
        (alike if twin and _fate(own, fail) == _fate(other, twin) else different).append(row)
    for rows in (different, alike):
        rows.sort(key=lambda row: -row["value"])
    return different, alike


def notes(rehearsal: Rehearsal) -> Iterator[tuple[NoteKind, str]]:
    market = rehearsal.market
    yield from ((NoteKind.WARNING, each) for each in market.warnings)
    for outcome in rehearsal.outcomes:
        for each in outcome.alerts:
            yield NoteKind.WARNING, _("Under {book}: {alert}", book=outcome.book, alert=each)
    for name, value in market.options._asdict().items():
        field = OPTIONS.fields[name]
        if value is True:
            yield NoteKind.OPTION, field.help
        elif value:
            words = {"label": field.label, "value": f"{Decimal(value).normalize():f}"}
            yield NoteKind.OPTION, _("{label}: {value}. {help}", help=field.help, **words)
    yield from ((NoteKind.MADE_UP, each) for each in market.made_up)
    if market.trades_by_day and not market.options.prepay:
        note = _("You make no cash prepayment, so stock that you buy is on hold on its due day.")
        yield NoteKind.MADE_UP, note
    if count := sum(not each["input_at"] for each in market.business.instructions):
        note = _(
            "SIs with no time of input: {count:,}. Each is input at 17:00 on its trade date, or "
            "else on the business day before it is due.",
            count=count,
        )
        yield NoteKind.MADE_UP, note


def _fail(outcome: Outcome, fail: Fail) -> Row:
    owed = fail.owed
    return {
        "delivery": name_of(owed),
        "row": owed.si and owed.si.row,
        "stock": owed.stock,
        "counterparty": owed.si.terms["counterparty"] if owed.si else "",
        "due": owed.due,
        "quantity": owed.quantity,
        "value": fail.value,
        "settled": fail.settled,
        "days_late": outcome.days_late.get(fail.key),
        "bought_in": fail.is_bought_in,
        "default_fee": fail.default_fee,
        "cause": fail.obstacles[0].why,
        "why": fail.told,
        "cure": fail.cure,
        "latest_input": fail.latest_input,
    }


def _fate(outcome: Outcome, fail: Fail) -> tuple[object, ...]:
    """A fail that is bought in is late by the book's cycle, which is no difference of its own."""
    return fail.owed.quantity, fail.is_bought_in or str(outcome.days_late.get(fail.key))


def _result(outcome: Outcome, key: Hashable, fail: Fail | None) -> str:
    if not fail:
        return _("On time") if key in outcome.deliveries else _("Netted away by a buy-in")
    terms = {"quantity": fail.owed.quantity, "date": fail.settled}
    if fail.is_bought_in:
        return _("{quantity:,} fail, and are bought in", **terms)
    if fail.settled:
        return _("{quantity:,} fail, and settle on {date}", **terms)
    return _("{quantity:,} fail, and never settle", **terms)
