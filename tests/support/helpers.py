"""Short ways to act in the small market of the `market` fixture, always through services."""

import time
from collections import Counter
from contextlib import contextmanager

import pytest
from django.test import Client

from ccass.books.accounts.models import Balance
from ccass.books.market.models import Alert
from ccass.books.market.selectors import market_clock, market_parameters
from ccass.books.market.services.clock import clock_advance
from ccass.books.money.models import Posting
from ccass.books.participants.models import User
from ccass.books.participants.rights import clerk_rights
from ccass.books.participants.services.tokens import TOKEN, token_create
from ccass.books.reports.models import Edition
from ccass.books.reports.selectors import copy_of
from ccass.channels.account_keeping.services import NEW_SSA, ssa_open
from ccass.channels.uploads.kinds import uploadable
from ccass.channels.uploads.services import UPLOAD_OPTIONS, upload_submit
from ccass.core import parse
from ccass.core.actors import CLERK_RIGHTS, PARTICIPANT_RIGHTS, SYSTEM, Actor
from ccass.core.refusals import Refusal, only
from ccass.features.clearing.layouts import TERMS
from ccass.features.clearing.models import Trade
from ccass.features.clearing.services.capture import trade_input, trades_load
from ccass.features.instructions.layouts import SI
from ccass.features.instructions.selectors import with_status
from ccass.features.instructions.services.maintenance import si_input
from ccass.features.transfers.kinds import KINDS
from ccass.features.transfers.services.input import transfer_input
from ccass.foundation.db.compiled import any_where
from ccass.foundation.db.setup import rolled_back
from ccass.operating.audit.checks import audit, audit_new
from ccass.operating.operations import registers
from ccass.operating.rule_books.layouts import ADOPTION
from ccass.operating.rule_books.services import book_adopt
from ccass.operating.timetable.runner import run_due
from ccass.site.session_checks import LOGGED_IN_AT

BROKER, CUSTODIAN, THIRD = "B00001", "C00001", "B00002"
TODAY = "2026-03-02"
PASSWORD = "a long pass phrase"
DELIVERY = {
    "type": "D",
    "counterparty": CUSTODIAN,
    "settlement_date": TODAY,
    "stock": "1",
    "quantity": "100",
    "payment": "DVP",
    "amount": "5000",
}


SALE = {"time": "10:00", "seller": BROKER, "buyer": THIRD, "stock": 1, "quantity": 100, "price": 50}


def save(register, *rows):
    return register.save(actor=SYSTEM, records=[register.layout.make(**row) for row in rows])


def clerk(participant=BROKER):
    return Actor("clerk", participant, clerk_rights())


def si(participant=BROKER, **changes):
    return only(si_input(actor=clerk(participant), records=[SI.make(**DELIVERY | changes)]))


def pair(deliverer=BROKER, receiver=CUSTODIAN, **changes):
    return (
        si(deliverer, counterparty=receiver, **changes),
        si(receiver, type="R", counterparty=deliverer, **changes),
    )


def transfer(kind, participant=BROKER, actor=None, **fields):
    records = [KINDS[kind].layout.make(**{"stock": 1, "quantity": 100} | fields)]
    return only(
        transfer_input(actor=actor or clerk(participant), kind=KINDS[kind], records=records)
    )


def trade(**changes):
    usual = SALE | {"reference": f"N{Trade.objects.count()}"}
    return trade_input(actor=SYSTEM, record=TERMS.make(**usual | changes))


def load_trades(rows):
    names = list({name: None for row in rows for name in row})
    lines = [names, *([row.get(name, "") for name in names] for row in rows)]
    text = "".join(",".join(map(str, line)) + "\n" for line in lines)
    return trades_load(actor=SYSTEM, data=text.encode())


def ssa(participant=BROKER, **fields):
    record = NEW_SSA.make(**{"recipient": "A Client Ltd"} | fields)
    return ssa_open(actor=clerk(participant), record=record).number


