"""Read the terms that are lists, and the number of an announcement."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from ccass.core import parse
from ccass.core.language import _
from ccass.core.nominee.lines import Option
from ccass.core.nominee.terms import Terms

RATE = parse.Number(places=8, digits=3)
MOST_RESOLUTIONS = 99
_PAIR = re.compile(r"([^\W\d]+)[\s:=]*([\d.]+)(?:\s*[;,/](?!\d)\s*|\s+|$)")


def other_currencies(text: str) -> str:
    """Read rates such as `HKD 0.78329, CNY 0.7`, and spell them in that way."""
    pairs = _PAIR.findall(text)
    if not pairs or _PAIR.sub("", text):
        raise parse.invalid(text, _("is not a list of rates, such as HKD 0.78329, CNY 0.7."))
    rates = {parse.currency(name): RATE(rate) for name, rate in pairs}
    if len(rates) < len(pairs):
        raise parse.invalid(text, _("names a currency twice. Keep one."))
    return ", ".join(f"{name} {rate.normalize():f}" for name, rate in sorted(rates.items()))


def rates_in(stored: str) -> dict[str, Decimal]:
    return {name: Decimal(rate) for name, rate in _PAIR.findall(stored)}


def terms_from(value_of: Callable[[str], Any]) -> Terms:
    """Gather the terms of a record, a row or a model, given what reads one of its fields."""
    given = {name: value_of(name) for name in Terms._fields}
    given["other_currencies"] = rates_in(given["other_currencies"] or "")
    return Terms(**given)


def resolutions(text: str) -> str:
    """Read titles that are set apart by semicolons or bars, or else how many there are."""
    if text.isdecimal():
        return str(parse.Whole(1, MOST_RESOLUTIONS)(text))
    titles = [each.strip() for each in re.split("[;|；]", parse.Text(2000)(text)) if each.strip()]
    if not 0 < len(titles) <= MOST_RESOLUTIONS:
        advice = _("must have from 1 to {most} titles.", most=MOST_RESOLUTIONS)
        raise parse.invalid(text, advice)
    return "; ".join(titles)


def resolutions_in(stored: str) -> list[str]:
    """Return each resolution's title, which is empty if only their number was announced."""
    return [""] * int(stored) if stored.isdecimal() else stored.split("; ") if stored else []


def announcement_number(text: str) -> str:
    """Read `E00000012`, which may be typed as `e12`."""
    if not (found := re.fullmatch(r"E?([0-9]{1,8})|E[0-9A-Z]{8}", text.upper())):
        raise parse.invalid(text, _("is not an announcement's number, such as E00000001."))
    return f"E{found[1]:0>8}" if found[1] else found[0]


def election(text: str) -> str:
    if text.casefold() in {"scrip", "shares", "以股代息"}:
        return Option.SCRIP
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise parse.invalid(text, _("is neither scrip nor a currency, such as HKD."))
    return parse.currency(text)
