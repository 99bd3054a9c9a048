"""Routes for jobs and their results."""

import asyncio
import json
import time
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api import openapi
from app.api.access import NO_NUL, Body, Caller, JobId, OptionalBody, PlanId
from app.api.bodies import read_plan_and_options
from app.api.paging import JobListing
from app.api.problems import ApiError, problems
from app.api.views import Job, JobPage
from app.planning.core.result import Result
from app.planning.kinds import KINDS
from app.runner import lacks_report, with_report
from app.store.tables import ACTIVE, JobRow
from app.store.workspace import Workspace

router = APIRouter(prefix="/v1", tags=["Jobs"], responses=problems(422, 503))

Wait = Annotated[
    float, Query(ge=0, le=300, allow_inf_nan=False, description="Answer when the job ends, or after this many seconds.")
]


async def _after_waiting(caller: Workspace, job: JobRow, seconds: float, request: Request) -> Job:
    """Holds neither a thread nor a database connection between looks."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while job.state in ACTIVE and (left := deadline - time.monotonic()) > 0:
        if request.app.state.closing() or await request.is_disconnected():
            break
        await asyncio.sleep(min(pause, left))
        pause = min(1.3 * pause, 0.25)
        job = await run_in_threadpool(caller.job, job.id)
    return Job.of(job)


async def _accepted(caller: Workspace, job: JobRow, wait: float, request: Request, response: Response) -> Job:
    """The job is committed by now, so a broker that is down delays it and no more."""
    if (broker := request.app.state.broker) is not None:
        await run_in_threadpool(broker.send, job.id)
    response.headers["Location"] = request.url_for("get_job", job_id=job.id).path
    return await _after_waiting(caller, job, wait, request)


@router.post("/jobs", status_code=202, responses=problems(400), openapi_extra=openapi.JOB_BODY)
async def submit(caller: Caller, body: Body, request: Request, response: Response, wait: Wait = 0) -> Job:
    """Stores a plan and queues a job on it. With a fault in either the plan or the options, nothing is stored."""
    job = await run_in_threadpool(lambda: caller.add_plan_and_job(*read_plan_and_options(body)))
    return await _accepted(caller, job, wait, request, response)


@router.post("/plans/{plan_id}/jobs", status_code=202, responses=problems(400, 404), openapi_extra=openapi.OPTIONS_BODY)
async def create_job(
    caller: Caller, plan_id: PlanId, body: OptionalBody, request: Request, response: Response, wait: Wait = 0
) -> Job:
    """Queues a job on the plan's latest revision. The body holds the options, and may be left out."""

    def add() -> JobRow:
        _, revision = caller.revision(plan_id)
        return caller.add_job(revision, body.parse(KINDS[revision.kind].parse_options))

    return await _accepted(caller, await run_in_threadpool(add), wait, request, response)


@router.get("/jobs")
def list_jobs(caller: Caller, listing: Annotated[JobListing, Query()]) -> JobPage:
    """Lists jobs, newest first."""
    rows, cursor = listing.fetch(caller, JobRow)
    return JobPage(items=[Job.of(row) for row in rows], next_cursor=cursor)


@router.get("/jobs/{job_id}", responses=problems(404))
async def get_job(caller: Caller, job_id: JobId, request: Request, wait: Wait = 0) -> Job:
    """Gives the state, the times, and the best objective and bound so far. It is cheap enough to poll."""
    return await _after_waiting(caller, await run_in_threadpool(caller.job, job_id), wait, request)


@router.post("/jobs/{job_id}/stop", responses=problems(404))
async def stop_job(caller: Caller, job_id: JobId, request: Request, wait: Wait = 0) -> Job:
    """Ends the search within a few seconds and keeps its best solution. A job that has ended stays as it is."""
    return await _after_waiting(caller, await run_in_threadpool(caller.stop_job, job_id), wait, request)


def _result(caller: Workspace, job_id: str) -> Result:
    job, document = caller.result(job_id)
    if document is None:
        cause = "has found no solution yet" if job.state in ACTIVE else "ended before it found a solution"
        message = f"The job {job.id} is {job.state}, and {cause}. {job.error_message or ''}"
        raise ApiError.of(409, "no_result", message.strip())
    result = Result.model_validate_json(document)
    if lacks_report(result):
        return with_report(result, json.loads(caller.revision(job.plan_id, job.revision)[1].document))
    return result


@router.get("/jobs/{job_id}/result", responses=problems(404, 409))
def get_result(caller: Caller, job_id: JobId) -> Result:
    """Gives the result. While the job runs, gives its best solution so far, with a null `stop_reason`."""
    return _result(caller, job_id)


@router.get("/jobs/{job_id}/compare/{other_id}", responses=problems(404, 409))
def compare(
    caller: Caller, job_id: JobId, other_id: Annotated[str, Path(pattern=NO_NUL, description="The other job's `id`.")]
) -> dict[str, Any]:
    """Tells what changed from this job's solution to the other's, and what that costs. Fields vary by kind."""
    kind, other_kind = caller.job(job_id).kind, caller.job(other_id).kind
    if kind != other_kind:
        raise ApiError.of(422, "different_kinds", f"A {kind} result cannot be compared with a {other_kind} result.")
    results = {each: _result(caller, each) for each in (job_id, other_id)}
    for each, result in results.items():
        if result.solution is None:
            raise ApiError.of(409, "no_solution", f"The job {each} has no solution: its status is {result.status}.")
    return KINDS[kind].compare(results[job_id], results[other_id])
