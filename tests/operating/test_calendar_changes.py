import datetime as dt
from importlib import import_module
from io import StringIO

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from django.utils.timezone import localdate

from ccass.books.accounts.models import Earmark
from ccass.books.market.models import Broadcast, Holiday
from ccass.books.money.models import PaymentInstruction
from ccass.core.actors import SYSTEM
from ccass.features.fails.models import Notice
from ccass.features.nominee.admin import DIVIDENDS
from ccass.features.nominee.models import Dividend
from ccass.operating.operations import calendar_moves, registers
from ccass.operating.operations.calendar_changes import CLOSURE, day_close
from tests.support import tsf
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
    si,
    trade,
)

pytestmark = pytest.mark.usefixtures("market")
TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = (f"2026-03-0{day}" for day in range(3, 7))
FIXED_LATER = (
    f"Dividends go to those who hold the stock at the end of {WEDNESDAY} instead of {TUESDAY}: "
    "E00000001 (00001)."
)


def announce(record_date=TUESDAY, payment_date=WEDNESDAY, stock=1):
    terms = {"record_date": record_date, "payment_date": payment_date}
    save(DIVIDENDS, {"stock": stock, "rate": 1, **terms})


def holiday(date, **fields):
    return save(registers.HOLIDAYS, {"date": date, **fields}).warnings


def close(date):
    return day_close(actor=SYSTEM, record=CLOSURE.make(date=date)).moves


def is_listed(date):
    return Holiday.objects.filter(date=date).exists()


def dates_in(client, route, prefix="", **filters):
    (row,) = send(client, "get", route, filters).json()["results"]
    return row[f"{prefix}record_date"], row[f"{prefix}payment_date"]


def test_a_dividend_shows_the_dates_on_which_it_is_really_fixed_and_paid(broker, operator):
    announce()
    assert holiday(TUESDAY) == [
        FIXED_LATER,
        f"Dividends are paid on {THURSDAY} instead of {WEDNESDAY}: E00000001 (00001).",
    ]
    applying, announced = (WEDNESDAY, THURSDAY), (TUESDAY, WEDNESDAY)
    for day in announced:
        assert dates_in(broker, "dividends/", date_from=day, date_to=day) == applying
    assert dates_in(broker, "dividends/", "announced_") == announced
    assert dates_in(operator, "operator/dividends/", "effective_") == applying
    assert THURSDAY in broker.get(reverse("dividends")).text
    assert THURSDAY in operator.get("/admin/dividends/dividend/").text

    (row,) = send(operator, "get", "operator/dividends/").json()["results"]
    assert send(operator, "post", "operator/dividends/", row | {"rate": "2"}).json()["changed"] == 1
    advance(f"{THURSDAY} 08:00")
    paid = Dividend.objects.get()
    assert (str(localdate(paid.recorded_at)), str(localdate(paid.paid_at))) == applying
    assert dates_in(broker, "entitlements/") == applying


def test_a_report_keeps_its_payment_date_when_a_later_closure_moves_it(broker):
    def printed():
        return str([list(section.rows) for section in latest("CSEEN01").sections])

    announce(TODAY, TUESDAY)
    advance("22:00")
    before = printed()
    assert close(TUESDAY) == [
        f"Dividends are paid on {WEDNESDAY} instead of {TUESDAY}: E00000001 (00001)."
    ]
    assert dates_in(broker, "entitlements/") == (TODAY, WEDNESDAY)
    assert "date(2026, 3, 3)" in before
    assert printed() == before


def test_the_migration_gives_stored_dividends_the_same_dates():
    migration = import_module("ccass.features.nominee.migrations.0002_effective_dates")
    announce(TODAY, FRIDAY)
    announce(TUESDAY, WEDNESDAY)
    announce(THURSDAY, FRIDAY)
    advance("22:00")
    holiday(TUESDAY)
    close(FRIDAY)
    dates = Dividend.objects.order_by("pk").values_list(*migration._DATES)
    right = list(dates.all())
    Dividend.objects.update(**dict.fromkeys(migration._DATES, dt.date(2000, 1, 1)))
    migration.fill_dates(apps, None)
    assert list(dates.all()) == right


