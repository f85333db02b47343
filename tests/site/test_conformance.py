"""The manual's conformance page, and its table of parameters, say only what is so."""

import ast
import re
from functools import cache
from typing import NamedTuple

import pytest
from django.urls import resolve

from ccass.books.reports.declared import all_reports
from ccass.core.checks import Check
from ccass.core.parameter_fields import PARAMETERS, TIME_PARAMETERS
from ccass.core.rule_books.reading import shipped
from ccass.foundation.declarations.feature import features
from ccass.foundation.declarations.functions import Actions
from ccass.operating.rule_books.given import book_written
from ccass.practice.scenarios.player import play
from ccass.practice.scenarios.yaml_reading import read_yaml
from ccass.site.functions import MENU, functions_under
from tests.paths import ROOT
from tests.support.helpers import BROKER, CUSTODIAN, THIRD, client_of, send
from tests.support.stepping import step

pytestmark = pytest.mark.once

PAGE = ROOT / "docs" / "reference" / "conformance.md"
ABSENT = ("Not emulated", "Repealed")
#: By a screen's code, the steps that call its service but that no declaration ties to it.
UNDECLARED_STEPS = {
    "SI2": {"change"},
    "SE4": {"require_di", "position_require_di"},
    "TR3": {"whole_account"},
    "TR4": {"whole_account"},
    "UP1": {f"upload: {kind}" for kind in ("si", "isi", "ati", "sti", "conversion")},
    "CA4": {"elect"},
    "CA5": {"subscribe"},
    "CA6": {"vote"},
    "AC5": {"account"},
    "BK1": {"bank_reject"},
}


class Row(NamedTuple):
    name: str
    section: str
    ours: str
    shown_by: str
    differs: str


def table(heading, page=PAGE):
    """Return the cells of each row of the table under a heading."""
    text = page.read_text("utf-8").split(f"# {heading}\n")[1].split("\n#")[0]
    lines = [line for line in text.splitlines() if line.startswith("|")][2:]
    assert lines
    return [[cell.strip() for cell in line[1:-1].split("|")] for line in lines]


def emulated(*headings):
    rows = (Row(*cells) for heading in headings for cells in table(heading))
    return [row for row in rows if row.ours not in ABSENT]


def titles(cell):
    """Read a cell such as "`SI1` Input SI; `SI2` Change SI"."""
    return dict(re.fullmatch(r"`(\w+)` (.+)", each).groups() for each in cell.split("; "))


def links(cell):
    found = re.findall(r"\[`?(.+?)`?\]\((.+?)\)", cell)
    assert found, "Nothing shows it."
    return [(text, (PAGE.parent / path).resolve()) for text, path in found]


@cache
def steps_in(file):
    """Return the name and the fields of each of a scenario's steps that is not refused."""
    steps = (each.popitem() for each in read_yaml(file.read_bytes())["steps"])
    return [(name, fields) for name, fields in steps if "refused" not in fields]


def source_of(test, file):
    text = file.read_text("utf-8")
    found = [node for node in ast.parse(text).body if getattr(node, "name", "") == test]
    assert found, f"{file.name} has no {test}."
    return ast.get_source_segment(text, found[0])


@cache
def menu():
    return {each.code: each for heading in MENU for each in functions_under(heading, "en")}


def declared():
    return [function for feature in features() for function in feature.functions]


def steps_of(code):
    """Return the steps that do what a screen, or one of its buttons, does."""
    view = resolve(menu()[code].url).func.view_class
    buttons = {*getattr(view, "actions", {}).values(), *getattr(view, "tools", {}).values()}
    found = set(UNDECLARED_STEPS.get(code, ()))
    for function in declared():
        steps = [name for name, _step in function.steps()]
        if isinstance(function, Actions):
            pairs = zip(steps, function.by_verb.values(), strict=False)
            found |= {name for name, action in pairs if action.name in buttons}
        elif function.code == code or getattr(function, "name", "") in buttons:
            found |= set(steps)
    return found


def addresses_of(code):
    (function,) = (each for each in declared() if each.code == code)
    return {function.screen, getattr(function, "route", "")} - {""}


@pytest.mark.parametrize("row", emulated("Functions", "Forms"), ids=lambda row: row.name)
def test_a_function_is_in_the_menu_and_its_link_shows_it(row):
    ours = titles(row.ours)
    assert {code: menu()[code].label for code in ours} == ours
    shown = set()
    for text, file in links(row.shown_by):
        if file.suffix == ".py":
            read = set(re.findall(r'"/?([\w/-]+/)[?"]', source_of(text, file)))
            codes = {code for code in ours if addresses_of(code) & read}
        else:
            taken = [
                f"upload: {fields['kind']}" if name == "upload" else name
                for name, fields in steps_in(file)
            ]
            assert text in taken
            codes = {code for code in ours if text in steps_of(code)}
        assert codes, f"{text} shows another function."
        shown |= codes
    assert shown == set(ours)


