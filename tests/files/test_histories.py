"""Past sales and forecasts in the layouts that planners have."""

import datetime as dt
from pathlib import Path

import pytest

from app.files.histories.periods import PastDemand, Rhythm, added_up, paired
from app.files.histories.reading import Histories
from tests.cli.test_commands import empty_folder, load, planwell, save  # noqa: F401
from tests.files.exports.samples import opened
from tests.files.models.samples import workbook
from tests.files.sheets import faults
from tests.planning.lot_sizing.by_hand import plan_of

MONTHS = [f"2026-{month:02}" for month in range(1, 13)]
SALES, FORECAST = [["item", *MONTHS], ["mug", *[80] * 12]], [["item", *MONTHS], ["mug", *[100] * 12]]


def sales(text, known=(), mapping=None):
    histories = Histories(opened(text, mapping))
    return histories.read("sales", None, dict.fromkeys(known, "")), [each.code for each in histories.warnings]


def limits(flags):
    ran = planwell(f"uncertainty {flags} --periods 2 --output limits.json")
    assert ran.exit_code == 0, ran.stderr
    return load("limits.json")["items"][0]["cumulative_deviation"], ran.stderr


@pytest.mark.parametrize(
    ("sheets", "flags"),
    [
        ({"Sales": SALES, "Forecast": FORECAST}, "--forecast book.xlsx"),
        ({"Prévisions": FORECAST, "Notes": [["for the meeting"]], "Ventes": SALES}, "--forecast book.xlsx"),
        ({"B": FORECAST, "A": SALES}, "--sheet a --forecast-sheet b"),
        (
            {"One": [["SKU", "Month", "Forecast", "Actual"], *(["mug", month, 100, 80] for month in MONTHS)]},
            "--forecast book.xlsx",
        ),
        (
            {
                "One": [
                    ["Product", "Key figure", *MONTHS],
                    ["mug", "Forecast", *[100] * 12],
                    [None, "Actuals", *[80] * 12],
                ]
            },
            "--forecast book.xlsx",
        ),
    ],
)
def test_sales_and_forecasts_come_from_one_workbook(sheets, flags):
    Path("book.xlsx").write_bytes(workbook(sheets))
    assert limits(f"book.xlsx {flags}")[0] == [20, 40]
    assert load("limits.json")["items"][0]["bias"] == -40


@pytest.mark.parametrize(
    "sheets", [{"A": SALES, "B": FORECAST}, {"A": [["item", "date", "qty"], ["mug", "2026-01-01", 1]]}]
)
def test_sales_are_never_compared_with_themselves(sheets):
    Path("book.xlsx").write_bytes(workbook(sheets))
    ran = planwell("uncertainty book.xlsx --forecast book.xlsx --periods 2")
    assert (ran.exit_code, "compared with themselves" in ran.stderr) == (2, True)


def test_a_sheet_that_is_not_read_is_named():
    Path("book.xlsx").write_bytes(workbook({"Sales": SALES, "Forecast": FORECAST}))
    deviation, notes = limits("book.xlsx")
    assert (deviation, 'but not "Forecast"' in notes) == ([0, 0], True)


def test_only_shared_periods_count_however_they_are_written():
    Path("sales.csv").write_text("item,Dec 2025,Jan 2026,Feb 2026,Mar 2026\nMug,999,80,80,80\n")
    Path("forecast.csv").write_text("item,date,forecast\nmug,2026-03-31,100\nmug,2026-01-31,100\nmug,2026-02-28,100\n")
    deviation, notes = limits("sales.csv --forecast forecast.csv")
    assert (deviation, "Only the 3 periods" in notes, '"mug" is read as "Mug"' in notes) == ([20, 40], True, True)


def test_order_lines_add_up_without_cancelled_ones_and_a_missing_period_sold_nothing():
    table, codes = sales(
        "Sales by line\n\nKunde;Artikel;Datum;Menge;Status\nK1;mug;15.03.2027;4;geliefert\nK2;mug;15.03.2027;1,5;\n"
        "K1;mug;01.03.2027;7;geliefert\nK1;jug;01.03.2027;9;storniert\nK1;jug;22.03.2027;-2;\nK1;jug;08.03.2027;3;\n"
    )
    weeks = ["2027-03-01", "2027-03-08", "2027-03-15", "2027-03-22"]
    assert table == (weeks, {"mug": [7, 0, 5.5, 0], "jug": [0, 3, 0, 0]})
    assert set(codes) == {"extra_column", "rows_left_out", "periods_assumed", "negative_demand", "zeros_assumed"}


@pytest.mark.parametrize(
    ("text", "known", "expected"),
    [
        ("a,b,c\n2026-W53,mug,1\n2027-W02,mug,2", (), (["2026-12-28", "2027-01-04", "2027-01-11"], {"mug": [1, 0, 2]})),
        ("item,period,units\nmug,10,1\nmug,9,2", (), (["9", "10"], {"mug": [2, 1]})),
        (
            "Who,What,Day,Qty\nK1,MUG,2027-01-04,1\nK1,jug,2027-01-05,2",
            ["mug"],
            (["2027-01-04", "2027-01-05"], {"mug": [1, 0], "jug": [0, 2]}),
        ),
        (
            "item,Price,2027-01,2027-02,Total\nmug,9,1,,1\njug,9,2,3,5",
            (),
            (["2027-01-01", "2027-02-01"], {"mug": [1, None], "jug": [2, 3]}),
        ),
    ],
)
def test_other_layouts(text, known, expected):
    assert sales(text, known)[0] == expected


