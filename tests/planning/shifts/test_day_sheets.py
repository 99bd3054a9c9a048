"""The sheet for one scenario or for today, over HTTP and from the command line."""

import io
import json

import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from app.cli import cli
from app.planning.core.faults import InvalidInput
from app.planning.shifts.kind import SHIFTS
from tests.planning.shifts.jobs import found, hourly, shift, solve
from tests.samples import small_plan

EXTRA = [{"id": "extra", "minutes": 60, "hourly_cost": 25}]
DAYS = [{"name": "quiet", "demand": [1, 1, 1]}, {"name": "busy", "demand": [1, 3, 1]}]
PLAN = hourly(scenarios=DAYS, part_time_types=EXTRA, external_id="desk")


def called(result):
    return [person["start_minute"] for person in result["report"]["day_sheet"]["part_timers"]]


def sheet_of(workbook):
    return CalamineWorkbook.from_filelike(io.BytesIO(workbook)).get_sheet_by_name("Day sheet").to_python()


def test_each_scenario_of_a_target_has_the_cost_and_the_service_that_the_whole_result_states():
    queue = {"handling_seconds": 180, "answer_within_seconds": 20, "service_level": 0.8, "meet_service_level": True}
    forecast = {"demand": [60, 90, 60], "spread": 0.4, "count": 3}
    raw = hourly(scenarios=None, forecast=forecast, queue=queue, part_time_types=EXTRA)
    whole = solve(raw, gap=0.5)
    days = [SHIFTS.in_scenario(SHIFTS.parse_plan(raw), whole, name)[1] for name in "123"]
    assert [(day.status, day.objective) for day in days] == [("feasible", c) for c in whole.report["scenario_costs"]]
    levels = [day.report["service"]["service_level"] for day in days]
    assert levels == pytest.approx(whole.report["service"]["scenario_service_levels"], abs=1e-6) and min(levels) < 0.8


@pytest.mark.parametrize(
    ("name", "code"), [(None, "missing_field"), ("bussy", "unknown_scenario"), ("quiet", "ambiguous_scenario")]
)
def test_a_scenario_is_never_guessed(name, code):
    raw = PLAN | {"scenarios": [*DAYS, DAYS[0]]}
    with pytest.raises(InvalidInput) as refusal:
        SHIFTS.in_scenario(SHIFTS.parse_plan(raw), solve(raw), name)
    assert found(refusal.value.faults) == [(code, "scenario")]


def test_the_service_gives_the_sheet_of_a_scenario_and_plans_today(embedded):
    http = embedded.http
    route = f"/v1/jobs/{http.post('/v1/jobs?wait=120', json={'plan': PLAN}).json()['id']}/day-sheet"
    busy = http.get(route, params={"scenario": "busy"}).json()
    assert (busy["solution"], busy["objective"], called(busy)) == ({"shifts": [shift(0)]}, 80, [60, 60])
    assert len(sheet_of(http.get(route, params={"scenario": "2", "format": "xlsx"}).content)) == 4
    assert "Regular 1,day" in http.get(route, params={"scenario": "1", "format": "csv"}).text
    job = http.post(f"{route}?wait=120", json={"today": {"demand": [1, 1, 2]}}).json()
    today = http.get(f"/v1/jobs/{job['id']}/day-sheet").json()
    assert (job["external_id"], today["objective"], called(today)) == (None, 55, [120])
    for body, path in (
        ({"today": {"demand": [1, 1]}}, "today.demand"),
        ({"today": {"demand": [1, 1, -1]}}, "today.demand[2]"),
        ({"today": {"demand": [1, 1, 1]}, "options": {"time_limit": 0}}, "options.time_limit"),
    ):
        refused = http.post(route, json=body)
        assert (refused.status_code, refused.json()["errors"][0]["path"]) == (422, path)


def test_other_kinds_have_no_day_sheet(embedded):
    job = embedded.http.post("/v1/jobs?wait=120", json={"plan": small_plan()}).json()
    refused = embedded.http.get(f"/v1/jobs/{job['id']}/day-sheet")
    assert (refused.status_code, refused.json()["errors"][0]["code"]) == (422, "not_applicable")


def test_the_command_writes_the_sheet_of_a_scenario_or_of_today(tmp_path, monkeypatch):
    def run(flags):
        return CliRunner().invoke(cli, f"day-sheet --solution r.json {flags}".split(), catch_exceptions=False)

    monkeypatch.chdir(tmp_path)
    forecast = {"scenarios": None, "forecast": {"demand": [1, 1, 1], "spread": 0.5}}
    for name, document in (("plan", PLAN), ("forecast", PLAN | forecast), ("r", {"shifts": [shift(0)]})):
        (tmp_path / f"{name}.json").write_text(json.dumps(document))
    (tmp_path / "today.csv").write_text("period,demand\n00:00,2\n01:00,1\n02:00,1\n")
    assert run("plan.json --scenario busy --output busy.xlsx").exit_code == 0
    assert [row[0] for row in sheet_of((tmp_path / "busy.xlsx").read_bytes())[1:]] == [
        "Regular 1",
        "Part-timer 1",
        "Part-timer 2",
    ]
    for name in ("forecast", "plan"):
        assert run(f"{name}.json --demand today.csv --output {name}-today.json").exit_code == 0
        assert called(json.loads((tmp_path / f"{name}-today.json").read_bytes())) == [0]
    refused = run("plan.json")
    assert refused.exit_code == 2 and "several scenarios" in refused.output
