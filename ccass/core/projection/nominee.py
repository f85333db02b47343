"""Project the work that fixes and books corporate actions, by the runs' own arithmetic."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ccass.core.accounts import (
    CLEARING_ACCOUNT,
    COLLATERAL_ACCOUNT,
    DEPOSITORY,
    LENDING_ACCOUNT,
    SubAccount,
)
from ccass.core.calendar import DAY
from ccass.core.events import Occasion
from ccass.core.nominee.lines import Ground, Line, Stage, collected, credited_to, earned, instructed
from ccass.core.nominee.positions import after_split, claim_on
from ccass.core.nominee.terms import Kind, Terms
from ccass.core.phrases import labelled
from ccass.core.positions import UNSTORED, Delivery
from ccass.core.projection.books import CorporateAction, Earmark, Item, Source
from ccass.core.projection.settling import rdp_unpaid
from ccass.core.projection.state import State
from ccass.core.tariff import Fee
from ccass.core.words import UNINSTRUCTED


def fix(state: State, _occasion: Occasion) -> None:
    for place, each in enumerate(state.corporate_actions):
        if each.lines is None and each.dates.shareholding <= state.now.date():
            failed = _failed(state, each.terms.stock)
            lines = list(earned(each.terms, _bases(state, each.terms.stock, failed)))
            parents = {position.number: position for position in failed}
            state.corporate_actions[place] = each._replace(lines=lines, parents=parents)


def split(state: State, _occasion: Occasion) -> None:
    for each in list(state.corporate_actions):
        if each.terms.kind == Kind.SPLIT and each.dates.payment <= state.now.date():
            state.corporate_actions.remove(each)
            _convert_positions(state, each.terms)
            _convert_stock(state, each.terms)
            _convert_price(state, each.terms)


def pay(state: State, _occasion: Occasion) -> None:
    with_fee: dict[str, list[tuple[str, Line]]] = defaultdict(list)
    for place, each in enumerate(state.corporate_actions):
        if each.lines is None or each.is_paid or each.dates.payment > state.now.date():
            continue
        lines = [*each.lines, *instructed(each.terms, each.lines, each.choices)]
        state.corporate_actions[place] = each._replace(lines=lines, is_paid=True)
        is_dividend = each.terms.kind == Kind.DIVIDEND
        item = Item(Source.DIVIDEND if is_dividend else Source.CORPORATE, each.number)
        for line in lines:
            amount = line.amount if line.payee == state.firm else -line.amount
            state.ledger.post((SubAccount.ENTITLEMENTS, line.currency), item, amount)
        if is_dividend and each.bears_fee:
            with_fee[each.terms.stock] += ((each.number, line) for line in lines)
        if each.terms.rights_stock:
            _lapse(state, each.terms.rights_stock)
    for paid in with_fee.values():
        for (_firm, currency), cash in collected(line for _number, line in paid).items():
            fee = state.parameters.dividend(cash, currency, state.rules.values.rates)
            item = Item(Source.DIVIDEND, paid[0][0], labelled(Fee.DIVIDEND.label, fee.working))
            state.ledger.post((SubAccount.ENTITLEMENTS, currency), item, -fee.amount)
    _credit(state, state.now.date() - DAY)


def credit(state: State, _occasion: Occasion) -> None:
    _credit(state, state.now.date())


def _credit(state: State, day: dt.date) -> None:
    for place, each in enumerate(state.corporate_actions):
        if each.is_paid and each.dates.payment <= day:
            stage = Stage.PAYMENT
        elif each.dates.rights and each.dates.rights <= day:
            stage = Stage.RIGHTS
        else:
            continue
        if lines := each.lines:
            for line in (line for line in lines if line.stage == stage and line.shares):
                _give(state, each, line)
            left = [line for line in lines if line.stage != stage]
            state.corporate_actions[place] = each._replace(lines=left)


def _give(state: State, action: CorporateAction, line: Line) -> None:
    if line.ground == Ground.CLAIM:
        number = f"{UNSTORED}{action.number} {line.subject}"
        claim = claim_on(action.parents[line.subject], line, state.now.date())
        state.positions[number] = state.claims[number] = claim._replace(number=number)
    else:
        state.free[state.firm, credited_to(line.earned_in or 0), line.stock] += line.shares


def _failed(state: State, stock: str) -> list[Delivery]:
    undelivered = (*state.positions.values(), *(each.position for each in state.awaiting.values()))
    return [p for p in undelivered if p.stock == stock and p.quantity and p.due <= state.now.date()]


def _bases(state: State, stock: str, failed: list[Delivery]) -> Iterator[Line]:
    """Yield a bare line for each account's holding, for the loans, and for each failed position."""
    for account, quantity in _holdings(state, stock).items():
        yield Line(Ground.HOLDING, DEPOSITORY, state.firm, account, "", quantity)
    if state.lent[stock]:
        yield Line(Ground.LOAN, DEPOSITORY, state.firm, None, "", state.lent[stock])
    for each in failed:
        yield Line(Ground.CLAIM, each.deliverer, each.receiver, None, each.number, each.quantity)


