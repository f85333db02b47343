import io
import re

import pytest
from pypdf import PdfReader

from ccass.books.reports import downloads, printing, views, volumes
from ccass.books.reports.catalogue.positions import money_totals
from ccass.features.clearing.models import Trade
from ccass.features.clearing.reports.cleared import Cleared
from ccass.features.clearing.reports.data_file import CCLTN05
from ccass.foundation.files import fields, fixed
from tests.needs import needs_pango
from tests.support.helpers import BROKER, SALE, THIRD, advance, client_of, latest, load_trades, si

pytestmark = pytest.mark.usefixtures("market")


@pytest.fixture(autouse=True)
def small_volumes(monkeypatch):
    monkeypatch.setattr(volumes, "VOLUME_ROWS", 4)
    monkeypatch.setattr(views, "_PAGE_ROWS", 2)


def load_day():
    """Eleven rows: a position, seven CNS sides with a cross cut by a volume, and three isolated."""
    advance("11:00")
    terms = [{}, {}, {"buyer": BROKER}, {"interest": "1.50"}, {"buyer": BROKER, "seller": THIRD}]
    terms += [{}, *[{"isolated": "I"}] * 3]
    load_trades([SALE | {"reference": f"REF{n}"} | each for n, each in enumerate(terms)])


def references(text):
    return [int(each) for each in re.findall(r"REF(\d)(?!/)", text)]


def test_each_row_is_in_one_volume_and_totals_are_where_their_section_ends(broker, monkeypatch):
    load_day()
    advance("20:00")
    copy = latest("CCLTN04")
    url = f"/reports/{BROKER}/{copy.key}"
    printed = [broker.get(f"{url}.html", {"volume": n}).text for n in (1, 2, 3)]
    assert list(map(references, printed)) == [[0, 1, 2], [2, 3, 4, 5], [6, 7, 8]]
    assert [re.findall(r"(?:Positions|Trades): \d+", text) for text in printed] == [
        ["Positions: 1"],
        ["Trades: 7"],
        ["Trades: 3"],
    ]
    assert ["End of report" in text for text in printed] == [False, False, True]
    assert "Continued in volume 3 · Volume 2 of 3 · Page 1 of 1" in printed[1]
    assert ["(continued)" in text for text in printed] == [False, True, False]
    cns = copy.sections[1]
    assert cns.totals[1:2] == money_totals(list(cns.rows)) == ["Net: HKD 15,001.50 CR"]

    screens = [broker.get(url, {"page": n}).text for n in range(1, 7)]
    assert references("".join(screens)) == references("".join(printed))
    assert ["Trades: 7" in text for text in screens] == [False] * 3 + [True] + [False] * 2
    second = broker.get(url, {"volume": 2}).text
    assert references(second) == [2, 3]
    assert all(link in second for link in (".pdf?volume=2", '"?volume=1"', '"?volume=3"'))

    for asked, status in (("4", 404), ("0", 400), ("-1", 400), ("two", 400), ("9" * 5000, 400)):
        assert broker.get(url, {"volume": asked}).status_code == status
    assert client_of(THIRD).get(url, {"volume": 2}).status_code == 404

    shaped, shape = [], Cleared._sides
    monkeypatch.setattr(
        Cleared, "_sides", lambda own, rows: shaped.extend(rows) or shape(own, rows)
    )
    printing.pages(latest("CCLTN04"), 2)
    assert len(shaped) == 4 < Trade.objects.count()


@needs_pango
@pytest.mark.once
def test_any_reports_pdf_comes_in_volumes_and_tells_a_program_how_many(broker):
    for n in range(5):
        si(reference=f"REF{n}")
    advance("09:15")
    url = f"/api/v1/reports/{BROKER}/{latest('CCLUS01').key}.pdf"
    first, last = broker.get(url), broker.get(url, {"volume": 2})
    assert (first["Volume-Count"], last["Volume-Count"]) == ("2", "2")
    assert last["Content-Disposition"].endswith('_vol2of2.pdf"')
    texts = [PdfReader(io.BytesIO(each.content)).pages[0].extract_text() for each in (first, last)]
    assert list(map(references, texts)) == [[0, 1, 2, 3], [4]]
    for ending in ("Instructions: 5", "End of report"):
        assert [ending in text for text in texts] == [False, True]
    (error,) = broker.get(url, {"volume": 3}).json()["errors"]
    assert (error["code"], error["field"]) == ("not_found", "volume")


@pytest.mark.once
def test_a_file_sent_from_disk_is_the_same_file_or_else_a_whole_refusal(broker, monkeypatch):
    load_day()
    advance("2026-03-03 14:00")
    url = f"/api/v1/reports/{BROKER}/{latest('CCLTN05').key}"
    small = {ending: broker.get(url + ending) for ending in (".csv", ".txt")}
    assert len(fixed.read_fixed(CCLTN05, small[".txt"].content).details) == 10
    monkeypatch.setattr(downloads, "IN_MEMORY", 200)
    for ending, whole in small.items():
        sent = broker.get(url + ending)
        assert sent.streaming
        assert sent.getvalue() == whole.content
        for header in ("Content-Type", "Content-Disposition", "Content-Length"):
            assert sent[header] == whole[header]

    monkeypatch.setitem(CCLTN05.details[0].parts, "isolated", fields.Text("isolated", 0))
    (error,) = broker.get(f"{url}.txt").json()["errors"]
    assert error["message"].startswith("Line 9 of the data file cannot be written.")
