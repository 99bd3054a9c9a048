"""Every kind's plans go to sheets and back."""

import pytest

from app.files.plan_files import plan_workbook, plan_zip
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.files.workbooks import Workbook
from app.planning.core.faults import InvalidInput
from app.planning.kinds import all_examples, parse_plan
from benchmarks.lot_plans import every_rule
from tests.planning.lot_sizing.tiny_plans import tiny_plan as tiny_lot_plan
from tests.planning.shifts.enumeration import tiny_plan as tiny_shift_plan

EXAMPLES = all_examples()
WRITERS = pytest.mark.parametrize("write", [plan_workbook, plan_zip])


def assert_comes_back(plan, write):
    imported = read_files([("plan", write(plan))], Reading())
    assert imported.plan == parse_plan(plan)[1]
    assert imported.file_warnings == []


@WRITERS
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_comes_back(name, write):
    assert_comes_back(EXAMPLES[name], write)


@WRITERS
def test_plans_with_every_rule_come_back(write):
    for plan in (*map(tiny_lot_plan, range(25)), *map(tiny_shift_plan, range(10)), every_rule(12, 2, 8, 1)):
        assert_comes_back(plan, write)


AWKWARD = [
    *("007", "1e5", "1,234", "=1+1", "-x", "@home", " padded ", "two\nlines", "tab\t", 'say "so"', "a;b", "TRUE"),
    *("Total", "item", "period", "demand", "Comment", "json:1", "[1]", "#N/A", "03/04/2027", "31/01/2027", "<r>x</r>"),
    *("_x000D_", "e\N{COMBINING ACUTE ACCENT}", "\N{BREAD}", "\x01", "2027-01-01", "sep=;"),
]


@WRITERS
def test_awkward_text_and_numbers_come_back(write):
    plan = {
        "kind": "lot_sizing",
        "name": "=HYPERLINK(1)",
        "metadata": {"a": [1, None, {"b": "\r"}]},
        "periods": AWKWARD,
        "items": [
            {"id": text, "name": text, "demand": [0.1 + 0.2, 1.234, 1e-9, 1e12, *range(len(AWKWARD) - 4)]}
            | {"attributes": {text: text}, "metadata": {}, "demand_after": [1.5] * (n % 3), "family": None}
            for n, text in enumerate(AWKWARD)
        ],
        "lines": [
            {"id": text, "name": "", "capacity": 1e12, "products": [{"item": text}], "changeovers": {text: {}}}
            for text in AWKWARD
        ],
        "fixed_runs": [{"line": text, "item": text, "period": text, "quantity": 1} for text in AWKWARD],
    }
    assert_comes_back(plan, write)


@WRITERS
@pytest.mark.parametrize("periods", [2, ["1", "2"], [7, 8], ["W1", "Holiday"]])
@pytest.mark.parametrize("demand", [5, [5, 6]])
def test_periods_come_back_in_their_own_form(periods, demand, write):
    assert_comes_back(
        {"kind": "lot_sizing", "periods": periods, "items": [{"id": "a", "demand": demand}], "lines": []}, write
    )


@WRITERS
def test_text_too_long_for_a_cell_comes_back(write):
    periods = [f"the \N{BREAD} {'long ' * 30}period {t}" for t in range(900)]
    items = [{"id": "a", "demand": 1}]
    assert_comes_back({"kind": "lot_sizing", "periods": periods, "items": items, "lines": []}, write)


def test_a_series_with_more_values_than_a_sheet_has_columns_comes_back():
    items = [{"id": "b", "demand_after": [4, 5]}, {"id": "a", "demand_after": [t % 7 for t in range(20_000)]}]
    items = [item | {"demand": 1} for item in items]
    assert_comes_back({"kind": "lot_sizing", "periods": 2, "items": items, "lines": []}, plan_workbook)


@pytest.mark.parametrize("text", ["a;b", "a|b", "a,b", "a;b;c|d", 'a";"b'])
def test_ids_that_hold_separators_come_back_from_csv_files(text):
    plan = {
        "kind": "lot_sizing",
        "periods": [text, "b"],
        "items": [{"id": text, "demand": [1, 2], "recipe": {text: 1}}],
        "materials": [{"id": text}],
        "lines": [{"id": text, "capacity": 5, "products": [{"item": text}]}],
    }
    assert_comes_back(plan, plan_zip)


@pytest.mark.parametrize(
    ("row", "column", "value", "limit"),
    [(2**20, 0, 1, "1,048,576 rows"), (0, 2**14, 1, "16,384 columns"), (0, 0, "a" * 2**15, "32,767 characters")],
    ids=["rows", "columns", "text"],
)
def test_what_a_workbook_cannot_hold_is_refused_by_the_limit_that_it_passes(row, column, value, limit):
    with pytest.raises(InvalidInput, match=limit), Workbook().sheet("Sheet") as sheet:
        sheet.put(row, column, value)
