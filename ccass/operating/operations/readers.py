"""Turn each kind of file into records, allowing for how its publisher writes it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal

from ccass.books.accounts.layouts import HOLDING
from ccass.books.market.layouts import HOLIDAY, PRICE, SECURITY, STOCK
from ccass.books.participants.layouts import NAME_HEADINGS, PARTICIPANT
from ccass.core import codes
from ccass.core.language import _
from ccass.core.records import Field, Layout, Record, flag_field
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Market
from ccass.features.nominee.layouts import ANNOUNCEMENT
from ccass.features.risk.layouts import RETURN
from ccass.foundation.files.calendars import read_calendar
from ccass.foundation.files.tables import Table, read_table
from ccass.foundation.files.wording import some

_ADMITTED = flag_field("admitted", _("Admitted to CCASS"), aliases=("納入中央結算系統",))
_HOLDER = Field(
    "name",
    _("Name"),
    str,
    aliases=(
        *NAME_HEADINGS,
        "Name of CCASS Participant (* for Consenting Investor Participants)",
        "中央結算系統參與者名稱 (* 即願意披露的投資者戶口持有人)",
        "參與者名稱",
    ),
)
#: This layout is for a Chinese list, which has no English names.
_UNNAMED = SECURITY.without("name")
_LISTED = Layout(
    replace(SECURITY.fields["name"], required=False), *_UNNAMED.fields.values(), _ADMITTED
)
#: CCASS's own stock list gives the Mainland code in the name, as in "… (A #600519)".
_A_SHARE = re.compile(r"\(A ?#(\d{6})\)", re.ASCII)
#: Vendors write one of these for a day with no price.
_NO_PRICE = frozenset({"", "null", "nan", "none", "n/a", "na", "-", "--"})
_LONG_DECIMAL = re.compile(r"\d{1,7}\.(\d{6,20})", re.ASCII)


class NoStock(Refusal):
    """Neither the file nor whoever sent it says which stock it is about."""


@dataclass
class Contents:
    records: list[Record] = field(default_factory=list)
    #: These tell the sender what was skipped or assumed.
    notes: list[str] = field(default_factory=list)
    #: A holdings file gives each participant this name, by ID.
    holders: dict[str, str] = field(default_factory=dict)
    #: These are the stock codes as the file writes them.
    stocks: set[str] = field(default_factory=set)


def _securities(data: bytes, stock: str) -> Contents:
    table = read_table(data, _LISTED)
    if not table.columns & {"name", "name_zh"}:
        message = _('No column is headed "{name}". Add one.', name="name")
        raise Refusal(Code.REQUIRED, message, field="name")
    contents, skipped, flags = Contents(notes=table.notes), 0, Layout(_ADMITTED)
    for number, cells in table.rows.items():
        admitted = flags.read({"admitted": cells.pop("admitted", "Y")}, row=number)
        if admitted.get("admitted") is False and number not in table.faults:
            skipped += 1
            continue
        if (a_share := _A_SHARE.search(cells.get("name", ""))) and not cells.get("mainland_code"):
            cells["mainland_code"] = a_share[1]
        record = table.record(SECURITY if "name" in table.columns else _UNNAMED, number, cells)
        record.faults += admitted.faults
        contents.records.append(record)
        contents.stocks.add(cells.get("code", ""))
    if "admitted" in table.columns:
        note = _(
            "Of {rows:,} rows, {admitted:,} are admitted to CCASS. "
            "The other {skipped:,} were skipped.",
            rows=len(table.rows),
            admitted=len(contents.records),
            skipped=skipped,
        )
        contents.notes.append(note)
    if "currency" not in table.columns and not all(map(_is_connect, contents.records)):
        note = _("Warning: no currency column, so HKD is assumed for new securities.")
        contents.notes.append(note)
    if "lot" not in table.columns:
        note = _("Warning: no board lot column, so 100 is assumed for new securities.")
        contents.notes.append(note)
    return contents


def _is_connect(record: Record) -> bool:
    if market := record.get("market"):
        return bool(market != Market.HKMK)
    return bool(record.get("mainland_code")) or codes.is_mainland(record.get("code") or "")


def _participants(data: bytes, stock: str) -> Contents:
    table = read_table(data, PARTICIPANT)
    notes = _skip_without_id(table, "id", _("HKSCC's own row has none"))
    return Contents(table.records(PARTICIPANT), table.notes + notes)


def _holdings(data: bytes, stock: str) -> Contents:
    table = _table_of_stock(data, Layout(*HOLDING.fields.values(), _HOLDER), stock)
    notes = _skip_without_id(table, "participant", _("private investors have none"))
    contents = Contents(notes=table.notes + notes, stocks=_stocks(table))
    for number, cells in table.rows.items():
        name = cells.pop("name", "")
        record = _record_of_stock(table, HOLDING, number, stock)
        contents.records.append(record)
        contents.holders.setdefault(record.get("participant"), name)
    return contents


def _prices(data: bytes, stock: str) -> Contents:
    table = _table_of_stock(data, PRICE, stock)
    contents, unpriced, rounded = Contents(notes=table.notes, stocks=_stocks(table)), [], {}
    for number, cells in table.rows.items():
        price = cells.get("price")
        if price is not None and price.casefold() in _NO_PRICE and number not in table.faults:
            unpriced.append(number)
            continue
        if meant := _without_noise(price or ""):
            cells["price"] = meant
            rounded[number] = price, meant
        contents.records.append(_record_of_stock(table, PRICE, number, stock))
    if unpriced:
        note = _("Rows with no price were skipped: {rows}.", rows=some(unpriced))
        contents.notes.append(note)
    if rounded:
        typed, meant = next(iter(rounded.values()))
        note = _(
            "Prices with a program's rounding noise, such as {typed} for {price}, were rounded. "
            "Rows: {rows}.",
            typed=typed,
            price=meant,
            rows=some(list(rounded)),
        )
        contents.notes.append(note)
    return contents


def _without_noise(text: str) -> str:
    """Return the price of three decimals that a vendor's 32-bit float stands for, or "" if none.

    Such a float is true to one part in 2**24, and printing it rounds its last digit.
    """
    if not (match := _LONG_DECIMAL.fullmatch(text)):
        return ""
    value = Decimal(text)
    meant, error = round(value, 3), value / 2**24 + Decimal("0.5").scaleb(-len(match[1]))
    return f"{meant.normalize():f}" if 0 < abs(value - meant) <= error else ""


def _returns(data: bytes, stock: str) -> Contents:
    table = read_table(data, RETURN)
    return Contents(table.records(RETURN), table.notes, stocks=_stocks(table))


def _announcements(data: bytes, _stock: str) -> Contents:
    table = read_table(data, ANNOUNCEMENT)
    return Contents(table.records(ANNOUNCEMENT), table.notes, stocks=_stocks(table))


def _holidays(data: bytes, stock: str) -> Contents:
    table = read_calendar(data) or read_table(data, HOLIDAY)
    contents = Contents(table.records(HOLIDAY), table.notes)
    if "kind" not in table.columns:
        for record in contents.records:
            record.values["kind"] = HOLIDAY.defaults["kind"]
        note = _("Every day in the file is taken as a holiday. It adds no half days.")
        contents.notes.append(note)
    return contents


def _table_of_stock(data: bytes, layout: Layout, stock: str) -> Table:
    """Read a table, which needs no stock column if `stock` is given."""
    fields = layout.fields | {"stock": replace(STOCK, required=False)}
    table = read_table(data, Layout(*fields.values()))
    if not stock and "stock" not in table.columns:
        raise NoStock(Code.REQUIRED, _("The file has no stock column."), field="stock")
    return table


def _record_of_stock(table: Table, layout: Layout, number: int, stock: str) -> Record:
    cells = table.rows[number]
    record = table.record(layout, number, cells | {"stock": cells.get("stock") or stock})
    if stock and record.get("stock") not in {stock, None}:
        message = _("This is not {stock}, the stock that was given.", stock=stock)
        record.refuse("stock", Code.INVALID, message)
    return record


def _stocks(table: Table) -> set[str]:
    return {cells.get("stock", "") for cells in table.rows.values()}


def _skip_without_id(table: Table, column: str, why: str) -> list[str]:
    skipped = [number for number, cells in table.rows.items() if cells.get(column) == ""]
    for number in skipped:
        del table.rows[number]
    if not skipped:
        return []
    if len(skipped) == 1:
        return [_("Skipped row {row} with no participant ID ({why}).", row=skipped[0], why=why)]
    note = _("Skipped {count:,} rows ({rows}) with no participant ID ({why}).")
    return [note.format(count=len(skipped), rows=some(skipped), why=why)]


#: Each reader takes the file, and the stock that it is about if one was given.
READERS: dict[str, Callable[[bytes, str], Contents]] = {
    "securities": _securities,
    "participants": _participants,
    "holdings": _holdings,
    "prices": _prices,
    "holidays": _holidays,
    "returns": _returns,
    "announcements": _announcements,
}
