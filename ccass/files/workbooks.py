"""Read .xlsx and .xls sheets as rows of text."""

import datetime as dt
import io
import re
import zipfile
import zlib
from decimal import Decimal

from python_calamine import CalamineError, CalamineWorkbook

from ccass.core.records import as_text
from ccass.files.limits import MAX_BYTES, MAX_CELLS, MAX_MEGABYTES, too_large, unreadable

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
#: The address of a cell that has content.
_CELL = re.compile(rb"""\br=["']([A-Za-z]+)(\d{1,12})["'][^<>]*(?<!/)>""")
_DAMAGED = "The workbook is damaged or has a password. Open it and save it again, without one."


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def sheets(data: bytes) -> dict[str, list[list[str]]]:
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            name: [
                [_text(cell) for cell in row]
                for row in workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            ]
            for name in workbook.sheet_names
        }
    except BaseException as error:
        # Some damage makes the reader panic, which Python sees as a BaseException.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise unreadable(_DAMAGED) from error
        raise


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise too_large(f"The workbook unpacks to more than {MAX_MEGABYTES} MB.")
            # Reading a member fails its checksum if it is longer than it claims.
            cells = sum(_area(archive.read(member)) for member in archive.infolist())
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise unreadable(_DAMAGED) from error
    if cells > MAX_CELLS:
        raise too_large(f"The workbook spans more than {MAX_CELLS:,} cells.")


def _area(xml: bytes) -> int:
    """The grid that a sheet needs: one far-off cell would make the reader allocate all of it."""
    addresses = _CELL.findall(xml)
    if not addresses:
        return 0
    letters = max({column.upper() for column, _ in addresses}, key=lambda c: (len(c), c))
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(letters[:-9:-1]))
    return int(columns * max(int(row) for _, row in addresses))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # A spreadsheet keeps 15 significant digits; anything beyond is binary noise.
        return as_text(Decimal(f"{cell:.15g}"))
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return as_text(cell.date())
    return as_text(cell)
