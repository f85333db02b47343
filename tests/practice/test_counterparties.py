import pytest

from ccass.core.refusals import only
from ccass.features.instructions.layouts import HIDE, ISI, SI
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.hiding import content_hide
from ccass.features.instructions.services.maintenance import isi_input, si_change
from ccass.features.instructions.services.matched import si_revoke
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from ccass.practice.scenarios.steps import STEPS
from ccass.practice.simulation.admin import COUNTERPARTIES, SI_BEHAVIOURS
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    DELIVERY,
    THIRD,
    act,
    advance,
    clerk,
    held,
    refused,
    save,
    send,
    si,
    standing,
)

pytestmark = pytest.mark.usefixtures("market")


def behave(behaviour, participant=CUSTODIAN, **fields):
    save(COUNTERPARTIES, {"participant": participant, "behaviour": behaviour, **fields})


@pytest.mark.parametrize(
    ("behaviour", "delivery", "receipt", "stock"),
    [
        ("matches", "settled", "settled", 100),
        ("silent", "unmatched", "unmatched", 0),
        ("late", "settled", "settled", 100),
        ("wrong", "unmatched", "unmatched", 0),
        ("holds", "on_hold", "on_hold", 0),
        ("lacks_stock", "settled", "matched", 0),
    ],
)
def test_each_behaviour_answers_once_and_leaves_clean_books(behaviour, delivery, receipt, stock):
    behave(behaviour)
    ours = si(), si(type="R", stock=2)
    advance("22:00")
    assert [standing(each).status for each in ours] == [delivery, receipt]
    assert held(BROKER, stock="00002") == stock
    assert Instruction.objects.filter(participant=CUSTODIAN).count() == 2 * (behaviour != "silent")
    assert not [finding for finding in audit() if finding.faults]


def test_a_late_answer_comes_at_the_first_run_after_its_delay():
    behave("late", late_minutes=150)
    ours = si()
    advance("11:29")
    assert standing(ours).status == "unmatched"
    advance("11:30")
    assert standing(ours).status == "matched"


@pytest.mark.parametrize("field", ["quantity", "amount", "settlement_date"])
def test_one_field_is_wrong_and_adopting_it_matches(field):
    behave("wrong", wrong_field=field)
    ours = si(payment="DVP", amount=5000)
    advance("10:00")
    assert standing(ours).differs == field
    theirs = getattr(Instruction.objects.get(participant=CUSTODIAN), field)
    si_change(actor=clerk(), number=ours.number, record=SI.read({field: str(theirs)}, partial=True))
    advance("11:30")
    assert standing(ours).status == "matched"


def test_it_cannot_answer_what_is_hidden_from_it():
    behave("matches")
    content_hide(actor=clerk(), record=HIDE.make(counterparty=CUSTODIAN))
    si()
    advance("12:00")
    assert not Instruction.objects.filter(participant=CUSTODIAN)


def test_a_simulated_investor_affirms():
    save(registers.PARTICIPANTS, {"id": "123456", "name": "Investor"})
    behave("matches", "123456")
    terms = DELIVERY | {"counterparty": "123456", "affirmation": True}
    isi = only(isi_input(actor=clerk(), records=[ISI.make(**terms)]))
    advance("12:00")
    assert standing(isi).status == "settled"


def test_only_a_party_to_instructions_is_simulated():
    save(registers.PARTICIPANTS, {"id": "K00001", "name": "Bank"})
    with refused("invalid", "participant"):
        behave("matches", "K00001")
    with refused("unknown_participant", "participant"):
        behave("matches", "B00099")


def test_an_answer_is_deleted_when_its_si_is_revoked():
    behave("matches")
    first = si()
    advance("10:00")
    act(si_revoke, first)
    behave("silent")
    second = si()
    advance("12:00")
    assert standing(second).status == "unmatched"
    assert Instruction.objects.get(participant=CUSTODIAN).state == "deleted"


def test_a_date_that_cannot_be_later_gives_a_wrong_quantity():
    behave("wrong", wrong_field="settlement_date")
    ours = si(settlement_date="2026-03-12")
    advance("10:00")
    assert standing(ours).differs == "quantity"


def test_a_portfolio_movement_is_answered_with_its_client_account():
    behave("matches")
    ours = si(purpose="M", client_account="AC 1"), si(purpose="C", client_account="2", quantity=2)
    advance("12:00")
    assert [standing(each).status for each in ours] == ["settled", "settled"]


