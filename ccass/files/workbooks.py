"""Read .xlsx and .xls sheets as rows of text."""

import io
import json
import lzma
import os
import re
import subprocess
import sys
import zipfile
import zlib

from ccass.core.language import _
from ccass.files.limits import (
    MAX_BYTES,
    MAX_CELLS,
    MAX_MEGABYTES,
    MAX_WORKBOOK_SECONDS,
    too_large,
    unreadable,
)

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
#: The address of a cell that has content.
_CELL = re.compile(rb"""<(?>[^<>]*?\br=["']([A-Za-z]+)(\d{1,12})["'])[^<>]*+(?<!/)>""")
_BAD_ARCHIVE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, OverflowError, RuntimeError, ValueError),
)
_DAMAGED = _(
    "The workbook is damaged, is too large or has a password. Save it again without one, or as CSV."
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def sheets(data: bytes) -> dict[str, list[list[str]]]:
    """Read in a process of its own, so that no file can crash or hang this one."""
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", "ccass.files.workbook_process"],
            input=data,
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "RUST_BACKTRACE": "0"},
            timeout=MAX_WORKBOOK_SECONDS,
            check=True,
        )
    except subprocess.TimeoutExpired as error:
        message = _("The workbook takes over {seconds} s to read.", seconds=MAX_WORKBOOK_SECONDS)
        raise too_large(message) from error
    except subprocess.CalledProcessError as error:
        raise unreadable(_DAMAGED) from error
    found: dict[str, list[list[str]]] = json.loads(done.stdout)
    return found


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                message = _(
                    "The workbook unpacks to more than {megabytes} MB.", megabytes=MAX_MEGABYTES
                )
                raise too_large(message)
            # Reading a member fails its checksum if it is longer than it claims.
            cells = sum(_area(archive.read(member)) for member in archive.infolist())
    except _BAD_ARCHIVE as error:
        raise unreadable(_DAMAGED) from error
    if cells > MAX_CELLS:
        raise too_large(_("The workbook spans more than {most:,} cells.", most=MAX_CELLS))


def _area(xml: bytes) -> int:
    """The grid that a sheet needs: one far-off cell would make the reader allocate all of it."""
    addresses = _CELL.findall(xml)
    if not addresses:
        return 0
    letters = max({column.upper() for column, _ in addresses}, key=lambda c: (len(c), c))
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(letters[:-9:-1]))
    return int(columns * max(int(row) for _, row in addresses))
