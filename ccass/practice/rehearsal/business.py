"""Read a firm's files. This needs no market, and names each fault by file, row and column."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from ccass.core import codes
from ccass.core.calendar import at
from ccass.core.language import _
from ccass.core.phrases import labelled
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Market
from ccass.foundation.files.sheets import sheets_of
from ccass.foundation.files.tables import open_grid, read_table
from ccass.foundation.files.wording import some
from ccass.practice.rehearsal.layouts import FILES, MOST_TRADES, TradeSide
from ccass.practice.rehearsal.words import File

_MOST_FAULTS = 100
#: A trade that gives only its date is taken to be made at the close.
_CLOSE = dt.time(16)


class Sent(NamedTuple):
    name: str
    data: bytes


class Trade(NamedTuple):
    row: int
    time: dt.datetime
    is_buy: bool
    stock: str
    quantity: int
    price: Decimal
    currency: str


class Faults:
    """Gathers the faults of several files, so that all are told at once."""

    def __init__(self, names: Mapping[File, str]) -> None:
        self._names = names
        self._found: dict[str, Refusal] = {}
        #: These are no faults, but may explain any that there are.
        self.doubts: list[str] = []

    def add(self, file: File, faults: Iterable[Refusal]) -> None:
        """Each message starts with the file's name, the row and the column."""
        for fault in faults:
            told = labelled(self._names.get(file, file), fault.located)
            self._found[told] = Refusal(fault.code, told, field=file, row=fault.row)

    @contextmanager
    def of(self, file: File) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.add(file, refusal.faults)

    def require_none(self) -> None:
        found = list(self._found.values())
        if len(found) > _MOST_FAULTS:
            message = _("There are more faults. Mend these {count} first.", count=_MOST_FAULTS)
            found[_MOST_FAULTS:] = [Refusal(Code.INVALID, message)]
        if found:
            raise Refusal.of([*found, *(Refusal(Code.INVALID, each) for each in self.doubts)])


@dataclass
class Business:
    """One firm's business, as its files give it."""

    names: dict[File, str]
    #: These are in order of time.
    trades: list[Trade] = field(default_factory=list)
    holdings: list[Record] = field(default_factory=list)
    instructions: list[Record] = field(default_factory=list)
    prices: list[Record] = field(default_factory=list)
    securities: list[Record] = field(default_factory=list)
    #: These say how the files were read, and what was left out.
    warnings: list[str] = field(default_factory=list)

    @property
    def stocks(self) -> set[str]:
        """The codes that the trades, holdings and instructions name."""
        named = {record.get("stock") for record in (*self.holdings, *self.instructions)}
        return {*filter(None, named), *(trade.stock for trade in self.trades)}


def read_business(files: Mapping[File, Sent]) -> Business:
    business = Business({file: sent.name for file, sent in files.items()})
    faults, tables = Faults(business.names), {file: list[Record]() for file in File}
    for file, sent in files.items():
        with faults.of(file):
            if file is File.TRADES:
                business.trades, notes = _trades(sent.data, faults)
            else:
                table, layout = read_table(sent.data, FILES[file]), FILES[file]
                tables[file], notes = table.records(layout), table.notes
            business.warnings += (labelled(sent.name, note) for note in notes)
    for file in (File.HOLDINGS, File.INSTRUCTIONS, File.PRICES):
        tables[file] = [record.over(FILES[file].defaults) for record in tables[file]]
    business.holdings, business.instructions = tables[File.HOLDINGS], tables[File.INSTRUCTIONS]
    for record in business.instructions:
        _complete_instruction(record)
    _leave_out_china_connect(business, tables[File.SECURITIES])
    # These two may list the whole market, and only the firm's own stocks matter.
    business.securities = _needed_securities(business, tables[File.SECURITIES])
    stocks = {None, *business.stocks, *(record.get("code") for record in business.securities)}
    business.prices = [each for each in tables[File.PRICES] if each.get("stock") in stocks]
    for file in (File.HOLDINGS, File.INSTRUCTIONS, File.PRICES, File.SECURITIES):
        faults.add(file, (fault for record in getattr(business, file) for fault in record.faults))
    faults.require_none()
    if not (business.trades or business.instructions):
        message = _("There is no Hong Kong trade or instruction to rehearse.")
        faults.add(File.TRADES, [Refusal(Code.REQUIRED, message)])
        faults.require_none()
    return business


