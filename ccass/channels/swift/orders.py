"""Read an MT540 to MT543, or an MT565, into the fields that the matching screen takes."""

import datetime as dt
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ccass.books.participants.layouts import full_bic
from ccass.channels.swift import fin
from ccass.channels.swift.corporate.codes import CORPORATE, INSTRUCTION, VOTES
from ccass.channels.swift.fin import Message, Tag
from ccass.channels.swift.words import AGENTS, HKSCC_BIC, INSTRUCTIONS, SCHEME, Function
from ccass.core import parse
from ccass.core.language import _, either
from ccass.core.records import Record
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Payment
from ccass.features.instructions.layouts import SI
from ccass.features.nominee.parsing import announcement_number

SEME, PREV = "20C::SEME", "20C::PREV"
_PARTY = "SETDET/SETPRTY"
#: This maps each field of an SI to the field of a message that gives it.
_TAGS = {
    "settlement_date": "98A::SETT",
    "stock": "35B",
    "isin": "35B",
    "quantity": "36B::SETT",
    "account": "97A::SAFE",
    "payment": "22F::RTGS",
    "amount": "19A::SETT",
    "currency": "19A::SETT",
    "reference": SEME,
}
_OF_MT565 = {
    "announcement": "20C::CORP",
    "reference": SEME,
    "account": "97A::SAFE",
    "resolution": "13A::CAON",
    **dict.fromkeys(("option", "excess"), "22F::CAOP"),
    **dict.fromkeys(("quantity", *VOTES.values()), "36B::QINS"),
}
_DECIMAL = r"(?=[0-9,]{2,15}$)([0-9]+),([0-9]*)"
_MOMENT = "[0-9]{8}(?:[01][0-9]|2[0-3])(?:[0-5][0-9]){2}"
#: A trade date has one of these forms. The last may add a fraction and an offset from UTC.
_TRADE_DATES = {
    "98A": "[0-9]{8}",
    "98B": "VARI",
    "98C": _MOMENT,
    "98E": _MOMENT + "(?:,[0-9]{1,3})?(?:/N?[0-9]{2}(?:[0-9]{2})?)?",
}


@dataclass
class Order:
    """An order is all that could be read from one message. Its record holds every fault."""

    text: str
    record: Record = field(default_factory=lambda: Record({}))
    type: str = ""
    function: str = ""
    reference: str = ""
    previous: str = ""
    #: This is the code in 22F::SETR, which the confirmation repeats.
    transaction: str = ""

    @property
    def is_corporate(self) -> bool:
        return self.transaction == CORPORATE and self.type == INSTRUCTION

    def tag_of(self, name: str | None) -> str:
        if self.is_corporate:
            return _OF_MT565.get(name or "", name or "")
        if name == "counterparty":
            return f"95a::{AGENTS[INSTRUCTIONS[self.type][0]]}"
        return _TAGS.get(name or "", name or "")


def read_order(
    text: str, sender: str, firms: Mapping[str, str], *, corporate: bool = False
) -> Order:
    """Read one message, noting its faults in the order's record instead of raising them.

    `sender` is the acting firm's BIC, and `firms` maps each BIC to its participant ID. An MT565 is
    read only for a firm that has asked for the messages of `corporate` actions.
    """
    try:
        message = fin.read(text)
    except Refusal as fault:
        return _unusable(text, fault)
    is_corporate = corporate and message.type == INSTRUCTION
    if message.type not in INSTRUCTIONS and not is_corporate:
        advice = _(
            "An MT{type} is not an instruction. Send an MT540, 541, 542 or 543.", type=message.type
        )
        return _unusable(text, Refusal(Code.NOT_AVAILABLE, advice, field="block 2"))

    order = Order(text, type=message.type)
    reader = (
        _CorporateReader(message, order) if is_corporate else _OrderReader(message, order, firms)
    )
    reader.read()
    if message.sender != sender:
        advice = _("It is from {sender}, but your BIC is {bic}.", sender=message.sender, bic=sender)
        order.record.refuse("sender", Code.FORBIDDEN, advice)
    if message.receiver[:8] != HKSCC_BIC[:8]:
        advice = _(
            "It is addressed to {receiver}. Send it to {bic}.",
            receiver=message.receiver,
            bic=HKSCC_BIC,
        )
        order.record.refuse("receiver", Code.INVALID, advice)
    return order


def outcomes_of(service: Callable[[], list[Any]], count: int) -> list[Any]:
    """Call a service, and turn a missing right into a refusal of each of its `count` items."""
    try:
        return service() if count else []
    except Refusal as refusal:
        if refusal.code is not Code.FORBIDDEN:
            raise
        return [refusal] * count


