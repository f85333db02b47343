import datetime as dt
import random
from contextlib import suppress
from decimal import Decimal

import pytest

from ccass.books.accounts.models import Hold
from ccass.books.market.models import Run
from ccass.books.market.selectors import market_calendar, market_parameters
from ccass.books.money.models import MoneyBalance, PaymentInstruction
from ccass.books.reports.declared import REPORT_IDS
from ccass.books.reports.models import Edition
from ccass.books.reports.printing import pages
from ccass.books.reports.selectors import copy_of
from ccass.books.settlement.models import Position
from ccass.channels.account_keeping.services import NEW_SPSA, spsa_open
from ccass.core.accounts import SECURITY_DEPOSITS, SETTLEMENT_DEPOSITS
from ccass.core.actors import SYSTEM
from ccass.core.refusals import Refusal, only
from ccass.core.schedule import timetable
from ccass.core.words import Market
from ccass.features.banking.layouts import PREPAYMENT, STANDING
from ccass.features.banking.services.answers import releases_approve, transfers_receive
from ccass.features.banking.services.prepayments import prepayment_input, standing_set
from ccass.features.clearing.feature import TRADES
from ccass.features.clearing.models import Trade
from ccass.features.clearing.services.capture import trades_load
from ccass.features.connect.deposit_calls import _Book
from ccass.features.instructions.services.matched import di_input
from ccass.features.nominee.admin import DIVIDENDS
from ccass.features.risk.layouts import COLLATERAL
from ccass.features.risk.models import Call
from ccass.features.risk.selectors import coverable
from ccass.features.risk.services.collateral import (
    collateral_deposit,
    collateral_withdraw,
    positions_cover,
)
from ccass.features.risk.words import CallKind
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    TODAY,
    act,
    advance,
    clerk,
    held,
    load_trades,
    pair,
    refused,
    save,
    send,
    si,
    trade,
    transfer,
)

X, Y = "90001", "70001"


@pytest.fixture(autouse=True)
def link(market):
    save(registers.PARTICIPANTS, *({"id": f, "name": f, "connect": True} for f in (BROKER, THIRD)))
    save(registers.SECURITIES, {"code": "600001", "name": "X"}, {"code": "000001", "name": "Y"})
    for stock, price in ((X, 10), (Y, 20)):
        save(registers.PRICES, {"stock": stock, "date": "2026-02-27", "price": price})


def buy(stock, quantity, price, **more):
    terms = {"buyer": BROKER, "seller": ""} | more
    return trade(stock=stock, quantity=quantity, price=price, **terms)


def test_example_10a_14_3_in_the_papers_own_figures(broker):
    save(registers.RATES, {"currency": "CNY", "date": TODAY, "rate": "1.25"})
    buy(X, 4000, 8)
    buy(Y, 3000, 16)
    advance("16:10")
    assert (
        send(broker, "post", "prepayments/", {"amount": 30000, "market": "SZMK"}).status_code == 201
    )
    asked = send(broker, "post", "early-releases/", {"amount": 10000, "market": "MAMK"}).json()
    only(releases_approve(actor=SYSTEM, numbers=[asked["number"]]))
    advance("16:45")
    hong_kong, pool = send(broker, "get", "on-hold/").json()
    assert not hong_kong["stocks"]
    assert [pool[n] for n in ("cover", "collateral", "owed", "spare")] == [
        *("90000.00", "7760.00", "50000.00", "47760.00")
    ]
    assert {row["stock"]: row["usable"] for row in pool["stocks"]} == {X: 4000, Y: 2653}
    # The paper's 5,306 is more than the 4,000 that were allocated.
    assert int(Decimal(pool["spare"]) / 9) == 5306
    assert "China Connect, in CNY" in broker.get("/on-hold/").text
    advance("2026-03-03 12:30")
    returned = PaymentInstruction.objects.get(kind="DCI", sub_account="connect_collateral")
    assert (returned.payee, returned.currency, returned.amount) == (BROKER, "HKD", 10000)


def test_the_two_pools_do_not_cover_each_other():
    trade(quantity=1000)
    advance("2026-03-04 10:00")
    buy(X, 1000, 1, buyer=THIRD)
    advance("2026-03-04 17:00")
    transfer("ati", THIRD, stock=X, from_account=1, to_account=2, quantity=888)
    with refused("stock_on_hold"):
        transfer("ati", THIRD, stock=1, from_account=1, to_account=2, quantity=1)
    advance("2026-03-04 20:30")
    assert list(Hold.objects.values_list("stock", "quantity")) == [(X, 112)]


def test_the_mainland_gets_what_a_short_delivers_only_after_other_longs():
    save(
        registers.HOLDINGS,
        *(
            {"participant": THIRD, "stock": X, "account": n, "quantity": q}
            for n, q in ((1, 150), (2, 250))
        ),
    )
    trade(stock=X, seller=THIRD, buyer="", quantity=300, price=99)
    trade(stock=X, seller=THIRD, buyer=BROKER, quantity=100, price=1)
    advance("16:45")
    assert held(BROKER, stock=X) == 100
    assert Position.objects.get(receiver="CSDC").open_quantity == 250
    assert not [finding for finding in audit() if finding.faults]


