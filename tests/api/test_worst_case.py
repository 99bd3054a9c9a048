"""Worst cases over HTTP: from history to a plan, and from its result back through the check."""

import pytest

from app.planning.kinds import KINDS
from tests.samples import small_plan

HISTORY = {"periods": 2, "items": [{"id": "rye", "demand": [12, 11], "forecast": [10, 10]}]}


def test_limits_from_history_go_into_a_plan_whose_scenario_replays_to_its_worst_cost(embedded):
    http = embedded.http
    [limits] = http.post("/v1/uncertainty", json=HISTORY).json()["items"]
    item = {"id": "rye", "demand": 10, "holding_cost": 1, "lost_sale_cost": 5}
    item |= {field: limits[field] for field in ("cumulative_deviation", "budget")}
    line = {"id": "oven", "capacity": 10, "products": [{"item": "rye", "unit_time": 1}]}
    plan = {"kind": "lot_sizing", "periods": 2, "items": [item], "lines": [line]}
    job = http.post("/v1/jobs?wait=120", json={"plan": plan}).json()
    result = http.get(f"/v1/jobs/{job['id']}/result").json()
    assert (result["objective"], result["worst_case"]["objective"]) == pytest.approx((0, 2 + 5 * 3))
    body = {"solution": result["solution"], "scenario": result["worst_case"]["scenario"]}
    replayed = http.post(f"/v1/plans/{job['plan_id']}/check", json=body).json()
    assert (replayed["objective"], replayed["costs"]) == (
        result["worst_case"]["objective"],
        result["worst_case"]["costs"],
    )


@pytest.mark.parametrize(
    ("plan", "solution", "fault"),
    [
        (small_plan(), {"runs": []}, ("missing_field", "scenario.demand")),
        (next(iter(KINDS["shifts"].examples().values())), {"shifts": []}, ("not_applicable", "scenario")),
    ],
)
def test_a_faulty_scenario_is_named(embedded, plan, solution, fault):
    plan_id = embedded.http.post("/v1/plans", json=plan).json()["id"]
    response = embedded.http.post(f"/v1/plans/{plan_id}/check", json={"solution": solution, "scenario": {}})
    assert (response.status_code, [(e["code"], e["path"]) for e in response.json()["errors"]]) == (422, [fault])


def test_a_faulty_history_is_named(embedded):
    response = embedded.http.post("/v1/uncertainty", json=HISTORY | {"coverage": 90})
    assert (response.status_code, [error["path"] for error in response.json()["errors"]]) == (422, ["coverage"])
