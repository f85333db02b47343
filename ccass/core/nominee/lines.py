"""Work out who gives what to whom under an announcement, a line at a time.

Cash is rounded half up to the cent (8.23), and shares are rounded down, for each line by itself.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import NamedTuple

from ccass.core.accounts import (
    CLEARING_ACCOUNT,
    COLLATERAL_ACCOUNT,
    DEPOSITORY,
    LENDING_ACCOUNT,
    TSF_ACCOUNTS,
)
from ccass.core.amounts import ZERO, market_value
from ccass.core.language import _
from ccass.core.nominee.terms import WITH_RIGHTS, Kind, Terms
from ccass.core.words import Word

#: Shares that are earned in these accounts go to the clearing account, and none are taken from
#: them by an instruction (8.2.7, 12A.5.5).
RESTRICTED_ACCOUNTS = (*TSF_ACCOUNTS, COLLATERAL_ACCOUNT)


class Ground(Word):
    HOLDING = "holding", _("Holding")
    CLAIM = "claim", _("Claim on a position")
    LOAN = "loan", _("Claim on a loan")
    FORGONE = "forgone", _("Cash given up by an election")
    SCRIP = "scrip", _("Scrip")
    CURRENCY = "currency", _("Cash in an elected currency")
    SUBSCRIBED = "subscribed", _("Subscription")
    NEW_SHARES = "new_shares", _("New shares")
    EXCESS = "excess", _("Excess shares and refund")
    TENDERED = "tendered", _("Shares accepted into the offer")
    PROCEEDS = "proceeds", _("Proceeds of the offer")
    RETURNED = "returned", _("Given back")
    LAPSED = "lapsed", _("Rights that lapsed")
    OLD_SHARES = "old_shares", _("Old shares")
    CONVERTED = "converted", _("Shares after the split")


#: The grounds on which the shareholding date fixes an entitlement.
FIXED = (Ground.HOLDING, Ground.CLAIM, Ground.LOAN)


class Stage(Word):
    """When a line is booked."""

    AT_ONCE = "at_once"
    RIGHTS = "rights"
    #: Its cash is posted at the start of the payment date, and its shares are credited later.
    PAYMENT = "payment"


class Option(Word):
    """What an instruction asks for, if it is not cash in another currency."""

    SCRIP = "scrip", _("Scrip")
    RIGHTS = "rights", _("Take up rights")
    EXCESS = "excess", _("Apply for excess")
    ACCEPT = "accept", _("Accept the offer")
    VOTE = "vote", _("Vote")


class Line(NamedTuple):
    """The payer gives the payee cash, shares or both. HKSCC pays for the issuer."""

    ground: str
    payer: str
    payee: str
    #: A holding has its stock account. A claim has instead the number of its position or loan.
    account: int | None
    subject: str
    #: It is worked out on this many shares.
    quantity: int
    currency: str = ""
    amount: Decimal = ZERO
    stock: str = ""
    shares: int = 0
    stage: str = Stage.PAYMENT

    @property
    def earned_in(self) -> int | None:
        """A lender gets what it would have got had it not lent."""
        return LENDING_ACCOUNT if self.ground == Ground.LOAN else self.account


class Choice(NamedTuple):
    """An instruction that is in force."""

    number: str
    participant: str
    account: int
    option: str
    quantity: int


def credited_to(account: int) -> int:
    return CLEARING_ACCOUNT if account in RESTRICTED_ACCOUNTS else account


def cash(quantity: int, rate: Decimal | None) -> Decimal:
    return market_value(quantity, rate) or ZERO


def earned(terms: Terms, bases: Iterable[Line]) -> Iterator[Line]:
    """Fill in what each holding, open position and loan earns, if nobody gives an instruction.

    A lending account and its loans are rounded as one holding, so that lending costs nothing.
    """
    stage = Stage.RIGHTS if terms.kind in WITH_RIGHTS else Stage.PAYMENT
    lending: Counter[str] = Counter()
    for each in bases:
        before = 0
        if each.earned_in == LENDING_ACCOUNT:
            before = lending[each.payee]
            lending[each.payee] += each.quantity
        if terms.kind == Kind.DIVIDEND:
            amount = cash(before + each.quantity, terms.rate)
            amount -= cash(before, terms.rate) if before else ZERO
            yield each._replace(currency=terms.currency, amount=amount)
        elif terms.kind in {Kind.BONUS, *WITH_RIGHTS}:
            shares = terms.at_ratio(before + each.quantity) - terms.at_ratio(before)
            yield each._replace(stock=terms.given_stock, shares=shares, stage=stage)
        elif terms.kind == Kind.MEETING and each.ground != Ground.CLAIM:
            yield each


def holdings_of(fixed: Iterable[Line]) -> Counter[tuple[str, int]]:
    """Return the shares on which each account may elect or vote. A claim gives no such say."""
    held: Counter[tuple[str, int]] = Counter()
    for each in fixed:
        if each.ground in {Ground.HOLDING, Ground.LOAN} and each.earned_in:
            held[each.payee, each.earned_in] += each.quantity
    return held


def taken(terms: Terms, choice: Choice) -> Line:
    """Return what a subscriber gives as soon as its instruction is accepted."""
    sides = choice.participant, DEPOSITORY, choice.account, choice.number, choice.quantity
    if choice.option == Option.ACCEPT:
        return Line(Ground.TENDERED, *sides, "", ZERO, terms.stock, choice.quantity, Stage.AT_ONCE)
    money = terms.currency, cash(choice.quantity, terms.price)
    rights = ("", 0) if choice.option == Option.EXCESS else (terms.given_stock, choice.quantity)
    return Line(Ground.SUBSCRIBED, *sides, *money, *rights, Stage.AT_ONCE)


def given_back(terms: Terms, choice: Choice) -> Line:
    """Return the money or the shares that a subscriber gave. Its rights are of no more use."""
    line = taken(terms, choice)
    shares = line[8:10] if choice.option == Option.ACCEPT else ("", 0)
    return _to(choice, Ground.RETURNED, line.currency, line.amount, *shares)._replace(
        stage=Stage.AT_ONCE
    )


def instructed(terms: Terms, fixed: Iterable[Line], choices: Iterable[Choice]) -> Iterator[Line]:
    """Yield what the instructions add to the fixed entitlements, on the payment date."""
    if terms.kind == Kind.DIVIDEND:
        yield from _elected(terms, list(fixed), choices)
        return
    for each in choices:
        if each.option == Option.RIGHTS:
            yield _to(each, Ground.NEW_SHARES, "", ZERO, terms.stock, each.quantity)
        elif each.option == Option.EXCESS:
            allotted = floor(each.quantity * Fraction(terms.excess_percent or 0) / 100)
            refund = cash(each.quantity, terms.price) - cash(allotted, terms.price)
            yield _to(each, Ground.EXCESS, terms.currency, refund, terms.stock, allotted)
        elif each.option == Option.ACCEPT:
            yield _to(each, Ground.PROCEEDS, terms.currency, cash(each.quantity, terms.price))


def collected(lines: Iterable[Line]) -> dict[tuple[str, str], Decimal]:
    """Add up a dividend's cash by participant and currency, leaving out claims, for its fee."""
    totals: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for each in lines:
        if each.ground == Ground.FORGONE:
            totals[each.payer, each.currency] -= each.amount
        elif each.ground in {Ground.HOLDING, Ground.SCRIP, Ground.CURRENCY}:
            totals[each.payee, each.currency] += each.amount
    return {key: max(total, ZERO) for key, total in totals.items()}


