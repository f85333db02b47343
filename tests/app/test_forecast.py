import random

import pytest

from ccass.enquiries.forecast.selectors import forecasts
from ccass.enquiries.forecast.why import why_unsettled
from ccass.instructions.services.matched import di_input, si_hold
from ccass.market.selectors import market_clock
from ccass.operations import registers
from ccass.risk.services.collateral import positions_cover
from ccass.settlement.models import Position
from tests.app import tsf
from tests.app.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    act,
    advance,
    clerk,
    client_of,
    held,
    pair,
    save,
    ssa,
    standing,
    trade,
    transfer,
)
from tests.app.helpers import si as one_side
from tests.passes import first_pass_of_run

FIRMS, TOMORROW = (BROKER, CUSTODIAN, THIRD), "2026-03-03"


def forecast(client):
    return {row["position"]: row for row in client.get("/api/v1/forecast/").json()}


def hold(firm, quantity, stock=2, account=1):
    row = {"participant": firm, "stock": stock, "account": account, "quantity": quantity}
    save(registers.HOLDINGS, row)


def why(si):
    now = market_clock().read().now
    return why_unsettled(clerk(si.participant_id), now, standing(si).position_id)


@pytest.mark.parametrize("seed", range(2))
def test_a_forecast_is_the_first_pass_whatever_others_hold(market, seed):
    rnd = random.Random(seed)
    for seller, buyer, isolated in ((BROKER, THIRD, ""), (THIRD, BROKER, "I")):
        trade(time="2026-02-27 10:00", stock=2, seller=seller, buyer=buyer, isolated=isolated)
    advance(f"{TOMORROW} 08:00")
    for _ in range(14):
        terms = {
            "stock": 2,
            "quantity": rnd.choice([100, 200, 500]),
            "amount": rnd.randint(1, 9000),
        }
        flags = {name: rnd.random() < 0.1 for name in ("hold", "di_required")}
        pair(
            *rnd.sample(FIRMS, 2),
            payment=rnd.choice(["DVP", "FOP", "RDP"]),
            settlement_date=TOMORROW,
            **terms,
            **flags,
        )
    hold(BROKER, 650)
    advance(f"{TOMORROW} 10:29")
    broker = client_of(BROKER)
    before = forecast(broker)
    hold(CUSTODIAN, rnd.choice([100, 5000]))
    hold(THIRD, rnd.choice([100, 5000]))
    assert forecast(broker) == before

    with first_pass_of_run() as first:
        advance(f"{TOMORROW} 10:30")
    delivered = {each.number: each.quantity for each in first if each.deliverer == BROKER}
    assert delivered
    assert {n: row["delivers"] for n, row in before.items() if row["delivers"]} == delivered
    statuses = dict(Position.objects.values_list("pk", "status"))
    for number, row in before.items():
        if row["outlook"] in {"settles", "fails"}:
            assert (statuses[number] == "settled") == (row["outlook"] == "settles"), row


def test_one_stock_is_forecast_alone_unless_stock_on_hold_ties_it_to_the_others(market):
    def prospects(stock=""):
        (found,) = forecasts(THIRD, market_clock().read().now, stock=stock)
        return found.prospects

    trade(time="2026-02-27 10:00", seller=BROKER, buyer=THIRD)
    for stock in (1, 2):
        pair(THIRD, CUSTODIAN, stock=stock, settlement_date=TOMORROW)
    advance(f"{TOMORROW} 10:29")
    assert prospects("00001") == [p for p in prospects() if p.position.stock == "00001"]
    assert 0 < len(prospects("00001")) < len(prospects())
    advance(f"{TOMORROW} 10:30")
    assert [p.position.stock for p in prospects("00001")] == ["00001", "00002"]


