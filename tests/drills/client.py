"""A back office that follows docs/reference/api.md: it keys each write, and resends it."""

import json
import time
from collections import Counter
from http.client import HTTPConnection, HTTPException
from typing import NamedTuple

from tests.drills.cast import OPERATOR, TODAY, token_of
from tests.servers import wait_until

_PATIENCE_SECONDS = 120


class Answer(NamedTuple):
    status: int
    headers: dict
    body: object
    seconds: float

    @property
    def code(self):
        """Its refusal's code, if it has the API's form of error."""
        is_refusal = self.status >= 400 and isinstance(self.body, dict)
        return self.body["errors"][0]["code"] if is_refusal else None


class Client:
    def __init__(self, stack, name):
        self.stack, self.name, self.writes = stack, name, 0
        #: Every answer, those that were followed by another try included.
        self.answers = []
        self.unanswered = 0
        #: What was acknowledged: each SI's number by its reference, and numbers acted on.
        self.made, self.cancelled, self.delivered = {}, [], []

    def once(self, user, method, path, body=None, key=None):
        headers = {"Authorization": f"Bearer {token_of(user)}", "Content-Type": "application/json"}
        if (address := self.stack.address) is None:
            raise ConnectionRefusedError
        connection = HTTPConnection(address.removeprefix("http://"), timeout=60)
        path = path if path.startswith("/") else f"/api/v1/{path}"
        started = time.perf_counter()
        try:
            sent = None if body is None else json.dumps(body)
            connection.request(
                method, path, sent, headers | ({"Idempotency-Key": key} if key else {})
            )
            response = connection.getresponse()
            content = response.read()
        finally:
            connection.close()
        if response.headers.get_content_type() == "application/json":
            content = json.loads(content)
        return Answer(
            response.status, dict(response.headers), content, time.perf_counter() - started
        )

    def send(self, user, method, path, body=None, key=None):
        """The body of its final answer, which must be a success."""
        if method != "GET":
            self.writes += 1
            key = key or f"{self.name}-{self.writes}"
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while time.monotonic() < deadline and not self.stack.abandoned:
            try:
                answer = self.once(user, method, path, body, key)
            except (OSError, HTTPException):
                self.unanswered += 1
                time.sleep(0.2)
                continue
            self.answers.append(answer)
            if answer.status < 500 and answer.status != 429:
                assert answer.status < 300, (method, path, answer)
                return answer.body
            time.sleep(int(answer.headers.get("Retry-After", 1)))
        raise TimeoutError(f"{method} {path} got no final answer.")

    def input(self, firm, reference, **terms):
        """Its key is its reference."""
        body = {"settlement_date": TODAY, "reference": reference, **terms}
        self.made[reference] = self.send(firm, "POST", "instructions/", body, reference)["number"]
        return self.made[reference]

    def pair(self, deliverer, receiver, reference, *, di_required=False, **terms):
        """Input both sides, and give the delivery's number."""
        self.input(receiver, f"{reference}-R", type="R", counterparty=deliverer, **terms)
        delivery = {"type": "D", "counterparty": receiver, "di_required": di_required}
        return self.input(deliverer, f"{reference}-D", **delivery, **terms)

    def cancel(self, firm, number):
        self.send(firm, "DELETE", f"instructions/{number}/")
        self.cancelled.append(number)

    def deliver(self, firm, number, key=None):
        body = self.send(firm, "POST", "instructions/di/", {"numbers": [number]}, key)
        (outcome,) = body["results"]
        assert outcome["done"], outcome
        self.delivered.append(number)

    def advance(self, to):
        """With a key it only sets the clock, and reading the clock starts no run."""
        self.send(OPERATOR, "POST", "clock/advance/", {"to": to})
        wait_until(self._caught_up, _PATIENCE_SECONDS)

    def _caught_up(self):
        time.sleep(0.2)
        return not self.send(OPERATOR, "GET", "clock/")["running"]


def server_errors(clients, allowed):
    """How often each 5xx came, but for a 503 with one of the `allowed` codes."""
    answers = (answer for client in clients for answer in client.answers if answer.status >= 500)
    return Counter((a.status, a.code) for a in answers if a.status != 503 or a.code not in allowed)


def discrepancies(clients, tables):
    """Where the books differ from what the clients were told. Only their SIs have references."""
    sis = {row["number"]: row for row in tables["instructions.Instruction"] if row["reference"]}
    settled = {row["number"] for row in tables["settlement.Position"] if row["settled_at"]}
    stored = Counter((row["reference"], number) for number, row in sis.items())
    told = Counter(pair for client in clients for pair in client.made.items())
    cancelled = {number for client in clients for number in client.cancelled}
    deleted = {number for number, row in sis.items() if row["state"] == "deleted"}
    delivered = {number for client in clients for number in client.delivered}
    by_di = {n for n, row in sis.items() if row["di_required"] and row["position_id"] in settled}
    found = {
        "lost": told - stored,
        "doubled, or never acknowledged": stored - told,
        "cancelled in the books or in the answers alone": cancelled ^ deleted,
        "delivered in the books or in the answers alone": delivered ^ by_di,
    }
    return {kind: sorted(each) for kind, each in found.items() if each}
