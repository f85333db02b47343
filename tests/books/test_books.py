import datetime as dt
import random
from collections import Counter
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction
from django.db.models import F
from django.test.utils import CaptureQueriesContext

from ccass.books.accounts.models import Balance, Earmark, Hold, Movement, Reservation
from ccass.books.market.models import Clock, Price, Proof, Run
from ccass.books.market.selectors import market_clock
from ccass.books.money.models import Charge, MoneyBalance, PaymentInstruction, Posting
from ccass.books.settlement.models import Loan, Position
from ccass.features.billing.models import InterestAccrual
from ccass.features.clearing.models import Trade
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.selectors import with_status
from ccass.features.nominee import admin as dividends
from ccass.features.nominee.models import Entitlement
from ccass.features.transfers.models import Transfer
from ccass.features.tsf.models import FxSettlement
from ccass.foundation.db import guards
from ccass.foundation.db.setup import rolled_back
from ccass.foundation.journal.models import Entry
from ccass.operating.audit.checks import CHECKS, audit, audit_new
from ccass.operating.operations import registers
from tests import naive
from tests.seeds import seeded, under_each_book
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    advance,
    clerk,
    follow,
    pair,
    save,
    seen_by_both_audits,
    settled_money,
    si,
    trade,
    transfer,
)

pytestmark = pytest.mark.usefixtures("market")
FIRMS = [BROKER, CUSTODIAN, THIRD]


def random_sides(chance, day):
    deliverer, receiver = chance.sample(FIRMS, 2)
    deal = {
        "settlement_date": day + dt.timedelta(chance.choice([0, 0, 1])),
        "stock": chance.choice(["00001", "00002"]),
        "quantity": chance.choice([500, 1000, 2500, 6000]),
        "payment": chance.choice(["DVP", "DVP", "FOP"]),
        "currency": chance.choice(["HKD", "HKD", "CNY", "USD"]),
    }
    amount = Decimal(chance.randint(100_000, 900_000)) / 100
    for side, own, other in (("D", deliverer, receiver), ("R", receiver, deliverer)):
        yield deal | {
            "type": side,
            "participant": own,
            "counterparty": other,
            "amount": amount + chance.choice([0, 0, 0, 0, 0, 15, 40]),
            "account": chance.choice([1, 1, 1, 2]),
            "purpose": chance.choice(["", "C"]),
            "client_account": chance.choice(["", "", "A", "B"]),
            "hold": chance.random() < 0.04,
            "di_required": chance.random() < 0.04,
        }


@seeded(4)
@under_each_book("original", "t1")
def test_random_sis_leave_the_books_as_the_naive_model_does(seed, books):
    chance = random.Random(seed)
    save(registers.HOLDINGS, {"participant": THIRD, "stock": "2", "quantity": 8000})
    opening = {(BROKER, 1, "00001"): 10_000, (THIRD, 1, "00002"): 8000}
    model = naive.Market(opening, tolerant={BROKER, CUSTODIAN})
    for day, book in zip((dt.date(2026, 3, 2), dt.date(2026, 3, 3)), books, strict=True):
        follow(book, day)
        for opens, batch in (("08:00", "10:30"), ("11:00", "12:00")):
            advance(f"{day} {opens}")
            sides = [side for _ in range(12) for side in random_sides(chance, day)]
            chance.shuffle(sides)
            for side in sides:
                model.input(side | {"number": si(**side).number})
            advance(f"{day} {batch}")
            model.matching_run()
            model.batch_run(day)

    rows = [row for firm in FIRMS for row in with_status(clerk(firm))]
    assert {row.number: row.status for row in rows} == model.status
    assert {"settled", "unmatched"} <= {row.status for row in rows}
    assert "insufficient_stock" in {row.reason for row in rows}
    held = {(b.participant, b.account, b.stock_id): b.quantity for b in Balance.objects.all()}
    assert +Counter(held) == +model.stock
    for stock, issued in (("00001", 10_000), ("00002", 8000)):
        assert sum(n for (_, _, code), n in held.items() if code == stock and n > 0) == issued
    assert settled_money("si") == Counter(model.money)
    assert not [finding for finding in audit() if finding.faults]


@pytest.fixture
def settled():
    audit_new(
        market_clock().read().now
    )  # So that a day-end audit would have a proof to start from.
    si()
    si(CUSTODIAN, type="R", counterparty=BROKER, linkage="L1")
    transfer("ati", from_account=1, to_account=2)
    advance("10:30")


def test_dvp_money_is_kept_apart_from_what_is_owed_to_hkscc(settled):
    assert set(MoneyBalance.objects.values_list("participant", "sub_account", "amount")) == {
        (BROKER, "miscellaneous", Decimal("5000.00")),
        (CUSTODIAN, "miscellaneous", Decimal("-5000.00")),
    }


