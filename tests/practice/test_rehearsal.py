"""A firm's own business, played under two rule books."""

import csv
import datetime as dt
import json
from decimal import Decimal

import pytest

from ccass.books.reports import pdf
from ccass.core.refusals import Refusal
from ccass.operating.rule_books.given import book_named
from ccass.practice.rehearsal.business import Sent, read_business
from ccass.practice.rehearsal.layouts import Options
from ccass.practice.rehearsal.playing import rehearse
from ccass.practice.rehearsal.report import Report
from ccass.practice.rehearsal.words import File
from ccass.practice.rehearsal.writing import FILE_NAMES, PDF, write_report
from tests.paths import ROOT

pytestmark = pytest.mark.django_db

HEADINGS = {
    "trades": "reference,time,side,stock,quantity,price",
    "holdings": "stock,quantity,account",
    "instructions": "type,counterparty,stock,quantity,payment,amount,settlement_date,trade_date,"
    "input_at,linkage,purpose,client_account,reference",
    "prices": "stock,date,price",
    "securities": "code,currency,domain_code",
}
SALE = "T1,2026-03-02 10:30,sell,5,1000,10.00"
PURCHASE = SALE.replace("sell", "buy")


def si(side="R", date="", traded="", at="", payment="FOP", rest=",,,"):
    amount = "" if payment == "FOP" else 10000
    return f"{side},C00001,5,1000,{payment},{amount},{date},{traded},{at},{rest}"


def played(*books, firm="B00001", options=None, **rows):
    files = {
        File(name): Sent(f"{name}.csv", f"{HEADINGS[name]}\n{text}\n".encode())
        for name, text in ({"trades": "", "holdings": ""} | rows).items()
    }
    given = [book_named(each) for each in books or ("2026", "t1")]
    return rehearse(firm, read_business(files), given, Options(**options or {}))


def fails(book="t1", **given):
    return played(book, **given).outcomes[0].fails


def faults(**given):
    with pytest.raises(Refusal) as raised:
        played(**given)
    return [str(each.message) for each in raised.value.faults]


def written(rehearsal, folder, monkeypatch):
    monkeypatch.setattr(pdf, "can_render", lambda: False)
    write_report(Report(rehearsal), folder)
    return json.loads((folder / "summary.json").read_text())


def rows_of(file):
    return list(csv.DictReader(file.read_text("utf-8-sig").splitlines()))


def test_stock_that_comes_on_wednesday_is_too_late_for_mondays_sale_under_t1(tmp_path, monkeypatch):
    reference = "=<b>1</b>"
    rehearsal = played(trades=SALE, instructions=si(date="2026-03-04", rest=f",,,{reference}"))
    summary = written(rehearsal, tmp_path, monkeypatch)
    figures = {book: (each["fails"], each["default_fees"]) for book, each in summary.items()}
    assert figures == {"2026": (0, "0.00"), "t1": (1, "50.00")}
    (row,) = rows_of(tmp_path / "differences.csv")
    assert (row["book"], row["due"], row["other_result"]) == ("t1", "2026-03-03", "On time")
    assert (row["cause"], row["latest_input"]) == ("receipt_date", "2026-03-03 15:44:00")
    assert reference in row["why"]
    page = (tmp_path / "rehearsal.html").read_text()
    assert "=&lt;b&gt;1" in page
    assert reference not in page
    assert {each.name for each in tmp_path.iterdir()} == {*FILE_NAMES} - {PDF}


def test_a_book_against_itself_shows_no_difference(tmp_path, monkeypatch):
    files = {File(f.stem): Sent(f.name, f.read_bytes()) for f in ROOT.glob("examples/week/*.csv")}
    options = Options(counterparties_late=30, counterparties_short=Decimal(10))
    rehearsal = rehearse("B00001", read_business(files), [book_named("t1")] * 2, options)
    first, second = written(rehearsal, tmp_path, monkeypatch).values()
    assert first == second
    assert min(first["fails"], first["buy_ins"], Decimal(first["peak_funding"])) > 0
    assert rows_of(tmp_path / "differences.csv") == []


