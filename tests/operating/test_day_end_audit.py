"""The day-end audit reads what is new. `test_books.py` shows it each breakage too."""

import pytest
from django.db.models import F

from ccass.books.accounts.models import Balance, Movement
from ccass.books.market.models import Alert, Proof
from ccass.books.money.models import MoneyBalance
from ccass.books.settlement.models import Position
from ccass.foundation.db import guards
from ccass.operating.audit.checks import audit
from tests.support.helpers import BROKER, advance, pair, transfer

STOCK, MONEY = "Stock balances equal their movements", "Money balances equal their postings"


@pytest.fixture(autouse=True)
def proved(market):
    pair()
    advance("23:00")
    assert Position.objects.get().settled_at
    assert failed() == []


def failed():
    return [str(each.text) for each in Alert.objects.filter(kind="audit_failed")]


def a_busy_day(day="2026-03-03"):
    advance(f"{day} 10:00")
    transfer("ati", from_account=1, to_account=2)
    advance(f"{day} 23:00")


@pytest.mark.parametrize("next_day", [a_busy_day, lambda: advance("2026-03-03 23:00")])
def test_a_proved_balance_that_is_altered_is_found_even_on_a_quiet_day(next_day):
    Balance.objects.filter(participant=BROKER).update(quantity=F("quantity") + 1)
    MoneyBalance.objects.filter(participant=BROKER).update(amount=1)
    next_day()
    (told,) = failed()
    assert STOCK in told
    assert MONEY in told


def test_a_fault_is_told_each_day_until_it_is_mended_and_the_proof_waits():
    before = Proof.objects.get().last_ids
    own = Balance.objects.filter(participant=BROKER, account=1)
    own.update(quantity=F("quantity") + 1)
    a_busy_day()
    a_busy_day("2026-03-04")
    assert (len(failed()), Proof.objects.get().last_ids) == (2, before)
    own.update(quantity=F("quantity") - 1)
    a_busy_day("2026-03-05")
    assert len(failed()) == 2
    assert Proof.objects.get().last_ids["accounts_movement"] == Movement.objects.latest("pk").pk


def test_history_that_was_proved_is_left_to_the_whole_audit():
    with guards.lifted():
        Movement.objects.filter(cause="si").update(quantity=1)
    a_busy_day()
    assert failed() == []
    assert dict(audit())[STOCK]


def test_a_checksum_that_was_lost_is_no_fault():
    Proof.objects.update(checksums={})
    a_busy_day()
    assert failed() == []
    assert Proof.objects.get().checksums["stock"] != "0"