def upload(text, kind="si", actor=None, **options):
    data = text if isinstance(text, bytes) else text.encode()
    given = {"kind": uploadable(kind), "options": UPLOAD_OPTIONS.make(**options)}
    return upload_submit(actor=actor or clerk(), name="file.csv", data=data, **given)


def act(service, subject, actor=None, **options):
    actor = actor or clerk(subject.participant_id)
    return only(service(actor=actor, numbers=[subject.number], **options))


def settled_money(*causes):
    """What those causes have posted to each participant, by currency, before any payment."""
    money = Counter()
    for each in Posting.objects.filter(cause__in=causes):
        money[each.payer, each.currency] -= each.amount
        money[each.payee, each.currency] += each.amount
    return Counter({key: amount for key, amount in money.items() if key[0] != "HKSCC"})


def held(participant=BROKER, account=1, stock="00001"):
    found = Balance.objects.filter(participant=participant, account=account, stock=stock).first()
    return found.quantity if found else 0


def standing(instruction):
    return with_status(clerk(instruction.participant_id)).get(pk=instruction.pk)


def advance(to):
    before = market_clock().read().now
    clock_advance(actor=SYSTEM, to=parse.moment(to if " " in to else f"{TODAY} {to}"))
    run_due()
    if any_where(Alert, kind="audit_failed", at__gte=before):
        assert any(each.faults for each in audit()), "The day-end audit gave a false alarm."


def latest(report, participant=BROKER):
    return copy_of(participant, str(Edition.objects.filter(report=report).latest("pk").pk))


@contextmanager
def refused(code, field=...):
    with pytest.raises(Refusal) as caught:
        yield caught
    assert caught.value.code == code, str(caught.value)
    assert field in (..., caught.value.field)


def user(participant=BROKER, rights=CLERK_RIGHTS, limit=None):
    """A clerk, or one with every participant's right, also has those that features declare."""
    if rights in (CLERK_RIGHTS, PARTICIPANT_RIGHTS) and not participant.startswith("K"):
        rights = rights | clerk_rights()
    name = f"user{User.objects.count()}"
    given = {"participant": participant, "rights": rights if participant else "operate"}
    save(registers.USERS, {"username": name, "password": PASSWORD, "limit": limit, **given})
    return User.objects.get(username=name)


def client_of(participant=BROKER, rights=CLERK_RIGHTS, limit=None):
    """Logged in to the screens, and with a token for the API. No participant means the operator."""
    return logged_in(user(participant, rights, limit))


def recipient(account, participant=BROKER):
    """A user who is the statement recipient of an SSA."""
    name = f"user{User.objects.count()}"
    given = {"username": name, "password": PASSWORD, "participant": participant, "ssa": account}
    save(registers.USERS, given)
    return User.objects.get(username=name)


def logged_in(person):
    _, token = token_create(actor=person.actor, record=TOKEN.make(name="tests"))
    client = Client(headers={"Authorization": f"Bearer {token}"})
    client.force_login(person, backend="django.contrib.auth.backends.ModelBackend")
    session = client.session
    session[LOGGED_IN_AT] = time.time()
    session.save()
    client.user = person
    return client


def send(client, method, route, body=None):
    return getattr(client, method)(f"/api/v1/{route}", body, content_type="application/json")


def adopt(book="", starts="", **more):
    return book_adopt(actor=SYSTEM, record=ADOPTION.make(book=book, starts=starts, **more))


def follow(book, day):
    """Adopt a book from that day, unless it is in force already."""
    if market_parameters().book.name != book:
        adopt(book, day)


def seen_by_both_audits(check):
    """Whether the whole audit finds a fault by that check, and a day end's would too."""
    with rolled_back():
        of_what_is_new = dict(audit_new(market_clock().read().now))
    return bool(dict(audit())[check] and of_what_is_new[check])
