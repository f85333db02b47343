"""The step `client_order`, which gives a desk an order that a scenario states."""

import pytest

from ccass.books.market.models import Alert
from ccass.core.actors import SYSTEM
from ccass.foundation.journal.models import Entry
from ccass.practice.exercises.reading import NOT_THE_TRAINEES
from ccass.practice.scenarios.player import step_take
from ccass.practice.scenarios.yaml_reading import MistakeError
from ccass.practice.world.models import ClientOrder
from ccass.practice.world.scripting import ORDER, order_send
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    TODAY,
    advance,
    clerk,
    client_of,
    held,
    refused,
    send,
    si,
    standing,
    user,
)
from tests.support.stepping import step

pytestmark = pytest.mark.rules("2026")
MOVE = {"participant": BROKER, "client": "A Fund", "reference": "AF-1", "kind": "move"}
MOVE |= {"settlement_date": TODAY, "stock": 1, "quantity": 100, "to_account": 2}
DEAL = {name: value for name, value in MOVE.items() if name != "to_account"}
DEAL |= {"kind": "deliver", "counterparty": CUSTODIAN, "payment": "DVP", "amount": 5000}


@pytest.fixture
def desk(market):
    step("parameter", name="desk_activity", value=5)
    return client_of()


def unmet(**row):
    row = {"participant": BROKER, "ref": "AF-1"} | row
    return step_take("step", {"expect": {"orders": [row]}})


def test_it_is_shown_as_a_made_up_order_is_and_takes_the_place_of_that_days(desk):
    step("client_order", **DEAL)
    for url in ("/", "/desk/orders/"):
        assert "Deliver 100 of 00001 to C00001 from account 1" in desk.get(url).text
    assert "AF-1" in desk.get("/desk/orders/si-file/").text
    assert Entry.objects.filter(kind="client order", action="add", participant="").count() == 1
    advance("16:00")
    assert ClientOrder.objects.count() == 1
    (missed,) = send(desk, "get", "debrief/").json()["missed"]
    assert missed["number"] == "OR00000001"
    advance("2026-03-03 08:00")
    assert ClientOrder.objects.count() > 1
    assert not Alert.objects.exists()


def test_a_counterparty_agrees_and_has_the_stock_to_deliver(desk):
    step("client_order", **DEAL | {"kind": "receive", "account": 3})
    si(type="R", account=3)
    advance("12:00")
    assert (held(account=3), unmet(status="done", corrected="N")) == (100, [])


def test_a_move_is_done_by_an_ati(desk):
    step("client_order", **MOVE)
    assert unmet(status="done") == [
        "step (expect): orders B00001 AF-1: status expected done, actual to_do"
    ]
    step("ati", as_=BROKER, stock=1, quantity=100, from_account=1, to_account=2)
    assert unmet(status="done") == []
    with pytest.raises(MistakeError, match='has no order with the reference "AF-2"'):
        unmet(ref="AF-2", status="done")


@pytest.mark.parametrize(
    ("conduct", "status"), [("silent", "unmatched"), ("differs", "unmatched"), ("holds", "on_hold")]
)
@pytest.mark.parametrize("is_chased", [True, False])
def test_a_troublesome_counterparty_waits_for_a_chase_or_for_the_next_day(
    desk, conduct, status, is_chased
):
    step("client_order", **DEAL, conduct=conduct)
    mine = si(reference="AF-1")
    advance("12:00")
    assert standing(mine).status == status
    if is_chased:
        step("chase", as_=BROKER, ref="AF-1")
    advance("16:00")
    assert standing(mine).status == ("settled" if is_chased else status)
    advance("2026-03-03 10:30")
    assert standing(mine).status == "settled"


@pytest.mark.parametrize("name", ["amount", "quantity"])
def test_a_wrong_figure_is_hidden_until_a_query_brings_the_right_one(desk, name):
    step("client_order", **DEAL, **{f"meant_{name}": 377})
    mine = si(reference="AF-1")
    step("query_order", as_=BROKER, number="OR00000001")
    for route in ("client-orders/", "client-orders/OR00000001/", "firm-books/deliveries/"):
        assert "377" not in send(desk, "get", route).text
    assert unmet(status="queried", corrected="N") == []
    advance("12:00")
    assert "should be 377" in send(desk, "get", "client-orders/").text
    assert (standing(mine).status, unmet(status="to_do", corrected="Y")) == ("unmatched", [])
    step("change", as_=BROKER, ref="AF-1", **{name: 377})
    advance("14:00")
    assert (standing(mine).status, unmet(status="done")) == ("settled", [])


def test_an_order_that_cannot_be_carried_out_is_refused(desk):
    step("client_order", **MOVE | {"reference": "TAKEN"})
    user(THIRD)
    for fields, code, field in (
        (DEAL | {"kind": "elect"}, "invalid", "kind"),
        (DEAL | {"reference": ""}, "required", "reference"),
        (DEAL | {"reference": "TAKEN"}, "duplicate", "reference"),
        (DEAL | {"counterparty": ""}, "required", "counterparty"),
        (DEAL | {"payment": ""}, "required", "payment"),
        (DEAL | {"amount": ""}, "required", "amount"),
        (DEAL | {"payment": "FOP"}, "invalid", "amount"),
        (DEAL | {"to_account": 2}, "invalid", "to_account"),
        (DEAL | {"meant_amount": 5000}, "invalid", "meant_amount"),
        (DEAL | {"meant_amount": 1, "meant_quantity": 1}, "invalid", "meant_amount"),
        (DEAL | {"counterparty": BROKER}, "invalid", "counterparty"),
        (DEAL | {"counterparty": "C99999"}, "unknown_participant", "counterparty"),
        (DEAL | {"counterparty": THIRD, "conduct": "silent"}, "invalid", "conduct"),
        (DEAL | {"stock": 999}, "unknown_stock", "stock"),
        (DEAL | {"account": 777}, "account_not_allowed", "account"),
        (DEAL | {"settlement_date": "2026-02-27"}, "date_out_of_range", "settlement_date"),
        (DEAL | {"settlement_date": "2026-03-13"}, "date_out_of_range", "settlement_date"),
        (DEAL | {"settlement_date": "2026-03-07"}, "not_settlement_day", "settlement_date"),
        (MOVE | {"participant": CUSTODIAN}, "unknown_participant", "participant"),
        (MOVE | {"to_account": ""}, "required", "to_account"),
        (MOVE | {"to_account": 1}, "invalid", "to_account"),
        (MOVE | {"conduct": "silent"}, "invalid", "conduct"),
    ):
        with refused(code, field):
            step("client_order", **fields)
    assert ClientOrder.objects.count() == 1


def test_only_the_operator_states_one_and_only_while_the_world_is_on(market):
    user()
    assert "client_order" in NOT_THE_TRAINEES
    with refused("forbidden"):
        order_send(actor=clerk(), record=ORDER.make(**DEAL))
    with refused("not_available"):
        order_send(actor=SYSTEM, record=ORDER.make(**DEAL))
