import datetime as dt
import re
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import pytest
import time_machine
from django.urls import reverse
from django.utils import timezone

from ccass.core.calendar import HONG_KONG
from ccass.practice.classroom import background, folders
from ccass.practice.classroom.models import Attempt
from ccass.practice.classroom.services import attempts
from tests.support.classroom import (
    EXERCISE,
    PASSWORD,
    Visitor,
    exam,
    of_class,
    practice,
    the_class,
    work_in_background,
)

pytestmark = pytest.mark.once


def later(minutes):
    return time_machine.travel(timezone.now() + dt.timedelta(minutes=minutes))


def text_of(page):
    return " ".join(re.sub("<[^>]+>", " ", page.text).split())


def test_practice_is_marked_live_and_its_debrief_sets_the_work_beside_the_solution(trainer):
    visitor = Visitor("One").start(practice())
    assert "The amount is HKD 100,500.00." in visitor.open("exercise/").text
    assert visitor.open("exercise/debrief/").status_code == 409
    visitor.deliver(quantity=200)
    visitor.send("exercise/", goal=2, value="48,000")
    assert "One In progress Mon 09:00 To do Answered" in text_of(
        trainer.get(of_class("board", practice()))
    )

    debrief = visitor.get(visitor.send("exercise/hand-in/").url)
    assert visitor.states() == ["missed", "missed"]
    assert "The answer given is 48,000. The books give 50,000." in text_of(debrief)
    first, *_, last = debrief.context["moments"]
    assert [(line.user, line.terms.get("quantity")) for line in first.own if line.user] == [
        ("maker", "200"),
        ("maker", None),
    ]
    assert [line.user for line in first.solution if line.user] == ["maker", "checker", "maker"]
    assert [list(line.differing) for line in first.own if line.user] == [["quantity"], []]
    assert "Settled" in last.solution[-1].what
    assert not [
        line for each in debrief.context["moments"] for line in each.own if "Settled" in line.what
    ]
    assert "To do" not in visitor.open("exercise/").text
    assert "has been handed in" in visitor.advance("10:00").text


def test_a_replay_puts_a_runs_outcome_before_that_minutes_acts_and_runs_on_past_the_hand_in():
    visitor = Visitor("One").start(practice())
    visitor.advance("10:10")
    number = visitor.deliver(amount=7)
    visitor.send("exercise/role/", role="checker")
    visitor.authorise(number)
    visitor.advance("11:30")
    visitor.send("exercise/role/", role="maker")
    visitor.deliver(f"si/{number}/change/")
    moments = visitor.get(visitor.send("exercise/hand-in/").url).context["moments"]
    own = {
        f"{each.at.astimezone(HONG_KONG):%R}": [e.what for e in each.own if e.number == number]
        for each in moments
    }
    assert own["11:30"] == ["SI or ISI · Left by a run · The two SIs differ", "SI or ISI · Changed"]
    assert "11:30" in text_of(visitor.open("clock/"))

    visitor.start(practice()).solve()
    moments = visitor.get(visitor.send("exercise/hand-in/").url).context["moments"]
    assert moments[-1].own == moments[-1].solution != []


def test_starting_twice_gives_one_attempt_and_starting_again_gives_a_new_market():
    visitor = Visitor("One").start(practice())
    number, first = visitor.deliver(), visitor.attempt
    assert visitor.start(practice()).attempt == first
    visitor.at = visitor.send("exercise/restart/").url.removesuffix("exercise/")
    assert visitor.open(f"si/{number}/").status_code == 404
    assert [each.stage for each in Attempt.objects.all()] == ["discarded", "open"]
    assert "has been discarded" in visitor.post(f"{first.address}clock/advance/").text


def test_a_rewind_takes_back_the_answer_and_the_marks_and_the_event_is_played_again():
    visitor = Visitor("One").start(practice()).solve()
    visitor.advance("12:00")
    assert visitor.states() == ["met", "met"]
    assert (
        visitor.send("checkpoints/", name="2026-03-02", verb="rewind", step="confirm").url
        == visitor.at
    )
    assert (visitor.states(), visitor.attempt.marks[1]["answer"]) == (["to_do", "to_do"], "")
    visitor.solve().advance("12:00")
    assert visitor.states() == ["met", "met"]


