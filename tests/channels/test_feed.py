from types import SimpleNamespace
from unittest.mock import ANY

import pytest

from ccass.books.market.services.lock import lock_held
from ccass.channels.enquiries import feed
from ccass.core.actors import SYSTEM
from ccass.features.instructions.services.matched import si_hold, si_release
from ccass.features.risk.layouts import DEMAND
from ccass.features.risk.services.demands import demand_make
from ccass.operating.operations import registers
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    act,
    advance,
    client_of,
    pair,
    save,
    send,
    si,
    trade,
    transfer,
)

pytestmark = pytest.mark.usefixtures("market")


def events(client, after=0, limit=1000):
    return send(client, "get", f"events/?after={after}&limit={limit}").json()


def types(client, number):
    return [each["type"] for each in events(client)["results"] if each["number"] == number]


def test_each_side_follows_its_own_si_and_a_bystander_sees_only_reports():
    ours, theirs = pair(payment="DVP", amount=5000)
    advance("10:00")
    act(si_hold, ours)
    act(si_release, ours)
    advance("2026-03-03 16:00")
    steps = ["unmatched", "matched", "on_hold", "matched", "settled"]
    for firm, own, other in ((BROKER, ours, theirs), (CUSTODIAN, theirs, ours)):
        client = client_of(firm)
        assert types(client, own.number) == [f"instruction.{step}" for step in steps]
        assert not types(client, other.number)
        assert "payment.paid" in {each["type"] for each in events(client)["results"]}
    assert {each["type"] for each in events(client_of(THIRD))["results"]} == {"report.ready"}


def test_trades_transfers_calls_and_buy_ins_are_told(broker):
    trade(stock=2, quantity=10**7)
    transfer("ati", from_account=1, to_account=2)
    advance("2026-03-04 22:00")
    told = {(each["type"], each["reason"]) for each in events(broker)["results"]}
    assert {("transfer.settled", ""), ("call.made", ""), ("buy_in.notified", "")} <= told
    assert any(kind.startswith("position.") and why == "insufficient_stock" for kind, why in told)


def test_small_pages_give_the_same_events_and_the_last_cursor_holds(broker):
    si()
    advance("12:00")
    read, page = [], {"cursor": 0, "more": True}
    while page["more"]:
        page = events(broker, page["cursor"], 3)
        read += page["results"]
    assert read == events(broker)["results"]
    assert len(read) > 6
    assert events(broker, page["cursor"]) == {
        "results": [],
        "cursor": page["cursor"],
        "epoch": page["epoch"],
        "more": False,
    }


def test_a_report_that_is_ready_can_be_fetched_and_a_subject_needs_its_right(broker):
    si()
    advance("10:00")
    ready = events(broker)["results"][-1]
    assert send(broker, "get", f"reports/{BROKER}/{ready['number']}.csv").status_code == 200
    narrow = events(client_of(BROKER, rights="si_enquire"))["results"]
    assert {each["type"] for each in narrow} == {"instruction.unmatched"}


def test_a_call_is_told_only_to_a_user_who_may_enquire_into_risk():
    demand_make(actor=SYSTEM, record=DEMAND.make(participant=BROKER, amount=9000, ground="cns"))
    for right, is_told in (("risk_enquire", True), ("money_enquire", False)):
        told = events(client_of(BROKER, rights=right))["results"]
        assert ("call.made" in {each["type"] for each in told}) == is_told


@pytest.fixture
def meanwhile(monkeypatch):
    """Stands in for time. Each sleep of a request does the next of these things, if any is left."""
    things, clock = [], SimpleNamespace(slept=0)

    def sleep(seconds):
        assert not lock_held()
        clock.slept += seconds
        if things:
            things.pop(0)()

    monkeypatch.setattr(feed, "time", SimpleNamespace(sleep=sleep, monotonic=lambda: clock.slept))
    clock.do = lambda *given: things.extend(given)
    return clock


def test_a_wait_ends_at_the_first_event_that_is_the_firms_own(broker, meanwhile):
    meanwhile.do(lambda: None, lambda: si(THIRD), si, si)
    page = send(broker, "get", "events/?wait=30").json()
    assert [each["number"] for each in page["results"]] == ["S00000002"]
    assert meanwhile.slept == pytest.approx(0.3)
    assert send(broker, "get", "events/?wait=30").json() == page
    assert meanwhile.slept == pytest.approx(0.3)


def test_a_wait_is_bounded_and_frees_its_place(broker, meanwhile, settings):
    for _ in range(settings.FEED_WAITERS + 1):
        before, answer = meanwhile.slept, send(broker, "get", "events/?wait=2&after=9")
        assert answer.json() == {"results": [], "cursor": 9, "epoch": ANY, "more": False}
        assert meanwhile.slept - before == pytest.approx(2, abs=0.11)
    for bad in ("31", "-1", "soon"):
        assert send(broker, "get", f"events/?wait={bad}").json()["errors"][0]["field"] == "wait"


def test_a_call_beyond_those_that_may_wait_is_answered_at_once(broker, meanwhile, settings):
    answers = []

    def call():
        answers.append(send(broker, "get", "events/?wait=1"))

    meanwhile.do(*[call] * settings.FEED_WAITERS)
    call()
    told = [(each.status_code, each.get("Retry-After")) for each in answers]
    assert told == [(200, "1")] + [(200, None)] * settings.FEED_WAITERS


def test_a_user_who_is_suspended_while_waiting_gets_no_news(broker, meanwhile):
    def suspend():
        save(registers.USERS, {"username": broker.user.username, "suspended": True})
        si()

    meanwhile.do(lambda: None, suspend)
    assert send(broker, "get", "events/?wait=30").status_code == 401
