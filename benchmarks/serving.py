"""Start the product as a user would, and call its routes."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from typing import IO
from urllib.parse import urlsplit

from tests.servers import running

CCASS = (sys.executable, "-m", "ccass")
WITH_BARE_ROUTE = {"DJANGO_SETTINGS_MODULE": "benchmarks.bare.settings"}
#: The standard sandbox accepts this from B09001 for its first weeks.
SI = {
    "type": "D",
    "counterparty": "C09001",
    "stock": "00101",
    "quantity": 400,
    "payment": "DVP",
    "amount": "27360.00",
    "settlement_date": "2026-03-04",
    "reference": "BENCH",
}


@contextmanager
def started(*command: str, home: str, **variables: str) -> Iterator[IO[str]]:
    """Yield what the command prints."""
    environment = os.environ | {"CCASS_HOME": home} | variables
    with running(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        yield process.stdout


def post(url: str, token: str, route: str, body: Mapping[str, object]) -> float:
    """Return the seconds that it took, on a new connection, as a simple client would make it."""
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    began = time.perf_counter()
    with closing(HTTPConnection(urlsplit(url).netloc, timeout=60)) as connection:
        connection.request("POST", f"/api/v1/{route}", json.dumps(body).encode(), headers)
        response = connection.getresponse()
        content = response.read()
    if response.status >= 300 or b'"running":true' in content:
        raise SystemExit(f"{route} answered {response.status}: {content!r}")
    return time.perf_counter() - began
