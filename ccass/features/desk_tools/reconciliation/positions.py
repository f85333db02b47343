"""Compare a firm's stock positions with its balances."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from ccass.books.accounts.selectors import movements
from ccass.books.market.selectors import counters
from ccass.core.actors import Actor
from ccass.core.calendar import at
from ccass.core.language import _
from ccass.core.records import Record, require_sound
from ccass.core.refusals import Code
from ccass.core.words import Cause
from ccass.features.desk_tools.backlog import Backlog
from ccass.features.desk_tools.models import Break
from ccass.features.desk_tools.reconciliation import clues
from ccass.features.desk_tools.reconciliation.clues import Clue
from ccass.features.desk_tools.reconciliation.ledgers import stock_at
from ccass.features.desk_tools.words import BreakCause, Whose
from ccass.foundation.files.wording import some

#: The account is None if the file gives none, and each stock is then compared as a whole.
Key = tuple[int | None, str]
OF_ISSUERS = (Cause.DIVIDEND, Cause.CORPORATE)
_NO_SUCH_STOCK = Clue(0, BreakCause.UNKNOWN_STOCK, Whose.YOURS, _("CCASS has no such stock."))


def compare(
    actor: Actor, moment: dt.datetime, records: Sequence[Record], closed: Mapping[str, Break]
) -> list[Break]:
    by_account = require_all_or_none(records, "account")
    known = counters(record["stock"] for record in records)
    own, held = Counter[Key](), Counter[Key]()
    for record in records:
        stock = known[code].domain_code_id if (code := record["stock"]) in known else code
        own[record.get("account"), stock] += record["quantity"]
    for (account, stock), quantity in stock_at(actor.participant, moment).items():
        held[account if by_account else None, stock] += quantity
    breaks = {
        key: Break(
            item=key[1] if key[0] is None else f"{key[1]}/{key[0]}",
            account=key[0],
            stock=key[1],
            own_quantity=own[key],
            ccass_quantity=held[key],
        )
        for key in sorted({*own, *held}, key=lambda key: (key[1], key[0] or 0))
        if own[key] != held[key]
    }
    pending, moved = _clues(actor, moment, by_account=by_account)
    real = {each.domain_code_id for each in known.values()} | {stock for _account, stock in held}
    by_stock: dict[str, dict[Key, Break]] = defaultdict(dict)
    for key, found in breaks.items():
        by_stock[key[1]][key] = found
        if earlier := closed.get(found.item):
            pending[key].append(clues.of_closed(earlier, earlier.difference))
    usual: dict[str, dict[Key, list[Clue]]] = defaultdict(dict)
    for key, here in pending.items():
        usual[key[1]][key] = here
    for stock, of_stock in by_stock.items():
        if stock in real:
            _explain(of_stock, usual[stock], moved)
        else:
            for found in of_stock.values():
                clues.explain(found, [_NO_SUCH_STOCK])
    return list(breaks.values())


def require_all_or_none(records: Sequence[Record], name: str) -> bool:
    """Say whether the rows give an optional field. If only some do, the file is ambiguous."""
    is_given = any(record.get(name) for record in records)
    for record in (each for each in records if is_given and not each.get(name)):
        message = _("Other rows give this. Give it on every row, or on none.")
        record.refuse(name, Code.REQUIRED, message)
    require_sound(records)
    return is_given


def _clues(
    actor: Actor, moment: dt.datetime, *, by_account: bool
) -> tuple[dict[Key, list[Clue]], dict[Key, list[Clue]]]:
    """Return the clues that books usually lack, and those of the day's other movements."""
    usual: dict[Key, list[Clue]] = defaultdict(list)
    others: dict[Key, list[Clue]] = defaultdict(list)
    day = moment.date()
    for each in Backlog(actor.participant, day, due_by=day).at(moment):
        if each.due <= day and (by_account or not each.to_account):
            for account, change in each.stock_changes.items():
                key = account if by_account else None, each.stock
                usual[key].append(clues.of_delivery(each, moment, change))
    moved = movements(actor).filter(at__range=(at(day, dt.time()), moment)).order_by("pk")
    names = ("stock", "out_of", "into", "quantity", "cause", "number")
    for stock, out_of, into, quantity, cause, number in moved.values_list(*names):
        for account, change in ((out_of, -quantity), (into, quantity)):
            if account is None:
                continue
            key, words = (account if by_account else None, stock), {"number": number, "n": change}
            if cause in OF_ISSUERS:
                told = _("The corporate action {number} moved {n:+,} that day.", **words)
                usual[key].append(Clue(change, BreakCause.ENTITLEMENT, Whose.ISSUER, told))
            else:
                told = _(
                    "{cause} {number} moved {n:+,} that day.", cause=Cause(cause).label, **words
                )
                others[key].append(Clue(change, BreakCause.NOT_IN_BOOKS, Whose.YOURS, told))
    return usual, others


def _explain(
    breaks: Mapping[Key, Break], usual: Mapping[Key, list[Clue]], moved: Mapping[Key, list[Clue]]
) -> None:
    """Explain the breaks of one stock. Books may know of some of the usual clues, or of none."""
    taken = {key: usual.get(key, []) for key in {**breaks, **usual}}
    if sum(_rests(breaks, taken).values()):
        taken = {
            k: [*clues.accounting_for(b.difference, taken[k])] or taken[k]
            for k, b in breaks.items()
        }
    rests = _rests(breaks, taken)
    is_misplaced = not sum(rests.values())
    others = [some([key[0] for key in rests if sign * rests[key] > 0]) for sign in (-1, 1)]
    for key, found in breaks.items():
        rest = rests[key]
        last = [each for each in moved.get(key, ()) if each.effect == rest][:1]
        if rest and is_misplaced:
            told = _("The opposite difference is in account {accounts}.", accounts=others[rest < 0])
            last = [Clue(rest, BreakCause.WRONG_ACCOUNT, Whose.YOURS, told)]
        clues.explain(found, [*taken[key], *last] if last or not rest else [])


def _rests(breaks: Mapping[Key, Break], taken: Mapping[Key, list[Clue]]) -> dict[Key, int]:
    """Return what the clues leave of each difference. Two faults may hide each other's break."""
    return {
        key: int((breaks[key].difference if key in breaks else 0) - sum(c.effect for c in here))
        for key, here in taken.items()
    }