def converted(terms: Terms, firm: str, account: int, quantity: int) -> tuple[Line, Line]:
    """Return the two lines by which a split takes a holding, and gives the new shares."""
    basis, new = (account, "", quantity, "", ZERO), (terms.given_stock, terms.at_ratio(quantity))
    return (
        Line(Ground.OLD_SHARES, firm, DEPOSITORY, *basis, terms.stock, quantity, Stage.AT_ONCE),
        Line(Ground.CONVERTED, DEPOSITORY, firm, *basis, *new, Stage.AT_ONCE),
    )


def _elected(terms: Terms, fixed: list[Line], choices: Iterable[Choice]) -> Iterator[Line]:
    """An account's elections of one option are added up before they are rounded."""
    held, usual = holdings_of(fixed), defaultdict[tuple[str, int | None], Decimal](Decimal)
    for line in fixed:
        usual[line.payee, line.earned_in] += line.amount
    elected: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    for each in choices:
        elected[each.participant, each.account][each.option] += each.quantity
    for (firm, account), options in sorted(elected.items()):
        rest = held[firm, account] - options.total()
        forgone = terms.currency, usual[firm, account] - cash(rest, terms.rate)
        yield Line(Ground.FORGONE, firm, DEPOSITORY, account, "", options.total(), *forgone)
        for option, quantity in sorted(options.items()):
            choice = Choice("", firm, account, option, quantity)
            if option == Option.SCRIP:
                yield _scrip(terms, choice)
            else:
                amount = cash(quantity, terms.other_currencies[option])
                yield _to(choice, Ground.CURRENCY, option, amount)


def _scrip(terms: Terms, choice: Choice) -> Line:
    dividend, price = choice.quantity * (terms.rate or ZERO), terms.scrip_price or Decimal(1)
    shares = floor(Fraction(dividend) / Fraction(price))
    rest = cash(1, dividend - shares * price)
    return _to(choice, Ground.SCRIP, terms.currency, rest, terms.stock, shares)


def _to(
    choice: Choice, ground: str, currency: str, amount: Decimal, stock: str = "", shares: int = 0
) -> Line:
    sides = DEPOSITORY, choice.participant, choice.account, choice.number, choice.quantity
    return Line(ground, *sides, currency, amount, stock, shares)
