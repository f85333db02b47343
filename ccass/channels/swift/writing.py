"""Write FIN messages. Free text enters one only through `narrative`."""

import datetime as dt
import re
import textwrap
from collections.abc import Iterable
from decimal import Decimal

from ccass.channels.swift.fin import X, is_reference
from ccass.channels.swift.words import HKSCC_BIC, NO_REFERENCE, SCHEME
from ccass.core.accounts import OUTSIDERS
from ccass.core.calendar import HONG_KONG

_LINES, _WIDTH = 6, 35


def message(kind: str, receiver: str, at: dt.datetime, fields: Iterable[str]) -> str:
    """Wrap the fields in the headers that the receiver would get from the network."""
    at = at.astimezone(HONG_KONG)
    sent = f"{at:%H%M%y%m%d}{_address(HKSCC_BIC)}{0:010}"
    headers = f"{{1:F01{_address(receiver)}{0:010}}}{{2:O{kind}{sent}{at:%y%m%d%H%M}N}}"
    return "\r\n".join([f"{headers}{{4:", *fields, "-}"])


def sequence(name: str, *fields: str) -> list[str]:
    return [f":16R:{name}", *fields, f":16S:{name}"]


def number(value: Decimal | int) -> str:
    whole, _, fraction = f"{Decimal(value):f}".partition(".")
    return f"{whole},{fraction}"


def units(quantity: int) -> str:
    return f"UNIT/{number(quantity)}"


def money(currency: str, amount: Decimal | int) -> str:
    return f"{'N' if amount < 0 else ''}{currency}{number(abs(Decimal(amount)))}"


def prepared(at: dt.datetime) -> str:
    return f":98C::PREP//{at.astimezone(HONG_KONG):%Y%m%d%H%M%S}"


def security(stock: str, isin: str = "") -> list[str]:
    return [f":35B:ISIN {isin}", f"/HK/{stock}"] if isin else [f":35B:/HK/{stock}"]


def direction(*, delivers: bool, is_paid: bool) -> list[str]:
    side, payment = "DELI" if delivers else "RECE", "APMT" if is_paid else "FREE"
    return [f":22H::REDE//{side}", f":22H::PAYM//{payment}"]


def parties(agent: str, firm: str) -> list[str]:
    """Name the other side under that qualifier, and then the place of settlement.

    HKSCC stands for any side that is not a participant.
    """
    house = HKSCC_BIC[:8]
    party = f":95P::{agent}//{house}" if firm in OUTSIDERS else f":95R::{agent}/{SCHEME}/{firm}"
    return [*sequence("SETPRTY", party), *sequence("SETPRTY", f":95P::PSET//{house}")]


def links(reference: str, number: str) -> list[str]:
    """Give the firm's own reference, if the network can carry it, and then CCASS's number."""
    related = reference if is_reference(reference) else NO_REFERENCE
    ours = sequence("LINK", f":20C::MITI//{number}") if number else []
    return [*sequence("LINK", f":20C::RELA//{related}"), *ours]


def narrative(text: str, tag: str = "70D::REAS") -> list[str]:
    """Fit free text into a field of six lines.

    No line may start with a colon or a hyphen, which would start a field or end the message.
    """
    plain = re.sub(f"[^{X}]", "?", " ".join(text.replace('"', "'").replace(";", ",").split()))
    lines = textwrap.wrap(
        plain, _WIDTH, max_lines=_LINES, placeholder="...", break_on_hyphens=False
    )
    first, *rest = lines or ["?"]
    return [f":{tag}//{first}", *(re.sub("^[:-]", "?", line) for line in rest)]


def as_file(messages: Iterable[str]) -> bytes:
    return "".join(re.sub("\r?\n", "\r\n", each) + "\r\n" for each in messages).encode()


def _address(bic: str) -> str:
    return f"{bic[:8]}A{bic[8:]}"
