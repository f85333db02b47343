from ccass.practice.scenarios.setup import set_up
from ccass.practice.scenarios.yaml_reading import read_yaml
from tests.support.helpers import advance, si, standing

SET_UP = b"""
title: One SI is held
start: 2026-03-02 08:00
participants: [{id: B00001}, {id: C00001}]
securities: [{code: 1, price: 50}]
counterparties: [{participant: C00001, behaviour: matches}]
si_behaviours: [{participant: B00001, reference: HELD, behaviour: holds}]
"""


def test_a_scenarios_set_up_gives_one_si_its_behaviour(db):
    set_up(read_yaml(SET_UP))
    ours = si(reference="HELD"), si(quantity=7)
    advance("10:00")
    assert [standing(each).status for each in ours] == ["on_hold", "matched"]
