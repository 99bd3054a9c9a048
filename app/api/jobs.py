"""Routes for jobs and their results."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api import openapi
from app.api.access import Caller
from app.api.bodies import read_options, read_plan_and_options, require_method
from app.api.context import Context, Service
from app.api.downloads import download, file_content
from app.api.errors import ApiError
from app.api.inputs import REPLAYED, Body, IdempotencyKey, JobId, OptionalBody, PlanId
from app.api.paging import JobListing
from app.api.problems import BAD_BODY, problems
from app.api.proxies import location
from app.api.request_work import Work
from app.api.results import StoredResult, export_result, render_result, render_view
from app.api.views import Job, JobPage, WebhookStatus
from app.api.waiting import after_waiting
from app.files.result_view import ResultView
from app.planning.core.result import Result
from app.store.tables import ACTIVE, JobRow
from app.store.workspace import Workspace
from app.web.exports import Export

router = APIRouter(prefix="/v1", tags=["Jobs"], responses=problems(422))

Wait = Annotated[
    float, Query(ge=0, le=300, allow_inf_nan=False, description="Answer when the job ends, or after this many seconds.")
]
Evidence = Annotated[bool, Query(description="Include `solution.evidence`, which the check route can replay.")]
_RESULT_FILES: dict[int | str, dict[str, Any]] = {200: {"content": file_content("xlsx", "csv", "html", "ics", "zip")}}


async def announce(service: Context, job: JobRow, is_new: bool, request: Request, response: Response) -> None:
    """The job is committed by now, so a broker that is down delays it and no more."""
    request.state.job_id = job.id
    response.headers["Location"] = location(request, "get_job", job_id=job.id)
    if not is_new:
        response.headers[REPLAYED] = "true"
    elif service.broker is not None:
        await run_in_threadpool(service.broker.wake_worker)


@router.post("/jobs", status_code=202, responses=problems(*BAD_BODY, 429), openapi_extra=openapi.JOB_BODY)
async def submit(
    service: Service,
    work: Work,
    caller: Caller,
    body: Body,
    request: Request,
    response: Response,
    key: IdempotencyKey = None,
    wait: Wait = 0,
) -> Job:
    """Stores a plan and queues a job on it. With a fault in either the plan or the options, nothing is stored."""
    plan, new, once = await work.run(body.likely_size, read_plan_and_options, body, key, service.settings)
    job, is_new = await run_in_threadpool(caller.add_job, plan, new, once)
    await announce(service, job, is_new, request, response)
    return await after_waiting(service, job, wait, request)


@router.post(
    "/plans/{plan_id}/jobs",
    status_code=202,
    responses=problems(*BAD_BODY, 404, 429),
    openapi_extra=openapi.OPTIONS_BODY,
)
async def create_job(
    service: Service,
    work: Work,
    caller: Caller,
    plan_id: PlanId,
    body: OptionalBody,
    request: Request,
    response: Response,
    key: IdempotencyKey = None,
    wait: Wait = 0,
) -> Job:
    """Queues a job on the plan's latest revision. The body holds the options, and may be left out."""
    _, revision = await run_in_threadpool(caller.revision, plan_id)
    new, once = await work.run(body.likely_size, read_options, body, key, revision.kind, service.settings)
    if new.method != "auto":  # which covers every valid plan, so the stored one need not be read again
        await work.run(len(revision.document), require_method, revision.document, new)
    job, is_new = await run_in_threadpool(caller.add_job, revision, new, once)
    await announce(service, job, is_new, request, response)
    return await after_waiting(service, job, wait, request)


@router.get("/jobs")
def list_jobs(caller: Caller, listing: Annotated[JobListing, Query()]) -> JobPage:
    """Lists jobs, newest first."""
    rows, cursor = listing.fetch(caller, JobRow)
    return JobPage(items=[Job.of(row) for row in rows], next_cursor=cursor)


@router.get("/jobs/{job_id}", responses=problems(404))
async def get_job(service: Service, caller: Caller, job_id: JobId, request: Request, wait: Wait = 0) -> Job:
    """Gives the state, the times, and the best objective and bound so far. It is cheap enough to poll."""
    return await after_waiting(service, await run_in_threadpool(caller.job, job_id), wait, request)


@router.delete("/jobs/{job_id}", status_code=204, responses=problems(404))
def delete_job(caller: Caller, job_id: JobId) -> None:
    """Deletes a job with its result, and ends its search. Its plan stays, and no webhook is sent."""
    caller.delete_job(job_id)


@router.post("/jobs/{job_id}/stop", responses=problems(404))
async def stop_job(service: Service, caller: Caller, job_id: JobId, request: Request, wait: Wait = 0) -> Job:
    """Ends the search within a few seconds and keeps its best solution. A job that has ended stays as it is."""
    return await after_waiting(service, await run_in_threadpool(caller.stop_job, job_id), wait, request)


@router.get("/jobs/{job_id}/webhook", responses=problems(404))
def get_webhook(caller: Caller, job_id: JobId) -> WebhookStatus:
    """Tells how the delivery to the job's `webhook_url` stands."""
    return WebhookStatus.of(caller.webhook(job_id))


def stored_result(caller: Workspace, job_id: str) -> StoredResult:
    job, document = caller.result(job_id)
    if document is None:
        cause = "has found no solution yet" if job.state in ACTIVE else "ended before it found a solution"
        message = f"The job {job.id} is {job.state}, and {cause}. {job.error_message or ''}"
        raise ApiError.of(409, "no_result", message.strip())
    return StoredResult(job.id, document, caller.revision(job.plan_id, job.revision)[1].document)


@router.get("/jobs/{job_id}/result", response_model=Result, responses=problems(404, 409) | _RESULT_FILES)
async def get_result(
    work: Work,
    caller: Caller,
    job_id: JobId,
    evidence: Evidence = False,
    format: Annotated[
        Literal["json", "xlsx", "csv", "html", "ics", "zip"],
        Query(description="`html` is a self-contained report. `ics` is iCalendar, and `zip` has one for each person."),
    ] = "json",
    table: Annotated[str | None, Query(description="For CSV: a table's title. The default is the first.")] = None,
    separator: Annotated[Literal["comma", "semicolon", "tab", "pipe"], Query(description="For CSV.")] = "comma",
    decimal: Annotated[Literal["point", "comma"], Query(description="For CSV: the decimal mark.")] = "point",
    employee: Annotated[str | None, Query(description="For iCalendar: one person's id. The default is all.")] = None,
) -> Response:
    """Gives the result. While the job runs, gives its best solution so far, with a null `stop_reason`."""
    stored = await run_in_threadpool(stored_result, caller, job_id)
    if format != "json":
        export = Export(format, table, separator, decimal, employee)
        return download(*await work.run(stored.size, export_result, stored, export), format)
    document = await work.run(stored.size, render_result, stored, evidence)
    return Response(document, media_type="application/json")


@router.get("/jobs/{job_id}/view", response_model=ResultView, responses=problems(404, 409))
async def get_view(work: Work, caller: Caller, job_id: JobId) -> Response:
    """Gives the result as indicators, tables and charts, in one form for every kind."""
    stored = await run_in_threadpool(stored_result, caller, job_id)
    return Response(await work.run(stored.size, render_view, stored), media_type="application/json")
