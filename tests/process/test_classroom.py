import csv
import io
import re
import subprocess
import zipfile
from contextlib import contextmanager
from decimal import Decimal

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.paths import ROOT
from tests.process.clerk import confirm, fill, open_function, press, row
from tests.process.product import PASSWORD
from tests.servers import wait_until

pytestmark = pytest.mark.once
TITLE = "A sale to a slow custodian"
NAMES = "Desk One", "櫃台二", "=1+1 <b>Three</b>"


@contextmanager
def classroom(product, port="0", *options):
    """Yield its address and all that it has printed. It is killed at the end, with no warning."""
    log = product.folder / "classroom.log"
    with log.open("w") as out:
        command = [*product.command, "classroom", "--port", port, *options]
        process = subprocess.Popen(command, env=product.environment, stdout=out, stderr=out)
        try:
            wait_until(lambda: "Ctrl+C" in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield re.search(r"http://\S+?(?=/)", log.read_text())[0], log.read_text()
        finally:
            process.kill()
            process.wait()
    assert "Traceback" not in log.read_text(), log.read_text()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def check_access(page):
    assert [each["id"] for each in Axe().run(page).response["violations"]] == [], page.url


def deliver(page):
    """Input the SI that the brief asks for, and return its number and the brief's quantity."""
    follow(page, TITLE)
    brief = page.get_by_text("shares of 00001 to C00001").inner_text().replace(",", "")
    quantity, price = re.search(r"Deliver (\d+) .* HKD ([\d.]+) ", brief).groups()
    open_function(page, "Input SI")
    fill(page, type="D", counterparty="C00001", stock="1", quantity=quantity, payment="DVP")
    fill(page, amount=str(int(quantity) * Decimal(price)), settlement_date="2026-03-02")
    return confirm(page), int(quantity)


def authorise(page, number):
    page.get_by_label("Function or number").fill(number)
    page.keyboard.press("Enter")
    press(page, "Authorise")
    press(page, "Confirm")


def advance(page, to):
    open_function(page, "Advance Clock")
    fill(page, to=f"2026-03-02 {to}")
    press(page, "Advance")
    expect(page.locator("#clock time")).to_have_text(to)


def answer(page, value):
    follow(page, TITLE)
    page.get_by_label("How many shares").fill(value)
    page.keyboard.press("Enter")


def hand_in(page):
    follow(page, "Hand in")
    press(page, "Confirm")


def downloaded(page, link):
    with page.expect_download() as download:
        follow(page, link)
    return download.value.path().read_bytes()


def test_a_trainer_and_three_trainees_go_from_the_command_to_marks_through_a_kill(
    product, new_page
):
    with classroom(product) as (address, printed):
        assert f"The trainer's address is {address}/trainer/" in printed
        trainer = new_page(address)
        follow(trainer, "I am the trainer")
        fill(trainer, password=re.search(r"first password is (\S+)", printed)[1])
        press(trainer, "Log in")
        fill(trainer, new=PASSWORD, again=PASSWORD)
        press(trainer, "Confirm")
        follow(trainer, "Exercises")
        trainer.set_input_files("#file", ROOT / "examples/exercise.yaml")
        press(trainer, "Upload")
        expect(row(trainer, TITLE)).to_contain_text("Ready to assign", timeout=60_000)

        follow(trainer, "Classes")
        fill(trainer, name="Spring intake")
        press(trainer, "Make a class")
        for minutes in ("", "30"):
            follow(trainer, "Assign Exercises")
            fill(trainer, minutes=minutes)
            trainer.get_by_label(TITLE).check()
            press(trainer, "Assign those ticked")
        code, trainees, secrets = trainer.locator("#code").inner_text(), [], []
        for name in NAMES:
            trainees.append(page := new_page(address))
            fill(page, code=code.lower(), name=name)
            press(page, "Join")
            secrets.append(page.locator(".secret").inner_text())
            press(page, "I have written it down")
        expect(trainer.get_by_text("Joined: 3")).to_be_visible()
        check_access(trainer)

        # The first two share the practice, and the third sits the exam.
        maker, checker, candidate = trainees
        follow(trainer, "Overview")
        follow(trainer, NAMES[0])
        trainer.get_by_label("Checker").select_option(label=NAMES[1])
        press(trainer, "Confirm")
        for page in (maker, checker):
            page.reload()
            row(page, "Practice").get_by_text(re.compile("^(Start|Continue)$")).click()
        shared, _ = deliver(maker)
        answer(maker, "50,000")
        row(candidate, "Exam").get_by_role("link", name="Start").click()
        press(candidate, "Confirm")
        own, quantity = deliver(candidate)
        for page in (trainer, *trainees):
            page.goto("about:blank")  # A page that refreshed itself now would log an error.

    with classroom(product, address.rpartition(":")[2]) as (_, printed):
        assert "first password" not in printed
        for page in (trainer, maker, checker):
            page.goto("/")
        candidate.context.clear_cookies()
        candidate.goto("/come-back/")
        fill(candidate, secret=secrets[2])
        press(candidate, "Come back")
        check_access(candidate)
        for page in trainees:
            follow(page, "Continue")
        follow(trainer, "Spring intake")
        trainer.locator("#board-1").click()
        expect(row(trainer, NAMES[1])).to_contain_text("To do Answered", use_inner_text=True)

        authorise(checker, shared)
        advance(maker, "12:00")
        expect(row(trainer, NAMES[1])).to_contain_text("Met Missed", use_inner_text=True)
        check_access(trainer)
        hand_in(checker)
        expect(checker.get_by_text("The books give 48,000.")).to_be_visible()
        check_access(checker)

        open_function(candidate, "Enquire Stock Account Balance")
        held = re.search(r"\d\d,000", row(candidate, "00001").first.inner_text())[0]
        answer(candidate, str(int(held.replace(",", "")) - quantity))
        press(candidate, "Change to Checker")
        authorise(candidate, own)
        hand_in(candidate)
        expect(row(candidate, "Exam")).to_contain_text("2 of 2")

        follow(trainer, "Overview")
        marks = csv.DictReader(io.StringIO(downloaded(trainer, "Marks as CSV").decode("utf-8-sig")))
        assert [(r["trainee"], r["kind"], r["met"], r["missed"]) for r in marks if r["met"]] == [
            (f"'{NAMES[2]}", "exam", "2", ""),
            (NAMES[0], "practice", "1", "2"),
            (NAMES[1], "practice", "1", "2"),
        ]
        with zipfile.ZipFile(io.BytesIO(downloaded(trainer, "Marks as PDFs"))) as sheets:
            texts = [PdfReader(sheets.open(n)).pages[0].extract_text() for n in sheets.namelist()]
        assert [text.splitlines()[0] for text in texts] == [NAMES[2], *NAMES[:2]]
        assert "Goals met: 2 of 4." in texts[0]
        for page in (trainer, *trainees):
            page.close()