def treat(reference, behaviour, participant=BROKER, **fields):
    row = {"participant": participant, "reference": reference, "behaviour": behaviour}
    return save(SI_BEHAVIOURS, row | fields)


def test_one_si_has_its_own_behaviour_whether_set_before_or_after_its_input():
    behave("matches")
    treat("HELD", "holds")
    treat("PLAIN", "silent", THIRD)
    names = "HELD", "WRONG", "", "PLAIN", "LATE"
    ours = [si(reference=name, quantity=100 * (n + 1)) for n, name in enumerate(names)]
    assert not treat("WRONG", "wrong", wrong_field="amount").warnings
    treat(ours[2].number, "silent")
    STEPS["si_behaviour"]({"participant": BROKER, "reference": "LATE", "behaviour": "late"})
    treat("LATE", "late", late_minutes=300)
    advance("12:00")
    statuses = [standing(each).status for each in ours]
    assert statuses == ["on_hold", "unmatched", "unmatched", "settled", "unmatched"]
    answers = dict(
        Instruction.objects.filter(participant=CUSTODIAN).values_list("reference", "amount")
    )
    assert answers.keys() == {ours[n].number for n in (0, 1, 3)}
    assert answers[ours[1].number] > 6000
    advance("16:00")
    assert standing(ours[4]).status == "settled"


def test_a_silent_firm_answers_only_the_si_that_is_named():
    behave("silent")
    ours = si(reference="A"), si(reference="B", type="R", stock=2)
    advance("10:00")
    treat("B", "matches")
    advance("14:00")
    assert [standing(each).status for each in ours] == ["unmatched", "settled"]


@pytest.mark.parametrize(
    ("behaviour", "status"),
    [
        ("matches", "settled"),
        ("holds", "on_hold"),
        ("lacks_stock", "matched"),
        ("silent", "unmatched"),
    ],
)
def test_a_wrong_answer_is_corrected_when_its_si_gets_another_behaviour(behaviour, status):
    behave("wrong")
    ours, other = si(reference="A", type="R", stock=2), si(reference="B")
    advance("10:00")
    treat("A", behaviour)
    advance("14:00")
    assert [standing(each).status for each in (ours, other)] == [status, "unmatched"]
    assert Instruction.objects.filter(participant=CUSTODIAN).count() == 2
    assert not [finding for finding in audit() if finding.faults]


def test_an_isi_has_its_own_behaviour_too():
    save(registers.PARTICIPANTS, {"id": "123456", "name": "Investor"})
    behave("matches", "123456")
    treat("A", "silent")
    terms = DELIVERY | {"counterparty": "123456", "affirmation": True}
    isis = isi_input(actor=clerk(), records=[ISI.make(**terms, reference=each) for each in "AB"])
    advance("12:00")
    assert [standing(each).status for each in isis] == ["unaffirmed", "settled"]


def test_a_behaviour_that_can_do_nothing_is_saved_with_a_warning(operator):
    behave("matches")
    si(reference="DONE")
    si(reference="REAL", counterparty=THIRD)
    advance("10:00")
    rows = [{"participant": BROKER, "reference": r, "behaviour": "holds"} for r in ("DONE", "REAL")]
    first, second = send(operator, "post", "operator/si-behaviours/", rows).json()["notes"]
    assert "S00000001 no longer waits" in first
    assert f"S00000002 is against {THIRD}, which is not simulated" in second


def test_a_behaviour_for_one_si_is_the_operators_and_is_checked(broker):
    row = {"participant": BROKER, "reference": "A", "behaviour": "holds"}
    assert send(broker, "post", "operator/si-behaviours/", row).status_code == 403
    save(registers.PARTICIPANTS, {"id": "K00001", "name": "Bank"})
    for change, code in (
        ({"participant": "K00001"}, "invalid"),
        ({"participant": "B00099"}, "unknown_participant"),
        ({"reference": ""}, "required"),
        ({"behaviour": "rude"}, "invalid"),
    ):
        with refused(code, *change):
            save(SI_BEHAVIOURS, row | change)
    with refused("duplicate", "reference"):
        save(SI_BEHAVIOURS, row, row)
    assert not SI_BEHAVIOURS.rows()