def trade_date_of(text: str) -> list[str]:
    """Return an instruction's trade date as a field, if it gave one that is well formed."""
    with suppress(Refusal, ValueError):
        (tag,) = fin.read(text).find("TRADDET", "98", "TRAD")
        _parts_of(tag, "ABCE", _TRADE_DATES.get(tag.tag, ""), "20260331")
        if tag.tag != "98B":
            dt.date.fromisoformat(tag.value[:8])
        return [f":{tag.tag}::TRAD//{tag.value}"]
    return []


def _unusable(text: str, fault: Refusal) -> Order:
    """Salvage the type, function and reference of an unusable message, for its rejection."""

    def found(pattern: str) -> str:
        match = re.search(pattern, text, re.MULTILINE)
        return match[1].strip() if match else ""

    reference = found("^:20C::SEME//(.*)")
    return Order(
        text,
        Record({}, [fault]),
        type=found(r"\{2:[IO]([0-9]{3})"),
        function=found("^:23G:(CANC)"),
        reference=reference if fin.is_reference(reference) else "",
    )


class _Reader:
    def __init__(self, message: Message, order: Order) -> None:
        self._message, self._order = message, order
        self._texts: dict[str, str] = {}
        self._faults: list[Refusal] = []

    def _identify(self) -> None:
        order, take = self._order, self._take
        order.reference = take("reference", "GENL", SEME, _reference)
        order.function = take("23G", "GENL", "23G", _function)
        if order.function == Function.CANCEL:
            order.previous = take(PREV, "GENL/LINK", PREV, _reference)

    def _take(
        self, name: str, path: str, tag: str, read: Callable[[Tag], str], *, required: bool = True
    ) -> str:
        """Read a field that may appear only once, or note its fault and return "".

        `name` is the SI's field that it gives, or else its tag.
        """
        found = self._message.find(path, tag[:2], tag.partition("::")[2])
        try:
            if len(found) > 1:
                message = _("It is given {count} times. Give it once.", count=len(found))
                raise Refusal(Code.INVALID, message)
            if not found and required:
                raise Refusal(Code.REQUIRED, _("It is required, in {path}.", path=path))
            text = read(found[0]) if found else ""
        except Refusal as fault:
            self._faults.append(Refusal(fault.code, fault.message, field=name))
            return ""
        if text and name in SI.fields:
            self._texts[name] = text
        return text


class _CorporateReader(_Reader):
    """Reads an MT565. Its record has texts, which the screen that takes its option then checks."""

    def read(self) -> None:
        take, self._order.transaction = self._take, CORPORATE
        self._identify()
        values = {
            "reference": self._order.reference,
            "announcement": take("announcement", "GENL", "20C::CORP", _announcement),
            "account": take("account", "USECU/ACCTINFO", "97A::SAFE", _account),
            "number": take("resolution", "CAINST", "13A::CAON", _option_number),
            "option": take("option", "CAINST", "22F::CAOP", _option),
            "currency": take("11A::OPTN", "CAINST", "11A::OPTN", _currency, required=False),
            "quantity": take("quantity", "CAINST", "36B::QINS", _quantity),
        }
        self._order.record = Record(values, self._faults)


