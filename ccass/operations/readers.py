"""Turn each kind of file into records, allowing for how its publisher writes it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from ccass.accounts.layouts import HOLDING
from ccass.core import parse
from ccass.core.language import _
from ccass.core.records import Field, Layout, Record
from ccass.core.refusals import Code, Refusal
from ccass.files.calendars import read_calendar
from ccass.files.tables import Table, read_table
from ccass.market.layouts import HOLIDAY, PRICE, SECURITY, STOCK
from ccass.participants.layouts import NAME_HEADINGS, PARTICIPANT
from ccass.risk.layouts import RETURN

_MOST_ROWS_NAMED = 10
_ADMITTED = Field(
    "admitted", _("Admitted to CCASS"), parse.flag, default=False, aliases=("納入中央結算系統",)
)
_HOLDER = Field("name", _("Name"), str, aliases=NAME_HEADINGS)


@dataclass
class Contents:
    records: list[Record] = field(default_factory=list)
    #: What was skipped or assumed.
    notes: list[str] = field(default_factory=list)
    #: The name that a holdings file gives each participant.
    holders: dict[str, str] = field(default_factory=dict)


def _securities(data: bytes, stock: str) -> Contents:
    table = read_table(data, Layout(*SECURITY.fields.values(), _ADMITTED))
    contents, skipped, flags = Contents(), 0, Layout(_ADMITTED)
    for number, cells in table.rows.items():
        admitted = flags.read({"admitted": cells.pop("admitted", "Y")}, row=number)
        if admitted.get("admitted") is False and number not in table.faults:
            skipped += 1
            continue
        contents.records.append(table.record(SECURITY, number, cells))
        contents.records[-1].faults += admitted.faults
    if "admitted" in table.columns:
        contents.notes.append(
            _(
                "Of {count:,} rows, {count2:,} are admitted to CCASS. The other {skipped:,} "
                "were skipped.",
                count=len(table.rows),
                count2=len(contents.records),
                skipped=skipped,
            )
        )
    if "currency" not in table.columns:
        contents.notes.append(
            _("Warning: no currency column, so HKD is assumed for new securities.")
        )
    if "lot" not in table.columns:
        contents.notes.append(
            _("Warning: no board lot column, so 100 is assumed for new securities.")
        )
    return contents


def _participants(data: bytes, stock: str) -> Contents:
    table = read_table(data, PARTICIPANT)
    notes = _skip_without_id(table, "id", _("HKSCC's own row has none"))
    return Contents(table.records(PARTICIPANT), notes)


def _holdings(data: bytes, stock: str) -> Contents:
    fields = HOLDING.fields | {"stock": replace(STOCK, required=False), "name": _HOLDER}
    table = read_table(data, Layout(*fields.values()))
    if not stock and "stock" not in table.columns:
        message = _("The file has no stock column. Give the stock's code, as in --stock 00005.")
        raise Refusal(Code.REQUIRED, message, field="stock")
    contents = Contents(
        notes=_skip_without_id(table, "participant", _("private investors have none"))
    )
    for number, cells in table.rows.items():
        name = cells.pop("name", "")
        record = table.record(HOLDING, number, cells | {"stock": cells.get("stock") or stock})
        if stock and record.get("stock") not in {stock, None}:
            record.refuse(
                "stock",
                Code.INVALID,
                _("This is not {stock}, the stock that was given.", stock=stock),
            )
        contents.records.append(record)
        contents.holders.setdefault(record.get("participant"), name)
    return contents


def _prices(data: bytes, stock: str) -> Contents:
    return Contents(read_table(data, PRICE).records(PRICE))


def _holidays(data: bytes, stock: str) -> Contents:
    table = read_calendar(data) or read_table(data, HOLIDAY)
    contents = Contents(table.records(HOLIDAY))
    if "kind" not in table.columns:
        for record in contents.records:
            record.values["kind"] = HOLIDAY.defaults["kind"]
        contents.notes.append(
            _("Every day in the file is taken as a holiday. It adds no half days.")
        )
    return contents


def _skip_without_id(table: Table, column: str, why: str) -> list[str]:
    skipped = [number for number, cells in table.rows.items() if cells.get(column) == ""]
    for number in skipped:
        del table.rows[number]
    return (
        [_("Skipped {skipped} with no participant ID ({why}).", skipped=_rows(skipped), why=why)]
        if skipped
        else []
    )


def _rows(numbers: Sequence[int]) -> str:
    more = ", …" if len(numbers) > _MOST_ROWS_NAMED else ""
    listed = ", ".join(map(str, numbers[:_MOST_ROWS_NAMED])) + more
    return (
        _("row {listed}", listed=listed)
        if len(numbers) == 1
        else _("{count:,} rows ({listed})", count=len(numbers), listed=listed)
    )


#: Each takes the file, and the stock that it is about if one was given.
READERS: dict[str, Callable[[bytes, str], Contents]] = {
    "securities": _securities,
    "participants": _participants,
    "holdings": _holdings,
    "prices": _prices,
    "holidays": _holidays,
    "returns": lambda data, _: Contents(read_table(data, RETURN).records(RETURN)),
}
