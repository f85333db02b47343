"""Announcements, instructions and their refusals. `test_nominee_days` checks the arithmetic."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ccass.books.market.models import Alert, Proof, Run
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.lock import market_lock
from ccass.books.money.models import PaymentInstruction
from ccass.books.settlement.models import Position
from ccass.channels.enquiries.forecast.selectors import Forecast
from ccass.channels.enquiries.today.agenda import agenda
from ccass.core.actors import SYSTEM
from ccass.core.refusals import only
from ccass.features.clearing.services.capture import trades_cancel
from ccass.features.fails.models import Notice
from ccass.features.nominee.admin import ANNOUNCEMENTS, DIVIDENDS
from ccass.features.nominee.models import Announcement, Entitlement
from ccass.features.nominee.services import announcing, instructing
from ccass.features.nominee.services.runs import entitlements_fix, entitlements_pay
from ccass.foundation.db import guards
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from ccass.operating.operations.calendar_changes import CLOSURE, day_close
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    TODAY,
    advance,
    clerk,
    client_of,
    held,
    latest,
    pair,
    refused,
    save,
    seen_by_both_audits,
    send,
    settled_money,
    si,
    standing,
    trade,
    transfer,
    upload,
)
from tests.support.nominee import DATES, RIGHTS, TERMS, announce, instruct

pytestmark = pytest.mark.rules("2026")
TUESDAY, FRIDAY = "2026-03-03 10:00", "2026-03-06 09:00"


@pytest.fixture(autouse=True)
def nothing_goes_wrong(market, request):
    yield
    if "audit" not in request.node.name:
        assert not Alert.objects.values_list("text", flat=True)
        assert not [fault for each in audit() for fault in each.faults]


def tasks(heading, firm=BROKER):
    groups = agenda(clerk(firm), market_clock().read().now, 10)
    return [task for group in groups if group.heading == heading for task in group.tasks]


@pytest.mark.parametrize(
    ("kind", "changes", "code", "field"),
    [
        ("bonus", {"per": None}, "required", "per"),
        ("bonus", {"rate": 1}, "invalid", "rate"),
        ("bonus", {"record_date": "2026-02-27"}, "date_out_of_range", "record_date"),
        ("bonus", {"payment_date": "2026-03-07"}, "not_settlement_day", "payment_date"),
        ("bonus", {"book_close": "2026-03-03"}, "date_out_of_range", "book_close"),
        ("split", {"gives": 1}, "invalid", "gives"),
        ("rights", {"rights_stock": 1}, "in_use", "rights_stock"),
        ("rights", {"deadline": "2026-03-06"}, "date_out_of_range", "payment_date"),
        ("dividend", {"deadline": None}, "required", "deadline"),
        ("dividend", {"other_currencies": "HKD 1"}, "invalid", "other_currencies"),
        ("dividend", {"stock": 77}, "unknown_stock", "stock"),
    ],
)
def test_terms_that_cannot_be_booked_are_refused_when_announced(kind, changes, code, field):
    with refused(code, field):
        announce(kind, **changes)
    assert not Announcement.objects.exists()


def test_a_split_cannot_fall_between_the_fixing_and_the_payment_of_shares():
    announce("bonus")
    with refused("in_use", "payment_date"):
        announce("split", payment_date="2026-03-05")


def test_it_can_be_changed_until_it_is_fixed_and_cancelled_until_it_is_paid(operator):
    number = announce("bonus").pk
    route = f"operator/announcements/{number}/"
    assert send(operator, "patch", route, {"per": 5}).json()["per"] == 5
    advance(TUESDAY)
    assert send(operator, "patch", route, {"per": 4}).status_code == 400
    with refused("date_out_of_range"):
        save(ANNOUNCEMENTS, {"kind": "bonus", "stock": 1} | DATES | TERMS["bonus"])
    advance(FRIDAY)
    assert held() == 12_000
    with refused("wrong_status"):
        only(announcing.announcements_cancel(actor=SYSTEM, numbers=[number]))


def test_a_file_of_announcements_is_loaded_and_its_export_changes_nothing(operator):
    text = (
        "Announcements\nKind;Stock;Record date;Payment date;Shares given;For every;Dividend rate\n"
        "BONUS;1;02-Mar-2026;06-Mar-2026;1;10;\n;;;;;;\nDividend;80001;2026-03-03;2026-03-05;;;2\n"
    )

    def load(data):
        sent = {"file": SimpleUploadedFile("a.csv", data)}
        return operator.post("/api/v1/operator/files/announcements/", sent).json()

    assert load(text.encode())["added"] == 2
    assert load(ANNOUNCEMENTS.export(SYSTEM).encode())["unchanged"] == 2


def test_the_register_of_dividends_does_not_change_one_with_options():
    announce("dividend")
    with refused("not_available"):
        save(DIVIDENDS, {"stock": 1, "record_date": TODAY, "payment_date": "2026-03-03", "rate": 2})


def test_a_closed_day_moves_a_date_and_all_that_follows_it_and_says_so(broker):
    of = announce("rights", deadline="2026-03-03", payment_date="2026-03-04")
    moves = " ".join(day_close(actor=SYSTEM, record=CLOSURE.make(date="2026-03-03")).moves)
    assert "Rights are credited on 2026-03-04 instead of 2026-03-03" in moves
    assert "take effect on 2026-03-05 instead of 2026-03-04" in moves
    assert "(moved from 2026-03-03)" in broker.get(f"/announcements/{of.pk}/").text
    advance("2026-03-04 10:00")
    instruct("subscription", of, quantity=2500)
    advance("2026-03-05 09:00")
    assert held() == 12_500
    assert {each.date.day for each in Run.objects.filter(slot="crediting")} == {4, 5}


@pytest.mark.parametrize(
    ("kind", "given", "fields", "closes"),
    [
        ("dividend", "election", {"option": "scrip", "quantity": 1}, "12:00"),
        ("rights", "subscription", {"quantity": 1}, "11:00"),
        ("meeting", "vote", {"resolution": 2, "votes_for": 1}, "16:15"),
    ],
)
def test_an_early_late_or_large_instruction_is_refused_with_the_figure(kind, given, fields, closes):
    of = announce(kind)
    with refused("not_due"):
        instruct(given, of, **fields)
    advance(str(dt.datetime.fromisoformat(f"2026-03-04 {closes}") - dt.timedelta(minutes=1)))
    instruct(given, of, **fields)
    with refused("insufficient_stock") as caught:
        instruct(given, of, **fields | {list(fields)[-1]: 10_000})
    assert ("2,499" if kind == "rights" else "9,999") in caught.value.message
    advance(f"2026-03-04 {closes}")
    with refused("closed") as caught:
        instruct(given, of, **fields)
    assert closes in caught.value.message


def test_a_subscription_waits_for_its_checker_is_collected_that_day_and_is_final():
    of, checker = announce("rights"), replace(clerk(), username="checker")
    advance(TUESDAY)
    made, unseen = (
        instruct("subscription", of, replace(clerk(), limit=1), quantity=n) for n in (2000, 500)
    )
    assert held(stock=RIGHTS) == 2500
    with refused("own_input"):
        only(instructing.instructions_authorise(actor=clerk(), numbers=[made.pk]))
    only(instructing.instructions_authorise(actor=checker, numbers=[made.pk]))
    with refused("wrong_status"):
        only(instructing.instructions_delete(actor=clerk(), numbers=[made.pk]))
    advance("2026-03-03 16:05")
    assert PaymentInstruction.objects.get(payer=BROKER, sub_account="entitlements").amount == 60_000
    advance(FRIDAY)
    unseen.refresh_from_db()
    assert (unseen.status, held(), held(stock=RIGHTS)) == ("lapsed", 12_000, 0)


def test_an_election_is_uploaded_changed_and_deleted(broker):
    of = announce("dividend")
    advance(TUESDAY)
    sent = upload(
        f"Announcement,Option,Quantity\ne1,SCRIP,4000\n{of.pk},usd,5000\ne1,CNY,1\n", "election"
    )
    assert (sent.accepted, sent.rejected) == (2, 1)
    changed = send(broker, "patch", "corporate-instructions/G00000001/", {"quantity": 5000})
    assert changed.json()["quantity"] == 5000
    assert (
        send(broker, "patch", "corporate-instructions/G00000001/", {"quantity": 5001}).status_code
        > 399
    )
    only(instructing.instructions_delete(actor=clerk(), numbers=["G00000002"]))
    rows = send(broker, "get", "corporate-entitlements/").json()
    assert [(r["ground"], r["amount"], r["shares"], r["status"]) for r in rows] == [
        ("holding", "15000.00", None, "final"),
        ("forgone", "-7500.00", None, "expected"),
        ("scrip", "12.00", 156, "expected"),
    ]
    advance("2026-03-03 22:00")
    assert [row["action"] for row in latest("CCNIN01").rows] == [
        "input",
        "input",
        "change",
        "delete",
    ]
    first = latest("CCNPT02")
    before = first.csv()
    advance("2026-03-06 22:00")
    assert held() == 10_156
    assert {row["status"] for row in latest("CCNPT02").rows} == {"booked"}
    assert replace(first).csv() == before
    assert [row["status"] for row in latest("CCNAN05").rows] == ["completed"]


def test_earmarked_stock_earns_for_account_1_and_cannot_be_tendered(facility):
    save(registers.HOLDINGS, {"participant": BROKER, "stock": 1, "account": 18, "quantity": 500})
    announce("bonus")
    with refused("account_not_allowed", "account"):
        instruct("subscription", announce("takeover"), account=18, quantity=1)
    advance(FRIDAY)
    assert (held(), held(account=18)) == (11_050, 500)


def test_an_open_offers_rights_cannot_change_hands():
    announce("open_offer")
    advance(TUESDAY)
    with refused("not_available"):
        si(stock=RIGHTS, settlement_date="2026-03-03")
    with refused("not_available"):
        trade(stock=RIGHTS, time="2026-03-03 10:00")


def test_what_was_given_comes_back_if_it_lapses_or_is_cancelled():
    offer, rights = announce("takeover"), announce("rights")
    advance(TUESDAY)
    instruct("subscription", offer, quantity=4000)
    instruct("subscription", rights, quantity=1000)
    assert held() == 6000
    with refused("wrong_status"):
        only(announcing.offers_lapse(actor=SYSTEM, numbers=[rights.pk]))
    only(announcing.offers_lapse(actor=SYSTEM, numbers=[offer.pk]))
    only(announcing.announcements_cancel(actor=SYSTEM, numbers=[rights.pk]))
    advance(FRIDAY)
    assert (held(), held(stock=RIGHTS), +settled_money("corporate")) == (10_000, 0, {})


def test_the_operator_adds_the_votes_up(operator):
    of = announce("meeting")
    save(registers.HOLDINGS, {"participant": CUSTODIAN, "stock": 1, "quantity": 50})
    advance(TUESDAY)
    instruct("vote", of, resolution=1, votes_for=7000, abstentions=3000)
    instruct("vote", of, clerk(CUSTODIAN), resolution=1, votes_for=10, votes_against=40)
    with refused("invalid", "resolution"):
        instruct("vote", of, resolution=3, votes_for=1)
    (row,) = send(operator, "get", "operator/instruction-totals/").json()
    assert [row[n] for n in ("votes_for", "votes_against", "abstentions")] == [7010, 40, 3000]


def test_deposits_and_withdrawals_close_early_on_the_shareholding_date():
    announce("bonus")
    advance("12:00")
    with refused("closed"):
        transfer("deposit")
    assert transfer("deposit", stock=2).status == "submitted"
    assert transfer("withdrawal").quantity == 100
    advance("14:00")
    with refused("closed"):
        transfer("withdrawal")


def test_a_claim_on_a_held_si_is_a_free_position_that_shows_its_parent(broker):
    delivery = si(quantity=1000, hold=True)
    si(CUSTODIAN, type="R", counterparty=BROKER, quantity=1000)
    announce("bonus")
    advance(FRIDAY)
    (claim,) = send(broker, "get", "claims/").json()["results"]
    parent = standing(delivery).position_id
    assert (claim["claim_on"], claim["shares"], claim["position_status"]) == (parent, -100, "open")
    assert parent in broker.get(f"/trade-positions/{claim['position']}/").text
    advance("2026-03-06 10:30")
    assert (held(), held(CUSTODIAN)) == (10_900, 100)


def test_a_split_hands_on_sis_and_notices_and_tells_of_what_is_left_in_old_shares():
    matched, _receipt = pair(quantity=300, settlement_date="2026-03-06")
    left = si(quantity=7, settlement_date="2026-03-06")
    trade(seller=THIRD, buyer=BROKER)
    announce("split", record_date="2026-03-04", payment_date="2026-03-05")
    advance("2026-03-04 10:00")
    late = trade(time="2026-03-04 10:00")
    advance("2026-03-05 09:00")
    assert (standing(matched).quantity, standing(matched).status) == (1500, "matched")
    assert dict(Notice.objects.values_list("status", "quantity")) == {
        "converted": 100,
        "notified": 500,
    }
    (task,) = tasks("old_shares")
    assert (task.number, "35 of 00001" in task.why) == (left.number, True)
    with refused("closed"):
        trades_cancel(actor=SYSTEM, numbers=[late.reference])
    advance("2026-03-05 14:00")
    assert [row["quantity"] for row in latest("CCLTN05").rows] == [-100, -100]
    advance("2026-03-06 10:30")
    assert standing(matched).status == "settled"


def test_a_consolidation_purges_an_si_that_it_leaves_with_no_share():
    small, _receipt = pair(quantity=9, settlement_date="2026-03-06")
    announce("split", gives=1, per=10, payment_date="2026-03-03")
    advance(TUESDAY)
    assert (standing(small).status, held()) == ("purged", 1000)


def test_today_says_what_doing_nothing_means_and_the_feed_warns_the_night_before(broker):
    of = announce("rights")
    advance(TUESDAY)
    instruct("subscription", of, quantity=500)
    (task,) = tasks("deadlines")
    assert (f"{task.deadline:%d %H:%M}", task.value) == ("04 11:00", 2000 * (50 - 30))
    assert "2,000 rights lapse. Taking them up costs HKD 60,000.00" in task.why
    assert not tasks("deadlines", THIRD)
    advance("2026-03-03 22:00")

    def told(client):
        return {
            each["type"] for each in send(client, "get", "events/?limit=1000").json()["results"]
        }

    own = {"entitlement.fixed", "corporate.accepted", "announcement.deadline"}
    assert own < told(broker)
    assert told(client_of(THIRD)) & {*own, "announcement.announced"} == {"announcement.announced"}


@pytest.mark.parametrize(("kind", "quantity"), [("bonus", 11_000), ("split", 10_000)])
@pytest.mark.parametrize("too_many", [0, 1])
def test_the_forecast_counts_on_new_shares_as_the_runs_do(kind, quantity, too_many):
    delivery, _receipt = pair(quantity=quantity + too_many, settlement_date="2026-03-03")
    announce(kind, payment_date="2026-03-03")
    advance("18:00")
    (prospect,) = Forecast.of(BROKER, market_clock().read().now).prospects
    advance("2026-03-03 10:30")
    assert (prospect.outlook, standing(delivery).status) == (
        ("fails", "matched") if too_many else ("settles", "settled")
    )


def test_funding_has_what_elections_and_offers_will_pay():
    dividend, offer = announce("dividend"), announce("takeover")
    advance(TUESDAY)
    instruct("election", dividend, option="USD", quantity=3333)
    instruct("subscription", offer, quantity=100)
    play = Forecast.of(BROKER, market_clock().read().now, dt.date(2026, 3, 9)).plays[0]
    made = (each.payment for each in play.ledger.made)
    foreseen = {e.account[1]: e.amount for e in made if e.account[0] == "entitlements"}
    advance("2026-03-09 22:00")
    paid = PaymentInstruction.objects.filter(payee=BROKER, sub_account="entitlements")
    assert foreseen == dict(paid.values_list("currency", "amount"))
    assert foreseen == {"USD": Decimal("632.51"), "HKD": Decimal("15988.50")}


def test_a_dividends_queries_do_not_grow_with_its_holders():
    def queries(day, firms):
        save(registers.PARTICIPANTS, *({"id": each, "name": each} for each in firms))
        save(registers.HOLDINGS, *({"participant": e, "stock": 1, "quantity": 7} for e in firms))
        dates = {"record_date": f"2026-03-0{day}", "payment_date": f"2026-03-0{day + 1}"}
        save(DIVIDENDS, {"stock": 1, "rate": 1, **dates})
        now = market_clock().read().now.replace(day=day)
        with market_lock(SYSTEM, None), CaptureQueriesContext(connection) as made:
            assert (entitlements_fix(now), entitlements_pay(now.replace(day=day + 1))) == (1, 1)
        return len(made)

    queries(2, ["C00002"])
    assert queries(3, ["C00003"]) == queries(4, [f"C{n:05}" for n in range(10, 90)])


@pytest.mark.parametrize(
    ("check", "model", "wrong"),
    [
        (
            "What issuers give is what participants get, but for rounding",
            Entitlement,
            {"quantity": 9},
        ),
        (
            "What issuers give is what participants get, but for rounding",
            Announcement,
            {"registered": 9},
        ),
        ("Entitlements and postings agree", Entitlement, {"shares": 9}),
        ("Claims in shares have their positions", Position, {"parent": None}),
    ],
)
def test_the_audit_finds_a_wrong_entitlement(check, model, wrong):
    pair(quantity=20_000)
    announce("bonus", payment_date="2026-03-03")
    advance("2026-03-03 09:00")
    Proof.objects.all().delete()
    assert not dict(audit())[check]
    with guards.lifted():
        model.objects.update(**wrong)
    assert seen_by_both_audits(check)
