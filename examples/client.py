"""A small back office: it plays B09001 in a sandbox for two days, and reconciles its books.

    python client.py URL OPERATOR_TOKEN BROKER_TOKEN [FAULT...]

Each FAULT is a kind that the sandbox can make, such as lost_answer. The books stay right under all
of them. It needs only Python's standard library.
"""

import json
import sys
import time
import urllib.error
import urllib.request
import uuid
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

FIRM = "B09001"
#: Reference, D to deliver or R to receive, counterparty, stock, quantity, amount, settlement date.
ORDERS = (
    ("SELL-1", "D", "C09101", "00101", 4_000, "273600.00", "2026-03-02"),
    ("BUY-1", "R", "C09101", "00303", 20_000, "197400.00", "2026-03-03"),
    ("IGNORED", "D", "C09102", "00101", 400, "27360.00", "2026-03-03"),
    ("LATE", "R", "C09103", "00202", 1_500, "78225.00", "2026-03-03"),
    ("MISTAKEN", "D", "C09104", "00202", 500, "26075.00", "2026-03-03"),
    ("HELD", "D", "C09105", "00202", 1_000, "52150.00", "2026-03-03"),
    ("SHORT", "R", "C09106", "00101", 800, "54720.00", "2026-03-03"),
)
_PATIENCE_SECONDS = 120
_FIELDS = ("reference", "type", "counterparty", "stock", "quantity", "amount", "settlement_date")


class Client:
    def __init__(self, url: str, token: str) -> None:
        self._api, self._token = f"{url.rstrip('/')}/api/v1/", token
        self._cursor, self._epoch = 0, ""

    def call(self, route: str, body: object = None) -> Any:
        """GET or POST, until there is an answer. A POST keeps its key, and so is done only once."""
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"}
        if body is not None:
            headers["Idempotency-Key"] = str(uuid.uuid4())
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self._api + route, data, headers)
        give_up_at = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                with urllib.request.urlopen(request) as got:
                    is_json = got.headers.get_content_type() == "application/json"
                    return json.load(got) if is_json else got.read().decode()
            except urllib.error.HTTPError as error:
                if (error.code != 429 and error.code < 500) or time.monotonic() > give_up_at:
                    raise
                time.sleep(int(error.headers.get("Retry-After", 1)))
            except ConnectionError:
                if time.monotonic() > give_up_at:
                    raise
                time.sleep(1)

    def advance(self, to: str) -> None:
        clock = self.call("clock/advance/", {"to": to})
        while clock["running"]:
            clock = self.call("clock/?wait=30")
            if clock["failed"]:
                raise RuntimeError("A run failed. The operator's Market Day page says why.")

    def events(self) -> Iterator[dict[str, Any]]:
        """Yield those not yet read, each once. A real program stores the cursor with its books.

        If the market has gone back since the last call, the epoch gets this one refused.
        """
        more = True
        while more:
            page = self.call(f"events/?after={self._cursor}&epoch={self._epoch}")
            for event in page["results"]:
                if event["id"] > self._cursor:
                    self._cursor = event["id"]
                    yield event
            self._epoch, more = page["epoch"], page["more"]


def balances_in(data_file: str) -> Counter[str]:
    """CSESB01's records of type 1, by stock."""
    held: Counter[str] = Counter()
    for line in data_file.splitlines():
        if line[0] == "1":
            held[line[1:6]] += int(line[44] + line[29:44])
    return held


def start_again(operator: Client, faults: Iterable[str]) -> None:
    operator.call("operator/reset/", {})
    for kind in faults:
        operator.call("operator/faults/", {"kind": kind, "count": 2})


def main(url: str, operator_token: str, broker_token: str, *faults: str) -> int:
    start_again(Client(url, operator_token), faults)
    ccass = Client(url, broker_token)
    opening = ccass.call("stock-balances/")["results"]
    books = Counter({row["stock"]: row["quantity"] for row in opening})
    orders: dict[str, Any] = {
        order[0]: dict(zip(_FIELDS, order, strict=True), payment="DVP") for order in ORDERS
    }
    for outcome in ccass.call("instructions/bulk/", {"items": list(orders.values())})["results"]:
        if not outcome["done"]:
            raise RuntimeError(outcome["errors"])

    standing, edition = {}, None
    for day_end in ("2026-03-02 23:00", "2026-03-03 23:00"):
        ccass.advance(day_end)
        for event in ccass.events():
            if event["type"].startswith("instruction."):
                standing[event["reference"]] = f"{event['type']} {event['reason'] or ''}".strip()
            if event["type"] == "instruction.settled":
                order = orders[event["reference"]]
                books[order["stock"]] += event["quantity"] * (1 if order["type"] == "R" else -1)
            if event["type"] == "report.ready" and event["report"] == "CSESB01":
                edition = event["number"]

    theirs = balances_in(ccass.call(f"reports/{FIRM}/{edition}.txt"))
    for reference, told in standing.items():
        print(f"{reference:<10}{told}")
    for stock in sorted(books | theirs):
        print(f"{stock:<10}ours {books[stock]:>7}, CSESB01 {theirs[stock]:>7}")
    print("The books agree." if books == theirs else "THE BOOKS DIFFER.")
    return 0 if books == theirs else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) >= 4 else __doc__)
