"""What an integration leans on: safe repeats, events, compression and deletion."""

import gzip
import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.store.keys import Keys
from tests.api.calls import code
from tests.samples import BEST_COST, small_plan


@pytest.mark.parametrize("route", ["/v1/plans", "/v1/jobs", "/v1/plans/{}/jobs"])
def test_simultaneous_repeats_of_a_request_create_one_thing(http, route):
    name = str(uuid.uuid4())
    plan = small_plan(external_id=name)
    body = {"/v1/plans": plan, "/v1/jobs": {"plan": plan}}.get(route, {"gap": 0})
    url = route.format(http.post("/v1/plans", json=plan).json()["id"]) if "{" in route else route
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: http.post(url, json=body, headers={"Idempotency-Key": name}), range(8)))
    assert {answer.status_code for answer in answers} == {201 if route == "/v1/plans" else 202}
    assert len({(answer.json()["id"], answer.headers["location"]) for answer in answers}) == 1
    assert sum("idempotent-replayed" in answer.headers for answer in answers) == 7
    counts = [
        len(http.get(f"/v1/{table}", params={"external_id": name}).json()["items"]) for table in ("plans", "jobs")
    ]
    assert counts == [1, 0 if route == "/v1/plans" else 1]


def test_a_key_belongs_to_one_request_of_one_workspace_while_its_plan_exists(guarded):
    caller, key = guarded.caller(), {"Idempotency-Key": "week 12"}
    assert caller.post("/v1/plans", json=small_plan(periods=0), headers=key).status_code == 422
    first = caller.post("/v1/plans", json=small_plan(), headers=key)
    url = first.headers["location"]
    caller.put(url, json=small_plan(name="revised"))
    respelled = gzip.compress(json.dumps(small_plan(), indent=2, sort_keys=True).encode())
    repeat = caller.post("/v1/plans", content=respelled, headers={**key, "Content-Encoding": "gzip"})
    assert (repeat.json(), repeat.headers["etag"]) == (first.json(), '"1"')
    for route, body in (("/v1/plans", small_plan(name="other")), (f"{url}/jobs", {})):
        assert code(caller.post(route, json=body, headers=key)) == (422, "idempotency_key_reused")
    assert guarded.caller().post("/v1/plans", json=small_plan(), headers=key).headers["location"] != url
    caller.delete(url)
    assert caller.post("/v1/plans", json=small_plan(name="other"), headers=key).status_code == 201


def events(response):
    assert response.headers["content-type"].startswith("text/event-stream")
    for line in response.iter_lines():
        field, _, value = line.partition(": ")
        if field == "event":
            name = value
        elif field == "data":
            yield name, json.loads(value)


def test_the_events_of_a_job_end_with_its_final_status(http):
    url = http.post("/v1/jobs", json={"plan": small_plan()}).headers["location"]
    with http.stream("GET", f"{url}/events") as response:
        *progress, end = events(response)
    assert end == ("end", http.get(url).json())
    assert end[1]["objective"] == pytest.approx(BEST_COST)
    assert {name for name, _ in progress} <= {"progress"}


@pytest.mark.parametrize("interruption", ["stop", "delete", "revoke"])
def test_events_arrive_as_they_happen_and_cease_with_the_job_or_the_key(guarded, interruption):
    workspace = uuid.uuid4().hex
    caller, (row, key) = guarded.caller(workspace), Keys(guarded.database).create(workspace, read_only=True)
    url = caller.post("/v1/jobs", json={"plan": small_plan()}).headers["location"]
    with guarded.http.stream("GET", f"{url}/events", headers={"Authorization": f"Bearer {key}"}) as response:
        stream = events(response)
        assert next(stream) == ("progress", caller.get(url).json())
        if interruption == "revoke":
            Keys(guarded.database).revoke(row.id)
        caller.delete(url) if interruption == "delete" else caller.post(f"{url}/stop")
        assert [(name, job["state"]) for name, job in stream] == [("end", "cancelled")] * (interruption == "stop")


def test_a_large_answer_is_zipped_for_those_who_accept_it(embedded):
    zipped, bare = (embedded.http.get("/v1/kinds", headers={"Accept-Encoding": e}) for e in ("gzip", "identity"))
    assert zipped.json() == bare.json()
    assert zipped.num_bytes_downloaded < bare.num_bytes_downloaded / 2


def test_deleting_a_job_keeps_its_plan(http):
    job = http.post("/v1/jobs?wait=120", json={"plan": small_plan()}).json()
    url = f"/v1/jobs/{job['id']}"
    assert [http.delete(url).status_code for _ in range(2)] == [204, 404]
    assert http.get(f"{url}/result").status_code == 404
    assert http.get(f"/v1/plans/{job['plan_id']}").status_code == 200
