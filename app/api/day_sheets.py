"""Routes for the sheet of one day: each person's start, breaks and overtime, and the part-timers to call."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api import openapi
from app.api.access import Caller
from app.api.chains import source_link
from app.api.context import Service
from app.api.day_sheet_bodies import read_today, render_day_sheet
from app.api.downloads import download, file_content
from app.api.inputs import Body, IdempotencyKey, JobId
from app.api.jobs import Wait, announce, stored_result
from app.api.problems import BAD_BODY, problems
from app.api.request_work import Work
from app.api.views import Job
from app.api.waiting import after_waiting
from app.planning.core.result import Result
from app.web.exports import Export

router = APIRouter(prefix="/v1", tags=["Jobs"], responses=problems(404, 409, 422))


@router.get(
    "/jobs/{job_id}/day-sheet", response_model=Result, responses={200: {"content": file_content("xlsx", "csv", "html")}}
)
async def get_day_sheet(
    work: Work,
    caller: Caller,
    job_id: JobId,
    scenario: Annotated[
        str | None, Query(max_length=200, description="Its name, or its number from 1. A plan with one needs neither.")
    ] = None,
    format: Annotated[Literal["json", "xlsx", "csv", "html"], Query(description="`csv` is the sheet alone.")] = "json",
    separator: Annotated[Literal["comma", "semicolon", "tab", "pipe"], Query(description="For CSV.")] = "comma",
) -> Response:
    """Gives one scenario of a staff plan's result as a result of its own, which has `report.day_sheet`."""
    stored = await run_in_threadpool(stored_result, caller, job_id)
    export = None if format == "json" else Export(format, separator=separator)
    data, name = await work.run(stored.size, render_day_sheet, stored, scenario, export)
    return Response(data, media_type="application/json") if export is None else download(data, name, format)


@router.post(
    "/jobs/{job_id}/day-sheet", status_code=202, responses=problems(*BAD_BODY, 429), openapi_extra=openapi.TODAY_BODY
)
async def plan_today(
    service: Service,
    work: Work,
    caller: Caller,
    job_id: JobId,
    body: Body,
    request: Request,
    response: Response,
    key: IdempotencyKey = None,
    wait: Wait = 0,
) -> Job:
    """Stores a plan for today's demand, and queues a job that plans the day round this job's regular shifts."""
    stored = await run_in_threadpool(stored_result, caller, job_id)
    link, size = source_link(await run_in_threadpool(caller.job, job_id)), stored.size + body.likely_size
    plan, new, once = await work.run(size, read_today, stored, link, body, key, service.settings)
    job, is_new = await run_in_threadpool(caller.add_job, plan, new, once)
    await announce(service, job, is_new, request, response)
    return await after_waiting(service, job, wait, request)
