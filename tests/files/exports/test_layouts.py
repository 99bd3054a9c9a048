"""The same demand, laid out as reports and pivot tables have it."""

import pytest

from tests.files.exports.samples import DATED, DESK, WEEKLY, codes, demand, previewed, read, refused, workbook
from tests.files.sheets import cells

LINES = {
    "due by its wording": "Order date,Item,Qty,Cust. req. date\n2027-03-01,A100,50,2027-03-02\n"
    "2027-03-01,A100,40,2027-03-09",
    "the fuller of two": "Item,Quantity,Confirmed ship date,Requested ship date\nA100,50,2027-03-09,2027-03-02\n"
    "A100,40,,2027-03-09",
    "a web shop": "Financial Status,Fulfillment Status,Created at,Line quantity,Line price,Line sku\n"
    "paid,new,2027-03-01 10:11:12 +0100,50,2,A100\npaid,new,2027-03-09 10:11:12 +0100,40,2,Dairy : A100\n"
    "paid,fulfilled,2027-03-09 10:11:12 +0100,7,2,A100",
    "a flag": 'item,due,qty,Cancelled\n="A100",2027-03-01,50,N\nA100,2027-03-08,40,\nA100,2027-03-08,9,Y',
    "a line of text": "Order,Item,Text,Qty,Due\n1,A100,,50,2027-03-02\n1,,Back door,,\n2,A100,,40,2027-03-09",
    "a printed list": "Liste\n------\n|Auftrag|Material|Menge|Termin|\n|-----|\n|1 |A100 |  50 |02.03.2027|\n"
    "|2 |A100 |  40 |13.03.2027|\n|* |     |  90 |          |\n------",
    "orders called demand": "Name,Item,Quantity,Due\nDemand 1,A100,50,2027-03-02\nDemand 2,A100,40,2027-03-09",
    "no header": "A100,2027-03-02,50\nA100,2027-03-09,40",
    "units in the cells": "Item,Due,Qty\nA100,2027-03-02,50 pcs\nA100,2027-03-09,40pcs",
    "under the item": "Item,Order,Due,Qty\nA100,,,\n,S1,2027-03-02,50\n,S2,2027-03-09,40\nTotal A100,,,90",
    "under the date": "Item,Qty\nDue: 2027-03-02\nA100,50\nDue: 2027-03-09\nA100,40",
    "a pivot table": "Item,Due,Qty\nA100,2027-03-02,50\n,2027-03-09,40\nA100 Total,,90\nGrand Total,,90",
    "year and week": "Item,Year,Week,Qty\nA100,2026,9,7\nA100,2027,9,50\nA100,2027,10,40",
    "week and year": "Material;KW;Menge\nA100;09.2027;50\nA100;10.2027;40",
    "year, month and day": "Item,Year,Month,Day,Qty\nA100,2027,3,2,50\nA100,2027,3,9,40",
    "items across": "Week,A100,4711,Total\n2027-W09,50,-,50\n2027-W10,40,,40\nTotal,90,0,90",
    "dates under weeks": "Item,Week 1,Week 2\n,2027-03-01,2027-03-08\nA100,50,40",
    "dates above figures": ",2027-03-01,,2027-03-08,\nItem,Qty,Value,Qty,Value\nA100,50,500,40,400",
    "a block for each figure": "Forecast\nItem,W9,W10\nA100,50,40\n\nStock\nItem,W9,W10\nA100,20,15",
}
PERIODS = (
    "202709,202710",
    "TW09a 2027,CW10 2027",
    "w/c 01/03/2027,w/c 08/03/2027",
    "W/E 7 Mar,W/E 14 Mar",
    "01-Mar,08-Mar",
    "Mar 01,Mar 08",
    "01.03.,08.03.",
    "Mon 01/03,Mon 08/03",
    "01/03/2027 - 07/03/2027,08/03/2027-14/03/2027",
    "Wk 9 (01/03/2027),Wk 22 (08/03/2027)",
)
LAYOUTS = LINES | {periods: f"Item,{periods}\nA100,50,40" for periods in PERIODS}


@pytest.mark.parametrize("export", LAYOUTS.values(), ids=LAYOUTS)
def test_each_layout_gives_the_same_demand_also_with_its_saved_mapping(export):
    imported = read(export)
    assert demand(imported)[0] == [50, 40]
    assert read(export, mapping=previewed(export).mapping).document == imported.document


def test_dates_without_a_year_cross_the_new_year():
    plan = WEEKLY | {"periods": ["2026-12-28", "2027-01-04"]}
    assert demand(read("Item,28/12,04/01\nA100,50,40", plan))[0] == [50, 40]


