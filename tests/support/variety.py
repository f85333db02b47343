"""Add to the demo until each list has rows that differ in whatever it sorts or filters by."""

from contextlib import suppress

import yaml

from ccass.books.market.alerts import alert_raise
from ccass.books.market.words import AlertKind
from ccass.channels.swift.services import swift_submit
from ccass.core.refusals import Refusal
from ccass.operating.operations import registers
from ccass.practice.demo.cast import BICS, BROKER, CUSTODIAN
from ccass.practice.sandbox.models import Fault
from ccass.practice.scenarios.steps import STEPS
from ccass.practice.world.models import ClientOrder
from ccass.practice.world.running import world_start
from tests.support.desks import now
from tests.support.helpers import advance, clerk, save, upload
from tests.support.interest import accrue_interest
from tests.support.swift_messages import BROKER_BIC, MT543

_WEDNESDAY = """
- declare_default: {participant: B09004, reason: Its bank rejects every DDI}
- standing_prepayment: {as: B09002, basis: gross, currency: USD}
- hide: {as: C09001, counterparty: B09005}
"""
_THURSDAY = """
- declare_default: {participant: B09005, reason: A winding-up order}
- demand: {participant: B09001, amount: 50000, ground: cns, note: Its shorts have grown}
- release_demand: {participant: B09001}
- deposit_collateral: {as: B09003, stock: 101, quantity: 400}
- deposit: {as: B09001, ref: IN, stock: 101, quantity: 400, account: 3, remarks: From a safe}
- withdrawal: {as: B09001, ref: OUT, stock: 202, quantity: 500, remarks: To a client}
- standing_prepayment: {as: B09003, basis: net, percent: 7, currency: CNY, market: MAMK}
- tsf_rates: {morning: {buy: 1.16, sell: 1.17}}
- holding: {participant: B09002, stock: 87909, quantity: 1000, account: 17}
- holding: {participant: B09002, stock: 80505, quantity: 1000, account: 18}
- stock_release: {as: B09002, ref: FIRST, stock: 87909, quantity: 200, from: 17, to: 2}
- stock_release: {as: B09002, ref: SECOND, stock: 80505, quantity: 100}
- si: {as: C09002, ref: A, type: R, counterparty: B09001, date: 2026-03-06, stock: 101,
       quantity: 400, payment: DVP, amount: 900, currency: USD}
- si: {as: B09001, ref: B, type: D, counterparty: C09003, date: 2026-03-06, stock: 101,
       quantity: 400, payment: FOP, account: 2, di_required: Y}
- trade: {ref: ASKED, seller: B09001, buyer: B09002, stock: 101, quantity: 400, price: 68}
- trade: {ref: ASKING, seller: B09003, buyer: B09001, stock: 202, quantity: 500, price: 52}
- ask_isolation: {as: B09001, ref: ASKED}
- ask_isolation: {as: B09003, ref: ASKING}
- parallel_trading: {old_stock: 707, new_stock: 808, old_shares: 5, new_shares: 2,
                     first_day: 2026-03-05, last_day: 2026-03-09}
- dividend: {stock: 202, record_date: 2026-03-09, payment_date: 2026-03-11, rate: 1, currency: USD}
- announce: {kind: bonus, stock: 1919, gives: 1, per: 7, record_date: 2026-03-05,
             payment_date: 2026-03-06}
- dividend: {stock: 505, record_date: 2026-03-05, payment_date: 2026-03-09, rate: 2}
- subscribe: {as: C09001, by: maker, ref: TAKEOVER, quantity: 60000, reference: LARGE}
- holding: {participant: C09001, stock: 966, quantity: 900000, account: 2}
- subscribe: {as: C09001, by: maker, ref: TAKEOVER, quantity: 800000, account: 2}
- elect: {as: C09001, by: maker, ref: DIVIDEND, option: HKD, quantity: 48000, reference: HKD}
- add_user: {as: C09001, by: admin2, username: newcomer, password: a long pass phrase, limit: 0}
- authorise_user: {as: C09001, by: admin1, username: newcomer}
- spsa: {as: C09001, name: A second fund, brokers: B09005}
- trade: {seller: B09001, buyer: B09002, stock: 80101, quantity: 400, price: 63, tsf_buy: Y}
- advance: 2026-03-05 17:30
- security: {code: 404, last_trading_day: 2026-03-05}
- security: {code: 505, last_trading_day: 2026-03-05}
- security: {code: 1919, last_trading_day: 2026-03-05}
- recall: {as: C09001, stock: 1919}
- si_pair: {ref: NORTH, from: B09003, to: C09001, date: 2026-03-06, stock: "009904", quantity: 100,
            payment: FOP}
- advance: 2026-03-06 10:00
- prepay: {as: B09002, by: tsfmaker, amount: 200000}
- prepay: {as: B09002, by: tsfmaker, amount: 300000, currency: CNY}
- standing_prepayment: {as: B09002, by: tsfmaker, basis: gross}
- preferred_currency: {as: B09001, currency: USD}
- designate_account: {as: B09003, account: 2}
- advance: 2026-03-06 10:05
- preferred_currency: {as: B09001, currency: CNY}
- adopt_rules: {book: t1, starts: 2026-03-16}
"""
_DESK = """
- note_break: {as: B09001, item: HKD, owner: broker, note: Asked the bank}
- close_break: {as: B09001, item: "00077", note: Not ours}
- chase: {as: B09001, ref: TYPO-1, note: "Which amount is right?"}
- si: {as: C09001, ref: CHASED, type: R, counterparty: B09001, date: 2026-03-06, stock: 202,
       quantity: 500, payment: FOP}
- chase: {as: C09001, ref: CHASED, note: Please input your side}
- answer_chase: {as: B09001, from: C09001, status: promised, promised: 2026-03-09, note: Soon}
- parameter: {name: desk_activity, value: 6}
- parameter: {name: desk_trouble, value: 0}
"""
#: The moving world has answered the earlier ones.
_STILL_WAITING = """
- deposit: {as: C09001, ref: LATE-1, stock: 101, quantity: 800, account: 3, remarks: By post}
- advance: 2026-03-06 13:40
- deposit: {as: B09001, ref: LATE-2, stock: 202, quantity: 500, remarks: By hand}
- withdrawal: {as: B09001, ref: LATE-3, stock: 101, quantity: 400, remarks: To a client}
"""


