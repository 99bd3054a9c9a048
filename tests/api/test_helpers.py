"""One caller's work does not hold up another's, and ends when nobody wants it."""

import asyncio
import os
import shutil
import time
from types import SimpleNamespace

import psutil
import pytest
from starlette.requests import Request

from app.api.errors import ApiError
from app.api.hanging_up import HungUp
from app.api.helpers import LANE_WIDTH, LANES, Helpers, Lane
from app.api.request_work import RequestWork
from app.settings import Settings
from tests.api import helper_work
from tests.samples import eventually, small_plan

SMALL, MEDIUM, LARGE = LANES
MANY_BYTES = MEDIUM.most_bytes + 1


@pytest.fixture(scope="module")
def shared_helpers():
    return Helpers(Settings(request_seconds=600))


@pytest.fixture
def helpers(shared_helpers):
    """With new queues, since those belong to one event loop, and the process that has done the imports."""
    helpers = Helpers(Settings(request_seconds=600))
    helpers._server = shared_helpers._server
    return helpers


async def lingering(folder, count) -> list[int]:
    while len(pids := [int(file.name) for file in folder.iterdir()]) < count:
        await asyncio.sleep(0.01)
    return pids


def test_small_work_passes_larger_work_and_cancelling_kills_the_helpers(helpers, tmp_path):
    async def scenario():
        sizes = [SMALL.most_bytes + 1, MANY_BYTES] * (LANE_WIDTH + 1)
        larger = [asyncio.create_task(helpers.run("a", size, helper_work.linger, tmp_path)) for size in sizes]
        pids = await lingering(tmp_path, 2 * LANE_WIDTH)
        assert await helpers.run("a", 0, abs, -7) == 7
        assert all(task.cancel() for task in larger)
        await asyncio.wait(larger)
        return pids

    pids = asyncio.run(scenario())
    assert len(pids) == 2 * LANE_WIDTH
    eventually(lambda: not any(map(psutil.pid_exists, pids)))


@pytest.mark.parametrize(("periods", "lane"), [(50, SMALL), (51, MEDIUM), (1001, LARGE)])
def test_a_short_document_goes_to_the_lane_for_its_plans_size(helpers, periods, lane):
    plan = small_plan(periods=periods, items=[{"id": str(i), "demand": 1} for i in range(100)], lines=[])
    assert asyncio.run(helpers.run("a", 0, helper_work.lane_for, plan)) == lane.most_cells


def test_work_of_unstated_size_leaves_a_lane_when_it_has_used_its_processor_time(helpers, monkeypatch):
    monkeypatch.setattr("app.api.helpers.LANES", (brief := Lane(1, 1, 0.05), LARGE))
    helpers._queues[brief] = helpers._queues[SMALL]
    assert asyncio.run(helpers.run("a", 0, helper_work.spin_in_the_first_lane, 1)) == LARGE.most_cells


def test_another_workspace_goes_ahead_of_a_backlog(helpers, tmp_path):
    async def scenario():
        def start(workspace, *work):
            return asyncio.create_task(helpers.run(workspace, MANY_BYTES, *work))

        first = start("a", helper_work.wait_for, tmp_path / "go")
        backlog = [start("a", time.sleep, 600) for _ in range(3 * LANE_WIDTH)]
        other = start("b", abs, -7)
        await asyncio.sleep(0)
        (tmp_path / "go").touch()
        assert (await first, await other) == ("go", 7)
        assert not any(task.done() for task in backlog)

    asyncio.run(scenario())


def request_work(helpers, route: str, hung_up: asyncio.Event) -> RequestWork:
    async def receive():
        await hung_up.wait()
        return {"type": "http.disconnect"}

    scope = {"type": "http", "method": "POST", "route": SimpleNamespace(name=route), "state": {"workspace": "a"}}
    return RequestWork(helpers, Request(scope, receive))


def test_hanging_up_ends_running_and_queued_checks_but_not_the_storing_of_a_plan(helpers, tmp_path):
    async def scenario():
        hung_up = asyncio.Event()
        checking = request_work(helpers, "check", hung_up)
        checks = asyncio.gather(
            *(checking.run(0, helper_work.linger, tmp_path) for _ in range(10)), return_exceptions=True
        )
        pids = await lingering(tmp_path, LANE_WIDTH)
        hung_up.set()
        assert [type(outcome) for outcome in await checks] == [HungUp] * 10
        assert await request_work(helpers, "create_plan", hung_up).run(0, abs, -7) == 7
        return pids

    pids = asyncio.run(scenario())
    eventually(lambda: not any(map(psutil.pid_exists, pids)))


def test_a_helper_that_was_killed_while_idle_is_replaced(helpers):
    async def scenario():
        psutil.Process(pid := await helpers.run("a", 0, os.getpid)).kill()
        assert await helpers.run("a", 0, os.getpid) != pid

    asyncio.run(scenario())


@pytest.mark.parametrize(
    ("work", "status", "words"),
    [((os._exit, 1), 422, "MiB allowed"), ((helper_work.be_killed,), 503, "killed twice")],
)
def test_the_document_is_blamed_only_when_its_helper_ends_by_itself(helpers, work, status, words):
    with pytest.raises(ApiError, match=words) as caught:
        asyncio.run(helpers.run("a", 0, *work))
    assert caught.value.status == status


def test_work_ends_at_the_time_limit(helpers):
    helpers._seconds = 0.05
    with pytest.raises(ApiError, match=r"more than the 0\.05 s allowed"):
        asyncio.run(helpers.run("a", 0, time.sleep, 600))


def test_a_failure_of_the_work_itself_is_raised_with_its_traceback(helpers, tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        asyncio.run(helpers.run("a", 0, os.stat, tmp_path / "missing"))
    assert "Traceback" in caught.value.__notes__[0]


@pytest.mark.parametrize("program", ["false", "missing"])
def test_a_helper_that_cannot_start_is_not_blamed_on_the_document(monkeypatch, tmp_path, program):
    monkeypatch.setattr("sys.executable", shutil.which(program) or str(tmp_path / program))
    with pytest.raises(ApiError) as caught:
        asyncio.run(Helpers(Settings()).run("a", 0, abs, -7))
    assert caught.value.status == 503


def test_the_process_that_forks_helpers_is_replaced_when_it_dies(helpers):
    async def scenario():
        psutil.Process(parent := await helpers.run("a", MANY_BYTES, os.getppid)).kill()
        helpers._server._running[0].wait()
        assert await helpers.run("a", MANY_BYTES, os.getppid) != parent

    asyncio.run(scenario())
