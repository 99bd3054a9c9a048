"""Limits proposed from history, and the table that the command line reads it from."""

import datetime as dt
import json

import numpy as np
import pytest
from typer.testing import CliRunner

from app.cli import cli
from app.files.histories.reading import read_history_table
from app.files.sheets.grid import Reading
from app.planning.core.faults import InvalidInput
from app.planning.kinds import parse_plan
from app.planning.lot_sizing.presentation.proposals import with_proposals
from app.planning.uncertainty.history import propose
from tests.planning.lot_sizing.searches import one_line


@pytest.mark.parametrize("coverage", [0.5, 0.9, 1])
def test_the_limits_cover_the_stated_share_of_windows_and_little_more(coverage):
    demand = np.random.default_rng(1).poisson(20, 300).tolist()
    history = {"periods": 4, "coverage": coverage, "lookback": 6, "items": [{"id": "a", "demand": demand}]}
    [proposal] = propose(history).items
    errors = [np.abs(np.cumsum(np.array(demand[t : t + 4]) - np.mean(demand[t - 6 : t]))) for t in range(6, 297)]
    fits = [all(e <= np.add(proposal.cumulative_deviation, 1e-6)) and e.sum() <= proposal.budget + 1e-6 for e in errors]
    assert (proposal.windows, proposal.covered) == (291, pytest.approx(np.mean(fits), abs=1e-6))
    assert coverage <= np.mean(fits) <= coverage + 0.02
    assert proposal.budget < sum(proposal.cumulative_deviation)


def test_past_forecasts_are_used_and_gaps_are_skipped():
    item = {"id": "a", "demand": [12, 11, None, 12, 11], "forecast": [10] * 5}
    found = propose({"periods": 2, "items": [item, {"id": "new", "demand": [1, 2, 3]}]})
    assert [(p.cumulative_deviation, p.budget, p.windows, p.bias) for p in found.items] == [([2, 3], 5, 2, 3)]
    assert [(w.code, w.path) for w in found.warnings] == [
        ("short_history", "items[0].demand"),
        ("no_window", "items[1].demand"),
    ]


def test_steady_demand_has_no_uncertainty():
    [proposal] = propose({"periods": 2, "items": [{"id": "a", "demand": [0.1] * 30}]}).items
    assert (proposal.cumulative_deviation, proposal.budget, proposal.covered) == ([0, 0], 0, 1)


@pytest.mark.parametrize(
    ("changes", "paths"),
    [
        (
            {"coverage": 90, "items": [{"id": "a", "demand": [-1], "forecast": []}]},
            ["items[0].demand[0]", "coverage", "items[0].forecast"],
        ),
        ({"periods": 0}, ["periods"]),
        ({"periods": 9}, ["items[0].demand"]),
    ],
)
def test_a_faulty_history_is_refused(changes, paths):
    with pytest.raises(InvalidInput) as raised:
        propose({"periods": 1, "items": [{"id": "a", "demand": [1, 2]}]} | changes)
    assert [fault.path for fault in raised.value.faults] == paths


@pytest.mark.parametrize(
    "data",
    [
        b"item,w1,w2,w3\nrye,1.5,,3\n",
        b'\xef\xbb\xbfitem; w1; w2; w3;\r\n\r\n"rye";1,5;NA;3;\r\n;;;\r\n',
        "sep=\t\nitem\tw1\tw2\tw3\nrye\t1.5\t\t3".encode("utf-16"),
    ],
)
def test_a_table_is_read_as_spreadsheets_save_it(data):
    assert read_history_table(("sales.csv", data), Reading(), []) == (["w1", "w2", "w3"], {"rye": [1.5, None, 3]})


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"item,w1\n", "The first row must name the periods"),
        (b"item,w1,Total\nrye,2,2", 'The column "Total" is not a period'),
        (b"item,w1\nrye,-2", "row 2, column B: Demand cannot be below 0"),
        (b"item;w1\nrye;1.234", "could be 1.234 or 1234. The setting decimal"),
        (b"item,w1\nrye,1\nrye,2", 'row 3, column A: The id "rye" is already used'),
        (b"item,w1\nrye,1,234", "row 2, column C: The header names only 1 periods"),
    ],
)
def test_a_faulty_table_names_the_line(data, words):
    with pytest.raises(InvalidInput, match=words):
        read_history_table(("sales.csv", data), Reading(), [])


@pytest.mark.parametrize(
    ("header", "order", "periods", "codes"),
    [
        ("12/03/2027,13/03/2027", None, ["2027-03-12", "2027-03-13"], []),
        ("3/12/27,13 Mar 2027", "mdy", ["2027-03-12", "2027-03-13"], []),
        ("01/02/2027,01/03/2027", None, ["01/02/2027", "01/03/2027"], ["ambiguous_date"]),
    ],
)
def test_typed_dates_in_the_header_are_read_and_never_guessed(header, order, periods, codes):
    file, warnings = ("sales.csv", f"item,{header}\nrye,1,2".encode()), []
    assert read_history_table(file, Reading(date_order=order), warnings)[0] == periods
    assert [each.code for each in warnings] == codes


