"""Routes for plans."""

import json
import re
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Path, Query, Request, Response

from app.api import openapi
from app.api.access import Body, Caller, PlanId
from app.api.bodies import check_solution, read_plan
from app.api.paging import PlanListing
from app.api.problems import problems
from app.api.views import PlanPage, PlanReceipt, PlanSummary, StoredPlan, Validation
from app.planning.core.result import Evaluation
from app.store.tables import PlanRow, RevisionRow
from app.store.workspace import NewPlan

router = APIRouter(prefix="/v1/plans", tags=["Plans"], responses=problems(422, 503))

_IF_MATCH = "The `ETag` that you last read. The change is refused if the plan has been revised since."


async def _expected(if_match: Annotated[str | None, Header(description=_IF_MATCH)] = None) -> set[int] | None:
    """The revisions that `If-Match` allows; None for any. Proxies weaken tags and people drop the quotes."""
    if if_match is None or if_match.strip() == "*":
        return None
    tags = (re.fullmatch(r'(?:W/)?"?([0-9]{1,10})"?', tag.strip()) for tag in if_match.split(","))
    return {int(tag[1]) for tag in tags if tag}


Expected = Annotated[set[int] | None, Depends(_expected)]


def _receipt(row: PlanRow, new: NewPlan, response: Response) -> PlanReceipt:
    response.headers["ETag"] = f'"{row.revision}"'
    return PlanReceipt(**dict(PlanSummary.model_validate(row)), warnings=new.warnings)


def _with_document(plan: PlanRow, revision: RevisionRow) -> Response:
    """The stored text is spliced in unparsed, which keeps every number as it was written."""
    head = PlanReceipt(
        id=plan.id,
        revision=revision.revision,
        kind=revision.kind,
        name=revision.name,
        external_id=revision.external_id,
        created_at=plan.created_at,
        updated_at=revision.created_at,
        warnings=json.loads(revision.warnings),
    )
    body = f'{head.model_dump_json().removesuffix("}")},"plan":{revision.document}}}'
    return Response(body, media_type="application/json", headers={"ETag": f'"{revision.revision}"'})


@router.post("", status_code=201, responses=problems(400), openapi_extra=openapi.PLAN_BODY)
def create_plan(caller: Caller, body: Body, request: Request, response: Response) -> PlanReceipt:
    """Validates a plan and stores it as revision 1. A plan with errors is not stored."""
    new = read_plan(body)
    row = caller.add_plan(new)
    response.headers["Location"] = request.url_for("get_plan", plan_id=row.id).path
    return _receipt(row, new, response)


@router.get("")
def list_plans(caller: Caller, listing: Annotated[PlanListing, Query()]) -> PlanPage:
    """Lists plans, newest first. Filters apply to each plan's latest revision."""
    rows, cursor = listing.fetch(caller, PlanRow)
    return PlanPage(items=[PlanSummary.model_validate(row) for row in rows], next_cursor=cursor)


@router.post("/validate", responses=problems(400), openapi_extra=openapi.PLAN_BODY)
def validate_plan(_: Caller, body: Body) -> Validation:
    """Gives every error of a plan as a 422, or its warnings when it has no errors. Nothing is stored."""
    return Validation(valid=True, errors=[], warnings=read_plan(body).warnings)


@router.get("/{plan_id}", response_model=StoredPlan, responses=problems(404))
def get_plan(caller: Caller, plan_id: PlanId) -> Response:
    """Gives the latest revision, with the document under `plan`."""
    return _with_document(*caller.revision(plan_id))


@router.put("/{plan_id}", responses=problems(400, 404, 412), openapi_extra=openapi.PLAN_BODY)
def revise_plan(caller: Caller, plan_id: PlanId, body: Body, expected: Expected, response: Response) -> PlanReceipt:
    """Adds a revision. Earlier revisions, and the jobs tied to them, stay as they are."""
    new = read_plan(body)
    return _receipt(caller.revise_plan(plan_id, new, expected), new, response)


@router.delete("/{plan_id}", status_code=204, responses=problems(404, 412))
def delete_plan(caller: Caller, plan_id: PlanId, expected: Expected) -> None:
    """Deletes a plan with its revisions, jobs and results. Its running searches end."""
    caller.delete_plan(plan_id, expected)


@router.get("/{plan_id}/revisions/{revision}", response_model=StoredPlan, responses=problems(404))
def get_revision(
    caller: Caller, plan_id: PlanId, revision: Annotated[int, Path(ge=1, lt=2**31, description="Counts from 1.")]
) -> Response:
    """Gives one revision, with the document under `plan`."""
    return _with_document(*caller.revision(plan_id, revision))


@router.post("/{plan_id}/check", responses=problems(400, 404), openapi_extra=openapi.CHECK_BODY)
def check(caller: Caller, plan_id: PlanId, body: Body) -> Evaluation:
    """Costs a solution against the latest revision and lists the rules that it breaks, at once and with no solver."""
    return check_solution(body, caller.revision(plan_id)[1])
