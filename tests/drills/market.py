"""A small seeded market, and its books. This runs inside the product's own process."""

import json
import random
import re
from collections import defaultdict

from django.apps import apps
from django.db import models

from ccass.books.market.services.clock import clock_advance
from ccass.books.money.models import Posting
from ccass.books.participants.models import User
from ccass.books.participants.services.tokens import TOKEN, token_create
from ccass.books.reports.models import Edition
from ccass.core import parse
from ccass.core.actors import CLERK_RIGHTS, SYSTEM, Actor
from ccass.core.refusals import accepted
from ccass.features.clearing.services.capture import trades_load
from ccass.features.instructions.layouts import SI
from ccass.features.instructions.services.maintenance import si_input
from ccass.foundation.db.setup import migrate_if_needed
from ccass.foundation.db.versions import is_stored
from ccass.operating.operations import registers
from ccass.operating.operations.services import books_audit, market_open
from ccass.operating.timetable.runner import run_due
from tests.drills.cast import FIRMS, OPERATOR, SCARCE, STOCKS, TODAY, token_of
from tests.process.product import PASSWORD

_LAST_IDS = ("_mark", "last_ids", "last_participant_version")
_REAL_TIMES = {
    *("market.Clock.real_time", "market.Run.finished_at", "market.Run.milliseconds"),
    *("journal.Entry.recorded_at", "participants.Answer.created_at", "reports.Edition.made_at"),
    "market.Clock.revision",
}
_REFERENCES = {"money.PaymentInstruction.posting_id": Posting._meta.pk}


def build():
    """It stands at 08:00 on `TODAY`, with two days' trades and 150 SI pairs to settle."""
    chance = random.Random(9)
    migrate_if_needed()
    market_open(actor=SYSTEM, start=parse.moment("2026-03-02 16:00"))
    _save(registers.PARTICIPANTS, ({"id": firm, "name": firm} for firm in FIRMS))
    _save(registers.SECURITIES, ({"code": stock, "name": stock} for stock in [*STOCKS, SCARCE]))
    prices = ({"stock": stock, "date": "2026-03-02", "price": 50} for stock in [*STOCKS, SCARCE])
    _save(registers.PRICES, prices)
    held = dict.fromkeys(STOCKS, 10**8) | {SCARCE: 1000}
    _save(
        registers.HOLDINGS,
        ({"participant": f, "stock": s, "quantity": held[s]} for f in FIRMS for s in held),
    )
    users = [{"username": f.lower(), "participant": f, "rights": CLERK_RIGHTS} for f in FIRMS]
    users.append({"username": OPERATOR, "rights": "operate"})
    _save(registers.USERS, (user | {"password": PASSWORD} for user in users))
    for user in User.objects.all():
        token_create(actor=user.actor, record=TOKEN.make(name="a"), secret=token_of(user.username))
    _trade(chance, "A")
    _advance("2026-03-03 16:00")
    _trade(chance, "B")
    _advance(f"{TODAY} 08:00")
    _instruct(chance)


def books():
    """The audit's faults, and every row of every table, as JSON."""
    faults = [fault for finding in books_audit(actor=SYSTEM) for fault in finding.faults]
    ours = (
        model
        for model in filter(is_stored, apps.get_models())
        if model.__module__.startswith("ccass.")
    )
    tables = {model._meta.label: _rows(model) for model in ours}
    for run in tables["market.Run"]:
        run["slot"] = re.sub(r"^banks_\d+", "banks", run["slot"])  # Named after an id.
    editions = _places(Edition)
    for event in tables["journal.Occurrence"]:
        if event["subject"] == "report":
            event["number"] = str(editions[int(event["number"])] + 1)
    return json.dumps({"faults": faults, "tables": tables}, default=str)


def _rows(model):
    """A rollback leaves gaps in serial ids, so each is given as its place. Last ids are omitted."""
    every = model._meta.concrete_fields
    fields = [f for f in every if str(f) not in _REAL_TIMES and not f.name.endswith(_LAST_IDS)]
    rows = list(model._base_manager.order_by("pk").values(*(f.attname for f in fields)))
    for field in fields:
        target = _REFERENCES.get(str(field), field.target_field if field.is_relation else field)
        if isinstance(target, models.AutoField):
            places = {None: None} | _places(target.model)
            for row in rows:
                row[field.attname] = places[row[field.attname]]
    return rows


def _places(model):
    ids = model._base_manager.order_by("pk").values_list("pk", flat=True)
    return {pk: place for place, pk in enumerate(ids)}


def _save(register, rows):
    register.save(actor=SYSTEM, records=[register.layout.make(**row) for row in rows])


def _advance(to):
    clock_advance(actor=SYSTEM, to=parse.moment(to))
    run_due()


def _trade(chance, prefix):
    lines = ["reference,time,buyer,seller,stock,quantity,price"]
    for number in range(200):
        terms = (
            chance.choice([*STOCKS, SCARCE]),
            chance.randint(1, 20) * 100,
            chance.randint(48, 52),
        )
        row = (f"{prefix}{number}", "10:00", *chance.sample(FIRMS, 2), *terms)
        lines.append(",".join(map(str, row)))
    trades_load(actor=SYSTEM, data="\n".join(lines).encode())


def _instruct(chance):
    records = defaultdict(list)
    for _ in range(150):
        deliverer, receiver = chance.sample(FIRMS, 2)
        terms = {
            "settlement_date": TODAY,
            "stock": chance.choice([*STOCKS, SCARCE]),
            "quantity": chance.randint(1, 20) * 100,
            "payment": chance.choice(["DVP", "FOP"]),
            "amount": chance.randint(1_000, 90_000),
        }
        records[deliverer].append(SI.make(type="D", counterparty=receiver, **terms))
        records[receiver].append(SI.make(type="R", counterparty=deliverer, **terms))
    for firm, own in records.items():
        made = si_input(actor=Actor(firm.lower(), firm, CLERK_RIGHTS), records=own)
        assert len(accepted(made)) == len(own), made
