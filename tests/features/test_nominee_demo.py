"""One kind of corporate action on every stock of the demo, with all that the demo has under way."""

import pytest

from ccass.books.accounts.models import Balance
from ccass.books.market.models import Alert, Security
from ccass.books.settlement.models import Position
from ccass.features.nominee.admin import ANNOUNCEMENTS
from ccass.features.nominee.models import Announcement
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from ccass.practice.demo import cast
from tests.support.helpers import advance, client_of, save, transfer

FIRMS = (cast.BROKER, cast.CUSTODIAN, cast.TSF_BROKER, cast.NORTHBOUND)
_RIGHTS = {"rights_date": "2026-03-05", "deadline": "2026-03-05", "payment_date": "2026-03-09"}


def test_the_demo_has_each_kind_under_way(demo_market):
    under_way = {each.kind for each in Announcement.objects.all() if not each.has_ended}
    assert under_way == {
        "dividend",
        "bonus",
        "split",
        "rights",
        "open_offer",
        "takeover",
        "meeting",
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("terms", "origin"),
    [
        ({"kind": "split", "gives": 7, "per": 2}, "split"),
        ({"kind": "split", "gives": 1, "per": 300, "new_stock": True}, "split"),
        ({"kind": "bonus", "gives": 2, "per": 7}, "claim"),
        (
            {"kind": "rights", "gives": 2, "per": 7, "price": 1, "rights_stock": True} | _RIGHTS,
            "claim",
        ),
    ],
)
def test_the_days_run_and_the_advice_opens_and_the_books_stay_right(demo_market, terms, origin):
    held = Security.objects.filter(code__in=Balance.objects.values("stock"))
    stocks = held.exclude(code__range=("00911", "00966")).exclude(code__range=("02922", "02933"))
    transfer("withdrawal", cast.CUSTODIAN, stock=101, quantity=401)
    rows = []
    for place, each in enumerate(stocks.order_by("code")):
        other = str(70_500 + place if each.market != "HKMK" else 5000 + place)
        codes = {name: other for name, value in terms.items() if value is True}
        if codes:
            new = {"code": other, "name": other, "market": each.market, "currency": each.currency}
            save(registers.SECURITIES, new | {"tsf": each.tsf})
        dates = {"record_date": "2026-03-04", "payment_date": "2026-03-05"}
        rows.append({"stock": each.code} | dates | terms | codes)
    save(ANNOUNCEMENTS, *rows)
    clients = [client_of(firm) for firm in FIRMS]
    for moment in ("03-04 18:30", "03-05 09:30", "03-09 09:30"):
        advance(f"2026-{moment}")
        for client in clients:
            for page in ("", "forecast/", "funding/", "corporate-entitlements/", "claims/"):
                assert client.get(f"/{page}").status_code == 200, page
    advance("2026-03-10 22:00")
    assert list(Alert.objects.values_list("text", flat=True)) == []
    assert [fault for each in audit() for fault in each.faults] == []
    assert Position.objects.filter(origin=origin, status="settled").exists()
