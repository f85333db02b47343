"""The Final Clearing Statement as a fixed-width data file."""

import datetime as dt
from collections.abc import Iterator

from ccass.books.reports.data_files import STOCK_FIELDS, header_record, header_values
from ccass.books.reports.definition import ReportCopy
from ccass.books.settlement.models import PositionVersion
from ccass.books.settlement.words import OF_CORPORATE_ACTIONS
from ccass.core.words import TRADED, Market, Status
from ccass.features.clearing.reports.cleared import Cleared
from ccass.features.clearing.words import ShortSell
from ccass.foundation.files.fields import Checksum, Date, Number, Text, Total
from ccass.foundation.files.fixed import FileLayout, RecordType, Values, fixed_lines

#: The sections of a clearing statement that list its trades, and their codes in a record.
_SETTLED_BY = {"cns": "1", "isolated": "2"}
_CCASS_TRADE = "1"

TRADE = RecordType(
    "1",
    Text("source", 1),
    *STOCK_FIELDS,
    Text("settlement", 1),
    Text("isolated", 1),
    Text("position", 9),
    Text("side", 1),
    Text("time", 4),
    Text("reference", 16),
    Number("broker", 4),
    Number("other_broker", 4),
    Text("counterparty", 6),
    Number("quantity", 11),
    Number("price", 8, places=3),
    Number("value", 13, places=2),
    Text("currency", 3),
    Text("method", 1),
    Text("direct", 1),
    Number("charges", 7, places=2),
    Number("interest", 13, places=2, signed=True),
    Text("short_sell", 1),
    Text("origin", 1),
    Text("hedge", 1),
    Checksum("checksum", 14, of=("stock", "quantity", "price", "value", "interest")),
)
CCLTN05 = FileLayout(
    length=140,
    header=header_record("CCLTN05", "FCS", Date("settlement_date")),
    details=(TRADE,),
    trailer=RecordType(
        "9",
        Total("sum_of_stocks", 10, of="stock"),
        Total("sum_of_quantities", 17, of="quantity"),
        Total("sum_of_prices", 13, of="price"),
        Total("sum_of_values", 18, of="value"),
        Total("sum_of_interest", 18, of="interest"),
        Total("sum_of_checksums", 18, of="checksum"),
    ),
    end="/",
)


def statement_file(copy: ReportCopy) -> Iterator[bytes]:
    cleared = Cleared(copy, copy.edition.final_day)
    header = header_values(copy, cleared.date) | {"settlement_date": _settlement_date(cleared)}
    return fixed_lines(CCLTN05, header, _trades(cleared))


def _trades(cleared: Cleared) -> Iterator[tuple[str, Values]]:
    for row in cleared.standing():
        coded = {
            "source": _CCASS_TRADE,
            "stock": int(row["stock"]),
            "settlement": _SETTLED_BY[row["section"]],
            "position": row["number"],
            "time": row["time"].replace(":", "")[:4],
            "quantity": abs(row["quantity"]),
            "direct": "X" if row["direct"] else "",
            "short_sell": row["short_sell"] or ShortSell.NO,
        }
        yield TRADE.code, {**row, **coded}


def _settlement_date(cleared: Cleared) -> dt.date:
    """Find the trades' due date as it was at the edition, since the calendar may have changed."""
    edition = cleared.copy.edition
    if own := [position["due"] for position in cleared.positions]:
        due: dt.date = min(own)
        return due
    anyones = cleared.copy.newest(PositionVersion, "position").filter(
        position__trade_date=edition.final_day,
        position__market=edition.market,
        position__kind__in=TRADED,
    )
    anyones = anyones.exclude(position__origin__in=OF_CORPORATE_ACTIONS)
    dues = anyones.exclude(status=Status.WITHDRAWN).values_list("due", flat=True)
    usual = edition.next_day if edition.market == Market.HKMK else edition.final_day
    return next(iter(dues[:1]), usual)
