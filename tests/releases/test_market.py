"""A market that a release stored opens whole, and goes on working."""

import json
from collections import defaultdict
from contextlib import ExitStack

import pytest

from tests import servers
from tests.needs import or_skip
from tests.releases.clients import Person, Program, send_keyed
from tests.releases.pinned import RELEASES, rows_of
from tests.surface import CORRECTED_REPORTS, DROPPED_FIELDS, RENAMED_TABLES

#: A restore sets this, so that no market time passes while a backup lies on disk.
_SET_BY_A_RESTORE = {"market.clock.real_time"}
each_release = pytest.mark.parametrize("release", RELEASES, ids=str)


def opened(release, folder, stack):
    release.put_database_in(folder / "home")
    return release.product(folder)


def restored_on_sqlite(release, folder, stack, **variables):
    product = release.product(folder, **variables)
    assert "passed their audit" in product.run("restore", str(release.backup)).stdout
    return product


def restored_on_postgresql(release, folder, stack):
    with or_skip():
        server = stack.enter_context(servers.postgresql())
    return restored_on_sqlite(release, folder, stack, DATABASE_URL=f"{server}postgres")


@each_release
@pytest.mark.parametrize("bring_back", [opened, restored_on_sqlite, restored_on_postgresql])
def test_the_market_comes_back_whole_and_runs_on(release, bring_back, tmp_path):
    with ExitStack() as stack:
        product = bring_back(release, tmp_path, stack)
        address = stack.enter_context(product.serving("serve"))
        programs = programs_of(release, address)

        product.run("backup", "now.zip")
        assert lost_rows(rows_of(release.backup), rows_of(tmp_path / "now.zip")) == []
        messages = release.read("swift")
        assert {firm: programs[firm].text("swift/outbound.fin") for firm in messages} == messages
        check_log_ins(release, address)
        check_scoped_token(release, address)
        check_idempotency_keys(release, programs["B09001"])

        before = settled(programs["B09001"])
        programs["operator"].advance("2026-03-05T10:30")
        assert settled(programs["B09001"]) > before
        assert programs["operator"].post("operator/audit/") == {"passed": True, "faults": []}
        assert changed_editions(programs, sample(editions_of(release))) == []


@each_release
@pytest.mark.slow
def test_every_edition_reads_as_it_did(release, tmp_path):
    with opened(release, tmp_path, None).serving("serve") as address:
        assert changed_editions(programs_of(release, address), editions_of(release)) == []


def programs_of(release, address):
    return {name: Program(address, token) for name, token in release.facts["tokens"].items()}


def lost_rows(then, now):
    """Each table in which some row no longer has the values that it had."""
    lost = []
    for table, rows in then.items():
        fields = [
            field
            for field in (rows[0] if rows else ())
            if f"{table}.{field}" not in _SET_BY_A_RESTORE | DROPPED_FIELDS
        ]
        wanted, found = (
            {
                json.dumps([row.get(field, "(gone)") for field in fields], sort_keys=True)
                for row in each
            }
            for each in (rows, now.get(RENAMED_TABLES.get(table, table), []))
        )
        if missing := wanted - found:
            lost.append(f"{table} {fields} lacks {min(missing)}")
    return lost


def check_log_ins(release, address):
    password = release.facts["password"]
    plain = Person(address)
    plain.submit(username="b09001", password=password)
    assert plain.is_at_home, plain.page.text

    ((username, key),) = release.facts["otp"].items()
    careful = Person(address)
    careful.submit(username=username, password=password)
    assert not careful.is_at_home
    careful.submit(code=careful.code_for(key))
    assert careful.is_at_home, careful.page.text


def check_scoped_token(release, address):
    scoped = Program(address, release.facts["scoped_token"])
    assert scoped.send("GET", "instructions/").status_code == 200
    assert scoped.send("GET", "payments/").status_code == 403


def check_idempotency_keys(release, program):
    for key, first in release.facts["keyed"].items():
        again = send_keyed(program, key, first["request"])
        assert (again.status_code, again.text) == (first["status"], first["body"])
        assert again.headers["Idempotent-Replayed"] == "true"


def settled(program):
    return sum(each["status"] == "settled" for each in program.rows("instructions/"))


def editions_of(release):
    """Each as its firm, route, report and text."""
    return [
        (firm, route, each["report"], each["text"])
        for firm, editions in release.read("editions").items()
        for route, each in editions.items()
        if each["report"] not in CORRECTED_REPORTS
    ]


def sample(editions):
    """The longest two and the shortest of each report, in each of its formats."""
    kinds = defaultdict(list)
    for edition in sorted(editions, key=lambda each: len(each[3])):
        kinds[edition[2], edition[1][-3:]].append(edition)
    return sorted({each for found in kinds.values() for each in (found[0], *found[-2:])})


def changed_editions(programs, editions):
    assert editions
    return [
        f"{report} at {route}"
        for firm, route, report, text in editions
        if programs[firm].text(route) != text
    ]
