"""Convert a stock at a split or a consolidation, with all that stands on it (8.14)."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal

from ccass.books.accounts.models import HOLDING, Balance, Hold, Reservation
from ccass.books.accounts.services import Move, holds_change, stock_move
from ccass.books.market.models import ParallelTrading, Price, Security, Split
from ccass.books.market.selectors import price_on
from ccass.books.market.services.numbers import numbers_take
from ccass.books.participants.authorisable import BY_RUN
from ccass.books.settlement.models import Loan, Position
from ccass.books.settlement.selectors import open_parts
from ccass.books.settlement.services.house import house_square
from ccass.books.settlement.services.positions import positions_cancel, positions_open
from ccass.books.settlement.services.rdp import rdp_cancel
from ccass.core.accounts import (
    CLEARING_ACCOUNT,
    COLLATERAL_ACCOUNT,
    DEPOSITORY,
    LENDING_ACCOUNT,
    HoldKind,
)
from ccass.core.actors import SYSTEM
from ccass.core.language import _
from ccass.core.nominee.lines import converted
from ccass.core.nominee.positions import after_split
from ccass.core.nominee.terms import Terms
from ccass.core.positions import Delivery, Holding
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Action, Cause, Status
from ccass.features.fails.services import notices_hand_on
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services import history as instructions
from ccass.features.nominee.checks import too_large
from ccass.features.nominee.models import Announcement
from ccass.features.nominee.selectors import shares_held
from ccass.features.nominee.services.booking import lines_book_at_once
from ccass.features.nominee.services.ending import positions_end
from ccass.features.risk.models import Lodgement
from ccass.features.risk.selectors import specific_collateral
from ccass.features.transfers.selectors import with_the_operator
from ccass.features.transfers.services.decisions import deposit_reject
from ccass.features.tsf.services.earmarking import earmarks_convert
from ccass.foundation.db import bulk

#: A temporary code converts to the stock's own for this long, unless the operator changes that.
_PARALLEL_FOR = dt.timedelta(days=35)
_LEAST_PRICE, _MOST_PRICE = Decimal("0.00001"), Decimal(10**9)


def split_book(now: dt.datetime, split: Announcement) -> None:
    terms, stock = split.terms, split.stock_id
    issued = shares_held([stock])[stock]
    if why := too_large(terms, issued):
        raise Refusal(Code.TOO_LARGE, why.message)
    _free_what_waits(now, stock)
    loans = _loans_return(now, stock)
    held = Balance.objects.filter(stock=stock, quantity__gt=0).order_by("participant", "account")
    holdings = {row[:2]: row[2] for row in held.values_list("participant", "account", "quantity")}
    unclaimed = holdings.pop((DEPOSITORY, CLEARING_ACCOUNT), 0) - sum(e.outstanding for e in loans)
    lines = (line for key, n in holdings.items() for line in converted(terms, *key, n))
    lines_book_at_once(now, [(split, line) for line in lines])
    Announcement.objects.filter(pk=split.pk).update(registered=issued, unclaimed=unclaimed)

    children = _convert_positions(now, terms)
    _convert_holds(terms, children)
    _loans_renew(now, terms, loans)
    cause = Cause.CORPORATE, split.pk
    house_square(now, {stock: cause, terms.given_stock: cause})
    made = Split.objects.create(
        stock=stock,
        new_stock=terms.given_stock,
        date=now.date(),
        at=now,
        gives=split.gives or 1,
        per=split.per or 1,
    )
    earmarks_convert(made)
    _adjust_prices(now.date(), made)
    if split.new_stock_id:
        period = {"first_day": now.date(), "last_day": now.date() + _PARALLEL_FOR}
        ParallelTrading.objects.filter(old_stock=stock, new_stock=split.new_stock_id).delete()
        ParallelTrading.objects.update_or_create(
            old_stock_id=split.new_stock_id,
            new_stock_id=stock,
            defaults={"old_shares": 1, "new_shares": 1, **period},
        )


def _free_what_waits(now: dt.datetime, stock: str) -> None:
    """Free the shares that are set aside by number for a payment, a withdrawal or a linked SI.

    Each delivery is put on hold again by the next batch run, in new shares.
    """
    positions = Position.objects.filter(stock=stock, closed_at=None)
    rdp_cancel(now, list(positions.values_list("pk", flat=True)), _("Its stock was split"))
    withheld = with_the_operator().filter(stock=stock, withheld=True).values_list("pk", flat=True)
    if numbers := list(withheld):
        deposit_reject(
            actor=SYSTEM, numbers=numbers, note="The stock was split. Withdraw it again."
        )
    Reservation.objects.filter(stock=stock).update(quantity=0)


def _convert_positions(now: dt.datetime, terms: Terms) -> dict[str, Delivery]:
    """Close each open position, and return the one that takes its place, by the old number."""
    parents = open_parts(Position.objects.filter(stock=terms.stock, closed_at=None).order_by("pk"))
    unnumbered = list(filter(None, (after_split(each, terms) for each in parents)))
    numbers = numbers_take("P", len(unnumbered))
    children = {e.number: e._replace(number=n) for e, n in zip(unnumbered, numbers, strict=True)}
    void = {e.number: e for e in parents if e.deliverer_instruction and e.number not in children}
    positions_end(now, [each for each in parents if each.number not in void], Action.CONVERT)
    _purge(now, void)
    positions_open(now, list(children.values()), Action.SPLIT, list(children))
    notices_hand_on(now, children)
    rows = [
        (each.number, each.stock, each.quantity, number)
        for each in children.values()
        for number in (each.deliverer_instruction, each.receiver_instruction)
        if number
    ]
    bulk.update(Instruction, ("position", "stock", "quantity"), rows)
    instructions.record_step(now, [row[-1] for row in rows], Action.SPLIT, BY_RUN)
    return children


def _purge(now: dt.datetime, void: Mapping[str, Delivery]) -> None:
    """End the SIs that a consolidation leaves with no share to deliver."""
    positions_cancel(now, void.keys(), Action.PURGE)
    sides = [n for e in void.values() for n in (e.deliverer_instruction, e.receiver_instruction)]
    instructions.record_step(now, sides, Action.PURGE, BY_RUN, state=Status.PURGED)


def _convert_holds(terms: Terms, children: Mapping[str, Delivery]) -> None:
    """Convert the securities-on-hold, and the specific collateral with the positions it covers."""
    changes: dict[str, Counter[Holding]] = {HoldKind.CNS: Counter(), HoldKind.SPECIFIC: Counter()}
    holds = Hold.objects.filter(stock=terms.stock, kind=HoldKind.CNS)
    for firm, account, stock, quantity in holds.values_list(*HOLDING, "quantity"):
        changes[HoldKind.CNS][firm, account, stock] -= quantity
        changes[HoldKind.CNS][firm, account, terms.given_stock] += terms.at_ratio(quantity)
    rows = []
    for each in specific_collateral().filter(position__stock=terms.stock):
        child, old = children.get(each.position_id or ""), each.quantity or 0
        stock = each.stock_id and terms.given_stock
        rows.append(
            (child.number if child else each.position_id, stock, terms.at_ratio(old), each.pk)
        )
        if each.account:
            account = each.participant, COLLATERAL_ACCOUNT
            changes[HoldKind.SPECIFIC][*account, terms.stock] -= old
            changes[HoldKind.SPECIFIC][*account, terms.given_stock] += terms.at_ratio(old)
    bulk.update(Lodgement, ("position", "stock", "quantity"), rows)
    for kind, changed in changes.items():
        holds_change(HoldKind(kind), changed)


def _loans_return(now: dt.datetime, stock: str) -> list[Loan]:
    """Return what is lent, so that a lender's shares are rounded once, as if it had not lent."""
    loans = list(Loan.objects.filter(stock=stock, outstanding__gt=0).order_by("pk"))
    moves = [
        Move(DEPOSITORY, 0, e.lender, LENDING_ACCOUNT, stock, e.outstanding, Cause.LOAN, e.pk)
        for e in loans
    ]
    stock_move(now, moves)
    bulk.update(Loan, ("outstanding", "returned_at"), ((0, now, each.pk) for each in loans))
    return loans


