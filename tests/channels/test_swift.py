import random
import re
from dataclasses import replace
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ccass.books.market.services.lock import market_lock
from ccass.channels.swift import fin
from ccass.channels.swift.listings import OUTBOUND
from ccass.channels.swift.models import FirstWording, Inbound
from ccass.channels.swift.services import MAX_MESSAGES, swift_submit
from ccass.core.actors import CLERK_RIGHTS, SYSTEM, Right
from ccass.core.calendar import DAY
from ccass.features.instructions.layouts import HIDE, SI
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.hiding import content_hide
from ccass.features.instructions.services.maintenance import si_authorise, si_change, si_reject
from ccass.features.instructions.services.matched import di_input, si_hold, si_release, si_revoke
from ccass.features.instructions.services.purging import instructions_purge
from ccass.foundation.journal.models import Entry, Occurrence
from ccass.operating.operations import registers
from tests.paths import ROOT
from tests.support.helpers import (
    BROKER,
    CUSTODIAN,
    THIRD,
    act,
    advance,
    clerk,
    client_of,
    held,
    refused,
    save,
    si,
    standing,
    transfer,
)
from tests.support.swift_messages import (
    BROKER_BIC,
    CUSTODIAN_BIC,
    MT541,
    MT543,
    RDP,
    SAMPLES,
    altered,
    cancellation,
    damaged,
)

CONFIRMATION = """\
{1:F01CUSTHKH0AXXX0000000000}{2:O5451030260302XHKCHKH1AXXX00000000002603021030N}{4:
:16R:GENL
:20C::SEME//C000010000003001
:23G:NEWM
:98C::PREP//20260302103000
:16R:LINK
:13A::LINK//541
:20C::RELA//REF-1
:16S:LINK
:16R:LINK
:20C::MITI//S00000002
:16S:LINK
:16S:GENL
:16R:TRADDET
:98A::ESET//20260302
:98A::SETT//20260302
:98A::TRAD//20260226
:35B:ISIN HK9999001017
/HK/00001
:16S:TRADDET
:16R:FIAC
:36B::ESTT//UNIT/100,
:97A::SAFE//2
:16S:FIAC
:16R:SETDET
:22F::SETR//TRAD
:16R:SETPRTY
:95R::DEAG/CCAS/B00001
:16S:SETPRTY
:16R:SETPRTY
:95P::PSET//XHKCHKH1
:16S:SETPRTY
:16R:AMT
:19A::ESTT//HKD5000,50
:16S:AMT
:16S:SETDET
-}""".replace("\n", "\r\n")


@pytest.fixture(autouse=True)
def bics(market):
    save(
        registers.PARTICIPANTS,
        {"id": BROKER, "name": "First Broker", "bic": BROKER_BIC},
        {"id": CUSTODIAN, "name": "First Custodian", "bic": CUSTODIAN_BIC},
    )


def send(*messages, firm=BROKER, **actor):
    return swift_submit(actor=replace(clerk(firm), **actor), text="\n".join(messages))


def both(*changes):
    ((ours,), (theirs,)) = (
        send(altered(MT543, *changes)),
        send(altered(MT541, *changes), firm=CUSTODIAN),
    )
    return si_of(ours), si_of(theirs)


def si_of(message):
    return Instruction.objects.get(pk=message.instruction)


def outbox(firm=BROKER):
    return OUTBOUND.rows(OUTBOUND.query(clerk(firm), None).order_by("pk"))


def told(firm=BROKER):
    """What our own reader finds in each message: its statuses and reasons, or else its type."""
    found = []
    for row in outbox(firm):
        (piece,) = fin.split(row["text"])
        message = fin.read(piece)
        assert (message.sender, message.type) == ("XHKCHKH1XXX", row["type"])
        codes = [
            f"{tag.qualifier}//{tag.value}" if tag.tag == "25D" else tag.value
            for tag in message.tags
            if tag.tag in {"25D", "24B"}
        ]
        found.append(" ".join(codes) or message.type)
    return found


def fields(message):
    return [fault["field"] for fault in message.faults]


