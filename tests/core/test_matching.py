import datetime as dt
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ccass.core.matching import Terms, match
from ccass.core.mismatch import differences
from tests import naive

DAY = dt.date(2026, 3, 2)
BOTH = {"B00001", "C00001"}


def terms(number, side, **changes):
    parties = ("B00001", "C00001") if side == "D" else ("C00001", "B00001")
    usual = Terms(f"S{number:08}", *parties, side, DAY, "00001", 100, "DVP", "HKD", 0, "", "")
    return usual._replace(**{"amount": Decimal(5000)} | changes)


def paired(*sis, tolerant=BOTH):
    pairs = match(sis, tolerance=Decimal(20), tolerant=tolerant)
    return [(int(d.number[1:]), int(r.number[1:])) for d, r in pairs]


@pytest.mark.parametrize(("amount", "matches"), [("5020", 1), ("4980", 1), ("5020.01", 0)])
def test_the_tolerance_is_inclusive(amount, matches):
    assert len(paired(terms(1, "D"), terms(2, "R", amount=Decimal(amount)))) == matches


def test_the_tolerance_needs_both_sides():
    assert not paired(terms(1, "D"), terms(2, "R", amount=Decimal(5001)), tolerant={"B00001"})


def test_the_smallest_difference_beats_the_earliest():
    far, near = terms(2, "R", amount=Decimal(5010)), terms(3, "R", amount=Decimal(4995))
    assert paired(terms(1, "D"), far, near) == [(1, 3)]


def test_free_of_payment_ignores_the_money():
    other = terms(2, "R", payment="FOP", currency="USD", amount=None)
    assert paired(terms(1, "D", payment="FOP"), other) == [(1, 2)]


@st.composite
def instructions(draw):
    def one(number):
        def pick(*values):
            return draw(st.sampled_from(values))

        si = terms(
            number,
            pick("D", "R"),
            quantity=pick(100, 100, 100, 200),
            payment=pick("DVP", "DVP", "DVP", "FOP"),
            currency=pick("HKD", "HKD", "HKD", "CNY"),
            amount=Decimal(pick(5000, 5000, 5010, 4990, 5021)),
            purpose=pick("", "C", "M", "L"),
            client_account=pick("", "A", "B"),
        )
        si = si._replace(type=pick(si.type, si.type, si.type, "D"))
        return si._replace(client_account=si.client_account or "A" * (si.purpose == "M"))

    return [one(number) for number in range(draw(st.integers(2, 16)))]


@settings(max_examples=200)
@given(instructions(), st.sampled_from([BOTH, {"C00001"}]))
def test_pairs_and_reasons_equal_those_of_comparing_each_with_each(sis, tolerant):
    plain = [si._asdict() for si in sis]
    pairs = match(sis, tolerance=Decimal(20), tolerant=tolerant)
    assert [(d._asdict(), r._asdict()) for d, r in pairs] == naive.match(plain, tolerant)
    assert differences(sis) == {
        si["number"]: tuple(naive.nearest_differences(si, plain)) for si in plain
    }
