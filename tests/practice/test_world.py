"""The made-up world around a desk, and the clerks who work in it."""

import datetime as dt
from collections import Counter

import pytest

from ccass.books.accounts.models import Movement
from ccass.books.market.models import Alert, Price
from ccass.books.market.selectors import market_calendar
from ccass.books.money.models import PaymentInstruction
from ccass.core import parse
from ccass.core.calendar import DAY, HONG_KONG
from ccass.features.fails.models import Notice
from ccass.features.instructions.models import Instruction
from ccass.features.nominee.models import Announcement
from ccass.features.transfers.models import Transfer
from ccass.foundation.db.setup import rolled_back
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from ccass.practice.demo import cast
from ccass.practice.demo.build import TODAY as DEMO_DAY
from ccass.practice.demo.build import demo_build
from ccass.practice.world.models import ClientOrder, Cue, PlannedDay
from tests.support.clerks import CarelessClerk, Desk, PerfectClerk
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    TODAY,
    advance,
    client_of,
    save,
    si,
    trade,
    transfer,
    upload,
)
from tests.support.stepping import step

pytestmark = pytest.mark.rules("2026")


def open_world(activity=8, trouble=15, seed=1):
    """Only the broker has users. It has three priced stocks, and two firms to deal with."""
    save(registers.SECURITIES, {"code": 3, "name": "GAMMA", "lot": 500})
    prices = ({"stock": n, "date": "2026-02-27", "price": 7 * n} for n in (2, 3))
    save(registers.PRICES, *prices)
    held = ({"participant": BROKER, "stock": n, "quantity": 200_000} for n in (1, 2, 3))
    save(registers.HOLDINGS, *held)
    settings = {"desk_activity": activity, "desk_trouble": trouble, "seed": seed}
    save(registers.PARAMETERS, *({"name": name, "value": settings[name]} for name in settings))


def days(count, first=TODAY):
    found = [parse.date(str(first))]
    while len(found) < count:
        found.append(market_calendar().day_after(found[-1], settling=True))
    return found


def is_sound():
    return not any(each.faults for each in audit()) and not Alert.objects.exists()


def check_a_perfect_clerk(clerk, worked):
    seen = Counter()
    for day in worked:
        clerk.work(day)
        debrief = clerk.get("debrief/")
        assert (debrief["date"], debrief["missed"]) == (str(day), [])
        seen.update(each["whose"] for each in debrief["failed"])
        for each in clerk.reconcile():
            assert each["whose"] not in {"yours", "unclear"}, str(each)
            seen[each["cause"]] += 1
    assert "unclear" not in seen
    return seen


@pytest.mark.parametrize(
    ("trouble", "seed"),
    [(30, 1), *(pytest.param(60, n, marks=[pytest.mark.slow, pytest.mark.once]) for n in (2, 3))],
)
def test_a_perfect_clerk_makes_no_fail_and_others_acts_explain_every_break(market, trouble, seed):
    open_world(trouble=trouble, seed=seed)
    clerk = PerfectClerk(BROKER)
    seen = check_a_perfect_clerk(clerk, days(20))
    assert {"counterparty", "fail", "entitlement"} <= set(seen)
    orders = clerk.rows("client-orders/")
    assert len(orders) == 20 * 8
    assert {e["kind"] for e in orders} == {"deliver", "receive", "move", "amend", "cancel", "elect"}
    assert {"mended", "promised"} <= {each["status"] for each in clerk.rows("chases/")}
    trend = clerk.get("debrief/")["trend"]
    assert len(trend) == 20
    assert sum(each["settled"] for each in trend) > 60
    assert is_sound()


def test_an_idle_clerk_is_blamed_for_every_order(market):
    open_world(trouble=0)
    clerk = Desk(BROKER)
    for day in days(3):
        clerk.work(day)
    debrief, orders = clerk.get("debrief/"), clerk.rows("client-orders/", status="to_do")
    due = {e["number"] for e in orders if e["settlement_date"] <= debrief["date"]}
    assert {each["number"] for each in debrief["missed"]} == due != set()
    assert {each["last_chance"] for each in debrief["missed"]} == {"2026-03-04T15:45:00+08:00"}
    assert (debrief["failed"], debrief["settled"]) == ([], [])
    counts = [each["own_fails"] for each in debrief["trend"]]
    assert counts == sorted(counts)
    breaks = clerk.reconcile()
    assert {each["kind"] for each in breaks} == {"positions", "cash", "deliveries"}
    assert {(each["cause"], each["whose"]) for each in breaks} == {("not_input", "yours")}