def test_the_holidays_form_warns_first_and_again_if_it_is_altered(operator):
    url = "/admin/market/holiday/add/"
    announce()
    assert operator.post(url, {"date": "2026-03-20"}).status_code == 302
    page = operator.post(url, {"date": TUESDAY})
    assert FIXED_LATER in page.text
    warned = {"warned": page.context["warned"]}
    assert "Dividends are paid on" in operator.post(url, warned | {"date": WEDNESDAY}).text
    assert not is_listed(TUESDAY)
    assert not is_listed(WEDNESDAY)
    operator.post(url, warned | {"date": TUESDAY})
    assert is_listed(TUESDAY)


def test_every_other_way_in_can_warn_first(operator, tmp_path):
    announce()
    (path := tmp_path / "days.csv").write_text(f"date\n{TUESDAY}\n")
    file = SimpleUploadedFile(path.name, path.read_bytes())
    assert FIXED_LATER in operator.post("/operator/files/holidays/", {"file": file}).text
    call_command("load", "holidays", path, "--preview", stdout=(said := StringIO()))
    assert FIXED_LATER in said.getvalue()
    for key in ({}, {"Idempotency-Key": "one"}):
        told = operator.post(
            "/api/v1/operator/holidays/?preview=true",
            {"date": TUESDAY},
            content_type="application/json",
            headers=key,
        )
        assert FIXED_LATER in told.json()["notes"]
        assert not is_listed(TUESDAY)

    paid_later = f"Dividends are paid on {THURSDAY} instead of {WEDNESDAY}: E00000001 (00001)."
    assert paid_later in operator.post("/operator/close-day/", {"date": WEDNESDAY}).text
    for query, status in (("?preview=perhaps", 400), ("?preview=true", 200), ("", 201)):
        assert not is_listed(WEDNESDAY)
        told = send(operator, "post", f"operator/close-day/{query}", {"date": WEDNESDAY})
        assert told.status_code == status
        assert status == 400 or told.json()["notes"] == [paid_later]


def test_a_holiday_names_trades_instructions_and_tsf_transactions(facility, broker):
    tsf.buy(tsf.Y, 100, tsf_buy=True, reference="T1")
    matched = pair(settlement_date=TUESDAY, payment="FOP", amount="")
    lone = si(settlement_date=TUESDAY, quantity=7)
    untouched = si(settlement_date=WEDNESDAY, quantity=8)
    advance("22:00")
    later = f"{WEDNESDAY} instead of {TUESDAY}"
    told = " ".join(holiday(TUESDAY))
    assert f"trades of {TODAY}, with their positions, fall due on {THURSDAY} instead of" in told
    assert f"TSF transactions fall due on {THURSDAY} instead of {WEDNESDAY}: T1 ({BROKER})." in told
    assert f"can settle from {later}: {matched[0].pk}, {matched[1].pk}." in told
    assert f"not yet matched keep their date, but can settle from {later}: {lone.pk}." in told

    def settles_from(instruction):
        return send(broker, "get", f"instructions/{instruction.pk}/").json()["settles_from"]

    assert [*map(settles_from, (matched[0], lone, untouched))] == [WEDNESDAY, WEDNESDAY, None]
    assert f"can settle from {WEDNESDAY}" in broker.get(f"/si/{lone.pk}/").text
    assert f"fall due on {WEDNESDAY} instead of {THURSDAY}" in holiday(TUESDAY, kind="full")[0]
    assert settles_from(lone) is None


def test_a_holiday_names_buy_ins_and_earmarks(facility):
    save(registers.HOLDINGS, {"participant": THIRD, "stock": tsf.Z, "quantity": 0})
    tsf.buy(tsf.Z, 100, tsf_buy=True)
    advance(f"{WEDNESDAY} 17:30")
    told = " ".join(holiday(THURSDAY))
    later = f"{FRIDAY} instead of {THURSDAY}"
    shorts = ", ".join(Notice.objects.order_by("pk").values_list("pk", flat=True))
    assert f"The buy-in of these shorts is on {later}: {shorts}." in told
    assert f"The last day for earmarking is {later}: {Earmark.objects.get().pk}." in told


