"""No accepted input stops the clock. What a run cannot book is set aside, and reported."""

import datetime as dt
import random
from collections import Counter
from contextlib import suppress
from decimal import Decimal

import pytest

from ccass.books.accounts.models import Balance
from ccass.books.market.models import Alert, Clock, Run
from ccass.books.market.selectors import market_calendar, market_clock
from ccass.books.market.services.clock import clock_advance
from ccass.books.market.services.lock import market_lock
from ccass.books.market.services.setting_aside import book_each
from ccass.books.money.models import MoneyBalance, Posting
from ccass.books.money.services.ledger import credit, money_post
from ccass.core import parse
from ccass.core.accounts import SubAccount
from ccass.core.actors import SYSTEM
from ccass.core.amounts import MAX_QUANTITY
from ccass.core.events import Event
from ccass.core.refusals import Refusal
from ccass.core.work import Work
from ccass.features.nominee import checks
from ccass.features.nominee.admin import DIVIDENDS
from ccass.features.nominee.models import Dividend
from ccass.foundation.db import bulk
from ccass.operating.operations import registers
from ccass.operating.timetable import work
from ccass.operating.timetable.runner import run_due
from ccass.practice.scenarios import setup
from ccass.practice.scenarios.player import audit_faults
from ccass.practice.scenarios.steps import STEPS
from ccass.practice.scenarios.yaml_reading import MistakeError
from ccass.practice.simulation.admin import COUNTERPARTIES
from tests.support import extremes
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    TODAY,
    advance,
    client_of,
    held,
    pair,
    refused,
    save,
    send,
    si,
    standing,
)

#: The last days of the calendar, and the end of a quarter.
STARTS = ("2027-12-20 09:40", "2026-03-26 09:40")
NEXT_DAY = "2026-03-03"


@pytest.mark.django_db
@pytest.mark.parametrize(
    "seed",
    [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 6))],
)
def test_five_days_run_after_any_accepted_inputs(seed):
    chance, accepted = random.Random(seed), Counter()
    setup.set_up(extremes.scenario(STARTS[seed % 2], ("2026", "original", "t1")[seed % 3]))
    inputs = extremes.Inputs(chance)
    for hours in (0, 4, 4, 16, 4, 20):
        go_on(dt.timedelta(hours=hours))
        for _ in range(40):
            name, fields = inputs.step()
            with suppress(Refusal, MistakeError):
                STEPS[name](fields)
                accepted[name] += 1
    assert accepted.total() > 50, accepted
    start = market_clock().read().now
    days = 0
    while days < 5 and (now := go_on(dt.timedelta(days=1))).date() != start.date():
        days, start = days + market_calendar().is_business_day(now.date()), now
    assert audit_faults() == []
    assert not [run.summary for run in Run.objects.all() if "NOT DONE" in run.summary]
    assert set(Alert.objects.values_list("kind", flat=True)) <= {"set_aside"}


def go_on(span):
    """But not past the calendar's end."""
    to = min(market_clock().read().now + span, parse.moment("2027-12-31 23:59"))
    clock_advance(actor=SYSTEM, to=to)
    run_due()
    assert market_clock().read() == (to, False)
    return to


def alerts():
    return [each.text for each in Alert.objects.order_by("pk")]


def test_a_counterparty_leaves_what_it_cannot_provide(market):
    save(registers.PARTICIPANTS, {"id": "K00001", "name": "Bank"})
    by_hand = {"bank": "manual", "designated_bank": "K00001"}
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "First", **by_hand})
    save(COUNTERPARTIES, {"participant": CUSTODIAN, "behaviour": "matches"})
    save(registers.HOLDINGS, {"participant": BROKER, "stock": 1, "quantity": MAX_QUANTITY})
    si(quantity=MAX_QUANTITY, payment="FOP", amount="")
    for _ in range(2):
        si(type="R", quantity=MAX_QUANTITY, payment="RDP")
    advance("10:30")
    assert held(CUSTODIAN) == 2 * MAX_QUANTITY
    five = si(type="R", quantity=5, payment="FOP", amount="")
    advance("12:00")
    assert (standing(five).status, held(CUSTODIAN)) == ("matched", 2 * MAX_QUANTITY)
    advance("16:00")
    assert (standing(five).status, alerts(), audit_faults()) == ("settled", [], [])


def announce(stock=1, rate="999.99"):
    terms = {"record_date": TODAY, "payment_date": NEXT_DAY}
    save(DIVIDENDS, {"stock": stock, "rate": rate, **terms})


def load_960_holdings():
    firms = [f"C1{number:04}" for number in range(60)]
    save(registers.PARTICIPANTS, *({"id": firm, "name": firm} for firm in firms))
    most = {"stock": 1, "quantity": MAX_QUANTITY}
    rows = ({"participant": f, "account": n, **most} for f in firms for n in range(1, 17))
    save(registers.HOLDINGS, *rows)


