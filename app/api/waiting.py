"""Following a job until it ends, holding neither a thread nor a database connection between looks."""

import asyncio
import contextlib
import math
import time
from collections.abc import AsyncIterator

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from app.api.context import Context
from app.api.views import Job
from app.store.database import UNAVAILABLE
from app.store.tables import ACTIVE, JobRow
from app.store.workspace import Workspace


async def follow(service: Context, caller: Workspace, job: JobRow, seconds: float = math.inf) -> AsyncIterator[JobRow]:
    """The job at each look, until it ends, the time is up or the server closes. An outage only postpones a look."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while job.state in ACTIVE and (left := deadline - time.monotonic()) > 0 and not service.closing():
        await asyncio.sleep(min(pause, left))
        pause = min(1.3 * pause, 0.25)
        with contextlib.suppress(*UNAVAILABLE):
            job = await run_in_threadpool(caller.job, job.id)
        yield job


async def after_waiting(service: Context, caller: Workspace, job: JobRow, seconds: float, request: Request) -> Job:
    async for latest in follow(service, caller, job, seconds):
        job = latest
        if await request.is_disconnected():
            break
    return Job.of(job)
