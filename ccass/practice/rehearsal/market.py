"""Make up the market around a firm. Both books get the same one."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby, islice

from ccass.books.accounts.layouts import HOLDING
from ccass.books.accounts.models import StockAccount
from ccass.books.market.layouts import PARAMETER, PRICE, RATE, SECURITY
from ccass.books.market.models import Security
from ccass.books.market.selectors import market_calendar
from ccass.books.market.services.holidays import BUILT_IN_YEARS, holidays_fill
from ccass.books.participants.layouts import PARTICIPANT
from ccass.core.accounts import FIRST_SSA, TSF_ACCOUNTS, AccountKind, may_have_ssas
from ccass.core.actors import SYSTEM
from ccass.core.amounts import MAX_QUANTITY, Rates
from ccass.core.calendar import DAY, at
from ccass.core.language import _, listed
from ccass.core.phrases import labelled
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.core.sheets import Sheet
from ccass.core.words import Currency, ParticipantType
from ccass.features.clearing.layouts import TRADE
from ccass.foundation.files.wording import some
from ccass.operating.operations import registers
from ccass.operating.operations.services import market_open
from ccass.operating.rule_books.given import BookGiven
from ccass.practice.rehearsal.business import Business, Faults, Trade
from ccass.practice.rehearsal.layouts import Options
from ccass.practice.rehearsal.words import File

#: HKD for one unit.
RATES: Rates = {Currency.CNY: Decimal("1.07"), Currency.USD: Decimal("7.76")}
_RMB_COUNTERS = "8"
_SHEET_ROWS = 10_000
_DATES = ("settlement_date", "trade_date", "input_at")


class MadeUpMarket:
    """Making it stores what no rule book changes. `open` then starts it under one book."""

    def __init__(self, firm: str, business: Business, options: Options) -> None:
        self.firm, self.business, self.options = firm, business, options
        #: These tell the reader what was made up, and what is doubtful.
        self.made_up: list[str] = []
        self.warnings = list(business.warnings)
        self.faults = Faults(business.names)
        self.trades_by_day = {
            day: list(trades) for day, trades in groupby(business.trades, lambda t: t.time.date())
        }
        self.first_day = self._fill_calendar()
        self._admit_firms()
        self._admit_securities()
        self.faults.require_none()
        self.domains = dict(Security.objects.values_list("code", "domain_code"))
        self.stock_names = {each["code"]: each.get("name") or "" for each in business.securities}
        self._prices, self._held = self._work_out_prices(), self._add_up_holdings()

    def open(self, book: BookGiven) -> None:
        book.choose()
        buying_in = PARAMETER.make(name="automatic_buy_in", value=True)
        registers.PARAMETERS.save(actor=SYSTEM, records=[buying_in])
        market_open(actor=SYSTEM, start=at(self.first_day, dt.time()))
        eve = self.first_day - DAY
        rates = [RATE.make(currency=unit, date=eve, rate=rate) for unit, rate in RATES.items()]
        registers.RATES.save(actor=SYSTEM, records=rates)
        self.prices_publish(eve)
        with self.faults.of(File.HOLDINGS):
            registers.HOLDINGS.save(actor=SYSTEM, records=[*self._holdings()])

    def prices_publish(self, day: dt.date) -> None:
        if prices := self._prices.get(day):
            records = [Record({"stock": s, "date": day, "price": p}) for s, p in prices.items()]
            registers.PRICES.save(actor=SYSTEM, records=records)

    def sheets(self, of_day: Iterable[Trade]) -> Iterator[Sheet]:
        """Give a day's trades as the exchange would report them, with both of their sides."""
        left, firm, other = iter(of_day), self.firm, self.other_side
        while trades := list(islice(left, _SHEET_ROWS)):
            rows, times, buys, stocks, quantities, prices, currencies = zip(*trades, strict=True)
            given: dict[str, list[object]] = {
                "reference": [f"R{row:07}" for row in rows],
                "time": list(times),
                "buyer": [firm if is_buy else other for is_buy in buys],
                "seller": [other if is_buy else firm for is_buy in buys],
                "stock": list(stocks),
                "quantity": list(quantities),
                "price": list(prices),
                "currency": [each or None for each in currencies],
            }
            blank = {name: [value] * len(rows) for name, value in TRADE.defaults.items()}
            yield Sheet(list(rows), [given.keys()] * len(rows), blank | given)

    def _fill_calendar(self) -> dt.date:
        """Return the business day on which the market opens, in time for the first input."""
        named = [(File.TRADES, t[0].row, "time", day) for day, t in self.trades_by_day.items()]
        named += (
            (File.INSTRUCTIONS, record.row or 0, name, dt.date(*record[name].timetuple()[:3]))
            for record in self.business.instructions
            for name in _DATES
            if record[name]
        )
        first, last = dt.date(BUILT_IN_YEARS[1], 1, 1), dt.date(BUILT_IN_YEARS[-1], 12, 31)
        for file, row, name, day in named:
            if not first <= day <= last:
                message = _("Give a date from {first} to {last}.", first=first, last=last)
                self.faults.add(
                    file, [Refusal(Code.OUTSIDE_CALENDAR, message, field=name, row=row)]
                )
        self.faults.require_none()
        for file in (File.TRADES, File.INSTRUCTIONS):
            if _seem_month_first({each[-1] for each in named if each[0] is file}):
                doubt = _(
                    "Its dates are months apart, and may have been written with the month first. "
                    "The day is read first, so write them as 2026-03-31."
                )
                self.faults.doubts.append(labelled(self.business.names[file], doubt))
        self.warnings += self.faults.doubts
        earliest = min(each[-1] for each in named)
        holidays_fill(actor=SYSTEM, first_year=(earliest - 31 * DAY).year)
        calendar = market_calendar()
        eves = [
            calendar.business_day_before(each["settlement_date"])
            for each in self.business.instructions
            if not (each["input_at"] or each["trade_date"])
        ]
        return min([calendar.business_day_before(earliest + DAY), *eves])

    def _admit_firms(self) -> None:
        business, firm = self.business, self.firm
        named = {firm, *(record["counterparty"] for record in business.instructions)}
        spare = (each for each in (f"B{n:05}" for n in range(99_999, 0, -1)) if each not in named)
        #: The first broker takes the other side of every trade. The second sells into buy-ins.
        self.other_side, self._buy_in_seller = islice(spare, 2)
        accounts = {record["account"] for record in (*business.holdings, *business.instructions)}
        uses_tsf = ParticipantType.of(firm).clears and not accounts.isdisjoint(TSF_ACCOUNTS)
        firms = [
            PARTICIPANT.make(id=each, name=each, tsf=uses_tsf and each == firm)
            for each in sorted({*named, self.other_side, self._buy_in_seller})
        ]
        registers.PARTICIPANTS.save(actor=SYSTEM, records=firms)
        ssas = sorted(each for each in accounts if each >= FIRST_SSA and may_have_ssas(firm))
        StockAccount.objects.bulk_create(
            StockAccount(participant_id=firm, number=each, kind=AccountKind.SSA, closed=False)
            for each in ssas
        )
        self.made_up += (
            _(
                "One made-up broker takes the other side of every trade. Each counterparty "
                "inputs a matching SI when you input yours, and has its stock on the due day, "
                "unless an option says otherwise. Every bank pays."
            ),
            _(
                "A CNS short that is still open on the day after its due day is bought in, at "
                "the closing price. Nobody applies for an exemption, and nobody lends stock."
            ),
            _(
                "You start with no open positions and no collateral. You input nothing but the "
                "SIs in your file, so no stock moves between your own accounts."
            ),
            _(
                "Margin is at the rule book's floor or flat rates, less its margin credit, since "
                "there are no scenarios of returns. There are no corporate actions."
            ),
            _(
                "The exchange rates, in HKD, are: {rates}.",
                rates=listed(f"{unit} {rate}" for unit, rate in RATES.items()),
            ),
        )

    def _admit_securities(self) -> None:
        given = [record.over({}) for record in self.business.securities]
        stated = {trade.stock: trade.currency for trade in self.business.trades if trade.currency}
        missing = sorted(self.business.stocks - {record["code"] for record in given})
        records = [*given, *(SECURITY.make(code=code, name=code) for code in missing)]
        guessed = []
        for record in records:
            code = record["code"]
            record.values["name"] = record.get("name") or code
            if not record.get("currency"):
                usual = Currency.CNY if code.startswith(_RMB_COUNTERS) else Currency.HKD
                record.values["currency"] = stated.get(code, usual)
                guessed += [code] * (code not in stated and usual == Currency.CNY)
        with self.faults.of(File.SECURITIES):
            self.warnings += registers.SECURITIES.save(actor=SYSTEM, records=records).warnings
        if missing:
            note = _(
                "No securities file lists these, so each is a Hong Kong stock with one counter, "
                "in HKD unless its trades say otherwise: {codes}.",
                codes=some(missing),
            )
            self.made_up.append(note)
        if guessed:
            note = _(
                "By their codes, these are taken to trade in CNY: {codes}.", codes=some(guessed)
            )
            self.made_up.append(note)

    def _work_out_prices(self) -> Mapping[dt.date, Mapping[str, Decimal]]:
        """Give each day's closing prices. Those of the first day's eve are the opening ones."""
        eve, trades = self.first_day - DAY, self.business.trades
        prices: dict[dt.date, dict[str, Decimal]] = defaultdict(dict)
        prices[eve] = {trade.stock: trade.price for trade in reversed(trades)}
        for day, of_day in self.trades_by_day.items():
            prices[day] = {trade.stock: trade.price for trade in of_day}
        from_trades = {(day, stock) for day in self.trades_by_day for stock in prices[day]}
        rows: dict[tuple[dt.date, str], Record] = {}
        for record in sorted(self.business.prices, key=lambda each: each["date"] or eve):
            day, stock = key = record["date"] or eve, record["stock"]
            if (first := rows.setdefault(key, record))["price"] != record["price"]:
                message = _("Row {row} gives another price for that day. Keep one.", row=first.row)
                fault = Refusal(Code.DUPLICATE, message, field="price", row=record.row)
                self.faults.add(File.PRICES, [fault])
            prices[max(day, eve)][stock] = record["price"]
            prices[eve].setdefault(stock, record["price"])
        if taken := sorted({stock for _day, stock in from_trades - rows.keys()}):
            note = _(
                "Where no closing price is given, it is that of your last trade: {codes}.",
                codes=some(taken),
            )
            self.made_up.append(note)
        implied = dict(_implied_prices(self.business.instructions))
        if only_implied := sorted(implied.keys() - prices[eve].keys()):
            note = _("These are priced by an SI's money value: {codes}.", codes=some(only_implied))
            self.made_up.append(note)
        prices[eve] = implied | prices[eve]
        if unpriced := sorted(self.business.stocks - prices[eve].keys()):
            note = _("These have no price, and so no value: {codes}.", codes=some(unpriced))
            self.made_up.append(note)
        return prices

    def _add_up_holdings(self) -> list[Record]:
        """Give one record for each account and stock. An export may have a row for each client."""
        held: dict[tuple[int, str], Record] = {}
        added = set()
        for record in self.business.holdings:
            stock = self.domains[record["stock"]]
            if first := held.get(key := (record["account"], stock)):
                first.values["quantity"] += record["quantity"]
                added.add(stock)
            else:
                held[key] = record.over({})
        if added:
            warning = _(
                "Several rows of holdings were added up for: {codes}.", codes=some(sorted(added))
            )
            self.warnings.append(warning)
        return list(held.values())

    def _holdings(self) -> Iterator[Record]:
        for record in self._held:
            quantity = int(record["quantity"] * (100 - self.options.own_short) // 100)
            own = {"participant": self.firm, "quantity": quantity}
            yield Record(record.values | own, row=record.row)
        for stock, sold in _sales(self.business.trades, self.domains).items():
            plenty = min(2 * sold, MAX_QUANTITY * 100)
            yield HOLDING.make(participant=self._buy_in_seller, stock=stock, quantity=plenty)


def _seem_month_first(days: set[dt.date]) -> bool:
    """Say whether dates would be much closer together with their days and months exchanged."""
    if len(days) < 2 or any(each.day > 12 for each in days):
        return False
    turned = {each.replace(month=each.day, day=each.month) for each in days}
    return 4 * (max(turned) - min(turned)) < max(days) - min(days)


def _implied_prices(instructions: Sequence[Record]) -> Iterator[tuple[str, Decimal]]:
    for each in reversed(instructions):
        if each["stock"] and each["amount"]:
            price = round(each["amount"] / each["quantity"], 3)
            if not PRICE.read({"price": f"{price:f}"}, partial=True).faults:
                yield each["stock"], price


def _sales(trades: Iterable[Trade], domains: Mapping[str, str]) -> Counter[str]:
    sold: Counter[str] = Counter()
    for trade in trades:
        if not trade.is_buy:
            sold[domains[trade.stock]] += trade.quantity
    return sold
