"""Inside one test's transaction. `tests/process/test_backup.py` has snapshots and migrations."""

import datetime as dt
import io
import json
from contextlib import nullcontext
from functools import cache as remembered
from unittest.mock import Mock
from zipfile import ZipFile

import pytest
from axes.models import AccessAttempt
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from ccass.books.accounts.models import Balance, Movement
from ccass.books.market.models import Price
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.clock import clock_set_speed
from ccass.books.participants.models import User
from ccass.books.participants.selectors import token_in_force
from ccass.books.participants.services.tokens import TOKEN, token_create
from ccass.core.actors import SYSTEM
from ccass.foundation.db import guards, isolation, versions
from ccass.foundation.db.setup import migrate_if_needed
from ccass.foundation.db.versions import is_stored
from ccass.operating.operations import registers
from tests.support.helpers import BROKER, refused, save

_stored_models = remembered(versions.stored_models)


@pytest.fixture(autouse=True)
def _in_one_transaction(monkeypatch):
    monkeypatch.setattr(isolation, "snapshot", nullcontext)
    monkeypatch.setattr(versions, "stored_models", _stored_models)


def run(*arguments):
    connection.check_constraints()  # As the commit before a command would have.
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out)
    return out.getvalue()


@pytest.fixture
def file(market, tmp_path):
    run("backup", tmp_path / "market.zip")
    return tmp_path / "market.zip"


def alter(file, member, change):
    with ZipFile(file) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    changed = change(members[member])
    assert changed != members[member]
    with ZipFile(file, "w") as archive:
        for name, text in (members | {member: changed}).items():
            archive.writestr(name, text)


def add_price(date):
    save(registers.PRICES, {"stock": "2", "date": date, "price": "0.001"})


def test_restore_keeps_users_and_market_time_and_drops_what_came_later(
    broker, tmp_path, monkeypatch
):
    user, file = User.objects.get(), tmp_path / "market.zip"
    _, secret = token_create(actor=user.actor, record=TOKEN.make(name="back office"))
    AccessAttempt.objects.create(username="someone", failures_since_start=5)
    assert Session.objects.exists()
    start = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: start)
    clock_set_speed(actor=SYSTEM, speed=60)
    monkeypatch.setattr(timezone, "now", lambda: start + dt.timedelta(seconds=10))
    run("backup", file)
    add_price("2026-02-26")
    cache.set("pdf:old", b"")
    epoch = market_clock().epoch
    monkeypatch.setattr(timezone, "now", lambda: start + dt.timedelta(days=30))

    assert "runs on at speed 60 from 08:10 on Mon 2026-03-02" in run("restore", file, "--replace")
    assert not market_clock().read().work_due
    assert (token_in_force(secret).user, User.objects.get().password) == (user, user.password)
    assert (Session.objects.count(), AccessAttempt.objects.count()) == (0, 0)
    assert cache.get("pdf:old") is None
    assert market_clock().epoch != epoch
    add_price("2026-02-25")
    (kept, _), added = Price.objects.order_by("pk").values_list("pk", "date")
    assert added == (kept + 1, dt.date(2026, 2, 25))


def test_the_file_is_private_and_has_every_installed_model(file):
    assert file.stat().st_mode & 0o777 == 0o600
    with ZipFile(file) as archive:
        tables = json.loads(archive.read("manifest.json"))["tables"]
        price = json.loads(archive.read("tables/market.price.jsonl"))
    models = [each for each in apps.get_models(include_auto_created=True) if is_stored(each)]
    assert set(tables) == {each._meta.label_lower for each in models}
    stored = dict(zip(tables["market.price"]["fields"], price, strict=True))
    assert (stored["date"], stored["price"]) == ("2026-02-27", "50.00000")


def test_a_refused_restore_changes_nothing(file, monkeypatch):
    add_price("2026-02-26")
    prices, sound = list(Price.objects.order_by("pk").values()), file.read_bytes()
    with pytest.raises(CommandError, match="add --replace"):
        run("restore", file)
    for member, old, new, cause in [
        ("manifest.json", '"0001_initial"', '"0099_later"', "newer release.*0099_later"),
        ("manifest.json", '"name_zh"', '"name_ja"', "not as its migrations describe"),
        ("tables/market.rate.jsonl", "2026-02-27", "2026-02-30", "a row of market.rate"),
        ("tables/market.rate.jsonl", "[", "[1,", "a row of market.rate"),
        ("tables/market.security.jsonl", '"P","00002"', '"P","00003"', "another that is not there"),
    ]:
        file.write_bytes(sound)
        alter(file, member, lambda text, old=old, new=new: text.replace(old, new))
        with pytest.raises(CommandError, match=f"(?s)Nothing was restored.*{cause}"):
            run("restore", file, "--replace")
        assert list(Price.objects.order_by("pk").values()) == prices
        assert guards.missing() == []
    file.write_bytes(sound)
    monkeypatch.setattr(versions, "upgrade", Mock(side_effect=DatabaseError("It failed late.")))
    with pytest.raises(CommandError, match="It failed late"):
        run("restore", file, "--replace")
    add_price("2026-02-25")
    assert Price.objects.get(date="2026-02-25").pk > prices[-1]["id"]


def test_books_that_fail_their_audit_are_restored_and_reported(market, tmp_path):
    Balance.objects.filter(participant=BROKER).update(quantity=9_999)
    run("backup", tmp_path / "market.zip")
    add_price("2026-02-26")
    with pytest.raises(CommandError, match=r"(?s)failed their audit.*stands -1 from"):
        run("restore", tmp_path / "market.zip", "--replace")
    assert (Price.objects.count(), Movement.objects.count()) == (1, 1)


def test_backup_refuses_an_empty_database_a_newer_one_and_a_missing_folder(db, tmp_path):
    with pytest.raises(CommandError, match="holds no market"):
        run("backup", tmp_path / "market.zip")
    save(registers.SECURITIES, {"code": "1", "name": "ALPHA"})
    with pytest.raises(CommandError, match="No such file or directory"):
        run("backup", tmp_path / "absent/market.zip")
    MigrationRecorder(connection).record_applied("market", "0099_later")
    with pytest.raises(CommandError, match=r"market\.0099_later"):
        run("backup", tmp_path / "market.zip")
    assert list(tmp_path.iterdir()) == []


def test_a_database_that_a_newer_release_has_migrated_is_not_opened(market):
    MigrationRecorder(connection).record_applied("another_program", "0001_initial")
    migrate_if_needed()
    MigrationRecorder(connection).record_applied("market", "9999_future")
    with refused("not_available") as caught:
        migrate_if_needed()
    assert "market.9999_future" in caught.value.message
