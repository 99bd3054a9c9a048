"""What the planner adds to an export, and the defaults without it."""

import datetime as dt
import io

import openpyxl
import pytest

from app.files.models.supplement_workbook import supplement_workbook
from tests.files.models.samples import SETTINGS, by_id, creamery, model, noted, on_lines, plan, refused

[SETTINGS_FILE] = SETTINGS


def filled(data, **sheets):
    """Each keyword is the last word of a title, with values by a row's first cell and a header."""
    book = openpyxl.load_workbook(io.BytesIO(data))
    for sheet in book:
        headers = [cell.value for cell in sheet[1]]
        for (key, header), value in sheets.get(sheet.title.split()[-1], {}).items():
            next(row for row in sheet.iter_rows() if row[0].value == key)[headers.index(header)].value = value
    book.save(file := io.BytesIO())
    return file.getvalue()


def beside_export(data):
    return {name: text for name, text in creamery().items() if name != SETTINGS_FILE} | {"supplement.xlsx": data}


def test_as_it_is_written_it_changes_nothing_and_marks_what_is_lacking():
    data = supplement_workbook(found := model(creamery()))
    assert plan(beside_export(data)) == found.imported.document
    book = openpyxl.load_workbook(io.BytesIO(data))
    headers, lemon = book["Planwell products"][1], book["Planwell products"][2]
    yellow = {header.value for header, cell in zip(headers, lemon, strict=True) if cell.fill.fill_type}
    assert yellow == {"Setup cost", "Holding cost", "Late cost", "Lost sale cost"}
    assert {note.sentence for note in found.notes.names} <= {row[1] for row in book["Read me"].values}


def test_what_is_filled_in_beats_the_export_and_is_kept_when_it_is_written_again():
    data = filled(
        supplement_workbook(model(creamery())),
        settings={("Holding cost percent", "Value"): "73%", ("Closed days", "Value"): dt.date(2027, 3, 5)},
        products={
            **{
                ("P1", header): value
                for header, value in (("Setup cost", 30), ("Lost sale cost", 2), ("Unit minutes", 1))
            },
            ("P2", "Weekly demand"): 70,
            ("P2", "Safety stock"): 0,
            ("B1", "Made"): "no",
            ("Milk", "Lead time"): 2,
        },
        centres={("Filler", "Working hours"): "22:00-06:00", ("Filler", "Working days"): "Sun-Thu"},
    )
    found = model(beside_export(data))
    document, products = found.imported.document, by_id(found.imported.document)
    assert (products["P1"]["holding_cost"], products["P1"]["lost_sale_cost"]) == ({"per_day": 0.001}, 2)
    assert on_lines(document)["Filler", "P1"] == {
        "item": "P1",
        "unit_time": 1,
        "setup_cost": 30,
        "uses": {"Packing": 0.05},
    }
    assert ("safety_stock" in products["P2"], products["B1"]["unit_cost"], noted(found, "setup cost")) == (
        False,
        0.9,
        ["P2"],
    )
    assert [each["quantity"] for each in document["forecasts"]] == [70] * 3
    nights, days = document["calendars"]
    assert (nights["week"]["sun"], days["closed"]) == ([["22:00", "06:00"]], ["2027-03-05"])
    assert plan(beside_export(supplement_workbook(found))) == document


def test_it_gives_a_work_centre_to_a_product_that_has_none():
    files = creamery(mrp_routing_workcenter=None, mrp_workcenter=None)
    files["Planwell products.csv"] = "Product,Work centre,Unit minutes\nLemon pot,line 1,0.5"
    assert [fault.code for fault in refused(files)] == ["unknown_reference"]
    document = plan(files | {"Planwell work centres.csv": "Work centre,Count\nLine 1,2"})
    assert (on_lines(document)["Line 1", "P1"]["unit_time"], by_id(document, "lines")["Line 1"]["capacity"][0]) == (
        0.5,
        960,
    )


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("Strat,2027-03-01", "unknown_field"),
        ("Days,1.5", "out_of_range"),
        ("Working hours,mornings", "wrong_type"),
        ('Working hours,"6-14, 13-20"', "overlapping_windows"),
        ("Closed days,Easter", "invalid_date"),
        ("Time zone,Paris", "unknown_timezone"),
        ("Days,0\nWeeks,0", "out_of_range"),
    ],
)
def test_a_bad_setting_is_refused(row, code):
    [fault] = refused(creamery() | {SETTINGS_FILE: f"Setting,Value\n{row}"})
    assert (fault.code, fault.sheet.removesuffix(".csv")) == (code, "Planwell settings")
