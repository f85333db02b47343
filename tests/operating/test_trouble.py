"""The operator's warning that a run has failed or is late."""

import datetime as dt

import pytest
from django.db.models import F
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from ccass.books.accounts.models import Balance
from ccass.books.market.models import Clock, Run
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.clock import clock_advance, clock_retry, clock_set_speed
from ccass.books.reports.models import Edition
from ccass.books.settlement.services.settling import ConservationError
from ccass.core import parse
from ccass.core.actors import PARTICIPANT_RIGHTS, SYSTEM
from ccass.core.work import Work
from ccass.foundation.db.setup import rolled_back
from ccass.operating.timetable import runner, work
from ccass.site.session_checks import LOGGED_IN_AT
from tests.support.helpers import BROKER, TODAY, advance, clerk, client_of, pair, refused, standing

pytestmark = [pytest.mark.usefixtures("market"), pytest.mark.once]
STATUS, RETRY = "/api/v1/operator/runs/status/", "/operator/runs/retry/"


def let_pass(seconds):
    Clock.objects.update(real_time=F("real_time") - dt.timedelta(seconds=seconds))


def hold(quantity):
    Balance.objects.filter(participant=BROKER).update(quantity=quantity)


@pytest.fixture
def broker(market):
    return client_of(BROKER, PARTICIPANT_RIGHTS)


@pytest.fixture
def stuck(market):
    ours, _ = pair()
    hold(10_001)
    with pytest.raises(ConservationError):
        advance("11:00")
    return ours


def test_a_failure_is_on_the_operators_pages_and_on_no_participants(broker, stuck, operator):
    for url in ("/operator/day/", "/securities/", "/clock/"):
        assert "add up to 1, not 0" in operator.get(url).text
    told = operator.get(STATUS).json()
    assert (told["state"], told["at"]) == ("failed", f"{TODAY}T10:30:00+08:00")
    assert "add up to 1, not 0" in told["cause"]
    for url in ("/", "/clock/", "/api/v1/clock/", STATUS):
        assert "add up to" not in broker.get(url).text
    with refused("forbidden"):
        clock_retry(actor=clerk())
    Clock.objects.update(failure="<b>mine</b>")
    assert "&lt;b&gt;mine" in operator.get("/securities/").text


@pytest.mark.parametrize("gate", ["otp", "idle"])
def test_a_session_at_a_gate_is_not_shown_the_cause(stuck, operator, gate):
    if gate == "otp":
        TOTPDevice.objects.create(user=operator.user)
    else:
        session = operator.session
        session[LOGGED_IN_AT] = 0
        session.save()
    for url in ("/clock/", "/otp/", "/absent/"):
        assert "add up to" not in operator.get(url).text


@pytest.mark.parametrize("url", [RETRY, f"/api/v1{RETRY}"])
def test_running_again_does_not_wait_out_the_rest_and_is_audited(stuck, operator, url):
    operator.post(url)
    assert operator.get(STATUS).json()["state"] == "failed"
    hold(10_000)
    operator.post(url)
    assert standing(stuck).status == "settled"
    assert operator.get(STATUS).json()["state"] == "ok"
    assert "Run it again" not in operator.get("/operator/day/").text
    assert operator.get("/api/v1/audit-trail/?limit=1000").text.count("run again") == 2


def test_with_nothing_due_there_is_nothing_to_run_again(operator):
    assert operator.post(f"/api/v1{RETRY}").status_code == 409
    assert "No run is due" in operator.post(RETRY, follow=True).text


def test_a_run_is_late_a_real_minute_after_it_fell_due(operator):
    clock_set_speed(actor=SYSTEM, speed=60)
    let_pass(75 + 45)  # From 08:00 to 09:15 takes 75 seconds.
    assert operator.get(STATUS).json()["state"] == "ok"
    let_pass(20)
    assert operator.get(STATUS).json()["state"] == "late"
    assert "of 09:15 is late by 1\xa0minute" in operator.get("/securities/").text
    operator.post(RETRY)
    assert operator.get(STATUS).json()["state"] == "ok"


def test_a_long_advance_is_not_late_while_its_runs_keep_finishing(operator, monkeypatch):
    advance("09:15")
    clock_advance(actor=SYSTEM, to=parse.moment(f"{TODAY} 16:00"))
    let_pass(3600)
    assert operator.get(STATUS).json()["state"] == "ok"
    later = Run.objects.get().finished_at + dt.timedelta(seconds=61)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert operator.get(STATUS).json()["state"] == "late"


def test_a_late_run_says_whether_redis_or_the_worker_is_missing(operator, settings, tmp_path):
    clock_advance(actor=SYSTEM)
    let_pass(61)
    settings.USE_WORKERS = True
    assert "No worker has taken it" in operator.get(STATUS).json()["cause"]
    settings.REDIS_URL = f"unix://{tmp_path}/absent"
    assert "Redis cannot be reached" in operator.get(STATUS).json()["cause"]


def test_a_failure_keeps_the_events_before_it_that_shared_its_transaction(market, monkeypatch):
    monkeypatch.setattr(runner, "_SHARED_FOR_SECONDS", 60)
    monkeypatch.setitem(work.STEPS, Work.SETTLE, lambda _run: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        advance("12:00")
    clock = market_clock()
    assert (clock.next_slot, clock.failure) == ("batch_1", "ZeroDivisionError: division by zero")
    assert Run.objects.filter(slot="matching_2").exists()


def test_events_that_share_a_transaction_leave_what_they_would_alone(market, monkeypatch):
    days = []
    for seconds in (0, 60):
        monkeypatch.setattr(runner, "_SHARED_FOR_SECONDS", seconds)
        with rolled_back():
            advance("23:00")
            made = Edition.objects.order_by("pk").values_list("run__slot", "at", "report")
            days.append([*Run.objects.order_by("pk").values_list("slot", "at", "summary"), *made])
    assert days[0] == days[1] != []
