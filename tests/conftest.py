import gc
from importlib import import_module

import pytest
from django.core.cache import caches
from django.utils import translation
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.support.fixtures"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

#: Files with tests that take many seconds each.
_LONG = (
    "tests/process/",
    "tests/releases/test_market.py",
    "tests/channels/test_advice_is_true.py",
    "tests/features/test_hidden.py",
    "tests/site/test_every_url.py",
    "tests/site/test_lists.py",
    "tests/practice/test_sandbox.py",
)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Start the long tests first, so that the workers end together."""
    items.sort(key=lambda item: not item.nodeid.startswith(_LONG))


def pytest_collection_finish():
    """Keep the garbage collector from going through every module and test again and again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = {report.longrepr[2].removeprefix("Skipped: ") for report in skipped}
    for reason in sorted(each for each in reasons if "NOT INSTALLED" in each):
        terminalreporter.write_sep("!", f"TESTS WERE SKIPPED: {reason}", red=True, bold=True)


@pytest.fixture(autouse=True)
def in_english():
    """A request leaves its language active in the thread that served it."""
    with translation.override("en"):
        yield


@pytest.fixture(autouse=True)
def nothing_kept():
    """Tests start from copies of one market, with one revision, and may change it by hand."""
    import_module("ccass.channels.enquiries.forecast.keeping").forecasts_forget()
    import_module("ccass.books.market.kept").results.cache_clear()
    caches["editions"].clear()


@pytest.fixture(autouse=True)
def events_always_share(monkeypatch):
    """Otherwise the number of transactions, and so of queries, would follow the machine's speed."""
    monkeypatch.setattr("ccass.operating.timetable.runner._SHARED_FOR_SECONDS", 3600)
