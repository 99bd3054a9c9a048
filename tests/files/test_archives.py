"""Several workbooks as one import, and long sheets."""

import io
import zipfile

import openpyxl
import pytest

from app.files.sheets.grid import UNCALCULATED, Broken, Padded, Reading
from app.files.sheets.reader import read_files
from app.files.sheets.sources import read_grids
from tests.files.exports.samples import workbook
from tests.files.sheets import CLEAN, PLAN, faults


def zipped(files):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return [("week.zip", saved.getvalue())]


BOOKS = {
    f"{title}.xlsx": workbook(Sheet1=[row.split(",") for row in text.splitlines()]) for title, text in CLEAN.items()
}


def test_untitled_sheets_are_known_by_their_files_names():
    for files in (list(BOOKS.items()), zipped(BOOKS)):
        assert read_files(files, Reading(decimal="point")).document == PLAN


def test_a_workbook_beside_a_whole_plan_is_left_out():
    imported = read_files(zipped({f"{title}.csv": text for title, text in CLEAN.items()} | BOOKS), Reading())
    assert (imported.document, len(imported.file_warnings)) == (PLAN, len(BOOKS))


def test_a_zip_inside_a_zip_is_not_opened_and_workbooks_share_one_limit(monkeypatch):
    assert faults(lambda: read_files(zipped({"a.xlsx": zipped(BOOKS)[0][1]}), Reading()))[0].code == "unknown_format"
    monkeypatch.setattr("app.files.sheets.sources.MOST_UNZIPPED", 40_000)
    assert faults(lambda: read_files(zipped(BOOKS), Reading()))[0].code == "too_large"


@pytest.mark.parametrize(
    ("value", "shown", "expected"),
    [("=1+1", "General", UNCALCULATED), ("#REF!", "General", Broken), (7, "000", Padded(7, "007"))],
)
def test_one_odd_cell_among_thousands_of_plain_rows_is_seen(value, shown, expected):
    book = openpyxl.Workbook()
    for row in range(3000):
        book.active.append([row, row])
    book.active.cell(1500, 2, value).number_format = shown
    book.save(saved := io.BytesIO())
    [grid] = read_grids([("long.xlsx", saved.getvalue())], Reading(), [])
    assert expected in (grid.rows[1499][1], type(grid.rows[1499][1]))
    assert grid.rows[2999] == [2999, 2999]
