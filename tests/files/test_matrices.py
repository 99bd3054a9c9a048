"""Tables with ids down and across give the same plan as tables with a row for each pair."""

import pytest

from tests.files.sheets import cells, faults, read

BASE = {
    "Items": "item\nplain\nnut\nmint\n",
    "Demand": "item,Mon\nplain,10\nnut,10\nmint,10\n",
    "Lines": "line,capacity\nL1,480\nL2,480\n",
    "Products": "line,item\n" + "".join(f"{m},{i}\n" for m in ("L1", "L2") for i in ("plain", "nut", "mint")),
}
HOURS, MINUTES = (f"setting,value\nkind,lot_sizing\ntime unit,{unit}\n" for unit in ("hour", "minute"))
BODY = "plain,0,15,20\nnut,90,-,60\nmint,45,,\n"
TIMES = {"plain": {"nut": 15, "mint": 20}, "nut": {"plain": 90, "mint": 60}, "mint": {"plain": 45}}


def lines(field, **sheets):
    imported = read(**BASE | sheets)
    return [line.get(field) for line in imported.document["lines"]], [w.code for w in imported.file_warnings]


@pytest.mark.parametrize(
    ("sheet", "codes"),
    [
        ("from,plain,nut,mint\n" + BODY, ["applies_to_all"]),
        ("Cleaning times\n\nDe \\ Vers,plain,nut,mint\n" + BODY, ["applies_to_all"]),
        ("from,plain,nut,mint\n" + BODY.replace("plain,0,", "plain,0.0,"), ["applies_to_all"]),
        (",plain,nut,mint\n" + BODY, ["direction_assumed", "applies_to_all"]),
        ("from,PLAIN,nut,mint\n" + BODY, ["applies_to_all", "id_matched"]),
        ("to/from,plain,nut,mint\nplain,,90,45\nnut,15,x,\nmint,20,60,0\n", ["applies_to_all"]),
        (
            "from,plain,nut,mint,Total\nplain,,15,20,35\nnut,90,,60,150\nmint,45,,,45\nTotal,135,15,80,230\n",
            ["applies_to_all", "extra_column", "extra_row"],
        ),
    ],
)
def test_a_from_to_table_gives_the_changeovers(sheet, codes):
    assert lines("changeovers", Changeovers=sheet) == ([TIMES, TIMES], codes)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Changeovers": "line,from,plain,nut\nL1,plain,,5\n,nut,6,\nL2,plain,,7\n"},
        {"Changeovers": "L1\nfrom,plain,nut\nplain,,5\nnut,6,\n\nLine L2\nfrom,nut\nplain,7\n"},
        {"Changeovers L1": "from,plain,nut\nplain,,5\nnut,6,\n", "L2 changeovers": "from,nut\nplain,7\n"},
    ],
)
def test_each_line_may_have_its_own_table(sheets):
    assert lines("changeovers", **sheets) == ([{"plain": {"nut": 5}, "nut": {"plain": 6}}, {"plain": {"nut": 7}}], [])


def test_ids_may_be_numbers():
    sheets = {"Items": "item\n10\n20\n", "Demand": "item,Mon\n10,1\n20,1\n", "Products": "line,item\nL1,10\nL1,20\n"}
    found, _ = lines("changeovers", **sheets, Changeovers="L1\nfrom,10,20\n10,0,20\n20,10,0\n")
    assert found == [{"10": {"20": 20}, "20": {"10": 10}}, None]


def test_times_are_converted_to_the_plans_unit():
    found, _ = lines("changeovers", Plan=HOURS, Changeovers="L1 (minutes)\nfrom,nut\nplain,90\n")
    assert found == [{"plain": {"nut": 1.5}}, None]


def test_rules_may_be_a_table_of_states():
    sheet = "line,attribute,from,none,nuts\nL1,allergen,none,0,5\nL1,allergen,nuts,60,0\n"
    found, _ = lines("changeover_rules", **{"Changeover rules": sheet})
    assert found == [{"allergen": {"none": {"nuts": 5}, "nuts": {"none": 60}}}, None]


def test_a_sheet_that_only_begins_like_one_is_left_out():
    assert lines("changeovers", **{"Changeovers old": "from,nut\nplain,7\n"}) == ([None, None], ["unknown_sheet"])


def unit_times(**sheets):
    found, codes = lines("products", **sheets)
    return [{each["item"]: each.get("unit_time") for each in line} for line in found], codes


@pytest.mark.parametrize(
    "sheets",
    [
        {"Products": "Units per hour\nitem,L1,L2\nplain,10,5\nnut,,4\nmint,5,0\n"},
        {"Products": "kg/h,plain,nut,mint\nL1,10,-,5\nL2,5,4,\n"},
        {"Products": "Minutes per unit\nitem,L1,L2\nplain,6,12\nnut,,15\nmint,12,\n"},
        {"Products": None, "Cadences": "Unités à l'heure\nArticle,L1,L2\nplain,10,5\nnut,,4\nmint,5,\n"},
        {"Products": "line,item,units per hour\nL1,plain,10\nL1,mint,5\nL2,plain,5\nL2,nut,4\n"},
    ],
)
def test_rates_give_unit_times_and_an_empty_cell_means_that_the_line_cannot_make_it(sheets):
    assert unit_times(Plan=MINUTES, **sheets) == ([{"plain": 6, "mint": 12}, {"plain": 12, "nut": 15}], [])


