"""Every list sorts and filters as it says, on its screen and on its route.

What a filter should keep is worked out here from the unfiltered rows, never from its lookup. The
filters, and most of the columns, must also meet rows that could show them to be wrong.
"""

import csv
import io
from decimal import Decimal
from functools import cache
from itertools import product

import pytest

from ccass.books.market.models import Security
from ccass.books.settlement.models import Position
from ccass.core.actors import PARTICIPANT_RIGHTS
from ccass.core.records import as_text
from ccass.core.refusals import Refusal
from ccass.practice.demo import cast
from ccass.practice.demo.build import demo_build
from tests.support.addresses import clients, plain_addresses
from tests.support.building import built_once
from tests.support.helpers import client_of
from tests.support.variety import vary_the_demo

FIRMS = (cast.BROKER, cast.CUSTODIAN, cast.TSF_BROKER, cast.NORTHBOUND)
#: A list's dates filter the first of these columns that it has.
DATES = ("settlement_date", "time", "date", "due", "payment_date", "at", "input_at", "issued_at")


#: These hold phrases or lists, which sort by the form that is stored.
PHRASES = {("Charge", "working"), ("SwiftInbound", "details"), ("AuditTrailEntry", "details")}
PHRASES |= {
    ("Broadcast", "text"),
    ("Run", "summary"),
    ("Interest", "working"),
    ("OperatorInterest", "working"),
    ("User", "rights"),
}
#: The demo has no rows that these filters could tell apart.
UNVARIED = {("FxSettlement", "status"), ("IsolableTrade", "market"), ("Adjustment", "stock")}
UNVARIED |= {("TsfPayment", "status")}
UNVARIED |= set(product(("IsolableTrade", "Adjustment"), ("date_from", "date_to")))


@built_once
def varied_demo():
    demo_build(0)
    vary_the_demo()


@pytest.fixture
def lists(db):
    """Each list's URL and listing, with the clients of those who may have rows in it."""
    varied_demo()
    firms = [client_of(firm, PARTICIPANT_RIGHTS) for firm in FIRMS]
    banks, operators = [client_of(cast.BANK)], [client_of("")]
    return [
        (each.url, listing, operators if each.is_operators else banks if each.is_banks else firms)
        for each in plain_addresses()
        if (listing := getattr(each.view_class, "listing", None))
        and _is_list(each.view_class)
        and not each.is_recipients
    ]


def _is_list(view_class):
    return any(base.__name__ in {"ListScreen", "ListRoute"} for base in view_class.__mro__)


def rows_of(client, url, **query):
    """All the rows, spelt as in CSV."""
    if not url.startswith("/api/"):
        every = {"all": ""} if url == "/reports/" else {}
        response = client.get(url, query | every | {"format": "csv"})
        assert response["Content-Type"].startswith("text/csv"), (url, query)
        return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))
    rows, page = [], client.get(url, query | {"limit": 1000}).json()
    while True:
        assert "results" in page, (url, query, page)
        rows += [{name: as_text(value) for name, value in row.items()} for row in page["results"]]
        if not page["next"]:
            return rows
        page = client.get(page["next"]).json()


def values_of(column, rows):
    """Blanks are left out, because the two databases put them at opposite ends."""
    texts = [row[column.name] for row in rows if row[column.name]]
    return list(map(Decimal, texts)) if column.is_numeric else texts


@pytest.mark.slow
def test_each_column_orders_the_rows_both_ways(lists):
    faults, tried, proved = [], set(), set()
    for url, listing, users in (each for each in lists if not each[0].startswith("/api/")):
        found = [(client, rows_of(client, url)) for client in users]
        for column in (each for each in listing.columns if each.brief and each.path):
            tried.add(key := (listing.name, column.name))
            if key in proved:
                continue
            client, values = max(
                ((client, values_of(column, rows)) for client, rows in found),
                key=lambda each: (min(len(set(each[1])), 3), -len(each[1])),
            )
            up, down = (
                values_of(column, rows_of(client, url, sort=sign + column.name))
                for sign in ("", "-")
            )
            if down != up[::-1] or (sorted(up) if key in PHRASES else up) != sorted(values):
                faults.append(f"{url}?sort={column.name}")
            if len(set(values)) > 1:
                proved.add(key)
    assert faults == []
    assert len(proved) > 0.8 * len(tried)


