import re

import pytest
from playwright.sync_api import expect

from tests.needs import needs_pango
from tests.process.clerk import fill, open_function, press, read_report, row


@pytest.mark.slow
@needs_pango
def test_from_the_clearing_statement_through_an_offset_to_settled_stock(demo, new_page):
    page = new_page(demo)
    press(page, "Broker")
    open_function(page, "Report Download")
    fill(page, report="CCLTN05", market="HKMK")
    press(page.locator("form.filters"), "Search")
    expect(page).to_have_url(re.compile("CCLTN05"))
    pdf, csv = read_report(page, row(page, "CCLTN05").first)
    assert re.search(r"FUND-HKD-1 .* 9,000 +21\.400 +HKD +192,600\.00 DR", pdf)
    assert "cns,FUND-HKD-1,P" in csv
    row(page, "CCLTN05").first.get_by_role("link").first.click()
    page.get_by_role("link", name="FUND-HKD-1").click()

    page.get_by_role("link", name=re.compile(r"^Position P")).click()
    expect(row(page, "This position")).to_contain_text(re.compile(r"7,000\s*149,680.00 DR"))
    number = page.get_by_role("heading", level=1).inner_text().split()[-1]
    offset = row(page, "Same stock netting").filter(has_text="85,531.43 DR")
    offset.get_by_role("link").click()
    expect(row(page, "FUND-CNY")).to_contain_text("CNY")
    expect(row(page, "Same stock netting")).to_contain_text("80,080.00 CR")
    page.get_by_role("link", name=number).click()
    expect(row(page, "Allocation")).to_contain_text("42,765.71 DR")

    open_function(page, "Enquire Stock Movement")
    expect(row(page, number)).to_contain_text("2,000")
    open_function(page, "Enquire Stock Account Balance")
    expect(row(page, "HARBOUR INDEX ETF")).to_contain_text("2,000")

    open_function(page, "Input DI for Trades")
    row(page, "01919").get_by_role("checkbox").check()
    press(page, "Deliver now")
    fill(page, account="2", quantity="3000")
    press(page, "Check again")
    press(page, "Confirm")
    expect(page.get_by_text("Delivered: 1 of 1.")).to_be_visible()
    open_function(page, "Enquire Due/Overdue Position")
    expect(row(page, "01919")).to_contain_text("-1,000")
