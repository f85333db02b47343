import datetime as dt
from base64 import b32decode
from importlib import import_module
from io import StringIO

import pytest
from axes.models import AccessAttempt
from django.apps import apps
from django.contrib.auth import HASH_SESSION_KEY
from django.contrib.auth.base_user import AbstractBaseUser
from django.core.management import CommandError, call_command
from django.db.models import F
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from django_otp.oath import totp

from ccass.books.participants.models import Default, Participant, User, UserChange
from ccass.books.participants.rights import clerk_rights
from ccass.core.actors import SYSTEM
from ccass.features.risk.services.defaults import defaults_withdraw
from ccass.foundation.journal import services as trail
from ccass.foundation.journal.models import Entry
from ccass.operating.operations import registers
from ccass.site import session_checks
from tests.books.test_users import change, decide, log_in
from tests.support.helpers import BROKER, CUSTODIAN, PASSWORD, client_of, save, send, user

HOUSE, SPECIAL = "A00001", "A00002"


@pytest.fixture
def admins(market):
    return client_of(BROKER, "administer"), client_of(BROKER, "administer")


def enrol(client):
    page = client.get("/otp/").context
    client.post("/otp/", {"key": page["key"], "code": f"{totp(b32decode(page['secret'])):06}"})
    assert client.get("/otp/").context["verified"]


def is_logged_in(client):
    return not client.get("/otp/").headers.get("Location", "").startswith("/login/")


def token_works(client):
    return client.get("/api/v1/clock/").status_code == 200


def set_user(person, **fields):
    save(registers.USERS, {"username": person.username, **fields})


def set_firm(firm=BROKER, **fields):
    save(registers.PARTICIPANTS, {"id": firm, "name": "A Firm", **fields})


@pytest.mark.parametrize("revoke", [False, True])
def test_a_reset_logs_the_browser_out_before_it_can_enrol_again(admins, broker, revoke):
    enrol(broker)
    change(admins, broker.user, reset_otp=True, revoke_tokens=revoke)
    assert not is_logged_in(broker)
    assert token_works(broker) is not revoke
    assert Entry.objects.filter(kind="token", action="revoke").count() == revoke
    enrol(log_in(broker.user.username))
    assert all(map(is_logged_in, admins))


@pytest.mark.parametrize("whole_firm", [False, True])
def test_reinstating_revives_no_session(broker, whole_firm):
    other = client_of(CUSTODIAN)
    for suspended in (True, False):
        if whole_firm:
            set_firm(suspended=suspended)
        else:
            set_user(broker.user, suspended=suspended)
        assert token_works(broker) is not suspended
    assert not is_logged_in(broker)
    assert is_logged_in(other)
    assert is_logged_in(log_in(broker.user.username))


def test_a_session_from_the_first_release_lasts_unless_its_user_was_suspended(broker):
    assert broker.session[HASH_SESSION_KEY] == AbstractBaseUser.get_session_auth_hash(broker.user)
    set_user(broker.user, limit=5, unlock=True)
    set_firm(tolerance=False)
    assert is_logged_in(broker)
    User.objects.update(suspended=True)
    set_user(broker.user, suspended=False)
    assert not is_logged_in(broker)


@pytest.mark.parametrize("revoke", [False, True])
def test_ones_own_change_of_password_ends_the_other_sessions(broker, revoke):
    elsewhere = log_in(broker.user.username)
    assert "Revoke API tokens" in broker.get("/password/").text
    for old, new in ((PASSWORD, "a phrase of my own"), ("a phrase of my own", PASSWORD)):
        form = {"old_password": old, "new_password1": new, "new_password2": new}
        assert broker.post("/password/", form | {"revoke_tokens": revoke}).url == "/"
    assert (is_logged_in(broker), is_logged_in(elsewhere)) == (True, False)
    assert token_works(broker) is not revoke


def ask_for_an_administrator(admin):
    fields = {"username": "mole", "password": PASSWORD, "rights": ["administer"]}
    return send(admin, "post", "users/", fields).json()["number"]


@pytest.mark.parametrize("cause", ["user", "right", "firm"])
def test_a_request_lapses_for_good_with_its_administrators_access(admins, cause):
    first, second = admins
    number = ask_for_an_administrator(first)
    for barred in (True, False):
        if cause == "firm":
            set_firm(suspended=barred)
        elif cause == "user":
            set_user(first.user, suspended=barred)
        else:
            set_user(first.user, rights="" if barred else "administer")
        (row,) = UserChange.objects.values_list("status", "password_hash")
        assert row == ("rejected", "")
    assert (
        "has lapsed" in send(second, "post", "user-changes/authorise/", {"numbers": [number]}).text
    )
    assert send(second, "get", "user-changes/").json()["results"][0]["lapsed"]
    assert Entry.objects.get(action="lapse").number == number
    assert not User.objects.filter(username="mole").exists()


def test_a_request_lapses_with_a_suspension_that_is_authorised_beside_it(admins):
    first, second = admins
    third = client_of(BROKER, "administer")
    number, kept = ask_for_an_administrator(first), ask_for_an_administrator(third)
    suspension = send(third, "patch", f"users/{first.user.username}/", {"suspended": True}).json()
    both = {"numbers": [suspension["number"], number]}
    told = send(second, "post", "user-changes/authorise/", both).json()["results"]
    assert [each["done"] for each in told] == [True, False]
    assert decide(second, kept) == "done"


