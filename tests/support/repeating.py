"""Make a few days' calls in a sandbox, and collect every file and message that they lead to."""

import csv
import io
import json
from pathlib import Path

import yaml
from django.test import override_settings

from ccass.books.reports.data_files import with_data_file
from ccass.books.reports.selectors import editions
from ccass.core.actors import PARTICIPANT_RIGHTS, SYSTEM
from ccass.practice.sandbox.resetting import sandbox_reset
from ccass.practice.scenarios.steps import STEPS
from tests.support.addresses import plain_addresses
from tests.support.helpers import client_of, send
from tests.support.swift_messages import MT541, MT543, RDP, altered, cancellation

FIRMS = "B09001", "C09001"
#: These columns of the lists' CSV files hold ids and edition numbers, which may differ.
_IDS = {
    "SwiftOutbound": lambda _row: ["id"],
    "Edition": lambda _row: ["edition"],
    "Event": lambda row: ["id", "number"] if row["report"] else ["id"],
}

_MONDAY = """
- corporate_messages: {as: B09001, wanted: Y}
- corporate_messages: {as: C09001, wanted: Y}
- statement_messages: {as: B09001, holdings: Y, transactions: Y, pending: Y, allegements: Y}
- statement_messages: {as: C09001, holdings: Y, transactions: Y, pending: Y, allegements: Y}
- participant: {id: B09002, name: A second broker}
- participant: {id: B09003, name: A third broker}
- holding: {participant: B09002, stock: 303, quantity: 50000}
- holding: {participant: B09003, stock: 101, quantity: 50000}
- holding: {participant: C09001, stock: 303, quantity: 1000, account: 19}
- parameter: {name: simulated_trades, value: 20}
- announce: {ref: CASH, kind: dividend, stock: 101, rate: 1.5, scrip_price: 48,
             record_date: 2026-03-02, deadline: 2026-03-04, payment_date: 2026-03-05}
- announce: {kind: bonus, stock: 202, gives: 1, per: 10, record_date: 2026-03-03,
             payment_date: 2026-03-05}
- ssa: {as: B09001, name: A client, recipient: A Client Ltd}
- ati: {as: B09001, stock: 101, quantity: 4000, from_account: 1, to_account: 2}
- sti: {as: B09001, stock: 202, quantity: 500, from_account: 1, to_account: 21}
- upload:
    as: B09001
    kind: si
    csv: |
      type,counterparty,date,stock,quantity,payment,amount,reference
      D,C09101,2026-03-02,101,400,DVP,27000,MATCHES
      D,C09102,2026-03-02,101,400,FOP,,SILENT
      D,C09103,2026-03-03,202,500,DVP,26000,LATE
      R,C09104,2026-03-02,202,500,DVP,26000,WRONG
      R,C09105,2026-03-02,101,800,FOP,,HOLDS
      R,C09106,2026-03-02,303,1000,FOP,,LACKS
      D,C09001,2026-03-03,101,1200,FOP,,ANSWERED
      D,C09001,2026-03-03,202,1500,FOP,,DELETED
      D,C09999,2026-03-03,202,1500,FOP,,REFUSED
- advance: 2026-03-02 11:00
- trade: {seller: B09001, buyer: B09002, stock: 303, quantity: 90000, price: 9.9}
- trade: {seller: B09003, buyer: B09001, stock: 101, quantity: 800, price: 68}
- trade: {seller: B09001, buyer: B09003, stock: 202, quantity: 500, price: 52}
- si: {as: C09001, type: R, counterparty: B09001, date: 2026-03-03, stock: 101, quantity: 1200,
       payment: FOP}
- delete: {as: B09001, ref: DELETED}
- advance: 2026-03-03 10:00
"""
_MT565 = """\
{1:F01TESTHKH0AB010000000000}{2:I565XHKCHKH1XXXXN}{4:
:16R:GENL
:20C::CORP//E00000001
:20C::SEME//SCRIP
:23G:NEWM
:16S:GENL
:16R:USECU
:16R:ACCTINFO
:97A::SAFE//1
:16S:ACCTINFO
:16S:USECU
:16R:CAINST
:13A::CAON//002
:22F::CAOP//SECU
:36B::QINS//UNIT/5000,
:16S:CAINST
-}"""


