import pytest
from django.utils import translation

from ccass.books.market.services.adoptions import first_book_choose
from ccass.core import language, parse
from ccass.core.actors import SYSTEM
from ccass.operating.operations import registers
from ccass.operating.operations.services import market_open
from ccass.practice.demo.build import demo_build
from ccass.site.functions import functions_under
from tests.support.addresses import every_address
from tests.support.building import built_once
from tests.support.helpers import BROKER, CUSTODIAN, THIRD, TODAY, client_of, save
from tests.support.tsf import facility_open


@pytest.fixture
def market(db, request):
    """Monday at 08:00. The broker holds 10,000 of 00001, whose CNY counter is 80001.

    It is under `original`, unless the test is marked as in `@pytest.mark.rules("2026")`.
    """
    marked = request.node.get_closest_marker("rules")
    _open_market(TODAY, *marked.args if marked else ())


@built_once
def _open_market(today, book=""):
    if book:
        first_book_choose(actor=SYSTEM, name=book)
    market_open(actor=SYSTEM, start=parse.moment(f"{today} 08:00"))
    save(
        registers.PARTICIPANTS,
        {"id": BROKER, "name": "First Broker", "name_zh": "第一證券", "tolerance": True},
        {"id": CUSTODIAN, "name": "First Custodian", "tolerance": True},
        {"id": THIRD, "name": "Second Broker"},
    )
    save(
        registers.SECURITIES,
        {"code": "1", "name": "ALPHA", "isin": "HK9999001017"},
        {"code": "80001", "name": "ALPHA-R", "isin": "HK9999001017", "currency": "RMB"},
        {"code": "2", "name": "BETA"},
    )
    save(registers.PRICES, {"stock": "1", "date": "2026-02-27", "price": "50"})
    save(
        registers.RATES,
        {"currency": "CNY", "date": "2026-02-27", "rate": "1.07"},
        {"currency": "USD", "date": "2026-02-27", "rate": "7.76"},
    )
    save(registers.HOLDINGS, {"participant": BROKER, "stock": "1", "quantity": 10_000})


@pytest.fixture
def demo_market(db):
    """The demo, as it opens on Wednesday at 11:00, but with a world that keeps still."""
    _open_demo(0)


_open_demo = built_once(demo_build)


@pytest.fixture
def facility(market):
    facility_open()


@pytest.fixture
def broker(market):
    return client_of(BROKER)


@pytest.fixture
def operator(market):
    return client_of("")


@pytest.fixture
def stand_in_catalogue(monkeypatch):
    """Takes a function that gives each message's Chinese. The menu forgets what it has worded."""

    def use(to_chinese):
        def translate(text):
            return to_chinese(text) if translation.get_language() == "zh-hant" else text

        monkeypatch.setattr(language, "_translate", translate)

    functions_under.cache_clear()
    yield use
    functions_under.cache_clear()


@pytest.fixture
def addresses(market, operator, monkeypatch):
    return every_address(monkeypatch)
