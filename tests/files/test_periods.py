"""Which columns and rows are periods, and in what order. Nothing doubtful is taken in silence."""

import pytest

from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.planning.kinds import all_examples
from tests.files.sheets import cells, faults, read
from tests.files.test_demand_update import update

ONE_ITEM = {"Items": "item\n007\n", "Products": "line,item,unit time\noven,007,1\n"}


def long(rows):
    return read(Demand="item,period,qty\n" + "".join(f"{row},1\n" for row in rows.replace("c,", "crème,").split()))


def wide(header):
    return read(Demand=f"item,{header}\n007{',1' * len(header.split(','))}\n", **ONE_ITEM)


def robust(rows):
    table = "period,demand,cumulative deviation\n" + "".join(f"{row},1\n" for row in rows)
    settings = b"kind,robust_lot_sizing\nbudget,1\nholding cost,1\nbacklog cost,2"
    return read_files([("Plan.csv", settings), ("Periods.csv", table.encode())], Reading())


def codes(imported):
    return [warning.code for warning in imported.file_warnings]


def test_subtotals_are_no_periods():
    imported = wide("W1,W2,Total Jan,W3")
    assert (imported.plan.periods, codes(imported)) == (["W1", "W2", "W3"], ["extra_column"])
    imported = robust(["Jan,10", "Feb,20", "Total Q1,30"])
    assert (imported.plan.demand, codes(imported)) == ([10, 20], ["extra_row"])
    assert cells(faults(lambda: wide("Jan,Feb,Mar,Q1,Apr"))) == [("ambiguous_period", "Demand.csv", 1, "E")]


def test_periods_that_are_a_guess_or_run_backwards_are_listed():
    assert codes(wide("Price,Spring,Summer")) == ["periods_assumed"]
    assert codes(wide("2027-04-20,2027-04-13")) == ["period_order"]


@pytest.mark.parametrize(
    ("rows", "periods"),
    [
        ("007,W51 c,W52 007,W01 c,W01 007,W02", "W51 W52 W01 W02"),
        ("007,Nov 007,Jan c,Dec c,Feb", "Nov Dec Jan Feb"),
        ("007,W3 007,W4 c,W1 c,W2", "W1 W2 W3 W4"),
        ("007,Thu c,Fri 007,Mon c,Mon", "Thu Fri Mon"),
    ],
)
def test_sparse_rows_across_the_turn_of_a_year_or_week(rows, periods):
    imported = long(rows)
    assert (imported.plan.periods, codes(imported)) == (periods.split(), [])


def test_a_turn_that_the_rows_do_not_show_is_asked_for():
    assert cells(faults(lambda: long("007,W01 c,W52"))) == [("ambiguous_order", "Demand.csv", 1, "B")]


def test_dated_rows_of_one_item_are_sorted():
    assert robust(["2027-03-01,3", "2027-01-01,1", "2027-02-01,2"]).plan.demand == [1, 2, 3]


@pytest.mark.parametrize("labels", ["W1 W2 W5", "2027-04-05 2027-04-12 2027-04-26", "Mon Tue Thu", "2027-W1 2027-W3"])
def test_a_missing_period_is_said(labels):
    assert codes(long(" ".join(f"007,{label} c,{label}" for label in labels.split()))) == ["period_skipped"]


@pytest.mark.parametrize("rows", ["007,W1 c,W01", "007,Tue c,Tuesday", "007,early c,Early"])
def test_two_spellings_of_a_period_are_a_fault(rows):
    assert cells(faults(lambda: long(rows))) == [("duplicate", "Demand.csv", 1, "B")]


def test_an_item_without_figures_is_said():
    assert codes(read(Demand="item,W1\n007,5\ncrème,\n")) == ["no_demand"]


@pytest.mark.parametrize("times", ["09:00 09:30", "07:00 08:00", "7:00 7:15", "07:30 07:00", "7h 7h30 8h30"])
def test_staffing_demand_must_keep_the_plans_clock(times):
    centre = all_examples()["call_centre"]
    table = "time,calls\n" + "".join(f"{time},5\n" for time in [*times.split(), *(f"p{t}" for t in range(25))])
    assert cells(faults(lambda: update(centre, table))) == [("wrong_time", "export.csv", 1, "A")]


def test_scenarios_in_a_long_table_without_their_total():
    centre = {name: value for name, value in all_examples()["call_centre"].items() if name != "forecast"}
    days = (("Mon", 2), ("Tue", 3), ("Week total", 5))
    rows = "".join(f"{day},{7 + t // 2}:{t % 2 * 30:02},{calls}\n" for day, calls in days for t in range(26))
    imported = update(centre | {"scenarios": [{"demand": [1] * 28}]}, f"scenario,period,demand\n{rows}")
    assert [(day.name, day.demand) for day in imported.plan.scenarios] == [("Mon", [2] * 26), ("Tue", [3] * 26)]
    assert set(codes(imported)) == {"extra_row", "periods_changed"}


def test_a_title_with_known_words_is_not_the_header():
    assert read(Demand="Week:,12,\nitem,Mon,Tue\n007,3,2\n", **ONE_ITEM).plan.periods == ["Mon", "Tue"]


def test_two_numbered_periods_in_the_setting_are_no_decimal_number():
    imported = read(Plan='kind,lot_sizing\nperiods,"52,1"', Demand="item,period,qty\n007,1,5\n007,52,7\n", **ONE_ITEM)
    assert imported.document["periods"] == ["52", "1"]
    assert imported.document["items"][0]["demand"] == [7, 5]
