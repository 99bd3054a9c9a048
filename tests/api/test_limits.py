"""Past a limit the answer is a 413, 422 or 429. The `guarded` service has 64 MiB for the work of a request."""

import asyncio
import contextlib
import gzip
import json
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import anyio.to_process
import pytest

from app.api.errors import MOST_FAULTS, ApiError
from app.api.helpers import LANE_WIDTH, LARGE_BYTES, Helpers
from app.settings import Settings
from tests.api.calls import code
from tests.samples import small_plan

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
    url = caller.post("/v1/plans", json=wide_plan(199, 10_000)).headers["location"]
    all_wrong = json.dumps(small_plan(items=[[]] * 340_000), separators=(",", ":"))
    for response in (
        caller.post(f"{url}/check", json={"solution": {"runs": []}}),
        caller.post("/v1/plans", content=all_wrong),
    ):
        assert (code(response), "64 MiB" in response.text) == ((422, "too_large"), True)
    assert caller.post("/v1/plans", json=small_plan()).status_code == 201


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


def test_small_work_passes_large_work_and_a_dead_helper_is_replaced():
    async def scenario():
        helpers = Helpers(Settings(request_seconds=600))
        large = [asyncio.create_task(helpers.run(LARGE_BYTES + 1, time.sleep, 600)) for _ in range(LANE_WIDTH + 2)]
        await asyncio.sleep(0)
        with pytest.raises(ApiError, match="MiB allowed"):
            await helpers.run(0, os._exit, 1)
        assert await helpers.run(0, abs, -7) == 7
        assert all(task.cancel() for task in large)
        await asyncio.wait(large)
        with pytest.raises(ApiError, match=r"more than the 0\.05 s allowed"):
            await Helpers(Settings(request_seconds=0.05)).run(0, time.sleep, 600)

    asyncio.run(scenario())


@pytest.mark.parametrize("program", ["false", "missing"])
def test_a_helper_that_cannot_start_is_not_blamed_on_the_document(monkeypatch, tmp_path, program):
    monkeypatch.setattr("sys.executable", shutil.which(program) or str(tmp_path / program))
    with pytest.raises(ApiError) as caught:
        asyncio.run(Helpers(Settings()).run(0, abs, -7))
    assert caught.value.status == 503


def test_a_helper_that_is_gone_before_its_greeting_is_replaced(monkeypatch):
    start, programs = anyio.to_process.open_process, [["false"]]

    async def first_is_gone(command, **pipes):
        if not programs:
            return await start(command, **pipes)
        process = await start(programs.pop(), **pipes)
        with contextlib.suppress(ProcessLookupError):  # which is raised once the event loop has forgotten the process
            while True:
                process.kill()
                await asyncio.sleep(0.01)
        return process

    monkeypatch.setattr(anyio.to_process, "open_process", first_is_gone)
    assert asyncio.run(Helpers(Settings()).run(0, abs, -7)) == 7
    assert not programs


def test_a_failure_of_the_work_itself_is_not_blamed_on_the_helper(tmp_path):
    with pytest.raises(FileNotFoundError):
        asyncio.run(Helpers(Settings()).run(0, os.stat, tmp_path / "missing"))
