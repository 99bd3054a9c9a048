"""The two ways to wait for a job: a late answer, and a stream of server-sent events."""

import contextlib
import random

from fastapi import Request
from fastapi.sse import EventSourceResponse
from starlette.types import Receive, Scope, Send

from app.api.context import Context
from app.api.hanging_up import HungUp, while_connected
from app.api.views import Job
from app.api.watcher import Follower, Watcher
from app.store.tables import ACTIVE, JobRow
from app.store.workspace import NotFound

KEEP_ALIVE_SECONDS = (10.0, 15.0)
"""A silent stream gets a comment this often, for proxies. It varies, so that streams opened together drift apart."""


def _key_id(request: Request) -> str | None:
    return getattr(request.state, "key_id", None)


async def after_waiting(service: Context, row: JobRow, seconds: float, request: Request) -> Job:
    if not seconds or row.state not in ACTIVE:
        return Job.of(row)
    with service.watcher.following(row, _key_id(request), every_change=False) as follower:
        async with while_connected(request.receive):
            await follower.wait(seconds)
    if follower.deleted:
        raise NotFound("job", row.id)
    return follower.job


class JobEvents(EventSourceResponse):
    """Sends from the request's own task. FastAPI's streams take four more each, which many idle callers make costly."""

    def __init__(self, watcher: Watcher, row: JobRow, request: Request) -> None:
        super().__init__((), headers={"Cache-Control": "no-cache", "X-Accel-Buffering": "no"})
        self._following = watcher.following(row, _key_id(request), every_change=True)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await send({"type": "http.response.start", "status": self.status_code, "headers": self.raw_headers})
        with self._following as follower, contextlib.suppress(HungUp):
            async with while_connected(receive):
                await _send_changes(follower, send)
            await send({"type": "http.response.body"})


async def _send_changes(follower: Follower, send: Send) -> None:
    sent = None
    while follower.job is not sent or not follower.over:
        if follower.job is sent:
            text = ": ping\n\n"
        else:
            sent = follower.job
            text = f"event: {'progress' if sent.state in ACTIVE else 'end'}\ndata: {sent.model_dump_json()}\n\n"
        await send({"type": "http.response.body", "body": text.encode(), "more_body": True})
        if not follower.over:
            await follower.wait(random.uniform(*KEEP_ALIVE_SECONDS))
