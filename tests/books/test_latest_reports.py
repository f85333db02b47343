"""Report Download's first page, going to a report, and a report's page in each language."""

import pytest

from ccass.books.reports import views
from ccass.books.reports.definition import ReportCopy
from ccass.books.reports.models import Edition
from ccass.books.reports.selectors import copy_of, editions
from ccass.operating.operations import registers
from tests.support.helpers import BROKER, CUSTODIAN, advance, client_of, pair, save, si

pytestmark = pytest.mark.usefixtures("market")
CHINESE = {"Accept-Language": "zh-HK"}


def listed(response):
    return [(row["cells"][0].value, row["cells"][2].value) for row in response.context["rows"]]


def test_the_first_page_has_the_latest_of_each_report_that_has_something(broker, monkeypatch):
    pair()
    advance("22:00")
    monkeypatch.setattr(
        ReportCopy, "sections", property(lambda _: pytest.fail("A report was read."))
    )
    page = broker.get("/reports/")
    assert sorted(listed(page)) == [
        *(("CCDCM02", "HKMK"), ("CCLSI01", "HKMK"), ("CSEMA08", "GLOB")),
        *(("CSEMP04", "GLOB"), ("CSEMS08", "GLOB"), ("CSESB01", "HKMK"), ("CSESI02", "HKMK")),
        *(("CSESM01", "HKMK"), ("CSESP01", "HKMK"), ("CSESP04", "HKMK")),
    ]
    newest = Edition.objects.filter(report="CSESI02", market="HKMK").latest("pk")
    assert f'href="/reports/{BROKER}/{newest.pk}"' in page.text
    assert 'href="?latest=CCLUS01"' in page.text
    assert 'href="?latest=CSESI02"' not in page.text

    every = broker.get("/api/v1/reports/", {"report": "CCLUS01"}).json()["results"]
    assert len(listed(broker.get("/reports/", {"report": "CCLUS01"}))) == len(every) > 5
    assert len(listed(broker.get("/reports/?all&long"))) == editions(broker.user.actor).count() > 40


def test_an_edition_that_is_out_of_date_does_not_stand_in_for_an_empty_one(broker):
    si()
    advance("09:15")
    assert ("CCLUS01", "HKMK") in listed(broker.get("/reports/"))
    si(CUSTODIAN, type="R", counterparty=BROKER)
    advance("12:00")
    assert ("CCLUS01", "HKMK") not in listed(broker.get("/reports/"))


@pytest.mark.parametrize(
    "typed", ["CCLUS01", " cclus01", "cclus", "unmatched si", "未配對交收指示報告"]
)
def test_a_report_is_opened_by_its_id_or_its_name(broker, typed):
    si()
    advance("10:30")
    newest = Edition.objects.filter(report="CCLUS01", market="HKMK").latest("pk")
    page = broker.get("/go/", {"q": typed}, follow=True)
    assert page.redirect_chain[-1][0] == f"/reports/{BROKER}/{newest.pk}"


def test_only_the_users_own_reports_are_found(broker):
    assert "No edition of CSESB01" in broker.get("/go/", {"q": "csesb01"}, follow=True).text
    assert broker.get("/go/", {"q": "ssa statement"}).url == "/statements/"
    found = broker.get("/go/", {"q": "clearing statement"}).context["found"]
    assert [each.code for each in found] == ["CCLTN04", "CCLTN05"]
    for client, typed in (
        (broker, "CSEPI03"),
        (broker, "CRMSD04"),
        (client_of(rights=""), "CCLUS01"),
    ):
        assert client.get("/go/", {"q": typed}).url == f"/search/?q={typed}"


def test_a_section_is_said_to_continue_only_if_it_does(broker, monkeypatch):
    si(quantity=1), si(quantity=2)
    advance("09:15")
    copy = copy_of(BROKER, str(Edition.objects.get(report="CCLUS01", market="HKMK").pk))
    monkeypatch.setitem(vars(copy.report), "totals", lambda _rows: [])  # As CSETF07 has none.
    monkeypatch.setattr(views, "_PAGE_ROWS", 1)
    pages = [broker.get(f"/reports/{BROKER}/{copy.key}", {"page": n}).text for n in (1, 2)]
    assert ["Continued on the next page" in page for page in pages] == [True, False]


def test_chinese_pages_have_the_chinese_names_of_the_edition_and_files_have_the_english():
    save(registers.SECURITIES, {"code": 1, "name": "ALPHA", "name_zh": "甲股份"})
    si(), si(stock=2)
    advance("21:30")
    save(registers.SECURITIES, {"code": 1, "name": "ALPHA", "name_zh": "新名稱"})
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "First Broker", "name_zh": "新名稱"})
    for firm, report, also in (
        (CUSTODIAN, "CCLUS01", ["第一證券", "BETA", "First Custodian"]),
        (BROKER, "CSESB01", ["第一證券"]),
        (BROKER, "CCDCM02", []),
    ):
        client, edition = client_of(firm), Edition.objects.filter(report=report, market="HKMK")
        url = f"/reports/{firm}/{edition.latest('pk').pk}"
        for form in ("", ".html"):  # The PDF is made from the printable page.
            text = client.get(url + form, headers=CHINESE).text.partition("<main")[2]
            assert all(name in text for name in ("甲股份", *also)), (report, form)
            assert not any(name in text for name in ("新名稱", "First Broker")), (report, form)
            assert "甲股份" not in client.get(url + form).text
        assert client.get(f"{url}.csv", headers=CHINESE).content == client.get(f"{url}.csv").content