@pytest.mark.parametrize("row", emulated("Reports"), ids=lambda row: row.ours[1:8])
def test_a_report_is_declared_and_its_scenario_expects_rows(row):
    ((report, title),) = titles(row.ours).items()
    assert all_reports()[report].id.label == title
    for text, file in links(row.shown_by):
        expected = (fields for name, fields in steps_in(file) if name == "expect")
        editions = [each for tables in expected for each in tables.get("reports", [])]
        assert text == file.stem
        assert any(each["report"] == report and int(each["rows"]) for each in editions)


def test_every_check_has_a_row_with_its_words_and_something_that_shows_it():
    rows = table("Rules")
    listed = [(code.strip("`"), f"{rule} ({section}).") for code, rule, section, _ in rows]
    assert sorted(listed) == sorted((check.value, check.label) for check in Check)
    for text, file in (link for row in rows for link in links(row[-1])):
        if file.suffix == ".py":
            assert "assert" in source_of(text, file)
        else:
            assert (file.stem, read_yaml(file.read_bytes())["rules"]) == (text, "2026")


@pytest.mark.slow
@pytest.mark.django_db
@pytest.mark.parametrize(
    ("code", "file"),
    [
        pytest.param(row[0].strip("`"), file, id=row[0].strip("`"))
        for row in table("Rules")
        for _text, file in links(row[-1])
        if file.suffix == ".yaml"
    ],
)
def test_a_rules_scenario_fails_if_that_rule_alone_is_waived(code, file):
    book = book_written(f"extends: 2026\nwaives: [{code}]", "waiving.yaml")
    failures = play(file.read_bytes(), book)
    assert failures
    assert all(each.startswith("step ") for each in failures)


def test_the_counts_are_those_of_the_tables():
    stated = {links(name)[0][0]: list(map(int, counts)) for name, *counts in table("Conformance")}
    counted = {}
    for heading in ("Functions", "Forms", "Reports"):
        ours = [Row(*cells).ours for cells in table(heading)]
        counted[heading] = [len(ours), len(emulated(heading)), *map(ours.count, ABSENT)]
    assert stated == counted


@pytest.mark.parametrize("name", ["2026", "original"])
def test_the_assumptions_give_every_parameters_default(name):
    stated = {}
    for names, usual, original, _note in table("Parameters", ROOT / "docs" / "assumptions.md"):
        values = (original if name == "original" and original else usual).split(", ")
        stated.update(zip(re.findall(r"`(\w+)`", names), values, strict=True))
    book = shipped(name)
    times = {each: f"{book.slots[key].time:%H:%M}" for each, key in TIME_PARAMETERS.items()}
    defaults = {**book.defaults, **times}
    assert set(stated) == set(PARAMETERS.fields)
    typed = {each: value.replace("blank", "") for each, value in stated.items()}
    assert PARAMETERS.read(typed).values == PARAMETERS.read(defaults).values


def test_the_hiding_list_is_read_only_by_its_owner(broker):
    step("hide", as_=BROKER, counterparty=CUSTODIAN)
    (row,) = send(broker, "get", "hidden-from/").json()["results"]
    assert row["counterparty"] == CUSTODIAN
    assert CUSTODIAN in broker.get("/si/hidden/").text
    assert send(client_of(CUSTODIAN), "get", "hidden-from/").json()["results"] == []


def test_a_broadcast_is_listed_for_a_participant(broker, operator):
    operator.post("/admin/market/broadcast/add/", {"text": "Closing early"})
    (row,) = send(broker, "get", "broadcasts/").json()["results"]
    assert row["text"] == "Closing early"
    assert "Closing early" in broker.get("/broadcasts/").text


@pytest.mark.django_db
def test_an_adjustment_is_listed_for_its_maker_and_for_the_spsas_custodian():
    def listed(participant):
        rows = send(client_of(participant), "get", "sellable-adjustments/").json()["results"]
        return [(row["participant"], row["quantity"]) for row in rows]

    assert play((ROOT / "scenarios" / "mainland" / "adjustment.yaml").read_bytes()) == []
    assert listed(BROKER) == listed(CUSTODIAN) == [(BROKER, 800)]
    assert listed(THIRD) == [(THIRD, 500)]