def vary_the_demo():
    _play(_WEDNESDAY)
    accrue_interest(BROKER, "2026-02-27", "USD")
    for firm in (BROKER, "B09003"):
        accrue_interest(firm, "2026-03-03", "HKD")
    for stock in ("404", "505", "707", "808"):  # Shorts fail, and stock is borrowed for them.
        for firm in ("B09002", "B09005"):
            with suppress(Refusal):  # Some is on hold.
                save(registers.HOLDINGS, {"participant": firm, "stock": stock, "quantity": 0})
        lent = {"participant": CUSTODIAN, "stock": stock, "quantity": 90_000, "account": 19}
        save(registers.HOLDINGS, lent)
    alert_raise(now(), AlertKind.SET_ASIDE, "Something was set aside.")
    advance("2026-03-05 11:00")
    alert_raise(now(), AlertKind.LOCK_FREED, "A worker was stopped.")
    save(registers.BROADCASTS, {"text": "A second notice"})
    upload("from_account,to_account,stock,quantity\n1,2,101,400\n", "ati", clerk(CUSTODIAN))
    swift_submit(actor=clerk(BROKER), text=MT543.replace(BROKER_BIC[:8], BICS[BROKER]))
    _play(_THURSDAY)
    _work_the_desk()


def _work_the_desk():
    def reconcile(kind, text, **more):
        STEPS["reconcile"]({"as": BROKER, "kind": kind, "csv": text, **more})

    reconcile("cash", "currency,amount\nHKD,1\nUSD,2\n", date="2026-03-04")
    reconcile("cash", "currency,amount\nHKD,1\nCNY,2\n")
    reconcile("positions", "stock,quantity\n101,5\n77,5\n")
    _play(_DESK)
    world_start()
    advance("2026-03-06 13:35")
    STEPS["query_order"](
        {"as": BROKER, "number": ClientOrder.objects.filter(participant=BROKER).earliest("pk").pk}
    )
    _play(_STILL_WAITING)
    reconcile("positions", "stock,quantity\n101,6\n77,5\n202,1\n", by="broker")
    for n, (kind, route) in enumerate((("throttled", "events/"), ("lost_answer", "clock/")), 1):
        firm = (BROKER, CUSTODIAN)[n - 1]
        Fault.objects.create(kind=kind, participant=firm, route=route, seconds=n, count=n, left=n)


def _play(steps):
    for step in yaml.load(steps, yaml.BaseLoader):
        ((name, fields),) = step.items()
        STEPS[name](fields)