def sandbox_clients():
    """Open a sandbox, and give the operator and each firm a client, which outlasts a reset."""
    sandbox_reset(actor=SYSTEM)
    return {"": client_of("")} | {firm: client_of(firm, PARTICIPANT_RIGHTS) for firm in FIRMS}


def make_calls(clients):
    assert send(clients[""], "post", "operator/reset/", {}).status_code == 200
    for step in yaml.load(_MONDAY, yaml.BaseLoader):
        ((name, fields),) = step.items()
        STEPS[name](fields)
    dated = "20260302", "20260303"
    sale = altered(MT543, "BROKHKH0AXXX", "TESTHKH0AB01", "CUSTHKH0", "TESTHKH0C01", *dated)
    purchase = altered(MT541, "CUSTHKH0AXXX", "TESTHKH0AC01", "B00001", "B09001", *dated)
    for firm, text, free in zip(FIRMS, (sale, purchase), ("I542", "I540"), strict=True):
        messages = [
            text,
            altered(text, "REF-1", "FREE", "UNIT/100", "UNIT/200", text[32:36], free),
            altered(text, "REF-1", "RDP", "UNIT/100", "UNIT/300", *RDP),
            altered(text, "REF-1", "FAULTY", "UNIT/100,", "UNIT/1,5"),
            altered(text, "REF-1", "UNDONE", "UNIT/100", "UNIT/500"),
            cancellation(previous="UNDONE", text=text),
        ]
        STEPS["swift"]({"as": firm, "text": "\n".join(messages)})
    STEPS["swift"]({"as": FIRMS[0], "text": _MT565})
    STEPS["advance"]("2026-03-05 22:00")


def collect(clients, *, every_edition):
    """Name each text in a way that does not depend on any id.

    Unless `every_edition`, it takes only the first firm's reports, and the last of each day.
    """
    found = {}
    for firm, client in clients.items():
        found |= _lists(firm, client)
        if firm:
            found[f"{firm} outbound.fin"] = _text(client, "/api/v1/swift/outbound.fin")
        if firm in FIRMS[: None if every_edition else 1]:
            found |= _reports(firm, client, every_edition)
    return found


def dump(path, times):
    """Make the calls that many times, and write to a file what the last of them led to."""
    with override_settings(SANDBOX=True, ALLOWED_HOSTS=["testserver"]):
        clients = sandbox_clients()
        for _ in range(times):
            make_calls(clients)
        Path(path).write_text(json.dumps(collect(clients, every_edition=True)))


def _text(client, url):
    answer = client.get(url)
    assert answer.status_code == 200, (url, answer.text)
    return answer.getvalue().decode()


def _reports(firm, client, every_edition):
    chosen = {
        f"{firm} {each.report} {each.market} {each.run.date} {each.run.slot * every_edition}": each
        for each in editions(client.user.actor).select_related("run").order_by("pk")
    }
    return {
        f"{name} {suffix}": _text(client, f"/api/v1/reports/{firm}/{each.pk}.{suffix}")
        for name, each in chosen.items()
        for suffix in ("csv", *["txt"] * (each.report in with_data_file()))
    }


def _lists(firm, client):
    found = {}
    for each in plain_addresses():
        listing = getattr(each.view_class, "listing", None)
        # Tokens outlast a reset, and so are no result of the calls.
        if not listing or each.url.startswith(("/api/", "/tokens/")):
            continue
        answer = client.get(each.url, {"format": "csv"})
        if answer.get("Content-Type", "").startswith("text/csv"):
            text = answer.getvalue().decode()
            if ids := _IDS.get(listing.name):
                rows = csv.DictReader(io.StringIO(text.removeprefix("\ufeff")))
                text = "\n".join(str(row | dict.fromkeys(ids(row))) for row in rows)
            found[f"{firm} {each.url}"] = text
    return found
