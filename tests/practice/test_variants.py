"""An exercise's figures, questions and events, and the lines of its faults."""

import re
from decimal import Decimal

import pytest
from django.db import connection

from ccass.books.market.models import Alert
from ccass.books.market.selectors import market_clock
from ccass.books.participants.models import Participant
from ccass.books.settlement.models import Position
from ccass.core.actors import SYSTEM
from ccass.core.calendar import HONG_KONG
from ccass.features.instructions.models import Instruction
from ccass.foundation.db.setup import migrate_if_needed, using_file
from ccass.practice.checkpoints.services import NAME, checkpoint_keep, checkpoint_return
from ccass.practice.demo.cast import PASSWORD
from ccass.practice.exercises.events import events_undone
from ccass.practice.exercises.figures import figures_draw
from ccass.practice.exercises.lines import with_lines
from ccass.practice.exercises.proving import variants_prove
from ccass.practice.exercises.reading import exercise_read
from ccass.practice.exercises.selectors import current_exercise, progress_of
from ccass.practice.exercises.services import exercise_begin
from ccass.practice.scenarios.player import step_take
from ccass.practice.scenarios.yaml_reading import MistakeError, read_yaml
from tests.support.classroom import EXERCISE
from tests.support.helpers import advance, client_of, held, logged_in, send
from tests.support.stepping import step

pytestmark = pytest.mark.once
in_a_market = pytest.mark.django_db

FILE = """\
title: A question
rules: 2026
start: 2026-03-02 09:00
trainee: B00001
figures:
  quantity: {from: 1000, to: 9000, step: 1000, usual: 2000}
  price:
    one_of: [50.25, 48.10]
  amount: quantity * price
participants:
  - {id: B00001}
  - {id: C00001, name: The custodian}
securities:
  - {code: "00002", price: 7}
  - code: "00001"
    price: 50
holdings:
  - {participant: B00001, stock: "00001", quantity: $quantity}
parameters:
  seed: 3
  si_tolerance: 10
events:
  - at: 2026-03-02 09:47
    steps:
      - broadcast: {text: Good morning}
      - si:
          as: C00001
          type: R
          counterparty: B00001
          date: 2026-03-02
          stock: "00001"
          quantity: $quantity
          payment: DVP
          amount: $amount
brief: |
  Deliver $quantity shares.
  They are against HKD ${amount}, which is not US$5.
hints:
  - Open Input SI.
  - Run the clock.
solution:
  - si: {type: D, counterparty: C00001, date: 2026-03-02, stock: 1, quantity: $quantity,
         payment: DVP, amount: $amount}
  - answer: {goal: 2, value: $quantity}
  - advance: 2026-03-02 10:30
wrong_solutions:
  - mistake: Only answers.
    loses: [1]
    steps:
      - answer: {value: $quantity, goal: 2}
goals:
  - text: Settle it.
    by: 2026-03-02 10:30
    expect:
      instructions:
        - {participant: B00001, status: unmatched, count: 0}
        - {participant: B00001, type: D, settled_on: 2026-03-02, count: 1}
  - text: How many have you?
    by: 2026-03-02 09:30
    ask:
      balances: {participant: B00001, stock: "00001"}
"""
EVENT = FILE[FILE.index("  - at: ") : FILE.index("brief:")]
ASKED_BY = "    by: 2026-03-02 09:30\n"


def altered(*changes):
    text = FILE
    for old, new in changes:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


def with_event(time, *steps):
    return altered((EVENT, f"  - {{at: 2026-03-02 {time}, steps: [{', '.join(steps)}]}}\n"))


def draw(text, seed=0):
    return figures_draw(read_yaml(text.encode()), seed)


def fault_of(text):
    with pytest.raises(MistakeError) as told:
        exercise_read(text.encode())
    return str(told.value)


@pytest.fixture
def begin(settings, tmp_path):
    """Makes the market that of an exercise, and gives a client that is logged in as its maker."""

    def begun(text=FILE):
        (file := tmp_path / "exercise.yaml").write_text(text)
        settings.EXERCISE, settings.ROOT_URLCONF = str(file), "ccass.site.exercise_urls"
        exercise_begin(current_exercise(), PASSWORD)
        return logged_in(Participant.objects.get(pk="B00001").users.get(username="maker"))

    return begun