def test_funding_is_by_day_and_currency_and_peaks_in_hkd(tmp_path, monkeypatch):
    trades = f"{PURCHASE}\nT2,2026-03-02 11:00,B,80700,100,20\nT3,2026-03-02 11:00,S,6,100,5"
    summary = written(played(trades=trades, holdings="6,100,1"), tmp_path, monkeypatch)
    for book, day in (("2026", "2026-03-04"), ("t1", "2026-03-03")):
        each = summary[book]
        # 10,000 - 500 in HKD, and 2,000 in CNY at 1.07.
        assert (each["peak_funding"], each["peak_funding_date"]) == ("11640.00", day)
        paid = {r["currency"]: r["cns"] for r in each["funding_by_currency"] if r["date"] == day}
        assert paid == {"HKD": "9500.00", "CNY": "2000.00"}


def test_a_short_that_is_never_covered_is_bought_in_and_charged_at_the_given_close():
    (outcome,) = played(
        "t1", trades=SALE, holdings="5,150,1\n5,250,1", prices="5,2026-03-03,12"
    ).outcomes
    (fail,) = outcome.fails
    assert (fail.owed.quantity, fail.default_fee, fail.is_bought_in) == (600, Decimal(36), True)
    assert outcome.buy_ins == {dt.date(2026, 3, 4): 1}
    assert fail.cure == "Borrow 600, or move them into account 1."


@pytest.mark.parametrize(
    ("side", "payment", "latest", "cause"),
    [
        ("R", "DVP", "15:44", "receipt_input"),
        pytest.param("D", "DVP", "15:44", "own_input", marks=pytest.mark.slow),
        pytest.param("D", "RDP", "13:29", "own_input", marks=pytest.mark.slow),
    ],
)
def test_the_latest_input_saves_it_and_a_minute_later_does_not(side, payment, latest, cause):
    business = {"trades": SALE} if side == "R" else {"holdings": "5,1000,1"}

    def input_at(moment):
        row = si(side, traded="2026-03-02", at=f"{moment:%Y-%m-%d %H:%M}", payment=payment)
        return fails(instructions=row, **business)

    moment = dt.datetime.fromisoformat(f"2026-03-03 {latest}")
    (fail,) = input_at(moment + dt.timedelta(minutes=1))
    assert (fail.obstacles[0].why, fail.latest_input.replace(tzinfo=None)) == (cause, moment)
    assert input_at(moment) == []


def test_bought_stock_is_on_hold_unless_the_firm_prepays():
    business = {"trades": PURCHASE, "instructions": si("D", traded="2026-03-02", payment="DVP")}
    (fail,) = fails(**business)
    assert (fail.obstacles[0].why, f"{fail.latest_input:%H:%M}") == ("stock_on_hold", "13:59")
    assert fails(**business, options={"prepay": True}) == []


def test_input_outside_a_window_waits_and_is_listed():
    row = si(traded="2026-03-02", at="2026-03-02 20:00", rest=",M,CLIENT,")
    report = Report(played(trades=SALE, instructions=row))
    waited = [[f"{r['input_at']:%d %H:%M}" for r in each["waited"]] for each in report.tables]
    assert waited == [["03 07:15"], []]
    assert [each["fails"] for each in report.totals] == [0, 0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"counterparties_late": 1440}, "receipt_input"),
        ({"own_late": 1440}, "receipt_input"),
        ({"counterparties_short": Decimal(1)}, "receipt_failed"),
    ],
)
def test_an_option_keeps_the_stock_away_for_a_day(options, cause):
    (fail,) = fails(trades=SALE, instructions=si(traded="2026-03-02"), options=options)
    assert (fail.obstacles[0].why, fail.settled) == (cause, dt.date(2026, 3, 4))


