"""`ccass rehearse`, where no market has been started."""

import json

import pytest
from pypdf import PdfReader

from ccass.books.reports import pdf
from tests.paths import ROOT
from tests.process.product import Product

ARGUMENTS = ("--as", "b01234", "--rules", "2026", "--against", "t1", "--out", "out")


@pytest.mark.slow
@pytest.mark.skipif(not pdf.can_render(), reason="Pango is NOT INSTALLED")
def test_the_example_week_gives_the_figures_that_the_readme_shows(tmp_path):
    told = Product(tmp_path).run("rehearse", ROOT / "examples/week", *ARGUMENTS).stdout
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert {book: each["fails"] for book, each in summary.items()} == {"2026": 1, "t1": 7}
    assert "7 of 21 under t1" in told
    first_page = PdfReader(tmp_path / "out/rehearsal.pdf").pages[0].extract_text()
    assert "our reading of a proposal" in first_page
    assert not list(tmp_path.glob("home/*.sqlite3"))


def test_a_faulty_folder_is_refused_and_nothing_is_written(tmp_path):
    (tmp_path / "Trades March.CSV").write_text(
        "reference,time,side,stock,quantity,price\n1,x,B,5,1,1\n"
    )
    product = Product(tmp_path)
    assert "has no holdings.csv" in product.run("rehearse", ".", *ARGUMENTS, check=False).stderr
    (tmp_path / "holdings.csv").write_text("stock,quantity\n")
    done = product.run("rehearse", ".", *ARGUMENTS, check=False)
    assert (done.returncode, "Trades March.CSV: Row 2, time" in done.stderr) == (1, True)
    assert not (tmp_path / "out").exists()
