"""A sandbox's faults, and a reset that plays steps."""

import datetime as dt

import pytest
from django.utils import timezone

from ccass.books.market.models import Clock, Run
from ccass.channels.swift.services import swift_submit
from ccass.features.instructions.models import Instruction
from ccass.operating.operations import registers
from ccass.operating.timetable.runner import run_due
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    DELIVERY,
    advance,
    clerk,
    client_of,
    save,
    send,
    si,
)
from tests.support.swift_messages import BROKER_BIC, MT543

SCENARIO = """
title: A reset that plays
start: 2026-03-02 08:00
participants: [{id: B00001}, {id: C00001}]
securities: [{code: 1, price: 10}]
holdings: [{participant: B00001, stock: 1, quantity: 100}]
steps:
  - si_pair: {ref: A, from: B00001, to: C00001, date: 2026-03-02, stock: 1, quantity: 100,
              payment: FOP}
  - advance: 2026-03-02 10:30
  - expect: {si: [{participant: B00001, ref: A, status: settled}]}
"""


@pytest.fixture
def fault(operator, settings):
    settings.SANDBOX = True

    def make(kind, **fields):
        return send(operator, "post", "operator/faults/", {"kind": kind, **fields})

    return make


def keyed(client):
    headers = {"Idempotency-Key": "one"}
    return client.post("/api/v1/instructions/", DELIVERY, "application/json", headers=headers)


@pytest.mark.parametrize(
    ("kind", "status", "made"),
    [("unavailable", 503, 0), ("throttled", 429, 0), ("lost_answer", 504, 1)],
)
def test_a_write_that_meets_a_fault_is_done_once_when_it_is_sent_again(
    broker, fault, kind, status, made
):
    assert fault(kind, count=2, seconds=7).status_code == 201
    answers = [keyed(broker) for _ in range(2)]
    assert {(each.status_code, each["Retry-After"]) for each in answers} == {(status, "7")}
    assert Instruction.objects.count() == made
    assert keyed(broker).status_code == 201
    assert Instruction.objects.count() == 1


def test_a_fault_waits_for_its_firm_and_its_route_and_can_be_cancelled(broker, operator, fault):
    number = fault("unavailable", participant=BROKER, route="/api/v1/instr", count=5).json()["id"]
    others = ((client_of(CUSTODIAN), "instructions/"), (broker, "clock/"), (operator, "clock/"))
    assert {send(client, "get", route).status_code for client, route in others} == {200}
    assert send(broker, "get", "instructions/").status_code == 503
    assert send(operator, "get", "operator/faults/").json()["results"][0]["left"] == 4
    send(operator, "post", "operator/faults/cancel/", {"numbers": [str(number)]})
    assert send(broker, "get", "instructions/").status_code == 200


def test_events_and_messages_come_twice_once_there_are_any(broker, fault):
    fault("duplicate_event")
    fault("duplicate_message", count=2)
    assert send(broker, "get", "events/").json()["results"] == []
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "First", "bic": BROKER_BIC})
    si()
    swift_submit(actor=clerk(), text=MT543)
    fin = send(broker, "get", "swift/outbound.fin").text
    for route in ("events/", "swift/outbound/"):
        twice, once = (send(broker, "get", route).json()["results"] for _ in range(2))
        assert twice == once * 2 != []
    assert fin == send(broker, "get", "swift/outbound.fin").text * 2


def test_a_late_run_waits_is_reported_and_then_runs(broker, operator, fault):
    fault("late_run", seconds=600)
    advance("10:30")
    assert not Run.objects.exists()
    assert send(broker, "get", "clock/").json()["running"]
    assert "holding it back" in operator.get("/operator/runs/").text
    Clock.objects.update(held_until=timezone.now() - dt.timedelta(seconds=1))
    run_due()
    assert Run.objects.latest("pk").slot == "batch_1"


def test_a_fault_is_refused_with_its_field_and_outside_a_sandbox(fault, settings):
    refusals = [fault("late_run", route="events/"), fault("throttled", participant="B99999")]
    assert [each.json()["errors"][0]["field"] for each in refusals] == ["route", "participant"]
    settings.SANDBOX = False
    assert fault("throttled").json()["errors"][0]["code"] == "not_available"


def test_a_reset_plays_steps_only_if_asked_and_then_whole_or_not_at_all(operator, fault):
    def reset(scenario=SCENARIO, **more):
        return send(operator, "post", "operator/reset/", {"scenario": scenario, **more}).json()

    fault("throttled")
    assert reset()["now"].startswith("2026-03-02T08:00")
    assert not Instruction.objects.exists()
    assert send(operator, "get", "operator/faults/").json()["results"] == []
    assert reset(steps=True)["now"].startswith("2026-03-02T10:30")
    wrong = reset(SCENARIO.replace("quantity: 100}]", "quantity: 1}]"), steps=True)
    assert "step 3 (expect)" in wrong["errors"][0]["message"]
    assert Instruction.objects.filter(position__status="settled").count() == 2
