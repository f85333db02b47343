import pytest

from ccass.channels.swift import fin
from ccass.channels.swift.services import swift_submit
from ccass.features.nominee.models import CorporateInstruction
from ccass.operating.operations import registers
from tests.support.helpers import BROKER, advance, clerk, save, send
from tests.support.nominee import announce
from tests.support.swift_messages import BROKER_BIC


@pytest.fixture
def firm(broker):
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "First", "bic": BROKER_BIC})
    return broker


def ask(firm, wanted=True):
    assert send(firm, "post", "swift/corporate-actions/", {"wanted": wanted}).status_code == 201


def received(firm):
    return [fin.read(each) for each in fin.split(send(firm, "get", "swift/outbound.fin").text)]


def values(message, tag, qualifier=""):
    return [
        each.value for each in message.tags if (each.tag[:2], each.qualifier) == (tag, qualifier)
    ]


def mt565(option, quantity, reference="CA-1", number="001", function="NEWM", more=""):
    link = ":16R:LINK\n:20C::PREV//CA-1\n:16S:LINK\n" * (function == "CANC")
    text = (
        f"{{1:F01{BROKER_BIC[:8]}AXXX0000000000}}{{2:I565XHKCHKH1XXXXN}}{{4:\n:16R:GENL\n"
        f":20C::CORP//E00000001\n:20C::SEME//{reference}\n:23G:{function}\n{link}:16S:GENL\n"
        ":16R:USECU\n:35B:/HK/00001\n:16R:ACCTINFO\n:97A::SAFE//1\n:16S:ACCTINFO\n:16S:USECU\n"
        f":16R:CAINST\n:13A::CAON//{number}\n:22F::CAOP//{option}\n{more}"
        f":36B::QINS//UNIT/{quantity},\n:16S:CAINST\n-}}"
    )
    return swift_submit(actor=clerk(), text=text)[0]


def test_a_firm_that_has_not_asked_gets_no_message_of_a_new_type(firm):
    announce("dividend")
    advance("2026-03-03 10:00")
    assert mt565("SECU", 100).status == "rejected"
    ask(firm)
    ask(firm, wanted=False)
    advance("2026-03-06 09:00")
    assert [each.type for each in received(firm)] == ["548"]


def test_a_scrip_dividend_is_notified_elected_and_confirmed(firm):
    ask(firm)
    announce("dividend")
    advance("2026-03-03 10:00")
    assert mt565("SECU", 10_001).faults[0]["field"] == "36B::QINS"
    assert mt565("CASH", 10, more=":11A::OPTN//USD\n").status == "accepted"
    assert mt565("CASH", 10, "CA-2", function="CANC").status == "accepted"
    assert mt565("SECU", 5000, "CA-3").status == "accepted"
    earlier = received(firm)
    advance("2026-03-06 09:00")
    messages = received(firm)
    assert messages[: len(earlier)] == earlier
    first, _fixed, entitled, *answers = earlier
    assert {(each.type, *values(each, "22", "CAEV")) for each in answers} == {("567", "DVOP")}
    assert (values(first, "22", "CAEV"), values(first, "22", "CAOP")) == (
        ["DVOP"],
        ["CASH", "CASH", "SECU"],
    )
    assert (values(entitled, "93", "ELIG"), values(entitled, "19", "ENTL")) == (
        ["UNIT/10000,"],
        ["HKD15000,00"],
    )
    assert [(each.type, each.find("GENL/STAT", "25", "IPRC") != []) for each in answers].count(
        ("567", True)
    ) == 4
    cash, shares = (each for each in messages if each.type == "566")
    assert values(cash, "19", "PSTA") == ["HKD15000,00", "HKD7500,00", "HKD12,00"]
    assert values(cash, "22", "CRDB") == ["CRED", "DEBT", "CRED"]
    assert values(shares, "36", "PSTA") == ["UNIT/156,"]
    assert ["RMDR"] in [values(each, "23") for each in messages]
    references = [values(each, "20", "SEME")[0] for each in messages]
    assert len(set(references)) == len(references)
    assert firm.get("/swift/outbound/").status_code == 200


@pytest.mark.parametrize(
    ("kind", "code", "option"),
    [
        ("rights", "EXER", "rights"),
        ("rights", "OVER", "excess"),
        ("takeover", "CASH", "accept"),
        ("meeting", "CONN", "vote"),
    ],
)
def test_each_option_makes_its_instruction(firm, kind, code, option):
    ask(firm)
    announce(kind)
    advance("2026-03-03 10:00")
    assert mt565(code, 40, number="002").status == "accepted"
    assert CorporateInstruction.objects.values_list("option", "quantity").get() == (option, 40)
    advance("2026-03-06 09:00")
    assert {"564", "567"} <= {each.type for each in received(firm)}
