"""What a clerk does in a browser."""

import re

from playwright.sync_api import expect
from pypdf import PdfReader

expect.set_options(timeout=20_000)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def row(page, text):
    return page.get_by_role("row").filter(has_text=text)


def open_function(page, name):
    with_code = re.compile(rf"^{re.escape(name).replace('/', '.')}[A-Z]{{2}}\d+$")
    link = page.locator("nav a").filter(has_text=with_code)
    link.wait_for(state="attached")
    if not link.is_visible():
        link.locator("xpath=ancestor::details/summary").click()
    link.click()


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
    return page.get_by_role("heading", level=1).inner_text().split()[-1]


def run_next_event(page, says):
    press(page, "Run next event")
    expect(page.get_by_role("status")).to_contain_text(says)


def latest_report(page, report):
    """The texts of its PDF and its CSV."""
    open_function(page, "Report Download")
    return read_report(page, page.get_by_role("row").filter(has_text=report).first)


def read_report(page, row):
    files = []
    for form in ("PDF", "CSV"):
        with page.expect_download() as download:
            row.get_by_role("link", name=form).click()
        files.append(download.value.path())
    pdf = "".join(sheet.extract_text() for sheet in PdfReader(files[0]).pages)
    return pdf, files[1].read_text("utf-8-sig")


def advance(operator, to):
    open_function(operator, "Market Day")
    fill(operator, to=to)
    press(operator, "Advance")
    expect(operator.locator("#clock")).to_contain_text(to[-5:])
    expect(operator.locator("#clock")).to_contain_text("Clock paused")


def act(page, on, button, says, **fields):
    on.get_by_role("checkbox").check()
    press(page, button)
    fill(page, **fields)
    press(page, "Confirm")
    expect(page.get_by_text(f"{says}: 1 of 1.")).to_be_visible()


def run_until(page, says, most=5):
    status = page.get_by_role("status")
    for _ in range(most):
        before = status.inner_text()
        press(page, "Run next event")
        expect(status).not_to_have_text(before)
        if says in status.inner_text():
            return
    raise AssertionError(f'None of {most} events said "{says}".')
