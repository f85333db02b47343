"""Turn a text file's bytes into text, refusing where the encoding cannot be told."""

import codecs
import re

from ccass.core.language import _
from ccass.files.limits import unreadable

_DOUBLE_BYTE = re.compile(rb"[\x81-\xfe].", re.DOTALL)


def decode(data: bytes) -> str:
    """Read UTF-8, UTF-16 or Big5-HKSCS."""
    for encoding in _candidates(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a")
    message = _(
        "The file is neither a workbook nor text in UTF-8, UTF-16 or Big5. "
        'Save it as "CSV UTF-8" or as .xlsx.'
    )
    raise unreadable(message)


def as_utf8(data: bytes) -> bytes:
    """The same text. Most large files are plain ASCII, and those are not copied."""
    plain = data.removeprefix(codecs.BOM_UTF8)
    is_plain = plain.isascii() and b"\0" not in plain
    return plain.removesuffix(b"\x1a") if is_plain else decode(data).encode()


def _candidates(data: bytes) -> list[str]:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if b"\0" in data[:200]:
        high_bytes_first = data[0:200:2].count(0) > data[1:200:2].count(0)
        return ["utf-16-be" if high_bytes_first else "utf-16-le"]
    return ["utf-8", "big5hkscs", "cp950"] if _looks_like_big5(data) else ["utf-8"]


def _looks_like_big5(data: bytes) -> bool:
    """GB and Western bytes often decode as Big5 without an error, but into rare characters.

    Real Big5 text is nearly all from the block of frequently used ones. About two fifths of it
    has a low second byte, which GB2312 never has, so without those the bar is higher.
    """
    pairs = _DOUBLE_BYTE.findall(data)
    frequent = sum(b"\xa1\x40" <= pair <= b"\xc6\x7e" for pair in pairs)
    could_be_gb = all(pair[1] >= 0xA1 for pair in pairs)
    return frequent >= len(pairs) * (0.95 if could_be_gb else 0.65)
