"""No trainee reaches what is not theirs. The addresses are found in the URL configurations."""

import hashlib
import io
import re

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.urls import get_resolver, reverse
from pypdf import PdfReader

from ccass.books.reports import pdf
from ccass.core.actors import Right
from ccass.practice.classroom import folders, layouts
from ccass.practice.classroom.models import Attempt, Upload
from ccass.practice.classroom.services import classes
from ccass.practice.exercises.catalogue import shipped
from tests.support.addresses import patterns
from tests.support.classroom import (
    Visitor,
    exam,
    practice,
    the_class,
    work_in_background,
)

pytestmark = pytest.mark.once
METHODS = ("get", "post", "put", "patch", "delete")
OPEN_ROUTES = {"api/v1/schema/", "api/v1/docs/"}


def in_a_market(number="S00000001"):
    """Yield each address of an attempt, without the attempt's own, and its view's class."""
    for route, view in patterns(get_resolver("ccass.site.classroom.attempt_urls")):
        yield (
            re.sub("<[^>]+>", lambda m: "1" if "int:" in m[0] else number, route)[1:],
            getattr(view, "view_class", object),
        )


def pages(number="S00000001"):
    return [url for url, view in in_a_market(number) if hasattr(view, "get") and url[:4] != "api/"]


def routes(number="S00000001"):
    found = (url for url, view in in_a_market(number) if hasattr(view, "get"))
    return [url for url in found if url.startswith("api/") and url not in OPEN_ROUTES]


def of_the_trainer(visitor):
    rows = {"classroom": the_class(), "assignment": practice(), "attempt": visitor.attempt}
    rows |= {"trainee": visitor.trainee, "upload": Upload.objects.get()}
    for route, view in patterns(get_resolver()):
        if route.startswith("/trainer/") and route != "/trainer/login/":
            filled = re.sub(r"<uuid:(\w+)>", lambda name: str(rows[name[1]].pk), route)
            yield filled.replace("<slug:name>", "first-si"), view.view_class


def books_of(visitor):
    with folders.in_attempt(visitor.attempt):
        connection.ensure_connection()
        return hashlib.sha256("".join(connection.connection.iterdump()).encode()).hexdigest()


def test_no_address_of_an_attempt_opens_to_a_classmate_or_to_a_stranger():
    owner, other = Visitor("Owner").start(practice()), Visitor("Other").start(practice())
    number, token, stranger = owner.deliver(), other.token(), Client()
    before, addresses = books_of(owner), [url for url, _view in in_a_market(number)]
    assert len(addresses) > 400
    assert owner.open(f"si/{number}/").status_code == 200
    for path in set(addresses) - OPEN_ROUTES:
        for method in ("get", "post"):
            url = owner.at + path
            if path.startswith("api/"):
                # The classmate's token is good in its own market, and unknown in this one.
                assert getattr(token, method)(url).status_code in {401, 404}, url
            else:
                assert getattr(other, method)(url).status_code == 404, url
        if not path.startswith("api/"):
            assert stranger.get(url).url == "/come-back/", url
    assert token.get(f"{other.at}api/v1/clock/").status_code == 200
    assert owner.open("api/v1/clock/").status_code == 401
    assert books_of(owner) == before


def test_no_page_of_the_trainers_opens_to_a_trainee_or_to_a_stranger(trainer):
    visitor = Visitor("One").start(practice())
    addresses = list(of_the_trainer(visitor))
    assert len(addresses) > 20
    for url, _view in addresses:
        for client in (visitor, Client()):
            for method in METHODS:
                assert getattr(client, method)(url).url == "/trainer/login/", url
    for url, view in addresses:
        if hasattr(view, "get"):
            assert trainer.get(url).status_code == 200, url


def test_a_trainee_cannot_start_another_classs_exercise():
    other = classes.class_make(layouts.CLASS.make(name="Autumn"))
    url = reverse("start", args=[practice().pk])
    assert Visitor("One", other).post(url).status_code == 404
    assert not Attempt.objects.exists()


def test_a_trainee_has_none_of_the_operators_powers_but_the_clock():
    visitor = Visitor("One").start(practice())
    token, operators = visitor.token(), []
    for path, view in in_a_market():
        needs = view.needs() if hasattr(view, "needs") else None
        if path.startswith(("admin/", "api/v1/operator/")) or needs is Right.OPERATE:
            operators.append(path)
            client = token if path.startswith("api/") else visitor
            for method in ("get", "post"):
                response = getattr(client, method)(
                    visitor.at + path, content_type="application/json"
                )
                assert response.status_code in {403, 404, 405}, path
    assert len(operators) > 100
    speed = token.patch(f"{visitor.at}api/v1/clock/", {"speed": 60}, "application/json")
    assert speed.status_code == 403
    for path in ("login/", "password/", "otp/", "desk/rehearsals/"):
        assert visitor.open(path).status_code == 404
        assert f'{path}"' not in visitor.open().text
    assert visitor.advance("10:00").status_code == 302
    assert "goes no further than 2026-03-09 12:00" in visitor.advance("2026-03-09 12:01").text


