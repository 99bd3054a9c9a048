"""The routes for jobs, embedded and distributed."""

import uuid

import pytest
from sqlalchemy import update

from app.store.tables import JobRow
from tests.samples import BEST_COST, impossible_plan, runs, small_plan


def finish(http, plan, **options) -> dict:
    job = http.post("/v1/jobs", params={"wait": 120}, json={"plan": plan, "options": options}).json()
    assert job["state"] == "succeeded", job
    return job


def result_of(http, job) -> dict:
    return http.get(f"/v1/jobs/{job['id']}/result").json()


def test_a_job_solves_the_revision_that_it_was_queued_on(http):
    external_id = str(uuid.uuid4())
    url = http.post("/v1/plans", json=small_plan(external_id=external_id)).headers["location"]
    accepted = http.post(f"{url}/jobs")
    assert (accepted.status_code, accepted.json()["state"]) == (202, "queued")
    http.put(url, json=impossible_plan())

    job = http.get(accepted.headers["location"], params={"wait": 120}).json()
    assert (job["state"], job["revision"], job["status"], job["error"]) == ("succeeded", 1, "optimal", None)
    result = result_of(http, job)
    assert result["objective"] == job["objective"] == pytest.approx(BEST_COST)
    assert sum(result["costs"].values()) == pytest.approx(BEST_COST)
    assert result["stop_reason"] == "finished"
    for query in ({"external_id": external_id}, {"plan_id": job["plan_id"], "state": "succeeded"}):
        assert http.get("/v1/jobs", params=query).json() == {"items": [job], "next_cursor": None}
    assert http.get("/v1/jobs", params={"plan_id": job["plan_id"], "state": "failed"}).json()["items"] == []


def test_evaluating_costs_the_given_solution_even_when_it_is_invalid(http):
    valid = result_of(http, finish(http, small_plan(), task="evaluate", solution=runs(40, 60, 30)))
    assert (valid["status"], valid["objective"]) == ("feasible", 150)
    invalid = result_of(http, finish(http, small_plan(), task="evaluate", solution=runs(130)))
    assert invalid["status"] == "invalid"
    assert invalid["violations"]


def test_a_solution_can_be_sent_back_and_two_results_compared(http):
    by_hand = finish(http, small_plan(), task="evaluate", solution=runs(40, 60, 30))
    improved = finish(http, small_plan(), solution=result_of(http, by_hand)["solution"])
    change = http.get(f"/v1/jobs/{by_hand['id']}/compare/{improved['id']}").json()
    assert change["objective"] == pytest.approx({"before": 150, "after": BEST_COST, "change": -20})


def test_an_infeasible_plan_succeeds_with_shortfalls_and_has_nothing_to_compare(embedded):
    http = embedded.http
    infeasible, solved = finish(http, impossible_plan()), finish(http, small_plan())
    assert infeasible["status"] == "infeasible"
    assert result_of(http, infeasible)["report"]["shortfalls"]
    refused = http.get(f"/v1/jobs/{solved['id']}/compare/{infeasible['id']}")
    assert (refused.status_code, refused.json()["errors"][0]["code"]) == (409, "no_solution")
    assert infeasible["id"] in refused.json()["detail"]


def test_results_of_different_kinds_are_not_compared(embedded):
    one, other = (finish(embedded.http, small_plan())["id"] for _ in range(2))
    with embedded.database.transaction() as session:
        session.execute(update(JobRow).filter_by(id=other).values(kind="shifts"))
    refused = embedded.http.get(f"/v1/jobs/{one}/compare/{other}")
    assert (refused.status_code, refused.json()["errors"][0]["code"]) == (422, "different_kinds")
