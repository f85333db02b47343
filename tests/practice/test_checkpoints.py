"""Checkpoints, in a sandbox that has a file of its own, as every made-up market does."""

import lzma
import random
import sqlite3
from contextlib import closing

import pytest
from django.db import connection
from django.test import Client

from ccass.books.accounts.models import Balance, Movement
from ccass.books.market.selectors import market_clock
from ccass.books.money.models import Posting
from ccass.books.participants.models import Token, User
from ccass.books.reports.models import Edition
from ccass.books.reports.selectors import copy_of, editions
from ccass.books.settlement.models import Position
from ccass.core.actors import SYSTEM
from ccass.core.refusals import Refusal
from ccass.foundation.db.setup import migrate_if_needed, using_file
from ccass.foundation.journal.models import Entry
from ccass.operating.audit.checks import audit
from ccass.operating.timetable.runner import day_starting
from ccass.practice.checkpoints import returning, services, store
from ccass.practice.checkpoints.services import NAME
from ccass.practice.sandbox.access import tokens_provide
from ccass.practice.sandbox.resetting import sandbox_reset
from tests.paths import ROOT
from tests.support.helpers import advance, clerk, client_of, logged_in, refused, send
from tests.support.stepping import step

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="Made-up markets are SQLite.")
FIRM, OTHER = "B09001", "C09001"
SI = {"type": "D", "counterparty": "C09101", "settlement_date": "2026-03-02", "stock": "101"}
SI |= {"quantity": 400, "payment": "FOP"}


@pytest.fixture
def sandbox(django_db_setup, django_db_blocker, settings, tmp_path):
    """Gives a client for each token, by firm."""
    settings.SANDBOX = True
    with django_db_blocker.unblock(), using_file(tmp_path / "market.sqlite3"):
        migrate_if_needed()
        sandbox_reset(actor=SYSTEM)
        tokens = tokens_provide().items()
        yield {name: Client(headers={"Authorization": f"Bearer {t}"}) for name, t in tokens}


def keep(name="here"):
    return services.checkpoint_keep(actor=SYSTEM, record=NAME.make(name=name))


def rewind(name="here"):
    return services.checkpoint_return(actor=SYSTEM, record=NAME.make(name=name))


def feed(client, **query):
    return client.get("/api/v1/events/", query | {"limit": 1000}).json()


def act_at_random(seed, days):
    """Input SIs, transfers and trades, some of which fail or are refused, and run those days."""
    chance = random.Random(seed)
    for day in days:
        for time in ("09:40", "13:00"):
            advance(f"2026-03-{day:02} {time}")
            for _ in range(4):
                terms = {
                    "stock": chance.choice((101, 202, 303)),
                    "quantity": 400 * chance.randint(1, 90),
                }
                deal = {"type": chance.choice("DR"), "counterparty": f"C0910{chance.randint(1, 6)}"}
                deal |= {"date": f"2026-03-{day:02}", "payment": "DVP", "amount": 9000}
                name, fields = chance.choice(
                    (
                        *[("si", deal | {"as_": chance.choice((FIRM, OTHER))})] * 2,
                        ("ati", {"as_": FIRM, "from_account": 1, "to_account": 2}),
                        ("trade", {"seller": FIRM, "buyer": "B09002", "price": 50}),
                    )
                )
                try:
                    step(name, **terms, **fields)
                except Refusal:
                    continue
        advance(f"2026-03-{day:02} 22:00")


def books_and_editions():
    tables = {
        model.__name__: list(
            model.objects.order_by("pk").values_list(
                *(each.attname for each in model._meta.fields if each.name != "id")
            )
        )
        for model in (Movement, Posting, Balance, Position)
    }
    own = editions(clerk(FIRM)).order_by("pk").values_list("pk", "report", "at")
    return tables, [(*rest, copy_of(FIRM, str(pk)).csv()) for pk, *rest in own]


@pytest.mark.parametrize(
    "seed", [1, *(pytest.param(n, marks=pytest.mark.slow) for n in range(2, 7))]
)
def test_the_same_actions_after_a_return_give_the_same_books_and_editions(sandbox, seed):
    step("participant", id="B09002", name="Buyer")
    step("parameter", name="desk_activity", value=2 * (seed % 2))
    act_at_random(seed, [2])
    keep()
    at_checkpoint = books_and_editions()
    act_at_random(seed + 100, [3, 4])
    first = books_and_editions()
    assert len(first[0]["Movement"]) > len(at_checkpoint[0]["Movement"])
    rewind()
    act_at_random(seed + 200, [3])
    rewind()
    assert books_and_editions() == at_checkpoint
    act_at_random(seed + 100, [3, 4])
    assert books_and_editions() == first
    assert not any(each.faults for each in audit())


