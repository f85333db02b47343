"""Whatever a release offered to programs, scripts and scenario files is still there."""

import json
from pkgutil import resolve_name

import pytest
from ccass.db.setup import rolled_back
from ccass.sandbox.scenarios.player import play
from django.core.management import load_command_class

from tests.paths import ROOT
from tests.process.product import Product
from tests.releases.pinned import RELEASES
from tests.releases.schemas import breaks
from tests.surface import arguments_of, surface

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=str)


@pytest.mark.django_db
def test_the_schema_has_only_grown(release, client):
    now = json.loads(client.get("/api/v1/schema/?format=json").content)
    assert list(breaks(release.read("schema"), now)) == []


def test_every_name_is_still_there(release):
    then, now = release.read("surface"), surface()
    del then["services"]
    assert all(then.values())
    gone = {kind: set(names) - set(now[kind]) for kind, names in then.items()}
    assert {kind: names for kind, names in gone.items() if names} == {}


@pytest.mark.parametrize(
    ("command", "flag"), [("demo", "reset"), ("practise", "reset"), ("practise", "check")]
)
def test_a_flag_can_still_be_shortened(release, command, flag):
    assert f"{command} --{flag}" in release.read("surface")["commands and flags"]
    parser = load_command_class("ccass.site", command).create_parser("ccass", command)
    for length in range(1, len(flag)):
        assert getattr(parser.parse_args([f"--{flag[:length]}"]), flag)


def test_every_service_takes_the_arguments_that_it_took(release):
    for name, then in release.read("surface")["services"].items():
        now = arguments_of(resolve_name(name))
        assert then.keys() <= now.keys(), name
        assert [each for each in now if now[each] and not then.get(each)] == [], name


def changed_files(release, folder):
    """Those of the release that the checkout no longer has, since it tests the ones that it has."""
    kept = {
        file.read_text() for file in (*ROOT.glob("scenarios/*/*"), *ROOT.glob("ccass/**/*.yaml"))
    }
    files = release.read("files").items()
    return {name: text for name, text in files if name.startswith(folder) and text not in kept}


@pytest.mark.django_db
def test_its_scenarios_still_pass(release, subtests):
    for name, text in changed_files(release, "scenarios/").items():
        with subtests.test(name), rolled_back():
            assert play(text.encode()) == []


@pytest.mark.slow
def test_its_exercises_can_still_be_solved(release, tmp_path):
    for number, text in enumerate(changed_files(release, "ccass/").values()):
        (tmp_path / f"{number}.yaml").write_text(text)
        Product(tmp_path).run("practise", f"{number}.yaml", "--check")
