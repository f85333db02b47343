from decimal import Decimal

import pytest

from ccass.books.settlement.models import Part, Position
from ccass.core.refusals import only
from ccass.features.clearing.services.delivering import position_di
from ccass.features.instructions.services.matched import di_input
from ccass.operating.operations import registers
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    act,
    advance,
    clerk,
    client_of,
    pair,
    save,
    send,
    si,
    ssa,
    trade,
    transfer,
)

pytestmark = pytest.mark.usefixtures("market")


def figures(firm=BROKER):
    """Every event that has any of the three."""
    events = send(client_of(firm), "get", "events/?limit=1000").json()["results"]
    rows = [(e["type"], e["quantity"], e["currency"], e["amount"]) for e in events]
    return [row for row in rows if row[1:] != (None, None, None)]


def test_both_sides_of_an_si_get_the_amount_that_settled_and_not_their_own():
    si(amount="5000.50")
    si(CUSTODIAN, type="R", counterparty=BROKER, amount="5001")
    advance("12:00")
    assert figures() == figures(CUSTODIAN) == [("instruction.settled", 100, "HKD", "5000.50")]


def test_a_free_si_has_no_amount_whatever_was_input():
    ours, _ = pair(payment="FOP", di_required=True)
    advance("10:00")
    act(di_input, ours)
    assert figures() == [("instruction.settled", 100, None, None)]


def test_a_transfer_has_an_amount_only_if_it_was_paid_for():
    transfer("ati", from_account=1, to_account=2, quantity=30)
    transfer("sti", from_account=1, to_account=(client := ssa()), quantity=200)
    transfer("sti", from_account=client, to_account=1, payment="DVP", amount="12.30")
    assert figures() == [
        ("transfer.settled", 30, None, None),
        ("transfer.settled", 200, None, None),
        ("transfer.settled", 100, "HKD", "12.30"),
    ]


def test_each_event_of_a_cns_position_has_its_own_part_though_the_clock_is_paused():
    trade(quantity=1000, time="07:00")
    advance("2026-03-04 09:30")
    short = Position.objects.get(deliverer=BROKER)
    for quantity in (100, 300):
        only(position_di(actor=clerk(), numbers=[short.pk], quantity=quantity))
    advance("2026-03-04 12:00")
    assert figures() == [
        ("position.open", 100, "HKD", "5000.00"),
        ("position.open", 300, "HKD", "15000.00"),
        ("position.settled", 600, "HKD", "30000.00"),
    ]
    assert figures(THIRD) == [("position.settled", 1000, "HKD", "50000.00")]


def test_offsets_and_part_deliveries_add_up_to_the_parts_in_the_books():
    save(registers.HOLDINGS, {"participant": BROKER, "stock": 2, "quantity": 70})
    trade(stock=2, quantity=1000, price="3.333", time="07:00")
    advance("2026-03-03 10:00")
    trade(stock=2, quantity=300, price="3.50", seller=THIRD, buyer=BROKER)
    advance("2026-03-05 12:00")
    parts = Part.objects.filter(position__in=Position.objects.filter(stock="00002"))
    own = [p for p in parts if BROKER in {p.position.deliverer, p.position.receiver}]
    assert sorted(p.quantity for p in own) == [70, 300, 300]
    told = sorted((quantity, Decimal(amount)) for _, quantity, _, amount in figures())
    assert told == sorted((p.quantity, p.amount) for p in own)