def _loans_renew(now: dt.datetime, terms: Terms, loans: Sequence[Loan]) -> None:
    """Borrow each loan again in new shares, so that the ledger is still its history."""
    moves, renewed = [], []
    for loan, number in zip(loans, numbers_take("L", len(loans)), strict=True):
        if new := terms.at_ratio(loan.outstanding):
            lending = loan.lender, LENDING_ACCOUNT
            moves.append(Move(*lending, DEPOSITORY, 0, terms.given_stock, new, Cause.LOAN, number))
            kept = {"lender": loan.lender, "lent_at": loan.lent_at, "recalled_at": loan.recalled_at}
            renewed.append(
                Loan(number, stock_id=terms.given_stock, quantity=new, outstanding=new, **kept)
            )
    stock_move(now, moves)
    bulk.insert_objects(Loan, renewed)


def _adjust_prices(today: dt.date, split: Split) -> None:
    """Carry each counter's last price into today, unless the operator has given today's."""
    counters = Security.objects.filter(domain_code=split.stock)
    last = counters.annotate(price=price_on(today - dt.timedelta(days=1), "pk")).exclude(price=None)
    prices = dict(last.values_list("code", "price"))
    if split.stock in prices:
        prices[split.new_stock] = prices[split.stock]
    given = set(
        Price.objects.filter(stock__among=prices, date=today).values_list("stock", flat=True)
    )
    rows = (
        (code, min(max(new.quantize(_LEAST_PRICE, ROUND_HALF_UP), _LEAST_PRICE), _MOST_PRICE))
        for code, price in sorted(prices.items())
        if code not in given and (new := price * split.per / split.gives)
    )
    bulk.insert(Price, ("stock", "price"), rows, date=today)
