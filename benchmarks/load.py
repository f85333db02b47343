"""Fifty clients input, cancel and deliver during runs, against gunicorn, two workers and beat."""

import statistics
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg

from benchmarks.results import record
from benchmarks.serving import SI, WITH_BARE_ROUTE
from benchmarks.timing import verdict
from tests.drills.cast import FIRMS
from tests.drills.client import Client, discrepancies, server_errors
from tests.drills.crowd import CLIENTS, Crowd
from tests.drills.stack import Stack
from tests.servers import postgresql, redis, wait_until

_PAUSE_SECONDS, _BARE_SECONDS = 3, 10
_BUSY = "run_in_progress"
_OTHER_CONNECTIONS = (
    "SELECT count(*) FROM pg_stat_activity "
    "WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()"
)


def compare() -> int:
    with (
        postgresql(fsync=True) as server,
        redis() as broker,
        tempfile.TemporaryDirectory(prefix="ccass-load-") as folder,
    ):
        database = f"{server}postgres"
        with Stack(
            Path(folder), DATABASE_URL=database, REDIS_URL=broker, **WITH_BARE_ROUTE
        ) as stack:
            stack.build()
            stack.gunicorn(workers=2, threads=4)
            stack.worker(concurrency=2)
            stack.beat()
            crowd, operator = Crowd(stack), Client(stack, "operator")
            crowd.open(operator)
            bare = _bare_rate(stack)
            started = time.perf_counter()
            crowd.work(operator, _PAUSE_SECONDS)
            seconds = time.perf_counter() - started
            stack.require_alive()
        deadlocks, books = _deadlocks(database), stack.books()

    clients, everyone = crowd.clients, [*crowd.clients, operator]
    rate = _show(clients, seconds)
    print(f"The bare route serves {bare:,.1f} a second.")
    errors, wrong = server_errors(everyone, {_BUSY}), discrepancies(clients, books["tables"])
    for found in filter(None, (errors, wrong, books["faults"])):
        print(found)
    checks = record({"load_vs_bare": bare / rate}, requests_a_second={"load": rate, "bare": bare})
    checks |= {
        "no server error": not errors and not any(client.unanswered for client in everyone),
        "no deadlock": deadlocks == 0,
        "each acknowledged input, cancellation and delivery is there exactly once": not wrong,
        "some were cancelled, and some delivered": crowd.did_everything(),
        "the books pass their audit": not books["faults"],
    }
    return verdict(checks)


def _bare_rate(stack: Stack) -> float:
    """As many clients call the bare route without pause. Return the requests served a second."""

    def call(number: int) -> int:
        client, firm = Client(stack, f"bare{number}"), FIRMS[number % len(FIRMS)]
        count = 0
        while time.perf_counter() < began + _BARE_SECONDS:
            if (status := client.once(firm, "POST", "bare/", SI).status) != 201:
                raise SystemExit(f"The bare route answered {status}.")
            count += 1
        return count

    began = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        served = sum(pool.map(call, range(CLIENTS)))
    return served / (time.perf_counter() - began)


def _deadlocks(database: str) -> int:
    """A connection has reported all its counts only once it has ended."""
    with psycopg.connect(database, autocommit=True) as connection:
        wait_until(lambda: connection.execute(_OTHER_CONNECTIONS).fetchall() == [(0,)])
        return sum(row[0] for row in connection.execute("SELECT deadlocks FROM pg_stat_database"))


def _show(clients: Sequence[Client], seconds: float) -> float:
    """Return the requests served a second."""
    answers = [answer for client in clients for answer in client.answers]
    served = [answer.seconds for answer in answers if answer.status < 400]
    cuts = statistics.quantiles(served, n=100)
    print(f"{len(clients)} clients for {seconds:.0f} s: {len(served):,} requests served.")
    print(f"Requests a second: {len(served) / seconds:,.1f}")
    print(f"Median: {cuts[49] * 1000:,.0f} ms. 95th percentile: {cuts[94] * 1000:,.0f} ms.")
    print(f"Besides those, 503 {_BUSY}: {sum(answer.code == _BUSY for answer in answers):,}")
    print(
        f"SIs input: {sum(len(client.made) for client in clients):,}. "
        f"Cancelled: {sum(len(client.cancelled) for client in clients):,}. "
        f"Delivered by DI: {sum(len(client.delivered) for client in clients):,}."
    )
    return len(served) / seconds
