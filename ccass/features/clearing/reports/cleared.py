"""What a participant clears from one trade date. Its trades are fetched only when they are read."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from operator import add
from typing import Any

from django.db.models import BooleanField, Count, ExpressionWrapper, F, Q, QuerySet, Sum, Value

from ccass.books.market.models import SecurityVersion
from ccass.books.reports.catalogue.positions import position_states
from ccass.books.reports.definition import ReportCopy, any_of
from ccass.books.settlement.models import Position
from ccass.books.settlement.words import OF_CORPORATE_ACTIONS
from ccass.core.calendar import HONG_KONG
from ccass.core.language import _
from ccass.core.words import Cause, Status
from ccass.features.clearing.models import Trade
from ccass.features.clearing.selectors import latest_trades
from ccass.features.clearing.words import Change, TradeSide
from ccass.foundation.files.file_wording import fixed_in_files
from ccass.foundation.files.writing import chunks
from ccass.foundation.terminal.columns import Row

_ORDER = ("domain", "currency", "time", "reference", "nth")
_SHARED = (
    *("domain", "currency", "time", "reference", "stock", "quantity", "price", "value"),
    *("interest", "fee", "method", "direct", "isolated", "short_sell", "investor_id"),
    *("action", "revision"),
)
_OWN = ("broker", "charges", "origin", "hedge")
_FETCHED = (*_SHARED, "nth", "traded_by", "counterparty", "other_broker", "tsf", *_OWN)
#: Rows, as a sequence of values for each column's name. A statement can have 400,000 of them, and
#: they are worked on much faster in this form.
Columns = dict[str, Sequence[Any]]
_UNCANCELLED = ~Q(action=Change.CANCEL)
#: Which trades each section lists. A trade that is not cancelled is in one of the first two.
_LISTED = {
    "cns": _UNCANCELLED & Q(isolated=""),
    "isolated": _UNCANCELLED & ~Q(isolated=""),
    "changed": Q(revision__gt=0) | Q(late=True),
}
_NO_POSITION = (None, None)
_LATE = fixed_in_files("change", "late", _("Late"))
_CHANGES = {each: fixed_in_files("change", each, each.label) for each in Change}


@dataclass(frozen=True)
class Sides:
    """A section's rows, each of which is one side of a trade. Taking a slice makes one query."""

    query: QuerySet[Any]
    shape: Callable[[Sequence[tuple[Any, ...]]], Columns]
    #: The `count`, `amount` and `fee` of the buys, and of the sells, in each `currency`.
    sums: list[Row]

    def __len__(self) -> int:
        return sum(each["count"] for each in self.sums)

    def __iter__(self) -> Iterator[Row]:
        return (row for part in self.parts() for row in _rows(part))

    def __getitem__(self, wanted: slice, /) -> list[Row]:
        fetched = list(self.query[wanted])
        return list(_rows(self.shape(fetched))) if fetched else []

    def parts(self) -> Iterator[Columns]:
        return map(self.shape, chunks(self.query.iterator(20_000)))


def _rows(columns: Columns) -> Iterator[Row]:
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


