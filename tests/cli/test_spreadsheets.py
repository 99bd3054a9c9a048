"""The commands on spreadsheets."""

from pathlib import Path

import openpyxl

from app.planning.kinds import all_examples
from tests.cli.test_commands import empty_folder, load, planwell, save  # noqa: F401
from tests.files.sheets import CLEAN, PLAN
from tests.samples import BEST_COST, runs, small_plan


def folder(**changed):
    Path("week").mkdir(exist_ok=True)
    for title, text in (CLEAN | changed).items():
        Path(f"week/{title}.csv").write_text(text, "utf-8")


def test_an_example_goes_through_every_format():
    assert planwell("example bakery --output a.xlsx").exit_code == 0
    assert planwell("convert a.xlsx --output a.zip").exit_code == 0
    assert planwell("convert a.zip --output a.json").exit_code == 0
    assert load("a.json") == all_examples()["bakery"]
    assert 'Did you mean "bakery"?' in planwell("example bakry --output b.xlsx").output


def test_a_folder_with_new_demand():
    folder(Notes="remember")
    Path("new.csv").write_text("item;2027-04-03\n007;1,500\n")
    done = planwell("convert week --demand new.csv --decimal point --output plan.json")
    assert "Notes.csv: This sheet is not part of the plan" in done.output
    assert load("plan.json")["items"] == [PLAN["items"][0] | {"demand": [1500, 30.5]}, PLAN["items"][1]]


def test_faults_are_listed_by_cell_and_the_plan_is_never_overwritten():
    folder(Lines="line,capacty\noven,5\n")
    refused = planwell("solve week")
    assert refused.exit_code == 2
    assert 'Lines.csv, row 2: The field "capacity" is required.' in refused.output
    assert 'Did you mean "capacity"?' in refused.output
    folder()
    assert "would be overwritten" in planwell("solve week --output week/Demand.csv").output


def test_a_result_is_written_in_the_format_of_its_name():
    save("plan.json", small_plan())
    save("runs.json", runs(40, 90))
    for output in ("r.xlsx", "r.html", "r.csv --csv-table costs --csv-separator tab"):
        assert planwell(f"evaluate plan.json --solution runs.json --output {output}").exit_code == 0
    assert openpyxl.load_workbook("r.xlsx")["Summary"]["B4"].value == BEST_COST
    assert f"<dd>{BEST_COST:g}</dd>" in Path("r.html").read_text("utf-8")
    assert Path("r.csv").read_text().splitlines()[-1] == f"Total\t{BEST_COST:g}"
    assert planwell("evaluate plan.json --solution runs.json --output r.csv --csv-table nothing").exit_code == 2
    assert load(next(Path().glob("result-*.json")))["objective"] == BEST_COST
