"""Every URL, in a market that has something of each kind."""

import re
from dataclasses import dataclass, replace

from django.urls import URLResolver, get_resolver, resolve

from ccass.books.participants.layouts import FIRM_USER
from ccass.books.participants.services.delegation import user_request
from ccass.books.reports import pdf
from ccass.books.reports.models import Edition
from ccass.books.reports.services import editions_publish
from ccass.books.settlement.models import Position
from ccass.channels.swift.services import swift_submit
from ccass.core.actors import PARTICIPANT_RIGHTS, SYSTEM
from ccass.core.refusals import only
from ccass.features.banking.layouts import CASH, STANDING
from ccass.features.banking.services.prepayments import (
    early_release_request,
    prepayment_input,
    standing_set,
)
from ccass.features.clearing.models import Trade
from ccass.features.instructions.layouts import ISI
from ccass.features.instructions.services.maintenance import isi_input
from ccass.features.nominee.admin import ANNOUNCEMENTS, DIVIDENDS
from ccass.features.nominee.layouts import SUBSCRIPTION
from ccass.features.nominee.services.instructing import subscription_input
from ccass.features.risk.layouts import COLLATERAL, DEMAND, PREFERRED_CURRENCY
from ccass.features.risk.selectors import preferred_currencies
from ccass.features.risk.services.collateral import collateral_deposit
from ccass.features.risk.services.currency import currency_prefer
from ccass.features.risk.services.demands import demand_make
from ccass.features.tsf.admin import TSF_RATES
from ccass.features.tsf.layouts import RELEASE
from ccass.features.tsf.services.releases import release_input
from ccass.operating.operations import registers
from ccass.practice.scenarios.steps import STEPS
from ccass.practice.simulation.admin import COUNTERPARTIES, SI_BEHAVIOURS
from ccass.practice.world.models import ClientOrder, PlannedDay
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    DELIVERY,
    PASSWORD,
    TODAY,
    advance,
    clerk,
    client_of,
    logged_in,
    pair,
    recipient,
    save,
    si,
    ssa,
    trade,
    transfer,
    upload,
    user,
)
from tests.support.interest import accrue_interest
from tests.support.rehearsals import finished_rehearsal
from tests.support.swift_messages import BROKER_BIC, MT543

BANK = "K00001"
#: The parameters that name something of one participant's.
OWNED = {
    *("number", "alleged", "participant", "edition", "transfer", "upload", "account", "username"),
    *("reference", "position", "payment", "release", "call", "message", "instruction"),
    *("order", "fail", "break_number", "rehearsal"),
}


@dataclass
class Address:
    route: str
    url: str
    view: object
    is_owned: bool

    @property
    def view_class(self):
        return getattr(self.view, "view_class", object)

    @property
    def is_banks(self):
        return "/bank/" in self.url

    @property
    def is_recipients(self):
        return "/recipient/" in self.url

    @property
    def is_operators(self):
        return re.match(r"/(admin|operator|api/v1/operator)/", self.url) is not None


def patterns(resolver, prefix="/"):
    for entry in resolver.url_patterns:
        route = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            yield from patterns(entry, route)
        else:
            yield re.sub(r"\^\(\?P<app_label>.*", "market/", route), entry.callback