def goal(number):
    return progress_of(current_exercise()).standings[number - 1]


def move(quantity):
    step("ati", as_="B00001", stock=1, from_account=1, to_account=2, quantity=quantity)


# Figures


@pytest.mark.parametrize(
    ("given", "usual", "every"),
    [
        ("{from: 10, to: 40, step: 10, usual: 30}", "30", "10 20 30 40"),
        ("{from: 1, to: 3}", "1", "1 2 3"),
        ("{from: -0.50, to: 0.30, step: 0.25}", "-0.50", "-0.50 -0.25 0.00 0.25"),
        ("{one_of: [50.25, 48.10]}", "50.25", "50.25 48.10"),
        ("{one_of: [00101, 202, DVP]}", "00101", "00101 202 DVP"),
    ],
)
def test_a_figure_has_its_usual_value_and_seeds_give_all_its_others(given, usual, every):
    assert str(draw(f"x: {given}")["x"]) == usual
    assert {str(draw(f"x: {given}", seed)["x"]) for seed in range(1, 60)} == set(every.split())


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("0.1 + 0.2", "0.3"),
        ("x * 1.10", "7.70"),
        ("-(x - 10) / 2", "1.5"),
        ("x // 2", "3"),
        ("round(x * 0.375, 2)", "2.63"),
        ("round(x, 2)", "7.00"),
        ("min(x, 3) + max(x, 3)", "10"),
    ],
)
def test_a_formula_is_worked_out_in_decimals(formula, value):
    assert str(draw(f"x: '7'\ny: '{formula}'")["y"]) == value


def test_a_formula_may_have_a_word_processors_signs():
    assert figures_draw({"a": "9 × 4 ÷ 2 – 3 − 1"}, 0) == {"a": 14}


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        ("Big: '1'", "Big: Name a figure with small letters"),
        ("x: [1, 2]", "x: Expected keys and values"),
        ("x: {from: 1}", "x: to: "),
        ("x: {from: 1, to: 2, by: 1}", 'x: Unknown key "by"'),
        ("x: {from: one, to: 2}", 'x: from: "one" is not a plain number'),
        ("x: {from: 2, to: 1}", 'a "to" that is not below "from"'),
        ("x: {from: 1, to: 2, step: 0}", 'Give a "step" above 0'),
        ("x: {one_of: []}", "x: List at least one plain value"),
        ("x: {one_of: [[1]]}", "x: List at least one plain value"),
        ("x: {one_of: 1}", "x: Expected a list"),
        ("x: {one_of: [1], usual: 1}", 'x: Unknown key "usual"'),
        ("x: y + 1, y: '1'", 'x: No number called "y" is among the figures above it'),
        ("x: {one_of: [DVP]}, y: x + 1", 'y: No number called "x"'),
        ("x: '1', y: $x + 1", "y: A formula has numbers, the names of figures with no $"),
        ("x: 2 ** 3", "x: A formula has numbers"),
        ("x: abs(1)", "x: A formula has numbers"),
        ("x: round(1)", "x: A formula has numbers"),
        ("x: ''", "x: A formula has numbers"),
        ("x: 1e3", '"1e3" is not a plain number'),
        ("x: 1 / 0", "x: It divides by 0"),
        ("x: 'round(1, 99)'", "cannot be rounded so"),
        ("x: 100000000 * 10000000", "x: It is too large"),
        pytest.param(f"x: {'1+' * 100}1", "x: A formula has at most 200 characters", id="long"),
    ],
)
def test_a_faulty_figure_is_refused_by_name(given, fault):
    told = fault_of(
        altered((FILE[FILE.index("figures:") : FILE.index("participants:")], ""))
        + f"figures: {{{given}}}"
    )
    assert told.startswith("figures: ")
    assert fault in told


def test_a_figure_has_commas_for_a_reader_and_none_for_the_books():
    exercise = exercise_read(FILE.encode())
    assert str(exercise.brief).splitlines() == [
        "Deliver 2,000 shares.",
        "They are against HKD 100,500.00, which is not US$5.",
    ]
    assert exercise.market["holdings"][0]["quantity"] == "2000"
    assert exercise.events[0].steps[1]["si"]["amount"] == "100500.00"