def test_every_page_shows_only_its_own_market_and_links_only_within_it():
    """The two start alike, so whatever one has left in a cache would suit the other's keys."""
    first, second = Visitor("First").start(practice()), Visitor("Second").start(practice())
    for visitor in (first, second):
        assert visitor.open().status_code == visitor.open("funding/").status_code == 200
    number = first.deliver(reference="FIRSTS-OWN")
    second.deliver(reference="SECONDS-OWN")
    seen = {}
    for visitor in (first, second):
        responses = {path: visitor.open(path) for path in pages(number)}
        assert {each.status_code for each in responses.values()} <= {200, 302, 400, 403, 404, 409}
        shown = [each.text for each in responses.values() if each.status_code == 200]
        assert len(shown) > 100
        seen[visitor] = "".join(shown)
        links = set(re.findall(r'(?:href|action|hx-get|hx-post)="(/[^"]*)', seen[visitor]))
        links |= {each.url for each in responses.values() if each.status_code == 302}
        assert {url for url in links if not url.startswith((visitor.at, "/static/"))} == {"/"}
    assert ("FIRSTS-OWN" in seen[first], "SECONDS-OWN" in seen[first]) == (True, False)
    assert ("FIRSTS-OWN" in seen[second], "SECONDS-OWN" in seen[second]) == (False, True)


def test_the_trainer_sees_every_page_of_an_attempt_and_changes_nothing(trainer):
    visitor = Visitor("One").start(practice())
    number = visitor.deliver()
    before, row = books_of(visitor), Attempt.objects.values().get()
    assert number in trainer.get(f"{visitor.at}si/{number}/").text
    assert trainer.post(f"{visitor.at}exercise/role/", {"role": "checker"}).status_code == 302
    for path in pages(number):
        assert trainer.get(visitor.at + path).status_code < 500, path
    for path, _view in in_a_market(number):
        if not path.startswith(("api/", "admin/", "language/", "exercise/role/")):
            assert trainer.post(visitor.at + path).status_code in {403, 404}, path
    assert (books_of(visitor), Attempt.objects.values().get()) == (before, row)


def test_a_previewed_file_and_a_checkpoint_stay_with_their_attempt():
    first, second = Visitor("First").start(practice()), Visitor("Second").start(practice())
    file = SimpleUploadedFile(
        "a.csv",
        b"type,counterparty,settlement_date,stock,quantity,payment\nD,C00001,2026-03-02,1,7,FOP\n",
    )
    url = "batch-files/si/"
    preview = first.send(url, file=file)
    key = re.search(r'name="upload" value="(\w+)"', preview.text)[1]
    first.send("checkpoints/", name="Firsts own")

    assert "Firsts own" not in second.open("checkpoints/").text
    assert "Choose a file." in second.send(url, upload=key, step="confirm").text
    second.send("checkpoints/", name="2026-03-02", verb="rewind", step="confirm")
    assert first.send(url, upload=key, step="confirm").status_code == 302


@pytest.mark.skipif(not pdf.can_render(), reason="Pango is NOT INSTALLED")
def test_each_gets_its_own_pdf_of_an_edition_that_has_the_same_id():
    texts = {}
    visitors = {name: Visitor(name).start(practice()) for name in ("FIRST", "SECOND")}
    for name, visitor in visitors.items():
        visitor.deliver(reference=f"{name}-REF", quantity=1, amount=50)
        visitor.advance("23:00")
        links = re.findall(r'href="([^"]+\.pdf)"', visitor.open("reports/", report="CSESI02").text)
        response = visitor.get(links[0])
        texts[name] = (
            links[0].removeprefix(visitor.at),
            PdfReader(io.BytesIO(response.content)).pages[0].extract_text(),
        )
    assert texts["FIRST"][0] == texts["SECOND"][0]
    for name, (_link, text) in texts.items():
        assert re.findall(r"\w+(?=-REF)", text) == [name]


def test_a_run_that_a_request_left_due_is_done_in_the_background_in_its_own_market(monkeypatch):
    first, second = Visitor("First").start(practice()).solve(), Visitor("Second").start(practice())
    before = books_of(second)
    with monkeypatch.context() as patch:
        patch.setattr("ccass.operating.timetable.services.catch_up", lambda *_: None)
        first.advance("12:00")
    assert (first.attempt.is_stale, first.states()) == (True, ["to_do", "to_do"])
    work_in_background()
    assert (first.attempt.is_stale, first.states()) == (False, ["met", "met"])
    assert books_of(second) == before


