import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ccass.books.accounts import layouts, models
from ccass.books.accounts.selectors import account_kinds, deliverable, quantities
from ccass.books.market.selectors import counters
from ccass.books.market.services.lock import market_lock, require_lock
from ccass.books.market.services.securities import find_counter
from ccass.books.participants.models import Participant
from ccass.books.participants.selectors import participants_by_id
from ccass.books.participants.services.firms import find_participant
from ccass.core.accounts import (
    DEPOSITORY,
    TSF_ACCOUNTS,
    TSF_PRINCIPAL,
    TSF_SEGREGATED,
    AccountKind,
    HoldKind,
    standard_accounts,
)
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.positions import Holding
from ccass.core.records import Record, refuse_repeats, require_sound
from ccass.core.refusals import Code
from ccass.core.stock import Link
from ccass.core.words import Cause, Market, Region
from ccass.foundation.db import balances, bulk
from ccass.foundation.db.compiled import rows_where
from ccass.foundation.journal.upsert import Saved


class Move(NamedTuple):
    from_participant: str
    from_account: int
    to_participant: str
    to_account: int
    stock: str
    quantity: int
    cause: str = Cause.OPENING
    #: The number of the position or instruction that caused it.
    number: str = ""


def accounts_open(participants: Iterable[str]) -> None:
    """Give new participants the accounts of their type."""
    rows = [
        (each, *account) for each in participants for account in standard_accounts(each).items()
    ]
    bulk.insert(
        models.StockAccount,
        ("participant", "number", "kind"),
        rows,
        name="",
        recipient="",
        closed=False,
    )


def tsf_accounts_open() -> None:
    """Open the two TSF accounts for each TSF participant that lacks them."""
    had = models.StockAccount.objects.filter(number=TSF_PRINCIPAL).values("participant")
    kinds = {TSF_SEGREGATED: AccountKind.TSF_SEGREGATED, TSF_PRINCIPAL: AccountKind.TSF_PRINCIPAL}
    models.StockAccount.objects.bulk_create(
        models.StockAccount(participant=firm, number=number, kind=kind, closed=False)
        for firm in Participant.objects.filter(tsf=True).exclude(id__in=had)
        for number, kind in kinds.items()
    )


def stock_move(now: dt.datetime, moves: Sequence[Move]) -> None:
    """Write movements to the stock ledger and update the balances. Stock moves in no other way."""
    require_lock()
    changes: Counter[Holding] = Counter()
    for each in moves:
        changes[each.from_participant, each.from_account, each.stock] -= each.quantity
        changes[each.to_participant, each.to_account, each.stock] += each.quantity
    bulk.insert(models.Movement, Move._fields, moves, at=now)
    balances.add(models.Balance, models.HOLDING, "quantity", changes)


def reservations_change(before: Mapping[Link, int], after: Mapping[Link, int]) -> None:
    require_lock()
    changes = {link: n - before.get(link, 0) for link, n in after.items() if before.get(link) != n}
    balances.add(models.Reservation, models.LINK, "quantity", changes)


def holds_change(kind: HoldKind, changes: Mapping[Holding, int]) -> None:
    require_lock()
    if changed := {(*holding, kind.value): n for holding, n in changes.items() if n}:
        balances.add(models.Hold, (*models.HOLDING, "kind"), "quantity", changed)


def reservations_release(region: Region) -> None:
    """Free all the stock that is reserved for linked deliveries, after the final batch run."""
    require_lock()
    reserved = rows_where(models.Reservation, quantity__gt=0, stock__market__among=region.markets)
    bulk.update(models.Reservation, ["quantity"], ((0, each.pk) for each in reserved))


def holdings_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Bring each holding to its quantity, by a movement from or to the depository."""
    with market_lock(actor, Right.OPERATE) as now:
        records = [record.over(layouts.HOLDING.defaults) for record in records]
        _check_holdings(records)
        wanted = {(r["participant"], r["account"], r["stock"]): r["quantity"] for r in records}
        held, free = quantities(wanted), deliverable(wanted).free
        for record, holding in zip(records, wanted, strict=True):
            if record["quantity"] < (reserved := held.get(holding, 0) - free[holding]):
                message = _(
                    "{reserved:,} are on hold, or reserved for a linked SI.", reserved=reserved
                )
                record.refuse("quantity", Code.IN_USE, message)
        require_sound(records)
        saved, moves = Saved(), []
        for holding, quantity in wanted.items():
            participant, account, stock = holding
            before = {"quantity": held.get(holding, 0)} if holding in held or not quantity else None
            saved.note(f"{participant} {account} {stock}", before, {"quantity": quantity})
            if (change := quantity - held.get(holding, 0)) > 0:
                moves.append(Move(DEPOSITORY, 0, participant, account, stock, change))
            elif change:
                moves.append(Move(participant, account, DEPOSITORY, 0, stock, -change))
        stock_move(now, moves)
        saved.record(actor, now, "holding")
        return saved


def check_account(record: Record, field: str, kind: str | None, *, tsf: bool = False) -> None:
    """Note a fault unless the account that `field` names is open and of a kind that may be used."""
    if record.get(field) is not None and (why := unusable(record[field], kind, tsf=tsf)):
        record.refuse(field, Code.ACCOUNT_NOT_ALLOWED, why)
    elif kind == AccountKind.SPSA and record.get("market") == Market.HKMK:
        message = _(
            "Account {account} is an SPSA, which holds only China Connect stock.",
            account=record[field],
        )
        record.refuse(field, Code.ACCOUNT_NOT_ALLOWED, message)


def unusable(account: int, kind: str | None, *, tsf: bool = False) -> str:
    """Say why an account cannot be used, or return "" if it can. A TSF account needs `tsf`."""
    if kind is None:
        return _("You have no open account {account}.", account=account)
    if kind == AccountKind.COLLATERAL_CONTROL or (account in TSF_ACCOUNTS and not tsf):
        label = AccountKind(kind).label
        return _("Account {account} ({kind}) cannot be used for this.", account=account, kind=label)
    return ""


def _check_holdings(records: Sequence[Record]) -> None:
    firms = participants_by_id(record.get("participant") for record in records)
    known = counters(record.get("stock") for record in records)
    accounts = account_kinds(firms)
    for record in records:
        firm, account = find_participant(record, "participant", firms), record.get("account")
        if firm and account and (firm.id, account) not in accounts:
            message = _("{firm} has no account {account}.", firm=firm.id, account=account)
            record.refuse("account", Code.ACCOUNT_NOT_ALLOWED, message)
        if counter := find_counter(record, known):
            record.values["stock"] = counter.domain_code_id
            is_local = counter.market == Market.HKMK
            barred = AccountKind.SPSA if is_local else AccountKind.COLLATERAL_CONTROL
            if firm and accounts.get((firm.id, account)) == barred:
                message = _(
                    "Account {account} ({kind}) holds no stock of {market}.",
                    account=account,
                    kind=barred.label,
                    market=counter.market,
                )
                record.refuse("account", Code.ACCOUNT_NOT_ALLOWED, message)
    refuse_repeats(records, *models.HOLDING)
    require_sound(records)
