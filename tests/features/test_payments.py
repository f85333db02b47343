import datetime as dt
import random
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils.timezone import localtime

from ccass.books.accounts.models import Hold
from ccass.books.market.models import Run
from ccass.books.market.selectors import market_calendar
from ccass.books.market.services.clock import clock_advance
from ccass.books.money.models import Charge, MoneyBalance, PaymentInstruction
from ccass.books.reports.models import Edition
from ccass.books.reports.selectors import copy_of
from ccass.core.actors import SYSTEM
from ccass.features.banking.layouts import CASH, STANDING
from ccass.features.banking.services.prepayments import prepayment_input, standing_set
from ccass.features.nominee.admin import DIVIDENDS
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    advance,
    clerk,
    client_of,
    latest,
    pair,
    refused,
    save,
    send,
    si,
    ssa,
    standing,
    trade,
    transfer,
)

pytestmark = pytest.mark.usefixtures("market")
BANK, OTHER_BANK = "K00001", "K00002"


@pytest.fixture
def bank():
    """It answers by hand for the second broker. The first banks elsewhere."""
    save(registers.PARTICIPANTS, {"id": BANK, "name": "Bank"}, {"id": OTHER_BANK, "name": "Other"})
    save(
        registers.PARTICIPANTS,
        {"id": THIRD, "name": "Second", "designated_bank": BANK, "bank": "manual"},
        {"id": BROKER, "name": "First", "designated_bank": OTHER_BANK},
    )
    return client_of(BANK)


def prepay(firm=BROKER, **fields):
    return prepayment_input(actor=clerk(firm), record=CASH.make(**{"amount": 100} | fields))


def answer(client, verb, payment, route="bank", **options):
    told = send(client, "post", f"{route}/payments/{verb}/", {"numbers": [payment.pk], **options})
    return next((each["code"] for each in told.json()["results"][0]["errors"]), "done")


@pytest.mark.slow
@pytest.mark.once
def test_a_month_of_random_business_is_paid_for_each_day():
    chance, firms = random.Random(5), [BROKER, THIRD, CUSTODIAN]
    save(registers.PARAMETERS, {"name": "simulated_trades", "value": 12})
    save(registers.PRICES, {"stock": 2, "date": "2026-02-27", "price": 3})
    save(registers.HOLDINGS, {"participant": THIRD, "stock": 2, "quantity": 3000})
    save(registers.HOLDINGS, {"participant": CUSTODIAN, "stock": 2, "quantity": 500, "account": 19})
    terms = {"record_date": "2026-03-12", "payment_date": "2026-03-16", "rate": "0.333"}
    save(DIVIDENDS, {"stock": 2, **terms})
    standing_set(actor=clerk(THIRD), record=STANDING.make(basis="gross"))
    march = (dt.date(2026, 3, day) for day in range(2, 32))
    for day in filter(market_calendar().is_settlement_day, march):
        advance(f"{day} 09:30")
        assert not MoneyBalance.objects.exclude(
            sub_account__in=["settlement", "entitlements", "called_cash"]
        ).exclude(amount=0)
        for _ in range(2):
            terms = {
                "payment": chance.choice(["DVP", "RDP"]),
                "currency": chance.choice(["HKD", "USD"]),
            }
            pair(
                *chance.sample(firms, 2),
                settlement_date=day,
                amount=chance.randint(1, 10**6),
                **terms,
            )
        advance(f"{day} 20:29")
        assert (
            MoneyBalance.objects.filter(sub_account="settlement").exclude(amount=0) or day.day < 4
        )
        advance(f"{day} 20:30")
        assert not MoneyBalance.objects.filter(sub_account="settlement").exclude(amount=0)
    advance("2026-04-01 06:00")

    assert not Run.objects.filter(summary__contains="FAILED")
    assert set(PaymentInstruction.objects.values_list("kind", flat=True)) == {
        "DDI",
        "DCI",
        "EPI",
        "CPI",
    }
    assert len(set(Charge.objects.values_list("fee", flat=True))) == 6
    for firm, report in (
        (BROKER, "CSEMA08"),
        (THIRD, "CSEMA08"),
        (THIRD, "CSEMS08"),
        (CUSTODIAN, "CSEMS08"),
    ):
        closing, carried = {}, 0
        for edition in Edition.objects.filter(report=report).order_by("pk"):
            ends = defaultdict(dict)
            for row in copy_of(firm, str(edition.pk)).rows:
                if row["balance"]:
                    ends[row["entry"]][row["section"], row["currency"]] = row["balance"]
            assert ends["Brought forward"] == closing
            closing = ends["Carried forward"]
            carried += len(closing)
        assert carried
        if report == "CSEMS08":
            own = MoneyBalance.objects.filter(participant=firm).exclude(amount=0)
            assert closing == {(each.sub_account, each.currency): each.amount for each in own}