def test_a_mainland_holiday_moves_only_china_connect_business():
    save(registers.SECURITIES, {"code": "600000", "name": "SHANGHAI"})
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Second", "connect": True})
    si(settlement_date=TUESDAY)
    advance("10:00")
    trade(buyer=THIRD, seller="", stock="600000", price=10)
    assert holiday(TUESDAY, market="MAMK") == [
        f"China Connect money for the trades of {TODAY} (MAMK) is paid on {WEDNESDAY} "
        f"instead of {TUESDAY}."
    ]


def test_closing_today_names_the_cpis_that_it_cancels():
    save(registers.PARTICIPANTS, {"id": "K00001", "name": "First Bank"})
    manual = {"bank": "manual", "designated_bank": "K00001"}
    save(registers.PARTICIPANTS, {"id": CUSTODIAN, "name": "First Custodian", **manual})
    pair(payment="RDP")
    advance("10:31")
    cpi = PaymentInstruction.objects.get(kind="CPI")
    assert f"CPIs that are waiting to be paid on {TODAY} are cancelled: {cpi.pk}." in close(TODAY)


def test_a_holiday_names_the_payments_of_the_evening_before():
    pair()
    advance("2026-03-06 22:00")
    payments = PaymentInstruction.objects.filter(due_at__date="2026-03-09").order_by("pk")
    numbers = ", ".join(payments.values_list("pk", flat=True))
    told = f"Payment instructions are paid on 2026-03-10 instead of 2026-03-09: {numbers}."
    assert holiday("2026-03-09") == [told]


def test_a_long_list_is_counted(monkeypatch):
    monkeypatch.setattr(calendar_moves, "MOST_NAMED", 1)
    first, *_ = (si(settlement_date=TUESDAY, quantity=quantity) for quantity in (1, 2, 3))
    assert f": {first.pk} and 2 more." in holiday(TUESDAY)[0]


def test_the_past_stays_as_it_was_but_a_calendar_can_be_loaded_again():
    holiday(TUESDAY)
    advance(f"{WEDNESDAY} 08:00")
    for date, kind in ((TODAY, "holiday"), (TODAY, "half_day"), (TUESDAY, "full")):
        with refused("in_use", "date") as caught:
            holiday(date, kind=kind)
        assert f"{date} is past" in caught.value.message
    before_opening = ("2025-12-25", "2026-02-26")
    harmless = [{"date": date} for date in (*before_opening, "2026-03-01", TUESDAY)]
    harmless += [{"date": TODAY, "market": "SZMK"}, {"date": TODAY, "kind": "full"}]
    assert len(save(registers.HOLIDAYS, *harmless).added) == 5
    assert save(registers.HOLIDAYS, *harmless).unchanged == 6


def test_reopening_a_closed_day_corrects_its_notice(broker):
    close(TUESDAY)
    holiday(TUESDAY, name="Typhoon")
    assert Broadcast.objects.count() == 1
    (warning,) = holiday(TUESDAY, kind="full")
    correction = f"Correction: the closure of {TUESDAY} for severe weather is withdrawn."
    assert correction in warning
    page = broker.get("/").text
    assert page.index(correction) < page.index(f"the market is closed on {TUESDAY}")


def test_market_day_shows_when_runs_ran_and_says_when_the_day_is_closed(operator, broker):
    def plan():
        rows = operator.get("/operator/day/").context["plan"]
        return {row["slot"].key: (f"{row['slot'].time:%H:%M}", bool(row["run"])) for row in rows}

    advance("11:00")
    ran = plan()["matching_1"]
    save(registers.PARAMETERS, {"name": "first_matching_time", "value": "08:30"})
    assert plan()["matching_1"] == ran == ("09:15", True)
    assert "severe weather. Nothing more" not in operator.get("/operator/day/").text
    close(TODAY)
    assert plan()["batch_1"] == ("10:30", True)
    assert "batch_2" not in plan()
    for page in (operator.get("/operator/day/"), broker.get("/")):
        assert "closed today for severe weather" in page.text
    holiday(TUESDAY)
    advance(f"{TUESDAY} 09:00")
    assert "closed today, which is a holiday" in operator.get("/operator/day/").text
