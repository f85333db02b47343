from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ccass.books.market.models import Proof, Run
from ccass.books.market.services.lock import market_lock
from ccass.books.money.models import PaymentInstruction
from ccass.books.participants.models import Participant
from ccass.core.actors import SYSTEM
from ccass.core.records import Record
from ccass.core.refusals import only
from ccass.features.risk.feature import RETURNS
from ccass.features.risk.layouts import COLLATERAL, DEFAULT, DEMAND
from ccass.features.risk.models import Call, Lodgement
from ccass.features.risk.selectors import coverable
from ccass.features.risk.services.collateral import collateral_deposit, positions_cover
from ccass.features.risk.services.defaults import default_declare
from ccass.features.risk.services.demands import demand_make, demands_release
from ccass.features.risk.services.marking import marks_run
from ccass.features.risk.words import CallKind
from ccass.foundation.db import guards
from ccass.foundation.journal.models import Entry
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from ccass.operating.operations.loading import file_load
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    TODAY,
    advance,
    clerk,
    client_of,
    latest,
    refused,
    save,
    seen_by_both_audits,
    send,
    trade,
)

pytestmark = pytest.mark.usefixtures("market")


def test_imported_returns_raise_the_margin_and_the_call_shows_each_line(operator):
    rows = "stock,kind,scenario,return\n1,historical,1,-0.2\n1,historical,2,0.1\n"
    rows += "80001,stressed,7,-0.4\n"
    file_load(actor=SYSTEM, register=RETURNS, data=rows.encode(), options=Record({}))
    with refused("invalid", "change"):
        save(RETURNS, {"stock": 1, "kind": "stressed", "scenario": 1, "change": -5})
    trade(quantity=1_000_000)
    advance("19:00")
    margins = dict(Call.objects.values_list("participant", "margin"))
    assert margins == {THIRD: 7_500_000, BROKER: 0}  # 15% + 10% of 50,000,000, less the credit

    buyer, number = client_of(THIRD), Call.objects.get(participant=THIRD).number
    lines = send(buyer, "get", f"calls/{number}/").json()
    assert [line["figure"] for line in lines if "expected shortfall" in line["item"]] == [
        "10000000.00",
        "20000000.00",
    ]
    assert "7,500,000.00 DR" in buyer.get(f"/calls/{number}/").text
    assert latest("CRMMG01", THIRD).sections[0].totals == ["Net: HKD 7,500,000.00 DR"]
    row = send(operator, "get", "operator/exposure/").json()[0]
    assert (row["participant"], row["owed"], row["exposure"]) == (THIRD, "7500000.00", "7500000.00")


def test_marks_on_an_overdue_short_go_to_their_own_sub_account():
    trade(stock=2)
    advance("2026-03-05 16:00")
    save(registers.PRICES, {"stock": 2, "date": "2026-03-05", "price": 51})
    advance("2026-03-05 19:00")
    ddi = PaymentInstruction.objects.get(sub_account="overdue_marks")
    assert (ddi.payer, ddi.amount) == (BROKER, 100)


@pytest.mark.parametrize(
    ("firm", "terms", "code"),
    [
        (BROKER, {}, "invalid"),
        (BROKER, {"amount": 1, "stock": 1, "quantity": 1}, "invalid"),
        (BROKER, {"stock": 1}, "required"),
        (BROKER, {"stock": 9, "quantity": 1}, "unknown_stock"),
        (BROKER, {"stock": 1, "quantity": 1, "account": 20}, "account_not_allowed"),
        (BROKER, {"stock": 1, "quantity": 21}, "over_limit"),
        (CUSTODIAN, {"amount": 1}, "not_available"),
    ],
)
def test_faulty_collateral_is_refused(firm, terms, code):
    advance("09:30")
    with refused(code):
        collateral_deposit(actor=replace(clerk(firm), limit=1000), record=COLLATERAL.make(**terms))


def test_a_declaration_withholds_credits_until_it_is_withdrawn(operator):
    trade()
    advance("2026-03-04 16:05")
    dci = PaymentInstruction.objects.filter(kind="DCI", payee=BROKER)
    made = send(operator, "post", "operator/defaults/", {"participant": BROKER, "reason": "Why"})
    assert (dci.get().status, Participant.objects.get(id=BROKER).suspended) == ("withheld", True)
    with refused("duplicate"):
        default_declare(actor=SYSTEM, record=DEFAULT.make(participant=BROKER, reason="Again"))
    send(operator, "post", "operator/defaults/withdraw/", {"numbers": [made.json()["number"]]})
    assert (dci.get().status, Participant.objects.get(id=BROKER).suspended) == ("issued", False)


def test_a_close_out_is_shown_in_full_before_it_is_done(operator):
    trade()
    advance("2026-03-03 14:00")
    default_declare(actor=SYSTEM, record=DEFAULT.make(participant=BROKER, reason="Why"))
    form = {"participant": BROKER, "broker": THIRD, "prices": "1 = 53"}
    assert (
        "not a list of prices"
        in operator.post("/operator/close-out/", form | {"prices": "53"}).text
    )
    assert "300.21 DR" in operator.post("/operator/close-out/", form).text
    assert not Call.objects.filter(kind="close_out")
    done = operator.post("/operator/close-out/", form | {"step": "confirm"}, follow=True)
    assert "closed out, for HKD 300.21 DR" in done.text
    advance("2026-03-04 22:00")
    assert not Run.objects.filter(summary__contains="FAILED")


def test_the_audit_finds_a_call_or_collateral_that_the_ledgers_do_not_bear_out():
    trade(price=49)
    advance("2026-03-03 10:00")
    only(positions_cover(actor=clerk(), numbers=[coverable(clerk(), TODAY).get().number]))
    Lodgement.objects.update(quantity=99)
    with guards.lifted():
        Call.objects.update(amount=-1)
    assert {each.check for each in audit() if each.faults} == {
        "Calls, postings and CPIs agree",
        "Collateral is what was given",
    }
    Proof.objects.all().delete()  # The call was made before the last day end.
    assert all(seen_by_both_audits(each.check) for each in audit() if each.faults)


def test_the_queries_of_marks_do_not_grow_with_the_participants():
    def queries(day, count):
        firms = [f"B1{day}{n:02}" for n in range(count)]
        save(registers.PARTICIPANTS, *({"id": firm, "name": firm} for firm in firms))
        advance(f"2026-03-{day} 10:00")
        for firm in firms:
            trade(buyer=firm, price=60)
        advance(f"2026-03-{day} 18:59")
        with market_lock(SYSTEM, None) as now, CaptureQueriesContext(connection) as made:
            marks_run(now, CallKind.DAY_END)
        return len(made)

    assert queries("02", 2) >= queries("03", 12)


def test_the_audit_trail_has_a_demand_and_its_one_release():
    record = DEMAND.make(participant=BROKER, amount=9000, ground="cns")
    number = demand_make(actor=SYSTEM, record=record).number
    for _ in range(2):
        demands_release(actor=SYSTEM, numbers=[number])
    entries = Entry.objects.filter(number=number).order_by("pk")
    assert [each.action for each in entries] == ["make", "release"]


def test_10_10_an_overdue_position_is_marked_though_a_later_trade_reverses_it():
    trade(time="2026-02-27 10:00", stock=2)
    advance("2026-03-04 10:00")
    trade(stock=2, seller=THIRD, buyer=BROKER)
    advance("2026-03-04 19:30")
    last = Call.objects.filter(participant=BROKER, kind=CallKind.DAY_END).latest("pk")
    assert (last.at.day, last.marks) == (4, 0)