def test_the_clock_stops_for_a_banks_answer():
    prepay()
    advance("10:05")
    cpi = prepay()
    assert f"{clock_advance(actor=SYSTEM):%H:%M}" == "10:15"
    advance("10:19")
    assert "10:20 Banks pay CPIs" in client_of().get("/").text
    advance("11:00")
    answered = Run.objects.filter(event="banks").order_by("pk")
    assert [(f"{localtime(run.at):%H:%M}", run.summary) for run in answered] == [
        ("09:30", "CPIs paid: 1."),
        ("10:20", "CPIs paid: 1."),
    ]
    assert send(client_of(), "get", f"payments/{cpi}/").json()["status"] == "paid"


@pytest.mark.parametrize(("minutes", "status"), [(210, "settled"), (211, "matched")])
def test_a_cpi_is_paid_up_to_the_cut_off_and_no_later(minutes, status):
    save(registers.PARAMETERS, {"name": "bank_minutes", "value": minutes})
    advance("11:00")
    ours, _ = pair(payment="RDP")
    advance("16:00")
    assert standing(ours).status == status


def test_closing_the_day_gives_back_the_shares_that_wait_for_payment(operator):
    ours, _ = pair(payment="RDP")
    advance("10:30")
    assert [section.title[:14] for section in latest("CSESI02").sections] == ["Shares on hold"]
    send(operator, "post", "operator/close-day/", {"date": "2026-03-02"})
    advance("22:00")
    assert standing(ours).reason == "unpaid"
    assert not [finding for finding in audit() if finding.faults]


def test_a_bank_sees_and_answers_only_its_own_customers(bank):
    ours, theirs = prepay(THIRD), prepay(BROKER)
    send(client_of(THIRD), "post", "early-releases/", {"amount": 5})
    assert [row["number"] for row in send(bank, "get", "bank/payments/").json()["results"]] == [
        ours.pk
    ]
    assert (answer(bank, "pay", theirs), answer(bank, "pay", ours)) == ("not_found", "closed")
    pair(THIRD, BROKER, stock=2)
    save(registers.HOLDINGS, {"participant": THIRD, "stock": 2, "quantity": 100})
    advance("16:05")
    ours.refresh_from_db()
    assert ours.status == "unpaid"
    assert answer(bank, "reject", PaymentInstruction.objects.get(kind="EPI")) == "invalid"
    assert {row["report"] for row in send(bank, "get", "reports/").json()["results"]} == {
        *("CSEPI03", "CSEMP03", "CSERJ01")
    }
    assert [row["number"] for row in latest("CSEPI03", BANK).rows] == [ours.pk]
    assert bank.get("/si/input/").status_code == 403
    assert client_of(THIRD).get(f"/reports/{THIRD}/{latest('CSEPI03').key}").status_code == 404


def test_a_rejected_epi_stays_owed_and_its_reason_is_the_payers(bank, broker, operator):
    pair(BROKER, THIRD)
    advance("16:05")
    epi, before = PaymentInstruction.objects.get(), latest("CSEMP03", BANK)
    assert answer(bank, "reject", epi, note="Account frozen") == "done"
    advance("2026-03-03 09:00")
    assert [row["status"] for row in replace(before).rows] == ["issued"]
    assert [(row["note"], row["amount"]) for row in latest("CSERJ01", BANK).rows] == [
        ("Account frozen", -5000)
    ]
    assert "Account frozen" in client_of(THIRD).get(f"/payments/{epi}/").text
    for url in (f"/payments/{epi}/", f"/api/v1/payments/{epi}/history/", "/api/v1/payments/"):
        assert "frozen" not in broker.get(url).text
    assert "Rejected payments" in operator.get("/operator/day/").context["queues"][0]
    assert MoneyBalance.objects.get(participant=BROKER).amount == 5000
    assert answer(operator, "present", epi, "operator") == "done"
    assert answer(bank, "pay", epi) == "done"
    advance("2026-03-03 20:30")
    assert MoneyBalance.objects.get(participant=BROKER).amount == 0