def test_a_pair_shares_practice_as_one_user_each_and_sits_exams_alone(trainer):
    maker, checker = Visitor("Maker"), Visitor("Checker")
    trainer.post(of_class("trainee", maker.trainee), {"checker": checker.trainee.pk.hex})
    assert checker.start(practice()).at == maker.start(practice()).at
    assert maker.send("exercise/role/", role="checker").status_code == 403
    number = maker.deliver()
    assert maker.authorise(number).status_code == checker.open("si/input/").status_code == 403
    checker.authorise(number)
    checker.advance("12:00")
    assert maker.states() == ["met", "missed"]
    shared = maker.attempt

    assert maker.start(exam()).at != checker.start(exam()).at
    assert checker.get(maker.at).status_code == 404
    assert (
        trainer.post(
            of_class("trainee", maker.trainee), {"checker": maker.trainee.pk.hex}
        ).status_code
        == 400
    )
    trainer.post(of_class("trainee-remove", maker.trainee))
    assert set(Attempt.objects.all()) == {shared, checker.attempt}
    assert Attempt.objects.get(pk=shared.pk).maker == checker.trainee


def test_each_candidate_has_figures_of_their_own_which_are_ready_before_they_start():
    visitors = [Visitor(f"Desk {number}") for number in range(3)]
    work_in_background()
    ready = set(exam().variants.all())
    for each in visitors:
        each.start(exam())
    assert {each.attempt.variant for each in visitors} == ready
    assert len({each.figures for each in (*ready, practice().variants.get())}) == 4
    assert all(
        str(each.attempt.variant.exercise.brief)[:20] in each.open("exercise/").text
        for each in visitors
    )
    assert Visitor("Late").start(exam()).attempt.variant not in ready


def test_an_exam_has_one_attempt_unless_the_trainer_allows_another(trainer):
    visitor = Visitor("One").start(exam()).solve()
    assert "Goals met" not in text_of(visitor.open("exercise/"))
    assert not re.search(r"\d of 2", visitor.get("/").text)
    assert "2 of 2" in visitor.get(visitor.send("exercise/hand-in/").url).text
    assert "one attempt" in visitor.post(reverse("start", args=[exam().pk])).text
    first = visitor.attempt
    trainer.post(of_class("let-start-again", first))
    assert "2 of 2" not in visitor.get("/").text
    assert visitor.start(exam()).attempt.variant != first.variant
    assert visitor.attempt.minutes_left == 30


def test_when_time_runs_out_it_is_marked_as_it_stands_and_more_time_opens_it_as_it_was(trainer):
    visitor = Visitor("One").start(exam())
    number, token = visitor.deliver(), visitor.token()
    trainer.post(of_class("more-time", visitor.attempt), {"minutes": 5})
    with later(34):
        assert "Minutes left: 1." in visitor.open("exercise/time/").text
    with later(36):
        assert "has run out" in visitor.advance("10:00").text
        assert token.post(f"{visitor.at}api/v1/clock/advance/").status_code == 409
        work_in_background()
        assert (visitor.attempt.is_final, visitor.states()) == (True, ["missed", "missed"])

        assert (
            "must be from 1 to 600"
            in trainer.post(of_class("more-time", visitor.attempt), {"minutes": 0}).text
        )
        trainer.post(of_class("more-time", visitor.attempt), {"minutes": 10})
        work_in_background()
        assert (visitor.attempt.minutes_left, visitor.states()) == (10, ["to_do", "to_do"])
        visitor.send("exercise/role/", role="checker")
        visitor.authorise(number)
        trainer.post(of_class("collect", visitor.attempt))
        assert visitor.states() == ["met", "missed"]
    practising = visitor.start(practice()).attempt
    assert "Only an exam" in trainer.post(of_class("more-time", practising), {"minutes": 5}).text


def test_a_write_whose_process_died_before_marking_it_is_marked_after_the_restart():
    visitor = Visitor("One").start(practice()).solve()
    with patch.object(attempts, "_marks", side_effect=SystemExit), pytest.raises(SystemExit):
        visitor.advance("12:00")
    assert visitor.states() == ["to_do", "to_do"]
    work_in_background()
    assert visitor.states() == ["met", "met"]


