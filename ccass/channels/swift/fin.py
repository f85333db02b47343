"""Read the syntax of FIN messages: their blocks, and the sequences and fields of ISO 15022."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal

#: This is SWIFT's X character set, written to go inside a regular expression's brackets.
X = r"A-Za-z0-9/\-?:().,'+ "
MAX_LENGTH = 10_000
_DEEPEST = 8

_ADDRESS = "[A-Z0-9]{12}"
#: This matches the session and sequence numbers, which some interfaces write with letters.
_SERIAL = "[A-Z0-9]{10}"
_NESTED = r"(?:\{[^{}]*\})*"
_BASIC = re.compile(rf"\{{1:F01({_ADDRESS}){_SERIAL}\}}\s*")
_INPUT = re.compile(rf"\{{2:I([0-9]{{3}})({_ADDRESS})(?:[SUN][123]?(?:[0-9]{{3}})?)?\}}\s*")
_OUTPUT = re.compile(rf"\{{2:O([0-9]{{3}})[0-9]{{10}}({_ADDRESS}){_SERIAL}[0-9]{{10}}[SUN]?\}}\s*")
_OPENING = re.compile(rf"(?:\{{3:{_NESTED}\}}\s*)?\{{4: *\n")
_ENDING = re.compile(rf"\n-\}}(?:\s*\{{[5S]:{_NESTED}\}})*")
#: This matches the network's ACK or NAK, which an interface saves in front of the message.
_RECEIPT = re.compile(
    rf"\{{1:F21{_ADDRESS}{_SERIAL}\}}\s*\{{4:(?P<fields>{_NESTED})\}}(?:\s*\{{[5S]:{_NESTED}\}})*"
)
_TAGGED = re.compile(r":([0-9]{2}[A-Z]?):(.*)")
_QUALIFIED = re.compile(r":([A-Z0-9]{4})/([A-Z0-9]{0,8})/(.*)", re.DOTALL)
_FOREIGN = re.compile(f"[^{X}]")
#: Interfaces put these between messages. `tidy` has made their control characters line breaks.
_BETWEEN = " \n$"


class Tag(NamedTuple):
    """A tag is one field of a message.

    In `:95R::DEAG/CCAS/B01234`, 95R is the tag, DEAG the qualifier, CCAS the scheme and B01234 the
    value.
    """

    #: This names the sequences that enclose the field, as in SETDET/SETPRTY.
    path: str
    tag: str
    qualifier: str
    scheme: str
    value: str


@dataclass(frozen=True)
class Message:
    type: str
    #: Both of these are BICs of eleven characters.
    sender: str
    receiver: str
    tags: tuple[Tag, ...]

    def find(self, path: str, number: str, qualifier: str = "") -> list[Tag]:
        """Return the fields with that number, such as 98, whatever their option letters."""
        wanted = path, number, qualifier
        return [each for each in self.tags if (each.path, each.tag[:2], each.qualifier) == wanted]


def is_reference(text: str) -> bool:
    return bool(re.fullmatch(f"[{X}]{{1,16}}", text)) and "//" not in f"/{text}/"


def tidy(text: str) -> str:
    """Make every line break alike, and replace each character that cannot be printed."""
    lines = re.split("\r\n|[\r\n\x01\x03\x1a]", text)
    return "\n".join(
        line if line.isprintable() else "".join(c if c.isprintable() else "\ufffd" for c in line)
        for line in lines
    )


def split(text: str) -> list[str]:
    """Split a file into its messages and any stray text, so that each piece gets an answer.

    Only the network's ACK is left out. Its NAK stays joined to the message that it refused.
    """
    pieces, nak = [], ""
    for part in re.split(r"(?=\{1:)", tidy(text)):
        piece, nak = nak + part, ""
        if receipt := _RECEIPT.fullmatch(part.rstrip(_BETWEEN)):
            pieces.append(piece.removesuffix(part).strip(_BETWEEN))
            nak = "" if "{451:0}" in receipt["fields"] else part
            continue
        ending = _ENDING.search(piece)
        end = ending.end() if ending else len(piece)
        pieces += [piece[:end].strip(_BETWEEN), piece[end:].strip(_BETWEEN)]
    return [piece for piece in (*pieces, nak.strip(_BETWEEN)) if piece]


def read(text: str) -> Message:
    """Parse one of the pieces that `split` gives, or refuse it at its first fault of syntax."""
    if (receipt := _RECEIPT.match(text)) and "{451:1}" in receipt["fields"]:
        raise _fault(
            "block 1", _("The network refused this message with a NAK, so it was not sent.")
        )
    if not (basic := _BASIC.match(text)):
        raise _fault("block 1", _("A message starts with F01, an address of 12 and ten digits."))
    if len(text) > MAX_LENGTH:
        raise _fault("block 4", _("A message has at most {count:,} characters.", count=MAX_LENGTH))
    if header := _INPUT.match(text, basic.end()):
        sender, receiver = basic[1], header[2]
    elif header := _OUTPUT.match(text, basic.end()):
        sender, receiver = header[2], basic[1]
    else:
        raise _fault("block 2", _("Give an input or an output header, such as I541XHKCHKH1XXXXN."))
    if not (opening := _OPENING.match(text, header.end())):
        message = _("It must follow the headers, with its first field on a new line.")
        raise _fault("block 4", message)
    if not (ending := _ENDING.search(text, opening.end() - 1)):
        raise _fault("block 4", _("It has no last line of a hyphen and a brace. Is it cut short?"))
    fields = _fields(text[opening.end() : ending.start()], text.count("\n", 0, opening.end()) + 1)
    return Message(header[1], _bic(sender), _bic(receiver), _nested(fields))


def _fields(body: str, first_line: int) -> list[tuple[str, str]]:
    fields: list[tuple[str, str]] = []
    for number, line in enumerate(map(str.rstrip, body.split("\n")), first_line):
        if tagged := _TAGGED.fullmatch(line):
            fields.append((tagged[1], tagged[2]))
        elif not line:
            continue
        elif not fields or line.lstrip()[0] in ":-":
            message = _("Line {line} must start with a tag, such as :16R:.", line=number)
            raise _fault("block 4", message)
        else:
            fields[-1] = fields[-1][0], f"{fields[-1][1]}\n{line}"
        if foreign := _FOREIGN.search(line):
            message = _(
                "Character {place} of line {line} is not in the SWIFT X character set.",
                place=foreign.start() + 1,
                line=number,
            )
            raise _fault(fields[-1][0], message)
    return fields


def _nested(fields: list[tuple[str, str]]) -> tuple[Tag, ...]:
    tags = []
    within: list[str] = []
    for tag, value in fields:
        if tag in {"16R", "16S"} and not re.fullmatch("[A-Z0-9]{1,16}", value):
            raise _fault(tag, _("It holds only the name of a sequence, such as GENL."))
        if tag == "16R":
            within.append(value)
            if len(within) > _DEEPEST:
                raise _fault("16S", _("{sequence} is never closed.", sequence=within[0]))
        elif tag == "16S":
            if not within:
                raise _fault(tag, _("{sequence} is closed, but was never opened.", sequence=value))
            if (opened := within.pop()) != value:
                message = _(
                    "{sequence} is closed under the name {name}.", sequence=opened, name=value
                )
                raise _fault(tag, message)
        else:
            tags.append(_tag("/".join(within), tag, value))
    if within:
        raise _fault("16S", _("{sequence} is never closed.", sequence=within[-1]))
    return tuple(tags)


def _tag(path: str, tag: str, value: str) -> Tag:
    if not value.startswith(":"):
        return Tag(path, tag, "", "", value)
    if parts := _QUALIFIED.fullmatch(value):
        return Tag(path, tag, parts[1], parts[2], parts[3])
    raise _fault(tag, _("Its qualifier has four characters and two slashes, as in SETT//."))


def _bic(address: str) -> str:
    """Turn an address into a BIC by dropping its ninth character, which names a terminal."""
    return address[:8] + address[9:]


def _fault(field: str, message: str) -> Refusal:
    return Refusal(Code.INVALID, message, field=field)
