"""Routes for plans."""

import json
import re
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api import openapi
from app.api.access import Caller
from app.api.bodies import check_solution, read_demand, read_plan
from app.api.downloads import PLAN_FILES, PlanFormat, download
from app.api.errors import ApiError
from app.api.inputs import REPLAYED, Body, ExportBody, ExportReading, IdempotencyKey, OptionalExportBody, PlanId
from app.api.paging import PlanListing
from app.api.problems import BAD_BODY, problems
from app.api.proxies import location
from app.api.request_work import RequestWork, Work
from app.api.results import plan_file
from app.api.rolling import RollQuery, Solved, roll_once, roll_plan
from app.api.views import PlanPage, PlanReceipt, PlanSummary, StoredPlan, Validation
from app.planning.core.result import Evaluation
from app.store.submissions import NewPlan
from app.store.tables import PlanRow, RevisionRow
from app.store.workspace import StaleRevision

router = APIRouter(prefix="/v1/plans", tags=["Plans"], responses=problems(422))

_IF_MATCH = "The `ETag` that you last read. The change is refused if the plan has been revised since."


async def _expected(if_match: Annotated[str | None, Header(description=_IF_MATCH)] = None) -> set[int] | None:
    """The revisions that `If-Match` allows; None for any. Proxies weaken tags and people drop the quotes."""
    if if_match is None or if_match.strip() == "*":
        return None
    tags = (re.fullmatch(r'(?:W/)?"?([0-9]{1,10})"?', tag.strip()) for tag in if_match.split(","))
    return {int(tag[1]) for tag in tags if tag}


Expected = Annotated[set[int] | None, Depends(_expected)]


def _receipt(row: PlanRow, new: NewPlan, response: Response, **instead: object) -> PlanReceipt:
    receipt = PlanReceipt.model_validate({**dict(PlanSummary.model_validate(row)), "warnings": new.warnings, **instead})
    response.headers["ETag"] = f'"{receipt.revision}"'
    return receipt


def stored_receipt(plan: PlanRow, revision: RevisionRow) -> PlanReceipt:
    return PlanReceipt(
        id=plan.id,
        revision=revision.revision,
        kind=revision.kind,
        name=revision.name,
        external_id=revision.external_id,
        created_at=plan.created_at,
        updated_at=revision.created_at,
        warnings=json.loads(revision.warnings),
    )


def _with_document(plan: PlanRow, revision: RevisionRow) -> Response:
    """The stored text is spliced in unparsed, which keeps every number as it was written."""
    head = stored_receipt(plan, revision)
    body = f'{head.model_dump_json().removesuffix("}")},"plan":{revision.document}}}'
    return Response(body, media_type="application/json", headers={"ETag": f'"{revision.revision}"'})


async def _in_format(work: RequestWork, format: str, plan: PlanRow, revision: RevisionRow) -> Response:
    if format == "json":
        return _with_document(plan, revision)
    data = await work.run(len(revision.document), plan_file, revision.document, format)
    return download(data, revision.name, format, {"ETag": f'"{revision.revision}"'})


@router.post("", status_code=201, responses=problems(*BAD_BODY, 404), openapi_extra=openapi.PLAN_BODY)
async def create_plan(
    work: Work,
    caller: Caller,
    body: ExportBody,
    reading: ExportReading,
    request: Request,
    response: Response,
    key: IdempotencyKey = None,
) -> PlanReceipt:
    """Validates a plan, in JSON or as a spreadsheet, and stores it as revision 1. A plan with errors is not stored."""
    new, once = await work.run(body.likely_size, read_plan, body, key, reading)
    row, is_new = await run_in_threadpool(caller.add_plan, new, once)
    request.state.plan_id = row.id
    response.headers["Location"] = location(request, "get_plan", plan_id=row.id)
    if not is_new:
        response.headers[REPLAYED] = "true"
    # A repeat is answered as the first request was, so that its ETag cannot overwrite a later revision unseen.
    return _receipt(row, new, response, revision=1, updated_at=row.created_at, **new.labels)


@router.get("")
def list_plans(caller: Caller, listing: Annotated[PlanListing, Query()]) -> PlanPage:
    """Lists plans, newest first. Filters apply to each plan's latest revision."""
    rows, cursor = listing.fetch(caller, PlanRow)
    return PlanPage(items=[PlanSummary.model_validate(row) for row in rows], next_cursor=cursor)


@router.post("/validate", responses=problems(*BAD_BODY, 404), openapi_extra=openapi.PLAN_BODY)
async def validate_plan(work: Work, body: ExportBody, reading: ExportReading) -> Validation:
    """Gives every error of a plan as a 422, or its warnings when it has no errors. Nothing is stored."""
    new, _ = await work.run(body.likely_size, read_plan, body, None, reading)
    return Validation(valid=True, errors=[], warnings=new.warnings)