def test_a_name_that_is_no_figure_is_refused():
    assert '"$amuont" is used, and is not one' in fault_of(altered(("${amount}", "$amuont")))


@pytest.mark.parametrize("written", [b"HK$price", b"US$$price", b"HK${price}"])
def test_a_currencys_dollar_sign_is_not_taken_for_a_figures(written):
    with pytest.raises(MistakeError, match='Write "HKD'):
        exercise_read(EXERCISE.replace(b"HKD $price", written))


def test_a_fraction_of_a_second_is_dropped_from_each_time():
    times = re.sub(rb"((?:by|at): 2026-03-02 \d\d:\d\d)", rb"\1:00.5", EXERCISE)
    assert times != EXERCISE
    assert repr(exercise_read(times)) == repr(exercise_read(EXERCISE))


def test_a_file_without_figures_keeps_every_dollar_sign():
    brief = "Pay HK$100, $$ and ${fee} by $noon."
    plain = altered((FILE[FILE.index("figures:") : FILE.index("participants:")], ""))
    plain = re.sub(r"\$(quantity|amount|\{amount\})", "100", plain).replace("Run the clock.", brief)
    usual, other = (exercise_read(plain.encode(), seed) for seed in (0, 7))
    assert str(usual.hints[1]) == brief
    assert usual.scene == other.scene


def test_a_seed_always_gives_the_same_variant_whatever_other_figures_there_are():
    def variant(seed, text=FILE):
        return exercise_read(text.encode(), seed)

    assert variant(5).scene == variant(5).scene
    assert len({variant(seed).scene for seed in range(1, 13)}) > 6
    # An exam that is under way must keep its figures through an upgrade.
    assert [int(variant(seed).figures["quantity"]) for seed in (1, 2, 3)] == [2000, 5000, 6000]
    more = altered(("figures:\n", "figures:\n  other: {from: 1, to: 9}\n"))
    assert variant(5, more).figures.items() > variant(5).figures.items()


@in_a_market
def test_a_sound_file_is_proved_and_leaves_the_market_empty():
    assert variants_prove(FILE.encode(), sampled=1) == []
    assert not Participant.objects.filter(pk="B00001").exists()


@in_a_market
def test_the_variant_that_is_unsound_is_named_with_its_figures():
    data = altered(("{goal: 2, value: $quantity}", "{goal: 2, value: 2000}")).encode()
    drawn = exercise_read(data, 2).figures
    assert variants_prove(data, sampled=1) == []  # That variant has the usual quantity.
    (told,) = variants_prove(data)
    assert told.startswith("goal 2: The solution misses it")
    assert f"the answer is 2000.00, and the books give {drawn['quantity']}" in told
    assert told.endswith(f" [variant 2, {', '.join(f'{n} {v}' for n, v in drawn.items())}]")


@in_a_market
def test_a_variant_that_cannot_be_read_is_named():
    second = exercise_read(FILE.encode(), 2).figures["quantity"]
    data = altered(("participants:", f"  share: 1 / (quantity - {second})\nparticipants:")).encode()
    assert variants_prove(data) == [
        "figures: share: It divides by 0, or cannot be rounded so. [variant 2]"
    ]


# Questions


def answer(client, value, number=2):
    return send(client, "post", "exercise/answers/", {"goal": number, "value": value})


@in_a_market
@pytest.mark.parametrize(("last", "state"), [(2000, "met"), (2001, "missed")])
def test_the_last_answer_is_the_one_that_is_marked_at_the_deadline(begin, last, state):
    maker = begin()
    assert (goal(2).state, goal(2).takes_answer, goal(2).answer) == ("to_do", True, None)
    answer(maker, "1999")
    told = answer(maker, "2000").json()["goals"][1]
    assert (told["state"], told["final"], Decimal(told["answer"])) == ("to_do", False, 2000)
    assert (goal(2).label, goal(2).right_answer) == ("Answered", None)
    answer(maker, str(last))
    advance("09:30")
    assert (goal(2).state, goal(2).answer, goal(2).right_answer) == (state, last, 2000)


