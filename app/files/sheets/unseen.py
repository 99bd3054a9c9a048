"""What python-calamine does not report: error cells, formulas without a value, and zeros that a format adds.

It reads the first two as empty or 0, which would pass for no demand. It also allocates the whole rectangle of a sheet
before anything can be asked, so sizes are checked here first.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse

import xlrd

from app.files.sheets import formulas
from app.files.sheets.grid import MOST_CELLS, UNCALCULATED, Broken, Padded, column_index, too_many_cells

Unseen = dict[str, dict[tuple[int, int], Broken | Padded | None]]
"""By sheet, row and column. None is a cell of an ods sheet that is merged with the one above it."""

_ZEROS = re.compile("0{2,40}")
_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br=["\']([A-Z]{1,3})([0-9]{1,7})["\'][^>]*(?<!/)>')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_STRETCH = 20_000
"""Bytes."""
_ADDRESS = re.compile("([A-Z]+)([0-9]+)")


class _Allowance:
    def __init__(self) -> None:
        self._cells: dict[str, int] = {}

    def reach(self, sheet: str, rows: int, columns: int) -> None:
        self._cells[sheet] = rows * columns
        if sum(self._cells.values()) > MOST_CELLS:
            raise too_many_cells(sheet, rows, columns)


def _error(shown: str) -> Broken:
    return Broken(f"shows the error {shown[:20]}", shown[:20] or "#N/A")


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attribute(element: Element, name: str, default: str = "") -> str:
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), default)


def _padded(number: float, digits: int) -> Padded:
    return Padded(number, f"{int(number):0{digits}}" if number.is_integer() else repr(number))


def unseen_in_xlsx(archive: zipfile.ZipFile) -> Unseen:
    found: Unseen = defaultdict(dict)
    allowance, digits = _Allowance(), _padding_styles(archive)
    saved: dict[formulas.Address, str | None] = {}
    for sheet, part in _sheet_parts(archive):
        xml, height, width = _suspect_cells(archive.read(part), digits)
        allowance.reach(sheet, height, width)
        for row, column, cell in _xlsx_cells(xml):
            height, width = max(height, row + 1), max(width, column + 1)
            value = cell.findtext("{*}v")
            if cell.find("{*}f") is not None:
                saved[sheet, row, column] = _saved_value(cell)
            if cell.get("t") == "e":
                found[sheet][row, column] = _error(value or "")
            elif value and cell.get("t", "n") == "n" and cell.get("s") in digits:
                found[sheet][row, column] = _padded(float(value), digits[cell.get("s", "")])
        allowance.reach(sheet, height, width)
    for sheet, row, column in formulas.uncalculated_in_xlsx(archive, saved):
        found[sheet][row, column] = UNCALCULATED
    return found


def _suspect_cells(xml: bytes, styles: Iterable[str]) -> tuple[bytes, int, int]:
    """A sheet without most of its plain values, which would take long to parse, and the
    height and width that its cells' addresses reach."""
    marks = [b't="e"', b"t='e'", *(f"s={quote}{style}{quote}".encode() for style in styles for quote in "\"'")]
    plain_cell = re.compile(rb'<c r="[A-Z]+[0-9]+"(?![^>]*(?:%s))[^>/]*><v>[^<]*</v></c>' % b"|".join(marks))
    kept, start, height, width = list[bytes](), 0, 0, 0
    while start < len(xml):
        end = found.end() if (found := _ROW_END.search(xml, start + _STRETCH)) else len(xml)
        stretch = xml[start:end]
        if addresses := _FILLED.findall(stretch):
            letters, numbers = (set(half) for half in zip(*addresses, strict=True))
            height = max(height, *map(int, numbers))
            width = max(width, *(column_index(each.decode()) + 1 for each in letters))
        is_plain = addresses and not _FORMULA.search(stretch) and not any(mark in stretch for mark in marks)
        if not (is_plain and start > 0 and end < len(xml)):
            has_addresses = stretch.count(b"<c ") + stretch.count(b"<c>") == stretch.count(b'<c r="')
            kept.append(plain_cell.sub(b"", stretch) if has_addresses else stretch)
        start = end
    return b"".join(kept), height, width


