import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ccass.accounts import layouts
from ccass.accounts.models import HOLDING, Balance, Movement, StockAccount
from ccass.accounts.selectors import account_kinds, quantities
from ccass.core.accounts import DEPOSITORY, standard_accounts
from ccass.core.actors import Actor, Right
from ccass.core.batch import Holding
from ccass.core.records import Record, refuse_repeats, require_sound
from ccass.core.refusals import Code
from ccass.core.words import Cause
from ccass.db import balances, bulk
from ccass.journal.upsert import Saved
from ccass.market.selectors import counters
from ccass.market.services.lock import market_lock
from ccass.market.services.securities import find_counter
from ccass.participants.selectors import participants_by_id
from ccass.participants.services.firms import find_participant


class Transfer(NamedTuple):
    from_participant: str
    from_account: int
    to_participant: str
    to_account: int
    stock: str
    quantity: int
    #: The number of the position or instruction that caused it.
    number: str = ""


def accounts_open(participants: Iterable[str]) -> None:
    """Give new participants the accounts of their type."""
    rows = [
        (each, *account) for each in participants for account in standard_accounts(each).items()
    ]
    bulk.insert(StockAccount, ("participant", "number", "kind"), rows)


def stock_move(now: dt.datetime, cause: Cause, transfers: Sequence[Transfer]) -> None:
    """The only way that stock moves. The caller holds the market's lock."""
    changes: Counter[Holding] = Counter()
    for each in transfers:
        changes[each.from_participant, each.from_account, each.stock] -= each.quantity
        changes[each.to_participant, each.to_account, each.stock] += each.quantity
    bulk.insert(Movement, Transfer._fields, transfers, at=now, cause=cause)
    balances.add(Balance, HOLDING, "quantity", changes)


def holdings_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Bring each holding to its quantity, by a movement from or to the depository."""
    with market_lock(actor, Right.OPERATE) as now:
        records = [record.over(layouts.HOLDING.defaults) for record in records]
        _check_holdings(records)
        wanted = {(r["participant"], r["account"], r["stock"]): r["quantity"] for r in records}
        held = quantities(wanted)
        saved, transfers = Saved(), []
        for holding, quantity in wanted.items():
            participant, account, stock = holding
            before = {"quantity": held.get(holding, 0)} if holding in held or not quantity else None
            saved.note(f"{participant} {account} {stock}", before, {"quantity": quantity})
            if (change := quantity - held.get(holding, 0)) > 0:
                transfers.append(Transfer(DEPOSITORY, 0, participant, account, stock, change))
            elif change:
                transfers.append(Transfer(participant, account, DEPOSITORY, 0, stock, -change))
        stock_move(now, Cause.OPENING, transfers)
        saved.record(actor, now, "holding")
        return saved


def _check_holdings(records: Sequence[Record]) -> None:
    firms = participants_by_id(record.get("participant") for record in records)
    known = counters(record.get("stock") for record in records)
    accounts = account_kinds(firms)
    for record in records:
        firm, account = find_participant(record, "participant", firms), record.get("account")
        if firm and account and (firm.id, account) not in accounts:
            record.refuse(
                "account", Code.ACCOUNT_NOT_ALLOWED, f"{firm.id} has no account {account}."
            )
        if counter := find_counter(record, known):
            record.values["stock"] = counter.domain_code_id
    refuse_repeats(records, *HOLDING)
    require_sound(records)