@dataclass(frozen=True)
class Cleared:
    copy: ReportCopy
    date: dt.date

    @cached_property
    def positions(self) -> list[Row]:
        terms = ("number", "kind", "trade", "stock", "currency", "deliverer", "quantity", "amount")
        states = self._positions()
        return list(states.values("due", **{name: F(f"position__{name}") for name in terms}))

    def net(self) -> list[Row]:
        """Return a row for each CNS position."""
        rows: list[Row] = []
        for position in self.positions:
            if position["kind"] == Cause.CNS:
                sign = -1 if position["deliverer"] == self.copy.participant else 1
                row = {name: position[name] for name in ("number", "due", "stock", "currency")}
                row |= {"section": "net", "quantity": sign * position["quantity"]}
                row["amount"] = -sign * position["amount"]
                rows.append(self._named(row))
        return rows

    def sides(self) -> dict[str, Sides]:
        """Return each section's sides of trades, unfetched, with their totals."""
        sums: dict[str, list[Row]] = {section: [] for section in _LISTED}
        for own, sign in (("buy", -1), ("sell", 1)):
            within = {name: ExpressionWrapper(q, BooleanField()) for name, q in _LISTED.items()}
            groups = self._trades(own).values("currency", **{f"in_{n}": within[n] for n in within})
            for found in groups.annotate(Count("id"), Sum("value"), Sum("interest"), Sum("fee")):
                amount = sign * (found["value__sum"] + found["interest__sum"])
                figures = {"count": found["id__count"], "amount": amount, "fee": found["fee__sum"]}
                for section in (each for each in _LISTED if found[f"in_{each}"]):
                    sums[section].append({"currency": found["currency"], **figures})
        return {
            section: Sides(
                self._query(listed),
                self._changed if section == "changed" else self._to_settle,
                sums[section],
            )
            for section, listed in _LISTED.items()
        }

    def standing(self) -> Iterator[Row]:
        """Yield the sides of trades that are not cancelled, CNS and isolated together."""
        return iter(Sides(self._query(_UNCANCELLED), self._to_settle, []))

    def has_rows(self) -> Q:
        netted = self._positions().filter(position__kind=Cause.CNS)
        return any_of(self._trades("buy"), self._trades("sell"), netted)

    def _positions(self) -> QuerySet[Any]:
        traded = Position.objects.filter(trade_date=self.date)
        traded = traded.exclude(origin__in=OF_CORPORATE_ACTIONS)
        live = Q(position__in=traded.values("pk")) & ~Q(status=Status.WITHDRAWN)
        return position_states(self.copy, live)

    def _trades(self, own: str) -> QuerySet[Any]:
        copy, clears = self.copy, Q((f"{own}_clearer", self.copy.participant))
        trades = latest_trades(copy.last_id(Trade))
        return trades.filter(clears, date=self.date, market=copy.edition.market)

    def _query(self, listed: Q) -> QuerySet[Any]:
        """Select a row for each side that the participant clears, a trade's buy before its sell."""
        buys, sells = (
            self._trades(own)
            .filter(listed)
            .annotate(
                nth=Value(nth),
                traded_by=F(f"{own}er"),
                counterparty=F(f"{other}_clearer"),
                other_broker=F(f"{other}_broker"),
                tsf=F(f"tsf_{own}"),
                **{name: F(f"{own}_{name}") for name in _OWN},
            )
            .values_list(*_FETCHED)
            for nth, (own, other) in enumerate((("buy", "sell"), ("sell", "buy")))
        )
        both: QuerySet[Any] = buys.union(sells, all=True)
        return both.order_by(*_ORDER)

    def _to_settle(self, fetched: Sequence[tuple[Any, ...]]) -> Columns:
        of = self._sides(fetched)
        keys = zip(of["isolated"], of["reference"], of["domain"], of["currency"], strict=True)
        settled_in = self._settled_in.get
        positions = (settled_in(key[1] if key[0] else key[2:], _NO_POSITION) for key in keys)
        of["number"], of["due"] = zip(*positions, strict=True)
        of["section"] = ["isolated" if each else "cns" for each in of["isolated"]]
        return of | {"change": [None] * len(fetched)}

    def _changed(self, fetched: Sequence[tuple[Any, ...]]) -> Columns:
        of = self._sides(fetched)
        of["number"] = of["due"] = [None] * len(fetched)
        revisions = zip(of["action"], of["revision"], strict=True)
        of["change"] = [_CHANGES[action] if revision else _LATE for action, revision in revisions]
        return of | {"section": ["changed"] * len(fetched)}

    def _sides(self, fetched: Sequence[tuple[Any, ...]]) -> Columns:
        of: Columns = dict(zip(_FETCHED, zip(*fetched, strict=True), strict=True))
        with_is_sale, firm = partial(zip, of["nth"], strict=True), self.copy.participant
        of["side"] = [*map((TradeSide.BUY, TradeSide.SELL).__getitem__, of["nth"])]
        of["quantity"] = [-n if is_sale else n for is_sale, n in with_is_sale(of["quantity"])]
        amounts = map(add, of["value"], of["interest"])
        of["amount"] = [each if is_sale else -each for is_sale, each in with_is_sale(amounts)]
        for name in ("short_sell", "investor_id"):
            of[name] = [each if is_sale else None for is_sale, each in with_is_sale(of[name])]
        for name in ("isolated", "interest"):
            of[name] = [each or None for each in of[name]]
        of["traded_by"] = [None if each == firm else each for each in of["traded_by"]]
        of["time"] = [each.astimezone(HONG_KONG).time().isoformat("seconds") for each in of["time"]]
        securities = map(self._securities.__getitem__, of["stock"])
        of["stock_name"], of["isin"], of["domain_code"] = zip(*securities, strict=True)
        return of | {"trade_date": [self.date] * len(fetched)}

    def _named(self, row: dict[str, Any]) -> Row:
        row["stock_name"], row["isin"], row["domain_code"] = self._securities[row["stock"]]
        row["trade_date"] = self.date
        return row

    @cached_property
    def _settled_in(self) -> dict[object, tuple[str, dt.date]]:
        return {
            each["trade"] or (each["stock"], each["currency"]): (each["number"], each["due"])
            for each in self.positions
        }

    @cached_property
    def _securities(self) -> dict[str, tuple[str, ...]]:
        versions = self.copy.newest(SecurityVersion, "security")
        found = versions.values_list("security", "name", "isin", "domain_code")
        return {each[0]: each[1:] for each in found}
