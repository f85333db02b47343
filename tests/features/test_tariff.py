"""The fees of section 21, under `2026` and under `original`, and across a change of book."""

from decimal import Decimal

import pytest

from ccass.books.market.selectors import market_parameters
from ccass.books.money.models import Charge, PaymentInstruction
from ccass.core.calendar import HONG_KONG
from ccass.core.tariff import Fee, Tariff, Worked, converted
from ccass.features.banking.layouts import PREPAYMENT
from ccass.features.banking.services.answers import bank_reject
from ccass.features.banking.services.prepayments import prepayment_input
from ccass.features.billing.models import PortfolioDay
from ccass.features.instructions.services.maintenance import si_delete
from ccass.features.nominee.admin import DIVIDENDS
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from tests.seeds import by_book
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    TODAY,
    act,
    adopt,
    advance,
    clerk,
    latest,
    pair,
    save,
    send,
    si,
    trade,
    transfer,
)

pytestmark = pytest.mark.usefixtures("market")


def charged(firm, fee):
    lines = Charge.objects.filter(participant=firm, fee=fee).order_by("pk")
    return [(each.currency, str(each.amount), str(each.working)) for each in lines]


def when(moment):
    return f"{moment.astimezone(HONG_KONG):%a %H:%M}"


def for_fees(firm):
    own = PaymentInstruction.objects.filter(payer=firm, sub_account="billing").order_by("pk")
    return [(each.kind, when(each.issued_at), str(each.amount)) for each in own]


@by_book("fee", ("CNY", "42.00", "worth 1,000,000.00"), ("HKD", "44.94", "CNY 42.00 at 1.07"))
def test_21_17_a_fee_on_a_cny_trade_is_converted_at_the_rate_of_its_day(fee):
    trade(stock=80001, quantity=20_000, price=50)
    save(registers.RATES, {"currency": "CNY", "date": "2026-03-04", "rate": "2"})
    advance("2026-03-03 14:00")
    ((currency, amount, working),) = charged(THIRD, Fee.STOCK_SETTLEMENT)
    assert (currency, amount) == fee[:2]
    assert working.endswith(fee[2])


def test_21_17_a_conversion_is_rounded_half_up_and_needs_a_rate():
    fee = Worked(Decimal("0.50"), "A fee")
    assert converted(fee, "CNY", {"CNY": Decimal("1.07")}).amount == Decimal("0.54")
    assert converted(fee, "USD", {"CNY": Decimal("1.07")}) is None


@by_book(
    "expected",
    ([], [("DDI", "Fri 19:00", "6.00")]),
    (["EPIs: 1 × 0.5", "CPIs: 1 × 0.5"], [("EPI", "Fri 20:30", "7.00")]),
)
def test_21_7_each_side_of_an_epi_or_rdp_pays_and_21_14_a_weekly_epi_collects(expected):
    pair()
    pair(payment="RDP", quantity=200)
    advance("2026-03-06 21:00")
    for firm in (BROKER, CUSTODIAN):
        assert [line[2] for line in charged(firm, Fee.MONEY_SETTLEMENT)] == expected[0]
        assert for_fees(firm) == expected[1]


@pytest.mark.rules("2026")
def test_21_7_a_cpi_that_lapses_and_a_transfer_bear_no_fee():
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Second", "bank": "refuses"})
    prepayment_input(actor=clerk(THIRD), record=PREPAYMENT.make(amount=100))
    prepayment_input(actor=clerk(), record=PREPAYMENT.make(amount=100, by_transfer=True))
    advance("19:00")
    assert charged(THIRD, Fee.MONEY_SETTLEMENT) == []
    assert [line[2] for line in charged(BROKER, Fee.MONEY_SETTLEMENT)] == ["DCIs: 1 × 0.5"]


@pytest.mark.rules("2026")
def test_21_14_a_short_week_is_collected_on_its_last_settlement_day_as_funding_says(broker):
    save(registers.HOLIDAYS, {"date": "2026-03-04", "kind": "half_day"})
    save(registers.HOLIDAYS, {"date": "2026-03-05"}, {"date": "2026-03-06"})
    pair(payment="FOP", amount="")
    advance("19:00")
    (line,) = send(broker, "get", "funding/?date=2026-03-09").json()
    assert (line["what"], line["amount"], line["basis"]) == ("EPI: Weekly fees", "-3.00", "due")
    advance("2026-03-03 20:30")
    assert for_fees(BROKER) == [("EPI", "Tue 20:30", "3.00")]
    assert [row["purpose"] for row in latest("CSEMP04").rows] == ["fees"]


@by_book("times", ("Mon 19:00", "Mon 19:00"), ("Mon 19:15", "Mon 20:30"))
def test_6_2_1_the_evenings_call_is_collected_next_morning(times):
    trade(quantity=1000, price=60)
    advance("21:00")
    ddi = PaymentInstruction.objects.get(payer=THIRD)
    assert (when(latest("CRMMG01", THIRD).at), when(ddi.issued_at)) == times
    assert (ddi.status, when(ddi.due_at)) == ("issued", "Tue 09:30")
    assert [row["amount"] for row in latest("CSEMP04", THIRD).rows] == [-10_000]


