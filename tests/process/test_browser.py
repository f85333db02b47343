import re

import pytest
from playwright.sync_api import expect

from tests.needs import needs_pango
from tests.process.clerk import (
    confirm,
    fill,
    latest_report,
    open_function,
    press,
    run_next_event,
    run_until,
)
from tests.process.product import PASSWORD


@needs_pango
def test_two_participants_go_from_input_si_to_their_reports(demo, new_page):
    broker, custodian = new_page(demo), new_page(demo)
    press(broker, "Broker")
    press(custodian, "Custodian")
    terms = {"stock": "101", "quantity": "400", "amount": "27,360"}

    open_function(broker, "Input SI")
    fill(broker, type="D", counterparty="c09001", **terms)
    expect(broker.locator("#stock-suggestions")).to_contain_text("PEAKLINE BANK")
    ours = confirm(broker)

    open_function(custodian, "Input SI")
    fill(custodian, type="R", counterparty="B09001", **terms)
    run_next_event(custodian, "SI matching at 11:30")
    expect(custodian.locator("#clock")).to_contain_text("11:45 Banks pay CPIs")
    expect(custodian.locator("#id_amount")).to_have_value("27,360")
    theirs = confirm(custodian)
    for page in (broker, custodian):
        assert all(ours in text for text in latest_report(page, "CCLUS01"))

    run_until(broker, "1 matched")
    run_until(broker, "1 settled")
    for page, own, other in ((broker, ours, theirs), (custodian, theirs, ours)):
        pdf, csv = latest_report(page, "CSESI02")
        assert re.search(rf"{own}.*27,360\.00\s+Settled", pdf)
        assert f"settled,{own}," in csv
        assert other not in pdf + csv


@pytest.mark.slow
def test_the_demos_own_suggestions_work(demo, new_page):
    page = new_page(demo)
    press(page, "Broker")
    open_function(page, "Enquire Counterparty SI")
    page.get_by_role("row").filter(has_text="00303").get_by_text("Input the other side").click()
    confirm(page)
    open_function(page, "Change SI")
    page.get_by_role("row").filter(has_text="TYPO-1").get_by_role("link").click()
    fill(page, amount="162,100.00")
    confirm(page)
    run_next_event(page, "2 matched, 0 still unmatched")
    run_next_event(page, "TSF de-earmarking")
    run_next_event(page, "3 settled")


@pytest.mark.slow
def test_from_init_through_the_admin_pages_to_a_first_si(product, new_page):
    product.run("init", "--admin", "boss", "--password", PASSWORD, "--date", "2026-03-02")
    with product.serving("serve") as address:
        admin = new_page(address)
        admin.goto("/admin/")
        expect(admin.get_by_text("Try the demo")).to_have_count(0)
        fill(admin, username="boss", password=PASSWORD)
        press(admin, "Log in")
        for model, fields in [
            ("participant", {"id": "B00001", "name": "New Broker"}),
            ("participant", {"id": "C00001", "name": "New Custodian"}),
            ("security", {"code": "5", "name": "FIFTH"}),
            ("balance", {"participant": "B00001", "stock": "5", "quantity": "1,000"}),
            ("user", {"username": "clerk", "participant": "B00001", "password": PASSWORD}),
        ]:
            admin.locator(f"#content-main .model-{model} .addlink").click()
            fill(admin, **fields)
            press(admin, "Save")
            expect(admin.locator(".messagelist")).to_contain_text("was saved")
            admin.get_by_role("link", name="Home").click()

        clerk = new_page(address)
        fill(clerk, username="clerk", password=PASSWORD)
        press(clerk, "Log in")
        open_function(clerk, "Input SI")
        fill(clerk, type="D", counterparty="C00001", stock="5", quantity="1000", payment="FOP")
        assert confirm(clerk) == "S00000001"
