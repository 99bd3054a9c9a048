"""Files to grids: xlsx, xls and ods workbooks, CSV files, and zips of those. The bytes tell which, not the name."""

import io
import re
import zipfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook

from app.files.sheets.csv_grid import read_csv
from app.files.sheets.grid import MOST_CELLS, Grid, Place, Raw, Reading, refusal, too_many_cells
from app.files.sheets.long_texts import put_back
from app.files.sheets.names import PLAN_SHEET, sheet_meant, vocabulary
from app.files.sheets.unseen import Unseen, unseen_in_ods, unseen_in_xls, unseen_in_xlsx
from app.planning.core.faults import Fault, InvalidInput

MOST_UNZIPPED = 256 * 2**20
MOST_MEMBERS = 1000
CSV_SUFFIXES, WORKBOOK_SUFFIXES = (".csv", ".tsv", ".txt"), (".xlsx", ".xls", ".ods")
_UNTITLED = re.compile(r"(?i)(sheet|feuil|feuille|tabelle) ?1")
_PLAN = vocabulary([(PLAN_SHEET, True)], {})
_ZIP, _OLE = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"

File = tuple[str, bytes]
"""A name and its content."""


def is_workbook(data: bytes) -> bool:
    """Or a zip."""
    return data.startswith((*_ZIP, _OLE))


def is_hidden(name: str) -> bool:
    """What file managers and open spreadsheet programs leave beside people's files."""
    return any(part.startswith((".", "~$", "__MACOSX")) or part == "Thumbs.db" for part in PurePosixPath(name).parts)


def read_grids(files: Iterable[File], reading: Reading, warnings: list[Fault]) -> list[Grid]:
    """Among several files, a workbook whose only sheet has no title of its own is known by its name."""
    grids, faults, cells, files = list[Grid](), list[Fault](), 0, list(files)
    for name, data in files:
        try:
            found = _opened(name, data, reading, warnings)
        except InvalidInput as error:
            faults += error.faults
            continue
        if len(files) > 1 and len(found) == 1 and _UNTITLED.fullmatch(found[0].title):
            found = [replace(found[0], title=PurePosixPath(name).name)]
        for grid in found:
            if (cells := cells + sum(map(len, grid.rows))) > MOST_CELLS:
                raise too_many_cells(grid.title, len(grid.rows), max(map(len, grid.rows)))
        grids += found
    if faults:
        raise InvalidInput(faults)
    return grids


def _opened(name: str, data: bytes, reading: Reading, warnings: list[Fault]) -> list[Grid]:
    if not is_workbook(data):
        return [read_csv(data, PurePosixPath(name).name, reading.encoding, warnings)]
    try:
        if data.startswith(_OLE):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise refusal("unreadable_file", "The workbook has a password. Save a copy without one.")
            return _workbook(data, unseen_in_xls(data))
        archive = _within_limits(zipfile.ZipFile(io.BytesIO(data)))
        if "xl/workbook.xml" in (names := archive.namelist()):
            return _workbook(data, unseen_in_xlsx(archive))
        if "content.xml" in names:
            return _workbook(data, unseen_in_ods(archive))
        members = _tables_in(archive, warnings)
    except (InvalidInput, MemoryError):
        raise
    except Exception as error:  # four libraries parse these bytes, and each fails in its own ways
        message = f"The file is damaged, cut short or no workbook ({str(error)[:200]}). Save it again as xlsx."
        raise refusal("unreadable_file", message) from None
    return read_grids(members, reading, warnings)


def _too_large() -> InvalidInput:
    limits = f"{MOST_MEMBERS:,} files or {MOST_UNZIPPED // 2**20} MiB"
    return refusal("too_large", f"Unzipped, this would be more than {limits}, the most that Planwell reads.")


def _within_limits(archive: zipfile.ZipFile) -> zipfile.ZipFile:
    """A member that is longer than it claims is cut at that length, and then fails its checksum."""
    members = archive.infolist()
    if len(members) > MOST_MEMBERS or sum(member.file_size for member in members) > MOST_UNZIPPED:
        raise _too_large()
    if any(member.flag_bits & 1 for member in members):
        raise refusal("unreadable_file", "The zip has a password. Make one without.")
    for member in members:
        with archive.open(member) as content:
            while content.read(2**20):
                pass
    return archive


def _tables_in(archive: zipfile.ZipFile, warnings: list[Fault]) -> list[File]:
    names = [name for name in archive.namelist() if not name.endswith("/") and not is_hidden(name)]
    tables = [(name, archive.read(name)) for name in names if name.lower().endswith(CSV_SUFFIXES)]
    books = _workbooks_in(archive, names) if all(sheet_meant(name, _PLAN) is None for name, _ in tables) else []
    if not (tables or books) or any(is_workbook(data) for _, data in tables):
        raise refusal("unknown_format", "This is no xlsx, xls or ods workbook, and no zip of those or of CSV files.")
    read = {name for name, _ in (*tables, *books)}
    others = (name for name in names if name not in read)
    warnings += (Place(name).fault("unknown_sheet", "This file is not CSV, and is left out.") for name in others)
    return tables + books


def _workbooks_in(archive: zipfile.ZipFile, names: list[str]) -> list[File]:
    """They share one limit, and a further zip is not opened, so that a small file cannot expand without end."""
    books, unzipped = list[File](), 0
    for name in (name for name in names if name.lower().endswith(WORKBOOK_SUFFIXES)):
        if (data := archive.read(name)).startswith(_ZIP):
            inner = zipfile.ZipFile(io.BytesIO(data))
            if (unzipped := unzipped + sum(member.file_size for member in inner.infolist())) > MOST_UNZIPPED:
                raise _too_large()
            if not {"xl/workbook.xml", "content.xml"} & set(inner.namelist()):
                continue
        books.append((name, data))
    return books


def _rows(sheet: CalamineSheet) -> list[list[Raw]]:
    """From cell A1. An export repeats its items and customers, which are then kept once."""
    if sheet.start is None:
        return []
    margin: list[Any] = [""] * sheet.start[1]
    shared = dict[str, str]().setdefault
    return [margin + [shared(c, c) if type(c) is str else c for c in cells] for cells in sheet.iter_rows()]


def _workbook(data: bytes, unseen: Unseen) -> list[Grid]:
    grids = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for title in book.sheet_names:
            sheet = book.get_sheet_by_name(title)
            rows = _rows(sheet)
            for (row, column), cell in unseen.get(title, {}).items():
                rows += ([] for _ in range(row + 1 - len(rows)))
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = rows[row - 1][column] if cell is None else cell
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                if left == right:  # such as a line's id beside all its products
                    for cells in rows[top + 1 : bottom + 1]:
                        cells[left : left + 1] = rows[top][left : left + 1]
            grids.append(Grid(title, rows))
    return put_back(grids)
