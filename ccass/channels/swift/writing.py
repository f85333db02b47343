"""Write FIN messages. Free text enters one only through `narrative`."""

import datetime as dt
import re
import textwrap
from collections.abc import Iterable
from decimal import Decimal

from ccass.channels.swift.fin import X
from ccass.channels.swift.words import HKSCC_BIC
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