def test_the_command_prints_and_writes_the_proposals(tmp_path):
    sales, forecasts, output = tmp_path / "sales.csv", tmp_path / "forecasts.csv", tmp_path / "limits.json"
    sales.write_text("item,1,2\nrye,12,11\nwalnut,5,5\n")
    forecasts.write_text("item,1,2\nrye,10,10\n")
    command = ["uncertainty", str(sales), "--periods", "2", "--forecast", str(forecasts), "--output", str(output)]
    refused, done = (CliRunner().invoke(cli, command + more) for more in ([], ["--item", "rye"]))
    assert (refused.exit_code, 'has no item "walnut"' in refused.output) == (2, True)
    assert (done.exit_code, "2 3" in done.output) == (0, True)
    assert [(item["id"], item["budget"]) for item in json.loads(output.read_text())["items"]] == [("rye", 5)]


def test_the_period_deviations_hold_every_window_that_counts_as_covered():
    demand = np.random.default_rng(2).poisson(20, 200)
    [p] = propose({"periods": 4, "items": [{"id": "a", "demand": demand.tolist(), "forecast": [20] * 200}]}).items
    errors = np.array([demand[t : t + 4] - 20 for t in range(197)])
    sizes = np.abs(errors.cumsum(axis=1))
    fits = ((sizes <= p.cumulative_deviation) & (np.abs(errors) <= p.period_deviation)).all(axis=1)
    fits &= sizes.sum(axis=1) <= p.budget
    assert p.covered == pytest.approx(fits.mean(), abs=1e-6)
    assert p.covered >= 0.9
    assert np.abs(errors[fits]).max(axis=0).tolist() == p.period_deviation


@pytest.mark.parametrize(("apart", "at_risk"), [(0, 3), (1, 1)])
def test_items_that_never_erred_together_are_not_at_risk_together(apart, at_risk):
    demands = [[10 + 5 * (t % 3 == apart * n) for t in range(30)] for n in range(3)]
    items = [{"id": str(n), "demand": demand, "forecast": [10] * 30} for n, demand in enumerate(demands)]
    assert propose({"periods": 1, "items": items}).max_items_at_risk == at_risk


def into_plan(tmp_path, headers):
    """Rye sold 1 more than its forecast in each past period. The plan has two days and then a week."""
    items = [{"id": "rye", "demand": 9, "lost_sale_cost": 3}, {"id": "oat", "demand": 9}, {"id": "new", "demand": 9}]
    plan = one_line(3, items, capacity=99) | {
        "periods": None,
        "horizon": {"start": "2027-03-06", "days": 2, "weeks": 1},
    }
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    for name, units in (("sales", "6"), ("forecast", "5")):
        rows = [["item", *headers], *([item, *units * len(headers)] for item in ("rye", "oat", "gone"))]
        (tmp_path / f"{name}.csv").write_text("\n".join(map(",".join, rows)))
    files = {"--forecast": "forecast.csv", "--plan": "plan.json", "--output": "out.json"}
    flags = [word for flag, name in files.items() for word in (flag, str(tmp_path / name))]
    return CliRunner().invoke(cli, ["uncertainty", str(tmp_path / "sales.csv"), *flags])


def dates(count, step=1):
    return [str(dt.date(2027, 1, 1) + dt.timedelta(step * n)) for n in range(count)]


def test_the_command_puts_daily_history_into_a_plan_of_days_and_weeks(tmp_path):
    done = into_plan(tmp_path, dates(30))
    plan = parse_plan(json.loads((tmp_path / "out.json").read_text()))[1]
    rye, oat, _ = plan.items
    assert (rye.cumulative_deviation, rye.budget, rye.period_deviation) == ([1, 2, 9], 12, [1, 1, 7])
    assert (rye.forecast_errors, oat.budget, plan.max_items_at_risk) == ([1] * 30, None, 1)
    assert (plan.resampling.days, plan.resampling.last_day) == (1, "2027-01-30")
    assert all(words in done.output for words in ('a history get no limits: "new"', 'cost get no limits: "oat"'))


def test_a_history_without_dates_is_taken_period_for_period_with_a_warning():
    raw = one_line(2, [{"id": "a", "lost_sale_cost": 3}], capacity=9) | {"periods": ["2027-03-01", "2027-03-08"]}
    history = {"coverage": 0.5, "items": [{"id": "a", "demand": [6] * 9, "forecast": [5] * 9}]}
    changed, found = with_proposals(raw, parse_plan(raw)[1], history, [f"w{n}" for n in range(9)])
    assert (changed["items"][0]["budget"], [warning.code for warning in found.warnings]) == (3, ["periods_assumed"])


@pytest.mark.parametrize(
    ("headers", "words"),
    [
        ([f"w{n}" for n in range(30)], "needs a column for each day"),
        (dates(30, step=7), "periods of 7 days do not add up"),
        (dates(30)[:9] + dates(30)[10:], "must rise in equal steps"),
    ],
)
def test_a_history_that_does_not_fit_the_plans_periods_is_refused(tmp_path, headers, words):
    refused = into_plan(tmp_path, headers)
    assert (refused.exit_code, (tmp_path / "out.json").exists()) == (2, False)
    assert words in " ".join(refused.output.split())
