import datetime as dt
import re

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import get_resolver, reverse

from ccass.books.market.selectors import market_clock
from ccass.books.participants.models import User
from ccass.books.participants.services.tokens import TOKEN, token_create
from ccass.features.instructions.models import Instruction
from ccass.foundation.db.setup import rolled_back
from ccass.foundation.terminal.assistance import assistance_withheld
from ccass.operating.audit.checks import audit
from ccass.practice.demo.cast import PASSWORD
from ccass.practice.exercises.catalogue import folder_of, locate, shipped
from ccass.practice.exercises.figures import USUAL, figures_draw
from ccass.practice.exercises.proving import exercise_prove, run_to_the_end, solution_play
from ccass.practice.exercises.reading import NOT_THE_TRAINEES, exercise_read
from ccass.practice.exercises.selectors import current_exercise, progress_of, serving
from ccass.practice.exercises.services import exercise_begin
from ccass.practice.scenarios.player import step_take
from ccass.practice.scenarios.steps import STEPS
from ccass.practice.scenarios.yaml_reading import MistakeError, read_yaml
from tests.paths import ROOT
from tests.support.addresses import patterns
from tests.support.helpers import advance, client_of, send

pytestmark = [pytest.mark.django_db, pytest.mark.once]
EXAMPLE, FORBIDDING = re.findall(
    r"```yaml\n(.*?)```", (ROOT / "docs/how-to/exercise.md").read_text(), re.DOTALL
)
SOLUTION = EXAMPLE[EXAMPLE.index("solution:") : EXAMPLE.index("goals:")]


def altered(old, new):
    assert EXAMPLE.count(old) == 1
    return EXAMPLE.replace(old, new).encode()


def read(name):
    return exercise_read(shipped()[name].read_bytes())


def states(exercise):
    return [each.state for each in progress_of(exercise).standings]


def take(steps):
    assert [failure for step in steps for failure in step_take("step", step)] == []


# The exercises that are shipped


@pytest.mark.parametrize("name", shipped())
def test_every_goal_fails_at_the_start_and_by_waiting_and_passes_after_the_solution(name):
    with serving(exercise := read(name)):
        exercise_begin(exercise)
        assert set(states(exercise)) == {"to_do"}
        with rolled_back():
            run_to_the_end(exercise)
            assert states(exercise) == ["met" if g.is_never else "missed" for g in exercise.goals]
        assert solution_play(exercise) == []
        assert set(states(exercise)) == {"met"}


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped())
def test_each_is_proved_and_stays_complete_as_the_days_go_by(name):
    exercise = exercise_read(shipped()[name].read_bytes(), seed=1)
    assert exercise_prove(exercise) == []
    with serving(exercise):
        advance(f"{exercise.ends_at + dt.timedelta(days=2):%Y-%m-%d %H:%M}")
    assert set(states(exercise)) == {"met"}


def test_the_course_is_in_both_languages_and_some_need_the_checker():
    exercises = [read(name) for name in shipped()]
    assert len(exercises) >= 16
    assert sum("'by': 'checker'" in str(each.solution) for each in exercises) >= 2
    for each in exercises:
        assert each.figures
        assert len(each.hints) == 3
        assert len(each.wrong_solutions) >= 2
        for text in (
            each.title,
            each.brief,
            each.debrief,
            *each.hints,
            *(g.text for g in each.goals),
        ):
            assert list(text.by_language) == ["en", "zh-hant"]


@pytest.mark.parametrize("name", shipped())
def test_each_gives_exam_candidates_different_figures(name):
    figures = read_yaml(shipped()[name].read_bytes())["figures"]
    assert len({tuple(figures_draw(figures, seed).values()) for seed in range(1, 61)}) >= 50


def test_a_range_with_no_usual_value_starts_from_its_least():
    assert figures_draw({"lots": {"from": "3", "to": "9"}}, USUAL) == {"lots": 3}


def test_nobody_can_log_in_as_the_recipient_whom_an_event_plays(begin):
    begin(shipped()["segregated-account"].read_bytes())
    (user,) = (step["user"] for step in current_exercise().steps if "user" in step)
    client = Client()
    client.post("/login/", {name: user[name] for name in ("username", "password")})
    assert client.get("/recipient/stis/").status_code == 302