def test_without_a_time_unit_a_rates_own_is_taken_with_a_warning():
    sheet = "Units per hour\nitem,L1,L2\nplain,10,5\nnut,,4\nmint,5,\n"
    assert unit_times(Products=sheet) == ([{"plain": 0.1, "mint": 0.2}, {"plain": 0.2, "nut": 0.25}], ["unit_assumed"])


def test_tables_of_several_fields_fill_the_same_products():
    rates = "Units per hour\nitem,L1,L2\nplain,10,\nnut,,4\n\nSetup time (min)\nitem,L1,L2\nplain,30,0\n"
    found, _ = lines("products", Plan=HOURS, Products="line,item,setup cost\nL1,plain,9\n", Rates=rates)
    assert found == [
        [{"item": "plain", "setup_cost": 9, "unit_time": 0.1, "setup_time": 0.5}],
        [{"item": "nut", "unit_time": 0.25}],
    ]


@pytest.mark.parametrize(
    ("title", "sheet", "fault"),
    [
        ("Products", "item,L1,L2\nplain,10,5\n", ("missing_field", 1, "A")),
        ("Products", "Units per day\nitem,L1,L2\nplain,10,5\n", ("missing_field", 2, "A")),
        ("Products", "Units per hour\nitem,L1,L3\nplain,10,5\n", ("unknown_reference", 3, "C")),
        ("Products", "Units per hour\nitem,L1,L2\nplain,10,fast\n", ("wrong_type", 3, "C")),
        ("Products", "Units per hour\nitem,L1,L2\nplain,10,-5\n", ("out_of_range", 3, "C")),
        ("Rates", "Units per hour\nitem,L1,L2\nplain,10,\n", ("missing_field", 3, "C")),
        ("Changeovers", "L1\nfrom,plain,nuts\nplain,0,5\n", ("unknown_item", 3, "C")),
        ("Changeovers", "L1\nfrom,plain,nut\nplain,0,never\nnut,4,0\n", ("wrong_type", 3, "C")),
    ],
)
def test_a_fault_names_its_cell(title, sheet, fault):
    assert cells(faults(lambda: read(**BASE | {title: sheet}))) == [(fault[0], f"{title}.csv", *fault[1:])]


def test_an_unknown_item_in_a_grids_first_row_is_named():
    grid = "Units per hour\nitem,L1,L2\nretired,10,5\nplain,10,5\nnut,,4\nmint,5,\n"
    found = faults(lambda: read(**BASE | {"Products": grid}))
    assert {(fault.row, '"retired"' in fault.message) for fault in found} == {(3, True)}


@pytest.mark.parametrize(
    "sheet",
    [
        "item,L1,L2\n,kg/h,kg/min\nplain,10,0.5\nnut,,0.25\nmint,5,\n",
        "Units per hour\nitem,L1,L2\nUnit,kg/h,kg/min\nplain,10,0.5\nnut,,0.25\nmint,5,\n",
        "item,L1 (kg/h),L2 (min/kg)\nplain,10,2\nnut,,4\nmint,5,\n",
        "Units per hour\nitem,unit,L1,L2\nplain,kg,10,30\nnut,kg/min,,0.25\nmint,,5,\n",
        "Units per hour\nL1,L2,item\n10,30,plain\n,15,nut\n5,,mint\n",
    ],
)
def test_rates_with_their_own_units_or_with_the_ids_last(sheet):
    assert unit_times(Plan=MINUTES, Products=sheet) == ([{"plain": 6, "mint": 12}, {"plain": 2, "nut": 4}], [])


@pytest.mark.parametrize(
    "sheet",
    [
        "from,plain,nut\n,h,min\nplain,,15\nnut,1.5,\n",
        "plain,nut,from\n,15,plain\n90,,nut\n",
        "from,name,plain,nut\nplain,Plain pot,,15\nnut,Nut pot,90,\n",
    ],
)
def test_changeovers_with_units_names_or_the_ids_last(sheet):
    assert lines("changeovers", Plan=MINUTES, Changeovers=sheet)[0][0] == {"plain": {"nut": 15}, "nut": {"plain": 90}}


def test_a_unit_that_cannot_be_converted_is_refused():
    [fault] = faults(lambda: lines("changeovers", Plan=MINUTES, Changeovers="from,plain,nut\n,days,days\nplain,,1\n"))
    assert (fault.row, fault.message) == (3, 'Give the unit as s, min or h; got "days".')


def test_the_title_of_a_further_table_is_no_row_of_units():
    sheet = "Units per hour\nitem,L1\nplain,10\nmint,5\nMinutes per unit\nitem,L2\nnut,4\n"
    assert unit_times(Plan=MINUTES, Products=sheet) == ([{"plain": 6, "mint": 12}, {"nut": 4}], [])