def test_a_request_that_the_first_release_left_pending_lapses_too(admins):
    number = ask_for_an_administrator(admins[0])
    User.objects.filter(pk=admins[0].user.pk).update(suspended=True)
    assert decide(admins[1], number) == "wrong_status"
    assert UserChange.objects.get().status == "rejected"


def declare(operator, firm):
    return send(operator, "post", "operator/defaults/", {"participant": firm, "reason": "Unpaid"})


def withdraw():
    numbers = list(Default.objects.filter(ended_at=None).values_list("pk", flat=True))
    defaults_withdraw(actor=SYSTEM, numbers=numbers)
    return set(Participant.objects.filter(suspended=True).values_list("id", flat=True))


def test_withdrawing_a_default_lifts_only_its_own_suspensions(operator):
    set_firm(HOUSE)
    set_firm(SPECIAL, clearing_house=HOUSE, suspended=True)
    set_firm("A00003", clearing_house=HOUSE)
    set_firm(suspended=True)
    numbers = [declare(operator, firm).json()["number"] for firm in (BROKER, HOUSE)]
    rows = operator.post(reverse("default-withdraw"), {"number": numbers}).context["rows"]
    assert [row["cells"][-1].text for row in rows] == ["Y", "N"]
    assert withdraw() == {BROKER, SPECIAL}


def test_a_suspension_during_a_default_outlasts_it_but_an_export_sent_back_is_none(operator):
    for firm in (BROKER, CUSTODIAN):
        declare(operator, firm)
    listed = send(operator, "get", "operator/participants/").json()["results"]
    assert send(operator, "post", "operator/participants/", listed).json()["notes"] == []
    told = send(operator, "post", "operator/participants/", {"id": BROKER, "suspended": True})
    assert told.json()["notes"] == [
        f"{BROKER} will now stay suspended if the default is withdrawn."
    ]
    assert withdraw() == {BROKER}


def test_the_migration_finds_what_a_stored_default_suspended(operator, monkeypatch):
    earlier = timezone.now() - dt.timedelta(minutes=1)
    with monkeypatch.context() as patch:
        patch.setattr(trail.timezone, "now", lambda: earlier)
        send(operator, "post", "operator/participants/", {"id": BROKER, "suspended": True})
    for firm in (BROKER, CUSTODIAN):
        declare(operator, firm)
    Default.objects.update(suspends=[])
    import_module("ccass.books.participants.migrations.0002_ending_access").find_suspensions(
        apps, None
    )
    assert withdraw() == {BROKER}


def fail_to_log_in(person, browser="one"):
    form = {"username": person.username, "password": "wrong"}
    return Client(headers={"User-Agent": browser}).post("/login/", form)


def test_the_operator_sees_all_that_keeps_a_user_out(operator, broker):
    enrol(broker)
    locked = user(CUSTODIAN, clerk_rights() - {"upload"} | {"administer"})
    user(CUSTODIAN, "si_enquire")
    for browser in "aaabb":
        fail_to_log_in(locked, browser)
    set_firm(suspended=True)
    rows = send(operator, "get", "operator/users/").json()["results"]
    assert [(row["firm_suspended"], row["locked"], row["has_otp"]) for row in rows] == [
        (False, False, False),
        (True, False, True),
        (False, True, False),
        (False, False, False),
    ]
    assert send(operator, "post", "operator/users/", rows).json()["unchanged"] == 4
    page = operator.get("/admin/participants/user/").text
    for column in ("firm_suspended", "locked", "has_otp"):
        assert page.count(f'<td class="field-{column}">Y<') == 1
    assert "Also: Administer the firm&#x27;s users. Without: Upload what one may input." in page
    assert ">Enquire SI and ISI<" in page


def test_a_lock_out_does_not_restart_and_says_who_can_end_it(market):
    def pass_minutes(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - dt.timedelta(minutes=minutes))

    person = user()
    for _ in range(5):
        fail_to_log_in(person)
    pass_minutes(14)
    assert "ask your firm's administrators or the operator's staff" in fail_to_log_in(person).text
    assert not is_logged_in(log_in(person.username))
    pass_minutes(2)
    assert is_logged_in(log_in(person.username))


def test_a_wrong_try_at_an_idle_session_stores_no_password(broker, monkeypatch):
    monkeypatch.setattr(session_checks, "_idle_seconds", lambda request: 10**6)
    broker.post("/password/", {"resume-password": "secret 1", "old_password": "secret 2"})
    assert "secret" not in AccessAttempt.objects.get().post_data


def test_a_command_resets_a_sole_operators_device(operator):
    def reset(*arguments):
        call_command("reset_otp", *arguments, stdout=(said := StringIO()))
        return said.getvalue()

    name = operator.user.username
    enrol(operator)
    for _ in range(5):
        fail_to_log_in(operator.user)
    assert "API tokens kept: 1" in reset(name.upper())
    assert (is_logged_in(operator), token_works(operator)) == (False, True)
    assert log_in(name).get("/operator/day/").status_code == 200
    reset(name, "--revoke-tokens")
    assert not token_works(operator)
    with pytest.raises(CommandError, match='no user "nobody"'):
        reset("nobody")
