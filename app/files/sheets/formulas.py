"""Tells a formula's calculated value from the placeholder that a program stores when it cannot calculate.

Libraries that write workbooks store nothing, empty text or 0, and leave the calculation to the spreadsheet that opens
the file. Such a value is believed only where the file shows that a spreadsheet calculated it.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import fromstring

from xlrd.compdoc import CompDoc

Address = tuple[str, int, int]
"""A sheet's title, a row and a column."""

_SPREADSHEETS = re.compile(rb"<meta:generator>[^<]*(office|calligra|kspread|gnumeric)", re.IGNORECASE)
_FORMULA, _SHEET, _RECALCULATION_ENGINE = 0x0006, 0x0085, 0x01C1
_ALWAYS_AND_ON_LOAD = 0b11


def is_placeholder(value: str | None) -> bool:
    return not value or re.fullmatch(r"0(\.0*)?", value.strip()) is not None


def uncalculated_in_xlsx(archive: zipfile.ZipFile, values: dict[Address, str | None]) -> list[Address]:
    """`values` holds each formula's saved value. Spreadsheets clear the request to calculate on loading."""
    settings = fromstring(archive.read("xl/workbook.xml")).find("{*}calcPr")
    if settings is None:
        doubtful = all(map(is_placeholder, values.values()))
    else:
        skipped = {settings.get("calcOnSave"), settings.get("calcCompleted")} & {"0", "false"}
        doubtful = settings.get("fullCalcOnLoad") in ("1", "true") or bool(skipped)
    return [address for address, value in values.items() if value is None or (doubtful and is_placeholder(value))]


def ods_was_calculated(archive: zipfile.ZipFile) -> bool:
    return "meta.xml" in archive.namelist() and _SPREADSHEETS.search(archive.read("meta.xml")) is not None


def uncalculated_in_xls(data: bytes, titles: Sequence[str]) -> list[Address]:
    """A spreadsheet notes its calculation engine. Libraries that imitate this ask for every formula to be redone."""
    sheets, title, calculated = dict[int, str](), "", False
    formulas: list[tuple[Address, bool, int]] = []
    for position, code, record in _xls_records(data):
        title = sheets.get(position, title)
        calculated |= code == _RECALCULATION_ENGINE
        if code == _SHEET and record[5] == 0:  # not a chart or a macro
            sheets[int.from_bytes(record[:4], "little")] = titles[len(sheets)]
        elif code == _FORMULA:
            row, column, _, value, flags = struct.unpack_from("<HHH8sH", record)
            is_empty_text = value[0] == 3 and value.endswith(b"\xff\xff")
            formulas.append(((title, row, column), is_empty_text or not any(value), flags))
    unasked = any(not blank or flags & _ALWAYS_AND_ON_LOAD != _ALWAYS_AND_ON_LOAD for _, blank, flags in formulas)
    return [] if calculated and unasked else [address for address, blank, _ in formulas if blank]


def _xls_records(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each record's position, type and content. xlrd reads them too, but does not say which cells are formulas."""
    container = CompDoc(data, logfile=io.StringIO())
    stream, position = container.get_named_stream("Workbook") or container.get_named_stream("Book"), 0
    while position + 4 <= len(stream):
        code, length = struct.unpack_from("<HH", stream, position)
        yield position, code, stream[position + 4 : position + 4 + length]
        position += 4 + length
