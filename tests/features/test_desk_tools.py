"""Reconciliation, fails, chases and the debrief, in a market where nothing is made up."""

import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ccass.books.market.services.lock import lock_held
from ccass.books.settlement.models import Position
from ccass.features.desk_tools.layouts import RECONCILIATION
from ccass.features.desk_tools.models import Break, Reconciliation
from ccass.features.desk_tools.services import reconciling
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.matched import di_input, si_hold, si_release
from ccass.features.nominee.admin import DIVIDENDS
from ccass.foundation.journal.models import Entry
from ccass.operating.operations import registers
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    TODAY,
    act,
    advance,
    clerk,
    client_of,
    pair,
    refused,
    save,
    send,
    si,
    trade,
    transfer,
)
from tests.support.stepping import step


def reconcile(text, kind="positions", **fields):
    data = text if isinstance(text, bytes) else text.encode()
    record = RECONCILIATION.make(kind=kind, **fields)
    return reconciling.books_reconcile(actor=clerk(), record=record, name="own.csv", data=data)


def found(text, kind="positions", **fields):
    breaks = reconcile(text, kind, **fields).found
    return {each.item: (each.difference, each.cause, each.whose) for each in breaks}


def get(client, route, **query):
    return client.get(f"/api/v1/{route}", query).json()


@pytest.mark.parametrize(
    "text",
    [
        "account,stock,quantity\n1,00001,10000\n",
        'Holdings at 2 March\n\nA/C;Stock Code;Balance\n1;0001.HK;"10,000"\n',
        "STOCK\tQTY\n1\t4000\n80001\t6000\n2\t0\n",
    ],
)
def test_books_that_agree_have_no_break_however_they_are_saved(market, text):
    assert found(text) == {}


def test_a_workbook_and_the_terminals_own_exports_agree(broker):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (("Stock", "Quantity"), (1, 10_000)):
        book.active.append(row)
    book.save(file)
    assert found(file.getvalue()) == {}
    pair(reference="OPEN", settlement_date="2026-03-03"), pair(), si(quantity=7)
    advance("12:00")
    exports = {"positions": "/stock-balances/?", "cash": "/money-balances/?"}
    for kind, url in (exports | {"deliveries": "/si/?date_from=2026-03-03&"}).items():
        left = found(broker.get(f"{url}format=csv").content, kind)
        assert set(left) == ({"S00000005"} if kind == "deliveries" else set())


def test_a_fail_explains_its_stock_and_its_money_and_says_whose_it_is(market):
    own, _theirs = pair(hold=False)
    _, receipt = pair(CUSTODIAN, BROKER, stock=2, quantity=300, amount=900)
    advance("10:00")
    act(si_hold, own)
    books = "stock,quantity\n1,9900\n2,300\n"
    assert {cause for _, cause, _ in found(books).values()} == {"due"}
    advance("16:00")
    assert found(books) == {
        "00001": (100, "fail", "yours"),
        "00002": (-300, "fail", "counterparty"),
    }
    assert receipt.number in Break.objects.get(item="00002").explanation
    cash = "sub-account,ccy,balance\nMiscellaneous,HKD,{}\n"
    assert found(cash.format("900.00 DR"), "cash")["HKD/miscellaneous"][1:] == (
        "fail",
        "counterparty",
    )
    assert found(cash.format("4100"), "cash")["HKD/miscellaneous"] == (-4100, "fail", "yours")
    assert found(cash.format("(4101)"), "cash")["HKD/miscellaneous"] == (4101, "unknown", "unclear")


def test_a_part_settled_and_its_default_fee_are_told_apart(market):
    advance("10:00")
    trade(quantity=12_000)
    advance("2026-03-04 17:30")
    assert found("stock,quantity\n1,-2000\n") == {"00001": (2000, "part", "yours")}
    number = Position.objects.get(deliverer=BROKER).number
    header = "number,type,counterparty,stock,quantity\n"
    assert found(f"{header}{number},D,HKSCC,1,12000\n", "deliveries")[number][:2] == (
        -10_000,
        "part",
    )
    assert found(f"{header},sell,CNS,1,2000\n", "deliveries") == {}
    assert found(header, "deliveries") == {}
    assert found("sub_account,currency,amount\nbilling,HKD,0\n", "cash")["HKD/billing"] == (
        -500,
        "fee",
        "yours",
    )


