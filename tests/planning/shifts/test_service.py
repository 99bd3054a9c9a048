"""Shift plans through the command line and the service. Evidence is kept, and shown only on request."""

import json

from typer.testing import CliRunner

from app.cli import cli
from app.client import Client
from tests.planning.shifts.jobs import hourly, shift

PLAN = hourly([1, 1, 1], [3, 3, 3], [2, 2, 2], uncovered_hourly_cost=20)


def test_the_command_line_writes_evidence_only_on_request(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.json").write_text(json.dumps(PLAN))
    for line in ("solve plan.json --output r.json", "evaluate plan.json --solution r.json --output e.json --evidence"):
        assert CliRunner().invoke(cli, line.split(), catch_exceptions=False).exit_code == 0
    solved, evaluated = (json.loads((tmp_path / name).read_bytes()) for name in ("r.json", "e.json"))
    assert (solved["solution"], solved["objective"], evaluated["objective"]) == ({"shifts": [shift(0, 2)]}, 80, 80)
    assert len(evaluated["solution"]["evidence"]["scenarios"]) == 3


def test_the_service_stores_evidence_that_the_check_route_replays(service):
    with Client(service.url) as client:
        plan_id = client.create_plan(PLAN)["id"]
        job_id = client.wait(client.submit(plan_id)["id"])["id"]
        plain, full = client.result(job_id), client.result(job_id, evidence=True)
        assert (plain["solution"], plain["objective"]) == ({"shifts": [shift(0, 2)]}, 80)
        assert client.check(plan_id, plain["solution"])["objective"] is None
        assert client.check(plan_id, full["solution"])["objective"] == 80
        assert client.solve(plan_id, task="evaluate", solution=plain["solution"])["objective"] == 80
