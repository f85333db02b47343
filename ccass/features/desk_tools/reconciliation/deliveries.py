"""Compare the deliveries that a firm's books have open with those that CCASS has."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from django.db.models import Q

from ccass.books.market.selectors import counters
from ccass.core.accounts import OUTSIDERS
from ccass.core.actors import Actor
from ccass.core.amounts import ZERO
from ccass.core.language import _, listed
from ccass.core.records import Record, as_text
from ccass.core.words import LIVE, UNINSTRUCTED, Payment, Status
from ccass.features.desk_tools.backlog import Backlog
from ccass.features.desk_tools.models import Break
from ccass.features.desk_tools.outstanding import NOT_INPUT, Outstanding
from ccass.features.desk_tools.reconciliation import clues
from ccass.features.desk_tools.reconciliation.clues import Clue
from ccass.features.desk_tools.words import BreakCause, Whose
from ccass.features.instructions.selectors import with_status
from ccass.foundation.files.wording import some

#: Each of these fields of a row is compared, if the row gives it, with that attribute.
_TERMS = {
    "type": ("side", _("type")),
    "counterparty": ("counterparty", _("counterparty")),
    "settlement_date": ("due", _("settlement date")),
    "stock": ("stock", _("stock")),
    "currency": ("currency", _("currency")),
}
_NAMES = ("number", "reference")
_NEVER_INPUT = Clue(0, BreakCause.NOT_INPUT, Whose.YOURS, _("CCASS has nothing open for it."))


@dataclass
class _Item:
    """Both sides' records of one delivery, or of several that nothing tells apart."""

    rows: list[Record] = field(default_factory=list)
    open: list[Outstanding] = field(default_factory=list)


def compare(
    actor: Actor, moment: dt.datetime, records: Sequence[Record], _closed: Mapping[str, Break]
) -> list[Break]:
    known = counters(record["stock"] for record in records)
    for record in (each for each in records if each["stock"] in known):
        record.values["stock"] = known[record["stock"]].domain_code_id
    for record in records:
        record.values["number"] = (record.get("number") or "").upper()
        if record.get("payment") == Payment.FOP:  # Any money that it names does not change hands.
            record.values |= {"currency": "", "amount": ZERO}
    has_cns = any(record.get("counterparty") in OUTSIDERS for record in records)
    backlog = Backlog(actor.participant, moment.date()).at(moment)
    deliveries = [each for each in backlog if each.moves_stock and not each.to_account]
    ordered = {each.reference: each for each in deliveries if each.status == NOT_INPUT}
    items = _paired(
        records,
        (
            each
            for each in deliveries
            if each.status != NOT_INPUT and (has_cns or each.counterparty not in OUTSIDERS)
        ),
    )
    ends = _ends(actor, moment, {name: item for name, item in items.items() if not item.open})
    breaks = []
    for name, item in sorted(items.items()):
        own = sum(row["quantity"] for row in item.rows)
        held = sum(each.quantity for each in item.open)
        if (
            found := _why_it_differs(item, moment)
            if item.open
            else own and _why_missing(name, ends, ordered)
        ):
            stock = item.open[0].stock if item.open else item.rows[0]["stock"]
            breaks.append(Break(item=name, stock=stock, own_quantity=own, ccass_quantity=held))
            clues.explain(breaks[-1], found)
    return breaks


def _paired(records: Sequence[Record], deliveries: Iterable[Outstanding]) -> dict[str, _Item]:
    """Pair by number or reference, and what is left by the terms that every row gives."""
    items: dict[str, _Item] = defaultdict(_Item)
    shared = [n for n in _TERMS if n != "currency" and all(record.get(n) for record in records)]
    names = {record.get(key) for record in records for key in _NAMES} - {"", None}
    alike: dict[str, _Item] = defaultdict(_Item)
    for each in deliveries:
        name = next((n for n in (each.number, each.reference) if n in names), "")
        terms = _spelt(getattr(each, _TERMS[n][0]) for n in shared)
        (items[name] if name else alike[terms]).open.append(each)
    for record in records:
        name = next((n for n in map(record.get, _NAMES) if n in items), "")
        (items[name] if name else alike[_spelt(map(record.get, shared))]).rows.append(record)
    for terms, item in alike.items():
        if item.rows and item.open:
            items[terms] = item
            continue
        for row in item.rows:
            items[row.get("reference") or row.get("number") or terms].rows.append(row)
        for each in item.open:
            is_unnamed = each.kind in UNINSTRUCTED or not each.reference
            items[each.number if is_unnamed else each.reference].open.append(each)
    return items


def _ends(
    actor: Actor, moment: dt.datetime, missing: Mapping[str, _Item]
) -> dict[str, tuple[str, str]]:
    """Give the number and status of each item's SI: the one that it numbers, or else the last."""
    numbered = {row["number"]: name for name, item in missing.items() for row in item.rows}
    named = Q(reference__among=missing) | Q(number__among=numbered)
    sis = with_status(actor).filter(named, input_at__lte=moment).order_by("pk")
    rows = list(sis.values_list("reference", "pk", "status"))
    by_number = {numbered[row[1]]: row[1:] for row in rows if row[1] in numbered}
    return {row[0]: row[1:] for row in rows} | by_number


def _spelt(terms: Iterable[object]) -> str:
    return "/".join(map(as_text, terms))


def _why_missing(
    name: str, ends: Mapping[str, tuple[str, str]], ordered: Mapping[str, Outstanding]
) -> list[Clue]:
    if order := ordered.get(name):
        return [Clue(0, BreakCause.NOT_INPUT, order.whose, order.why)]
    if name not in ends or ends[name][1] in LIVE:
        return [_NEVER_INPUT]
    number, status = ends[name]
    told = _('{number} has the status "{status}".', number=number, status=Status(status).label)
    return [Clue(0, BreakCause.ENDED, Whose.UNCLEAR, told)]


def _why_it_differs(item: _Item, moment: dt.datetime) -> list[Clue]:
    """Return nothing if the two sides agree."""
    if not item.rows:
        return [_why_only_at_ccass(each, moment) for each in item.open]
    own = sum(row["quantity"] for row in item.rows)
    held = sum(each.quantity for each in item.open)
    if own > held and (parts := [each for each in item.open if each.is_part]):
        return [clues.of_delivery(each, moment, each.quantity) for each in parts]
    differing = [
        label
        for name, (attribute, label) in _TERMS.items()
        if (given := {row[name] for row in item.rows if row.get(name)})
        and given != {getattr(each, attribute) for each in item.open}
    ]
    if own != held:
        differing.append(_("quantity"))
    if all(row.get("amount") not in {"", None} for row in item.rows):
        money = sum(abs(row["amount"]) for row in item.rows)
        if money != sum(abs(each.amount) for each in item.open):
            differing.append(_("amount"))
    if not differing:
        return []
    numbers, terms = some([each.number for each in item.open]), listed(differing)
    told = _("Your books and {numbers} differ in: {terms}.", numbers=numbers, terms=terms)
    return [Clue(0, BreakCause.TERMS, Whose.UNCLEAR, told)]


def _why_only_at_ccass(each: Outstanding, moment: dt.datetime) -> Clue:
    if each.due <= moment.date():
        return clues.of_delivery(each, moment, each.quantity)
    told = _("{number} is open: {what}.", number=each.number, what=each.what)
    return Clue(each.quantity, BreakCause.NOT_IN_BOOKS, Whose.YOURS, told)
