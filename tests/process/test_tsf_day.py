import re

import pytest
from playwright.sync_api import expect

from tests.needs import needs_pango
from tests.process.clerk import act, advance, fill, latest_report, open_function, press, row


@needs_pango
@pytest.mark.slow
def test_a_tsf_purchase_is_earmarked_then_released_by_a_maker_and_a_checker(demo, new_page):
    operator, maker, checker = (new_page(demo) for _ in range(3))
    for page, name in ((operator, "Operator"), (maker, "Tsfmaker"), (checker, "Tsfchecker")):
        press(page, name)
    open_function(operator, "Input Trade")
    terms = {"stock": "80101", "quantity": "4,000", "price": "60"}
    fill(operator, reference="VIA-TSF", buyer="B09002", seller="B09003", **terms)
    operator.get_by_label("TSF purchase").check()
    press(operator, "Continue")
    press(operator, "Confirm")
    advance(operator, "2026-03-06 20:30")
    open_function(maker, "Enquire Earmarked Stock")
    expect(row(maker, "00101")).to_contain_text(re.compile(r"00101\s*4,000\s*0\s*0"))

    advance(operator, "2026-03-09 10:00")
    maker.get_by_role("main").get_by_role("link", name="Input Stock Release Request").click()
    fill(maker, stock="80101", quantity="4000")
    press(maker, "Continue")
    expect(maker.get_by_text("another user must authorise it")).to_be_visible()
    cny, hkd = re.findall(r"[\d,]+\.\d\d [DC]R", maker.get_by_role("main").inner_text())
    press(maker, "Confirm")
    expect(maker.get_by_role("status")).to_contain_text("was input")
    open_function(checker, "Authorise Stock Release")
    act(checker, row(checker, "00101"), "Authorise", "Accepted")
    open_function(maker, "Enquire Earmarked Stock")
    expect(row(maker, "00101")).to_have_count(0)

    advance(operator, "2026-03-09 18:00")
    pdf, _ = latest_report(checker, "CSETF07")
    assert re.search(rf"Stock release .* 00101 +-4,000 +{cny} +1\.068 +{hkd}", pdf)