def test_a_careless_clerks_slips_show_as_its_own_fails_and_breaks(market):
    open_world(trouble=0)
    clerk = CarelessClerk(BROKER)
    for day in days(4):
        clerk.work(day)
    debrief = clerk.get("debrief/")
    assert debrief["failed"] == []
    assert any("differs from OR" in e["why"] and "amount" in e["why"] for e in debrief["missed"])
    breaks = clerk.reconcile()
    misplaced = [each for each in breaks if each["account"] == 5]
    assert {(each["cause"], each["whose"]) for each in misplaced} == {("wrong_account", "yours")}
    assert {each["whose"] for each in breaks} <= {"yours", "unclear"}


def test_the_same_seed_and_actions_give_the_same_market_and_another_seed_does_not(market):
    def played(seed):
        with rolled_back():
            open_world(trouble=50, seed=seed)
            clerk = PerfectClerk(BROKER)
            for day in days(2):
                clerk.work(day)
            moved = Movement.objects.order_by("pk").values_list("at", "stock", "quantity", "number")
            return clerk.rows("client-orders/"), clerk.rows("chases/"), list(moved)

    assert played(1) == played(1) != played(2)


def test_nothing_moves_until_the_parameter_is_set(broker):
    advance("09:30")
    deposit = transfer("deposit")
    advance("2026-03-04 22:00")
    assert Transfer.objects.get(pk=deposit.pk).status == "submitted"
    assert not any(each.objects.exists() for each in (ClientOrder, Cue, PlannedDay))
    assert Price.objects.count() == 1
    refused = broker.get("/api/v1/firm-books/cash/").json()
    assert refused["errors"][0]["code"] == "not_available"


def test_an_order_is_hidden_until_it_arrives_and_from_every_other_firm(market):
    open_world()
    desk = Desk(BROKER)
    advance("09:15")
    last = ClientOrder.objects.latest("arrives_at")
    assert 0 < len(desk.rows("client-orders/")) < ClientOrder.objects.count()
    assert desk.client.get(f"/api/v1/client-orders/{last.pk}/").status_code == 404
    (result,) = desk.post("client-orders/query/", {"numbers": [last.pk]}).json()["results"]
    assert result["errors"][0]["code"] == "not_found"
    advance("18:00")
    assert desk.get(f"client-orders/{last.pk}/")["ticket"] in desk.client.get(
        f"/desk/orders/{last.pk}/"
    ).text.replace("&#x27;", "'")
    assert client_of(THIRD).get(f"/desk/orders/{last.pk}/").status_code == 404


def test_a_queried_client_mends_each_kind_of_flaw(market):
    open_world(activity=60, trouble=100)
    desk = Desk(BROKER)
    advance("17:05")
    flawed = {each.flaw: each for each in ClientOrder.objects.order_by("pk")}
    assert set(flawed) == {"", "late", "incomplete", "duplicate", "closed_day", "wrong_figure"}
    before = {flaw: desk.get(f"client-orders/{each.pk}/") for flaw, each in flawed.items()}
    assert "____" in before["incomplete"]["ticket"]
    for each in flawed.values():
        step("query_order", as_=BROKER, number=each.pk)
    (again,) = desk.post("client-orders/query/", {"numbers": [each.pk]}).json()["results"]
    assert again["errors"][0]["code"] == "wrong_status"
    advance("18:00")
    after = {flaw: desk.get(f"client-orders/{each.pk}/") for flaw, each in flawed.items()}
    assert "right as it stands" in after.pop("")["reply"]
    assert after.pop("duplicate")["status"] == "withdrawn"
    for flaw, order in after.items():
        name = flawed[flaw].faulty_field
        assert before[flaw][name] != order[name]
        assert order["reply"].endswith(f"should be {order[name]}.")


def test_the_files_of_orders_upload_as_they_are_and_leave_out_what_is_input(market):
    open_world(trouble=0)
    desk = Desk(BROKER)
    advance("12:35")
    for kind in ("si", "ati"):
        made = upload(desk.client.get(f"/desk/orders/{kind}-file/").content, kind)
        assert (bool(made.accepted), made.rejected) == (True, 0)
        left = desk.client.get(f"/api/v1/client-orders/{kind}-file/").text
        assert len(left.splitlines()) == 1


def test_a_firm_withdraws_an_si_that_was_not_yours_when_it_is_chased(market):
    open_world(activity=30, trouble=100)
    desk = Desk(BROKER)
    advance("13:35")
    theirs = Instruction.objects.filter(counterparty=BROKER, state="unmatched")
    stray = theirs.filter(reference__startswith="NOT-").first()
    real = theirs.filter(reference__startswith="OR").first()
    unknown = si(counterparty=THIRD, quantity=7)
    for each in (stray, real, unknown):
        assert desk.post("chases/", {"subject": each.pk}).status_code == 201
    advance("14:35")
    answers = [each["status"] for each in desk.rows("chases/")]
    assert answers == ["mended", "stands", "yours_wrong"]
    assert [Instruction.objects.get(pk=e.pk).state for e in (stray, real)] == [
        "deleted",
        "unmatched",
    ]


