"""The command `backtest`, from two files to its tables and charts."""

import io
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from app.cli.backtesting import rendered
from app.planning.lot_sizing.backtest.schema import Backtest
from tests.cli.test_commands import empty_folder, load, planwell, save  # noqa: F401
from tests.planning.lot_sizing.by_hand import plan_of


@pytest.fixture
def two_files():
    item = {"holding_cost": 1, "lost_sale_cost": 10, "cumulative_deviation": 1, "budget": 2}
    save("plan.json", plan_of([item], periods=3, product={"unit_cost": 2, "setup_cost": 1}))
    Path("sales.csv").write_text("item,w1,w2,w3,<script>x</script>\nA,10,4,9,2\n")


def test_it_prints_and_writes_every_policy_and_keeps_labels_as_text(two_files):
    ran = planwell("backtest plan.json sales.csv --periods 3 --lookback 1 --work-limit 0.02 --output found.json")
    assert ran.exit_code == 0
    assert all(words in ran.stdout for words in ("Lived 3 periods, from w2", "Saving over MRP so far", "Auto, steady"))
    costs = {policy["name"]: policy["cost"] for policy in load("found.json")["policies"]}
    assert (list(costs), costs["mrp"]) == (["auto", "steady", "mrp"], 69)
    found = Backtest.model_validate(load("found.json"))
    page = rendered(found, "Title", "html").decode()
    assert ("Changes so far" in page, "<script>x" in page) == (True, False)
    assert "Periods" in CalamineWorkbook.from_filelike(io.BytesIO(rendered(found, "Title", "xlsx"))).sheet_names


def test_a_terminal_gets_a_bar_that_counts_the_plans(two_files, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    ran = planwell("backtest plan.json sales.csv --periods 1 --work-limit 0.02")
    assert (ran.exit_code, "3/3" in ran.stderr) == (0, True)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--start w7", '--start: The history has no column "w7"'),
        ("--change-cost -1", "--change-cost: "),
        ("--time-limit 0", "--time-limit: "),
        ("--output sales.csv", "--output: "),
    ],
)
def test_a_bad_flag_is_named_before_any_search(two_files, flags, words):
    ran = planwell(f"backtest plan.json sales.csv {flags}")
    assert (ran.exit_code, words in ran.stderr) == (2, True)