class _OrderReader(_Reader):
    def __init__(self, message: Message, order: Order, firms: Mapping[str, str]) -> None:
        super().__init__(message, order)
        self._firms = firms
        self._side, self._is_paid = INSTRUCTIONS[message.type]
        payment = Payment.DVP if self._is_paid else Payment.FOP
        self._texts |= {"type": self._side, "payment": payment}

    def read(self) -> None:
        order, take = self._order, self._take
        self._identify()
        take("95P::PSET", _PARTY, "95P::PSET", _place)
        take("stock", "TRADDET", "35B", self._stock)
        take("quantity", "FIAC", "36B::SETT", _quantity)
        take("amount", "SETDET/AMT", "19A::SETT", self._amount, required=self._is_paid)
        take("settlement_date", "TRADDET", "98A::SETT", _date)
        take("counterparty", _PARTY, order.tag_of("counterparty"), self._counterparty)
        take("account", "FIAC", "97A::SAFE", _account)
        take("payment", "SETDET", "22F::RTGS", self._payment, required=False)
        order.transaction = take("22F::SETR", "SETDET", "22F::SETR", _transaction)
        typed = SI.read(self._texts, partial=True)
        order.record = Record(typed.values, self._faults + typed.faults)

    def _stock(self, tag: Tag) -> str:
        isin = re.match("ISIN (.*)", tag.value)
        code = re.search("^/HK/(.+)", tag.value, re.MULTILINE)
        if not (isin or code):
            advice = _("names no stock. Write ISIN and one, or /HK/ and a code.")
            raise parse.invalid(tag.value, advice)
        self._texts["isin"] = parse.isin(isin[1]) if isin else ""
        return code[1] if code else ""

    def _amount(self, tag: Tag) -> str:
        parts = _parts_of(tag, "A", f"(N?)([A-Z]{{3}}){_DECIMAL}", "HKD27360,50")
        if parts[1]:
            raise parse.invalid(tag.value, _("is negative. The receiver of the stock pays."))
        if len(parts[4]) > 2:
            advice = _("has over two decimals. Its comma is the decimal mark.")
            raise parse.invalid(tag.value, advice)
        self._texts["currency"] = parts[2]
        return f"{parts[3]}.{parts[4] or 0}"

    def _counterparty(self, tag: Tag) -> str:
        if (tag.tag, tag.scheme) == ("95R", SCHEME):
            return parse.participant_id(tag.value)
        if tag.tag != "95P" or tag.scheme:
            advice = _(
                "Give a BIC in 95P, or a participant ID in 95R under the scheme {scheme}.",
                scheme=SCHEME,
            )
            raise Refusal(Code.INVALID, advice)
        if firm := self._firms.get(full_bic(parse.bic(tag.value))):
            return firm
        message = _("No participant has the BIC {bic}.", bic=tag.value)
        raise Refusal(Code.UNKNOWN_PARTICIPANT, message)

    def _payment(self, tag: Tag) -> str:
        if _parts_of(tag, "F", "[YN]RTG", _("YRTG or NRTG"))[0] == "NRTG":
            return ""
        if not self._is_paid:
            raise Refusal(Code.INVALID, _("YRTG asks for RDP, which needs an MT541 or an MT543."))
        return Payment.RDP


def _parts_of(tag: Tag, options: str, pattern: str, like: str) -> re.Match[str]:
    if tag.tag[2:] not in list(options) or tag.scheme:
        message = _("Give it as {tag}, with no scheme.", tag=tag.tag[:2] + options[0])
        raise Refusal(Code.INVALID, message)
    if match := re.fullmatch(pattern, tag.value):
        return match
    raise parse.invalid(tag.value, _("is not in the form of {example}.", example=like))


def _reference(tag: Tag) -> str:
    if fin.is_reference(text := _parts_of(tag, "C", ".+", "REF-1")[0].strip()):
        return text
    raise parse.invalid(text, _("is not 1 to 16 characters, with no slash doubled or at an end."))


def _function(tag: Tag) -> str:
    """Read NEWM or CANC. /DUPL is allowed, since the reference shows if the first copy came."""
    pattern = f"({'|'.join(Function)})(?:/(DUPL|COPY|CODU|RECO))?"
    parts = _parts_of(tag, "G", pattern, _("NEWM or CANC"))
    if parts[2] not in {None, "DUPL"}:
        advice = _(
            "is only for information. To have it acted on, leave out /{code}.", code=parts[2]
        )
        raise parse.invalid(tag.value, advice)
    return parts[1]


def _place(tag: Tag) -> str:
    if full_bic(_parts_of(tag, "P", ".+", HKSCC_BIC[:8])[0]) != HKSCC_BIC:
        advice = _("is not CCASS. The place of settlement is {bic}.", bic=HKSCC_BIC[:8])
        raise parse.invalid(tag.value, advice)
    return tag.value


def _quantity(tag: Tag) -> str:
    parts = _parts_of(tag, "B", f"UNIT/{_DECIMAL}", _("UNIT/400, with its decimal comma"))
    if Decimal(parts[2] or 0):
        raise parse.invalid(tag.value, _("is not a whole number of shares."))
    return parts[1]


def _date(tag: Tag) -> str:
    return _parts_of(tag, "AC", "([0-9]{8})" + "[0-9]{6}" * (tag.tag == "98C"), "20260331")[1]


def _account(tag: Tag) -> str:
    return _parts_of(tag, "A", "[0-9]{1,35}", _("a stock account's number, such as 1"))[0]


def _transaction(tag: Tag) -> str:
    return _parts_of(tag, "F", "[A-Z0-9]{4}", "TRAD")[0]


def _announcement(tag: Tag) -> str:
    return announcement_number(_parts_of(tag, "C", ".+", "E00000001")[0])


def _option_number(tag: Tag) -> str:
    return _parts_of(tag, "A", "[0-9]{3}|UNS", "001")[0]


def _option(tag: Tag) -> str:
    codes = ("CASH", "SECU", "EXER", "OVER", *VOTES)
    return _parts_of(tag, "F", "|".join(codes), either(codes))[0]


def _currency(tag: Tag) -> str:
    return _parts_of(tag, "A", "[A-Z]{3}", "HKD")[0]
