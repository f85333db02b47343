"""The forecast against the whole run, in random markets."""

import datetime as dt
import random
from collections import Counter
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from ccass.core import batch
from ccass.core.cover import OnHold, Pool, Values
from ccass.core.forecast import Outlook, Promised, forecast
from ccass.core.positions import Delivery, Ranking
from ccass.core.stock import Stock
from ccass.core.words import Region
from tests.passes import first_pass_of_run

TODAY, RANKING = dt.date(2026, 3, 3), Ranking({}, 1)
ME, FIRMS, STOCKS = "A", "ABC", ("00001", "00002")
VALUES = Values({stock: (Decimal(10), "HKD") for stock in STOCKS}, {}, Decimal(10))
SURE = {Outlook.SETTLES, Outlook.AWAITS_PAYMENT}


def position(rnd, number):
    deliverer, receiver = rnd.sample(FIRMS, 2)
    quantity, due = rnd.randint(1, 6), TODAY - dt.timedelta(rnd.randint(0, 1))
    terms = quantity, "DVP", "HKD", Decimal(quantity * rnd.choice([5, 10, 900])), due
    made = Delivery(
        f"P{number}", rnd.choice(STOCKS), deliverer, 1, receiver, 1, *terms, *[False] * 3
    )
    if rnd.random() < 0.35:
        side = rnd.choice(["deliverer", "receiver"])
        return made._replace(kind="cns", trade_date=due, **{side: "HKSCC"})
    rare = {
        name: rnd.random() < 0.07 for name in ("deliverer_hold", "receiver_hold", "di_required")
    }
    return made._replace(
        payment=rnd.choice(["DVP", "FOP", "RDP"]),
        deliverer_account=rnd.choice([1, 1, 2]),
        deliverer_link=rnd.choice(["", "", "", "L"]),
        receiver_link=rnd.choice(["", "", "", "L"]),
        **rare,
    )


def books(rnd):
    free = {(f, a, s): rnd.choice([0, 0, 3, 8]) for f in FIRMS for a in (1, 2) for s in STOCKS}
    reserved = {(f, 1, STOCKS[0], TODAY, "L"): 3 for f in FIRMS if rnd.random() < 0.3}
    held = {f: ({s: rnd.choice([0, 6]) for s in STOCKS}, rnd.choice([0, 40, 200])) for f in FIRMS}
    return free, reserved, held


def stock_of(firms, free, reserved, held):
    pools = {(firm, Region.HONG_KONG): Pool(Counter(held[firm][0])) for firm in firms}
    for (firm, _), pool in pools.items():
        pool.balances["HKD"] -= held[firm][1]
    own = ({key: n for key, n in each.items() if key[0] in firms} for each in (free, reserved))
    return Stock(*own, OnHold(pools, VALUES))


@settings(max_examples=300)
@given(st.integers())
def test_the_forecast_is_the_first_pass_and_what_it_gives_up_on_fails(seed):
    rnd = random.Random(seed)
    due, held = [position(rnd, n) for n in range(rnd.randint(1, 14))], books(rnd)
    mine = [each for each in due if ME in (each.deliverer, each.receiver)]
    numbers = {each.number for each in due}
    prospects = forecast(ME, mine, numbers, stock_of(ME, *held), TODAY, RANKING, Promised())

    with first_pass_of_run() as first:
        outcome = batch.settle(due, stock_of(FIRMS, *held), TODAY, RANKING)

    assert {p.position.number: p.delivers for p in prospects if p.delivers} == {
        each.number: each.quantity for each in first if each.deliverer == ME
    }
    for prospect in prospects:
        if prospect.outlook in SURE:
            assert prospect.position.number not in outcome.left
        elif prospect.outlook is Outlook.FAILS:
            assert prospect.position.number in outcome.left
        if prospect.position.deliverer != ME:
            assert prospect.outlook not in SURE
