import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.needs import needs_pango
from tests.process.product import PASSWORD

expect.set_options(timeout=20_000)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def open_function(page, name):
    page.get_by_role("navigation").get_by_role("link", name=name, exact=True).click()


def fill(page, **fields):
    for name, value in fields.items():
        field = page.locator(f"#id_{name}")
        if field.evaluate("element => element.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)


def confirm(page):
    press(page, "Continue")
    press(page, "Confirm")
    expect(page.get_by_role("status")).to_contain_text(re.compile("was (input|changed)"))
    return page.get_by_role("heading", level=1).inner_text().removeprefix("SI ")


def run_next_event(page, says):
    press(page, "Run next event")
    expect(page.get_by_role("status")).to_contain_text(says)


def latest_report(page, report):
    """The texts of its PDF and its CSV."""
    open_function(page, "Report Download")
    row, files = page.get_by_role("row").filter(has_text=report).first, []
    for form in ("PDF", "CSV"):
        with page.expect_download() as download:
            row.get_by_role("link", name=form).click()
        files.append(download.value.path())
    pdf = "".join(sheet.extract_text() for sheet in PdfReader(files[0]).pages)
    return pdf, files[1].read_text("utf-8-sig")


@needs_pango
def test_two_participants_go_from_input_si_to_their_reports(product, new_page):
    with product.serving("demo") as address:
        broker, custodian = new_page(address), new_page(address)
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
        expect(custodian.locator("#clock")).to_contain_text("12:00 Batch settlement run")
        expect(custodian.locator("#id_amount")).to_have_value("27,360")
        theirs = confirm(custodian)
        for page in (broker, custodian):
            assert all(ours in text for text in latest_report(page, "CCLUS01"))

        for says in ("Batch settlement run at 12:00", "1 matched", "1 settled"):
            run_next_event(broker, says)
        for page, own, other in ((broker, ours, theirs), (custodian, theirs, ours)):
            pdf, csv = latest_report(page, "CSESI02")
            assert re.search(rf"{own}.*27,360\.00\s+Settled", pdf)
            assert f"settled,{own}," in csv
            assert other not in pdf + csv


def test_the_demos_own_suggestions_work(product, new_page):
    with product.serving("demo") as address:
        page = new_page(address)
        press(page, "Broker")
        open_function(page, "Enquire Counterparty SI")
        page.get_by_role("row").filter(has_text="00303").get_by_text("Input the other side").click()
        confirm(page)
        open_function(page, "Change SI")
        page.get_by_role("row").filter(has_text="TYPO-1").get_by_role("link").click()
        fill(page, amount="162,100.00")
        confirm(page)
        run_next_event(page, "2 matched, 0 still unmatched")
        run_next_event(page, "3 settled")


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
