"""Limits proposed from history, and the table that the command line reads it from."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from app.cli import cli
from app.files.history_table import read_history_table
from app.files.sheets.grid import Reading
from app.planning.core.faults import InvalidInput
from app.planning.uncertainty.history import propose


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


def test_the_command_prints_and_writes_the_proposals(tmp_path):
    sales, forecasts, output = tmp_path / "sales.csv", tmp_path / "forecasts.csv", tmp_path / "limits.json"
    sales.write_text("item,1,2\nrye,12,11\nwalnut,5,5\n")
    forecasts.write_text("item,1,2\nrye,10,10\n")
    command = ["uncertainty", str(sales), "--periods", "2", "--forecast", str(forecasts), "--output", str(output)]
    refused, done = (CliRunner().invoke(cli, command + more) for more in ([], ["--item", "rye"]))
    assert (refused.exit_code, 'has no item "walnut"' in refused.output) == (2, True)
    assert (done.exit_code, "2 3" in done.output) == (0, True)
    assert [(item["id"], item["budget"]) for item in json.loads(output.read_text())["items"]] == [("rye", 5)]
