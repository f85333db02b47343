"""An isolated trade can be settled FOP, and then in part by DI (9.2, 13.2.6 iv)."""

import pytest

from ccass.books.settlement.models import Position
from ccass.features.clearing import audit as checks
from ccass.foundation.db.scope import Scope
from ccass.operating.audit.checks import audit
from tests.support.helpers import (
    BROKER,
    THIRD,
    advance,
    client_of,
    held,
    latest,
    refused,
    send,
    settled_money,
    trade,
)
from tests.support.stepping import step

OWN = {"as_": BROKER, "ref": "A"}


@pytest.fixture(autouse=True)
def isolated(market):
    """It is for more than the broker holds, is final at 14:00 today, and is due tomorrow."""
    trade(reference="A", isolated="I", quantity=15_000, time="2026-02-27 10:00")


def terms():
    found = Position.objects.filter(trade="A").order_by("pk")
    return list(found.values_list("payment", "quantity", "amount", "status"))


def test_only_the_deliverer_chooses_once_the_trade_is_final_and_within_the_limit():
    trade(reference="NETTED", time="2026-02-27 10:00")
    with refused("not_due"):
        step("position_choose_fop", **OWN)
    advance("14:00")
    for code, name, fields in (
        ("invalid", "position_choose_fop", {"as_": THIRD}),
        ("invalid", "position_choose_fop", {"ref": "NETTED"}),
        ("wrong_status", "position_choose_dvp", {}),
    ):
        with refused(code):
            step(name, **OWN | fields)
    body = {"numbers": [Position.objects.get(trade="A").number]}
    told = send(client_of(limit=1), "post", "trade-positions/choose-fop/", body).json()
    assert told["results"][0]["errors"][0]["code"] == "over_limit"

    step("position_require_di", **OWN)
    step("position_choose_fop", **OWN)
    step("position_choose_dvp", **OWN)
    assert terms() == [
        ("DVP", 15_000, 750_000, "withdrawn"),
        ("FOP", 15_000, 0, "withdrawn"),
        ("DVP", 15_000, 750_000, "open"),
    ]
    assert Position.objects.get(trade="A", closed_at=None).di_required
    assert [each for each in audit() if each.faults] == []


def test_a_part_is_delivered_only_fop_and_the_rest_stays_open(broker):
    advance("2026-03-03 09:30")
    with refused("invalid", "quantity"):
        step("position_di", quantity=4_000, **OWN)
    step("position_choose_fop", **OWN)
    for code, quantity in (("insufficient_stock", 12_000), ("invalid", 15_001)):
        with refused(code):
            step("position_di", quantity=quantity, **OWN)
    assert len(terms()) == 2
    step("position_di", quantity=4_000, **OWN)
    assert terms()[1:] == [
        ("FOP", 15_000, 0, "withdrawn"),
        ("FOP", 4_000, 0, "settled"),
        ("FOP", 11_000, 0, "open"),
    ]
    advance("2026-03-03 10:30")
    assert (held(THIRD), settled_money("isolated")) == (4_000, {})
    assert [row["quantity"] for row in latest("CSESP04", THIRD).rows] == [4_000]
    assert [each for each in audit() if each.faults] == []

    _first, whole, part, rest = Position.objects.order_by("pk")
    assert (part.parent, rest.parent, rest.origin) == (whole, whole, "replacement")
    assert rest.number in broker.get(f"/trade-positions/{whole}/").text
    Position.objects.filter(pk=rest.pk).update(quantity=11_001)
    assert list(checks.successors_add_up(Scope())) == [
        f"The positions that replaced {whole} do not add up to it."
    ]