def test_a_chain_depends_on_its_receipt_and_a_receipt_on_its_counterparty(market):
    pair(BROKER, CUSTODIAN)
    pair(CUSTODIAN, THIRD)
    pair(CUSTODIAN, THIRD, quantity=101)
    advance("10:00")
    rows = forecast(client_of(CUSTODIAN)).values()
    assert {(row["type"], row["quantity"]): row["outlook"] for row in rows} == {
        ("R", 100): "receipt",
        ("D", 100): "depends",
        ("D", 101): "fails",
    }


def test_overnight_it_allows_for_the_offsets_that_start_the_day(market):
    trade(time="2026-02-27 10:00", stock=80001, seller=THIRD, buyer=BROKER, quantity=100)
    trade(time="2026-02-27 10:00", stock=1, seller=BROKER, buyer=THIRD, quantity=300)
    advance("21:00")
    rows = forecast(client_of(BROKER)).values()
    assert [(row["outlook"], row["delivers"]) for row in rows] == [
        ("settles", 200),
        ("offset", None),
    ]
    advance("2026-03-03 10:30")
    assert held() == 10_000 - 200


def test_rdp_that_only_the_final_run_is_left_for_needs_a_di(market):
    advance("15:00")
    si, _ = pair(payment="RDP")
    advance("15:15")
    (task,) = [
        t for t in client_of(BROKER).get("/api/v1/today/").json() if t["heading"] == "failing"
    ]
    assert (task["deadline"][11:16], why(si).cure) == ("15:30", "Input a DI before 15:30.")
    act(di_input, si)
    assert standing(si).status == "shares_on_hold"


def test_it_needs_the_right_to_see_balances_too(market):
    si, _ = pair()
    advance("09:15")
    client = client_of(BROKER, "position_enquire si_enquire")
    assert client.get("/api/v1/forecast/").status_code == 403
    assert "Why it has not settled" not in client.get(f"/si/{si.number}/").text


def test_a_short_is_cured_by_the_ati_that_it_offers(broker):
    hold(BROKER, 30)
    hold(BROKER, 50, account=2)
    hold(BROKER, 500, account=3)
    si, theirs = pair(stock=2)
    advance("10:30")
    told = why(si)
    assert told.cause == "Account 1 lacks 70 of 00002 for its deliveries."
    assert (told.cure, told.rule) == ("An ATI can bring 70 from account 3.", "13.3.4")
    assert why(theirs).cause == f"It settles when {BROKER} delivers."

    filled = broker.get(told.url).context["form"].initial
    assert broker.post(told.url, filled | {"step": "confirm"}).status_code == 302
    assert why(si).cause == "As things stand, the 12:00 run will settle it."
    advance("12:00")
    assert (standing(si).status, why(si)) == ("settled", None)


def test_stock_in_an_ssa_comes_by_sti_and_what_another_delivery_needs_is_not_offered(market):
    hold(BROKER, 100, account=2)
    hold(BROKER, 60, account=ssa())
    si, _ = pair(stock=2)
    pair(stock=2, account=2, amount=1)
    advance("09:15")
    assert why(si).cure == "An STI can bring 60 from account 21."
    transfer("sti", stock=2, from_account=21, to_account=1)
    assert why(si).cure == "An STI that would bring it is still waiting."


@pytest.mark.parametrize(
    ("ours", "cause", "action"),
    [
        ({"stock": 2}, "Account 1 lacks 100", "Input SI"),
        ({"hold": True}, "You have put it on hold.", "Release"),
        ({"di_required": True}, "It needs a DI", "Input DI"),
        ({"linkage": "L"}, "It waits for the receipt linked by L.", "Input DI"),
    ],
)
def test_each_cause_has_a_function_that_cures_it(broker, ours, cause, action):
    si, _ = pair(**ours)
    advance("09:15")
    told = why(si)
    assert (told.cause[: len(cause)], told.action) == (cause, action)
    assert broker.get(told.url).status_code == 200
    assert told.cause in broker.get(f"/si/{si.number}/").text


