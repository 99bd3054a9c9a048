"""A job's progress as server-sent events."""

import contextlib
from collections.abc import AsyncIterable
from typing import Annotated

from fastapi import APIRouter, Depends, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.sse import EventSourceResponse, ServerSentEvent

from app.api.access import Caller, Credentials, admit
from app.api.context import Service
from app.api.errors import ApiError
from app.api.inputs import JobId
from app.api.problems import problems
from app.api.views import Job
from app.api.waiting import follow
from app.store.database import UNAVAILABLE
from app.store.tables import ACTIVE, JobRow
from app.store.workspace import NotFound

router = APIRouter(prefix="/v1", tags=["Jobs"], responses=problems(404, 422))


def _job(caller: Caller, job_id: JobId) -> JobRow:
    """A dependency, so that a missing job is a 404 before the stream begins."""
    return caller.job(job_id)


def _event(job: Job) -> ServerSentEvent:
    return ServerSentEvent(event="progress" if job.state in ACTIVE else "end", data=job)


@router.get("/jobs/{job_id}/events", response_class=EventSourceResponse)
async def follow_job(
    service: Service, caller: Caller, credentials: Credentials, row: Annotated[JobRow, Depends(_job)], request: Request
) -> AsyncIterable[ServerSentEvent]:
    """Sends the job as a `progress` event now and at each change, and as one `end` event once it has ended.

    Each event holds the whole status, so after a broken connection, connect again and nothing is missing.
    """
    sent = Job.of(row)
    yield _event(sent)
    with contextlib.suppress(NotFound, ApiError, *UNAVAILABLE):  # on connecting again, the caller is told which
        async for latest in follow(service, caller, row):
            if (job := Job.of(latest)) != sent:
                await run_in_threadpool(admit, request, service, credentials)  # the key may be revoked by now
                yield _event(sent := job)
