"""Routes for front-ends that show a result and let people try changes to it. None leaves anything stored."""

import contextlib
from datetime import timedelta

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api import openapi
from app.api.access import Caller
from app.api.context import Service
from app.api.errors import ApiError
from app.api.inputs import Body, JobId
from app.api.jobs import stored_result
from app.api.problems import BAD_BODY, problems
from app.api.request_work import Work
from app.api.trials import TrialCost, TrialEvidence, cost_trial, render_evidence, render_screen, trial_job
from app.api.waiting import after_waiting
from app.files.screen import Screen
from app.store.tables import ACTIVE, JobRow, PlanRow
from app.store.workspace import NotFound, Workspace

router = APIRouter(prefix="/v1", tags=["Jobs"], responses=problems(404, 409, 422, *BAD_BODY))

PATIENCE = timedelta(minutes=5)
"""For a free worker and its evaluation together."""


@router.post("/jobs/{job_id}/screen", response_model=Screen, openapi_extra=openapi.SCREEN_BODY)
async def get_screen(work: Work, caller: Caller, job_id: JobId, body: Body) -> Response:
    """Gives the headline of a result and one of its tabs, with any changes made. Long tables come in parts."""
    stored = await run_in_threadpool(stored_result, caller, job_id)
    answer = await work.run(stored.size + body.likely_size, render_screen, stored, body)
    return Response(answer, media_type="application/json")


@router.post("/jobs/{job_id}/what-if", response_model=TrialCost, openapi_extra=openapi.TRIAL_COST_BODY)
async def cost_changes(work: Work, caller: Caller, job_id: JobId, body: Body) -> Response:
    """Gives the cost and the broken rules of a job's solution after some changes, at once and with no solver."""
    stored = await run_in_threadpool(stored_result, caller, job_id)
    answer = await work.run(stored.size + body.likely_size, cost_trial, stored, body)
    return Response(answer, media_type="application/json")


@router.post(
    "/jobs/{job_id}/what-if/evidence",
    response_model=TrialEvidence,
    responses=problems(429),
    openapi_extra=openapi.TRIAL_BODY,
)
async def find_evidence(
    service: Service, work: Work, caller: Caller, job_id: JobId, body: Body, request: Request
) -> Response:
    """Waits while a worker costs changes that take a solver. Its job is in no list, and ends with the request."""
    stored = await run_in_threadpool(stored_result, caller, job_id)
    plan, new = await work.run(stored.size + body.likely_size, trial_job, stored, body, service.settings)
    # No key can have this workspace, whose name holds a space.
    hidden = Workspace(service.database, f"{request.state.workspace} trials", service.settings.max_queued_jobs)
    row, _ = await run_in_threadpool(hidden.add_job, plan, new)
    try:
        if service.broker is not None:
            await run_in_threadpool(service.broker.wake_worker)
        job = await after_waiting(service, row, PATIENCE.total_seconds(), request)
        if job.state in ACTIVE:
            raise ApiError.of(503, "workers_busy", "No worker was free to cost the changes. Try again later.")
        result = (await run_in_threadpool(stored_result, hidden, row.id)).result
    finally:
        await run_in_threadpool(_discard, hidden, row)
    return Response(await work.run(len(result), render_evidence, result), media_type="application/json")


def _discard(hidden: Workspace, job: JobRow) -> None:
    """Also the trials that a server left when it was killed."""
    left = (plan for plan in hidden.page(PlanRow, {}, None, 500) if plan.created_at < job.created_at - 2 * PATIENCE)
    for plan_id in (job.plan_id, *(plan.id for plan in left)):
        with contextlib.suppress(NotFound):
            hidden.delete_plan(plan_id, None)
