"""Workbooks as spreadsheet programs save them. Those in `saved/` are PLAN, saved by LibreOffice, and a plan as
release 0.1.0 wrote it."""

import datetime
import io
import json
import zipfile
from pathlib import Path

import pytest

from app.files.plan_files import plan_workbook, plan_zip
from app.files.sheets import sources
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.kinds import all_examples, parse_plan
from tests.files.sheets import PLAN, cells, edited, faults

SAVED = Path(__file__).with_name("saved")


def as_typed(book):
    """Real dates, an id that only its format pads, a number typed as text, a merged cell and a title."""
    demand, products = book["Demand"], book["Products"]
    demand["B1"], demand["C1"], demand["C2"] = datetime.date(2027, 4, 3), datetime.datetime(2027, 4, 13), "30,5"
    demand["A2"], demand["A2"].number_format = 7, "000"
    products.merge_cells("A2:A3")
    book["Items"].insert_rows(1, 2)
    book["Items"]["A1"] = "Items"


def read(files):
    return read_files(files, Reading())


def test_a_workbook_as_typed():
    assert read(edited(plan_workbook(PLAN), as_typed)).document == PLAN


@pytest.mark.parametrize("name", all_examples())
def test_every_example_saved_by_another_program(name):
    plan = all_examples()[name]
    assert read(edited(plan_workbook(plan), lambda _: None)).plan == parse_plan(plan)[1]


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_formats(suffix):
    assert read([("any name", (SAVED / f"plan.{suffix}").read_bytes())]).document == PLAN
    found = faults(lambda: read([("any name", (SAVED / f"division_by_zero.{suffix}").read_bytes())]))
    assert (cells(found), "#DIV/0!" in found[0].message) == ([("broken_cell", "Demand", 3, "C")], True)


@pytest.mark.parametrize("suffix", ["xlsx", "zip"])
def test_what_an_earlier_release_wrote_still_opens(suffix):
    imported = read([("plan", (SAVED / f"release_0.1.0.{suffix}").read_bytes())])
    assert imported.plan == parse_plan(json.loads((SAVED / "release_0.1.0.json").read_bytes()))[1]
    assert imported.file_warnings == []


def test_errors_and_formulas_without_a_value_do_not_pass_for_no_demand():
    def spoil(book):
        book["Demand"]["B2"], book["Demand"]["C3"] = "#REF!", "=B2*2"
        book["Demand"]["C2"] = datetime.date(2027, 5, 30)

    found = faults(lambda: read(edited(plan_workbook(PLAN), spoil)))
    assert [fault.place for fault in found] == [f"Demand, row {r}, column {c}" for r, c in ("2B", "2C", "3C")]
    assert all(words in f.message for words, f in zip(("#REF!", "the date", "never calculated"), found, strict=True))


def test_clock_times_and_a_start_in_real_cells():
    def retype(book):
        next(row for row in book["Plan"].rows if row[0].value == "start")[1].value = datetime.datetime(2027, 3, 2, 7)
        column = next(cell.column for cell in book["Shift types"][1] if cell.value == "earliest start")
        book["Shift types"].cell(3, column, datetime.time(8, 30)).number_format = "hh:mm"

    plan = read(edited(plan_workbook(all_examples()["call_centre"]), retype)).plan
    assert (plan.start, plan.shift_types[1].earliest_start) == ("2027-03-02T07:00", "08:30")


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory():
    files = edited(plan_workbook(PLAN), lambda book: book["Items"].cell(1_000_000, 16_000, "x"))
    assert cells(faults(lambda: read(files))) == [("too_large", "Items", None, None)]


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def test_an_archive_that_unzips_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(sources, "MOST_UNZIPPED", 2**20)
    for members in ({"Demand.csv": b"0," * 2**20}, {f"{n}.csv": b"" for n in range(1001)}):
        assert [fault.code for fault in faults(lambda m=members: read([("a.zip", zipped(**m))]))] == ["too_large"]


def test_a_zip_from_a_file_manager():
    with zipfile.ZipFile(io.BytesIO(plan_zip(PLAN))) as clean:
        members = {f"week 13/{name}": clean.read(name) for name in clean.namelist()}
    imported = read([("a.zip", zipped(**members, **{"__MACOSX/._Plan.csv": b"\0", "notes.pdf": b"%PDF"}))])
    assert (imported.document, cells(imported.file_warnings)) == (PLAN, [("unknown_sheet", "notes.pdf", None, None)])


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (plan_workbook(PLAN)[:3000], "unreadable_file"),
        ((SAVED / "plan.xls").read_bytes()[:2000], "unreadable_file"),
        (zipped(**{"word/document.xml": "<a/>"}), "unknown_format"),
        (zipped(**{"inner.csv": plan_zip(PLAN)}), "unknown_format"),
    ],
    ids=["cut xlsx", "cut xls", "docx", "zip in a zip"],
)
def test_other_files_are_refused_by_name(data, code):
    assert [fault.code for fault in faults(lambda: read([("plan", data)]))] == [code]


def test_merged_cells_in_an_open_document():
    assert read([("plan.ods", (SAVED / "merged.ods").read_bytes())]).document == PLAN
