"""Add up what an issuer gives, what participants get, and what rounding leaves with HKSCC."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import NamedTuple

from ccass.core.accounts import DEPOSITORY
from ccass.core.nominee.lines import FIXED, Ground, Line, cash
from ccass.core.nominee.terms import Kind, Terms


class Tally(NamedTuple):
    """The three sums are of cash for a dividend, and otherwise of shares."""

    #: The issuer pays on this many shares, and participants' lines are for this many.
    registered: int
    claimed: int
    issuer_gives: Decimal | int
    participants_get: Decimal | int
    #: What each line has lost by its rounding, added up. It is exact, so it may be a fraction.
    rounded_off: Fraction

    @property
    def left_with_hkscc(self) -> Decimal | int:
        """It is negative where HKSCC makes up the difference."""
        return self.issuer_gives - self.participants_get


def tally(terms: Terms, registered: int, lines: Iterable[Line]) -> Tally:
    """Add up the lines that an announcement fixed, or for a split those that converted holdings.

    A claim between two participants is left out, since it takes nothing from the issuer.
    """
    is_cash, each_share = terms.kind == Kind.DIVIDEND, for_each_share(terms)
    claimed, got = 0, Decimal(0)
    for line in lines:
        if line.ground in {*FIXED, Ground.CONVERTED}:
            sign = (line.payer == DEPOSITORY) - (line.payee == DEPOSITORY)
            claimed += sign * line.quantity
            got += sign * (line.amount if is_cash else line.shares)
    gives = cash(registered, terms.rate) if is_cash else floor(registered * each_share)
    lost = claimed * each_share - Fraction(got)
    return Tally(registered, claimed, gives, got if is_cash else int(got), lost)


def for_each_share(terms: Terms) -> Fraction:
    return Fraction(terms.rate) if terms.rate else Fraction(terms.gives or 0, terms.per or 1)