def repeat(row):
    row.pk = None
    row.save()


def drop_a_guard():
    on_table = "ON money_posting" if connection.vendor == "postgresql" else ""
    connection.cursor().execute(f"DROP TRIGGER money_posting_no_delete {on_table}")


def unguarded(change):
    def run():
        with guards.lifted():
            change()

    return run


def titled(words):
    (check,) = (each for each in CHECKS if words in each)
    return check


STOCK = titled("Stock balances")
CONSERVED = titled("conserved")
MONEY = titled("Money balances")
NETS = titled("nets to zero")
ONE_TO_ONE = titled("Settled positions")
SIDES = titled("two sides")
TRANSFERS = titled("Transfers")
RESERVED = titled("reserved")
NETTED = titled("their trades")
UNALLOCATED = titled("longs less")
PARTS = titled("add up")
BOOKED = titled("CNS parts")
PAYMENTS = titled("Payments")
BILLS = titled("Bills")
DIVIDENDS = titled("Entitlements")
RDP = titled("RDP")
LOANS = titled("Loans")
FX = titled("FX")
EARMARKED = titled("Earmarked")
CALLS = titled("Calls")
COLLATERAL = titled("Collateral")
INTEREST = titled("Interest")
DANGLES = titled("dangles")
GUARDS = titled("guards")
BREAKAGES = [
    (STOCK, lambda: Balance.objects.filter(participant=CUSTODIAN).update(account=2)),
    (CONSERVED, lambda: Balance.objects.filter(participant=BROKER).update(quantity=1)),
    (MONEY, lambda: MoneyBalance.objects.update(amount=0)),
    (NETS, lambda: MoneyBalance.objects.filter(participant=BROKER).update(amount=1)),
    (ONE_TO_ONE, lambda: Position.objects.update(settled_at=None)),
    (ONE_TO_ONE, lambda: Position.objects.update(quantity=F("quantity") + 1)),
    (ONE_TO_ONE, unguarded(lambda: Posting.objects.all().delete())),
    (ONE_TO_ONE, lambda: repeat(Movement.objects.latest("pk"))),
    (SIDES, lambda: Instruction.objects.filter(type="R").update(position=None)),
    (DANGLES, lambda: Instruction.objects.update(stock="09999")),
    (DANGLES, lambda: Instruction.objects.update(account=77)),
    (DANGLES, lambda: MoneyBalance.objects.filter(participant=BROKER).update(participant="B09999")),
    (TRANSFERS, lambda: Transfer.objects.update(quantity=1)),
    (TRANSFERS, lambda: Transfer.objects.update(status="deleted")),
    (RESERVED, lambda: Reservation.objects.update(quantity=101)),
    (GUARDS, drop_a_guard),
]


CNS_BREAKAGES = [
    (NETTED, unguarded(lambda: Trade.objects.update(interest=1))),
    (NETTED, lambda: Position.objects.filter(receiver=THIRD).update(receiver=CUSTODIAN)),
    (UNALLOCATED, lambda: Position.objects.filter(receiver=THIRD).update(open_quantity=1)),
    (PARTS, lambda: Position.objects.update(open_quantity=1)),
    (PARTS, lambda: Position.objects.update(open_amount=1)),
    (BOOKED, lambda: repeat(Movement.objects.latest("pk"))),
    (BOOKED, unguarded(lambda: Posting.objects.update(payer=F("payee"), payee=F("payer")))),
    (DANGLES, unguarded(lambda: Trade.objects.update(buy_clearer="B09999"))),
]


@pytest.mark.parametrize(("check", "breakage"), CNS_BREAKAGES)
def test_the_audit_sees_each_breakage_of_clearing(check, breakage):
    audit_new(market_clock().read().now)
    first = Proof.objects.get()
    trade(quantity=12_000, time="2026-02-27 10:00")
    advance("2026-03-03 10:30")
    first.save()  # So that all of it is still new to a day-end audit.
    assert not [finding for finding in audit() if finding.faults]
    breakage()
    assert seen_by_both_audits(check)