@pytest.mark.parametrize("months", ["03/27,04/27", "202703,202704", "Mar 27,Apr 27"])
def test_months_are_not_taken_for_days_or_weeks(months):
    assert demand(read(f"Item,{months}\nA100,310,1"))[0] == [70, 70]


def test_months_of_the_last_century():
    assert demand(read("Item,1998-03\nA100,310", WEEKLY | {"periods": ["1998-03-02", "1998-03-09"]}))[0] == [70, 70]


def test_a_week_that_is_cut_at_the_end_of_a_month():
    found = read("Item,Key figure,TW13a 2027,TW13b 2027\nA100,Forecast,3,4", DATED).document["forecasts"]
    assert [(each["from"], each["to"]) for each in found] == [
        ("2027-03-29", "2027-03-31"),
        ("2027-04-01", "2027-04-04"),
    ]


@pytest.mark.parametrize(
    ("export", "code"),
    [
        ("Item,9,10\nA100,50,40", "ambiguous_period"),
        ("Order date,Item,Qty,Kiedy\n2027-03-01,A100,50,2027-03-02\n2027-03-01,A100,40,2027-03-09", "missing_column"),
    ],
)
def test_a_doubt_is_a_question_with_its_likely_answer(export, code):
    [fault] = refused(export)
    assert (fault.code, demand(read(export, mapping=fault.mapping))[0]) == (code, [50, 40])


def test_nothing_comes_on_top_of_the_orders_or_forecasts_that_it_renews():
    assert read("Item,Date,Qty,Customer\nA100,2027-03-02,70,X", DATED).document["orders"][0]["quantity"] == 70
    assert [each["quantity"] for each in read("Item,W9,W10\nA100,70,140", DATED).document["forecasts"]] == [70, 140]


def test_lines_with_a_status_keep_their_own_names():
    export = "Name,Item,Status,Quantity,Due\nDemand 1,A100,open,50,2027-03-02\nDemand 2,A100,open,40,2027-03-09"
    assert [order.id for order in read(export, DATED).plan.orders] == ["Demand 1", "Demand 2"]


def test_thousands_are_pointed_out():
    [warning] = read(export := "Forecast in thousands\nItem,W9,W10\nA100,5,4").file_warnings
    assert demand(read(export, mapping=warning.mapping))[0] == [5000, 4000]
    assert "other_unit" in codes(read("Item,Due,Qty (cases)\n4711,2027-03-01,5"))


def test_what_a_layout_does_not_explain_is_a_fault():
    assert cells(refused("Item,W9\nA100,50\n\nItem,W10\nA100,40")) == [("second_header", "export.csv", 4, "A")]
    gap = "Item,Due,Qty\nA100,2027-03-02,1\nA100,2027-03-03,1\n,2027-03-09,40"
    assert cells(refused(gap)) == [("missing_field", "export.csv", 4, "A")]


def test_columns_are_added_up_where_a_mapping_says_so():
    mapping = {"columns": {"quantity": "North"}, "added": {"quantity": ["South"]}}
    export = "Item,Due,North,South\nA100,2027-03-02,30,20\nA100,2027-03-09,,40"
    imported = read(export, mapping=mapping)
    assert (demand(imported)[0], "extra_column" in codes(imported)) == ([50, 40], False)
    assert cells(refused(export.replace("40", "many"), mapping=mapping))[0] == ("wrong_type", "export.csv", 3, "D")


def day(header, row, calls=(20, 60, 100)):
    rows = (
        row.format(h=hour, e=hour + 1, n=n, a=n - 5, all=200 * n) for hour, n in zip((8, 9, 10), calls, strict=True)
    )
    return "\n".join((header, *rows))


REPORTS = {
    "a dot": day("Tid;Samtal", "{h:02}.00;{n}"),
    "a word": day("Uhrzeit;Anrufe", "{h}:00 Uhr;{n}"),
    "seconds": day("Interval,Calls", "{h}:00:00 - {h}:59:59,{n}"),
    "day zero": day("Time,Calls", "1899-12-30 {h:02}:00,{n}"),
    "a row of units": day("Time,Calls,Lost\n,(calls),(calls)", "{h}:00,{n},1"),
    "serial numbers": "Start,Calls\n46419.333333,20\n46419.375,60\n46419.416667,100",
    "hour and minute": day("Hour,Minute,Calls", "{h},0,{n}"),
    "answered and abandoned": day("Time,Answered,Abandoned", "{h}:00,{a},5"),
    "a row for each queue": "Queue,08:00,09:00,10:00\nSales,15,55,95\nSupport,5,5,5",
    "a row for each figure": "Metric,08:00,09:00,10:00\nAnswered,1,1,1\nOffered,20,60,100",
}
TIMED = {
    "in parts": day(
        "Skill:,1\nTime,,,ACD Calls,Avg ACD Time,Avg ACW Time,Aban Calls", "{h}:00,-,{e}:00AM,{a},3:00,:20,5"
    ),
    "as a total": day("Time,Offered,Handle time", "{h}:00,{n},{all}"),
    "spelled": day("Time,Offered,AHT", "{h}:00,{n},3m 20s"),
    "in a row": "Metric,08:00,09:00,10:00\nOffered,20,60,100\nAHT,3:20,-,3:20",
}