def test_an_mt543_and_an_mt541_end_in_an_mt547_and_an_mt545():
    send(MT543)
    send(altered(MT541, "5000,5", "5010,", "SAFE//1", "SAFE//2"), firm=CUSTODIAN)
    advance("10:30")
    assert told() == ["IPRC//PACK", "MTCH//MACH", "547"]
    assert told(CUSTODIAN) == ["IPRC//PACK", "MTCH//MACH", "545"]
    assert outbox(CUSTODIAN)[-1]["text"] == CONFIRMATION
    assert held(CUSTODIAN, account=2) == 100
    trail = Entry.objects.filter(participant=BROKER).order_by("pk").values_list("kind", "number")
    assert list(trail) == [("instruction", "S00000001"), ("swift", "W00000001")]


def test_free_messages_end_in_an_mt546_and_an_mt544_and_a_di_names_its_account():
    transfer("ati", from_account=1, to_account=3)
    (ours,) = send(altered(MT543, "I543", "I542"))
    send(altered(MT541, "I541", "I540"), firm=CUSTODIAN)
    advance("09:30")
    act(di_input, si_of(ours), account=3)
    assert (told()[-1], told(CUSTODIAN)[-1]) == ("546", "544")
    assert ":97A::SAFE//3\r" in outbox()[-1]["text"]
    assert "19A" not in outbox()[-1]["text"]


def test_rdp_is_confirmed_only_when_it_is_paid():
    both(*RDP)
    advance("12:00")
    assert told() == ["IPRC//PACK", "MTCH//MACH", "SETT//PEND NARR", "547"]
    assert ":22F::RTGS//YRTG" in outbox()[-1]["text"]


def test_rdp_that_is_not_paid_is_not_confirmed():
    save(registers.PARTICIPANTS, {"id": CUSTODIAN, "name": "Custodian", "bank": "refuses"})
    both(*RDP)
    advance("16:00")
    assert "547" not in told()
    assert (told()[3][-4:], told(CUSTODIAN)[3][-4:]) == ("CMON", "MONY")


def test_each_side_is_told_why_it_waits_and_no_message_ever_changes():
    ours, theirs = both("UNIT/100,", "UNIT/20000,")
    advance("10:30")
    before = outbox()
    act(si_hold, theirs)
    advance("17:00")
    act(si_release, theirs)
    send(cancellation(text=MT541), firm=CUSTODIAN)
    si_change(actor=clerk(), number=ours.number, record=SI.read({"type": "R"}, partial=True))
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "Renamed", "bic": "OTHRHKH0"})
    advance("18:00")
    with market_lock(SYSTEM, None) as now:
        instructions_purge(now, before=now.date() + DAY)
    assert told() == [
        *("IPRC//PACK", "MTCH//MACH", "SETT//PEND LACK", "SETT//PEND PRCY", "SETT//PEND PRCY"),
        *("SETT//PENF NARR", "MTCH//NMAT CPCA", "IPRC//PACK NARR", "MTCH//NMAT CMIS"),
        "IPRC//CAND CANS",
    ]
    assert told(CUSTODIAN)[2] == "SETT//PEND CLAC"
    assert told(CUSTODIAN)[-2:] == ["IPRC//CAND CANI", "CPRC//CAND"]
    assert outbox()[:3] == before


def test_each_side_is_told_whose_hold_it_is_though_the_clock_stands_still():
    ours, theirs = both("20260302", "20260303")
    si_change(actor=clerk(), number=ours.number, record=SI.read({"hold": "Y"}, partial=True))
    advance("09:30")
    act(si_hold, theirs)
    act(si_release, ours)
    act(si_revoke, theirs)
    si(CUSTODIAN, type="R", counterparty=BROKER, amount="5000.50", settlement_date="2026-03-03")
    advance("12:00")
    act(si_hold, ours)
    assert [each[-4:] for each in told()[2:]] == [*("PREA", "PREA", "PRCY", "CPCA", "MACH", "PREA")]
    assert [each[-4:] for each in told(CUSTODIAN)[1:4]] == ["PRCY", "PREA", "PREA"]
    last = OUTBOUND.query(clerk(), None).order_by("-pk")[:1]
    assert OUTBOUND.rows(last)[0]["reasons"] == ["PREA"]