def business(count):
    for number in range(count):
        pair(quantity=1 + number)
        pair(stock="2")
        si(quantity=7, reference="PRIVATE")
        si(CUSTODIAN, counterparty=BROKER, quantity=8)
        transfer(
            "sti",
            from_account=1,
            to_account=ssa(name="PRIVATE", recipient_affirms=True),
            quantity=1,
        )
        transfer("sti", from_account=21, to_account=1, quantity=1, reference="PRIVATE")
        transfer("deposit", reference="PRIVATE")
        text = MT543.replace("REF-1", f"PRIVATE{Trade.objects.count()}")
        text = text.replace("95P::REAG//CUSTHKH0", f"95R::REAG/CCAS/{CUSTODIAN}")
        swift_submit(actor=clerk(), text=text)
        transfer("ati", from_account=1, to_account=2, actor=replace(clerk(), limit=0))
        upload(
            f"{','.join(DELIVERY)}\n{','.join(DELIVERY.values())}\nx\n",
            actor=replace(clerk(), limit=0),
            again=True,
        )
        isi = ISI.make(**DELIVERY | {"counterparty": "123456", "affirmation": True})
        only(isi_input(actor=clerk(), records=[isi]))
        request = FIRM_USER.make(username="private", password=PASSWORD)
        user_request(actor=replace(clerk(), rights=PARTICIPANT_RIGHTS), record=request)
        save(registers.BROADCASTS, {"text": "News"})
        acceptance = SUBSCRIPTION.make(announcement="E2", quantity=1, reference="PRIVATE")
        only(subscription_input(actor=replace(clerk(), limit=0), records=[acceptance]))
        prepayment_input(actor=clerk(), record=CASH.make(amount=9999))
        early_release_request(actor=clerk(), record=CASH.make(amount=9999))
        standing_set(actor=clerk(), record=STANDING.make(basis="gross"))
        demand = DEMAND.make(participant=BROKER, amount=9999, ground="cns", note="PRIVATE")
        demand_make(actor=SYSTEM, record=demand)
        collateral_deposit(actor=clerk(), record=COLLATERAL.make(amount=9999))
        other = "CNY" if preferred_currencies(BROKER)[BROKER] == "USD" else "USD"
        currency_prefer(actor=clerk(), record=PREFERRED_CURRENCY.make(currency=other))
        accrue_interest(BROKER, TODAY, "HKD")
        trade(reference=f"PRIVATEN{Trade.objects.count()}", stock=90001, buyer="", quantity=1)
        record = RELEASE.make(stock=80001, quantity=1, reference="PRIVATE")
        release_input(actor=replace(clerk(), limit=0), record=record)
        for stock, isolated in ((1, ""), (2, ""), (1, "I")):
            terms = {"time": "2026-02-27 10:00", "buyer": "B00003", "isolated": isolated}
            trade(reference=f"PRIVATE{Trade.objects.count()}", stock=stock, **terms)


def _desk_business():
    """Give the broker a missed order, a chase and a break, and return the fail's number."""
    day = {"due": "2026-02-27", "settlement_date": "2026-02-27", "arrives_at": "2026-02-27T01:00Z"}
    terms = {"stock": "00001", "quantity": 9999, "account": 1, "to_account": 2, "kind": "move"}
    order = ClientOrder.objects.create(
        number="OR00000001",
        participant=BROKER,
        client="PRIVATE",
        reference="PRIVATE-1",
        **day,
        **terms,
    )
    PlannedDay.objects.create(date=TODAY)
    STEPS["chase"]({"as": BROKER, "ref": "PRIVATE", "note": "PRIVATE"})
    STEPS["reconcile"]({"as": BROKER, "kind": "positions", "csv": "stock,quantity\n1,9999\n"})
    return order.number