def _saved_value(cell: Element) -> str | None:
    """None if a formula has none. Only text can be empty."""
    if cell.get("t") == "inlineStr":
        return cell.findtext("{*}is//{*}t")
    value = cell.findtext("{*}v")
    if cell.get("t") == "s" and value:
        return "a shared text"
    return value if cell.get("t") == "str" else value or None


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        yield sheet.get("name", ""), posixpath.normpath(posixpath.join("/xl", links[_attribute(sheet, "id")]))[1:]


def _padding_styles(archive: zipfile.ZipFile) -> dict[str, int]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(index): len(code) for index, code in enumerate(used) if _ZEROS.fullmatch(code)}


def _xlsx_cells(xml: bytes) -> Iterator[tuple[int, int, Element]]:
    """The cells with content. Rows and cells may leave out their address, and then follow the one before."""
    row = -1
    for _, element in iterparse(io.BytesIO(xml)):
        if _name(element) == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                address = _ADDRESS.fullmatch(cell.get("r", ""))
                column = column_index(address[1]) if address else column + 1
                if len(cell):
                    yield int(address[2]) - 1 if address else row, column, cell
            element.clear()


def unseen_in_ods(archive: zipfile.ZipFile) -> Unseen:
    found: Unseen = defaultdict(dict)
    allowance, sheet, row, width = _Allowance(), "", 0, 0
    calculated = formulas.ods_was_calculated(archive)
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if event == "start" and element.tag.endswith("}table"):
            sheet, row, width = _attribute(element, "name"), 0, 0
        elif event == "end" and element.tag.endswith("}table-row"):
            rows, column = range(row, row := row + int(_attribute(element, "number-rows-repeated", "1"))), 0
            for cell in element:
                columns = range(column, column := column + int(_attribute(cell, "number-columns-repeated", "1")))
                if len(cell) or _attribute(cell, "value-type") or _attribute(cell, "formula"):
                    allowance.reach(sheet, row, width := max(width, column))
                    if odd := _odd_ods_cell(cell, calculated):
                        found[sheet].update(((r, c), odd) for r in rows for c in columns)
                    down, across = (int(_attribute(cell, f"number-{way}-spanned", "1")) for way in ("rows", "columns"))
                    if down > 1 and across == 1:
                        allowance.reach(sheet, row + down, width)
                        found[sheet].update(((r, columns[0]), None) for r in range(row, row + down - 1))
            element.clear()
    return found


def _odd_ods_cell(cell: Element, calculated: bool) -> Broken | Padded | None:
    types = [value for key, value in cell.items() if key.endswith("}value-type")]
    shown = cell.findtext("{*}p") or ""
    if "error" in types:
        return _error(shown)
    if _attribute(cell, "formula"):
        kinds = ("value", "date-value", "time-value", "boolean-value", "string-value")
        value = next(filter(None, (_attribute(cell, kind) for kind in kinds)), shown if "string" in types else "")
        if not (types or len(cell)) or (not calculated and formulas.is_placeholder(value)):
            return UNCALCULATED
    if "float" in types and len(shown) > 1 and shown.startswith("0") and shown.isdecimal():
        return Padded(float(_attribute(cell, "value")), shown)
    return None


def unseen_in_xls(data: bytes) -> Unseen:
    found: Unseen = defaultdict(dict)
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    codes = [getattr(book.format_map.get(style.format_key), "format_str", "") or "" for style in book.xf_list]
    allowance, digits = _Allowance(), {index: len(code) for index, code in enumerate(codes) if _ZEROS.fullmatch(code)}
    for sheet in book.sheets():
        height = width = 0
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    height, width = row + 1, max(width, column + 1)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    found[sheet.name][row, column] = _error(xlrd.error_text_from_code.get(cell.value, ""))
                elif cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in digits:
                    found[sheet.name][row, column] = _padded(cell.value, digits[cell.xf_index])
        allowance.reach(sheet.name, height, width)
    for title, row, column in formulas.uncalculated_in_xls(data, book.sheet_names()):
        found[title][row, column] = UNCALCULATED
    return found