def test_a_delivery_that_waits_for_its_linked_receipt_says_link():
    ours, _theirs = both()
    si_change(actor=clerk(), number=ours.number, record=SI.read({"linkage": "L"}, partial=True))
    si(type="R", counterparty=THIRD, linkage="L")
    si(THIRD, counterparty=BROKER)
    advance("10:30")
    assert (told()[-1], told(CUSTODIAN)[-1]) == ("SETT//PEND LINK", "SETT//PEND NARR")


def test_only_messages_that_the_first_release_sent_keep_its_words():
    def act_out(reference, until):
        changes = "REF-1", reference, "SETR//TRAD", "SETR//XXXX", "20260302", "20260303"
        ours, _theirs = both(*changes)
        advance(until)
        act(si_hold, ours)
        send(cancellation(f"UN{reference}", reference))

    act_out("OLD", "09:30")
    FirstWording.objects.create(last_event=Occurrence.objects.latest("pk").pk)
    act_out("NEW", "12:00")
    ending = ["IPRC//CAND CANI", "CPRC//CAND"]
    assert told() == [
        *("IPRC//PACK", "MTCH//MACH", "SETT//PEND NARR", *ending),
        *("IPRC//PACK NARR", "MTCH//MACH", "SETT//PEND PREA", *ending),
    ]
    old, new = (re.findall(":20C::(RELA|PREV|MITI)//", outbox()[at]["text"]) for at in (4, 9))
    assert (old, new) == (["RELA", "PREV", "MITI"], ["RELA", "MITI"])


def test_only_messages_that_the_first_release_sent_keep_its_references_and_lack_a_trade_date():
    both()
    both("REF-1", "LATER", "20260302", "20260303")
    advance("10:30")
    FirstWording.objects.create(last_event=Occurrence.objects.latest("pk").pk)
    advance("2026-03-03 10:30")
    *old, new = outbox()
    assert all(f"SEME//CCASS{row['id']:011}\r" in row["text"] for row in old)
    assert (old[-1]["type"], "98A::TRAD" in old[-1]["text"]) == ("547", False)
    assert f"SEME//B00001{len(old) + 1:07}001\r" in new["text"]
    assert ":98A::TRAD//20260226\r" in new["text"]


@pytest.mark.parametrize(
    ("given", "is_kept"),
    [
        (":98C::TRAD//20260226153000", True),
        (":98E::TRAD//20260226153000,25/08", True),
        (":98B::TRAD//VARI", True),
        (":98A::TRAD//20260230", False),
        (":98C::TRAD//20260226", False),
        (":98A::TRAD//20260226\n:98A::TRAD//20260225", False),
        (":70E::SPRO//NO DATE", False),
    ],
)
def test_a_confirmation_repeats_a_trade_date_that_is_well_formed(given, is_kept):
    both(":98A::TRAD//20260226", given)
    advance("10:30")
    assert told()[-1] == "547"
    assert re.findall(r":98.::TRAD//\S+", outbox()[-1]["text"]) == [given] * is_kept


def test_a_duplicate_is_acted_on_only_if_the_first_did_not_come():
    again = altered(MT543, "NEWM", "NEWM/DUPL")
    send(again)
    send(again, altered(cancellation(), "23G:CANC", "23G:CANC/DUPL"))
    assert told() == ["IPRC//PACK", "IPRC//REJT REFE", "IPRC//CAND CANI", "CPRC//CAND"]


def test_an_unknown_kind_of_transaction_is_taken_with_a_warning(broker):
    text = "\n".join([altered(MT543, "SETR//TRAD", "SETR//TRDE"), altered(MT543, "REF-1", "B")])
    odd, usual = broker.post("/api/v1/swift/inbound/", {"file": file_of(text)}).json()["results"]
    assert (odd["status"], usual["warnings"]) == ("accepted", [])
    assert "TRDE is not a known code" in odd["warnings"][0]
    assert odd["warnings"][0] in Inbound.objects.get(pk=odd["number"]).details
    assert told() == ["IPRC//PACK NARR", "IPRC//PACK"]


