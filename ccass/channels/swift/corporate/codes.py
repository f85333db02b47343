"""The codes that ISO 15022 has for each kind of corporate action, and for each of its options."""

from typing import NamedTuple

from ccass.core.nominee.terms import WITH_RIGHTS, Kind, Terms

INSTRUCTION = "565"
#: An MT565 that was read as one is stored with this in the place of an SI's code for 22F::SETR.
CORPORATE = "CORP"
#: Each way to vote has its field of a voting instruction.
VOTES = {"CONY": "votes_for", "CONN": "votes_against", "ABST": "abstentions"}
_EVENTS: dict[str, str] = {
    Kind.RIGHTS: "RHTS",
    Kind.OPEN_OFFER: "PRIO",
    Kind.TAKEOVER: "TEND",
    Kind.MEETING: "MEET",
}


class Offered(NamedTuple):
    """An option, as field 22F::CAOP has it."""

    code: str
    currency: str = ""
    is_default: bool = False


def event_code(terms: Terms) -> str:
    """Return the code for field 22F::CAEV."""
    if terms.kind == Kind.DIVIDEND:
        return "DVOP" if terms.scrip_price else "DVCA"
    if terms.kind == Kind.BONUS:
        return "SOFF" if terms.new_stock else "BONU"
    if terms.kind == Kind.SPLIT:
        return "SPLF" if (terms.gives or 0) > (terms.per or 0) else "SPLR"
    return _EVENTS[terms.kind]


def options(terms: Terms) -> list[Offered]:
    """List an announcement's options. Their numbers count from 1 in this order."""
    if terms.kind == Kind.DIVIDEND:
        others = (Offered("CASH", each) for each in terms.other_currencies)
        scrip = [Offered("SECU")] if terms.scrip_price else []
        return [Offered("CASH", terms.currency, is_default=True), *others, *scrip]
    if terms.kind in WITH_RIGHTS:
        return [Offered("EXER"), Offered("OVER"), Offered("LAPS", is_default=True)]
    if terms.kind == Kind.TAKEOVER:
        return [Offered("CASH", terms.currency), Offered("NOAC", is_default=True)]
    if terms.kind == Kind.MEETING:
        return [*map(Offered, VOTES), Offered("NOAC", is_default=True)]
    return [Offered("SECU", is_default=True)]