def test_a_dividend_too_large_to_book_is_refused(market):
    load_960_holdings()
    with refused("invalid", "rate") as caught:
        announce()
    assert "at most 10,000,000,000,000" in caught.value.message
    announce(rate="0.1")


def test_a_dividend_that_has_outgrown_the_books_is_cancelled_and_the_other_is_paid(operator):
    save(registers.HOLDINGS, {"participant": THIRD, "stock": 2, "quantity": 10})
    announce()
    announce(stock=2, rate="3")
    load_960_holdings()
    told = operator.post("/clock/advance/", {"to": f"{NEXT_DAY} 08:00"}, follow=True).text
    run_due()
    assert list(Dividend.objects.order_by("pk").values_list("cancelled", flat=True)) == [1, 0]
    assert [(p.payee, p.amount) for p in Posting.objects.filter(cause="dividend")] == [(THIRD, 30)]
    (text,) = alerts()
    assert text.startswith("Dividend E00000001 of 00001 was set aside.")
    assert text.endswith("It has been cancelled.")
    assert "Alerts to read" in told + operator.get("/operator/day/").text
    assert audit_faults() == []


def test_a_dividend_that_an_earlier_release_recorded_does_not_hold_up_the_day(market, monkeypatch):
    load_960_holdings()
    monkeypatch.setattr(checks, "MOST_IN_ALL", Decimal(10**20))
    announce()
    ours, _ = pair(settlement_date=NEXT_DAY)
    advance(f"{NEXT_DAY} 23:00")
    too_large = "A figure is too large for the books."
    assert alerts() == [f"Dividend E00000001 of 00001 was set aside. {too_large}"]
    assert (standing(ours).status, audit_faults()) == ("settled", [])


def test_a_balance_never_overflows_and_the_audit_adds_up_any_turnover(market):
    def post(amounts):
        lines = [credit(BROKER, SubAccount.BILLING, "HKD", n, "opening", "") for n in amounts]
        money_post(now, lines)

    large = Decimal("50000000000000000.01")
    with market_lock(SYSTEM, None) as now:
        post([large])
        assert book_each(now, [Decimal(1), large, Decimal(2)], post, str) == [1, 2]
        for amount in (-large, large, -large):
            post([amount])
    assert MoneyBalance.objects.get(participant=BROKER).amount == 3
    assert (len(alerts()), audit_faults()) == (1, [])


def test_an_event_that_cannot_be_booked_at_all_is_undone_and_the_clock_goes_on(market, monkeypatch):
    def overflow(now):
        Balance.objects.update(quantity=0)
        bulk.update(Balance, ["quantity"], [(2**63, Balance.objects.first().pk)])

    monkeypatch.setitem(work.STEPS, Work.TRANSFER, overflow)
    ours, _ = pair()
    advance("10:30")
    assert alerts() == ["STI run was set aside. A figure is too large for the books."]
    assert "NOT DONE" in Run.objects.get(event=Event.STI).summary
    assert (standing(ours).status, held()) == ("settled", 9_900)


def test_a_fault_of_the_program_is_not_set_aside(market, monkeypatch):
    monkeypatch.setitem(work.STEPS, Work.TRANSFER, lambda now: {}["absent"])
    with pytest.raises(KeyError):
        advance("10:30")
    assert alerts() == []


@pytest.mark.parametrize("keys", [["from_the_future"], ["matching_1", "from_the_future"]])
def test_a_slot_that_the_code_does_not_know_is_a_clear_failure(operator, keys):
    Clock.objects.update(slots_left=keys)
    with refused("not_available"):
        advance("10:00")
    told = send(operator, "get", "operator/runs/status/").json()
    assert (told["state"], Run.objects.count()) == ("failed", 0)
    assert "does not know: from_the_future." in told["cause"]
    assert "from_the_future" in operator.get("/operator/day/").text


def test_the_operator_acknowledges_an_alert_once(operator):
    Balance.objects.filter(participant=BROKER).update(quantity=1)
    advance("23:00")
    (alert,) = send(operator, "get", "operator/alerts/").json()["results"]
    assert (alert["kind"], "Stock is conserved" in alert["text"]) == ("audit_failed", True)
    assert "Alerts to read" in operator.get("/operator/day/").text

    body = {"numbers": [str(alert["id"]), "999", "x"]}
    assert send(client_of(), "post", "operator/alerts/acknowledge/", body).status_code == 403
    for first in ([], ["already_done"]):
        results = send(operator, "post", "operator/alerts/acknowledge/", body).json()["results"]
        codes = [[error["code"] for error in each["errors"]] for each in results]
        assert codes == [first, ["not_found"], ["not_found"]]
    assert "Alerts to read" not in operator.get("/operator/day/").text
    assert send(operator, "get", "audit-trail/?limit=1000").text.count('"acknowledge"') == 1
