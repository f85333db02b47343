import pytest

from ccass.features.instructions.layouts import HIDE, SI
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.hiding import content_hide, content_show
from ccass.features.instructions.services.maintenance import si_change, si_delete, si_reject
from ccass.features.instructions.services.matched import si_revoke
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    act,
    advance,
    clerk,
    client_of,
    pair,
    send,
    si,
    user,
)

pytestmark = pytest.mark.usefixtures("market")
OPENED = "unmatched", "leave"


def allegements(firm=CUSTODIAN, **options):
    events = send(client_of(firm, **options), "get", "events/?limit=1000").json()["results"]
    return [each for each in events if each["type"].startswith("allegement.")]


def told(firm=CUSTODIAN):
    return [(each["type"].split(".")[1], each["action"]) for each in allegements(firm)]


def change(ours, actor=None, **fields):
    si_change(actor=actor or clerk(), number=ours.number, record=SI.read(fields, partial=True))


def test_a_run_tells_only_the_named_firm_once_and_gives_nothing_but_the_number():
    ours = si(reference="PRIVATE", payment="DVP", amount=5000)
    assert not told()
    advance("12:00")
    (event,) = allegements()
    assert {name for name, value in event.items() if value} == {
        "id",
        "at",
        "type",
        "number",
        "action",
    }
    assert (event["type"], event["number"]) == ("allegement.unmatched", ours.number)
    assert not told(BROKER) + told(THIRD)
    assert not allegements(rights="position_enquire")


def test_a_pair_that_matches_at_its_first_run_and_an_si_deleted_before_one_are_never_alleged():
    pair()
    act(si_delete, si(quantity=7))
    advance("12:00")
    assert not told() + told(BROKER)


def test_it_is_told_again_only_if_what_the_firm_can_see_has_changed():
    ours = si()
    advance("10:00")
    change(ours, reference="OTHER", remarks="Private")
    si(CUSTODIAN, type="R", counterparty=BROKER, quantity=3)  # The reason for `ours` changes.
    advance("11:30")
    assert told() == [OPENED]
    change(ours, quantity="7")
    assert told() == [OPENED]
    advance("14:00")
    assert told() == [OPENED, OPENED]


def test_it_ends_at_a_match_and_opens_again_when_the_firm_revokes():
    si()
    advance("10:00")
    si(CUSTODIAN, type="R", counterparty=BROKER)
    advance("11:30")
    assert told() == [OPENED, ("ended", "match")]
    ours, theirs = pair(settlement_date="2026-03-05")
    advance("14:00")
    act(si_revoke, theirs)
    advance("2026-03-03 10:00")
    assert allegements()[-1]["number"] == ours.number
    assert told()[2:] == [OPENED]


def test_it_ends_once_when_it_is_changed_and_then_deleted():
    ours = si()
    advance("10:00")
    change(ours, quantity="7")
    act(si_delete, ours)
    advance("2026-03-03 10:00")
    assert told() == [OPENED, ("ended", "delete")]


def test_it_ends_when_a_change_to_it_is_rejected():
    ours = si()
    advance("10:00")
    change(ours, user(limit=1).actor, quantity="700")
    act(si_reject, ours, user(rights="authorise").actor)
    assert told() == [OPENED, ("ended", "reject")]


def test_it_ends_when_it_is_purged():
    ours = si()
    advance("2026-03-20 10:00")
    assert Instruction.objects.get(pk=ours.pk).state == "purged"
    assert told() == [OPENED, ("ended", "purge")]


def test_it_passes_to_the_firm_that_it_comes_to_name():
    ours = si()
    advance("10:00")
    change(ours, counterparty=THIRD)
    assert (told(), told(THIRD)) == ([OPENED, ("ended", "change")], [])
    advance("11:30")
    act(si_delete, ours)
    assert told() == [OPENED, ("ended", "change")]
    assert told(THIRD) == [OPENED, ("ended", "delete")]


def test_a_hidden_si_tells_neither_of_its_changes_nor_why_it_ended():
    content_hide(actor=clerk(), record=HIDE.make(counterparty=CUSTODIAN))
    ours = si()
    advance("10:00")
    change(ours, quantity="7")
    advance("11:30")
    act(si_delete, ours)
    assert told() == [OPENED, ("ended", "")]


def test_showing_the_content_is_news_and_hiding_it_is_not():
    si()
    advance("10:00")
    content_hide(actor=clerk(), record=HIDE.make(counterparty=CUSTODIAN))
    advance("11:30")
    assert told() == [OPENED]
    content_show(actor=clerk(), numbers=[CUSTODIAN])
    advance("14:00")
    assert told() == [OPENED, OPENED]
