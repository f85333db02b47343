"""The transfer rules that differ between the rule books `original` and `2026`."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal

import pytest

from ccass.books.accounts.models import Hold
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.lock import market_lock
from ccass.books.money.models import Charge
from ccass.channels.enquiries.forecast.selectors import Forecast
from ccass.channels.enquiries.funding.estimates import estimates
from ccass.core import parse
from ccass.core.actors import SYSTEM
from ccass.features.transfers import kinds
from ccass.features.transfers.audit import withdrawals_withheld
from ccass.features.transfers.fees import unbilled_stis
from ccass.features.transfers.models import Transfer
from ccass.features.transfers.services import decisions
from ccass.features.transfers.services.input import account_transfer
from ccass.features.transfers.services.runs import transfers_purge
from ccass.foundation.db.scope import Scope
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from ccass.operating.operations.services import market_open
from tests.support.advice import hold
from tests.support.helpers import (
    BROKER,
    act,
    adopt,
    advance,
    clerk,
    held,
    pair,
    refused,
    save,
    send,
    ssa,
    transfer,
    upload,
)

under_2026 = pytest.mark.rules("2026")
each_book = pytest.mark.parametrize("is_2026", [False, pytest.param(True, marks=under_2026)])


def status(each):
    return Transfer.objects.get(pk=each.pk).status


def mass(source, target, actor=None):
    record = kinds.WHOLE_ACCOUNT.make(from_account=source, to_account=target)
    return account_transfer(actor=actor or clerk(), record=record)


def fees(kind):
    return list(Charge.objects.filter(fee=kind).order_by("pk").values_list("amount", flat=True))


def estimated(what):
    play = Forecast.of(BROKER, market_clock().read().now, dt.date.max).plays[0]
    return [(f"{e.at:%m-%d}", -e.amount) for e in estimates(play) if e.what == what]


def with_lots_of_500():
    save(registers.SECURITIES, {"code": 1, "name": "ALPHA", "lot": 500})


@each_book
def test_the_evening_runs_take_only_free_stis_as_the_forecast_says(market, is_2026):
    """6.2.1"""
    out = {"from_account": ssa(), "to_account": 2, "stock": 2}
    advance("16:30")
    paid, free = transfer("sti", payment="DVP", amount=10, **out), transfer("sti", **out)
    hold(BROKER, 200, account=21)
    play = Forecast.of(BROKER, market_clock().read().now).plays[0]
    times = [f"{play.transferred[each.number]:%d %H:%M}" for each in (paid, free)]
    assert times == (["03 09:15", "02 17:00"] if is_2026 else ["03 10:15"] * 2)
    advance("20:00")
    assert (status(paid), status(free)) == ("waiting", "settled" if is_2026 else "waiting")
    advance(f"2026-03-{times[0]}")
    assert status(paid) == "settled"


@under_2026
def test_a_dvp_sti_that_has_its_stock_needs_no_run_in_the_evening(market):
    """2.3.4"""
    hold(BROKER, 100, account=ssa())
    advance("19:20")
    out = {"from_account": 21, "to_account": 1, "stock": 2, "payment": "DVP", "amount": 10}
    assert transfer("sti", **out).status == "settled"


@each_book
def test_an_sti_is_delivered_on_input_on_a_half_day(market, is_2026):
    """2.3.4"""
    save(registers.HOLIDAYS, {"date": "2026-03-03", "kind": "half_day"})
    advance("2026-03-03 10:00")
    sti = transfer("sti", from_account=1, to_account=ssa())
    assert sti.status == ("settled" if is_2026 else "waiting")


@each_book
@pytest.mark.parametrize(
    ("source", "target", "field"),
    [(2, 3, "from_account"), (21, 1, "from_account"), (1, 19, "to_account")],
)
def test_a_mass_transfer_goes_only_from_account_1(market, is_2026, source, target, field):
    """2.3.4"""
    ssa()
    hold(BROKER, 5, account=source)
    if is_2026:
        with refused("account_not_allowed", field):
            mass(source, target)
    else:
        assert {each.status for each in mass(source, target)} == {"settled"}


@each_book
def test_each_mass_screen_keeps_to_its_own_kind_of_account(market, is_2026, broker):
    """2.3.4"""
    for screen, target, told in (("ati", ssa(), "A Mass ATI"), ("sti", 2, "A Mass STI")):
        page = broker.post(f"/transfers/mass-{screen}/", {"from_account": 1, "to_account": target})
        assert (f"{told} goes only to" in page.text, "ALPHA" in page.text) == (is_2026, not is_2026)


@under_2026
def test_mass_transfers_and_uploads_have_their_own_hours(market, broker):
    """6.2.1"""
    ssa()
    rows = "from_account,to_account,stock,quantity\n1,{},1,{}\n"
    advance("19:30")
    with refused("closed"):
        transfer("ati", from_account=1, to_account=2)
    assert "is closed" in broker.get("/transfers/ati/").text
    assert "is closed" not in broker.get("/transfers/mass-ati/").text
    (pending,) = mass(1, 2, replace(clerk(), username="maker", limit=0))
    assert act(decisions.transfer_authorise, pending).status == "settled"
    hold(BROKER, 100, stock=1)

    advance("19:45")
    assert "Mass ATI and Mass STI is closed" in broker.get("/transfers/mass-sti/").text
    with refused("closed"):
        mass(1, 21)
    upload(rows.format(3, 1), "ati")
    upload(rows.format(21, 2), "sti")
    advance("20:00")
    with refused("closed"):
        upload(rows.format(3, 4), "ati")
    advance("2026-03-03 07:15")
    upload(rows.format(3, 8), "ati")
    assert (held(account=3), held(account=21)) == (9, 2)


def test_in_original_mass_transfers_and_uploads_close_with_the_rest(market):
    """6.2.1"""
    advance("19:00")
    with refused("closed"):
        mass(1, 2)
    advance("19:45")
    with refused("closed"):
        upload("from_account,to_account,stock,quantity\n1,2,1,1\n", "ati")


@each_book
@pytest.mark.parametrize("kind", ["deposit", "withdrawal"])
def test_no_deposit_or_withdrawal_is_under_a_secondary_counter(market, is_2026, kind):
    """7.2.5"""
    advance("09:30")
    if is_2026:
        with refused("not_available", "stock") as caught:
            transfer(kind, stock=80001)
        assert "under 00001" in caught.value.message
    else:
        assert transfer(kind, stock=80001).stock_id == "00001"
    assert transfer("ati", stock=80001, from_account=1, to_account=2).status == "settled"


@each_book
def test_a_withdrawal_of_board_lots_is_debited_and_charged_at_once(market, is_2026):
    """7.4.5, 21.5"""
    with_lots_of_500()
    advance("09:30")
    withdrawal = transfer(
        "withdrawal", actor=replace(clerk(), username="m", limit=0), quantity=1500
    )
    assert held() == 10_000
    act(decisions.transfer_authorise, withdrawal)
    assert (status(withdrawal), held()) == (("settled", 8500) if is_2026 else ("submitted", 10_000))
    if not is_2026:
        act(decisions.deposit_accept, withdrawal, SYSTEM)
    assert fees("withdrawal") == ([Decimal("10.50")] if is_2026 else [])


@under_2026
@pytest.mark.parametrize("is_accepted", [True, False])
def test_an_odd_lot_is_withheld_until_the_operator_decides(market, broker, is_accepted):
    """7.4.6, 21.5"""
    with_lots_of_500()
    advance("09:30")
    withdrawal = transfer("withdrawal", actor=replace(clerk(), username="m", limit=0), quantity=501)
    act(decisions.transfer_authorise, withdrawal)
    (row,) = send(broker, "get", "stock-balances/").json()["results"]
    assert (row["quantity"], row["free"], row["reserved"]) == (10_000, 9499, 501)
    assert estimated("Stock withdrawal fee") == [("03-02", 7)]
    with refused("insufficient_stock"):
        transfer("ati", from_account=1, to_account=2, quantity=9500)
    with refused("wrong_status"):
        act(decisions.transfer_delete, withdrawal)
    transfer("ati", from_account=1, to_account=2, quantity=9499)
    with market_lock(SYSTEM, None) as now:
        assert transfers_purge(now, dt.date(2026, 4, 1)) == 0
    assert [each for each in audit() if each.faults] == []

    act(decisions.deposit_accept if is_accepted else decisions.deposit_reject, withdrawal, SYSTEM)
    assert (held(), fees("withdrawal")) == ((0, [Decimal(7)]) if is_accepted else (501, []))
    if not is_accepted:
        transfer("ati", from_account=1, to_account=2, quantity=501)
    assert [each for each in audit() if each.faults] == []


def test_a_withdrawal_that_was_input_under_original_stays_free_under_the_next_book(market):
    """7.4.6"""
    with_lots_of_500()
    advance("09:30")
    withdrawal = transfer("withdrawal", quantity=1)
    adopt("2026", "2026-03-03")
    advance("2026-03-03 09:30")
    transfer("ati", from_account=1, to_account=2, quantity=10_000)
    assert act(decisions.transfer_delete, withdrawal).status == "deleted"


def test_each_sti_is_billed_once_by_the_book_that_it_was_input_under(db):
    """21.11A"""

    def stis(count):
        for _ in range(count):
            transfer("sti", from_account=1, to_account=21, quantity=1)

    market_open(actor=SYSTEM, start=parse.moment("2026-03-26 10:00"))
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "Broker"})
    save(registers.SECURITIES, {"code": 1, "name": "ALPHA"})
    ssa()
    stis(1)
    adopt("2026", "2026-03-27")
    advance("2026-03-27 10:00")
    stis(2)
    advance("2026-03-31 10:00")
    assert fees("si_input") == [1]
    stis(1)
    assert estimated("SI input fee") == [("03-31", 3)]
    advance("2026-03-31 19:20")
    assert fees("si_input") == [1, 3]
    stis(1)  # This is too late for March's bill.
    assert (estimated("SI input fee"), unbilled_stis().count()) == ([], 1)


@each_book
def test_stock_passes_between_special_participants_only_with_leave(market, is_2026):
    """Rule 4206 (4). Each has an ID of its own, so only an SI can take stock to the other."""
    house, first, second = "A00001", "A00002", "A00003"
    special = ({"id": each, "name": each, "clearing_house": house} for each in (first, second))
    save(registers.PARTICIPANTS, {"id": house, "name": "House"}, *special)
    hold(first, 200, stock=1)
    assert transfer("ati", first, from_account=1, to_account=2).status == "settled"
    free = {"payment": "FOP", "amount": ""}
    for leave_for in (first, house) if is_2026 else ():
        with refused("not_available"):
            pair(first, second, **free)
        save(registers.PARTICIPANTS, {"id": leave_for, "name": "With leave", "has_leave": True})
    pair(first, second, **free)
    advance("10:30")
    assert held(second) == 100


@pytest.mark.rules("2026")
def test_the_audit_sees_withheld_stock_that_no_withdrawal_accounts_for(market):
    advance("09:30")
    transfer("withdrawal", quantity=150)
    assert list(withdrawals_withheld(Scope())) == []
    Hold.objects.update(quantity=149)
    (fault,) = withdrawals_withheld(Scope())
    assert BROKER in fault
