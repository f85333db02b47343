"""The tables of `expect`. Each finds what is so; the comparison is the same for all."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ccass.books.accounts.selectors import balances, stock_accounts
from ccass.books.market.selectors import market_clock
from ccass.books.reports.declared import REPORT_IDS
from ccass.books.reports.selectors import copy_of, editions
from ccass.core import parse
from ccass.core.accounts import CLEARING_ACCOUNT, SubAccount
from ccass.core.actors import Actor
from ccass.core.fx import Portion
from ccass.core.payments import Instrument, PaymentStatus
from ccass.core.records import Field, Layout, Record, as_text, flag_field
from ccass.core.tariff import Fee
from ccass.core.words import EVERY_MARKET, Cause, Currency, Market
from ccass.features.clearing.selectors import trade_positions
from ccass.features.instructions.feature import BY_REFERENCE
from ccass.features.instructions.selectors import with_status
from ccass.features.risk.words import CallKind
from ccass.features.transfers.selectors import transfers
from ccass.practice.scenarios import instructions, money_tables
from ccass.practice.scenarios.actors import clerk, domain_of, number_of
from ccass.practice.scenarios.instructions import answers
from ccass.practice.scenarios.money_tables import calls, final_position, sellable
from ccass.practice.scenarios.yaml_reading import MistakeError, mapping, sequence, sound
from ccass.practice.world.selectors import inbox
from ccass.practice.world.words import OrderStatus

PARTICIPANT = Field("participant", "The participant", parse.participant_id, required=True)
_COUNT = parse.Whole(0, 10**15)
_MONEY = parse.Number(places=2, digits=15, zero=True)
_SIGNED = parse.Number(places=2, digits=15, zero=True, signed=True)
_STOCK = Field("stock", "The stock", parse.stock_code, required=True)
_CURRENCY = Field("currency", "The currency", parse.currency, default=Currency.HKD)
_AMOUNT = Field("amount", "The amount", _SIGNED, required=True)
_DATE = Field("date", "The date", parse.date, required=True)
_QUANTITY = Field("quantity", "The quantity", _COUNT, required=True)
_SUB_ACCOUNT = Field("sub_account", "The sub-account", parse.Choice(SubAccount))
_MARKET = Field("market", "The market", parse.Choice(Market))
_OPEN = Layout(
    Field("due", "The due date", parse.date, required=True),
    Field("quantity", "The quantity", parse.Whole(-(10**15), 10**15), required=True),
    _CURRENCY,
    _AMOUNT,
)


@dataclass(frozen=True)
class Table:
    #: The fields that pick a row, then those that are checked.
    key: tuple[Field, ...]
    checked: tuple[Field, ...]
    #: Where the answer depends on the time, the row's `as_at` gives it.
    find: Callable[[Actor, Record], Mapping[str, object]]


def _balance(actor: Actor, row: Record) -> Mapping[str, object]:
    stock = domain_of(row["stock"])
    if not stock_accounts(actor).filter(number=row["account"]).exists():
        raise MistakeError(f"{actor.participant} has no account {row['account']}.")
    held = balances(actor).filter(stock=stock, account=row["account"]).first()
    return {"quantity": held.quantity if held else 0}


def _si(actor: Actor, row: Record) -> Mapping[str, object]:
    found = with_status(actor).filter(pk=number_of(BY_REFERENCE, actor, row["ref"]))
    si = found.values("status", "settles", "reason", "differs").get()
    return {**si, "amount": si["settles"] or 0, "differs": sorted(si["differs"].split())}


def _transfer(actor: Actor, row: Record) -> Mapping[str, object]:
    found = transfers(actor).filter(reference=row["ref"]).order_by("input_at", "pk")
    if transfer := found.values("status", "reason").last():
        return transfer
    raise MistakeError(f'{actor.participant} has no transfer with the reference "{row["ref"]}".')


def _order(actor: Actor, row: Record) -> Mapping[str, object]:
    found = inbox(actor.participant, row["as_at"]).filter(reference=row["ref"]).order_by("pk")
    if order := found.last():
        return {"status": order.status, "corrected": order.corrected_at is not None}
    raise MistakeError(f'{actor.participant} has no order with the reference "{row["ref"]}".')


def _cns(actor: Actor, row: Record) -> Mapping[str, object]:
    """Trades that net to no stock and no money leave nothing open."""
    own = trade_positions(actor, row["as_at"].date())
    found = own.filter(kind=Cause.CNS, stock=domain_of(row["stock"]), closed_at=None)
    left = found.exclude(open_quantity=0, open_amount=0)
    return {"open": _listed(left.values_list("due", "stock_left", "currency", "money_left"))}


def _listed(positions: Iterable[Iterable[object]]) -> str:
    return f"[{'; '.join(sorted(as_text(tuple(each)) for each in positions))}]"


def _flat(given: object) -> dict[str, Any]:
    """A row, with its list of open positions as one text."""
    row = mapping(given)
    if "open" in row:
        records = [sound(each, _OPEN).over(_OPEN.defaults) for each in sequence(row["open"])]
        row["open"] = _listed(map(record.get, _OPEN.fields) for record in records)
    return row


def _report(actor: Actor, row: Record) -> Mapping[str, object]:
    markets = EVERY_MARKET, row["market"] or Market.HKMK
    latest = editions(actor).filter(report=row["report"], market__in=markets).order_by("pk").last()
    return {"rows": copy_of(actor.participant, str(latest.pk)).size if latest else "no edition"}


TABLES = {
    "balances": Table(
        (_STOCK, Field("account", "The account", parse.account, default=CLEARING_ACCOUNT)),
        (_QUANTITY,),
        _balance,
    ),
    "si": Table(
        (Field("ref", "The ref", str, required=True),),
        (
            Field("status", "The status", str, required=True),
            Field("amount", "The amount", _MONEY),
            Field("reason", "The reason", str),
            Field("differs", "The differences", lambda text: sorted(text.split()), default=[]),
        ),
        _si,
    ),
    "instructions": Table(
        instructions.TERMS,
        (Field("count", "The count", _COUNT, required=True),),
        instructions.count,
    ),
    "transfers": Table(
        (Field("ref", "The ref", str, required=True),),
        (Field("status", "The status", str, required=True), Field("reason", "The reason", str)),
        _transfer,
    ),
    "orders": Table(
        (Field("ref", "The ref", str, required=True),),
        (
            Field("status", "The status", parse.Choice(OrderStatus), required=True),
            flag_field("corrected", "Whether its client has corrected it"),
        ),
        _order,
    ),
    "swift": Table(
        (Field("ref", "The ref", str, required=True),),
        (
            Field("answers", "The answers", str.split, required=True),
            Field("reasons", "The reasons", str.split, default=[]),
        ),
        answers,
    ),
    "money": Table((_CURRENCY, _SUB_ACCOUNT), (_AMOUNT,), money_tables.balance),
    "cns": Table((_STOCK,), (Field("open", "The open list", str, required=True),), _cns),
    "cns_money": Table((_DATE, _CURRENCY), (_AMOUNT,), money_tables.cns_money),
    "fees": Table(
        (_DATE, Field("fee", "The fee", parse.Choice(Fee), required=True), _CURRENCY),
        (_AMOUNT,),
        money_tables.fees,
    ),
    "payments": Table(
        (
            _DATE,
            Field("kind", "The kind", parse.Choice(Instrument), required=True),
            Field("status", "The status", parse.Choice(PaymentStatus)),
            _SUB_ACCOUNT,
            _CURRENCY,
        ),
        (_AMOUNT,),
        money_tables.payments,
    ),
    "on_hold": Table(
        (_STOCK,), (_QUANTITY, Field("usable", "What is usable", _COUNT)), money_tables.on_hold
    ),
    "loans": Table((_STOCK,), (_QUANTITY,), money_tables.loans),
    "tsf": Table(
        (_OPEN.fields["due"], Field("part", "The part", parse.Choice(Portion), required=True)),
        tuple(Field(name, f"The {name}", _SIGNED, required=True) for name in ("cny", "hkd")),
        final_position,
    ),
    "calls": Table(
        (_DATE, Field("kind", "The kind", parse.Choice(CallKind), required=True), _MARKET),
        (
            _AMOUNT,
            *(Field(name, f"The {name}", _MONEY) for name in ("required", "marks", "margin")),
        ),
        calls,
    ),
    "sellable": Table(
        (
            _STOCK,
            Field("investor_id", "The investor ID", parse.six_digits),
            Field("non_clearer", "The non-clearing participant", parse.participant_id),
        ),
        (_QUANTITY,),
        sellable,
    ),
    "reports": Table(
        (Field("report", "The report", parse.Choice(REPORT_IDS), required=True), _MARKET),
        (Field("rows", "The number of rows", _COUNT, required=True),),
        _report,
    ),
}


class Expected(NamedTuple):
    table: str
    row: Record


def read(value: object) -> list[Expected]:
    """The rows of an `expect`. Reading them needs no market."""
    expected = []
    for name, rows in mapping(value, TABLES).items():
        key = Layout(PARTICIPANT, *TABLES[name].key)
        layout = Layout(*key.fields.values(), *TABLES[name].checked)
        for given in sequence(rows):
            expected.append(Expected(name, sound(_flat(given), layout).over(key.defaults)))
    if not expected:
        raise MistakeError("It expects nothing. List at least one row.")
    return expected


def differences(expected: Iterable[Expected], as_at: dt.datetime | None = None) -> Iterator[str]:
    """A line for each expected value that is not so.

    `as_at` is by default now. It may be an earlier time, if the books have not changed since.
    """
    when = {"as_at": as_at or market_clock().read().now}
    for name, row in expected:
        table = TABLES[name]
        actual = table.find(clerk(row["participant"]), row.over(when))
        key = (row[field.name] for field in (PARTICIPANT, *table.key))
        where = " ".join([name, *map(as_text, filter(None, key))])
        for field in (each.name for each in table.checked if each.name in row.values):
            if row[field] != actual[field]:
                wanted, found = (as_text(each[field]) or "none" for each in (row, actual))
                yield f"{where}: {field} expected {wanted}, actual {found}"
