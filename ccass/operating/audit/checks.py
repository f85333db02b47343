"""Each check yields a sentence for every fault that it finds."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from django.apps import apps
from django.db.models import Count, QuerySet, Sum

from ccass.books.accounts import selectors as stock
from ccass.books.accounts.models import HOLDING, Balance, Hold, Movement, Reservation
from ccass.books.market.models import Proof
from ccass.books.money import selectors as money
from ccass.books.money.models import LEDGER_ACCOUNT, MoneyBalance, Posting
from ccass.books.settlement.models import PositionVersion
from ccass.books.settlement.scopes import since_proof
from ccass.core.language import _
from ccass.core.words import Cause
from ccass.foundation.db import bulk, guards
from ccass.foundation.db.compiled import compiled, rows_where
from ccass.foundation.db.history import last_ids
from ccass.foundation.db.scope import Entry, Scope
from ccass.foundation.declarations.feature import collected
from ccass.operating.audit.references import dangling_references

_MOST_FAULTS = 20
#: The kinds of position that settle whole.
_POSITIONS = (Cause.SI, Cause.ISI, Cause.ISOLATED, Cause.BUY_IN, Cause.CLAIM)


class Finding(NamedTuple):
    check: str
    #: The first few; none if the check passed.
    faults: list[str]


def audit() -> list[Finding]:
    """Run every check on all the books. Call it under `market_lock` if others may be writing."""
    return _findings(CHECKS, Scope())


def audit_new(now: dt.datetime) -> list[Finding]:
    """Check what is new since the books were last proved, and if it is sound, note that they are.

    If neither the ledgers nor the positions have changed, it checks only the balances and guards.
    """
    proof = next(iter(rows_where(Proof)), Proof(last_ids={}, checksums={}))
    scope = Scope(proof.last_ids, proof.at, proof.checksums)
    books = (Movement, Posting, PositionVersion)
    if proof.pk and last_ids(books) == list(map(scope.last_id, books)):
        return _findings(_OF_A_QUIET_DAY, scope)
    findings = _findings(CHECKS, scope)
    if not any(each.faults for each in findings):
        proof.at, proof.last_ids, proof.checksums = now, _last_ids(), scope.checksums
        proof.save()
    return findings


def _findings(
    checks: Mapping[str, Callable[[Scope], Iterator[str]]], scope: Scope
) -> list[Finding]:
    bulk.make_room()
    return [Finding(name, list(islice(run(scope), _MOST_FAULTS))) for name, run in checks.items()]


def _last_ids() -> dict[str, int]:
    numbered = (each for each in apps.get_models() if each._meta.auto_field)
    tables = [each for each in numbered if issubclass(each, guards.AppendOnly)]
    return dict(zip((each._meta.db_table for each in tables), last_ids(tables), strict=True))


def _stock_balances(scope: Scope) -> Iterator[str]:
    for holding, off in scope.unbalanced("stock", _holdings, _moved).items():
        named = " ".join(map(str, holding))
        yield _("{holding} stands {off:+,} from what its movements give.", holding=named, off=off)


@compiled
def _holdings() -> QuerySet[Balance, Entry]:
    return Balance.objects.exclude(quantity=0).values_list(*HOLDING, "quantity")


def _moved(scope: Scope) -> Iterator[Entry]:
    for side, sign in (("to", 1), ("from", -1)):
        for code, account, firm, total in _moved_after(scope.last_id(Movement), side=side):
            yield firm, account, code, sign * total


@compiled
def _moved_after(last: int, *, side: str) -> QuerySet[Any, Entry]:
    moves = Movement.objects.filter(pk__gt=last)
    grouped = moves.values_list("stock", f"{side}_account", f"{side}_participant")
    return grouped.annotate(total=Sum("quantity"))


def _money_balances(scope: Scope) -> Iterator[str]:
    def posted(scope: Scope) -> Iterator[Entry]:
        return ((*key, n) for key, n in money.ledger_totals(scope.last_id(Posting)).items())

    if faulty := scope.unbalanced("money", _money, posted):
        stored = {row[:-1]: row[-1] for row in _money()}
        for key, off in faulty.items():
            told, balance = (
                _("{account} stands at {balance}; its postings give {total}."),
                stored.get(key, 0),
            )
            yield told.format(account=" ".join(key), balance=balance, total=balance - off)


@compiled
def _money() -> QuerySet[MoneyBalance, Entry]:
    return MoneyBalance.objects.values_list(*LEDGER_ACCOUNT, "amount")


def _stock_conserved(_scope: Scope) -> Iterator[str]:
    totals = Balance.objects.values_list("stock").annotate(total=Sum("quantity"))
    for code, total in totals.exclude(total=0):
        told = _("Participants hold {shares:+,} of {stock} beyond what the depository has issued.")
        yield told.format(shares=total, stock=code)


def _money_nets(_scope: Scope) -> Iterator[str]:
    totals = MoneyBalance.objects.values_list("currency").annotate(total=Sum("amount"))
    for currency, total in totals.exclude(total=0):
        yield _("The {currency} balances add up to {total}.", currency=currency, total=total)


def _settled_once(scope: Scope) -> Iterator[str]:
    """Compared in SQL as sets, so the cost is a few scans however many positions there are."""
    settled = since_proof(scope, "settled_at").filter(kind__in=_POSITIONS)
    stock_sides = ("deliverer", "deliverer_account", "receiver", "receiver_account")
    moved_sides = ("from_participant", "from_account", "to_participant", "to_account")
    movements = scope.new(Movement).filter(cause__in=_POSITIONS)
    postings = scope.new(Posting).filter(cause__in=_POSITIONS)
    pairs: dict[str, tuple[Any, Any]] = {
        _("stock movement"): (
            settled.values_list("number", "stock", "quantity", *stock_sides),
            movements.values_list("number", "stock", "quantity", *moved_sides),
        ),
        _("money posting"): (
            settled.exclude(amount=0).values_list(
                "number", "currency", "amount", "receiver", "deliverer"
            ),
            postings.values_list("number", "currency", "amount", "payer", "payee"),
        ),
    }
    for entry, (owed, booked) in pairs.items():
        repeated = booked.values_list("number").annotate(n=Count("pk")).filter(n__gt=1)
        unbooked, unowed = owed.difference(booked), booked.difference(owed)
        faults = {
            _("{number} is settled, but has no {entry} that agrees with it."): unbooked,
            _("A {entry} names {number}, but no settled position agrees with it."): unowed,
            _("{number} has more than one {entry}."): repeated,
        }
        for told, rows in faults.items():
            yield from (told.format(number=row[0], entry=entry) for row in rows)


def _reservations_covered(_scope: Scope) -> Iterator[str]:
    holdings = set(Reservation.objects.filter(quantity__gt=0).values_list(*HOLDING))
    holdings |= set(Hold.objects.filter(quantity__gt=0).values_list(*HOLDING))
    for holding, free in stock.deliverable(holdings).free.items():
        if free < 0:
            told = _("{holding} has {shares:,} too many reserved or on hold.")
            yield told.format(holding=" ".join(map(str, holding)), shares=-free)


def _guarded(_scope: Scope) -> Iterator[str]:
    for name in guards.missing():
        yield _("The guard {name} is missing. `ccass migrate` puts it back.", name=name)


_STOCK, _MONEY = _("Stock balances equal their movements"), _("Money balances equal their postings")
_GUARDS = _("The ledgers' guards are in place")
_OF_A_QUIET_DAY = {_STOCK: _stock_balances, _MONEY: _money_balances, _GUARDS: _guarded}
#: The checks of the ledgers come first, and then those that the features declare.
CHECKS = collected(
    lambda feature: feature.checks.items(),
    {
        _STOCK: _stock_balances,
        _("Stock is conserved"): _stock_conserved,
        _MONEY: _money_balances,
        _("Money nets to zero"): _money_nets,
        _("Settled positions and ledger rows agree one to one"): _settled_once,
        _("Stock that is reserved or on hold is there"): _reservations_covered,
        _("Nothing dangles"): dangling_references,
        _GUARDS: _guarded,
    },
)