def test_a_hold_is_blamed_on_whoever_set_it(market):
    si, theirs = pair()
    advance("09:15")
    act(si_hold, theirs)
    assert (why(si).cure, why(si).url) == (f"Ask {CUSTODIAN} to release it.", "")


def test_stock_that_is_not_paid_for_and_an_unpaid_rdp_are_explained(market):
    save(registers.PARTICIPANTS, {"id": "K00001", "name": "Bank"})
    slow = {"designated_bank": "K00001", "bank": "manual"}
    save(registers.PARTICIPANTS, {"id": CUSTODIAN, "name": "Custodian", **slow})
    trade(time="2026-02-27 10:00", seller=BROKER, buyer=THIRD)
    onward, _ = pair(THIRD, CUSTODIAN, settlement_date=TOMORROW)
    paid_at_once, _ = pair(payment="RDP", settlement_date=TOMORROW)
    advance(f"{TOMORROW} 10:30")
    assert (why(onward).rule, why(onward).url) == ("10A.14", "/on-hold/")
    assert "wait for the RDP payment" in why(paid_at_once).cause


def test_it_borrows_only_what_no_receipt_brings_and_first_looks_for_one_unmatched(market):
    si, _ = pair(stock=2, quantity=1000)
    pair(THIRD, BROKER, stock=2, quantity=900)
    advance("09:15")
    assert (
        why(si).url == "/si/input/?type=R&payment=FOP&purpose=L&stock=00002&account=1&quantity=100"
    )
    offer = one_side(CUSTODIAN, counterparty=BROKER, stock=2)
    advance("10:00")
    assert why(si).url == f"/si/counterparty/{offer.number}/"
    receipt = one_side(type="R", stock=2)
    assert why(si).url == f"/si/{receipt.number}/"


def test_no_stock_is_offered_from_another_client_or_from_an_account_that_is_short_itself(market):
    hold(BROKER, 60, account=2)
    hold(BROKER, 500, account=ssa())
    clients = one_side(stock=2, account=ssa())
    one_side(CUSTODIAN, type="R", counterparty=BROKER, stock=2)
    pair(stock=2, account=2, quantity=101)
    advance("09:15")
    assert why(clients).cure.startswith("No other account can spare any.")


def test_china_connect_sis_that_wait_for_the_evening_compete_for_stock(market):
    save(registers.SECURITIES, {"code": 600001, "name": "DELTA"})
    hold(BROKER, 100, stock=90001)
    for amount in (5000, 9000):
        pair(stock=90001, amount=amount)
    advance("11:45")
    rows = forecast(client_of(BROKER)).values()
    assert {row["amount"]: row["outlook"] for row in rows} == {
        "9000.00": "later",
        "5000.00": "fails",
    }


def test_a_tsf_mismatch_is_told_to_both_sides(facility):
    ours = one_side(stock=tsf.Y, account=18)
    theirs = one_side(CUSTODIAN, type="R", counterparty=BROKER, stock=tsf.Y)
    advance("10:01")
    assert why(ours).cause == why(theirs).cause == "Only one side names a TSF account."


def test_what_the_night_will_bring_is_not_to_be_borrowed(market):
    """Specific collateral goes to account 1, and stock on hold is paid for."""
    save(registers.PRICES, {"stock": 2, "date": "2026-02-27", "price": 50})
    trade(time="2026-02-27 10:00", buyer=THIRD)
    hold(BROKER, 100)
    trade(stock=2)
    advance(f"{TOMORROW} 11:00")
    short = Position.objects.get(deliverer=BROKER, stock="00002")
    positions_cover(actor=clerk(), numbers=[short.pk])
    onward, _ = pair(THIRD, CUSTODIAN, settlement_date="2026-03-04", quantity=100)
    advance(f"{TOMORROW} 17:05")
    assert forecast(client_of(BROKER))[short.pk]["outlook"] == "settles"
    assert forecast(client_of(THIRD))[standing(onward).position_id]["outlook"] == "depends"