def test_the_firm_can_start_short():
    (fail,) = fails(trades=SALE, holdings="5,1000,1", options={"own_short": Decimal(25)})
    assert fail.owed.quantity == 250


def test_a_late_si_is_dated_anew_under_a_book_that_takes_no_past_date():
    row = si("D", date="2026-03-03", at="2026-03-04 09:00")
    (fail,) = fails("original", firm="C00002", holdings="5,1000,1", instructions=row)
    assert (fail.owed.due, fail.settled) == (dt.date(2026, 3, 3), dt.date(2026, 3, 4))


def test_each_fault_in_reading_is_named_by_file_row_and_column():
    found = faults(
        trades=f"{SALE}\n{SALE}\nT2,10:30,hold,5,1000,10", holdings="5,many,1", instructions=si()
    )
    assert sorted(each.rsplit(": ", 1)[0] for each in found) == [
        "holdings.csv: Row 2, quantity",
        "instructions.csv: Row 2, settlement_date",
        "trades.csv: Row 3, reference",
        "trades.csv: Row 4, side",
        "trades.csv: Row 4, time",
    ]


def test_what_the_market_would_refuse_is_named_before_any_day_is_played(monkeypatch):
    monkeypatch.delattr("ccass.practice.rehearsal.playing._Player.play")
    with_itself = si(date="2026-03-04").replace("C00001", "B00001")
    found = faults(
        trades=f"{SALE}\nT2,2026-03-07 10:30,buy,5,1,10\nT3,2026-03-07 10:30,buy,5,2,10",
        instructions=f"{si(date='2026-03-08')}\n{with_itself}",
        prices="5,2026-03-02,9\n5,2026-03-02,8",
    )
    assert [each.rsplit(": ", 1)[0] for each in found] == [
        "prices.csv: Row 3, price",
        "trades.csv: Row 3, time",
        "trades.csv: Row 4, time",
        "instructions.csv: Row 2, settlement_date",
        "instructions.csv: Row 3, counterparty",
    ]


@pytest.mark.parametrize(
    ("given", "told"),
    [
        ({}, "There is no Hong Kong trade"),
        ({"trades": SALE.replace("2026", "2062")}, "Row 2, time: Give a date from"),
        ({"trades": SALE.replace("2026-03-02", "2027-12-30")}, "Row 2, time: The calendar"),
        ({"trades": SALE, "firm": "C00002"}, "Row 2, side: C00002 does not trade"),
        ({"trades": SALE, "firm": "K00001"}, "nothing to rehearse"),
    ],
)
def test_what_cannot_be_played_is_refused(given, told):
    assert told in faults(**given)[0]


def test_china_connect_is_left_out_and_counters_share_their_stock():
    trades = f"{SALE.replace(',5,', ',80005,')}\nT2,2026-03-02 10:30,sell,600519,100,1500"
    rehearsal = played(
        "t1", trades=trades, holdings="5,1000,1\n5,7,21", securities="5,,\n80005,CNY,5"
    )
    assert rehearsal.outcomes[0].fails == []
    assert "left out: 600519" in rehearsal.market.warnings[0]


def test_dates_that_seem_to_have_the_month_first_are_doubted():
    trades = "\n".join(f"T{day},3/{day}/2026 10:30,buy,5,1,10" for day in range(2, 7))
    assert "may have been written with the month first" in faults(trades=trades)[-1]


def test_a_linked_delivery_is_not_told_to_borrow():
    delivery = si("D", traded="2026-03-02", rest="L,,,")
    receipt = si(date="2026-03-04", rest="L,,,")
    unlinked = delivery.replace("L,,,", "M,,,")
    first, second = fails(holdings="5,9000,1", instructions=f"{delivery}\n{receipt}\n{unlinked}")
    assert first.cure == "Have both sides input SI (row 3), to settle that day."
    assert (second.cure, "none is for that day" in second.told) == ("", True)