def test_the_wrong_account_an_entitlement_and_an_unknown_stock_are_found(market):
    save(DIVIDENDS, {"stock": 1, "record_date": TODAY, "payment_date": "2026-03-03", "rate": 1})
    transfer("ati", from_account=1, to_account=2)
    advance("2026-03-03 08:00")
    assert found("account,stock,quantity\n1,1,9900\n3,1,100\n1,77,5\n") == {
        "00001/2": (100, "wrong_account", "yours"),
        "00001/3": (-100, "wrong_account", "yours"),
        "00077/1": (-5, "unknown_stock", "yours"),
    }
    cash = found("sub_account,currency,amount\nentitlements,HKD,0\n", "cash")
    assert cash["HKD/entitlements"] == (10_000, "entitlement", "issuer")


def test_open_deliveries_are_paired_by_reference_or_else_by_terms(market):
    tomorrow = {"settlement_date": "2026-03-03"}
    for name, quantity in (("SAME", 1), ("OTHER", 2), ("", 3), ("EXTRA", 4)):
        si(reference=name, quantity=quantity, stock=1 if name else 2, **tomorrow)
    pair(reference="DONE")
    advance("12:00")
    rows = ("SAME,D,1,1,5000", "OTHER,D,1,2,5001", ",D,2,3,5000", "DONE,R,1,9,1", "NEVER,R,2,9,1")
    text = "\n".join(("ref,side,stock,qty,amount", *rows))
    assert {item: cause for item, (_, cause, _) in found(text, "deliveries").items()} == {
        "OTHER": "terms",
        "EXTRA": "not_in_books",
        "DONE": "ended",
        "NEVER": "not_input",
    }
    assert Break.objects.get(item="OTHER").explanation.endswith("differ in: amount.")


def test_an_earlier_date_is_compared_with_the_end_of_that_day(market):
    advance("2026-03-03 10:00")
    transfer("ati", from_account=1, to_account=2)
    books = "account,stock,quantity\n1,1,10000\n"
    assert found(books, date=TODAY) == {}
    assert len(found(books)) == 2
    for day in (TODAY, "2026-03-04", "2025-01-01"):
        with refused("date_out_of_range", "date"):
            reconcile(books, date=day)


def test_a_break_carries_over_with_its_note_ages_and_clears(broker):
    books = "stock,quantity\n1,9000\n"
    (first,) = reconcile(books).found
    step("note_break", as_=BROKER, item="00001", note="=Ask the vault", owner=broker.user.username)
    advance("2026-03-05 09:00")
    made = reconcile(books.replace("9000", "9500"))
    assert (made.breaks, made.new) == (1, 0)
    (row,) = get(broker, "breaks/")["results"]
    assert (row["number"], row["age"], row["quantity"]) == (first.number, 3, 500)
    assert (row["note"], row["owner"]) == ("=Ask the vault", broker.user.username)
    assert "'=Ask the vault" in broker.get("/desk/breaks/?format=csv").text
    assert reconcile("stock,quantity\n1,10000\n").cleared == 1
    assert get(broker, f"breaks/{first.number}/")["status"] == "cleared"
    with refused("wrong_status"):
        step("close_break", as_=BROKER, item="00001", note="Too late")


def test_a_closed_break_stays_closed_and_explains_its_share_of_a_later_one(market):
    books = "stock,quantity\n1,9000\n"
    reconcile(books)
    with refused("invalid", "owner"):
        step("note_break", as_=BROKER, item="00001", owner=client_of(THIRD).user.username)
    with refused("required", "note"):
        step("close_break", as_=BROKER, item="00001")
    step("close_break", as_=BROKER, item="00001", note="Written off")
    assert found(books) == {}
    pair(hold=True)
    advance("16:00")
    assert found("stock,quantity\n1,8900\n") == {"00001": (1100, "earlier", "yours")}
    assert found(books) == {}
    assert list(Break.objects.order_by("pk").values_list("status", flat=True)) == [
        "closed",
        "cleared",
    ]
    assert Entry.objects.filter(kind="break", action="close").count() == 1


@pytest.mark.parametrize(
    ("text", "field", "row"),
    [
        ("stock\n1\n", "quantity", 1),
        ("stock,quantity\n1,5\n1,many\n", "quantity", 3),
        ("account,stock,quantity\n1,1,5\n,2,5\n", "account", 3),
    ],
)
def test_a_faulty_file_is_refused_by_row_and_column_and_changes_nothing(market, text, field, row):
    with pytest.raises(reconciling.Refusal) as caught:
        reconcile(text)
    assert (caught.value.field, caught.value.row) == (field, row)
    assert not Reconciliation.objects.exists()


