"""MT535, MT536, MT537 and MT578, and the references that every outbound message has."""

from collections import Counter
from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ccass.books.accounts.models import Balance
from ccass.channels.swift import fin
from ccass.channels.swift.listings import OUTBOUND
from ccass.channels.swift.references import Reference
from ccass.channels.swift.subscribing import CHOICE, statement_messages_set
from ccass.core.actors import CLERK_RIGHTS, Right
from ccass.features.instructions.layouts import HIDE, SI
from ccass.features.instructions.services.hiding import content_hide, content_show
from ccass.features.instructions.services.maintenance import si_change, si_delete, si_input
from ccass.features.instructions.services.matched import si_hold
from ccass.foundation.journal.models import Entry
from ccass.operating.operations import registers
from ccass.practice.demo import cast
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    DELIVERY,
    THIRD,
    act,
    advance,
    clerk,
    client_of,
    pair,
    refused,
    save,
    send,
    si,
    trade,
    transfer,
)
from tests.support.swift_messages import BROKER_BIC

EVERYTHING = tuple(CHOICE.fields)


@pytest.fixture
def bic(market):
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "First", "bic": BROKER_BIC})


def ask(*names, firm=BROKER):
    statement_messages_set(actor=clerk(firm), record=CHOICE.make(**dict.fromkeys(names, True)))


def rows(actor=None, **lookups):
    return OUTBOUND.rows(OUTBOUND.query(actor or clerk(), None).filter(**lookups).order_by("pk"))


def received(kind="", firm=BROKER):
    pieces = (piece for row in rows(clerk(firm)) for piece in fin.split(row["text"]))
    return [each for each in map(fin.read, pieces) if kind in ("", each.type)]


def values(message, *names):
    """The values of the fields with those qualifiers or tags, in the message's order."""
    return [each.value for each in message.tags if (each.qualifier or each.tag) in names]


def units(value):
    return int(value.removeprefix("UNIT/").removesuffix(","))


def against(**changes):
    return si(CUSTODIAN, counterparty=BROKER, reference="THEIRS", **changes)


def change(theirs, **fields):
    record = SI.read(fields, partial=True)
    si_change(actor=clerk(CUSTODIAN), number=theirs.number, record=record)


def hide():
    content_hide(actor=clerk(CUSTODIAN), record=HIDE.make(counterparty=BROKER))


def test_a_firm_gets_only_what_it_has_asked_for_and_only_while_it_asks(bic):
    against()
    advance("2026-03-03 08:00")
    ask("holdings")
    against(settlement_date="2026-03-03")
    advance("2026-03-04 08:00")
    ask()
    advance("2026-03-05 08:00")
    assert [(each.type, values(each, "STAT")) for each in received()] == [
        ("535", ["001", "20260303"])
    ]
    assert received(firm=CUSTODIAN) == []


def test_asking_needs_the_right_a_bic_and_a_change(bic):
    def post(client, body):
        answer = send(client, "post", "swift/statements/", body)
        return answer.status_code, [each["code"] for each in answer.json().get("errors", ())]

    broker = client_of()
    assert post(client_of(rights=[Right.SI_ENQUIRE]), {"pending": True}) == (403, ["forbidden"])
    assert post(client_of(CUSTODIAN), {"pending": True})[1] == ["not_available"]
    assert post(broker, {"pending": "perhaps"})[1] == ["invalid"]
    assert post(broker, {"pending": True}) == (201, [])
    assert post(broker, {"pending": True})[1] == ["wrong_status"]
    assert Entry.objects.filter(kind="swift").get().details["pending"] == "Y"
    with refused("wrong_status"):
        ask(firm=CUSTODIAN)