MONEY_BREAKAGES = [
    (PAYMENTS, lambda: PaymentInstruction.objects.filter(kind="DDI").update(status="issued")),
    (PAYMENTS, lambda: PaymentInstruction.objects.update(amount=F("amount") + 1)),
    (PAYMENTS, lambda: repeat(Posting.objects.filter(cause="dci").last())),
    (BILLS, lambda: repeat(Charge.objects.last())),
    (INTEREST, lambda: InterestAccrual.objects.update(booked_at=Charge.objects.last().at)),
    (DIVIDENDS, lambda: repeat(Entitlement.objects.last())),
    (RDP, lambda: Hold.objects.filter(kind="rdp").update(quantity=1)),
    (RDP, lambda: PaymentInstruction.objects.filter(purpose="rdp").update(status="unpaid")),
    (RESERVED, lambda: Hold.objects.update(quantity=10**6)),
    (LOANS, lambda: Loan.objects.update(lender=THIRD)),
    (UNALLOCATED, lambda: Loan.objects.update(outstanding=1)),
    (FX, lambda: FxSettlement.objects.update(posted_hkd=1)),
    (EARMARKED, lambda: Earmark.objects.update(left=1)),
    (EARMARKED, lambda: repeat(Movement.objects.filter(cause="earmark").last())),
]


def test_the_audit_sees_each_breakage_of_money():
    save(registers.PARAMETERS, {"name": "interest_collateral", "value": "50"})
    trade(price=60, stock=1, time="2026-02-27 10:00")
    save(registers.HOLDINGS, {"participant": CUSTODIAN, "stock": 2, "account": 19, "quantity": 100})
    dates = {"record_date": "2026-03-03", "payment_date": "2026-03-04"}
    save(dividends.DIVIDENDS, {"stock": 1, "rate": 1, **dates})
    for stock in (1, 2):
        trade(stock=stock, time="2026-02-27 10:00")
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Second", "tsf": True})
    save(registers.SECURITIES, {"code": 80001, "name": "ALPHA-R", "tsf": True})
    trade(stock=80001, time="2026-02-27 10:00", tsf_buy=True)
    pair(payment="RDP", settlement_date="2026-03-04")
    advance("2026-03-04 10:30")
    assert not [finding for finding in audit() if finding.faults]
    for at, (check, breakage) in enumerate(MONEY_BREAKAGES):
        with rolled_back():
            breakage()
            assert seen_by_both_audits(check), at


def test_every_check_has_a_breakage():
    """The rest are with the tests of their features."""
    assert {check for check, _ in BREAKAGES + CNS_BREAKAGES + MONEY_BREAKAGES} == {*CHECKS} - {
        CALLS,
        COLLATERAL,
        "Replaced positions agree with their successors",
        "Withheld stock and withdrawals agree",
        "Claims in shares have their positions",
        "What issuers give is what participants get, but for rounding",
    }


@pytest.mark.parametrize(("check", "breakage"), BREAKAGES)
def test_the_audit_sees_each_breakage(settled, capsys, check, breakage):
    call_command("audit")
    breakage()
    with pytest.raises(CommandError, match="failed their audit"):
        call_command("audit")
    assert f"FAIL {check}" in capsys.readouterr().out


def test_an_audit_of_no_market_does_not_pass():
    Clock.objects.update(opened=False)
    with pytest.raises(CommandError, match="No market has been opened"):
        call_command("audit")


def test_day_end_reports_a_failed_audit(settled):
    MoneyBalance.objects.update(amount=0)
    advance("21:30")
    assert Run.objects.latest("pk").summary == f"Purged: 0. AUDIT FAILED: {MONEY}."


@pytest.mark.parametrize("model", [Movement, Posting, Entry, Price, Run])
def test_the_database_refuses_to_change_history(settled, model):
    table = model._meta.db_table
    for statement in (f"UPDATE {table} SET id = id", f"DELETE FROM {table}"):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            connection.cursor().execute(statement)


def test_the_database_refuses_a_negative_balance():
    with pytest.raises(IntegrityError, match="not_negative"), transaction.atomic():
        Balance.objects.filter(participant=BROKER).update(quantity=-1)


def test_money_is_never_a_float_and_never_rounded(settled):
    with pytest.raises(TypeError, match="not a float"):
        MoneyBalance.objects.filter(amount=0.1).exists()
    with pytest.raises(ValueError, match="more than 2 decimals"):
        MoneyBalance.objects.filter(amount=Decimal("0.001")).exists()


def test_the_queries_of_matching_and_a_batch_do_not_grow_with_their_size(settled):
    counts = []
    for size, since, until in ((2, "11:00", "12:00"), (25, "2026-03-03 11:00", "2026-03-03 12:00")):
        advance(since)
        for number in range(size):
            day = {"settlement_date": "2026-03-02" if size == 2 else "2026-03-03"}
            pair(quantity=1, amount=100 + number, **day)
            pair(stock="2", amount=100 + number, **day)
            si(counterparty=THIRD, **day)
        with CaptureQueriesContext(connection) as queries:
            advance(until)
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert Position.objects.filter(status="settled").count() == 28
