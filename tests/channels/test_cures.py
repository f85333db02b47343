from dataclasses import replace

import pytest

from ccass.books.accounts.models import StockAccount
from ccass.core.actors import Right
from ccass.features.instructions.services.matched import si_hold
from ccass.operating.operations import registers
from tests.support.advice import hold, why
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    act,
    advance,
    clerk,
    pair,
    save,
    ssa,
    standing,
    trade,
    transfer,
)
from tests.support.helpers import si as one_side

TOMORROW = "2026-03-03"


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


def test_neither_a_clients_stock_nor_what_another_delivery_needs_is_offered(market):
    hold(BROKER, 100, account=2, stock=2)
    hold(BROKER, 100, account=3)
    hold(BROKER, 100, account=ssa())
    si, _ = pair(stock=2)
    pair(stock=2, account=2, amount=1, settlement_date=TOMORROW)
    advance("09:15")
    assert why(si).cure == "An ATI can bring 100 from account 3."
    StockAccount.objects.filter(participant=BROKER, number=3).update(holds_clients_stock=True)
    assert why(si).cure.startswith("Borrow 100 by an SI")


def test_the_other_side_is_input_into_the_account_that_is_short(broker):
    si, _ = pair(stock=2, account=2)
    hold(THIRD, 100)
    one_side(THIRD, counterparty=BROKER, stock=2)
    advance("09:15")
    told = why(si)
    filled = broker.get(told.url).context["form"].initial
    assert (told.action, str(filled["account"])) == ("Input the other side", "2")
    sent = {name: value for name, value in filled.items() if value not in (None, False)}
    assert broker.post(told.url, sent | {"step": "confirm"}).status_code == 302
    assert not why(si).url
    advance("12:00")
    assert standing(si).status == "settled"


def test_no_cure_is_offered_without_the_right_or_once_its_window_has_closed(market):
    hold(BROKER, 100, account=2)
    si, _ = pair(stock=2)
    advance("09:15")
    reader = replace(clerk(), rights=clerk().rights - {Right.ATI_INPUT})
    assert (why(si).action, why(si, reader).action) == ("Input ATI", "")
    advance("21:00")
    assert not why(si).url
    assert "closed" in why(si).cure


def test_a_cure_that_waits_for_a_checker_is_not_offered_again(market):
    hold(BROKER, 100, account=2)
    si, _ = pair(stock=2)
    save(registers.PRICES, {"stock": 2, "date": "2026-02-27", "price": 50})
    advance("09:15")
    maker, checker = replace(clerk(), limit=1), replace(clerk(), username="checker")
    assert "another user must then authorise it" in why(si, maker).cure
    ati = transfer("ati", stock=2, from_account=2, to_account=1, actor=maker)
    assert why(si, maker).cure == f"{ati.number} would bring some, once it is authorised."
    assert (why(si, maker).action, why(si, checker).action) == ("See it", "Authorise")


def test_a_cure_names_the_delivery_that_it_would_leave_short(market):
    hold(BROKER, 100)
    held_back = one_side(stock=2, amount=9000, hold=True)
    one_side(CUSTODIAN, type="R", counterparty=BROKER, stock=2, amount=9000)
    other, _ = pair(stock=2)
    advance("09:15")
    assert why(held_back).cure == f"Release your hold. That could leave {other.number} short."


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
    si = one_side(**ours)
    one_side(CUSTODIAN, type="R", counterparty=BROKER, stock=ours.get("stock", 1))
    advance("10:00")
    told = why(si)
    assert (told.cause[: len(cause)], told.action) == (cause, action)
    assert broker.get(told.url).status_code == 200
    assert told.cause in broker.get(f"/si/{si.number}/").text


def test_a_hold_is_blamed_on_whoever_set_it(market):
    si, theirs = pair()
    advance("09:15")
    act(si_hold, theirs)
    assert (why(si).cure, why(si).url) == (f"Ask {CUSTODIAN} to release it.", "")
    act(si_hold, si)
    assert (why(si).cause, why(si).url) == (f"You and {CUSTODIAN} have both put it on hold.", "")


def test_stock_that_is_not_paid_for_and_an_unpaid_rdp_are_explained(market):
    save(registers.PARTICIPANTS, {"id": "K00001", "name": "Bank"})
    slow = {"designated_bank": "K00001", "bank": "manual"}
    save(registers.PARTICIPANTS, {"id": CUSTODIAN, "name": "Custodian", **slow})
    trade(time="2026-02-27 10:00", seller=BROKER, buyer=THIRD)
    onward, _ = pair(THIRD, CUSTODIAN, settlement_date=TOMORROW)
    paid_at_once, _ = pair(payment="RDP", settlement_date=TOMORROW)
    advance(f"{TOMORROW} 10:30")
    assert (why(onward).rule, why(onward).cure) == ("10A.14", "Prepay HKD 5,000.00 to free it.")
    assert "wait for the RDP payment" in why(paid_at_once).cause


def test_it_borrows_only_what_no_receipt_brings_and_first_looks_for_one_unmatched(market):
    si, _ = pair(stock=2, quantity=1000)
    pair(THIRD, BROKER, stock=2, quantity=900)
    advance("09:15")
    loan = "/si/input/?type=R&payment=FOP&purpose=L&stock=00002&account=1&quantity=100&"
    assert why(si).url.startswith(loan)
    offer = one_side(CUSTODIAN, counterparty=BROKER, stock=2)
    advance("10:00")
    assert why(si).url == f"/si/counterparty/{offer.number}/?account=1"
    one_side(type="R", stock=2)
    assert not why(si).url


def test_no_stock_is_offered_from_another_client_or_from_an_account_that_is_short_itself(market):
    hold(BROKER, 60, account=2)
    hold(BROKER, 500, account=ssa())
    clients = one_side(stock=2, account=ssa())
    one_side(CUSTODIAN, type="R", counterparty=BROKER, stock=2)
    pair(stock=2, account=2, quantity=101)
    advance("09:15")
    assert why(clients).cure.startswith("Borrow 100 by an SI")


def test_one_ati_brings_enough_for_a_delivery_and_for_the_one_that_would_take_its_stock(market):
    hold(BROKER, 1000, account=2)
    hold(BROKER, 1000, account=3)
    pair(stock=2, quantity=300, amount=9000)
    si, _ = pair(stock=2, quantity=300)
    advance("09:15")
    assert why(si).cure == "An ATI can bring 600 from account 2."


def test_a_run_of_another_day_is_named_with_its_date(market):
    advance("17:00")
    si, _theirs = pair(settlement_date="2026-03-03")
    advance("18:00")
    assert why(si).cause == "As things stand, the 10:30 run of 2026-03-03 will settle it."