@in_a_market
def test_an_answer_may_be_typed_as_a_screen_shows_it(begin):
    maker = begin()
    for typed in ("2,000", "2000.00", "-2,000.00", "HKD 2,000.00 DR", "hk$2000", " 2,000.00 CR "):
        answer(maker, "1")
        assert Decimal(answer(maker, typed).json()["goals"][1]["answer"]) == 2000, typed


@in_a_market
def test_the_page_takes_an_answer_and_keeps_what_was_mistyped(begin):
    maker = begin()
    assert "2,000" not in maker.get("/exercise/").text.partition('id="goals"')[2]
    page = maker.post("/exercise/", {"goal": 2, "value": "<two>"}).text
    assert 'value="&lt;two&gt;" aria-invalid="true"' in page
    assert goal(2).answer is None
    page = maker.post("/exercise/", {"goal": 2, "value": "1500"}, follow=True).text
    assert "Your answer to goal 2 was kept." in page
    assert 'value="1,500"' in page
    assert "The books give" not in page
    advance("09:30")
    page = maker.get("/exercise/").text
    assert "The answer given is 1,500." in page
    assert "The books give 2,000." in page
    assert 'name="value"' not in page


@in_a_market
def test_an_answer_is_refused_unless_it_is_the_trainees_figure_for_an_open_question(begin):
    maker = begin()
    for number, value, code in ((1, "1", "not_found"), (3, "1", "not_found"), (2, "", "required")):
        assert answer(maker, value, number).json()["errors"][0]["code"] == code
    assert answer(maker, "lots").json()["errors"][0]["code"] == "invalid"
    assert answer(client_of("C00001"), "2000").status_code == 404
    advance("09:30")
    assert answer(maker, "2000").json()["errors"][0]["code"] == "closed"
    assert "has passed" in maker.post("/exercise/", {"goal": 2, "value": "2000"}).text
    assert (goal(2).state, goal(2).answer) == ("missed", None)


@in_a_market
def test_an_answer_can_be_due_before_the_books_give_the_figure(begin):
    maker = begin(altered((ASKED_BY, f"{ASKED_BY}    answer_by: 2026-03-02 09:10\n")))
    advance("09:10")
    assert answer(maker, "1700").status_code == 200
    advance("09:11")
    assert answer(maker, "2000").json()["errors"][0]["code"] == "closed"
    assert (goal(2).takes_answer, goal(2).final, goal(2).right_answer) == (False, False, None)
    move(300)
    advance("09:30")
    assert (goal(2).state, goal(2).right_answer) == ("met", 1700)


@in_a_market
def test_the_figure_is_kept_as_it_was_at_the_deadline(begin):
    answer(begin(altered((ASKED_BY, ASKED_BY.replace("09:30", "09:20")))), "2000")
    advance("09:25")
    move(300)
    assert (held(), goal(2).state, goal(2).right_answer) == (1700, "met", 2000)


ASKED = 'balances: {participant: B00001, stock: "00001"}'


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (ASKED, "{}", "goal 2: ask: Name one table, with one row."),
        (ASKED, "si: {participant: B00001, ref: A, figure: status}", "figure: Give one of amount"),
        (ASKED, "transfers: {participant: B00001, ref: A}", "has no figure to ask for"),
        (ASKED, ASKED.replace("B0", "C0"), "goal 2: A goal may look only at the books of B00001"),
        (ASKED, ASKED.replace("}", ", quantity: 1}"), 'goal 2: ask: Unknown key "quantity"'),
        (ASKED_BY, f"{ASKED_BY}    expect: {{}}\n", 'Give either "ask" or "expect"'),
        (ASKED_BY, f"{ASKED_BY}    answer_by: 2026-03-02 09:31\n", 'not be later than "by"'),
    ],
)
def test_a_faulty_question_is_refused(old, new, fault):
    assert fault in fault_of(altered((old, new)))


# Events


def their_sis():
    times = Instruction.objects.filter(participant="C00001").values_list("input_at", flat=True)
    return [f"{each.astimezone(HONG_KONG):%H:%M}" for each in times]