@pytest.mark.parametrize("name", REPORTS | TIMED)
def test_each_report_gives_the_same_day_also_with_its_saved_mapping(name):
    imported = read(report := (REPORTS | TIMED)[name], DESK)
    [found] = imported.plan.scenarios
    assert (found.demand, found.handling_seconds) == ([20, 60, 100], [200] * 3 if name in TIMED else None)
    assert read(report, DESK, previewed(report, DESK).mapping).document == imported.document


FIRST, SECOND = day("", "{h}:00,{n}"), day("", "{h}:00,{n}", (25, 50, 90))
DAYS = {
    "headings": f"Time,Calls\n2027-02-01,{FIRST}\n2027-02-02,{SECOND}",
    "blocks": f"Date: 2027-02-01\nTime,Calls{FIRST}\n\nDate:,2027-02-02\nTime,Calls{SECOND}",
    "named once": "Date,Time,Calls\n2027-02-01,8:00,20\n,9:00,60\n,10:00,100\n2027-02-02,8:00,25\n,9:00,50\n,10:00,90",
    "two header rows": "Time,2027-02-01,,2027-02-02,\n,Offered,Lost,Offered,Lost\n8:00,20,1,25,1\n9:00,60,1,50,1\n"
    "10:00,100,1,90,1",
    "serial numbers": day("Date,Time,Calls", "46419,{h}:00,{n}") + day("", "46420,{h}:00,{n}", (25, 50, 90)),
    "files": {"calls 2027-02-01.csv": f"Time,Calls{FIRST}", "calls 2027-02-02.csv": f"Time,Calls{SECOND}"},
}


@pytest.mark.parametrize("report", DAYS.values(), ids=DAYS)
def test_days_are_never_added_up(report):
    for mapping in (None, previewed(report, DESK).mapping):
        found = {each.name: each.demand for each in read(report, DESK, mapping).plan.scenarios}
        assert found == {"2027-02-01": [20, 60, 100], "2027-02-02": [25, 50, 90]}


def test_days_that_are_no_dates_stay_apart():
    report = day("Date,Time,Calls", "1 helmi,{h}:00,{n}") + day("", "2 helmi,{h}:00,{n}")
    assert [each.name for each in read(report, DESK).plan.scenarios] == ["1 helmi", "2 helmi"]


def test_a_sheet_for_each_weekday():
    book = workbook(
        **{name: [["Time", "Calls"], *([f"{h}:00", n] for h in (8, 9, 10))] for n, name in enumerate(("Mon", "Tue"))}
    )
    assert [(each.name, each.demand[0]) for each in read({"r.xlsx": book}, DESK).plan.scenarios] == [
        ("Mon", 0),
        ("Tue", 1),
    ]


def test_noon_is_told_from_midnight_by_the_end_of_a_range():
    report = "Interval,Calls\n11:00 - 12:00 PM,5\n12:00 - 1:00 PM,6\n1:00 - 2:00 PM,7"
    assert read(report, DESK | {"start": "2027-03-01T11:00"}).plan.scenarios[0].demand == [5, 6, 7]


def test_the_lengths_of_single_calls_are_not_arrivals():
    log = "Start,Duration\n2027-02-01 08:00:41,120\n2027-02-01 08:58:10,200\n2027-02-01 10:07:00,90"
    assert read(log, DESK).plan.scenarios[0].demand == [2, 0, 1]


def test_five_minutes_do_not_make_a_further_period():
    report = "Time,Calls\n" + "".join(f"{8 + m // 60}:{m % 60:02},1\n" for m in range(0, 185, 5))
    assert read(report, DESK).plan.scenarios[0].demand == [12, 12, 12]


@pytest.mark.parametrize(
    ("report", "code"),
    [
        ("Date,Offered,Answered,Abandoned\n2027-02-01,200,190,10\n2027-02-02,220,200,20", "missing_column"),
        ("Interval,Offered,Answered,Abandoned\n1,20,19,1\n2,60,55,5", "missing_column"),
        (f"Time,Calls{FIRST}{SECOND}", "duplicate"),
    ],
)
def test_a_report_that_does_not_say_when_is_refused(report, code):
    assert [fault.code for fault in refused(report, DESK)] == [code]
