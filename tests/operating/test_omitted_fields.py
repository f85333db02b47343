import pytest

from ccass.features.nominee.models import Dividend
from ccass.operating.operations.registers import all_registers
from tests.support.helpers import BROKER, CUSTODIAN, PASSWORD, SALE, TODAY, send

LATER = "2026-03-05"
#: For each register: a row's key, its other fields, and a change. Stock 80001 is kept under 00001.
ROWS = {
    "participants": ({"id": "B00009"}, {"name": "Ninth", "tolerance": True}, {"suspended": True}),
    "users": (
        {"username": "new"},
        {"participant": BROKER, "password": PASSWORD},
        {"limit": "5.00"},
    ),
    "securities": ({"code": "600000"}, {"name": "SHANGHAI", "lot": 200}, {"suspended": True}),
    "holdings": ({"participant": CUSTODIAN, "stock": "80001"}, {"quantity": 5}, {}),
    "prices": ({"stock": "80001", "date": "2026-02-27"}, {"price": "46"}, {}),
    "rates": ({"currency": "USD", "date": TODAY}, {"rate": "7.8"}, {}),
    "holidays": ({"date": "2026-03-20"}, {"kind": "half_day", "name": "Eve"}, {"name": "The eve"}),
    "parameters": ({"name": "idle_minutes"}, {"value": "45"}, {}),
    "parallel-trading": (
        {"old_stock": "80001", "new_stock": "2"},
        {"old_shares": 5, "new_shares": 1, "first_day": TODAY, "last_day": LATER},
        {"last_day": "2026-03-09"},
    ),
    "trades": ({"reference": "T1"}, SALE | {"time": "07:30"}, {"quantity": 200, "action": "amend"}),
    "dividends": (
        {"stock": "80001", "record_date": TODAY},
        {"payment_date": LATER, "rate": "0.5", "currency": "USD"},
        {"cancelled": True},
    ),
    "announcements": (
        {"stock": "80001", "kind": "bonus", "record_date": TODAY},
        {"payment_date": LATER, "gives": 1, "per": 10, "reference": "B"},
        {"per": 5},
    ),
    "tsf-rates": (
        {"date": LATER, "session": "morning"},
        {"buy": "1.06", "sell": "1.08"},
        {"sell": "1.0900000000"},
    ),
    "returns": ({"stock": "80001", "kind": "historical", "scenario": 1}, {"change": "-0.05"}, {}),
    "simulated-counterparties": (
        {"participant": CUSTODIAN},
        {"behaviour": "late"},
        {"late_minutes": 5},
    ),
    "si-behaviours": (
        {"participant": BROKER, "reference": "A 1"},
        {"behaviour": "late"},
        {"late_minutes": 5},
    ),
}


def test_every_register_keeps_the_fields_that_a_change_omits(operator):
    assert ROWS.keys() == {each.name for each in all_registers()} - {"broadcasts"}
    for name, (key, others, change) in ROWS.items():
        route = f"operator/{name}/"
        assert (told := send(operator, "post", route, key | others)).status_code == 200, told.text
        before = send(operator, "get", route, {"limit": 1000}).json()["results"]
        told = send(operator, "post", route, key | change).json()
        assert told.get("changed" if change else "unchanged") == 1, (name, told)
        after = send(operator, "get", route, {"limit": 1000}).json()["results"]
        if change:
            (was,), (now,) = (
                [r for r in before if r not in after],
                [r for r in after if r not in before],
            )
            differing = {field for field in now if now[field] != was[field]} - {"value"}
            assert differing == change.keys() - {"action"}, name
        else:
            assert after == before, name


@pytest.mark.parametrize(
    ("name", "rows", "missing"),
    [
        ("participants", [{"id": BROKER}, {"id": "B00009"}], [(2, "name")]),
        ("participants", [{"id": BROKER, "name": ""}, {"name": "x"}], [(1, "name"), (2, "id")]),
        ("prices", [{"stock": "80001", "date": "2026-02-27"}], [(1, "price")]),
        ("dividends", [{"stock": "1", "record_date": TODAY}], [(1, "payment_date"), (1, "rate")]),
        ("trades", [SALE], [(1, "reference")]),
        ("broadcasts", [{}], [(1, "text")]),
    ],
)
def test_a_new_row_still_needs_every_required_field(operator, name, rows, missing):
    faults = send(operator, "post", f"operator/{name}/", rows).json()["errors"]
    assert [(f["row"], f["field"]) for f in faults if f["code"] == "required"] == missing


def test_the_schema_requires_only_the_key(operator):
    schemas = operator.get("/api/v1/schema/?format=json").json()["components"]["schemas"]
    assert schemas["OperatorParticipantInput"]["required"] == ["id"]


def test_a_page_changes_one_field_of_a_dividend(operator):
    key, others, _change = ROWS["dividends"]
    send(operator, "post", "operator/dividends/", key | others)
    url = f"/admin/dividends/dividend/{Dividend.objects.get().pk}/change/"
    shown = operator.get(url).context["form"].first_shown
    form = shown | {f"was-{name}": text for name, text in shown.items()}
    assert operator.post(url, form | {"rate": "2"}).status_code == 302
    assert Dividend.objects.get().rate == 2