def test_a_bank_that_refuses_rejects_again_when_a_ddi_is_presented_again(operator):
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Second", "bank": "refuses"})
    trade()
    advance("2026-03-03 17:00")
    ddi = PaymentInstruction.objects.get(payer=THIRD)
    assert answer(operator, "present", ddi, "operator") == "done"
    told = send(client_of(THIRD), "get", f"payments/{ddi}/history/").json()
    assert [each["action"] for each in told] == ["With the bank", "Rejected"] * 2


def test_a_dvp_sti_is_paid_to_the_recipient_by_epi():
    account = ssa()
    transfer("sti", from_account=1, to_account=account)
    transfer("sti", from_account=account, to_account=1, payment="DVP", amount=70)
    advance("20:30")
    assert PaymentInstruction.objects.values_list("kind", "payee", "status").get() == (
        "EPI",
        "CLIENT",
        "paid",
    )


def test_funding_tells_the_same_net_at_each_stage_of_the_day():
    def funding():
        lines = send(buyer, "get", "funding/").json()
        return sorted((line["by"][8:16], line["stage"], Decimal(line["amount"])) for line in lines)

    buyer = client_of(THIRD)
    trade()
    pair(BROKER, THIRD, settlement_date="2026-03-04", amount=300, payment="RDP")
    advance("2026-03-04 10:00")
    assert funding() == [
        ("04T15:30", "If they settle", -300),
        ("04T20:30", "If they settle", -5000),
    ]
    advance("2026-03-04 10:30")
    prepay(THIRD, amount=1000)
    assert funding() == [
        ("04T15:30", "With the bank", -1000),
        ("04T15:30", "With the bank", -300),
        ("04T20:30", "To be issued", -4000),
    ]
    assert "5,300.00 DR" in buyer.get("/funding/").text
    advance("2026-03-04 16:05")
    assert funding() == [("04T20:30", "With the bank", -4000)]
    assert latest("CSEMP04", THIRD).sections[0].totals[1] == "Total: HKD 4,000.00 DR"
    advance("2026-03-04 20:30")
    assert funding() == []


def test_a_user_with_a_limit_prepays_only_within_it():
    limited = replace(clerk(), limit=Decimal(776))
    assert (
        prepayment_input(actor=limited, record=CASH.make(amount=100, currency="USD")).amount == 100
    )
    with refused("over_limit"):
        prepayment_input(actor=limited, record=CASH.make(amount="100.01", currency="USD"))
    with refused("over_limit"):
        standing_set(actor=limited, record=STANDING.make(basis="gross"))


def test_a_standing_instruction_is_set_ended_and_reported(broker):
    form = {"basis": "net", "percent": "2.5", "step": "confirm"}
    assert "2.50" in broker.post("/standing-prepayments/set/", form, follow=True).text
    assert send(broker, "post", "standing-prepayments/", {"basis": "none"}).status_code == 201
    trade(buyer=BROKER, seller=THIRD)
    advance("22:00")
    assert [row["basis"] for row in latest("CSECP03").rows] == ["net", "none"]
    advance("2026-03-04 09:00")
    assert not PaymentInstruction.objects.filter(kind="CPI")


@pytest.mark.parametrize(
    ("firm", "code"),
    [
        ({"bank": "manual"}, "required"),
        ({"designated_bank": CUSTODIAN}, "unknown_participant"),
        ({"designated_bank": "K09999"}, "unknown_participant"),
    ],
)
def test_a_designated_bank_must_be_a_bank(firm, code):
    with refused(code, "designated_bank"):
        save(registers.PARTICIPANTS, {"id": BROKER, "name": "First"} | firm)


