import pytest
from playwright.sync_api import expect

from tests.process.clerk import confirm, fill, open_function, press, run_next_event

HEAD = "ref,type,counterparty,date,stock,quantity,payment,amount\n"


def batch(side, counterparty, bad=()):
    """200 SIs. Every tenth is over the maker's limit of a million."""
    return HEAD + "".join(
        f"DAY-{n:03},{side},{'B09090' if n in bad else counterparty},4/3/2026,101,400,DVP,"
        f"{(2_000_000 if n % 10 == 0 else 27_000) + n * 50}\n"
        for n in range(1, 201)
    )


def upload(page, file, accepted, rejected):
    open_function(page, "Upload Batch File")
    page.get_by_role("link", name="Upload SI file").click()
    page.locator("#id_file").set_input_files(file)
    for button in ("Preview", "Submit"):
        press(page, button)
        expect(page.locator(".tiles b").first).to_have_text(str(accepted))
        expect(page.locator(".tiles b").last).to_have_text(str(rejected))


def act_on(page, function, reference, button, result):
    open_function(page, function)
    fill(page, reference=reference)
    press(page, "Search")
    page.wait_for_url(f"**reference={reference}*")
    page.get_by_label("Tick every row").check()
    press(page, button)
    press(page, "Confirm")
    expect(page.get_by_role("main")).to_contain_text(result)


def status_of(page, reference):
    page.locator("#go").fill(reference)
    page.keyboard.press("Enter")
    page.wait_for_url("**/si/S*/")
    status = page.locator("dd .status").inner_text()
    page.goto("/")
    return status


@pytest.mark.slow
def test_a_desks_day(product, demo, new_page):
    ours, theirs, mended = (product.folder / f"{name}.csv" for name in ("ours", "theirs", "mended"))
    ours.write_text(batch("D", "B09001", bad=(7, 20, 133)))
    theirs.write_text(batch("R", "C09001"))
    maker, checker, broker = (new_page(demo) for _ in range(3))
    for page, name in ((maker, "Maker"), (checker, "Custodian"), (broker, "Broker")):
        press(page, name)

    upload(maker, ours, accepted=197, rejected=3)
    with maker.expect_download() as download:
        maker.get_by_role("link", name="Rejected rows, to mend").click()
    rejected = download.value.path().read_text("utf-8-sig")
    mended.write_text(rejected.replace(",B09090,", ",B09001,"))
    upload(maker, mended, accepted=3, rejected=0)
    maker.get_by_role("link", name="Batch Input Control report").click()
    expect(maker.get_by_role("main")).to_contain_text("Pending when input: 1")

    act_on(checker, "Authorise Pending SI", "DAY-", "Authorise", "Authorised: 20 of 20")
    upload(broker, theirs, accepted=200, rejected=0)
    run_next_event(checker, "200 matched")

    act_on(checker, "Change Hold Matched SI", "DAY-001", "Hold", "Held: 1 of 1")
    act_on(checker, "Revoke Matched SI", "DAY-002", "Revoke", "Revoked: 1 of 1")
    act_on(maker, "Input DI", "DAY-003", "Deliver now", "Done: 1 of 1")

    open_function(maker, "Input STI")
    fill(maker, from_account="1", to_account="21", stock="101", quantity="400")
    confirm(maker)
    open_function(maker, "Enquire Stock Account Balance")
    fill(maker, account="21")
    press(maker, "Search")
    expect(maker.get_by_role("row").filter(has_text="00101").last).to_contain_text("8,400")

    run_next_event(maker, "TSF de-earmarking")
    run_next_event(maker, "197 settled")
    statuses = [status_of(checker, f"DAY-00{n}") for n in (1, 2, 3, 7)]
    assert statuses == ["On hold", "Revoked", "Settled", "Settled"]
    assert status_of(broker, "DAY-002") == "Unmatched"
    product.environment["CCASS_DEMO"] = "true"
    product.run("audit")