def test_the_statements_of_a_day(bic):
    ask("holdings", "transactions", "pending")
    pair(reference="SOLD")
    transfer("ati", from_account=1, to_account=2, quantity=300)
    pair(stock="2", reference="A reference that is too long")
    held, _theirs = pair(payment="FOP", amount="", settlement_date="2026-03-03", reference="HELD")
    si(quantity=7, reference="ALONE")
    trade()
    advance("09:30")
    act(si_hold, held)
    advance("22:00")

    assert [values(each, "SAFE", "35B", "AGGR") for each in received("535")] == [
        ["1", "ISIN HK9999001017\n/HK/00001", "UNIT/9600,"],
        ["2", "ISIN HK9999001017\n/HK/00001", "UNIT/300,"],
    ]
    first, second = received("536")
    assert values(first, "FIOP", "FICL") == ["UNIT/0,", "UNIT/9600,"]
    assert values(first, "RELA", "PSTA", "REDE", "PAYM", "REAG") == [
        *("NONREF", "UNIT/10000,", "RECE", "FREE"),
        *("NONREF", "UNIT/300,", "DELI", "FREE", BROKER),
        *("SOLD", "UNIT/100,", "HKD5000,00", "DELI", "APMT", CUSTODIAN),
    ]
    assert values(second, "SAFE", "PSTA", "REDE") == ["2", "UNIT/300,", "RECE"]
    (pending,) = received("537")
    assert values(pending, "RELA", "MTCH", "NMAT", "PEND", "PENF", "REAG") == [
        *("ALONE", CUSTODIAN, "NMAT", "CMIS"),
        *("NONREF", CUSTODIAN, "MACH", "LACK"),
        *("HELD", CUSTODIAN, "MACH", "PREA"),
        *("NONREF", "XHKCHKH1", "MACH", "FUTU"),
    ]

    earlier = received()
    advance("2026-03-03 09:00")
    transfer("ati", from_account=2, to_account=1, quantity=300)
    advance("2026-03-04 22:00")
    assert received()[: len(earlier)] == earlier
    assert values(received("535")[3], "SAFE", "ACTI") == ["2", "N"]
    assert values(received("536")[-1], "STAT", "PSTA", "TRAD", "TRDE") == [
        *("003", "20260303213000/20260304213000", "UNIT/100,", "HKD5000,00", "20260302", "CNS")
    ]


def test_a_long_statement_has_pages_whose_balances_follow_on(bic):
    ask("transactions", "pending")
    for _ in range(45):
        transfer("ati", from_account=1, to_account=2, quantity=1)
    si_input(actor=clerk(), records=[SI.make(**DELIVERY) for _ in range(30)])
    advance("22:00")
    pages = [each for each in received("536") if values(each, "SAFE") == ["2"]]
    marks = [value for each in pages for value in values(each, "28E")]
    assert marks == ["1/MORE", "2/MORE", "3/LAST"]
    balances = [[tag for tag in each.tags if tag.tag == "93B"] for each in pages]
    names = [tag.qualifier for page in balances for tag in page]
    assert names == ["FIOP", "INCL", "INOP", "INCL", "INOP", "FICL"]
    start, *between, end = (units(tag.value) for page in balances for tag in page)
    assert (start, between[::2], end) == (0, between[1::2], 45)
    assert len({value for each in received("537") for value in values(each, "MITI")}) == 30


def test_the_demos_statements_agree_with_its_books_and_with_each_other(demo_market):
    firms = cast.BROKER, cast.CUSTODIAN
    for firm in firms:
        ask(*EVERYTHING, firm=firm)
    advance("2026-03-05 22:00")
    for firm in firms:
        books = Counter()
        first = next(each for each in received("535", firm))
        for message in received("", firm):
            account, stock, quantity = next(iter(values(message, "SAFE")), ""), "", 0
            is_opening = message.type == "535" and values(message, "STAT") == values(first, "STAT")
            is_later = message.type == "536" and values(message, "STAT")[0] != "001"
            for tag in message.tags if is_opening or is_later else ():
                if tag.tag == "35B":
                    stock = tag.value[-5:]
                elif tag.qualifier == "AGGR":
                    books[account, stock] = units(tag.value)
                elif tag.tag == "36B":
                    quantity = units(tag.value)
                elif tag.qualifier == "REDE":
                    books[account, stock] += quantity if tag.value == "RECE" else -quantity
        held = Balance.objects.filter(participant=firm, quantity__gt=0)
        assert books == Counter({(str(e.account), e.stock_id): e.quantity for e in held})
        assert len(books) > 5


