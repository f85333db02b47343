"""The demo's SWIFT traffic: a delivery that settles, one that is cancelled, and a rejection."""

import datetime as dt

from stdnum import isin

from ccass.channels.swift.services import swift_submit
from ccass.channels.swift.words import AGENTS, HKSCC_BIC, INSTRUCTIONS
from ccass.channels.swift.writing import sequence
from ccass.practice.demo.cast import BICS, BROKER, CUSTODIAN
from ccass.practice.demo.desk import clerk

_OTHER = "C09002"


def send_messages(today: dt.date) -> None:
    for firm, kind, other in ((CUSTODIAN, "543", BROKER), (BROKER, "541", CUSTODIAN)):
        messages = [
            _message(today, firm, kind, other, "SWIFT-1"),
            _message(today, firm, kind, _OTHER, "SWIFT-2"),
            _message(today, firm, kind, _OTHER, "SWIFT-3", cancels="SWIFT-2"),
            _message(today, firm, kind, _OTHER, "SWIFT-4", quantity="600,5"),
        ]
        swift_submit(actor=clerk(firm), text="\n".join(messages))


def _message(
    day: dt.date,
    firm: str,
    kind: str,
    other: str,
    reference: str,
    *,
    cancels: str = "",
    quantity: str = "600,",
) -> str:
    function = [":23G:CANC", *sequence("LINK", f":20C::PREV//{cancels}")]
    stock = isin.from_natid("HK", "999900808")
    lines = [
        f"{{1:F01{BICS[firm]}AXXX0000000000}}{{2:I{kind}{HKSCC_BIC}XN}}{{4:",
        *sequence("GENL", f":20C::SEME//{reference}", *(function if cancels else [":23G:NEWM"])),
        *sequence("TRADDET", f":98A::SETT//{day:%Y%m%d}", f":35B:ISIN {stock}"),
        *sequence("FIAC", f":36B::SETT//UNIT/{quantity}", ":97A::SAFE//1"),
        *sequence(
            "SETDET",
            ":22F::SETR//TRAD",
            *sequence("SETPRTY", f":95P::{AGENTS[INSTRUCTIONS[kind][0]]}//{BICS[other]}"),
            *sequence("SETPRTY", f":95P::PSET//{HKSCC_BIC[:8]}"),
            *sequence("AMT", ":19A::SETT//HKD34740,"),
        ),
        "-}",
    ]
    return "\n".join(lines)