def test_a_mapping_filters_and_multiplies():
    mapping = {"filters": [{"column": "Site", "keep": ["North"]}], "factors": [{"factor": 6}]}
    text = "item,date,qty,Site\nmug,2027-01-04,1,North\nmug,2027-01-04,5,South\nmug,2027-01-05,2,North"
    assert sales(text, mapping=mapping)[0].items == {"mug": [6, 12]}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("item,date,qty\nmug,2027-01-04,1\nmug,soon,2", "invalid_date"),
        ("item,date,price\nmug,2027-01-04,1\nmug,2027-01-05,2", "missing_column"),
        ("item,date,qty\nmug,01/02/2027,1\nmug,01/03/2027,2", "ambiguous_date"),
        ("item,date,qty\nmug,1027-01-04,1\n" + "".join(f"m{n},2027-01-05,2\n" for n in range(40)), "too_large"),
    ],
    ids=["no date", "money", "ambiguous", "mistyped year"],
)
def test_what_is_in_doubt_is_refused(text, code):
    assert {fault.code for fault in faults(lambda: sales(text))} == {code}


def days(first, count):
    return [str(dt.date.fromisoformat(first) + dt.timedelta(n)) for n in range(count)]


def test_days_add_up_to_whole_weeks_alone_and_a_weekend_without_sales_is_not_missed():
    wednesday_to_friday = PastDemand(days("2027-03-03", 10), {"mug": [1, 1, 1, 0, 0, 2, 2, 2, 2, 2]})
    assert added_up(wednesday_to_friday, Rhythm(7), warnings := []) == (["2027-03-08"], {"mug": [10]})
    assert '"2027-03-01"' in warnings[0].message


def test_daily_sales_are_added_up_to_monthly_forecasts_and_weekly_ones_are_refused():
    forecast = PastDemand(["2027-01", "2027-02"], {"mug": [30, 30]})
    own, other = paired(PastDemand(days("2027-01-01", 59), {"mug": [1] * 59}), forecast, [])
    assert (own.items, other.items) == ({"mug": [31, 28]}, forecast.items)
    weekly = PastDemand(days("2027-02-01", 21)[::7], {"mug": [7, 7, 7]})
    assert faults(lambda: paired(weekly, forecast, []))[0].code == "uneven_history"


def test_a_backtest_of_weeks_lives_on_daily_order_lines():
    item = {"holding_cost": 1, "lost_sale_cost": 10}
    save("plan.json", plan_of([item], periods=["2027-03-01", "2027-03-08"], product={"unit_cost": 2}))
    lines = [["Article", "Date", "Quantity"], *(["a", day, 2] for day in days("2027-02-01", 21))]
    Path("book.xlsx").write_bytes(workbook({"Cover": [["Sales of the shop"]], "Lines": lines}))
    ran = planwell(
        "backtest plan.json book.xlsx --history-sheet Lines --periods 2 --lookback 1 --work-limit 0.02"
        " --output found.json"
    )
    assert ran.exit_code == 0, ran.stderr
    assert {policy["cost"] for policy in load("found.json")["policies"]} == {2 * 14 * 2}


@pytest.mark.parametrize(
    "text",
    [
        "Item,2027-02,2027-01,2026-12\nmug,7,6,5",
        "Item,2026-12,2027-01,2027-02\nmug,5,6,7\nTotal,5,6,7",
        "Month,mug,Total\n2026-12,5,5\n2027-01,6,6\n2027-02,7,7",
        "Item,Year,Month,Quantity\nmug,2027,1,6\nmug,2027,2,7\nmug,2026,12,5",
        "Item,Year,Week,Quantity\nmug,2027,1,6\nmug,2027,2,7\nmug,2026,53,5",
        "Status,Order Date,Order Lines/Product,Order Lines/Quantity\nSales Order,2027-01-04,mug,2\n,,mug,3\n"
        "Quotation Sent,2027-01-05,mug,50\n,,mug,9\nSales Order,2027-01-05,mug,6\nSales Order,2027-01-06,mug,7",
    ],
)
def test_the_periods_come_oldest_first_and_nothing_counts_twice(text):
    found, codes = sales(text)
    assert (found.items, bool(codes)) == ({"mug": [5, 6, 7]}, True)


def test_a_month_that_is_missing_is_no_month_like_the_others():
    assert sales("Item,Period,Quantity\nmug,202612,5\nmug,202702,7")[0].items == {"mug": [5, 0, 7]}
    assert sales("Item,2026-11,2026-12,2027-02\nmug,5,6,7")[1] == ["periods_assumed"]
