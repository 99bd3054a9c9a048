"""The sheet for one scenario or for today, over HTTP and from the command line."""

import io

import pytest
from python_calamine import CalamineWorkbook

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
