import subprocess
import sys

import pytest

from ccass.practice.sandbox.words import FaultKind
from examples.fixtures import sandbox, sandbox_server
from tests.paths import ROOT
from tests.process.product import fetch

__all__ = ["sandbox", "sandbox_server"]
TOLD = """\
SELL-1    instruction.settled
BUY-1     instruction.settled
IGNORED   instruction.unmatched no_counterparty_si
LATE      instruction.settled
MISTAKEN  instruction.unmatched fields_differ
HELD      instruction.on_hold on_hold
SHORT     instruction.matched insufficient_stock
00101     ours   96000, CSESB01   96000
00202     ours  101500, CSESB01  101500
00303     ours   20000, CSESB01   20000
The books agree.
"""


def test_the_example_client_reconciles_and_a_person_can_try_the_api(sandbox, new_page):
    url, tokens = sandbox["url"], sandbox["tokens"]
    command = [
        sys.executable,
        ROOT / "examples/client.py",
        url,
        tokens["operator"],
        tokens["B09001"],
    ]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == TOLD
    every_fault = [*command, *FaultKind]
    assert subprocess.run(every_fault, capture_output=True, text=True, check=True).stdout == TOLD
    faults = fetch(f"{url}api/v1/operator/faults/", tokens["operator"])["results"]
    # The client reads no SWIFT message. Each other fault has happened, twice.
    assert [each["kind"] for each in faults if each["left"]] == ["duplicate_message"]
    assert fetch(f"{url}api/v1/operator/audit/", tokens["operator"], {})["passed"]

    page = new_page(url)
    page.goto("/api/v1/docs/")
    page.locator("h3[data-tag=events]").click()
    page.get_by_text("/api/v1/events/").wait_for()


@pytest.mark.slow
def test_a_sandbox_is_controlled_by_command_and_leaves_the_real_market_alone(product):
    tokens = product.run("sandbox", "reset").stdout
    assert "16:00 on Wed 2026-03-04" in product.run("sandbox", "advance", "2026-03-04T16:00").stdout
    assert (
        "never goes back"
        in product.run("sandbox", "advance", "2026-03-02T09:00", check=False).stderr
    )
    assert "at speed 60" in product.run("sandbox", "speed", "60").stdout
    assert product.run("sandbox", "reset").stdout == tokens
    assert '"Set up" was kept' in product.run("sandbox", "checkpoint", "Set up").stdout
    product.run("sandbox", "fault", "late_run", "--seconds", "1")
    assert "12:00 on Mon" in product.run("sandbox", "advance", "2026-03-02T12:00").stdout
    assert product.run("sandbox", "rewind").stdout == "Mon 2026-03-02 08:00  Set up\n"
    assert "08:00 on Mon 2026-03-02 again" in product.run("sandbox", "rewind", "Set up").stdout
    assert not (product.folder / "home/market.sqlite3").exists()