def test_an_exam_leaves_the_sum_to_fund_to_be_worked_out(begin):
    maker = begin(shipped()["funding"].read_bytes())
    answer = f"{current_exercise().figures['to_fund']:,.0f}"
    assert answer in maker.get("/").text
    with assistance_withheld():
        for url in ("/", "/exercise/", reverse("funding"), reverse("payments")):
            assert answer not in maker.get(url).text


def test_every_screen_that_is_named_is_in_the_menu():
    titles = {
        getattr(getattr(v, "view_class", None), "title", "") for _, v in patterns(get_resolver())
    }
    titles |= {"Run next event", "Start again"}
    named = {
        name
        for file in shipped().values()
        for name in re.findall(r"\*\*([A-Z][a-z][^*]+)\*\*", file.read_text())
    }
    assert len(named) > 10
    assert named <= titles


CHAIN = """
- si: {as: C09001, type: R, counterparty: B09001, date: 2026-03-02, stock: 202, quantity: 20000, payment: DVP, amount: 1040000}
- si: {as: C09001, type: D, counterparty: B09002, date: 2026-03-02, stock: 202, quantity: 20000, payment: DVP, amount: 1050000}
- advance: 2026-03-02 12:00
"""  # noqa: E501
FIRST = "- si: {as: B09001, type: D, counterparty: C09001, date: 2026-03-02, stock: 101, quantity: 4000, payment: DVP, amount: 273600}"  # noqa: E501


@pytest.mark.parametrize(
    ("name", "steps", "expected"),
    [
        ("chain", f"- hold: {{as: C09001, ref: OTHER-CLIENT}}{CHAIN}", "met met met met"),
        ("chain", CHAIN, "met met to_do missed"),
        ("first-si", FIRST, "met to_do to_do"),
        ("first-si", FIRST.replace("273600", "237600"), "to_do to_do to_do"),
    ],
    ids=["hold", "no-linkage", "input", "wrong-amount"],
)
def test_goals_take_any_right_way_and_no_wrong_one(name, steps, expected):
    exercise_begin(exercise := read(name))
    take(read_yaml(steps.encode()))
    assert states(exercise) == expected.split()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "start"), [("rdp", "15:14"), ("northbound-sale", "18:59")])
def test_the_last_chance_that_the_deadlines_give_is_real(name, start):
    exercise_begin(exercise := read(name))
    advance(start)
    for step in exercise.solution:
        take(
            [{"advance": f"{market_clock().work_at:%Y-%m-%d %H:%M}"} if "advance" in step else step]
        )
    assert set(states(exercise)) == {"met"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "fee"),
    [
        ("short-delivery", {"date": "2026-03-04", "amount": "296.10"}),
        ("northbound-sale", {"date": "2026-03-02", "amount": "14445"}),
    ],
)
def test_a_fail_costs_what_the_debrief_says(name, fee):
    exercise_begin(exercise := read(name))
    advance(f"{fee['date']} 20:00")
    take([{"expect": {"fees": [{"participant": exercise.trainee, "fee": "default", **fee}]}}])


# A trainer's file


def test_the_manuals_example_is_sound():
    assert exercise_prove(exercise_read((EXAMPLE + FORBIDDING).encode())) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("title:", "[title:", "not valid YAML"),
        ("hints:", "hint:", 'Unknown key "hint"'),
        ("trainee: B00001\n", "", "trainee: This is required."),
        ("trainee: B00001", "trainee: [B00001]", "trainee: Expected a plain value"),
        ("trainee: B00001", "trainee: B00001\nmaker_limit: lots", 'maker_limit: "lots" is not'),
        ("zh-hant:", "fr:", 'title: Unknown key "fr"'),
        ("A free delivery", '"\\ud800"', 'an escape is no character in "<unicode string>", line 1'),
        (EXAMPLE, "", "title: This is required."),
        ("  - Open **Input SI**.", "  - [a, b]", "hint 1: Give a text"),
        ("by: 2026-03-02 12:00", "by: noon", 'goal 1: by: "noon" is not a date and time'),
        ("count: 1", "count: one", "goal 1: expect: count: "),
        (
            "{participant: B00001, type",
            "{participant: C00001, type",
            "goal 1: A goal may look only",
        ),
        ("- si: {", "- si: {as: C00001, ", "solution step 1: It must be taken as B00001"),
        ("- si: {", "- holding: {", "solution step 1: Neither the maker nor the checker"),
        ("- advance:", "- wait:", 'solution step 2: Unknown key "wait"'),
        (SOLUTION, "solution: none\n", "solution: Expected a list"),
    ],
)
def test_a_faulty_file_is_refused_with_the_place(old, new, fault):
    with pytest.raises(MistakeError) as told:
        exercise_read(altered(old, new))
    assert fault in str(told.value)


