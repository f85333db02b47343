"""Word a rehearsal for a head of operations: the findings first, then the figures behind them."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import Any

from django.template.loader import render_to_string

from ccass.core.amounts import ZERO
from ccass.core.language import _, dated
from ccass.core.phrases import sentences
from ccass.core.tariff import Fee
from ccass.core.words import Currency
from ccass.foundation.terminal.columns import Column, Row, Style
from ccass.practice.rehearsal import tables
from ccass.practice.rehearsal.charts import COLOURS, chart
from ccass.practice.rehearsal.outcome import Outcome
from ccass.practice.rehearsal.playing import Rehearsal
from ccass.practice.rehearsal.words import NoteKind, Why

_WIDE, _NARROW = 700, 340
_BY_DAY = (
    Column("fails", _("Fails"), Style.QUANTITY),
    Column("buy_ins", _("Buy-ins"), Style.QUANTITY),
    Column("fees", _("Fees charged"), Style.MONEY),
    Column("margin", _("Marks and margin"), Style.MONEY),
)
_MONEY, _COUNT = Column("", "", Style.MONEY), Column("", "", Style.QUANTITY)


class Report:
    def __init__(self, rehearsal: Rehearsal) -> None:
        self.rehearsal, self.outcomes = rehearsal, rehearsal.outcomes
        self.books = [each.book for each in self.outcomes]
        self.totals = [tables.totals(each) for each in self.outcomes]
        self.tables = [tables.tables_of(each, rehearsal.days) for each in self.outcomes]
        self.different, self.alike = tables.compared(rehearsal)
        self.notes = list(tables.notes(rehearsal))

    def html(self, most_rows: int) -> str:
        """Render it in the active language. A list that is longer than `most_rows` is cut."""
        market = self.rehearsal.market
        waited = [
            {"book": book, **row}
            for book, each in zip(self.books, self.tables, strict=True)
            for row in each["waited"]
        ]
        context = {
            "firm": market.firm,
            "books": self.books,
            "keys": list(zip(self.books, COLOURS, strict=True)),
            "scope": sentences(*map(self._cycle, self.outcomes), self._scope()),
            "findings": list(self.findings()),
            "totals": [
                _line(each.label, each, [totals[each.name] for totals in self.totals])
                for each in tables.TOTALS
            ],
            "causes": list(self._causes()),
            "fees": list(self._fees()),
            **self._charts(),
            "by_day": _BY_DAY,
            "days": list(self._by_day()),
            "funding": list(self._funding()),
            "different": self._listed(self.different, most_rows),
            "alike": self._listed(self.alike, most_rows),
            "waited": {"rows": waited[:most_rows], "more": max(len(waited) - most_rows, 0)},
            "notes": {kind: [text for k, text in self.notes if k is kind] for kind in NoteKind},
        }
        return render_to_string("rehearsal/report.html", context)

    def findings(self) -> Iterator[str]:
        (first, second), (before, after) = self.books, self.totals
        names = {"first": first, "second": second}
        if self.tables[0] == self.tables[1]:
            yield _("Nothing differs between {first} and {second}.", **names)
        yield _(
            "Deliveries that fail: {after:,} of {due:,} under {second}, against {before:,} under "
            "{first}. Default fees are HKD {fees_after:,.2f}, against {fees_before:,.2f}.",
            after=after["fails"],
            due=after["deliveries"],
            before=before["fails"],
            fees_after=after["default_fees"],
            fees_before=before["default_fees"],
            **names,
        )
        if self.different:
            yield _(
                "Deliveries that fare differently: {total:,}. Fails under {second} that earlier "
                "input alone would have saved: {count:,}.",
                total=len(self.different),
                count=sum(
                    each.is_of_late_input and bool(each.cure) for each in self.outcomes[1].fails
                ),
                **names,
            )
        for book, totals in reversed(list(zip(self.books, self.totals, strict=True))):
            if day := totals["peak_funding_date"]:
                yield _(
                    "Under {book}, the most cash payable on one day is HKD {amount:,.2f}, "
                    "on {day}.",
                    book=book,
                    amount=totals["peak_funding"],
                    day=dated(day),
                )
            else:
                yield _("Under {book}, no day ends with cash payable.", book=book)
        days = self.rehearsal.days
        gaps = list(
            accumulate(self.outcomes[1].funding(d) - self.outcomes[0].funding(d) for d in days)
        )
        if (widest := max(gaps)) > 0:
            yield _(
                "The extra cash that {second} needs is greatest on {day}. By then you have paid "
                "out HKD {amount:,.2f} more, net, than under {first}.",
                day=dated(days[gaps.index(widest)]),
                amount=widest,
                **names,
            )

    @cached_property
    def _busy(self) -> range:
        """The places of the days from the first to the last on which anything happens."""
        places = [
            place
            for each in self.tables
            for place, row in enumerate(each["days"])
            if any(value for name, value in row.items() if name != "date")
        ]
        return range(min(places, default=0), max(places, default=0) + 1)

    @property
    def _days(self) -> list[dt.date]:
        return [self.rehearsal.days[place] for place in self._busy]

    @property
    def _currencies(self) -> list[str]:
        return [each for each in Currency if any(each in o.currencies for o in self.outcomes)]

    @staticmethod
    def _cycle(outcome: Outcome) -> str:
        return _(
            "Under {book}, trades settle on T+{cycle}.", book=outcome.book, cycle=outcome.cycle
        )

    def _scope(self) -> str:
        business = self.rehearsal.market.business
        return _(
            "Trades: {trades:,}. SIs: {sis:,}. From {first} to {last}. Money is in HKD unless a "
            "currency is shown.",
            trades=len(business.trades),
            sis=len(business.instructions),
            first=dated(self._days[0]),
            last=dated(self._days[-1]),
        )

    @cached_property
    def _charted(self) -> range:
        """Leave out the days at either end on which only small change moves."""
        days = [(place, row) for each in self.tables for place, row in enumerate(each["days"])]
        small = max(abs(row["funding"]) for _place, row in days) / 100
        places = [
            place
            for place, row in days
            if row["fails"]
            or row["buy_ins"]
            or max(row["margin"], row["fees"], abs(row["funding"])) > small
        ]
        return range(min(places), max(places) + 1) if places else self._busy

    def _series(self, name: str) -> list[list[Any]]:
        return [[each["days"][place][name] for place in self._charted] for each in self.tables]

    def _charts(self) -> dict[str, object]:
        days = [self.rehearsal.days[place] for place in self._charted]
        title = _("Net cash payable each day, in HKD. A bar below the line is cash received.")
        leading = [
            chart(title, days, self._series("funding"), _WIDE),
            chart(_("Deliveries that fail, by due day"), days, self._series("fails"), _WIDE),
        ]
        others = [chart(each.label, days, self._series(each.name), _NARROW) for each in _BY_DAY[1:]]
        for currency in self._currencies if self._currencies != [Currency.HKD] else ():
            series = [[each.payable(day, currency) for day in days] for each in self.outcomes]
            title = _("Net cash payable in {currency}", currency=currency)
            others.append(chart(title, days, series, _NARROW))
        drawn = [*filter(None, others)]
        pairs = [drawn[place : place + 2] for place in range(0, len(drawn), 2)]
        return {"leading": [*filter(None, leading)], "charts": pairs}

    def _causes(self) -> Iterator[Row]:
        counts = [Counter(row["cause"] for row in each["fails"]) for each in self.tables]
        for why in Why:
            if any(values := [each[why] for each in counts]):
                yield _line(why.label, _COUNT, values)

    def _fees(self) -> Iterator[Row]:
        for fee in Fee:
            if any(values := [each.fees_of(fee) for each in self.outcomes]):
                yield _line(fee.label, _MONEY, values)

    def _by_day(self) -> Iterator[Row]:
        for place in self._busy:
            rows = [each["days"][place] for each in self.tables]
            cells = [column.show(row[column.name]) for column in _BY_DAY for row in rows]
            yield {"label": dated(self.rehearsal.days[place]), "cells": cells}

    def _funding(self) -> Iterator[Row]:
        for currency in self._currencies:
            for day in self._days:
                if any(values := [each.payable(day, currency) for each in self.outcomes]):
                    yield _line(f"{currency} · {dated(day)}", _MONEY, values)

    def _listed(self, rows: Sequence[Row], most: int) -> dict[str, object]:
        shown = []
        for row in rows[:most]:
            results = {row["book"]: (row["due"], row["result"])}
            results[row["other_book"]] = row["other_due"], row["other_result"]
            fates = [
                (due and dated(due), result) for due, result in map(results.__getitem__, self.books)
            ]
            latest = row["latest_input"]
            by = latest and f"{dated(latest.date())} {latest:%H:%M}"
            name = self.rehearsal.market.stock_names.get(row["stock"], "")
            value = _MONEY.show(row["value"])
            shown.append({**row, "name": name, "fates": fates, "by": by, "value": value})
        return {"rows": shown, "more": max(len(rows) - most, 0)}


def _line(label: str, column: Column, values: Sequence[Decimal | int]) -> Row:
    """Make a row of a table that has a figure for each book, and then the change."""
    change = values[1] - values[0]
    told = f"{'+' if change > ZERO else ''}{column.show(change)}" if change else "–"
    return {"label": label, "cells": [*map(column.show, values), told]}
