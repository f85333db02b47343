"""The same calls after a reset give the same CSV files, data files and messages."""

import json
import re

import pytest

from tests.paths import ROOT
from tests.process.product import Product
from tests.support.repeating import collect, make_calls, sandbox_clients

TYPES = {*range(535, 538), *range(544, 549), 564, 566, 567, 578}


def differences(first, second):
    assert first.keys() == second.keys()
    return {
        name: next(
            pair
            for pair in zip(
                [*text.split("\n"), None], [*second[name].split("\n"), None], strict=False
            )
            if pair[0] != pair[1]
        )
        for name, text in first.items()
        if text != second[name]
    }


@pytest.mark.django_db
def test_the_same_calls_after_a_reset_give_the_same_files_and_messages(settings):
    settings.SANDBOX = True
    clients, rounds = sandbox_clients(), []
    for _ in range(2):
        make_calls(clients)
        rounds.append(collect(clients, every_edition=False))
    assert differences(*rounds) == {}

    messages = "".join(text for name, text in rounds[0].items() if name.endswith(".fin"))
    assert set(map(int, re.findall(r"\{2:O(\d{3})", messages))) == TYPES
    references = re.findall(r":20C::SEME//(\w{16})\r", messages)
    assert len(set(references)) == messages.count("{1:F01")
    assert sum(text.count("\n") > 2 for text in rounds[0].values()) > 80


@pytest.mark.slow
def test_they_are_the_same_whatever_order_a_process_keeps_its_sets_in(tmp_path):
    rounds = []
    for seed in ("1", "2"):
        product = Product(tmp_path, PYTHONHASHSEED=seed, PYTHONPATH=str(ROOT))
        product.environment["CCASS_HOME"] += seed
        product.run("migrate")
        product.python(f"from tests.support.repeating import dump; dump('found.json', {seed})")
        rounds.append(json.loads((tmp_path / "found.json").read_text()))
    assert differences(*rounds) == {}