def test_one_programs_requests_do_not_count_against_anothers_limit(settings):
    first, second = Visitor("First").start(practice()), Visitor("Second").start(practice())
    tokens, settings.RATE_LIMIT = {each: each.token() for each in (first, second)}, 1
    answers = [tokens[each].get(f"{each.at}api/v1/clock/") for each in (first, first, second)]
    assert [each.status_code for each in answers] == [200, 429, 200]


@time_machine.travel("2026-01-01 00:00 +0000")  # So no real time can pass for the event's.
def test_no_page_or_route_of_an_exam_gives_away_its_solution_or_how_a_goal_stands():
    visitor = Visitor("One").start(exam())
    figures, token = visitor.attempt.variant.exercise.figures, visitor.token()
    hidden = [format(figures[name], spelt) for name in ("amount", "left") for spelt in ("f", ",f")]
    hidden += [
        "The amount is",
        "settles only after both",
        "10:07",
        "Hint 1",
        "Goals met",
        "Kept so",
    ]
    number = visitor.deliver(quantity=1, amount=7)
    visitor.send("exercise/", goal=2, value=1)
    responses = {path: visitor.open(path) for path in pages(number)}
    responses |= {path: token.get(visitor.at + path) for path in routes(number)}
    assert sum(each.status_code == 200 for each in responses.values()) > 150
    for path, response in responses.items():
        assert response.status_code < 500, path
        assert not [each for each in hidden if re.search(rf"(?<![\w,.]){each}\b", response.text)], (
            path
        )
    withheld = {path for path, each in responses.items() if "not offered in an exam" in each.text}
    assert withheld == {
        *(
            f"{api}{path}"
            for api in ("", "api/v1/")
            for path in ("forecast/", "funding/", "funding/items/")
        ),
        *("api/v1/funding/days/", "api/v1/exercise/", "checkpoints/"),
        *("exercise/restart/", "exercise/debrief/"),
    }
    assert not re.search("Forecast Batch Run|Funding<|Rewind|Start again", responses[""].text)
    for path in ("checkpoints/", "checkpoints/rewind/"):
        sent = token.post(f"{visitor.at}api/v1/{path}", {"name": "2026-03-02"}, "application/json")
        assert sent.status_code == 403
    assert visitor.send("exercise/restart/").status_code == 403


@pytest.mark.parametrize("minutes", [None, 30])
def test_an_exam_says_how_two_sis_differ_and_only_practice_offers_the_cure(minutes):
    made = the_class().assignments.create(
        source=shipped()["mismatch"].read_bytes(), minutes=minutes
    )
    visitor = Visitor("One").start(made)
    unmatched = set(re.findall(r'href="([^"]+/si/S\d+/)"', visitor.open().text))
    text = "".join(visitor.get(url).text for url in unmatched)
    assert "differs in" in text
    for cure in ("Adopt their terms", "If yours is wrong", "You act next"):
        assert (cure in text) == (minutes is None)


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped())
def test_each_of_the_course_can_be_sat_as_an_exam_with_no_advice_and_is_then_replayed(
    name, trainer
):
    made = the_class().assignments.create(source=shipped()[name].read_bytes(), minutes=30)
    visitor = Visitor("One").start(made)
    for _event in range(3):
        groups = visitor.open().context["groups"]
        assert [task.why for group in groups for task in group.tasks if task.why] == []
        visitor.send("clock/advance/", to="")
    assert not re.search("Hint 1|What to remember|To do", visitor.open("exercise/").text)
    visitor.send("exercise/hand-in/")
    goals = visitor.attempt.variant.exercise.goals
    assert visitor.states() == ["met" if goal.is_never else "missed" for goal in goals]
    moments = trainer.get(f"{visitor.at}exercise/debrief/").context["moments"]
    assert any(line.user for each in moments for line in each.solution)


def test_practice_and_its_debrief_are_closed_while_an_exam_goes_on():
    visitor = Visitor("One").start(practice())
    token, practised = visitor.token(), visitor.at
    visitor.send("exercise/hand-in/")
    visitor.start(exam())
    for path in ("exercise/", "exercise/debrief/"):
        assert visitor.get(practised + path).status_code == 403
    assert token.get(f"{practised}api/v1/exercise/").status_code == 403
    assert visitor.post(reverse("start", args=[practice().pk])).status_code == 403
    visitor.send("exercise/hand-in/")
    assert visitor.get(f"{practised}exercise/debrief/").status_code == 200
    assert visitor.open("exercise/debrief/").status_code == 403