def test_a_long_file_takes_no_more_queries_and_is_compared_outside_the_lock(market, monkeypatch):
    compare, held = reconciling._COMPARERS["positions"], []

    def watched(*arguments):
        held.append(lock_held())
        return compare(*arguments)

    def queries(rows):
        lines = (f"{1 + n},{1 + n % 2},5" for n in range(rows))
        with CaptureQueriesContext(connection) as made:
            assert reconcile("\n".join(("account,stock,quantity", *lines))).breaks == rows
        return len(made)

    monkeypatch.setitem(reconciling._COMPARERS, "positions", watched)
    queries(2)
    assert queries(20) == queries(3000)
    assert held == [False] * 3


def test_the_screen_previews_keeps_the_file_through_a_fault_and_acts_once(broker):
    file = SimpleUploadedFile("own.csv", b"stock,quantity\n1,9000\n")
    page = broker.post("/desk/reconcile/", {"kind": "positions", "date": "soon", "file": file})
    assert "is not a date" in page.text
    form = {"kind": "positions", "upload": page.context["key"], "serial": "1"}
    assert "No cause found" in broker.post("/desk/reconcile/", form).text
    assert not Break.objects.exists()
    for _twice in range(2):
        assert broker.post("/desk/reconcile/", form | {"step": "confirm"}).status_code == 302
    assert Reconciliation.objects.count() == Break.objects.count() == 1


def chain():
    """The custodian lacks the stock that the broker is to pass on to a third firm."""
    _, receipt = pair(CUSTODIAN, BROKER, stock=2, quantity=300)
    delivery, _ = pair(BROKER, THIRD, stock=2, quantity=200)
    beyond, _ = pair(BROKER, THIRD, stock=2, quantity=150)
    return receipt, delivery, beyond


def test_a_delivery_that_waits_for_a_failed_receipt_is_not_the_firms_doing(broker):
    receipt, delivery, beyond = chain()
    advance("15:44")
    assert get(broker, "fails/") == []
    advance("2026-03-04 09:00")
    fails = get(broker, "fails/")
    assert [(each["number"], each["whose"], each["age"]) for each in fails] == [
        (receipt.number, "counterparty", 2),
        (delivery.number, "supplier", 2),
        (beyond.number, "yours", 2),
    ]
    drawn = broker.get(f"/desk/fails/{receipt.number}/").context["chain"]
    assert [link.delivery.number for link in drawn.deliveries] == [delivery.number, beyond.number]
    by_firm = broker.get("/desk/fails/").context["totals"][1]["rows"]
    assert [[c.value for c in row["cells"][:2]] for row in by_firm] == [[THIRD, 2], [CUSTODIAN, 1]]


def test_a_debrief_keeps_the_blame_of_its_own_day(broker):
    held, _ = pair(hold=False)
    pair(quantity=5)
    alone = si(quantity=7)
    advance("10:00")
    act(si_hold, held)
    trade(stock=2, quantity=1000, price=10)
    assert get(broker, "debrief/")["is_final"] is False
    advance("17:10")
    act(si_release, held)
    assert "At the last run" in get(broker, "fails/")[0]["why"]
    advance("2026-03-04 22:00")
    monday, wednesday = get(broker, "debrief/", date=TODAY), get(broker, "debrief/")
    ((missed,), (failed,)) = monday["missed"], monday["failed"]
    assert (missed["number"], missed["why"]) == (held.number, "You have put it on hold.")
    assert missed["last_chance"] == "2026-03-02T15:45:00+08:00"
    assert (failed["number"], failed["whose"]) == (alone.number, "counterparty")
    assert [(e["kind"], e["count"], e["amount"]) for e in monday["settled"]] == [
        ("si", 1, "5000.00")
    ]
    assert [each["cost"] for each in wednesday["missed"]] == ["50.00"]
    assert [list(each.values())[1:] for each in wednesday["trend"]] == [
        [1, 1, 1, "0.00"],
        [1, 0, 1, "0.00"],
        [0, 1, 1, "50.00"],
    ]
    assert "Give a date from" in broker.get("/desk/debrief/?date=2026-03-05").text


