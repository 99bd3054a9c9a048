"""Waiting callers share their looks at the database, and leave nothing behind."""

import asyncio
import contextlib
import re
from http.client import HTTPConnection

import httpx
import pytest
from sqlalchemy import event
from starlette.requests import Request

from app.api.waiting import JobEvents
from app.api.watcher import Watcher
from app.store.queue import JobQueue
from app.store.workspace import Workspace
from tests.samples import eventually, small_plan
from tests.store.jobs import add_job, found


def test_a_look_takes_one_query_for_all_callers_and_wakes_only_those_with_news(database):
    workspace, queue, watcher = Workspace(database, "w"), JobQueue(database, 1), Watcher(database, lambda: False)
    improving, deleted, stopped, idle = (workspace.job(add_job(workspace)) for _ in range(4))
    queries = []

    async def scenario():
        watcher._task = asyncio.Future()  # the test makes the looks itself
        with contextlib.ExitStack() as stack:
            callers = [(improving, True), (improving, False), (deleted, False), (stopped, False), *[(idle, True)] * 200]
            followers = [stack.enter_context(watcher.following(job, None, every_change=e)) for job, e in callers]
            event.listen(database.engine, "before_cursor_execute", lambda *call: queries.append(call[2]))
            await watcher.look(followers)
            assert sum("FROM jobs" in query for query in queries) == 1
            queue.heartbeat(queue.claim(), found(150))
            workspace.delete_job(deleted.id)
            workspace.stop_job(stopped.id)
            await watcher.look(followers)
            return followers

    stream, waiter, of_deleted, of_stopped, *others = asyncio.run(scenario())
    assert (stream.job.objective, stream.woken.is_set(), stream.over) == (150, True, False)
    assert (waiter.job.objective, waiter.woken.is_set()) == (150, False)
    assert (of_deleted.deleted, of_deleted.over, of_stopped.job.state, of_stopped.over) == (
        True,
        True,
        "cancelled",
        True,
    )
    assert not any(other.woken.is_set() for other in others)
    assert watcher.waiting == 0


def test_a_silent_stream_is_kept_alive_until_the_server_closes(sqlite, monkeypatch):
    monkeypatch.setattr("app.api.waiting.KEEP_ALIVE_SECONDS", (0.001, 0.002))
    workspace, bodies = Workspace(sqlite, "w"), []
    watcher = Watcher(sqlite, closing=lambda: b": ping\n\n" in bodies)

    async def send(message):
        bodies.append(message.get("body"))

    stream = JobEvents(watcher, workspace.job(add_job(workspace)), Request({"type": "http"}))
    asyncio.run(stream({}, asyncio.Event().wait, send))
    assert bodies[1].startswith(b"event: progress\ndata: {")
    assert set(bodies[2:-1]) == {b": ping\n\n"}


@pytest.mark.parametrize("how", ["?wait=300", "/events"])
def test_a_caller_who_hangs_up_is_forgotten(guarded, how):
    caller = guarded.caller()
    url = httpx.URL(guarded.url + caller.post("/v1/jobs", json={"plan": small_plan()}).headers["location"] + how)

    def waiting() -> float:
        return float(re.search(r"^planwell_waiting_callers (\S+)", caller.get("/metrics").text, re.MULTILINE)[1])

    eventually(lambda: waiting() == 0)
    with contextlib.closing(HTTPConnection(url.host, url.port)) as connection:
        connection.request("GET", url.raw_path.decode(), headers={"Authorization": caller.headers["Authorization"]})
        eventually(lambda: waiting() == 1)
    eventually(lambda: waiting() == 0)