def test_a_bank_has_no_stock(bank):
    with refused("invalid", "counterparty"):
        si(counterparty=BANK)
    with refused("account_not_allowed"):
        save(registers.HOLDINGS, {"participant": BANK, "stock": 1, "quantity": 1})


def test_a_ddi_that_a_prepayment_has_made_good_is_withdrawn(bank, operator):
    trade()
    advance("2026-03-04 17:00")
    ddi = PaymentInstruction.objects.get(payer=THIRD, sub_account="settlement")
    answer(bank, "reject", ddi)
    advance("2026-03-05 10:00")
    answer(bank, "pay", prepay(THIRD, amount=5000))
    advance("2026-03-05 21:00")
    assert Hold.objects.get().quantity == 100
    assert answer(operator, "withdraw", ddi, "operator") == "done"
    advance("2026-03-06 21:00")
    own = PaymentInstruction.objects.filter(sub_account="settlement").exclude(payee=BROKER)
    assert list(own.order_by("pk").values_list("status", flat=True)) == [
        "cancelled",
        "paid",
        "cancelled",
    ]
    assert not Hold.objects.exists()


def test_a_ddi_is_presented_again_to_the_bank_that_the_firm_has_now(bank, operator):
    trade()
    advance("2026-03-04 17:00")
    before = latest("CSEMP03", BANK)
    ddi = PaymentInstruction.objects.get(payer=THIRD, sub_account="settlement")
    answer(bank, "reject", ddi)
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Second", "designated_bank": OTHER_BANK})
    answer(operator, "present", ddi, "operator")
    assert (answer(bank, "pay", ddi), answer(client_of(OTHER_BANK), "pay", ddi)) == (
        "not_found",
        "done",
    )
    assert [row["number"] for row in before.rows] == [ddi.pk]
    advance("2026-03-05 09:30")
    assert not Hold.objects.exists()


def test_an_unpaid_rdp_delivery_gets_its_reserved_stock_back(bank):
    si(counterparty=CUSTODIAN)
    si(CUSTODIAN, type="R", counterparty=BROKER, linkage="L")
    pair(CUSTODIAN, THIRD, payment="RDP", linkage="L")
    advance("10:30")
    answer(bank, "reject", PaymentInstruction.objects.get())
    with refused("insufficient_stock"):
        transfer("ati", CUSTODIAN, from_account=1, to_account=2)


def test_a_closed_day_moves_payments_and_prepays_nothing_twice(operator):
    standing_set(actor=clerk(THIRD), record=STANDING.make(basis="gross"))
    trade()
    advance("2026-03-04 10:00")
    send(operator, "post", "operator/close-day/", {"date": "2026-03-04"})
    advance("2026-03-06 19:00")
    assert PaymentInstruction.objects.filter(kind="CPI").count() == 1
    send(operator, "post", "operator/close-day/", {"date": "2026-03-09"})
    assert {line["by"][:16] for line in send(client_of(), "get", "funding/").json()} == {
        "2026-03-10T09:30"
    }


def test_funding_sets_no_epi_against_another_and_a_late_cpi_reaches_the_banks_next_report():
    save(registers.PARTICIPANTS, {"id": "K00009", "name": "Bank"})
    save(registers.PARTICIPANTS, {"id": BROKER, "name": BROKER, "designated_bank": "K00009"})
    pair(amount=700)
    pair(CUSTODIAN, BROKER, amount=300)
    client = client_of()
    for time in ("09:15", "14:10"):
        advance(time)
        assert {n["amount"] for n in send(client, "get", "funding/").json()} == {
            "700.00",
            "-300.00",
        }
    cpi = prepayment_input(actor=clerk(), record=CASH.make(amount=5))
    advance("2026-03-03 09:30")
    assert [row["number"] for row in latest("CSEPI03", "K00009").rows] == [cpi.number]


def test_a_limit_of_nothing_is_a_limit_on_a_standing_instruction():
    with refused("over_limit"):
        standing_set(actor=replace(clerk(), limit=0), record=STANDING.make(basis="gross"))