def test_what_accrued_under_one_book_is_billed_once_under_the_next():
    """Monday's EPI was issued when it bore no fee, and Tuesday's when it bore one."""
    pair()
    adopt("2026", "2026-03-03")
    advance("2026-03-03 08:00")
    pair(settlement_date="2026-03-03")
    adopt("original", "2026-03-04")
    advance("2026-03-03 22:00")
    before = list(Charge.objects.order_by("pk").values_list())
    advance("2026-03-06 19:00")
    assert list(Charge.objects.order_by("pk").values_list())[: len(before)] == before
    assert [line[2] for line in charged(BROKER, Fee.SI_INPUT)] == ["SIs input: 2 × 1"]
    assert len(charged(BROKER, Fee.SI_SETTLEMENT)) == 2
    money = [line[2] for line in charged(BROKER, Fee.MONEY_SETTLEMENT)]
    assert money == ["EPIs: 1 × 0.5", "DDIs: 1 × 0.5"]
    assert for_fees(BROKER)[0] == ("DDI", "Wed 16:05", "6.50")


@by_book("fees", [], [("HKD", "18.00", "00001: 0.12% of HKD 15,000.00")])
def test_21_5_the_dividend_fee_is_on_a_days_hong_kong_dividends_as_funding_says(fees, broker):
    special = {"id": "A00002", "name": "Special", "clearing_house": "A00001"}
    save(registers.PARTICIPANTS, {"id": "A00001", "name": "House"}, special)
    save(registers.SECURITIES, {"code": "600001", "name": "X"})
    save(registers.HOLDINGS, {"participant": BROKER, "stock": "90001", "quantity": 9000})
    save(registers.HOLDINGS, {"participant": "A00002", "stock": "1", "quantity": 9000})
    terms = {"stock": 1, "record_date": TODAY, "payment_date": "2026-03-04", "rate": 1}
    later = {"record_date": "2026-03-03", "rate": "0.5"}
    save(DIVIDENDS, terms, terms | later, terms | {"stock": "90001"})
    advance("22:00")
    lines = send(broker, "get", "funding/?date=2026-03-04").json()
    said = {each["currency"]: Decimal(each["amount"]) for each in lines if each["basis"] == "due"}
    advance("2026-03-04 16:05")
    assert charged(BROKER, Fee.DIVIDEND) == fees
    assert charged("A00002", Fee.DIVIDEND) == []
    paid = dict(PaymentInstruction.objects.filter(payee=BROKER).values_list("currency", "amount"))
    assert paid == said == {"HKD": 14_982 if fees else 15_000, "CNY": 9000}
    assert not [each for each in audit() if each.faults]


def test_21_5_the_dividend_fees_cap_is_its_equivalent_in_the_dividends_currency():
    tariff, rates = Tariff(fee_dividend=Decimal("0.12")), {"USD": Decimal("7.76")}
    fee = tariff.dividend(Decimal(2_000_000), "USD", rates)
    assert fee == (Decimal("1288.66"), "0.12% of USD 2,000,000.00 is 2,400.00, cut to the most")
    assert tariff.dividend(Decimal(10**7), "HKD", rates).amount == 10_000


@by_book("amounts", (0, 0), (Decimal("2.40"), 10_000))
def test_21_5_the_corporate_action_fee_counts_an_odd_lot_and_has_a_cap(amounts):
    fee = market_parameters().corporate_action
    assert (fee(1001, 500).amount, fee(10**7, 500).amount) == amounts


@by_book("accrued", [], [(BROKER, Decimal("85.60"))])
def test_21_5_any_participants_connect_stock_bears_the_portfolio_fee(accrued):
    save(registers.SECURITIES, {"code": "600001", "name": "X"})
    save(registers.PRICES, {"stock": "90001", "date": "2026-02-27", "price": 10})
    save(registers.HOLDINGS, {"participant": BROKER, "stock": "90001", "quantity": 36_500_000})
    advance("19:00")
    assert list(PortfolioDay.objects.values_list("participant", "amount")) == accrued


@pytest.mark.rules("2026")
def test_21_5_funding_counts_the_dividend_on_stock_that_is_withheld_for_a_withdrawal(broker):
    save(DIVIDENDS, {"stock": 1, "record_date": TODAY, "payment_date": "2026-03-03", "rate": 1})
    advance("10:00")
    assert transfer("withdrawal", account=1, quantity=9999).withheld
    lines = send(broker, "get", "funding/?date=2026-03-03").json()
    (said,) = (Decimal(each["amount"]) for each in lines if each["basis"] == "due")
    advance("2026-03-03 16:05")
    assert said == PaymentInstruction.objects.get(payee=BROKER).amount == 9988


@pytest.mark.rules("2026")
def test_21_14_funding_shows_fees_that_have_missed_their_weeks_epi(broker):
    save(registers.HOLIDAYS, {"date": "2026-03-03", "kind": "half_day"})
    save(registers.HOLIDAYS, *({"date": f"2026-03-0{day}"} for day in "456"))
    advance("2026-03-03 10:00")
    act(si_delete, si(settlement_date="2026-03-09"))
    advance("2026-03-03 19:00")
    days = send(broker, "get", "funding/days/").json()
    assert [(each["date"], each["to_pay"]) for each in days] == [("2026-03-16", "1.00")]


@pytest.mark.rules("2026")
def test_21_14_the_operators_exposure_counts_a_rejected_weekly_epi_as_unpaid(operator):
    by_hand = {"id": BROKER, "name": "First", "bank": "manual", "designated_bank": "K00001"}
    save(registers.PARTICIPANTS, {"id": "K00001", "name": "Bank"}, by_hand)
    save(registers.HOLIDAYS, *({"date": f"2026-03-0{day}"} for day in "3456"))
    si()
    advance("20:30")
    act(bank_reject, PaymentInstruction.objects.get(), clerk("K00001"))
    (row,) = send(operator, "get", "operator/exposure/").json()
    assert (row["unpaid"], row["owed"]) == ("1.00", "1.00")
