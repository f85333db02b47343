"""Build the demo market through the services: four days of history, and a morning in progress."""

import datetime as dt
import random
from decimal import Decimal

from django.db import transaction
from stdnum import isin

from ccass.books.market.services.clock import clock_advance
from ccass.core.actors import SYSTEM
from ccass.core.amounts import market_value
from ccass.core.calendar import DAY, at
from ccass.core.refusals import only
from ccass.core.rule_books.reading import RECOMMENDED
from ccass.core.words import ParticipantType, Payment, Side, Tier
from ccass.features.instructions.layouts import SI
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.maintenance import si_change, si_delete, si_input
from ccass.features.instructions.services.matched import di_input, si_revoke
from ccass.operating.operations import registers
from ccass.operating.operations.services import market_open
from ccass.operating.rule_books.given import book_named
from ccass.operating.timetable.runner import run_due
from ccass.practice.demo import cast, connect, nominee
from ccass.practice.demo.desk import clerk, open_ssas, save, work_the_desk
from ccass.practice.demo.paying import announce, ask_the_operator, bounce
from ccass.practice.demo.swift import send_messages
from ccass.practice.demo.trading import mend_yesterday, trade_by_hand, trade_to_the_last
from ccass.practice.demo.tsf import use_the_facility
from ccass.practice.simulation.admin import COUNTERPARTIES
from ccass.practice.world.running import world_start

TODAY = dt.date(2026, 3, 4)
_HISTORY = [TODAY - DAY * back for back in (6, 5, 2, 1)]
_ALL_STOCKS = (*cast.STOCKS, *cast.LISTED)
_SEED = 4
_DEALS_A_DAY, _ORDERS_A_DAY = 12, 8
_SETTINGS = {"simulated_trades": 200, "interest_overdue": 6, "interest_collateral": "0.5"}
#: The broker starts with none of this stock, so its delivery fails until it receives some.
_SCARCE = "00303"
#: Nobody holds this stock until they convert to it.
_NEW = "02906"
_OPTIONS: dict[str, dict[str, object]] = {
    cast.NON_CLEARING: {"clearer": cast.BROKER},
    cast.TSF_BROKER: {"tsf": True},
    cast.BROKER: {"bank": "manual"},
    cast.DEFAULTER: {"bank": "manual"},
    **{firm: {"connect": True} for firm in cast.CONNECT_BROKERS},
}


@transaction.atomic
def demo_build(desk_activity: int = _ORDERS_A_DAY) -> None:
    """The world starts to move only on the last morning, so the history is the same without it."""
    chance = random.Random(_SEED)  # noqa: S311 - made-up data, not secrets
    book_named(RECOMMENDED).choose()
    market_open(actor=SYSTEM, start=at(_HISTORY[0], dt.time(8)))
    _set_up(chance)
    open_ssas()
    connect.open_the_link(_HISTORY[0] - DAY)
    announce(TODAY)
    # Nobody answers this, so it is purged on the Friday after the demo opens.
    _si(
        cast.CUSTODIAN,
        Side.RECEIVE,
        "C09003",
        "STALE-1",
        stock="00808",
        quantity=200,
        settlement_date=_HISTORY[0],
    )
    for count, day in enumerate([*_HISTORY, TODAY]):
        _advance(day, dt.time(8, 40))
        routine_sis(chance, day)
        if day != TODAY:
            _advance(day, dt.time(9, 45))
            trade_by_hand(day, len(_HISTORY) - count)
            trade_to_the_last(day, len(_HISTORY) - count)
            use_the_facility(day, len(_HISTORY) - count)
            connect.trade_northbound(day, len(_HISTORY) - count)
        if day == _HISTORY[-2]:
            nominee.announce_every_kind(TODAY)
        if day == _HISTORY[-1]:
            _advance(day, dt.time(17))
            bounce()
            _advance(day, dt.time(20))
            connect.blame_the_spsa()
    _morning()
    send_messages(TODAY)
    _after_matching()
    _advance(TODAY, dt.time(10, 20))
    trade_by_hand(TODAY, 0)
    use_the_facility(TODAY, 0)
    connect.trade_northbound(TODAY, 0)
    mend_yesterday(_HISTORY[-1])
    work_the_desk(TODAY)
    nominee.instruct()
    ask_the_operator()
    connect.give_collateral(TODAY)
    save(
        registers.PARTICIPANTS,
        [{"id": cast.SIMULATED, "name": "Echo Valley Nominees Ltd", "designated_bank": cast.BANK}],
    )
    save(COUNTERPARTIES, [{"participant": cast.SIMULATED, "behaviour": "matches"}])
    if desk_activity:
        save(registers.PARAMETERS, [{"name": "desk_activity", "value": desk_activity}])
        world_start()
    _advance(TODAY, dt.time(11))


