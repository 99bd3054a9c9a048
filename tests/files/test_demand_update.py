"""One table of demand updates a plan."""

import pytest

from app.files.plan_files import plan_workbook
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.kinds import all_examples
from tests.files.sheets import PLAN, cells, faults


def update(plan, table):
    return read_files([("export.csv", table.encode() if isinstance(table, str) else table)], Reading(), plan)


@pytest.mark.parametrize("table", ["item;13/04/2027\ncrème;9,5", "item,date,demand\ncrème,2027-04-13,9.5"])
def test_what_the_table_leaves_out_stays(table):
    updated = update(PLAN, table).document
    assert updated == PLAN | {"items": [PLAN["items"][0], PLAN["items"][1] | {"demand": [0, 9.5]}]}
    assert PLAN["items"][1]["demand"] == [0, 7]


def test_only_the_demand_of_a_workbook_is_taken():
    other = PLAN | {"name": "other", "items": [item | {"demand": [1, 2]} for item in PLAN["items"]]}
    updated = update(PLAN, plan_workbook(other))
    assert updated.document == PLAN | {"items": other["items"]}
    assert [warning.code for warning in updated.file_warnings] == ["sheets_left_out"]


def test_unknown_items_and_periods_are_faults():
    found = faults(lambda: update(PLAN, "item,2027-04-03,2027-04-20\n8,1,2\n007,1,2\n"))
    assert sorted(cells(found)) == [
        ("unknown_reference", "export.csv", 1, "C"),
        ("unknown_reference", "export.csv", 2, "A"),
    ]
    assert cells(faults(lambda: update(PLAN, "item,2027-04-03\n"))) == [("missing_table", "export.csv", None, None)]


def test_the_other_kinds_take_their_own_tables():
    chairs = update(all_examples()["garden_chairs"], "Mois;Prévision\nMar;450\n").plan
    assert chairs.demand == [200, 450, 700, 900, 600, 300]
    centre = all_examples()["call_centre"]
    calls = "".join(f"{7 + t // 2}:{t % 2 * 30:02},{t}\n" for t in range(28))
    assert update(centre, f"time,calls\n{calls}").plan.forecast.demand == list(range(28))
    days = {name: value for name, value in centre.items() if name != "forecast"} | {"scenarios": [{"demand": [1] * 28}]}
    table = "\n".join(",".join(map(str, row)) for row in (["day", *range(28)], ["Mon", *[2] * 28], ["Tue", *[3] * 28]))
    assert [(day.name, day.demand[0]) for day in update(days, table).plan.scenarios] == [("Mon", 2), ("Tue", 3)]


@pytest.mark.parametrize("encoding", ["latin-99", "cp\x001252", "hex"])
def test_an_encoding_that_does_not_exist_is_refused(encoding):
    files = [("export.csv", "item;2027-04-13\ncrème;9".encode("cp1252"))]
    assert [fault.code for fault in faults(lambda: read_files(files, Reading(encoding=encoding), PLAN))] == [
        "unknown_choice"
    ]