def test_a_statement_needs_its_right_and_no_right_or_filter_changes_a_reference(bic):
    ask(*EVERYTHING)
    against()
    advance("22:00")
    every = {row["id"]: row for row in rows()}
    for right, types in (
        (Right.STOCK_ENQUIRE, ["578", "537"]),
        (Right.POSITION_ENQUIRE, ["578", "535", "536"]),
    ):
        found = rows(replace(clerk(), rights=CLERK_RIGHTS - {right}))
        assert [row["type"] for row in found] == types
        assert found == [every[row["id"]] for row in found]
    assert rows(pk=max(every)) == [every[max(every)]]
    assert [values(each, "SEME") for each in received()] == [
        [f"{BROKER}000000{place}001"] for place in (1, 2, 3, 4)
    ]


def test_a_reference_always_has_16_characters():
    spelt = {Reference(BROKER, 10**7 + 5).of(nth) for nth in range(5000)}
    assert (len(spelt), set(map(len, spelt))) == (5000, {16})


def test_more_business_takes_no_more_queries(bic):
    def queries(count, day):
        advance(f"{day} 08:00")
        for _ in range(count):
            against(settlement_date=day)
            pair(settlement_date=day)
            pair(settlement_date=day, stock="2")
            si(settlement_date=day, quantity=7)
        advance(f"{day} 21:25")
        with CaptureQueriesContext(connection) as made:
            advance(f"{day} 21:30")
            rows()
        return len(made)

    ask(*EVERYTHING)
    queries(1, "2026-03-02")
    assert queries(1, "2026-03-03") >= queries(20, "2026-03-04")


def test_an_allegement_is_sent_replaced_and_removed(bic):
    ask("allegements")
    theirs = against(type="R", client_account="THEIRS", remarks="THEIRS")
    advance("10:00")
    change(theirs, quantity="200")
    assert [values(each, "23G", "SETT", "REDE", "REAG") for each in received()] == [
        ["NEWM", "20260302", "RECE", "UNIT/100,", CUSTODIAN, "HKD5000,00"]
    ]
    advance("11:30")
    si(quantity=200)
    advance("13:30")
    first, withdrawn, second, removed = messages = received()
    assert [values(each, "23G", "SETT")[::2] for each in messages] == [
        ["NEWM", "UNIT/100,"],
        ["CANC", "UNIT/100,"],
        ["NEWM", "UNIT/200,"],
        ["REMO", "UNIT/200,"],
    ]
    assert values(withdrawn, "PREV", "MITI") == [*values(first, "SEME"), theirs.number]
    assert values(first, "35B") == ["ISIN HK9999001017\n/HK/00001"]
    save(registers.SECURITIES, {"code": "1", "name": "ALPHA", "isin": "HK9999002023"})
    assert received() == messages
    assert values(removed, "PREV") == values(second, "SEME")
    assert len({values(each, "SEME")[0] for each in messages}) == 4
    assert "THEIRS" not in "".join(row["text"] for row in rows())


@pytest.mark.parametrize(
    "end",
    [
        lambda theirs: act(si_delete, theirs),
        lambda theirs: change(theirs, counterparty=THIRD, quantity="777"),
        lambda _theirs: advance("2026-03-20 08:00"),
    ],
    ids=["deleted", "names another firm", "purged"],
)
def test_an_allegement_that_ends_unmatched_is_cancelled(bic, end):
    ask("allegements")
    theirs = against()
    advance("09:15")
    end(theirs)
    assert [values(each, "23G", "SETT")[::2] for each in received()] == [
        ["NEWM", "UNIT/100,"],
        ["CANC", "UNIT/100,"],
    ]


def test_no_message_has_the_terms_of_a_hidden_si(bic):
    ask("allegements")
    hide()
    unseen, later = against(quantity=111), against(quantity=222)
    advance("09:15")
    act(si_delete, unseen)
    content_show(actor=clerk(CUSTODIAN), numbers=[BROKER])
    assert received() == []
    advance("10:00")
    hide()
    change(later, quantity="333")
    advance("11:30")
    act(si_delete, later)
    shown, removal = received()
    assert values(shown, "23G", "SETT") == ["NEWM", "20260302", "UNIT/222,", "HKD5000,00"]
    assert values(removal, "23G", "SETT", "35B") == ["CANC", "UKWN", "NOT DISCLOSED", "UNIT/0,"]
    assert values(removal, "PREV") == values(shown, "SEME")


def test_an_allegement_that_was_never_sent_is_not_removed(bic):
    theirs = against()
    advance("09:15")
    ask("allegements")
    act(si_delete, theirs)
    assert received() == []
