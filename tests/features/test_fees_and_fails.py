from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ccass.books.money.models import Charge
from ccass.core.actors import SYSTEM
from ccass.features.fails.models import Notice
from ccass.features.fails.services import buy_in
from ccass.features.nominee.admin import DIVIDENDS
from ccass.foundation.db.setup import rolled_back
from ccass.operating.operations import registers
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    TODAY,
    advance,
    latest,
    pair,
    refused,
    save,
    send,
    trade,
)

pytestmark = pytest.mark.usefixtures("market")


def test_each_fee_shows_its_working():
    pair(amount=6_000_000)
    trade(quantity=12_000)
    advance("2026-03-04 22:00")
    assert [row["working"] for row in latest("CSEFS01").rows] == ["0.5% of HKD 105,000.00"]
    advance("2026-03-06 22:00")
    assert [(row["working"], row["amount"]) for row in latest("CSEFS01").rows] == [
        ("DDIs: 2 × 0.5", -1),
        ("DCIs: 1 × 0.5", Decimal("-0.50")),
        ("SIs input: 1 × 1", -1),
        ("0.002% of HKD 6,000,000.00 is 120.00, cut to the most", -100),
    ]


def test_a_dividend_is_changed_and_cancelled_until_it_is_recorded(broker):
    terms = {"stock": 80001, "record_date": "2026-03-02", "payment_date": "2026-03-03"}
    save(DIVIDENDS, terms | {"rate": 1}, terms | {"rate": 1, "stock": 2})
    save(DIVIDENDS, terms | {"rate": "0.5"})
    save(DIVIDENDS, terms | {"rate": 1, "stock": 2, "cancelled": True})
    save(registers.HOLDINGS, {"participant": BROKER, "stock": 2, "quantity": 5})
    advance("21:30")
    with refused("date_out_of_range", "record_date"):
        save(DIVIDENDS, terms | {"rate": 2})
    (told,) = send(broker, "get", "entitlements/").json()["results"]
    assert (told["stock"], told["currency"], told["amount"]) == ("00001", "HKD", "5000.00")


@pytest.mark.once
@pytest.mark.slow
def test_the_queries_of_a_weeks_money_do_not_grow_with_its_business():
    counts = []
    for size in (2, 12):
        with rolled_back():
            save(registers.PARAMETERS, {"name": "automatic_buy_in", "value": "Y"})
            stocks = range(100, 100 + size)
            save(registers.SECURITIES, *({"code": code, "name": code} for code in stocks))
            save(
                registers.PRICES, *({"stock": s, "date": "2026-02-27", "price": 1} for s in stocks)
            )
            for stock in stocks:
                save(
                    registers.HOLDINGS,
                    {"participant": CUSTODIAN, "stock": stock, "quantity": 100, "account": 19},
                    {"participant": THIRD, "stock": stock, "quantity": 100},
                )
                dates = {"record_date": "2026-03-04", "payment_date": "2026-03-05"}
                save(DIVIDENDS, {"stock": stock, "rate": 1, **dates})
                trade(stock=stock)
                pair(quantity=1)
                pair(quantity=1, payment="RDP")
            connection.queries_log.clear()
            with CaptureQueriesContext(connection) as queries:
                advance("2026-03-06 22:00")
            counts.append(len(queries))
    assert 1000 < counts[0] == counts[1] < 9000


@pytest.mark.once
def test_a_month_that_a_holiday_cuts_short_is_billed_once():
    advance("2026-03-02 22:00")
    save(registers.HOLIDAYS, *({"date": f"2026-03-{day:02}"} for day in range(3, 32)))
    advance("2026-04-02 22:00")
    assert [str(each.at.date()) for each in Charge.objects.filter(fee="custody")] == ["2026-04-01"]


def test_a_buy_in_needs_a_seller_with_enough_and_can_follow_a_cancelled_one(operator):
    def buy_in():
        told = send(operator, "post", "operator/buy-ins/execute/", {"numbers": [short]}).json()
        return [each["code"] for each in told["results"][0]["errors"]]

    save(registers.PRICES, {"stock": 2, "date": "2026-02-27", "price": 3})
    save(registers.PARTICIPANTS, {"id": "B00003", "name": "Third"})
    save(registers.HOLDINGS, {"participant": "B00003", "stock": 2, "quantity": 99})
    trade(stock=2)
    advance("2026-03-05 10:00")
    short = Notice.objects.get().pk
    assert buy_in() == ["required"]
    save(registers.HOLDINGS, {"participant": "B00003", "stock": 2, "quantity": 100})
    assert (buy_in(), buy_in()) == ([], ["wrong_status"])
    send(operator, "post", "operator/trades/cancel/", {"numbers": [f"BI1-{short}"]})
    assert (buy_in(), Notice.objects.get().trade) == ([], f"BI2-{short}")


def test_a_dividend_on_a_new_holiday_can_be_cancelled_and_a_recorded_one_never():
    terms = {"payment_date": "2026-03-05", "rate": 1, "stock": 1}
    for date in ("2026-03-02", "2026-03-03"):
        save(DIVIDENDS, terms | {"record_date": date})
    advance("21:40")
    save(registers.PARAMETERS, {"name": "day_end_time", "value": "23:00"})
    save(registers.HOLIDAYS, {"date": "2026-03-03"})
    save(DIVIDENDS, terms | {"record_date": "2026-03-03", "cancelled": True})
    for stock in (1, 2):
        with refused("date_out_of_range"):
            save(
                DIVIDENDS,
                terms | {"record_date": "2026-03-02", "rate": 2, "stock": stock},
            )


def test_a_buy_in_takes_no_price_for_two_stocks_and_no_stock_that_is_sold_already():
    save(registers.SECURITIES, {"code": 3, "name": "GAMMA"})
    save(registers.PARTICIPANTS, {"id": "B00003", "name": "Third"})
    for stock in (2, 3):
        save(registers.PRICES, {"stock": stock, "date": TODAY, "price": 1})
        save(registers.HOLDINGS, {"participant": "B00003", "stock": stock, "quantity": 100})
        trade(stock=stock)
    advance("2026-03-05 10:00")
    numbers = list(Notice.objects.order_by("stock").values_list("pk", flat=True))
    with refused("invalid", "price"):
        buy_in(actor=SYSTEM, numbers=numbers, price=Decimal(410))
    trade(stock=3, seller="B00003", quantity=1)
    bought, lacking = buy_in(actor=SYSTEM, numbers=numbers)
    assert (bought.seller, lacking.field) == ("B00003", "seller")