def test_a_promise_of_stock_is_kept_on_its_day(market):
    open_world(activity=1)
    desk = Desk(BROKER)
    own = si(type="R", stock=3)
    si(CUSTODIAN, counterparty=BROKER, stock=3)
    advance("17:05")
    desk.post("chases/", {"subject": own.pk})
    advance("18:05")
    (fail,) = (each for each in desk.get("fails/") if each["number"] == own.pk)
    assert (fail["whose"], fail["promised"]) == ("counterparty", "2026-03-03")
    advance("2026-03-03 10:30")
    assert desk.get(f"instructions/{own.pk}/")["status"] == "settled"


def test_a_sale_beyond_the_firms_stock_is_covered_by_its_clients_order(market):
    open_world(trouble=0)
    advance("10:00")
    trade(stock=2, quantity=250_000, price=14)
    clerk = PerfectClerk(BROKER)
    advance("22:00")
    for day in days(3)[1:]:
        clerk.work(day)
    assert not Notice.objects.filter(participant=BROKER).exists()
    assert any(e["quantity"] >= 50_000 for e in clerk.rows("client-orders/", kind="receive"))


@pytest.mark.parametrize(("trouble", "status"), [(0, "settled"), (100, "rejected")])
def test_hkscc_answers_a_deposit_and_gives_a_reason_if_it_refuses(market, trouble, status):
    open_world(activity=1, trouble=trouble)
    advance("09:30")
    number = transfer("deposit").pk
    advance("10:29")
    assert Transfer.objects.get(pk=number).status == "submitted"
    advance("13:30")
    deposit = Transfer.objects.get(pk=number)
    assert (deposit.status, bool(deposit.note)) == (status, status == "rejected")


@pytest.mark.parametrize("activity", [0, 1])
def test_a_rejected_ddi_is_resolved_on_the_next_day_only_in_a_moving_world(market, activity):
    open_world(activity)
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Second", "bank": "refuses"})
    advance("10:00")
    trade()
    advance("2026-03-04 16:30")
    (ddi,) = PaymentInstruction.objects.filter(payer=THIRD, kind="DDI", sub_account="settlement")
    assert ddi.status == "rejected"
    advance("2026-03-05 13:30")
    ddi.refresh_from_db()
    assert ddi.status == ("resolved" if activity else "rejected")


def test_a_market_with_no_counterparty_and_no_room_for_dates_gets_only_moves(market):
    open_world()
    save(registers.PARAMETERS, {"name": "si_days_ahead", "value": 0})
    desk = Desk(BROKER)
    for firm in (CUSTODIAN, THIRD):
        client_of(firm)
    advance("2026-03-03 22:00")
    assert {each["kind"] for each in desk.rows("client-orders/")} == {"move"}
    assert is_sound()


@pytest.mark.slow
@pytest.mark.once
def test_the_demo_has_new_work_each_day_and_nothing_waits_for_ever(db):
    demo_build()
    desks = [Desk(cast.BROKER), Desk(cast.CUSTODIAN)]
    for day in days(20, DEMO_DAY):
        advance(f"{day} 22:00")
        for desk in desks:
            new = [each for each in desk.rows("client-orders/") if each["at"].startswith(str(day))]
            assert len({each["kind"] for each in new}) >= 4, day
        old = dt.datetime.combine(day - DAY, dt.time(), HONG_KONG)
        waiting = ("requested", "rejected", "withheld")
        assert not PaymentInstruction.objects.filter(
            status__in=waiting, issued_at__lt=old - 3 * DAY
        )
        assert not Transfer.objects.filter(status="submitted")
        assert not Notice.objects.filter(status="applied", date__lt=day)
    assert Announcement.objects.filter(reference__startswith="NEWS").count() >= 7
    assert is_sound()


@pytest.mark.slow
@pytest.mark.once
def test_a_perfect_clerk_at_the_demos_custodian_is_blamed_for_no_order(db):
    demo_build()
    clerk = PerfectClerk(cast.CUSTODIAN)
    advance(f"{DEMO_DAY} 22:00")
    for day in days(8, DEMO_DAY)[1:]:
        clerk.work(day)
        ordered = {
            e["reference"] for e in clerk.rows("client-orders/") if e["at"][:10] > str(DEMO_DAY)
        }
        assert not ordered & {each["reference"] for each in clerk.get("debrief/")["missed"]}


def test_a_simulated_firm_that_has_users_answers_its_own_chases_and_keeps_its_hold(market):
    open_world(activity=1)
    desk = Desk(BROKER)
    client_of(CUSTODIAN)
    step("counterparty", participant=CUSTODIAN, behaviour="silent")
    own = si()
    si(CUSTODIAN, type="R", counterparty=BROKER, hold=True)
    advance("10:05")
    desk.post("chases/", {"subject": own.pk})
    advance("14:35")
    assert [each["status"] for each in desk.rows("chases/")] == ["waiting"]
    assert desk.get(f"instructions/{own.pk}/")["status"] == "on_hold"
