"""Store the lines of entitlements, and book their cash and their shares."""

import datetime as dt
from collections.abc import Iterable, Sequence

from ccass.books.accounts.selectors import account_kinds
from ccass.books.accounts.services import Move, stock_move
from ccass.books.market.services.numbers import numbers_take
from ccass.books.money.services.ledger import Obligation, money_post
from ccass.books.settlement.models import Position
from ccass.books.settlement.selectors import open_parts
from ccass.books.settlement.services.house import house_square
from ccass.books.settlement.services.positions import positions_open
from ccass.core.accounts import CLEARING_ACCOUNT, DEPOSITORY, SubAccount
from ccass.core.nominee.lines import Ground, Line, credited_to
from ccass.core.nominee.positions import claim_on
from ccass.core.nominee.terms import Kind
from ccass.core.words import Action, Cause
from ccass.features.nominee.models import Announcement, Entitlement
from ccass.foundation.db import bulk

#: A line with its announcement.
Item = tuple[Announcement, Line]


def cause_of(kind: str) -> Cause:
    return Cause.DIVIDEND if kind == Kind.DIVIDEND else Cause.CORPORATE


def lines_store(items: Iterable[Item]) -> None:
    bulk.insert(Entitlement, ("dividend", *Line._fields), ((of.pk, *line) for of, line in items))


def lines_book_at_once(now: dt.datetime, items: Sequence[Item]) -> None:
    if items:
        lines_store(items)
        cash_post(now, items)
        shares_move(now, items)


def cash_post(now: dt.datetime, items: Iterable[Item]) -> None:
    account = SubAccount.ENTITLEMENTS
    obligations = [
        Obligation(
            *(line.payer, account, line.payee, account),
            *(line.currency, line.amount, cause_of(of.kind), of.pk),
        )
        for of, line in items
        if line.amount
    ]
    if obligations:
        money_post(now, obligations)


def shares_move(now: dt.datetime, items: Iterable[Item]) -> None:
    """Move the lines' shares from or to the depository. A claim opens a position instead."""
    items = [(of, line) for of, line in items if line.shares]
    direct = [(of, line) for of, line in items if line.ground != Ground.CLAIM]
    if direct:
        accounts = account_kinds(line.payee for _of, line in direct)
        stock_move(now, [_move(of, line, accounts) for of, line in direct])
    if claims := [(of, line) for of, line in items if line.ground == Ground.CLAIM]:
        _claims_open(now, claims)


def _move(of: Announcement, line: Line, open_accounts: Iterable[tuple[str, int]]) -> Move:
    account, terms = line.earned_in or 0, (line.stock, line.shares, cause_of(of.kind), of.pk)
    if line.payee == DEPOSITORY:
        return Move(line.payer, account, DEPOSITORY, 0, *terms)
    if line.ground != Ground.CONVERTED:
        account = (
            credited_to(account) if (line.payee, account) in open_accounts else CLEARING_ACCOUNT
        )
    return Move(DEPOSITORY, 0, line.payee, account, *terms)


def _claims_open(now: dt.datetime, claims: Sequence[Item]) -> None:
    numbers = [line.subject for _of, line in claims]
    parents = {each.number: each for each in open_parts(Position.objects.filter(pk__among=numbers))}
    opened = [
        claim_on(parents[line.subject], line, now.date())._replace(number=number)
        for (_of, line), number in zip(claims, numbers_take("P", len(claims)), strict=True)
    ]
    positions_open(now, opened, Action.CLAIM, numbers)
    house_square(now, {line.stock: (cause_of(of.kind), of.pk) for of, line in claims})
