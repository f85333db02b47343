import json

from tests.paths import ROOT


def test_each_race_has_exactly_one_success_and_leaves_clean_books(on_postgresql):
    product = on_postgresql
    product.environment["PYTHONPATH"] = str(ROOT)
    product.python("from ccass.foundation.db.setup import *; migrate_if_needed()")
    assert json.loads(product.python("from tests.process import races; print(races.main())")) == {
        "two DIs": ["done", "insufficient_stock"],
        "two checkers": ["done", "wrong_status"],
        "a DI and a batch": ["insufficient_stock", "settled"],
        "one key": [[201], 1],
        "the feed": [30, True],
    }
    assert product.run("export", "holdings").stdout.splitlines()[1:] == [
        "C00001,1,00001,100",
        "C00001,1,00002,100",
    ]
    product.run("audit")
