import re

import pytest
from playwright.sync_api import expect

from tests.process.clerk import act, advance, open_function, press, row


@pytest.mark.slow
def test_a_bank_rejects_a_ddi_the_broker_sees_why_and_the_operator_resolves_it(demo, new_page):
    bank, broker, operator = (new_page(demo) for _ in range(3))
    for page, name in ((bank, "Bank"), (broker, "Broker"), (operator, "Operator")):
        press(page, name)
    advance(operator, "2026-03-04 16:05")

    open_function(bank, "Answer Payments")
    ddi = row(bank, re.compile(r"DDI\s*Ledger balance\s*Settlement\s*B09001\s*HKSCC\s*HKD"))
    number = ddi.get_by_role("cell").nth(1).inner_text()
    act(bank, ddi, "Reject", "Rejected", note="Insufficient funds")
    advance(operator, "2026-03-05 06:00")

    broker.goto("/")
    broker.get_by_role("link", name="DDIs that your bank rejected").click()
    expect(broker.get_by_text(f"Your bank rejected DDI {number}")).to_contain_text(
        "Insufficient funds"
    )
    expect(row(broker, "HARBOUR INDEX ETF")).to_contain_text("2,000")
    open_function(broker, "Enquire Payment Instruction")
    expect(row(broker, "Withheld").first).to_contain_text("DCI")

    operator.get_by_role("link", name=re.compile(r"\d\s*Rejected payments")).click()
    act(operator, row(operator, number), "Paid by other means", "Resolved")
    open_function(broker, "Enquire Securities-on-Hold")
    expect(broker.get_by_text("None of your stock is on hold")).to_be_visible()
