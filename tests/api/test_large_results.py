"""A large result's tables are made only as far as they are wanted, and nothing is left out in silence."""

import json
import math

import pytest

from app.api.comparisons import compare_results
from app.api.errors import ApiError
from app.api.results import StoredResult, export_result, render_view
from app.api.workload import ALLOWANCE, BYTES_PER_SHEET_CELL, Allowance
from app.files.result_view import has_more_cells, view_of
from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.core.views import LazyRows
from app.planning.kinds import parse_plan
from app.web.exports import Export
from tests.samples import small_plan

ITEMS = [f"item {n}" for n in range(30)]
RAW = small_plan(
    periods=10,
    items=[{"id": item, "demand": 10} for item in ITEMS],
    lines=[{"id": "oven", "capacity": 999, "products": [{"item": item, "setup_cost": 2} for item in ITEMS]}],
)
RUNS = [{"line": "oven", "period": str(t), "item": item, "quantity": 10} for t in range(1, 11) for item in ITEMS]


@pytest.fixture(scope="module")
def solved():
    kind, plan = parse_plan(RAW)
    return plan, Search(kind, plan, Options(task="evaluate", solution={"runs": RUNS})).run()


@pytest.fixture
def stored(solved):
    token = ALLOWANCE.set(Allowance(60, 2048, math.inf))
    yield StoredResult("job", solved[1].model_dump_json(), json.dumps(RAW))
    ALLOWANCE.reset(token)


@pytest.mark.parametrize(("title", "lazy_tables_read"), [("Line load", 0), ("Costs", 0), ("Stock grid", 1), (None, 1)])
def test_a_csv_file_makes_the_rows_of_its_own_table_only(solved, monkeypatch, title, lazy_tables_read):
    read, rows_of = [], LazyRows.__iter__
    monkeypatch.setattr(LazyRows, "__iter__", lambda rows: read.append(rows) or rows_of(rows))
    assert Export("csv", title).of(*solved).count(b"\n") > 2
    assert len(read) == lazy_tables_read


def test_the_costs_need_no_report(stored, solved, monkeypatch):
    monkeypatch.setattr("app.api.results.with_report", None)
    draft = StoredResult("job", solved[1].model_copy(update={"report": {}}).model_dump_json(), stored.plan)
    assert export_result(draft, Export("csv", "costs"))[0].splitlines()[-1] == b"Total,600"


def test_a_view_says_what_it_leaves_out_and_the_csv_file_has_it_all(stored, monkeypatch):
    whole = json.loads(render_view(stored))
    assert "view_shortened" not in [warning["code"] for warning in whole["warnings"]]
    orders = whole["tables"][0]
    monkeypatch.setattr("app.files.result_view.MOST_CELLS_SHOWN", 100 * len(orders["columns"]))
    monkeypatch.setattr("app.files.result_view.MOST_POINTS_SHOWN", 1)
    view = json.loads(render_view(stored))
    assert view["tables"][0]["rows"] == orders["rows"][:100]
    assert len(view["charts"]) == len({chart["title"] for chart in whole["charts"]})
    said = " ".join(warning["message"] for warning in view["warnings"])
    assert 'first 100 rows of "Production orders"' in said
    assert 'first 1 of 30 charts of "Stock"' in said
    assert export_result(stored, Export("csv"))[0].count(b"\n") == 1 + len(RUNS)


def test_results_that_would_not_fit_in_memory_together_are_refused_unread(stored):
    assert json.loads(compare_results(stored, stored))["objective"]["change"] == 0
    ALLOWANCE.set(Allowance(60, 64, math.inf))
    unreadable = StoredResult("job", "x" * 11 * 2**20, stored.plan)
    with pytest.raises(ApiError, match="11 MiB of JSON"):
        compare_results(stored, unreadable)


def test_a_workbook_that_would_not_fit_is_refused_before_it_is_begun(stored, solved):
    cells = sum(len(table.rows) * len(table.columns) for table in view_of(*solved).tables)
    assert (has_more_cells(*solved, cells - 1), has_more_cells(*solved, cells)) == (True, False)
    ALLOWANCE.set(Allowance(60, (cells - 1) * BYTES_PER_SHEET_CELL // 2**20, math.inf))
    with pytest.raises(ApiError, match="format=csv"):
        export_result(stored, Export("xlsx"))