def test_every_faulty_part_is_told_at_once():
    with pytest.raises(MistakeError) as told:
        exercise_read(altered("count: 1", "count: one").replace(b"- advance:", b"- wait:"))
    assert [line.split(":")[0] for line in str(told.value).splitlines()] == [
        "goal 1",
        "solution step 2",
    ]


PAIR = (
    "si_pair: {from: B00001, to: C00001, date: 2026-03-02, stock: 1, quantity: 100, payment: FOP}"
)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("price: 50", "price: free", 'set-up: prices: Row 1, price: "free" is not a number'),
        ("[{id: B00001}, ", "[{id: B00001, colour: red}, ", "set-up: participants: Unknown key"),
        ("count: 1", "count: 0", "goal 1: It is met at the start."),
        ("by: 2026-03-02 12:00", "by: 2026-03-01 12:00", "goal 1: by: That time has passed"),
        (
            "hints:",
            f"steps: [{PAIR}]\nhints:",
            "goal 1: It is met by waiting until 2026-03-02 12:00",
        ),
        ("advance: 2026-03-02 12:00", "advance: 2026-03-02 11:30", "not met after the solution"),
        (
            "by: 2026-03-02 12:00",
            "by: 2026-03-02 11:30",
            "goal 1: The solution misses it at 2026-03-02 11:30",
        ),
        ("trainee: B00001", "trainee: B00001\nmaker_limit: 1", "count expected 1, actual 0"),
        ("by: 2026-03-02 12:00", "by: 2062-03-02 12:00", "goal 1: by: Give a time within 31 days"),
        ("- si: {", "- si: {by: checker, ", "solution step 1 (si): You do not have the right"),
        ("counterparty: C00001", "counterparty: C00009", "solution step 1 (si): counterparty: "),
    ],
)
def test_an_unsound_exercise_is_not_proved(old, new, fault):
    (told,) = exercise_prove(exercise_read(altered(old, new)))
    assert fault in told


def test_a_goal_must_stay_met():
    text = altered("settled_on: 2026-03-02", "status: matched")
    text = text.replace(b"advance: 2026-03-02 12:00", b"advance: 2026-03-02 11:30")
    (told,) = exercise_prove(exercise_read(text))
    assert "goal 1: It is met, but no longer at 2026-03-02 12:00" in told


def test_every_step_open_to_a_solution_is_taken_by_a_named_user():
    for name in STEPS.keys() - NOT_THE_TRAINEES - {"advance"}:
        with pytest.raises(MistakeError, match=r"The keys are (.*, )?as, by\b"):
            STEPS[name]({"unknown": ""})


def test_each_file_has_a_folder_of_its_own(tmp_path):
    (mine := tmp_path / "rdp.yaml").write_text(EXAMPLE)
    assert locate(str(mine)) == mine.resolve()
    assert locate(str(tmp_path)) is locate("no-such-exercise") is None
    files = [*shipped().values(), mine, tmp_path / "other/rdp.yaml"]
    assert len({folder_of(file) for file in files}) == len(files)


# The screens and the routes


@pytest.fixture
def begin(settings, tmp_path):
    """Makes the market that of an exercise, and gives a client that is logged in as its maker."""

    def begun(data=None):
        (file := tmp_path / "exercise.yaml").write_bytes(data or EXAMPLE.encode())
        settings.EXERCISE, settings.ROOT_URLCONF = str(file), "ccass.site.exercise_urls"
        exercise_begin(current_exercise())
        return log_in("maker")

    return begun