@router.get("/{plan_id}", response_model=StoredPlan, responses=problems(404) | PLAN_FILES)
async def get_plan(work: Work, caller: Caller, plan_id: PlanId, format: PlanFormat = "json") -> Response:
    """Gives the latest revision, with the document under `plan`."""
    return await _in_format(work, format, *await run_in_threadpool(caller.revision, plan_id))


@router.put("/{plan_id}", responses=problems(*BAD_BODY, 404, 412), openapi_extra=openapi.PLAN_BODY)
async def revise_plan(
    work: Work,
    caller: Caller,
    plan_id: PlanId,
    body: ExportBody,
    reading: ExportReading,
    expected: Expected,
    response: Response,
) -> PlanReceipt:
    """Adds a revision. Earlier revisions, and the jobs tied to them, stay as they are."""
    new, _ = await work.run(body.likely_size, read_plan, body, None, reading)
    return _receipt(await run_in_threadpool(caller.revise_plan, plan_id, new, expected), new, response)


@router.put("/{plan_id}/demand", responses=problems(*BAD_BODY, 404, 412), openapi_extra=openapi.DEMAND_BODY)
async def update_demand(
    work: Work,
    caller: Caller,
    plan_id: PlanId,
    body: ExportBody,
    reading: ExportReading,
    expected: Expected,
    response: Response,
) -> PlanReceipt:
    """Adds a revision with an export of demand, forecasts, order lines or intervals. What it leaves out stays as it
    is, except that orders replace all the orders, and intervals all the scenarios."""
    _, latest = await run_in_threadpool(caller.revision, plan_id)
    new = await work.run(body.likely_size + len(latest.document), read_demand, body, latest.document, reading)
    # The rest of the plan is that revision's, so a later one must not be overwritten with it.
    allowed = {latest.revision} if expected is None else expected & {latest.revision}
    return _receipt(await run_in_threadpool(caller.revise_plan, plan_id, new, allowed), new, response)


@router.post("/{plan_id}/roll", responses=problems(*BAD_BODY, 404, 409, 412), openapi_extra=openapi.ACTUALS_BODY)
async def roll(
    work: Work,
    caller: Caller,
    plan_id: PlanId,
    body: OptionalExportBody,
    asked: Annotated[RollQuery, Query()],
    expected: Expected,
    response: Response,
    key: IdempotencyKey = None,
) -> PlanReceipt:
    """Adds a revision that starts later, with the stock, orders and runs that a job's solution leaves. The body, if
    any, says what really happened. The next job starts from the rest of that solution."""
    # The plan is read first, so that a simultaneous repeat that sees the new revision also finds the key.
    plan, source = await run_in_threadpool(caller.revision, plan_id, asked.revision)
    once = None if key is None else await work.run(body.likely_size, roll_once, body, key, asked)
    number, is_new = None if once is None else await run_in_threadpool(caller.revised_by, once), False
    if number is None:
        job, result = await run_in_threadpool(caller.result, asked.job_id)
        if job.plan_id != plan_id:
            raise ApiError.of(422, "different_plan", f"The job {job.id} belongs to the plan {job.plan_id}.")
        if expected is not None and plan.revision not in expected:
            raise StaleRevision(plan.revision)
        size = body.likely_size + len(source.document) + len(result or "")
        solved = Solved(job.state, result, job.revision, source.revision)
        new = await work.run(size, roll_plan, body, source.document, solved, asked)
        number, is_new = await run_in_threadpool(caller.revise_once, plan_id, new, {plan.revision}, once)
    response.headers.update({"ETag": f'"{number}"'} | ({} if is_new else {REPLAYED: "true"}))
    return stored_receipt(*await run_in_threadpool(caller.revision, plan_id, number))


@router.delete("/{plan_id}", status_code=204, responses=problems(404, 412))
def delete_plan(caller: Caller, plan_id: PlanId, expected: Expected) -> None:
    """Deletes a plan with its revisions, jobs and results. Its running searches end."""
    caller.delete_plan(plan_id, expected)


@router.get("/{plan_id}/revisions/{revision}", response_model=StoredPlan, responses=problems(404) | PLAN_FILES)
async def get_revision(
    work: Work,
    caller: Caller,
    plan_id: PlanId,
    revision: Annotated[int, Path(ge=1, lt=2**31, description="Counts from 1.")],
    format: PlanFormat = "json",
) -> Response:
    """Gives one revision, with the document under `plan`."""
    return await _in_format(work, format, *await run_in_threadpool(caller.revision, plan_id, revision))


@router.post(
    "/{plan_id}/check", response_model=Evaluation, responses=problems(*BAD_BODY, 404), openapi_extra=openapi.CHECK_BODY
)
async def check(work: Work, caller: Caller, plan_id: PlanId, body: Body) -> Response:
    """Costs a solution against the latest revision and lists the rules that it breaks, at once and with no solver."""
    plan = (await run_in_threadpool(caller.revision, plan_id))[1].document
    evaluation = await work.run(body.likely_size + len(plan), check_solution, body, plan)
    return Response(evaluation, media_type="application/json")
