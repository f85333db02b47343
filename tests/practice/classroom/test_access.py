import datetime as dt
import re

import pytest
import time_machine
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from ccass.practice.classroom.models import Trainee
from ccass.practice.classroom.services import access
from tests.support.classroom import PASSWORD, Visitor, of_class, practice, the_class

pytestmark = pytest.mark.once


def later(**time):
    return time_machine.travel(timezone.now() + dt.timedelta(**time))


def join(name="One", code=None, **more):
    return Client(**more).post("/join/", {"code": code or the_class().code, "name": name})


def test_the_first_password_is_random_opens_nothing_but_its_change_and_is_not_printed_again(
    trainer,
):
    visitor = Visitor("One").start(practice())
    assert access.first_password() is None
    earlier, first = access.first_password(reset=True), access.first_password()
    assert first != earlier
    assert trainer.get("/trainer/").url == "/trainer/login/"
    assert "is wrong" in trainer.post("/trainer/login/", {"password": earlier}).text
    trainer.post("/trainer/login/", {"password": first})
    assert trainer.get(of_class("class")).url == "/trainer/password/"
    assert trainer.get(visitor.at).status_code == 404
    for new, again, fault in (
        ("password", "password", "too common"),
        (PASSWORD, "another", "The two differ"),
        (first, first, "other than the present"),
    ):
        assert fault in trainer.post("/trainer/password/", {"new": new, "again": again}).text
    trainer.post("/trainer/password/", {"new": PASSWORD, "again": PASSWORD})
    assert trainer.get(of_class("class")).status_code == 200
    change = {"password": "wrong", "new": "yet another phrase", "again": "yet another phrase"}
    assert "is wrong" in trainer.post("/trainer/password/", change).text


@pytest.mark.parametrize(
    ("url", "field", "most"),
    [("/trainer/login/", "password", 5), ("/join/", "code", 30), ("/come-back/", "secret", 30)],
)
def test_guesses_are_limited_by_address_for_a_while(url, field, most):
    right = {"password": PASSWORD, "code": the_class().code, "secret": Visitor("One").secret}

    def guess(value, address="10.0.0.1"):
        return Client(REMOTE_ADDR=address).post(url, {field: value, "name": address})

    assert not any("too many" in guess("WRONG").text for _ in range(most))
    assert "too many wrong tries" in guess(right[field]).text
    assert guess(right[field], "10.0.0.2").status_code == 302
    with later(minutes=11):
        assert guess(right[field]).status_code == 302


def test_a_whole_class_can_join_from_one_address_until_it_is_full():
    assert {join(f"Desk {n}").status_code for n in range(access.MOST_TRAINEES)} == {302}
    assert "The class is full: it has 60 trainees." in join("One more").text


def test_past_the_most_attempts_joining_and_starting_are_refused(monkeypatch):
    first, second = Visitor("First").start(practice()), Visitor("Second")
    monkeypatch.setattr(access, "MOST_ATTEMPTS", 1)
    url = reverse("start", args=[practice().pk])
    for page in (join("Third"), second.post(url), first.send("exercise/restart/")):
        assert "This classroom holds 1 attempts, which is its limit." in page.text
    assert first.attempt.is_open


def test_a_code_is_read_as_people_type_it_and_ends_by_time_or_by_the_trainers_word(trainer):
    code = the_class().code
    wide = "".join(chr(ord(char) + 0xFEE0) for char in code)
    for number, typed in enumerate((f" {code[:4]} - {code[4:]} ".lower(), wide)):
        assert join(f"Desk {number}", typed).status_code == 302
    with later(hours=2):
        page = join("Late")
        assert "has expired" in page.text
        assert 'value="Late"' in page.text
    trainer.post(of_class("class-code"))
    assert "No class has that code" in join("Late", code).text
    assert f"{the_class().code[:4]}-" in trainer.get(of_class("class-code")).text
    trainer.post(of_class("class-code"), {"close": ""})
    assert "has expired" in join("Late").text
    assert the_class().code[:4] + "-" not in trainer.get(of_class("class-code")).text


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("desk  ONE", "somebody of that name"),
        ("Desk\u200b Ｏne", "somebody of that name"),
        ("\u200b", "nothing that can be read"),
        ("A\x07B", "control character"),
        ("x" * 41, "at most 40"),
        ("", "is required"),
    ],
)
def test_a_name_must_be_readable_and_no_classmates(name, fault):
    join("Desk One")
    assert fault in join(name).text
    assert Trainee.objects.count() == 1


def test_a_secret_is_shown_until_it_is_kept_and_a_new_one_ends_the_old(trainer, home):
    visitor, elsewhere = Visitor("One"), Client()
    assert visitor.secret in visitor.get("/").text
    assert visitor.secret not in visitor.post("/", follow=True).text
    assert (
        "One" in elsewhere.post("/come-back/", {"secret": visitor.secret.lower()}, follow=True).text
    )

    new = trainer.post(of_class("trainee-secret", visitor.trainee)).context["secret"]
    assert visitor.get("/").url == elsewhere.get("/").url == "/join/"
    assert "Nobody has that secret" in visitor.post("/come-back/", {"secret": visitor.secret}).text
    assert visitor.post("/come-back/", {"secret": new}).url == "/"


def test_a_browser_is_one_visitor_at_a_time_and_none_after_logging_out(trainer):
    trainer.post("/join/", {"code": the_class().code, "name": "At the trainer's desk"})
    assert trainer.get("/trainer/").url == "/trainer/login/"
    cookies = trainer.cookies.output()
    trainer.post("/leave/")
    trainer.cookies.load(re.search(r"\w+_session=\w+", cookies)[0])
    assert trainer.get("/").url == "/join/"
    assert trainer.get("/", headers={"HX-Request": "true"}).headers["HX-Refresh"] == "true"


def test_a_form_from_another_site_is_refused():
    visitor = Visitor("One").start(practice())
    visitor.handler.enforce_csrf_checks = True
    assert visitor.advance("10:00").status_code == visitor.post("/leave/").status_code == 403