def _trades(data: bytes, faults: Faults) -> tuple[list[Trade], list[str]]:
    layout, trades = FILES[File.TRADES], list[Trade]()
    grid, rows = open_grid(data, layout, MOST_TRADES), dict[tuple[Any, ...], int | None]()
    for sheet in sheets_of(grid, layout, MOST_TRADES):
        times = sheet.apply("time", _trade_time, [*zip(sheet["time"], sheet["date"], strict=True)])
        # A reference may be used again on another day, and for the other side of a crossed trade.
        keys = zip(sheet["reference"], sheet["side"], (t and t.date() for t in times), strict=True)
        for place, key in enumerate(keys):
            if all(key) and (first := rows.setdefault(key, sheet.rows[place])) != sheet.rows[place]:
                message = _("Row {row} has the same reference. Keep one.", row=first)
                sheet.refuse(place, "reference", Code.DUPLICATE, message)
        faults.add(File.TRADES, sorted(sheet.faults, key=lambda f: f.row or 0)[: _MOST_FAULTS + 1])
        if not sheet.faults:
            buys = (side == TradeSide.BUY for side in sheet["side"])
            terms = (sheet[name] for name in ("stock", "quantity", "price", "currency"))
            trades += map(Trade._make, zip(sheet.rows, times, buys, *terms, strict=True))
    return sorted(trades, key=lambda trade: trade.time), grid.notes()


def _trade_time(given: tuple[Any, dt.date | None]) -> dt.datetime | None:
    time, date = given
    if isinstance(time, dt.time):
        if date is None:
            message = _("It has no date. Write it as 2026-03-02 10:30, or add a column `date`.")
            raise Refusal(Code.REQUIRED, message)
        return at(date, time)
    moment = time if isinstance(time, dt.datetime | None) else at(time, _CLOSE)
    if moment and date and moment.date() != date:
        raise Refusal(Code.INVALID, _("The trade time is on {date}. Correct one.", date=time))
    return moment


def _complete_instruction(record: Record) -> None:
    """See that the row has a date to settle by, and give its time of input a date."""
    if record.is_faulty("settlement_date", "trade_date", "input_at"):
        return
    given, traded = record["input_at"], record["trade_date"]
    if not (record["settlement_date"] or traded):
        message = _("Give a settlement date, or else a trade date.")
        record.refuse("settlement_date", Code.REQUIRED, message)
    if isinstance(given, dt.time) and traded:
        record.values["input_at"] = at(traded, given)
    elif isinstance(given, dt.time):
        record.refuse("input_at", Code.REQUIRED, _("It has no date. Write it as 2026-03-02 10:30."))
    elif given and not isinstance(given, dt.datetime):
        record.values["input_at"] = at(given, dt.time())


def _leave_out_china_connect(business: Business, securities: list[Record]) -> None:
    elsewhere = {
        each.get("code")
        for each in securities
        if each.get("mainland_code") or each.get("market") in {Market.MAMK, Market.SZMK}
    }
    if left := {code for code in business.stocks if codes.is_mainland(code) or code in elsewhere}:
        business.trades = [each for each in business.trades if each.stock not in left]
        for records in (business.holdings, business.instructions):
            records[:] = (each for each in records if each.get("stock") not in left)
        warning = _(
            "China Connect is not rehearsed, so every row in these stocks was left out: {codes}.",
            codes=some(sorted(left)),
        )
        business.warnings.append(warning)


def _needed_securities(business: Business, listed: list[Record]) -> list[Record]:
    """Keep the securities that the firm names, and their other counters."""
    stocks = {None, *business.stocks}
    isins = {*filter(None, (each.get("isin") for each in business.instructions))}
    named = [each for each in listed if each.get("code") in stocks or each.get("isin") in isins]
    isins.update(filter(None, (each.get("isin") for each in named)))
    stocks.update(each.get("domain_code") for each in named)
    return [each for each in listed if each.get("code") in stocks or each.get("isin") in isins]
