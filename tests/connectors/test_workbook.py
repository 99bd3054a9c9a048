import datetime as dt

import pytest
from openpyxl import load_workbook

from planwell_client.connectors.plant import ConnectorError, Item, Making
from planwell_client.connectors.supplement import Settings
from planwell_client.connectors.workbook import draft_supplement, read_supplement
from tests.connectors.plants import plant
from tests.connectors.supplements import enter


@pytest.fixture
def path(tmp_path):
    draft_supplement(tmp_path / "supplement.xlsx", plant())
    return tmp_path / "supplement.xlsx"


def test_a_draft_names_what_the_erp_has_and_invents_no_figure(path):
    drafted = read_supplement(path)
    assert drafted.settings == Settings(place="Settings")
    assert [(r.item, r.line, r.rate, r.setup_cost) for r in drafted.products] == [("jam", "kettle", None, None)]
    assert [(row.line, row.days) for row in drafted.lines] == [("kettle", None)]
    assert [row.item for row in (*drafted.items, *drafted.materials)] == ["jam", "fruit"]


def test_added_rows_keep_what_was_entered_and_names_stay_text(path):
    enter(path, "Products", "jam", units_per_hour=60)
    larger = plant()
    for name in ("=1+1", "007"):
        larger.items[name] = Item(id=name, name=name, unit="u", step=1, making=Making(recipe={}, lines=["pan"]))
    assert [draft_supplement(path, larger) for _ in range(2)] == [5, 0]
    assert [(r.item, r.rate) for r in read_supplement(path).products] == [("jam", 60), ("007", None), ("=1+1", None)]


@pytest.mark.parametrize(
    ("cells", "field", "value"),
    [
        ({"start_time": dt.time(6, 30)}, "start", "06:30"),
        ({"start_time": " 6:30 "}, "start", "06:30"),
        ({"end_time": dt.timedelta(1)}, "end", "00:00"),
        ({"end_time": "24:00"}, "end", "00:00"),
        ({"working_days": "Saturday - MON; wed"}, "days", ["sat", "sun", "mon", "wed"]),
        ({"time_cost": "12,5"}, "time_cost", 12.5),
    ],
)
def test_cells_are_read_as_people_type_them(path, cells, field, value):
    enter(path, "Lines", "kettle", **cells)
    assert getattr(read_supplement(path).lines[0], field) == value


@pytest.mark.parametrize(
    ("sheet", "where", "cells", "message"),
    [
        ("Products", "jam", {"units_per_hour": "1,200"}, r'Products!E2 \(units per hour\) holds "1,200": type it as a'),
        ("Products", "jam", {"units_per_hour": 0}, "Products!E2 .* greater than"),
        ("Products", "jam", {"setup_cost": "#N/A"}, "Products!G2"),
        ("Products", "jam", {"setup_time": dt.time(0, 30)}, "Products!F2"),
        ("Products", "jam", {"setup_cost": "=2*20"}, "Products!G2 is a formula without a value"),
        ("Products", None, {"item": "jam", "line": "kettle"}, "Products, row 3 repeats Products, row 2"),
        ("Products", None, {"setup_cost": 5}, r"Products!A3 \(item\) is empty"),
        ("Lines", "kettle", {"start_time": 6}, "Lines!C2 .* such as 06:00"),
        ("Lines", "kettle", {"working_days": "Lun-Ven"}, "Lines!B2"),
        ("Closed days", None, {"date": "01/02/2027"}, "Closed days!A2"),
        ("Settings", "weeks", {"value": 2.5}, r"Settings!B3 \(weeks\)"),
        ("Settings", None, {"setting": "weks", "value": 2}, "names no setting"),
    ],
)
def test_a_cell_that_cannot_be_trusted_is_named(path, sheet, where, cells, message):
    enter(path, sheet, where, **cells)
    with pytest.raises(ConnectorError, match=message):
        read_supplement(path)


def test_a_title_and_notes_are_passed_over_but_another_unit_is_refused(path):
    enter(path, "Products", "jam", setup_time=30)
    book = load_workbook(path)
    sheet = book["Products"]
    sheet.insert_rows(1, 2)
    sheet["A1"], sheet["F3"], sheet["H3"], sheet["H4"] = "Rates, March", "SETUP_TIME", "Note", "measured"
    book.save(path)
    assert read_supplement(path).products[0].setup_time == 30
    sheet["F3"] = "setup time (hours)"
    book.save(path)
    with pytest.raises(ConnectorError, match=r"Products!F3: the column .* is unknown"):
        read_supplement(path)


def test_another_file_is_refused_and_left_as_it_is(path):
    path.write_text("item;rate")
    with pytest.raises(ConnectorError, match="not an Excel workbook"):
        draft_supplement(path, plant())
    assert path.read_text() == "item;rate"
