import datetime as dt

import pytest
from django.utils import translation

from ccass.books.market.selectors import market_clock
from ccass.books.market.services.lock import market_lock
from ccass.channels.enquiries.forecast import keeping
from ccass.core.actors import SYSTEM
from ccass.foundation.db.setup import rolled_back
from tests.support.helpers import BROKER, CUSTODIAN, THIRD, advance, client_of, pair, si, transfer

pytestmark = pytest.mark.usefixtures("market")


def books(firm=BROKER, later=0):
    now = market_clock().read().now + dt.timedelta(seconds=later)
    return keeping.worked_out(firm, now, "test", lambda books: [books])


def test_it_is_kept_for_one_firm_one_language_and_one_minute():
    first = books()
    assert books(later=59) is first
    assert books(later=60) is not first
    assert books(CUSTODIAN)[0].firm == CUSTODIAN
    with translation.override("zh-hant"):
        assert books() is not first


def test_any_firms_write_ends_it():
    first = books()
    si(CUSTODIAN, type="R", counterparty=THIRD)
    assert books() is not first


def test_nothing_is_found_from_a_write_that_was_undone():
    with rolled_back():
        si(quantity=100)
        assert books()[0].unmatched[0].position.quantity == 100
    si(quantity=200)
    assert books()[0].unmatched[0].position.quantity == 200


def test_the_locks_holder_sees_its_own_changes():
    with market_lock(SYSTEM, None):
        assert not books()[0].unmatched
        si()
        assert books()[0].unmatched


def test_the_least_recent_goes_when_too_many_positions_are_kept(monkeypatch):
    monkeypatch.setattr(keeping, "_MOST_POSITIONS", 1)
    pair()
    first, second = books(), books(CUSTODIAN)
    assert books(CUSTODIAN) is second
    assert books() is not first


def test_the_forecast_follows_a_cure_within_the_minute():
    pair(quantity=10_000)
    advance("10:00")
    client, outlooks = client_of(BROKER), []
    for accounts in ((1, 2), (2, 1)):
        transfer("ati", from_account=accounts[0], to_account=accounts[1])
        outlooks += [row["outlook"] for row in client.get("/api/v1/forecast/").json()]
    assert outlooks == ["fails", "settles"]