def test_money_far_from_the_stocks_worth_is_taken_with_a_warning(broker):
    text = re.sub(r"(:19A::SETT//HKD)[\d,]+", r"\g<1>27,36", MT543)
    (result,) = broker.post("/api/v1/swift/inbound/", {"file": file_of(text)}).json()["results"]
    assert (result["status"], len(result["warnings"])) == ("accepted", 1)
    assert "The money is HKD 27.36" in Inbound.objects.get().details


def test_the_networks_ack_is_passed_over_and_its_nak_stops_the_message():
    save(registers.PARTICIPANTS, {"id": "C09101", "name": "Other"})
    save(registers.PARTICIPANTS, {"id": BROKER, "name": "Own", "bic": "TESTHKH0B01"})
    saved = (ROOT / "tests/foundation/inputs/ack-prefix.fin").read_text()
    nak = altered(saved, "{451:0}", "{451:1}{405:T13}", "R3", "R4")
    taken, stopped = send(saved, nak)
    assert (taken.reference, taken.status, stopped.reference) == ("R3", "accepted", "R4")
    assert "NAK" in stopped.details
    with refused("unreadable_file"):
        send(saved[: saved.index("{1:F01")])


def test_a_hidden_si_gives_away_only_what_the_screen_does():
    content_hide(actor=clerk(CUSTODIAN), record=HIDE.make(counterparty=BROKER))
    theirs = si(CUSTODIAN, type="R", counterparty=BROKER, quantity=777, amount=8888)
    (sent,) = send(MT543)
    advance("09:15")
    assert standing(si_of(sent)).differs == "quantity amount"
    before = outbox()
    assert not re.search("777|8888", before[-1]["text"])
    mended = SI.read({"quantity": "100"}, partial=True)
    si_change(actor=clerk(CUSTODIAN), number=theirs.number, record=mended)
    advance("10:00")
    assert told() == ["IPRC//PACK", "MTCH//NMAT DQUA DMON", "MTCH//NMAT DMON"]
    assert outbox()[:2] == before
    assert told(CUSTODIAN) == []


def test_input_over_the_limit_waits_for_a_checker():
    first, second = send(MT543, altered(MT543, "REF-1", "REF-2"), limit=1)
    assert si_of(first).state == first.status == "pending"
    checker = replace(clerk(), username="checker")
    act(si_authorise, si_of(first), checker)
    act(si_reject, si_of(second), checker)
    assert told() == ["IPRC//PPRC NARR"] * 2 + ["IPRC//PACK NARR", "IPRC//REJT NARR"]


def test_a_message_needs_the_right_and_the_window_of_its_function():
    with refused("forbidden"):
        send(MT543, rights=CLERK_RIGHTS - {Right.UPLOAD})
    (barred,) = send(MT543, rights=CLERK_RIGHTS - {Right.SI_INPUT})
    made, kept = send(MT543, cancellation(), rights=CLERK_RIGHTS - {Right.SI_DELETE})
    advance("16:00")
    late = send(altered(MT543, "REF-1", "REF-2"), cancellation())
    codes = [each.faults[0]["code"] for each in (barred, kept, *late)]
    assert codes == ["forbidden", "forbidden", "closed", "closed"]
    assert Instruction.objects.get().state == "unmatched"
    assert made.status == "accepted"


def test_a_reference_is_used_once_unless_its_message_was_rejected():
    (faulty,) = send(altered(MT543, "20260302", "20260307", "SAFE//1", "SAFE//77"))
    assert fields(faulty) == ["98A::SETT", "97A::SAFE"]
    send(MT543, MT543)
    send(MT543)
    assert told() == ["IPRC//REJT DDAT SAFE", "IPRC//PACK", *["IPRC//REJT REFE"] * 2]
    assert Instruction.objects.count() == 1