@in_a_market
def test_an_event_is_played_at_its_time_and_nothing_tells_of_it_before(begin):
    maker = begin()
    advance("09:46")
    for url in ("/", "/exercise/", "/clock/advance/", "/api/v1/clock/", "/api/v1/exercise/"):
        page = maker.get(url)
        assert page.status_code == 200
        assert "09:47" not in page.text
        assert "Good morning" not in page.text
    assert "T10:00" in send(maker, "get", "clock/").text
    assert their_sis() == []
    assert send(maker, "post", "clock/advance/", {}).status_code < 300
    assert (f"{market_clock().read().now:%H:%M}", their_sis()) == ("10:00", ["09:47"])
    advance("12:00")
    assert their_sis() == ["09:47"]


@in_a_market
@pytest.mark.parametrize(("time", "status"), [("09:59", "matched"), ("10:00", "unmatched")])
def test_an_event_comes_after_the_run_of_the_same_minute(begin, time, status):
    begin(altered(("09:47", time)))
    step_take("step", current_exercise().solution[0])
    advance("10:00")
    assert list(Instruction.objects.values_list("state", flat=True)) == [status, status]


@in_a_market
@pytest.mark.parametrize(("time", "figure"), [("09:30", 5), ("09:31", 2000)])
def test_an_event_comes_before_the_deadline_of_the_same_minute(begin, time, figure):
    begin(with_event(time, "holding: {participant: B00001, stock: 1, quantity: 5}"))
    advance("10:00")
    assert (held(), goal(2).right_answer) == (5, figure)


@in_a_market
def test_an_event_that_closes_a_day_moves_what_is_due(begin):
    text = with_event("09:47", "close_day: 2026-03-02").replace("03-02 09:00", "02-26 15:00")
    sale = "trade: {seller: B00001, buyer: B00002, stock: 1, quantity: 100, price: 50}"
    text = text.replace("  - {id: B00001}\n", "  - {id: B00001}\n  - {id: B00002}\n")
    begin(f"{text}steps: [{sale}]")
    advance("12:00")
    assert {str(each.due) for each in Position.objects.all()} == {"2026-03-03"}
    assert held() == 2000


@in_a_market
def test_an_event_that_the_trainee_has_made_impossible_is_undone_and_the_clock_goes_on(begin):
    theirs = "si: {as: C00001, type: R, counterparty: B00001, date: 2026-03-02, stock: 1, "
    theirs += "quantity: 5, payment: FOP}"
    text = with_event("09:40", theirs, "operator_accept: {as: B00001, ref: DEPOSIT}")
    begin(text.replace("brief:", f"{EVENT}brief:"))
    advance("10:30")
    assert (f"{market_clock().read().now:%H:%M}", market_clock().failure) == ("10:30", "")
    assert their_sis() == ["09:47"]
    (undone,) = events_undone()
    assert undone.startswith("event 1: step 2 (operator_accept): B00001 has no")
    assert Alert.objects.count() == 1


@in_a_market
def test_events_are_played_again_after_start_again(begin):
    maker = begin()
    advance("10:00")
    answer(maker, "1")
    assert send(maker, "post", "exercise/restart/").status_code == 200
    assert (their_sis(), goal(2).answer) == ([], None)
    advance("10:00")
    assert their_sis() == ["09:47"]


@pytest.fixture
def in_a_file(django_db_setup, django_db_blocker, tmp_path):
    with django_db_blocker.unblock(), using_file(tmp_path / "market.sqlite3"):
        migrate_if_needed()
        yield


@pytest.mark.skipif(connection.vendor != "sqlite", reason="Made-up markets are SQLite.")
def test_a_rewind_takes_back_answers_and_events_and_those_are_played_again(in_a_file, begin):
    maker, here = begin(), NAME.make(name="here")
    checkpoint_keep(actor=SYSTEM, record=here)
    answer(maker, "2000")
    advance("10:00")
    assert (their_sis(), goal(2).state) == (["09:47"], "met")
    checkpoint_return(actor=SYSTEM, record=here)
    assert (their_sis(), goal(2).answer, goal(2).takes_answer) == ([], None, True)
    advance("10:00")
    assert their_sis() == ["09:47"]


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        ("delete: {as: b00001, ref: A}", "or a firm other than B00001"),
        ("advance: 2026-03-02 12:00", 'An event has no "advance"'),
        ("expect: {}", 'An event has no "advance"'),
        ("delete: {as: C00001, ref: A, refused: closed}", 'An event has no "advance"'),
        ("answer: {goal: 2, value: 1}", 'Unknown key "answer"'),
    ],
)
def test_an_event_takes_only_the_acts_of_others(given, fault):
    told = fault_of(with_event("09:47", given))
    assert told.startswith("event 1: step 1: ")
    assert fault in told