def test_a_list_may_give_a_code_of_its_own_which_then_serves_everywhere(broker):
    with refused("invalid", "code"):
        save(registers.SECURITIES, {"code": "302001", "name": "Z"})
    save(registers.SECURITIES, {"code": "78001", "mainland_code": "302001", "name": "Z"})
    assert save(registers.SECURITIES, {"code": "302001", "name": "Z"}).unchanged == 1
    with refused("duplicate", "mainland_code"):
        save(registers.SECURITIES, {"code": "78002", "mainland_code": "302001", "name": "Z"})
    row = {
        "reference": "A",
        "time": "10:00",
        "buyer": BROKER,
        "stock": "302001",
        "quantity": 1,
        "price": 1,
    }
    assert load_trades([row]).count_added == 1
    assert load_trades([row]).unchanged == 1
    (found,) = send(broker, "get", "trades/?stock=302001").json()["results"]
    assert (found["stock"], found["market"], found["counterparty"]) == ("78001", "SZMK", "CSDC")
    assert trades_load(actor=SYSTEM, data=TRADES.export(SYSTEM).encode()).unchanged == 1


@pytest.mark.parametrize(
    ("terms", "code", "field"),
    [
        ({"buyer": ""}, "required", "buyer"),
        ({"stock": 1}, "required", "seller"),
        ({"isolated": "I"}, "invalid", "isolated"),
        ({"investor_id": 600001}, "invalid", "investor_id"),
        ({"tsf_buy": True}, "not_available", "tsf_buy"),
        ({"time": "2026-02-27 10:00"}, "closed", "time"),
    ],
)
def test_a_faulty_northbound_trade_is_refused(terms, code, field):
    with refused(code, field):
        trade(**{"stock": X, "seller": ""} | terms)


def test_each_function_keeps_the_hours_of_its_stocks_market(broker):
    save(registers.HOLDINGS, {"participant": BROKER, "stock": X, "quantity": 100})
    advance("16:30")
    assert "open for China Connect" in broker.get("/si/input/").text
    with refused("closed"):
        si()
    ours, _ = pair(stock=X)
    with refused("closed"):
        transfer("deposit", stock=X)
    advance("17:00")
    act(di_input, ours)
    assert held(CUSTODIAN, stock=X) == 100
    advance("19:45")
    with refused("closed"):
        si(stock=X, settlement_date="2026-03-03")


def test_a_prepayment_by_transfer_has_a_later_window_and_a_standing_one_follows_netting():
    standing_set(actor=clerk(THIRD), record=STANDING.make(basis="gross", market="MAMK"))
    save(registers.PARTICIPANTS, {"id": BROKER, "name": BROKER, "bank": "refuses"})
    buy(X, 100, 10, buyer=THIRD)
    advance("17:45")
    assert PaymentInstruction.objects.get(purpose="prepayment", status="paid").amount == 1000
    with refused("closed"):
        prepayment_input(actor=clerk(), record=PREPAYMENT.make(amount=5, market="MAMK"))
    terms = {"amount": 5, "market": "MAMK", "by_transfer": True}
    with refused("invalid", "currency"):
        prepayment_input(actor=clerk(), record=PREPAYMENT.make(currency="HKD", **terms))
    cpi = prepayment_input(actor=clerk(), record=PREPAYMENT.make(**terms))
    assert act(transfers_receive, cpi, SYSTEM).status == "resolved"


def test_a_surplus_security_deposit_covers_a_settlement_deposit_its_own_markets_first():
    book = _Book(BROKER, True)
    book.held |= dict.fromkeys(SECURITY_DEPOSITS.values(), Decimal(200))
    book.required |= dict.fromkeys(SECURITY_DEPOSITS.values(), Decimal(150))
    book.required[SETTLEMENT_DEPOSITS["SZMK"]] = Decimal(70)
    book.call("settlement_deposit", "SZMK", SETTLEMENT_DEPOSITS["SZMK"], [])
    assert book.drafts[0].call.amount == 0
    assert [book.held[SECURITY_DEPOSITS[m]] for m in ("SZMK", "MAMK")] == [150, 180]


