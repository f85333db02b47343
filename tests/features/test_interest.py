"""Interest on cash collateral and on overdue money (21.10)."""

import datetime as dt
from decimal import Decimal

import pytest

from ccass.books.money.models import Charge, MoneyBalance, PaymentInstruction
from ccass.core.actors import SYSTEM
from ccass.core.interest import accrue
from ccass.core.tariff import INTEREST, Fee, Tariff
from ccass.features.banking.services.answers import payments_resolve
from ccass.features.billing.audit import interest_booked
from ccass.features.billing.models import InterestAccrual
from ccass.features.risk.layouts import COLLATERAL
from ccass.features.risk.services.collateral import collateral_deposit
from ccass.foundation.db.scope import Scope
from ccass.operating.operations import registers
from tests.seeds import by_book
from tests.support.helpers import BROKER, THIRD, advance, clerk, client_of, save, send, trade

under_2026 = pytest.mark.rules("2026")


def set_rates(collateral=0, overdue=0):
    rates = {"interest_collateral": collateral, "interest_overdue": overdue}
    save(registers.PARAMETERS, *({"name": name, "value": rate} for name, rate in rates.items()))


def accrued(firm):
    own = InterestAccrual.objects.filter(participant=firm).order_by("pk")
    return [(each.first_day.day, each.kind, each.amount) for each in own]


def test_21_10_a_weekend_is_divided_at_the_months_end():
    days, tariff = (dt.date(2026, 2, 27), dt.date(2026, 3, 2)), Tariff(interest_overdue=Decimal(5))
    february, march = accrue(Fee.OVERDUE_INTEREST, Decimal(7300), *days, tariff)
    assert (february.last_day, february.amount, march.amount) == (dt.date(2026, 2, 28), -2, -1)
    assert february.working == "7,300.00 at 5% a year, for 2 of 365 days"


@by_book("earned", 20, 20)
def test_21_10_nothing_accrues_until_the_operator_sets_a_rate(market, earned):
    advance("10:00")
    collateral_deposit(actor=clerk(), record=COLLATERAL.make(amount=365_000))
    advance("2026-03-03 08:00")
    set_rates(collateral=2)
    advance("2026-03-03 19:00")
    assert accrued(BROKER) == [(3, "collateral_interest", earned)]


@under_2026
def test_21_10_a_call_earns_once_paid_and_bears_interest_while_it_is_overdue(market):
    set_rates(collateral=1, overdue=10)
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Second", "bank": "refuses"})
    trade(quantity=3650, price=60)
    advance("2026-03-04 08:00")
    assert accrued(THIRD) == [(3, "overdue_interest", -10)]
    rejected = PaymentInstruction.objects.filter(status="rejected", sub_account="margin")
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Second", "bank": "pays"})
    payments_resolve(actor=SYSTEM, numbers=[rejected.get().number])
    advance("2026-03-04 19:00")
    assert accrued(THIRD)[1:] == [(4, "collateral_interest", 1)]


@under_2026
def test_21_10_a_months_interest_is_shown_booked_once_in_its_currency_and_audited(market):
    set_rates(collateral=1)
    advance("10:00")
    collateral_deposit(actor=clerk(), record=COLLATERAL.make(amount=36_500, currency="USD"))
    advance("19:00")
    client = client_of(BROKER)
    (row,) = send(client, "get", "interest/?status=accrued").json()["results"]
    assert (row["amount"], row["currency"], row["booked_at"]) == ("1.00", "USD", None)
    assert send(client_of(THIRD), "get", "interest/").json()["results"] == []

    # As if it had accrued last month. The scenario `interest.yaml` lives through a month's end.
    InterestAccrual.objects.update(first_day="2026-02-27", last_day="2026-02-27")
    advance("2026-03-04 19:00")
    (line,) = Charge.objects.filter(fee__in=INTEREST)
    assert (line.currency, line.amount, line.at.day) == ("USD", -1, 3)
    assert MoneyBalance.objects.get(participant=BROKER, sub_account="general_cash").amount == 36_501
    found = [send(client, "get", f"interest/?status={each}").json() for each in ("booked", "")]
    assert [len(each["results"]) for each in found] == [1, 3]
    assert list(interest_booked(Scope())) == []
    InterestAccrual.objects.exclude(booked_at=None).update(amount=Decimal(2))
    assert list(interest_booked(Scope())) == [
        f"The interest booked to {BROKER} is not what accrued."
    ]


@under_2026
def test_21_10_a_payment_is_not_overdue_while_its_day_is_closed(market):
    set_rates(overdue=10)
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Second", "bank": "refuses"})
    trade(quantity=3650, price=60)
    advance("21:00")
    save(registers.HOLIDAYS, {"date": "2026-03-03", "kind": "severe_weather"})
    advance("2026-03-04 19:00")
    assert accrued(THIRD) == [(4, "overdue_interest", -10)]
