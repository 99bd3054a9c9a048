"""Past a limit the answer is a 413, 422 or 429. The `guarded` service has 64 MiB for the work of a request."""

import gzip
import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.api.errors import MOST_FAULTS
from app.api.workload import Allowance
from app.store.workspace import Workspace
from tests.api.calls import code
from tests.samples import small_plan
from tests.store.jobs import new_plan

MIB = 2**20
GZIP = {"Content-Encoding": "gzip"}


@pytest.fixture
def caller(guarded):
    return guarded.caller()


def test_the_size_of_a_body_counts_whether_declared_streamed_or_zipped(caller):
    def post(content, headers=None):
        return caller.post("/v1/plans/validate", content=content, headers=headers)

    most = json.dumps(small_plan()).encode().ljust(MIB)
    assert post(most).status_code == post(gzip.compress(most), GZIP).status_code == 200
    assert code(post(most + b" ")) == (413, "body_too_large")
    assert code(post(iter([most, b" "]))) == (413, "body_too_large")
    half_a_gigabyte = gzip.compress(b" " * MIB) * 512
    assert len(half_a_gigabyte) < MIB
    assert code(post(half_a_gigabyte, GZIP)) == (413, "body_too_large")
    assert code(post(gzip.compress(most)[:-20], GZIP)) == (400, "invalid_gzip")
    assert code(post(most, {"Content-Encoding": "br"})) == (415, "unsupported_encoding")


def wide_plan(items: int, periods: int, lines: int = 0, materials: int = 0) -> dict:
    products = [{"item": str(i)} for i in range(items)]
    return small_plan(
        periods=periods,
        items=[{"id": str(i), "demand": 1} for i in range(items)],
        lines=[{"id": str(m), "capacity": 1, "products": products} for m in range(lines)],
        materials=[{"id": str(k)} for k in range(materials)],
    )


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ((1000, 10_000), "cells"),
        ((100, 10_000, 6), "products times the periods"),
        ((10_001, 1, 1), "pairs of products"),
        ((4000, 1, 0, 4000), "items times the materials"),
    ],
)
def test_a_small_document_that_expands_too_far_is_refused_and_the_service_goes_on(caller, sizes, words):
    response = caller.post("/v1/plans", json=wide_plan(*sizes))
    assert code(response) == (422, "too_large")
    assert words in response.text
    assert caller.post("/v1/plans", json=small_plan()).status_code == 201
    assert len(caller.get("/v1/plans").json()["items"]) == 1


def test_work_that_passes_the_memory_cap_is_refused_and_the_service_goes_on(caller):
    all_wrong = json.dumps(small_plan(items=[[]] * 340_000), separators=(",", ":"))
    response = caller.post("/v1/plans", content=all_wrong)
    assert (code(response), "64 MiB" in response.text) == ((422, "too_large"), True)
    assert caller.post("/v1/plans", json=small_plan()).status_code == 201


def test_the_largest_plan_that_is_accepted_can_be_checked_and_a_larger_one_is_not_stored(caller):
    periods = Allowance(60, 64, 0).most_cells // 100
    url = caller.post("/v1/plans", json=wide_plan(99, periods, 1)).headers["location"]
    assert caller.post(f"{url}/check", json={"solution": {"runs": []}}).json()["violations"]
    larger = wide_plan(99, periods + 1, 1)
    for refused in (
        caller.post("/v1/plans", json=larger),
        caller.post("/v1/plans/validate", json=larger),
        caller.put(url, json=larger),
        caller.post("/v1/jobs", json={"plan": larger}),
        caller.post("/v1/what-if", json={"plan": larger, "solution": {"runs": []}}),
    ):
        assert code(refused) == (422, "too_large")
        assert f"This plan has {100 * (periods + 1):,} cells" in refused.text
    assert [plan["revision"] for plan in caller.get("/v1/plans").json()["items"]] == [1]


def test_a_plan_stored_under_higher_limits_still_opens_and_its_check_is_refused_by_its_size(guarded):
    name, plan = uuid.uuid4().hex, wide_plan(199, 10_000, 1)
    caller, (row, _) = guarded.caller(name), Workspace(guarded.database, name).add_plan(new_plan(**plan))
    assert caller.get(f"/v1/plans/{row.id}").json()["plan"] == plan
    assert "has 2,000,000 cells" in caller.post(f"/v1/plans/{row.id}/check", json={"solution": {"runs": []}}).text


def test_a_flood_of_faults_is_cut_short_and_counted(caller):
    plan = small_plan(periods=3000, items=[{"id": "bread", "demand": [-1] * 3000}])
    errors = caller.post("/v1/plans", json=plan).json()["errors"]
    assert (len(errors), errors[-1]["message"]) == (MOST_FAULTS, "2,001 more faults are not listed.")


def test_the_operator_caps_the_time_limit_and_the_threads(caller):
    url = caller.post("/v1/plans", json=small_plan()).headers["location"] + "/jobs"
    errors = caller.post(url, json={"time_limit": 31, "threads": 5, "gap": 2}).json()["errors"]
    assert {(error["code"], error["path"]) for error in errors} == {
        ("out_of_range", name) for name in ("time_limit", "threads", "gap")
    }
    assert caller.post(url, json={"time_limit": 30, "threads": 4}).status_code == 202
    assert caller.post(url).json()["time_limit"] == 30


def test_a_full_queue_refuses_its_own_workspace_only_and_stores_nothing(guarded, caller):
    def submit(number, http=caller):
        return http.post("/v1/jobs", json={"plan": small_plan()}, headers={"Idempotency-Key": str(number)})

    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(submit, range(6)))
    statuses = [answer.status_code for answer in answers]
    assert sorted(statuses) == [202] * 3 + [429] * 3
    refused, accepted = statuses.index(429), statuses.index(202)
    assert (code(answers[refused]), "retry-after" in answers[refused].headers) == ((429, "queue_full"), True)
    assert len(caller.get("/v1/plans").json()["items"]) == 3
    assert submit(accepted).json()["id"] == answers[accepted].json()["id"]
    assert submit(refused, guarded.caller()).status_code == 202
    caller.post(f"{answers[accepted].headers['location']}/stop")
    assert submit(refused).status_code == 202