def test_funding_shows_tomorrows_cpi_and_an_unpaid_one_reaches_both_sides(broker, operator):
    save(registers.PARTICIPANTS, {"id": BROKER, "name": BROKER, "bank": "refuses"})
    buy(X, 100, 10)
    for time in ("16:00", "17:00"):
        advance(time)
        lines = send(broker, "get", "funding/").json()
        assert [each["by"][:16] for each in lines if each["amount"] == "-1000.00"] == [
            "2026-03-03T12:00"
        ]
    advance("2026-03-03 12:00")
    assert "did not pay CPI" in broker.get("/on-hold/").text
    assert "Connect CPIs that were not paid" in operator.get("/", follow=True).text
    row = send(operator, "get", "operator/exposure/").json()[0]
    # The CPI, and the rejected DDI for deposits of 400,150 and a fee of 0.02, at 1.07.
    assert (row["participant"], row["unpaid"]) == (BROKER, "429230.52")


def test_an_event_whose_time_passes_anothers_still_runs_once():
    save(registers.PARAMETERS, {"name": "netting_time", "value": "18:50"})
    advance("18:10")
    save(registers.PARAMETERS, {"name": "netting_time", "value": "18:00"})
    advance("18:12")
    save(registers.PARAMETERS, {"name": "netting_time", "value": "18:50"})
    advance("23:00")
    assert Run.objects.filter(event="netting").count() == 1
    # Two came before the opening, no trading is simulated, and no shares are to be credited.
    assert Run.objects.count() == len(timetable(market_parameters())) - 4


@pytest.mark.slow
@pytest.mark.once
def test_a_seeded_month_of_three_markets_leaves_the_audit_clean():
    chance, firms = random.Random(7), [BROKER, THIRD, CUSTODIAN]
    made_up = {
        "simulated_trades": 6,
        "simulated_northbound": 4,
        "automatic_buy_in": "Y",
        "margin_credit": 0,
    }
    save(registers.PARAMETERS, *({"name": name, "value": value} for name, value in made_up.items()))
    spsa_open(actor=clerk(CUSTODIAN), record=NEW_SPSA.make(name="A fund", brokers=[BROKER, THIRD]))
    save(
        registers.HOLDINGS,
        {"participant": CUSTODIAN, "stock": X, "account": 21, "quantity": 500_000},
    )
    save(
        DIVIDENDS,
        {"stock": X, "record_date": "2026-03-12", "payment_date": "2026-03-16", "rate": 1},
    )
    save(
        registers.HOLIDAYS,
        {"date": "2026-03-17", "market": "SZMK"},
        {"date": "2026-03-24", "kind": "severe_weather"},
    )
    march = (dt.date(2026, 3, day) for day in range(2, 32))
    for day in filter(market_calendar().is_business_day, march):
        advance(f"{day} 10:00")
        firm, quantity = chance.choice(firms[:2]), chance.randint(1, 9000)
        trade(stock=X, seller=firm, buyer="", investor_id=600001, quantity=quantity, price=10)
        if chance.random() < 0.7:
            terms = {"stock": X, "quantity": quantity, "settlement_date": day}
            si(CUSTODIAN, counterparty=firm, account=21, **terms)
            si(firm, type="R", **terms)
        with suppress(Refusal):
            service = chance.choice([collateral_deposit, collateral_withdraw])
            service(actor=clerk(firm), record=COLLATERAL.make(amount=chance.randint(1, 900)))
        with suppress(Refusal):
            numbers = coverable(clerk(firm), day).values_list("pk", flat=True)
            positions_cover(actor=clerk(firm), numbers=list(numbers[:1]), quantity=50)
        advance(f"{day} 13:00")
        owed = MoneyBalance.objects.filter(sub_account="connect_settlement").exclude(amount=0)
        assert bool(owed) == (day.day == 24)
    advance("2026-04-01 22:00")

    assert not Run.objects.filter(summary__contains="FAILED")
    assert not [finding for finding in audit() if finding.faults]
    assert set(Position.objects.filter(status="settled").values_list("market", flat=True)) == {
        *Market
    }
    assert set(Call.objects.exclude(amount=0).values_list("kind", flat=True)) >= {*CallKind} - {
        "further",
        "close_out",
        "intraday",
        "former_currency",
    }
    assert Trade.objects.filter(market="MAMK", reference__startswith="BI")
    assert set(Edition.objects.values_list("report", flat=True)) == set(REPORT_IDS)
    for report in ("CRMSD04", "CRMSD09", "CRMGF03", "CCMIA14", "CRMMG01", "CCMDS01"):
        copies = (copy_of(BROKER, str(each.pk)) for each in Edition.objects.filter(report=report))
        assert pages(next(copy for copy in copies if copy.rows))
    for market, stock in (("HKMK", "00001"), ("MAMK", X), ("SZMK", Y)):
        edition = Edition.objects.filter(report="CSESB01", market=market).latest("pk")
        assert {row["stock"] for row in copy_of(THIRD, str(edition.pk)).rows} == {stock}


def test_a_standing_prepayment_for_china_connect_is_set_until_15_00():
    advance("14:59")
    standing_set(actor=clerk(), record=STANDING.make(basis="gross", market="MAMK"))
    advance("15:00")
    with refused("closed"):
        standing_set(actor=clerk(), record=STANDING.make(basis="net", market="MAMK"))
