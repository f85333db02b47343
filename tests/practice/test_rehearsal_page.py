"""Rehearsals that are sent to a server: who sees them, and how many run at once."""

import os
import re
import shutil

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ccass.books.accounts.models import Movement
from ccass.foundation.journal.models import Entry
from ccass.practice.rehearsal import services
from ccass.practice.rehearsal.jobs import jobs, root
from ccass.practice.rehearsal.words import RehearsalStatus
from tests.support.helpers import BROKER, CUSTODIAN, THIRD, client_of, refused
from tests.support.rehearsals import finished_rehearsal, started_rehearsal

pytestmark = pytest.mark.usefixtures("market")
PAGE, ROUTE = "/desk/rehearsals/", "/api/v1/rehearsals/"
TRADES = "reference,time,side,stock,quantity,price\nT1,2026-03-02 10:30,sell,5,1000,10\n"


@pytest.fixture(autouse=True)
def none_yet():
    shutil.rmtree(root(), ignore_errors=True)


def analyst(firm=BROKER):
    return client_of(firm, "rehearse")


def files(**texts):
    given = {"trades": TRADES, "holdings": "stock,quantity\n"} | texts
    return {k: SimpleUploadedFile(f"{k}.csv", v.encode()) for k, v in given.items() if v}


@pytest.mark.once
def test_a_process_of_its_own_plays_it_and_leaves_the_market_alone(monkeypatch):
    monkeypatch.setattr(services, "launch", services._run)
    client, moves = analyst(), Movement.objects.count()
    started = client.post(ROUTE, files())
    assert started.status_code == 202
    url = f"{ROUTE}{started.json()['id']}/"
    assert client.get(url).json()["status"] == "done"
    assert client.get(f"{url}files/summary.json").json()["t1"]["default_fees"] == "50.00"
    assert client.get(f"{url}files/asked.json").status_code == 404
    assert "Deliveries that fail" in client.get(url.replace(ROUTE, PAGE)).text
    assert Movement.objects.count() == moves
    assert Entry.objects.filter(kind="rehearsal", participant=BROKER).count() == 1


@pytest.mark.slow
@pytest.mark.once
def test_a_fault_in_a_file_is_told_when_its_process_has_read_it(monkeypatch):
    monkeypatch.setattr(services, "launch", services._run)
    client = analyst()
    page = client.post(PAGE, files(trades=TRADES.replace("sell", "lend")), follow=True)
    assert "trades.csv: Row 2, side" in page.text
    (fault,) = client.get(ROUTE).json()[0]["faults"]
    assert (fault["field"], fault["row"]) == ("trades", 2)


def test_a_refused_form_keeps_its_files_and_what_was_typed(monkeypatch):
    monkeypatch.setattr(services, "launch", lambda job: None)
    client = analyst()
    page = client.post(PAGE, files(holdings="") | {"own_late": "soon", "against": "t0"}).text
    assert all(each in page for each in ("Choose a file.", 'value="soon"', "is no rule book"))
    assert jobs() == []
    kept = {"kept": re.search(r'name="kept" value="(\w+)"', page)[1], "keep": "trades"}
    assert analyst(CUSTODIAN).post(PAGE, files(trades="") | kept).status_code == 200
    assert client.post(PAGE, files(trades="") | kept).status_code == 302
    assert jobs()[0].files()["trades"].data == TRADES.encode()


def test_only_its_firm_can_see_repeat_or_delete_one(monkeypatch):
    job, other = finished_rehearsal(monkeypatch), analyst(THIRD)
    again = {"again": job.id, "keep": ["trades", "holdings"]}
    assert other.get(ROUTE).json() == []
    assert other.get(PAGE, {"again": job.id}).status_code == 404
    assert other.post(PAGE, again).status_code == 404
    assert other.post(f"{PAGE}{job.id}/").status_code == 404
    assert client_of(BROKER, "si_input").get(f"{PAGE}{job.id}/").status_code == 403
    assert analyst().post(PAGE, again | {"prepay": "on"}).status_code == 302
    assert (jobs()[0].files(), jobs()[0].asked["options"]["prepay"]) == (job.files(), "Y")
    assert analyst().delete(f"{ROUTE}{jobs()[0].id}/").status_code == 409
    assert analyst().delete(f"{ROUTE}{job.id}/").status_code == 204
    assert not job.folder.exists()


def test_few_run_at_once_and_one_that_died_gives_up_its_place(monkeypatch):
    first = started_rehearsal(monkeypatch)
    assert "<progress" in analyst().get(f"{PAGE}{first.id}/").text
    with refused("in_use"):
        started_rehearsal(monkeypatch)
    started_rehearsal(monkeypatch, CUSTODIAN)
    with refused("service_unavailable"):
        started_rehearsal(monkeypatch, THIRD)
    os.utime(first.pulse, (0, 0))
    assert "It stopped before it was done." in analyst().get(f"{PAGE}{first.id}/").text
    assert started_rehearsal(monkeypatch, THIRD).is_running


def test_only_the_latest_are_kept(monkeypatch):
    monkeypatch.setattr(services, "MOST_KEPT", 2)
    made = []
    for _count in range(3):
        made.append(started_rehearsal(monkeypatch))
        made[-1].tell(RehearsalStatus.REFUSED)
    assert jobs() == [made[2], made[1]]