def test_a_chase_reaches_the_other_firm_whose_answer_shows_on_the_fail(broker):
    receipt, delivery, _ = chain()
    advance("16:00")
    custodian = client_of(CUSTODIAN)
    sent = send(broker, "post", "chases/", {"subject": receipt.number.lower(), "note": "<b>When?"})
    number = sent.json()["number"]
    assert send(broker, "post", "chases/", {"subject": receipt.number}).status_code == 400
    assert "&lt;b&gt;When?" in custodian.get("/").text
    (theirs,) = get(custodian, "chases/")["results"]
    assert theirs["subject"] == "S00000001" != receipt.number
    assert get(client_of(THIRD), "chases/")["results"] == []
    answer = {"numbers": [number], "status": "promised", "promised": "2026-03-03"}
    own = send(broker, "post", "chases/answer/", answer).json()["results"]
    assert own[0]["errors"][0]["code"] == "invalid"
    for wrong in ({"promised": None}, {"promised": "2026-03-01"}):
        assert send(custodian, "post", "chases/answer/", answer | wrong).status_code == 400
    assert send(custodian, "post", "chases/answer/", answer).json()["results"][0]["done"]
    note = {"note": "Rang them", "promised": "2026-03-04"}
    assert send(broker, "post", f"fails/{delivery.number}/notes/", note).status_code == 201
    assert [each["promised"] for each in get(broker, "fails/")] == [
        "2026-03-03",
        "2026-03-04",
        None,
    ]
    history = get(broker, f"fails/{receipt.number}/notes/")
    assert [each["action"] for each in history] == ["Chased", "Promised"]


def test_only_what_is_open_with_another_firm_can_be_chased_and_hidden_terms_stay_hidden(broker):
    step("hide", as_=BROKER, counterparty=CUSTODIAN)
    hidden, (settled, theirs) = si(quantity=4321), pair(BROKER, THIRD)
    advance("10:30")
    trade()
    advance("19:00")
    cns = Position.objects.get(kind="cns", deliverer=BROKER)
    codes = [
        send(broker, "post", "chases/", {"subject": each.number}).json()["errors"][0]["code"]
        for each in (settled, theirs, cns)
    ]
    assert codes == ["wrong_status", "invalid", "invalid"]
    assert send(broker, "post", "chases/", {"subject": hidden.number}).status_code == 201
    assert "4,321" not in client_of(CUSTODIAN).get("/desk/chases/").text


def test_a_short_delivery_is_still_its_suppliers_doing_once_the_stock_has_come(broker):
    receipt, delivery, beyond = chain()
    advance("16:00")
    save(registers.HOLDINGS, {"participant": CUSTODIAN, "stock": 2, "quantity": 300})
    advance("2026-03-03 09:30")
    act(di_input, Instruction.objects.get(participant=CUSTODIAN, quantity=300))
    fails = {each["number"]: each for each in get(broker, "fails/")}
    assert {n: each["whose"] for n, each in fails.items()} == {
        delivery.number: "supplier",
        beyond.number: "yours",
    }
    assert receipt.number in fails[delivery.number]["why"]


def test_a_counterpartys_si_for_another_deal_does_not_cloud_the_blame(broker):
    si(), si(counterparty=THIRD)
    si(CUSTODIAN, type="R", counterparty=BROKER, stock=2, quantity=900, amount=70)
    si(THIRD, type="R", counterparty=BROKER, quantity=900, amount=45000)
    advance("16:00")
    assert [each["whose"] for each in get(broker, "fails/")] == ["counterparty", "unclear"]


def test_the_export_of_a_free_si_agrees_though_it_names_money(broker):
    si(payment="FOP", reference="FREE", settlement_date="2026-03-03")
    assert found(broker.get("/si/?format=csv").content, "deliveries") == {}
    paid = "reference,type,stock,quantity,payment,amount\nFREE,D,1,100,Against,5000\n"
    assert found(paid, "deliveries") == {"FREE": (0, "terms", "unclear")}


def test_a_row_that_numbers_a_settled_si_is_not_called_never_input(market):
    pair(), pair(quantity=7)
    advance("12:00")
    text = "number,reference,type,stock,quantity\ns00000001,,D,1,100\nS00000003,OURS,D,1,7\n"
    causes = {item: row[1] for item, row in found(text, "deliveries").items()}
    assert causes == {"S00000001": "ended", "OURS": "ended"}


def test_a_break_that_carries_over_has_its_latest_stock(market):
    for stock in (1, 2):
        reconcile(f"reference,type,stock,quantity\nA,D,{stock},5\n", "deliveries")
    assert Break.objects.get().stock == "00002"


def test_cash_that_adds_up_to_more_than_can_be_stored_is_refused(market):
    with refused("invalid", "amount"):
        reconcile("currency,amount\n" + "HKD,9999999999999\n" * 9300, "cash")
