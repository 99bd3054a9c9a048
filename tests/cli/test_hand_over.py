"""The command that hands a solved plan over, through the workbooks that a planner would use."""

import json

import pytest
from typer.testing import CliRunner

from app.cli.commands import cli
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from tests.planning.handovers.plants import plant, runs, solve


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plant.json").write_text(json.dumps(plant()))
    (tmp_path / "runs.json").write_text(json.dumps(runs()))
    return tmp_path


def hand_over(arguments):
    return CliRunner().invoke(cli, ["hand-over", *arguments.split()])


def plan_in(file):
    return read_files([(file.name, file.read_bytes())], Reading()).document


def test_workbooks_go_from_runs_to_a_roster(folder):
    (folder / "people.csv").write_text("employee\nOP1\nOP2\n")
    source = "plant.json --solution runs.json"
    for kind, more in (("shop", ""), ("shifts", ""), ("roster", "--employees people.csv")):
        assert hand_over(f"{source} --to {kind} --output {kind}.xlsx {more}").exit_code == 0
        result = solve(plan_in(folder / f"{kind}.xlsx"))
        (folder / "result.json").write_text(result.model_dump_json())
        source = f"{kind}.xlsx --solution result.json"
    assert (result.objective, len(result.solution["assignments"])) == (0, 4)


def test_an_earlier_hand_over_is_brought_up_to_date_but_never_overwritten(folder):
    command = "plant.json --solution runs.json --to shop --output shop.xlsx"
    assert hand_over(f"{command} --last 2027-03-15").exit_code == 0
    assert (hand_over(command).exit_code, len(plan_in(folder / "shop.xlsx")["jobs"])) == (2, 3)
    assert (hand_over(f"{command} --into shop.xlsx").exit_code, len(plan_in(folder / "shop.xlsx")["jobs"])) == (0, 4)
