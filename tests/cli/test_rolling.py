"""`planwell roll`, on the files that a planner has."""

import re
from pathlib import Path

import openpyxl
import pytest

from tests.cli.test_commands import empty_folder, load, planwell, save  # noqa: F401
from tests.manual import pages
from tests.samples import small_plan

DAYS = ["2027-03-15", "2027-03-16", "2027-03-17"]
ROLL = f"roll plan.json --to {DAYS[1]} --output next.json --solution"


@pytest.fixture(autouse=True)
def monday(empty_folder):  # noqa: F811
    """On the first day 50 of rye and then 30 of bread are made, and 20 of each are due."""
    items = [{"id": name, "demand": 20, "lost_sale_cost": 9} for name in ("bread", "rye")]
    line = {"id": "oven", "capacity": 100, "carry_over": True, "products": [{"item": "bread"}, {"item": "rye"}]}
    save("plan.json", small_plan(periods=DAYS, items=items, lines=[line]))
    made = (("rye", DAYS[0], 50), ("bread", DAYS[0], 30), ("bread", DAYS[1], 30))
    save("runs.json", {"runs": [{"line": "oven", "item": i, "period": t, "quantity": q} for i, t, q in made]})


def stocks():
    return [item.get("initial_stock", 0) for item in load("next.json")["items"]]


def result_workbook():
    assert planwell("evaluate plan.json --solution runs.json --output result.xlsx").exit_code == 0
    return openpyxl.load_workbook("result.xlsx")


def test_a_sorted_result_workbook_gives_the_same_plan_as_its_json():
    assert planwell(f"{ROLL} runs.json").exit_code == 0
    expected, book = load("next.json"), result_workbook()
    assert (stocks(), expected["lines"][0]["last_item"]) == ([10, 30], "bread")
    sheet = book["Production orders"]
    rows = sorted(list(sheet.values)[1:], key=lambda row: row[2])
    sheet.delete_rows(2, len(rows))
    for row in rows:
        sheet.append(row)
    book.save("result.xlsx")
    assert planwell(f"{ROLL} result.xlsx").exit_code == 0
    assert load("next.json") == expected


def test_production_orders_are_corrected_and_sent_back_as_made():
    header, rye, *_ = result_workbook()["Production orders"].values
    book = openpyxl.Workbook()
    book.active.title = "Made"
    for row in (header, (*rye[:3], 45, *rye[4:])):
        book.active.append(row)
    book.save("actuals.xlsx")
    done = planwell(f"{ROLL} runs.json --actuals actuals.xlsx")
    assert stocks() == [10, 25]
    assert 'taken as made as planned: 30 of "bread"' in " ".join(done.output.split())
    assert planwell(f"{ROLL} runs.json --actuals actuals.xlsx --complete").exit_code == 0
    assert stocks() == [0, 25]


@pytest.mark.parametrize(
    "files",
    [
        {"a.json": '{"made": [{"item": "rye", "quantity": 44.5}], "sold": [{"item": "bread", "quantity": 12}]}'},
        {"Fabrications.csv": "Article;Qté\nrye;44,5\n", "Ventes.csv": "Date;SKU;Qté\n15/03/2027 09:30;bread;12\n"},
        {"moves.csv": "Type,Item,Line,Quantity\nmade,rye,oven,44.5\nsold,bread,,5\nSales,bread,,7\nTotal,,,56.5\n"},
    ],
)
def test_actuals_are_read_in_every_form(files):
    for name, text in files.items():
        Path(name).write_text(text, "utf-8")
    assert planwell(f"{ROLL} runs.json " + " ".join(f"--actuals {name}" for name in files)).exit_code == 0
    assert stocks() == [18, 24.5]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("sold.csv", "item,quantity\nrey,1\n", 'sold.csv, row 2, column A: The plan has no item "rey".'),
        ("sold.csv", "item,quantity\nrye,51\n", 'row 2, column B: Of "rye", 1 more was sold'),
        ("made.csv", "item,date,quantity\nrye,2027-03-12,5\n", 'row 2, column B: "2027-03-12" is not in the time'),
        ("export.csv", "item,quantity\nrye,5\n", "Name this sheet or file after what it lists"),
    ],
)
def test_a_contradiction_names_its_cell_and_nothing_is_written(name, text, message):
    Path(name).write_text(text)
    refused = planwell(f"{ROLL} runs.json --actuals {name}")
    assert (refused.exit_code, Path("next.json").exists()) == (2, False)
    assert message in " ".join(refused.output.split())


@pytest.mark.parametrize("text", ["", "item,quantity\n", "type,item,quantity\n"])
def test_an_empty_export_is_pointed_out(text):
    Path("sold.csv").write_text(text)
    assert "sold.csv: There are no rows" in planwell(f"{ROLL} runs.json --actuals sold.csv --complete").output
    assert stocks() == [10, 30]


def test_yesterdays_result_is_refused_for_todays_plan():
    planwell(f"{ROLL} runs.json")
    refused = planwell(f"roll next.json --solution runs.json --to {DAYS[2]} --output later.json")
    assert (refused.exit_code, refused.output.count("The plan has no period")) == (2, 1)


def test_the_actuals_in_the_daily_guide_reach_the_dairys_next_plan():
    Path("actuals.csv").write_text(re.findall(r"(?s)```csv\n(.*?)```", pages("guides/daily-planning.md"))[-1])
    planwell("example dairy --output plan.json")
    save("runs.json", {"runs": []})
    assert planwell(f"{ROLL} runs.json --actuals actuals.csv").exit_code == 0
    plan = load("next.json")
    stocks = {each["id"]: each for each in (*plan["items"], *plan["materials"])}
    assert (stocks["greek-base"]["receipts"][0], stocks["sugar"]["initial_stock"]) == (4000, 9200)