def test_a_cancellation_deletes_only_an_earlier_si_of_the_same_type_and_firm():
    send(altered(MT541, "REF-1", "THEIRS"), firm=CUSTODIAN)
    send(
        cancellation("EARLY"),
        MT543,
        cancellation("OTHERS", "THEIRS"),
        altered(cancellation("FREE"), "I543", "I542"),
        cancellation(),
    )
    send(cancellation("AGAIN"))
    assert told() == [
        *("IPRC//PACK", "IPRC//CAND CANI", "CPRC//REJT NRGN", "CPRC//REJT NRGN"),
        *("CPRC//REJT NARR", "CPRC//CAND", "CPRC//DEND DCAN"),
    ]
    assert ":23G:CAST" in outbox()[-1]["text"]
    assert dict(Instruction.objects.values_list("participant", "state")) == {
        BROKER: "deleted",
        CUSTODIAN: "unmatched",
    }


def test_a_firm_cannot_send_anothers_message_or_share_its_bic():
    (forged,) = send(altered(MT543, "F01BROK", "F01CUST"))
    assert (fields(forged), Instruction.objects.count(), told(CUSTODIAN)) == (["sender"], 0, [])
    with refused("not_available"):
        send(MT543, firm=THIRD)
    with refused("duplicate", "bic"):
        save(registers.PARTICIPANTS, {"id": THIRD, "name": "Third", "bic": "brokhkh0xxx"})
    save(registers.PARTICIPANTS, {"id": THIRD, "name": "Third", "bic": "BROKHKH0002"})
    assert fields(send(MT543, firm=THIRD)[0]) == ["sender"]


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="Prowide's samples are not beside the checkout")
def test_each_public_sample_is_rejected_for_its_own_causes():
    foreign = "35B: ", "is not an ISIN", "95P::PSET: ", "is not CCASS"
    causes = {
        "MT540_1": (*foreign, "20C::PREV: No earlier message"),
        "MT541_1": ("16S: TRADDET is closed under the name TRADFOO",),
        "MT541_2": (*foreign, '19A::SETT: "EUR" is not one of'),
        "MT541_3": (*foreign, '36B::SETT: "UNIT/222,22" is not a whole number'),
        "MT543_1": (*foreign, '36B::SETT: "UNIT/123,45" is not a whole number'),
        "MT547_1": ("block 2: An MT547 is not an instruction",),
        "MT548_1": ("block 2: An MT548 is not an instruction",),
    }
    for name, wanted in causes.items():
        (message,) = send((SAMPLES / f"{name}.fin").read_text())
        answer = fin.read(fin.tidy(outbox()[-1]["text"]))
        named = [tag.value.split(": ")[0] for tag in answer.tags if tag.tag == "70D"]
        assert named == fields(message)
        assert [each for each in wanted if each not in message.details] == []
    assert [each[:10] for each in told()] == ["CPRC//REJT", *["IPRC//REJT"] * 6]
    assert not Instruction.objects.exists()


def test_each_damaged_message_gets_one_answer_that_can_be_read():
    chance = random.Random(543)
    seeds = [(altered(MT543, "REF-1", f"R{n}"), cancellation(f"C{n}", f"R{n}")) for n in range(300)]
    sent = send(*(damaged(chance, text) for pair in seeds for text in pair))
    made = [each for each in sent if each.status == "accepted"]
    cancelled = [each for each in made if each.function == "CANC"]
    assert len(sent) > 500 > len(made) > len(cancelled)
    assert len(told()) == len(sent) + len(cancelled)
    assert Instruction.objects.count() == len(made) - len(cancelled)


def test_queries_do_not_grow_with_the_messages(broker):
    def queries(prefix, count):
        names = [f"{prefix}{n}" for n in range(count)]
        pairs = [altered(MT543, "REF-1", name) + cancellation(f"X{name}", name) for name in names]
        with CaptureQueriesContext(connection) as captured:
            send(*pairs)
            for url in ("/swift/outbound/", "/api/v1/swift/outbound.fin", "/swift/inbound/"):
                assert broker.get(url).status_code == 200
        return len(captured)

    queries("A", 1)
    assert queries("B", 1) == queries("C", 8)