def test_cursors_run_on_and_an_old_epoch_is_refused(sandbox):
    broker, operator = sandbox[FIRM], sandbox["operator"]
    assert send(operator, "post", "checkpoints/", {"name": "Set up"}).status_code == 201
    epochs = []
    for route, body in (("checkpoints/rewind/", {"name": "set UP"}), ("operator/reset/", {})):
        number = send(broker, "post", "instructions/", SI).json()["number"]
        advance("12:00")
        before, last_edition = feed(broker), Edition.objects.latest("pk").pk
        assert feed(broker, epoch=before["epoch"]) == before
        assert send(operator, "post", route, body).json()["now"] == "2026-03-02T08:00:00+08:00"
        stale = broker.get("/api/v1/events/", {"after": before["cursor"], "epoch": before["epoch"]})
        assert (stale.status_code, stale.json()["errors"][0]["code"]) == (409, "stale_cursor")
        assert send(broker, "post", "instructions/", SI).json()["number"] == number
        after = feed(broker, after=before["cursor"])
        assert [each["number"] for each in after["results"]] == [number]
        advance("12:00")
        assert Edition.objects.earliest("pk").pk > last_edition
        epochs += before["epoch"], after["epoch"]
        rewind("Set up")
    assert len(set(epochs)) == 4


def test_log_ins_stay_as_they_are_and_users_go_back(sandbox):
    browser = logged_in(User.objects.get(username="b09001"))
    keep()
    late_token = logged_in(User.objects.get(username="c09001"))
    Token.objects.filter(user__username="b09001").delete()
    step("user", username="c09001", limit=5)
    newcomer = client_of(FIRM)
    rewind()
    assert [each.get("/si/").status_code for each in (browser, late_token, newcomer)] == [
        200,
        200,
        302,
    ]
    answers = [e.get("/api/v1/clock/").status_code for e in (sandbox[FIRM], late_token, newcomer)]
    assert answers == [401, 200, 401]
    assert User.objects.get(username="c09001").limit is None
    assert Entry.objects.latest("pk").action == "rewind"


def test_no_writer_gets_in_between_the_reading_of_the_ids_and_the_return(sandbox, monkeypatch):
    def carry_over(*arguments):
        rival = sqlite3.connect(connection.settings_dict["NAME"], timeout=0)
        with closing(rival), pytest.raises(sqlite3.OperationalError, match="locked"):
            rival.execute("BEGIN IMMEDIATE")
        tried.append(original(*arguments))

    original, tried = returning._carry_over, []
    monkeypatch.setattr(returning, "_carry_over", carry_over)
    keep()
    rewind()
    assert len(tried) == 1


def test_a_return_during_a_long_run_is_refused_and_changes_nothing(sandbox):
    keep()
    advance("09:00")
    with closing(store.connect_to_market()) as run:
        run.execute("BEGIN IMMEDIATE")
        with refused("run_in_progress"):
            rewind()
    assert f"{market_clock().read().now:%H:%M}" == "09:00"


def test_each_days_start_is_kept_within_the_bound(sandbox, monkeypatch):
    monkeypatch.setattr(services, "MOST_AUTOMATIC", 2)
    keep("mine")
    day_starting.connect(services.day_keep)
    try:
        send(sandbox[FIRM], "post", "instructions/", SI | {"settlement_date": "2026-03-04"})
        advance("2026-03-05 12:00")
    finally:
        day_starting.disconnect(services.day_keep)
    assert [each.name for each in store.checkpoints()] == ["2026-03-05", "2026-03-04", "mine"]
    browser = logged_in(User.objects.get(username="operator"))
    assert "Choose another name" in browser.post("/checkpoints/", {"name": "2026-03-04"}).text
    clock = send(sandbox["operator"], "post", "checkpoints/rewind/", {"name": "2026-03-04"}).json()
    assert (clock["now"], clock["running"]) == ("2026-03-04T07:00:00+08:00", False)
    assert Position.objects.get().status == "matched"


def test_names_are_text_and_bounded_and_only_the_operator_rewinds_a_sandbox(sandbox, monkeypatch):
    monkeypatch.setattr(services, "MOST_NAMED", 2)
    for name in ("../<b>下午", "second", "SECOND"):
        keep(name)
    assert len(list(store.folder().iterdir())) == 4
    for name, code in (("third", "too_large"), ("2026-03-02", "invalid"), (" ", "required")):
        with refused(code, "name"):
            keep(name)
    with refused("not_found"):
        rewind("third")
    for route in ("checkpoints/", "checkpoints/rewind/", "checkpoints/delete/"):
        assert send(sandbox[FIRM], "post", route, {"name": "second"}).status_code == 403
    browser = logged_in(User.objects.get(username="operator"))
    assert "../&lt;b&gt;下午" in browser.get("/checkpoints/").text
    form = {"name": "second", "verb": "delete"}
    assert "will be deleted" in browser.post("/checkpoints/", form).text
    assert len(store.checkpoints()) == 2
    browser.post("/checkpoints/", form | {"step": "confirm"})
    assert [each["name"] for each in browser.get("/api/v1/checkpoints/").json()] == ["../<b>下午"]


def test_a_checkpoint_with_an_earlier_releases_tables_is_migrated(sandbox):
    kept = keep()
    with lzma.open(ROOT / "tests/releases/1/market.sqlite3.xz") as released:
        kept.file.write_bytes(released.read())
    with closing(sqlite3.connect(kept.file)) as old:
        ((movements,),) = old.execute("SELECT count(*) FROM accounts_movement")
    returning.market_return(kept)
    assert Movement.objects.count() == movements > 0
    assert not any(each.faults for each in audit())


def test_any_other_market_refuses_and_offers_no_rewind(operator):
    refusal = send(operator, "post", "checkpoints/", {"name": "x"}).json()
    assert refusal["errors"][0]["code"] == "not_available"
    assert "/checkpoints/" not in operator.get("/operator/runs/").text