def every_address(monkeypatch):
    """Every URL, filled in with something of the broker's."""
    monkeypatch.setattr(pdf, "_weasyprint", lambda: object)
    monkeypatch.setattr(pdf, "from_html", lambda html: b"%PDF")
    save(
        registers.PARTICIPANTS,
        {"id": "123456", "name": "Investor"},
        {"id": "B00003", "name": "Buyer"},
    )
    save(registers.PARTICIPANTS, {"id": BANK, "name": "Bank"}, {"id": "K00002", "name": "Other"})
    save(
        registers.PARTICIPANTS,
        {"id": BROKER, "name": "First", "designated_bank": BANK, "bank": "manual"},
    )
    save(
        DIVIDENDS,
        {"stock": 1, "record_date": TODAY, "payment_date": "2026-03-03", "rate": 1},
    )
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "First", "tsf": True, "connect": True})
    save(registers.SECURITIES, {"code": 600001, "name": "DELTA"})
    save(registers.HOLDINGS, {"participant": BROKER, "stock": 90001, "quantity": 9999})
    save(registers.SECURITIES, {"code": 80001, "name": "ALPHA-R", "tsf": True})
    save(registers.PRICES, {"stock": 80001, "date": "2026-02-27", "price": 47})
    save(registers.HOLDINGS, {"participant": BROKER, "stock": 1, "account": 18, "quantity": 5})
    save(TSF_RATES, {"date": TODAY, "session": "morning", "buy": 1, "sell": 1})
    period = {"first_day": TODAY, "last_day": TODAY, "old_shares": 2, "new_shares": 1}
    save(registers.PARALLEL_TRADING, {"old_stock": 1, "new_stock": 2, **period})
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "First", "bic": BROKER_BIC})
    dates = {"record_date": "2026-03-09", "deadline": "2026-03-09", "payment_date": "2026-03-10"}
    save(ANNOUNCEMENTS, {"kind": "takeover", "stock": 1, "price": 60, **dates})
    user(BROKER, "administer")
    advance("09:30")
    business(1)
    own, alleged = si(quantity=7), si(CUSTODIAN, counterparty=BROKER, quantity=8)
    advance("10:30")
    editions_publish(Edition.objects.latest("pk").run, ["CSESB01", "CSESS01"], ["HKMK"])
    save(COUNTERPARTIES, {"participant": "B00003", "behaviour": "silent"})
    save(SI_BEHAVIOURS, {"participant": BROKER, "reference": "PRIVATE", "behaviour": "late"})
    own_fail = _desk_business()
    values = {
        "number": own.number,
        "alleged": alleged.number,
        "participant": BROKER,
        "edition": Edition.objects.filter(report="CSESB01").latest("pk").pk,
        "kind": "securities",
        "batch": "si",
        "screen": "si-input",
        "transfer": "T00000001",
        "upload": "U00000001",
        "account": 21,
        "payment": "M00000001",
        "release": "Q00000001",
        "call": "C00000001",
        "message": "W00000001",
        "order": ClientOrder.objects.earliest("pk").pk,
        "fail": own_fail,
        "book": "cash",
        "rehearsal": finished_rehearsal(monkeypatch).id,
        "file_name": "summary.json",
        "break_number": "BR00000001",
        "announcement": "E00000002",
        "instruction": "G00000001",
        "reference": "PRIVATE3",
        "position": Position.objects.get(trade="PRIVATE3").number,
        "username": user(BROKER).username,
    }
    found = []
    for route, view in patterns(get_resolver()):
        if admin := getattr(view, "model_admin", None):
            values["object_id"] = admin.get_queryset(None).first().pk
        names = set(re.findall(r"<\w+:(\w+)>", route))
        url = re.sub(r"<\w+:(\w+)>", lambda match: str(values[match[1]]), route)
        assert resolve(url).func is view
        if url != "/admin/login/":  # It only leads to /login/.
            found.append(Address(route, url, view, bool(names & OWNED) and "/operator/" not in url))
    return found


def plain_addresses():
    """The URLs that take no parameter, and so exist in any market."""
    routes = patterns(get_resolver())
    return [Address(url, url, view, is_owned=False) for url, view in routes if "<" not in url]


def clients(operator):
    """Gives, for an address, someone who may open it."""
    broker, bank = client_of(BROKER, PARTICIPANT_RIGHTS), client_of(BANK)
    client = logged_in(recipient(21))
    return lambda address: (
        operator
        if address.is_operators
        else bank
        if address.is_banks
        else client
        if address.is_recipients
        else broker
    )


def readable(addresses):
    return [a for a in addresses if a.url != "/logout/" and hasattr(a.view_class, "get")] + [
        address for address in addresses if address.view_class is object
    ]