def file_of(text):
    return SimpleUploadedFile("in.fin", text if isinstance(text, bytes) else text.encode())


def test_the_api_takes_a_file_and_gives_the_answers(broker):
    def post(text, **options):
        return broker.post("/api/v1/swift/inbound/", {"file": file_of(text), **options})

    text = MT543 + altered(MT543, "REF-1", "REF-2", "UNIT/100,", "UNIT/1,5")
    preview = post(text.encode("utf-16"), preview="true").json()
    assert post(text, preview="perhaps").status_code == 400
    assert post(b"\xff\x00\xd8" * 9).json()["errors"][0]["code"] == "unreadable_file"
    assert post("{1:" * (MAX_MESSAGES + 1)).status_code == 413
    assert not Inbound.objects.exists()
    assert post(text).json() == preview
    good, bad = preview["results"]
    assert (good["status"], good["instruction"], good["errors"]) == ("accepted", "S00000001", [])
    assert [(e["code"], e["field"], e["row"]) for e in bad["errors"]] == [
        ("invalid", "36B::SETT", 2)
    ]

    first, second = broker.get("/api/v1/swift/outbound/").json()["results"]
    assert (first["status"], second["reasons"]) == ("IPRC//PACK", ["DQUA"])
    for url in ("/api/v1/swift/outbound.fin?", "/swift/outbound/?format=fin&"):
        for query in (f"after={first['id']}", "related=REF-2"):
            assert broker.get(url + query).text == second["text"] + "\r\n"
        assert broker.get(url + "after=x").status_code == 400
    assert fin.split(broker.get("/api/v1/swift/inbound.fin").text) == fin.split(text)
    assert broker.get("/api/v1/events/").json()["results"][0]["type"] == "instruction.unmatched"


def test_only_its_firm_sees_a_message_and_only_with_the_right(broker):
    send(MT543)
    other, nobody = client_of(CUSTODIAN), client_of(BROKER, "upload")
    lists = ("/swift/{}/", "/swift/{}/?format=fin", "/api/v1/swift/{}/", "/api/v1/swift/{}.fin")
    urls = [url.format(way) for url in lists for way in ("inbound", "outbound")]
    for url in (*urls, "/swift/outbound/?related=REF-1", "/swift/inbound/W00000001/"):
        assert "S00000001" in broker.get(url).text or "SEME//REF-1" in broker.get(url).text
        assert not re.search("S00000001|SEME//", other.get(url).text)
        assert nobody.get(url).status_code == 403
    assert other.get("/swift/inbound/W00000001/").status_code == 404


def test_the_screen_previews_acts_once_and_loses_nothing(broker):
    def box(response):
        return unescape(re.search("<textarea.*?>\n(.*)</textarea>", response.text, re.DOTALL)[1])

    typed = "</textarea><b>no message"
    assert box(broker.post("/swift/send/", {"text": typed})) == typed
    assert box(broker.post("/swift/send/", {"text": MT543, "file": file_of(MT541)})) == MT543
    text = f"{MT543}\n<b>bold"
    preview = broker.post("/swift/send/", {"text": "", "file": file_of(text)}).text
    assert "Deliver 100 of 00001 to C00001 on 2026-03-02, DVP HKD 5,000.50." in preview
    hidden = {
        k: unescape(v) for k, v in re.findall(r'name="(serial|text)" value="([^"]*)"', preview)
    }
    assert box(broker.post("/swift/send/", hidden | {"step": "edit"})) == text
    assert not Inbound.objects.exists()
    assert "S00000001" in broker.post("/swift/send/", hidden | {"step": "confirm"}).text
    assert broker.post("/swift/send/", hidden | {"step": "confirm"}).status_code == 302
    assert told() == ["IPRC//PACK", "IPRC//REJT NARR"]
    assert "&lt;b&gt;bold" in broker.get("/swift/inbound/W00000002/").text