@cache
def security(code):
    return Security.objects.get(code=code)


def fields_of(name, row):
    """The values in a row that the filter of that name looks at."""
    if name in {"date_from", "date_to"}:
        column = "record_date" if "cancelled" in row else next(c for c in DATES if c in row)
        return [row[column][:10]]
    if name == "asked":
        return [side for side in ("you", "they") if row[f"{side}_ask"] == "Y"]
    if name == "subject":
        return [row["type"].partition(".")[0]]
    if name == "position" and "exemption" in row:  # Buy-in notices are filtered by its status.
        return [Position.objects.get(pk=row["position"]).status]
    if name == "participant" and "buyer" in row:
        sides = [row["buyer"], row["seller"]]
        return [*sides, *([cast.BROKER] if cast.NON_CLEARING in sides else [])]
    if name in row:
        return [row[name]]
    if name == "market":
        return [row["stock"] and security(row["stock"]).market]
    others = {
        "account": ("from_account", "to_account"),
        "participant": ("payer", "payee"),
        "q": ("id", "name"),
        "after": ("id",),
    }
    return [row[each] for each in others[name] if each in row]


def keeps(name, value, field):
    match name:
        case "date_from":
            return field >= value
        case "date_to":
            return field <= value
        case "after":
            return int(field) > int(value)
        case "number":
            return field.lower().endswith(value.lower())
        case "reference" | "name" | "q":
            return value.lower() in field.lower()
        case "stock":
            return bool(field) and security(field).domain_code_id == security(value).domain_code_id
    return field == value


def trials(wanted, rows):
    """Up to two values that the filter takes, each with the rows that it should keep."""
    fields = [fields_of(wanted.name, row) for row in rows]
    values = []
    for value in sorted({each for found in fields for each in found if each}):
        try:
            wanted.parse(value)
        except Refusal:
            continue
        values.append(value)
    for value in dict.fromkeys(values[len(values) // 2 :][:1] + values[:1]):
        kept = [any(keeps(wanted.name, value, each) for each in found) for found in fields]
        yield value, [row for row, is_kept in zip(rows, kept, strict=True) if is_kept]


@pytest.mark.slow
def test_each_filter_keeps_the_rows_that_match_and_no_others(lists):
    faults, tried, proved = [], set(), set()
    for url, listing, users in lists:
        shown = {column.name for column in listing.columns}
        # A list that shows no date shares its date filters with one that does.
        unproved = [f for f in listing.filters if shown & {*DATES} or not f.name.startswith("date")]
        tried |= {(listing.name, each.name) for each in unproved}
        for client in users:
            rows = rows_of(client, url) if unproved else []
            for wanted in list(unproved):
                for value, kept in trials(wanted, rows):
                    if (got := rows_of(client, url, **{wanted.name: value})) != kept:
                        faults.append(f"{url}?{wanted.name}={value} {len(got)} {len(kept)}")
                    if 0 < len(kept) < len(rows) and wanted in unproved:
                        unproved.remove(wanted)
                        proved.add((listing.name, wanted.name))
    assert (faults, tried - proved) == ([], UNVARIED)


@pytest.mark.slow
def test_no_query_breaks_a_list(addresses, operator):
    client_for = clients(operator)
    for address in (each for each in addresses if _is_list(each.view_class)):
        is_route = address.url.startswith("/api/")
        queries = [{"cursor": "cD14"}] if is_route else [{"page": "x"}, {"sort": "x"}]
        queries.append({each.name: "'%\\" for each in address.view_class.listing.filters})
        for query in queries:
            status = client_for(address).get(address.url, query).status_code
            assert status in ({200, 400} if is_route else {200}), (address.url, query)
