"""The route that rolls a plan forward."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from app.client import Client
from tests.api.calls import code
from tests.samples import impossible_plan, runs, small_plan


def solved(http, plan=None):
    """The plan's address, and the query that rolls it by a day, in which 100 were made and 40 were due."""
    options = {"task": "evaluate", "solution": runs(100, 0, 30)}
    job = http.post("/v1/jobs?wait=60", json={"plan": plan or small_plan(), "options": options}).json()
    return f"/v1/plans/{job['plan_id']}", {"to": "Tue", "job_id": job["id"]}


def stock(http, address):
    return http.get(address).json()["plan"]["items"][0]["initial_stock"]


def test_simultaneous_repeats_add_one_revision(http):
    address, query = solved(http)
    headers = {"Idempotency-Key": f"roll {address}", "If-Match": '"1"'}

    def send(_):
        files = {"file": ("sold.csv", b"item,quantity\nbread,35\n")}
        return http.post(f"{address}/roll", params=query, files=files, headers=headers)

    with ThreadPoolExecutor(3) as pool:
        answers = [*pool.map(send, range(3)), send(0)]
    assert [(each.status_code, each.headers["etag"]) for each in answers] == [(200, '"2"')] * 4
    assert all(each.json() == answers[0].json() for each in answers)
    assert sum("idempotent-replayed" in each.headers for each in answers) == 3
    assert stock(http, address) == 65
    assert code(http.post(f"{address}/roll", params=query, headers=headers)) == (422, "idempotency_key_reused")


@pytest.mark.parametrize(
    ("changes", "actuals", "expected", "path"),
    [
        ({}, {"sold": [{"item": "bred", "quantity": 1}]}, "unknown_item", "actuals.sold[0].item"),
        ({}, {"sold": [{"item": "bread", "quantity": 101}]}, "sold_more_than_stock", "actuals.sold[0].quantity"),
        ({}, {"made": [{"item": "bread", "period": "Wed", "quantity": 1}]}, "out_of_range", "actuals.made[0].period"),
        ({}, {"sales": []}, "unknown_field", "actuals.sales"),
        ({"to": "Mon"}, {}, "out_of_range", "to"),
    ],
)
def test_a_contradiction_leaves_the_old_revision(embedded, changes, actuals, expected, path):
    address, query = solved(http := embedded.http)
    refused = http.post(f"{address}/roll", params=query | changes, json=actuals)
    assert (code(refused), refused.json()["errors"][0]["path"]) == ((422, expected), path)
    assert http.get(address).json()["revision"] == 1


def test_a_roll_needs_the_expected_revision_and_a_solution_of_its_own_plan(embedded):
    address, query = solved(http := embedded.http)
    assert code(http.post(f"{address}/roll", params=query, headers={"If-Match": '"7"'})) == (412, "stale_revision")
    job = http.post("/v1/jobs?wait=60", json={"plan": impossible_plan()}).json()
    query["job_id"] = job["id"]
    assert code(http.post(f"{address}/roll", params=query)) == (422, "different_plan")
    assert code(http.post(f"/v1/plans/{job['plan_id']}/roll", params=query)) == (409, "no_solution")


def test_a_roll_is_corrected_from_the_revision_before_it(embedded):
    address, query = solved(http := embedded.http)
    assert http.post(f"{address}/roll", params=query).json()["warnings"] == []
    assert stock(http, address) == 60
    counted = {"counted": [{"item": "bread", "quantity": 58}]}
    assert http.post(f"{address}/roll", params=query | {"revision": 1}, json=counted).json()["revision"] == 3
    assert stock(http, address) == 58


def test_the_next_job_keeps_the_published_runs_and_the_comparison_skips_the_past(embedded):
    address, query = solved(http := embedded.http)
    http.put(address, json=small_plan(change_cost=1000))
    plan_id = address.rpartition("/")[2]
    with Client(str(http.base_url)) as client:
        receipt = client.roll(plan_id, query["job_id"], "Tue", {"sold": [{"item": "bread", "quantity": 35}]})
        assert [warning["code"] for warning in receipt["warnings"]] == ["solved_other_revision"]
        job = client.wait(client.submit(plan_id)["id"])
        changes = client.compare(query["job_id"], job["id"])["runs"]
    assert [(run["period"], run["before"], run["after"]) for run in changes["resized"]] == [("Wed", 30, 25)]
    assert changes["added"] == changes["dropped"] == changes["moved"] == []