def test_an_exam_never_gives_a_variant_that_its_solution_does_not_solve(trainer):
    """Its solution is right for one price in two, and then for no price but the usual."""
    for number, prices in enumerate(("50.25, 50.25, 50.25, 50.25, 48.10", "50.25")):
        source = EXERCISE.replace(b"50.25, 48.10, 51.35", prices.encode())
        wrong = b"amount: $wrong}\n  - authorise"
        source = source.replace(b"amount: $amount}\n  - authorise", wrong)
        formula = b"quantity * 50.25" if number == 0 else b"2000 * 50.25 + held - 50000"
        source = source.replace(b"  left:", b"  wrong: " + formula + b"\n  left:")
        made = the_class().assignments.create(source=source, minutes=5)
        page = Visitor(f"Desk {number}").press_start(made)
        if number == 0:
            assert "price 50.25" in made.variants.get().figures
    assert "Tell your trainer." in page.text
    assert re.search(
        r"line \d+: goal 1: The solution misses it", trainer.get(of_class("board", made)).text
    )


def test_nobody_can_become_an_operator_that_an_exercise_has_added():
    step = f"steps:\n  - user: {{username: boss, password: {PASSWORD}, rights: operate}}\nevents:"
    made = the_class().assignments.create(
        source=EXERCISE.replace(b"\nevents:", f"\n{step}".encode())
    )
    visitor = Visitor("One").start(made)
    assert visitor.send("login/", username="boss", password=PASSWORD).status_code == 404
    visitor.send("exercise/role/", role="boss")
    assert visitor.open().context["user"].username == "maker"


def test_no_request_waits_for_a_market_to_be_prepared_and_the_wanted_one_comes_first():
    _earlier, wanted = (the_class().assignments.create(source=EXERCISE, minutes=n) for n in (5, 6))
    visitor, url = Visitor("One"), reverse("start", args=[wanted.pk])
    asking = {"HX-Request": "true"}
    assert "is being prepared" in visitor.post(url).text
    assert (visitor.post(url, headers=asking).status_code, wanted.variants.count()) == (204, 0)
    background.workers()["preparing"].step()
    opened = visitor.post(url, headers=asking).headers["HX-Redirect"]
    assert "Minutes left: 6." in visitor.get(opened).text
    wanted.delete()
    assert visitor.post(url, headers=asking).headers["HX-Redirect"] == "/"


def test_a_removed_trainees_figures_are_given_to_nobody_else(trainer):
    first = Visitor("First").start(exam())
    seen = first.attempt.variant
    trainer.post(of_class("trainee-remove", first.trainee))
    assert Visitor("Second").start(exam()).attempt.variant != seen
    assert [each.name for each in folders.scene_folder(seen).iterdir()] == [folders.SOLVED]


def test_an_input_does_the_runs_that_are_still_due_and_is_then_taken():
    visitor = Visitor("One").start(practice())
    with patch("ccass.operating.timetable.services.catch_up"):
        visitor.advance("11:00")
    assert visitor.deliver() == "S00000002"


def test_the_marking_thread_passes_over_an_attempt_that_a_request_holds():
    held, free = (Visitor(name).start(practice()).attempt for name in ("Held", "Free"))
    Attempt.objects.update(is_stale=True)
    holding = folders.held(held.pk)
    with ThreadPoolExecutor(1) as request:
        request.submit(holding.__enter__).result()
        background.workers()["marking"].step()
        request.submit(holding.__exit__, None, None, None).result()
    assert [Attempt.objects.get(pk=each.pk).is_stale for each in (held, free)] == [True, False]


def test_one_trainee_cannot_use_up_the_classrooms_attempts(monkeypatch):
    monkeypatch.setattr(attempts, "MOST_TRIES", 1)
    visitor = Visitor("One").start(practice())
    assert "which is the limit" in visitor.send("exercise/restart/").text
    assert visitor.attempt.is_open


def test_a_new_secret_or_a_removal_ends_the_trainees_tokens(trainer):
    maker, checker = Visitor("Maker"), Visitor("Checker")
    trainer.post(of_class("trainee", maker.trainee), {"checker": checker.trainee.pk.hex})
    for visitor, name in ((checker, "trainee-remove"), (maker, "trainee-secret")):
        token, url = visitor.start(practice()).token(), f"{visitor.at}api/v1/clock/"
        assert token.get(url).status_code == 200
        trainer.post(of_class(name, visitor.trainee))
        assert token.get(url).status_code == 401