def log_in(name):
    _, token = token_create(
        actor=User.objects.get(username=name).actor, record=TOKEN.make(name="t")
    )
    client = Client(headers={"Authorization": f"Bearer {token}"})
    assert client.post("/login/", {"username": name, "password": PASSWORD}).url == "/exercise/"
    return client


def test_another_market_has_no_exercise(broker):
    for url in (
        "/exercise/",
        "/exercise/restart/",
        "/api/v1/exercise/",
        "/api/v1/exercise/restart/",
    ):
        assert broker.get(url).status_code == broker.post(url).status_code == 404
    assert "xercise" not in broker.get("/si/").text + Client().get("/login/").text


def test_the_goals_are_ticked_as_the_books_change_and_looking_writes_nothing(begin):
    maker = begin()
    assert 'value="checker"' in Client().get("/login/").text
    with CaptureQueriesContext(connection) as queries:
        page = maker.get("/exercise/").text
    assert all(query["sql"].startswith("SELECT") for query in queries)
    for shown in (
        "Goals met: 0 of 1.",
        ">To do<",
        '<strong><a href="/si/input/">Input SI</a>',
        "Hint 1 of 1",
    ):
        assert shown in page
    assert "What to remember" not in page
    assert re.search(r'<nav.*href="/exercise/".*</nav>', page, re.DOTALL)

    take(current_exercise().solution)
    assert "The exercise is complete." in maker.get("/si/").text
    assert all(shown in maker.get("/exercise/").text for shown in (">Met<", "What to remember"))
    told = send(maker, "get", "exercise/").json()
    assert (told["title"], told["state"]) == ("A free delivery", "met")
    assert told["goals"] == [
        {"text": "Settle it by noon.", "by": "2026-03-02T12:00:00+08:00", "state": "met"}
        | {"final": True, "never": False, "broken_at": None, "takes_answer": False, "answer": None}
    ]


def test_texts_are_in_the_readers_language_and_stay_text(begin):
    harm = "<script>x</script> [a](javascript:x)"
    maker = begin(altered("Open **Input SI**.", harm).replace(b"Settle it by noon.", harm.encode()))
    page = maker.get("/exercise/", headers={"Accept-Language": "zh-hant"}).text
    assert "毋須付款的交付" in page
    assert "Deliver 100 shares" in page
    assert page.count("&lt;script&gt;x&lt;/script&gt; [a](javascript:x)") == 2


def test_a_missed_deadline_offers_to_start_again_and_that_restores_the_scene(begin):
    scene = f"steps: [{PAIR.replace('100', '7')}, advance: 2026-03-02 11:10]\nhints:"
    maker, checker = begin(altered("hints:", scene)), log_in("checker")
    start = list(Instruction.objects.values())
    take(current_exercise().solution[:1])
    advance("11:59")
    assert "/exercise/restart/" not in maker.get("/si/").text
    advance("12:00")
    page = maker.get("/si/").text
    assert "A deadline has been missed." in page
    assert "/exercise/restart/" in page
    assert "will be discarded" in maker.get("/exercise/restart/").text
    assert Instruction.objects.count() > len(start)

    assert "Goals met: 0 of 1." in maker.post("/exercise/restart/", follow=True).text
    assert list(Instruction.objects.values()) == start
    assert "<time>11:10</time>" in checker.get("/exercise/").text
    advance("12:00")
    assert send(checker, "post", "exercise/restart/").json()["state"] == "to_do"
    assert not [finding for finding in audit() if finding.faults]


def test_nobody_else_sees_the_exercise_or_starts_it_again(begin):
    begin()
    other, powerless = client_of("C00001", "clock_advance si_enquire"), client_of("B00001", "")
    assert "xercise" not in other.get("/si/").text
    for prefix, refusal in (("", 302), ("/api/v1", 401)):
        for client, status in ((other, 404), (Client(), refusal)):
            assert client.get(f"{prefix}/exercise/").status_code == status
            assert client.post(f"{prefix}/exercise/restart/").status_code == status
        assert powerless.post(f"{prefix}/exercise/restart/").status_code == 403
