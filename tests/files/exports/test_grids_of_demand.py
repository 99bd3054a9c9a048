"""Demand with a column for each period, as planning systems export it."""

import pytest

from app.planning.kinds import all_examples
from tests.files.exports.samples import DATED, WEEKLY, codes, demand, read, refused, workbook
from tests.files.sheets import cells, faults
from tests.files.sheets import read as read_plan

KEY_FIGURES = """Planning view,,,,,,,
,Filter:,Plant 10,,,,,

,Product Desc,Product ID,Location ID,Key Figure,W08 2027,W09 2027,W10 2027,W11 2027
,Skyr,A100,North,Consensus Forecast,1,10,20,1
,,,,Projected Stock,99,99,99,99
,,,,Forecast accuracy,n/a,,,
,,,South,Consensus Forecast,1,1,2,1
,,,,Safety Stock,5,5,6,7
"""


@pytest.mark.parametrize("header", ["Product ID", "品目", "Varenr.", ""])
def test_the_column_full_of_the_plans_ids_is_the_item(header):
    export = (
        f"Weekly forecast (kg)\n\nNo,{header},Price,2027-03-01,2027-03-08,Total\n1,A100,9,11,22,33\n2,4711,9,33,44,77\n"
    )
    imported = read(export)
    assert (demand(imported), codes(imported)) == ([[11, 22], [33, 44]], ["extra_column"])


def test_a_fault_is_at_the_header_under_the_title():
    found = refused("Weekly forecast\n\nThing,2027-03-01,2027-03-08\nB7,1,2\n")
    assert cells(found) == [("missing_column", "export.csv", 3, None)]


def test_ids_that_differ_by_more_than_case_or_spaces_or_match_twice_are_not_matched():
    plan = WEEKLY | {"items": [*WEEKLY["items"], {"id": "a100"}]}
    assert [f.row for f in refused("item,2027-03-01\nA100,1\nA 100,1\n47.11,1\n", plan)] == [3, 4]


def test_of_several_key_figures_the_demand_is_taken():
    imported = read(KEY_FIGURES)
    assert demand(imported) == [[11, 22], 0]
    assert {"figures_left_out", "rows_continued", "past_periods", "after_horizon"} <= set(codes(imported))
    renamed = read(KEY_FIGURES.replace("Key Figure", "Série"))
    assert demand(renamed) == [[11, 22], 0]


def test_a_translation_lets_another_key_figure_fill_its_field():
    item = read(KEY_FIGURES, mapping={"translations": {"figure": {"safety stock": "safety_stock"}}}).plan.items[0]
    assert (item.demand, item.safety_stock) == ([11, 22], [5, 6])


def test_two_forecasts_are_asked_about():
    export = "Item,Key figure,2027-03-01\nA100,Statistical forecast,1\nA100,Sales forecast,2\n"
    [fault] = refused(export)
    assert (fault.code, demand(read(export, mapping=fault.mapping))[0]) == ("ambiguous_figure", [1, 0])


def test_a_plan_that_has_forecasts_takes_a_forecast_as_those():
    weeks = [(each["from"], each["to"], each["quantity"]) for each in read(KEY_FIGURES, DATED).document["forecasts"]]
    assert weeks[1:3] == [("2027-03-01", "2027-03-07", 11), ("2027-03-08", "2027-03-14", 22)]
    unnamed = read(export := "item,2027-03-01,2027-04-01\nA100,31,30\n", DATED)
    mapping = next(each.mapping for each in unnamed.file_warnings if each.code == "demand_added")
    assert [each["to"] for each in read(export, DATED, mapping).document["forecasts"]] == ["2027-03-31", "2027-04-30"]


@pytest.mark.parametrize("month", ["Mar 2027", "2027-03", "03/2027", "März 27", "mars"])
def test_a_month_is_spread_over_its_days(month):
    imported = read(f"item,{month}\nA100,310\n")
    assert (demand(imported)[0], codes(imported)) == ([70, 70], ["dates_spread"])


def test_a_months_total_among_its_weeks_is_not_counted_twice():
    [fault] = refused(export := "item,2027-03-01,2027-03-08,Mar 2027\nA100,1,2,3\n")
    assert (fault.code, fault.column) == ("ambiguous_period", "D")
    assert demand(read(export, mapping=fault.mapping))[0] == [1, 2]


def test_periods_with_labels():
    plan = WEEKLY | {"periods": ["W27", "W28"]}
    assert demand(read("Ware;Preis;w27;W 28\nA100;9;1;2\n", plan))[0] == [1, 2]
    assert demand(read("Ware;Wann;Wieviel\nA100;W28;1\nA100;W28;2\n", plan))[0] == [0, 3]
    assert cells(refused("item,W27,W29\nA100,1,2\n", plan)) == [("unknown_reference", "export.csv", 1, "C")]


def test_a_sheet_is_chosen_or_asked_for():
    north, south = ([["item", "2027-03-01"], ["A100", units]] for units in (1, 2))
    book = {"book.xlsx": workbook(Notes=[["Monday"]], North=north, South=south)}
    [fault] = refused(book)
    assert (fault.code, demand(read(book, mapping=fault.mapping))[0]) == ("ambiguous_sheet", [1, 0])
    assert demand(read(book, sheet="south"))[0] == [2, 0]
    assert demand(read(book, mapping={"tables": [{"sheet": "North"}, {"sheet": "South"}]}))[0] == [3, 0]
    assert '"Notes", "North", "South"' in refused(book, sheet="East")[0].message


def test_a_plan_for_one_item_takes_lines_too():
    chairs = read("Client,Mois,Qté\nA,Mar,400\nB,Mar,50\n", all_examples()["garden_chairs"]).plan
    assert chairs.demand == [200, 450, 700, 900, 600, 300]


def test_a_whole_plans_sheet_of_demand_may_have_depots_and_key_figures():
    table = "item,depot,key figure,2027-04-03,2027-04-13\n007,N,Forecast,1,2\n007,S,Forecast,3,4\n007,S,Stock,9,9\n"
    assert read_plan(Demand=table).plan.items[0].demand == [4, 6]
    assert [f.code for f in faults(lambda: read_plan(Demand="item,2027-04-03\n007,1\n007,1\n"))] == ["duplicate"]