def _holdings(state: State, stock: str) -> Counter[int]:
    """Add up each account's shares, whether they are free or not."""
    firm, accounts = state.firm, Counter[int]()
    reserved = ((link[:3], quantity) for link, quantity in state.reserved.items())
    for (holder, account, code), quantity in (
        *state.free.items(),
        *reserved,
        *state.withheld.items(),
    ):
        if (holder, code) == (firm, stock):
            accounts[account] += quantity
    accounts[CLEARING_ACCOUNT] += sum(held[stock] for held in state.held.values())
    accounts[COLLATERAL_ACCOUNT] += sum(e.shares for e in state.specific if e.stock == stock)
    for each, _reserved in state.awaiting.values():
        if (each.deliverer, each.stock) == (firm, stock):
            accounts[each.deliverer_account] += each.quantity
    return +accounts


def _lapse(state: State, rights: str) -> None:
    for holding in (each for each in state.free if each[2] == rights):
        state.free[holding] = 0
    ended = [n for n, p in state.positions.items() if p.stock == rights and p.kind in UNINSTRUCTED]
    for number in ended:
        del state.positions[number]


def _convert_positions(state: State, terms: Terms) -> None:
    for number in [n for n, each in state.awaiting.items() if each.position.stock == terms.stock]:
        rdp_unpaid(state, number)
        state.pieces.pop(number, None)
        state.ledger.outstanding = [p for p in state.ledger.outstanding if p.subject != number]
    ratio = Fraction(terms.gives or 1, terms.per or 1)
    for number, each in [pair for pair in state.positions.items() if pair[1].stock == terms.stock]:
        was, earlier = state.splits.get(number, (each, Fraction(1)))
        state.splits[number] = was, earlier * ratio
        if child := after_split(each, terms):
            state.positions[number] = child
        else:
            del state.positions[number]


def _convert_stock(state: State, terms: Terms) -> None:
    """Each account is rounded down as a whole. What is not held back again is free."""
    firm, old, new = state.firm, terms.stock, terms.given_stock
    was = _holdings(state, old) + Counter({LENDING_ACCOUNT: state.lent[old]})
    accounts = Counter({account: terms.at_ratio(held) for account, held in was.items()})
    lent = terms.at_ratio(state.lent.pop(old, 0))
    state.lent[new] += lent
    accounts[LENDING_ACCOUNT] -= lent
    for held in state.held.values():
        quantity = terms.at_ratio(held.pop(old, 0))
        held[new] += quantity
        accounts[CLEARING_ACCOUNT] -= quantity
    for place, each in enumerate(state.specific):
        if each.stock == old:
            state.specific[place] = each._replace(stock=new, shares=terms.at_ratio(each.shares))
            accounts[COLLATERAL_ACCOUNT] -= terms.at_ratio(each.shares)
    for table in (state.free, state.reserved, state.withheld):
        for key in [key for key in table if (key[0], key[2]) == (firm, old)]:
            table[key] = 0  # type: ignore[index]
    for account, quantity in accounts.items():
        state.free[firm, account, new] += quantity
    state.earmarks = [_earmark(each, terms) for each in state.earmarks]
    state.fx_due = [
        each._replace(earmarks=[_earmark(e, terms) for e in each.earmarks]) for each in state.fx_due
    ]


def _earmark(each: Earmark, terms: Terms) -> Earmark:
    if each.stock != terms.stock:
        return each
    counts: dict[str, Any] = {
        name: terms.at_ratio(getattr(each, name))
        for name in ("quantity", "left", "cns_short", "waived")
    }
    return each._replace(stock=terms.given_stock, **counts)


def _convert_price(state: State, terms: Terms) -> None:
    values = state.rules.values
    if terms.stock in values.prices:
        price, currency = values.prices[terms.stock]
        new = {terms.given_stock: (price * (terms.per or 1) / (terms.gives or 1), currency)}
        state.rules = replace(state.rules, values=replace(values, prices={**values.prices, **new}))