# The lines of faults


@in_a_market
@pytest.mark.parametrize(
    ("old", "new", "there"),
    [
        ("hints:", "hint:", "hint:"),
        ("trainee: B00001", "trainee: nobody", "nobody"),
        ("trainee: B00001", "trainee: B00001\nmaker_limit: lots", "lots"),
        ("title: A question", "title:\n  en: A question\n  fr: Une question", "fr:"),
        ("start: 2026-03-02 09:00", "start: dawn", "dawn"),
        ("rules: 2026", "rules: 1999", "1999"),
        ("  amount: quantity", "  amount2: nothing", "amount2"),
        ("48.10]", "48.10]\n    usual: 48.10", "usual: 48.10"),
        ("${amount}", "${amuont}", "amuont"),
        ("quantity: $quantity}\npar", "quantity: $many}\npar", "$many"),
        ("name: The custodian", "colour: red", "colour"),
        ("name: The custodian", "bank: sometimes", "sometimes"),
        ("    price: 50", "    price: free", "free"),
        ("    price: 50", "    price: 50\n    lot: odd", "lot: odd"),
        ("quantity: $quantity}\npar", "quantity: lots}\npar", "lots"),
        ("si_tolerance: 10", "si_tolerance: wide", "wide"),
        ("  - Run the clock.", "  - [a, b]", "[a, b]"),
        ("at: 2026-03-02 09:47", "at: soon", "soon"),
        ("at: 2026-03-02 09:47", "at: 2026-03-02 08:00", "08:00"),
        ("- broadcast:", "- shout:", "shout"),
        ("          date: 2026-03-02", "          date: 2026-03-07", "03-07"),
        ("          type: R", "          type: R\n          colour: red", "colour"),
        ("payment: DVP, amount", "payment: IOU, amount", "IOU"),
        ("- advance: 2026-03-02 10:30", "- advance: later", "later"),
        ("{goal: 2, value: $quantity}", "{goal: 2, value: some}", "some}"),
        ("loses: [1]", "loses: [one]", "[one]"),
        ("loses: [1]", "loses: [2]", "Only answers"),
        ("$quantity, goal: 2}", "$quantity, goal: 1}", "goal: 1}"),
        ("by: 2026-03-02 10:30", "by: noon", "noon"),
        ("count: 1", "count: one", "count: one"),
        ("type: D, settled_on", "kind: D, settled_on", "kind: D"),
        ("count: 1", "count: 0", "Settle it."),
        ("balances:", "balance:", "balance:"),
    ],
)
def test_a_fault_is_given_the_line_that_has_it(old, new, there):
    data = (text := altered((old, new))).encode()
    (line,) = (n for n, each in enumerate(text.splitlines(), start=1) if there in each)
    told = with_lines(data, variants_prove(data, sampled=0))[0]
    assert told.startswith(f"line {line}: "), told


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (FILE, "audit: quantity: It does not add up."),
        (FILE, "steps: This is required."),
        (FILE, "goal 9: It is met at the start."),
        ("", "title: This is required."),
        ("[title: x", "title: This is not valid YAML."),
    ],
    ids=["audit", "missing", "beyond", "empty", "not-yaml"],
)
def test_a_fault_that_has_no_place_in_the_file_gets_no_line(text, fault):
    assert with_lines(text.encode(), [fault]) == [fault]


def test_neither_a_variants_figures_nor_a_doubt_between_rows_misleads():
    faults = ["goal 1: expect: participant: It is required. [variant 2, text 1, by 2]"]
    line = FILE.splitlines().index("    expect:") + 1
    assert with_lines(FILE.encode(), faults) == [f"line {line}: {faults[0]}"]