def _set_up(chance: random.Random) -> None:
    names: tuple[str, ...] = ("id", "name", "name_zh", "tolerance")
    firms: list[dict[str, object]] = [
        dict(zip(names, firm, strict=True))
        | {"designated_bank": cast.BANK, "bic": cast.BICS.get(firm[0], "")}
        | _OPTIONS.get(firm[0], {})
        for firm in cast.FIRMS
    ]
    save(
        registers.PARTICIPANTS,
        [{"id": cast.BANK, "name": "Two Lions Bank", "name_zh": "雙獅銀行"}, *firms],
    )
    save(registers.PARAMETERS, [{"name": name, "value": _SETTINGS[name]} for name in _SETTINGS])
    names = ("username", "participant", "rights", "limit")
    staff = (each for each in cast.LOG_INS if each is not cast.RECIPIENT)
    users = [{name: getattr(each, name) for name in names} for each in staff]
    save(registers.USERS, [user | {"password": cast.PASSWORD} for user in users])
    save(
        registers.SECURITIES,
        [
            {name: getattr(stock, name) for name in ("code", "name", "name_zh", "lot", "currency")}
            | {
                "isin": isin.from_natid("HK", f"9999{stock.counter_of or stock.code}"),
                "tsf": stock.code in cast.TSF_STOCKS,
                "tier": Tier.P if stock.name_zh or stock.counter_of else Tier.N2,
            }
            for stock in _ALL_STOCKS
        ],
    )
    eve = _HISTORY[0] - DAY
    save(registers.PRICES, [{"stock": s.code, "date": eve, "price": s.price} for s in _ALL_STOCKS])
    rates = {"CNY": "1.07", "USD": "7.76"}
    save(registers.RATES, [{"currency": c, "date": _HISTORY[0], "rate": rates[c]} for c in rates])
    save(
        registers.HOLDINGS,
        [
            {
                "participant": firm,
                "stock": stock.code,
                "quantity": stock.lot * chance.randint(150, 900),
            }
            for firm, *_ in cast.FIRMS
            for stock in _ALL_STOCKS
            if _holds(firm, stock)
        ],
    )
    # This is for a DI on the short that the broker cannot meet from its clearing account.
    spare = {"participant": cast.BROKER, "stock": cast.THIN, "quantity": 3000, "account": 2}
    to_lend = {"participant": cast.CUSTODIAN, "stock": cast.THIN, "quantity": 2000, "account": 19}
    save(registers.HOLDINGS, [spare, to_lend])


def _holds(firm: str, stock: cast.Stock) -> bool:
    """Say whether a firm starts with a stock. The simulated exchange trades what brokers hold."""
    if stock.counter_of or stock.code == _NEW or firm == cast.NON_CLEARING:
        return False
    return not (stock.code in {_SCARCE, cast.THIN, cast.FUND} and ParticipantType.of(firm).clears)


def _near(chance: random.Random, price: str) -> Decimal:
    return round(Decimal(price) * chance.randint(985, 1015) / 1000, 2)


def routine_sis(chance: random.Random, day: dt.date) -> None:
    """Input the day's routine SIs, each with one of the two firms that a visitor can be."""
    firms = [firm for firm, *_ in cast.FIRMS if firm not in {cast.INVESTOR, cast.NON_CLEARING}]
    for count in range(1, _DEALS_A_DAY + 1):
        ours = chance.choice([cast.BROKER, cast.CUSTODIAN])
        other = chance.choice([firm for firm in firms if firm != ours])
        deliverer, receiver = chance.sample([ours, other], 2)
        stock = chance.choice([each for each in cast.STOCKS if each.code not in {_SCARCE, _NEW}])
        quantity = stock.lot * chance.randint(1, 30)
        amount = market_value(quantity, _near(chance, stock.price)) if count % 4 else None
        terms = {"stock": stock.code, "quantity": quantity, "settlement_date": day}
        _pair(deliverer, receiver, f"T{day:%m%d}-{count:02}", amount=amount, **terms)


