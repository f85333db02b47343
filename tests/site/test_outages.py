"""What the drills cannot aim at: which errors are outages, and races to note a failure."""

import kombu.exceptions
import psycopg
import pytest
import redis
from django.db import OperationalError

from ccass.books.market.models import Run
from ccass.books.market.selectors import market_clock
from ccass.core.refusals import Code, Refusal
from ccass.operating.timetable import runner
from ccass.site import middleware
from tests.support.helpers import advance, client_of


def from_the_database(cause):
    error = OperationalError()
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (from_the_database(psycopg.OperationalError("the connection is lost")), 503),
        (from_the_database(psycopg.errors.AdminShutdown()), 503),
        (from_the_database(psycopg.errors.TooManyConnections()), 503),
        (redis.BusyLoadingError(), 503),
        (kombu.exceptions.OperationalError(), 503),
        (from_the_database(psycopg.errors.DeadlockDetected()), 500),
        (OperationalError("no such table"), 500),
        (KeyError(), 500),
    ],
)
def test_only_an_outage_is_a_503(market, monkeypatch, error, status):
    def fail():
        raise error

    client = client_of()
    client.raise_request_exception = False
    monkeypatch.setattr(middleware, "market_clock", fail)
    route, page = client.get("/api/v1/clock/"), client.get("/")
    assert (route.status_code, page.status_code) == (status, status)
    if status == 503:
        assert route.json()["errors"][0]["code"] == "service_unavailable"


def test_a_run_that_is_done_after_all_does_not_stop_the_market(market, monkeypatch):
    def lose_the_answer(run=runner._run_next):
        run()
        raise OperationalError("the connection is lost")

    with monkeypatch.context() as patch:
        patch.setattr(runner, "_run_next", lose_the_answer)
        patch.setattr(runner, "_SHARED_FOR_SECONDS", 0)
        with pytest.raises(OperationalError):
            advance("10:00")
    assert (Run.objects.count(), market_clock().failure) == (1, "")
    runner.run_due()
    assert not market_clock().read().work_due


def test_a_failure_that_cannot_be_noted_keeps_its_cause(market, monkeypatch):
    def busy(*_):
        raise Refusal(Code.RUN_IN_PROGRESS, "Another worker has the lock.")

    monkeypatch.setattr(runner, "_run_next", lambda: 1 / 0)
    monkeypatch.setattr(runner, "market_lock", busy)
    with pytest.raises(ZeroDivisionError):
        advance("10:00")