def _morning() -> None:
    """Input one SI in each state worth seeing, and two loose ends for the visitor to tie."""
    _pair(cast.CUSTODIAN, "B09003", "FUND-1", stock=cast.FUND, quantity=4000, amount="85,600.00")
    realtime = {"stock": "00707", "quantity": 1000, "amount": "81,050.00", "payment": Payment.RDP}
    _pair(cast.CUSTODIAN, "C09002", "RDP-PAID", **realtime)
    _pair(cast.CUSTODIAN, cast.BROKER, "RDP-WAITS", **realtime)
    _pair(cast.BROKER, "C09002", "SHORT-1", stock=_SCARCE, quantity=20_000, amount="197,400.00")
    _pair(
        cast.BROKER,
        cast.CUSTODIAN,
        "HELD-1",
        stock="00404",
        quantity=5000,
        amount="121,500.00",
        hold=True,
    )
    _pair(
        "B09002", cast.BROKER, "LATER-1", stock="00808", quantity=1200, settlement_date=TODAY + DAY
    )
    # Answering this one brings the broker the stock that SHORT-1 waits for.
    _si(
        cast.CUSTODIAN,
        Side.DELIVER,
        cast.BROKER,
        "LOAN-1",
        stock=_SCARCE,
        quantity=20_000,
        purpose="L",
    )
    _si(cast.CUSTODIAN, Side.DELIVER, "B09004", "WAITING-1", stock="00202", quantity=1500)

    terms = {"stock": "00707", "quantity": 2000}
    typo = _si(cast.BROKER, Side.DELIVER, "B09003", "TYPO-1", amount="161,200.00", **terms)
    _si("B09003", Side.RECEIVE, cast.BROKER, "TYPO-1", amount="162,100.00", **terms)
    remark = SI.read({"remarks": "Check the amount with B09003"}, partial=True)
    si_change(actor=clerk(cast.BROKER), number=typo.number, record=remark)
    repeated = _si(cast.BROKER, Side.DELIVER, "B09003", "TWICE-1", amount="161,200.00", **terms)
    only(si_delete(actor=clerk(cast.BROKER), numbers=[repeated.number]))


def _after_matching() -> None:
    """Give the custodian a linked receipt and delivery, a DI, and a revocation."""
    _pair("C09002", cast.CUSTODIAN, "LINK-IN", stock="00202", quantity=3000, linkage="L9")
    _pair(cast.CUSTODIAN, "C09003", "LINK-OUT", stock="00202", quantity=2000, linkage="L9")
    urgent = _pair(
        cast.CUSTODIAN, "B09002", "URGENT-1", stock="00707", quantity=500, di_required=True
    )
    cancelled = _pair(cast.CUSTODIAN, "B09003", "CANCELLED-1", stock="00505", quantity=300)
    _advance(TODAY, dt.time(9, 45))
    only(di_input(actor=clerk(cast.CUSTODIAN), numbers=[urgent.number]))
    only(si_revoke(actor=clerk(cast.CUSTODIAN), numbers=[cancelled.number]))


def _pair(deliverer: str, receiver: str, reference: str, **terms: object) -> Instruction:
    """Input both sides of a deal, and return the deliverer's. Only the custodian's is linked."""
    unlinked = terms | {"linkage": ""}
    delivery = terms if deliverer == cast.CUSTODIAN else unlinked
    receipt = (terms if receiver == cast.CUSTODIAN else unlinked) | {
        "hold": False,
        "di_required": False,
    }
    si = _si(deliverer, Side.DELIVER, receiver, reference, **delivery)
    _si(receiver, Side.RECEIVE, deliverer, reference, **receipt)
    return si


def _si(firm: str, side: Side, other: str, reference: str, **terms: object) -> Instruction:
    payment = Payment.DVP if terms.get("amount") else Payment.FOP
    usual = {"type": side, "counterparty": other, "payment": payment, "settlement_date": TODAY}
    record = SI.make(**usual | terms, reference=reference)
    return only(si_input(actor=clerk(firm), records=[record]))


def _advance(day: dt.date, time: dt.time) -> None:
    clock_advance(actor=SYSTEM, to=at(day, time))
    run_due()
