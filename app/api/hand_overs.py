"""The route that hands a job's solution over to the next kind of plan. Its work runs in helper processes."""

import hashlib
import json
from typing import Annotated, Literal, NamedTuple

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from app.api import openapi
from app.api.access import Caller
from app.api.bodies import imported_plan
from app.api.chains import source_link
from app.api.errors import ApiError
from app.api.inputs import REPLAYED, IdempotencyKey, JobId, OptionalBody
from app.api.plans import Expected, stored_receipt
from app.api.problems import BAD_BODY, problems
from app.api.proxies import location
from app.api.request_work import Work
from app.api.uploads import Upload
from app.api.views import PlanReceipt
from app.api.workload import require_room
from app.files.sheets.conclusion import Imported
from app.files.sheets.grid import Reading
from app.files.staff import read_staff, staff_in
from app.planning.core.faults import Fault, faults_under
from app.planning.handovers import chain
from app.planning.handovers.request import Request as HandOverRequest
from app.planning.handovers.request import refusal
from app.planning.kinds import KINDS, parse_plan
from app.store.submissions import NewPlan, Once

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"], responses=problems(422))

_TEXT = r"^[^\x00]*$"


class HandOverQuery(Reading):
    to: Literal["shop", "shifts", "roster"] = Field(description="The kind of the new plan.")
    first: str | None = Field(None, max_length=200, description="From production: the first period, or a date in it.")
    last: str | None = Field(None, max_length=200, description="Likewise, the last period.")
    resource: list[str] = Field(
        [], max_length=1000, description="To shifts: the resources that are people. Absent: all."
    )
    into: str | None = Field(None, pattern=_TEXT, description="A stored plan to revise. What was added to it is kept.")
    employees: str | None = Field(
        None, pattern=_TEXT, description="To a roster: a stored one whose employees are taken."
    )


class Stored(NamedTuple):
    """The documents that a hand-over reads, as JSON."""

    plan: str
    result: str | None
    into: str | None
    roster: str | None


def next_plan(body: Upload, stored: Stored, asked: HandOverQuery, link: dict[str, object]) -> NewPlan:
    if (solution := json.loads(stored.result or "{}").get("solution")) is None:
        code = "no_solution" if stored.result else "no_result"
        raise ApiError.of(409, code, f"The job {link['job_id']} has no solution to hand over.")
    require_room(parse_plan(raw := json.loads(stored.plan))[1])
    staff, warnings = None, list[Fault]()
    with faults_under("employees"):
        if (sheets := body.spreadsheets()) or body.document().parse() != {}:
            if stored.roster is not None:
                raise refusal("conflicting_fields", "Give the employees in the body or as a stored roster, not both.")
            staff, warnings = read_staff(sheets or body.document(), asked)
        elif stored.roster is not None:
            if (roster := json.loads(stored.roster))["kind"] != "roster":
                raise refusal("wrong_kind", f"This is a {roster['kind']} plan, and a roster is wanted.")
            staff = staff_in(roster)
    into = None if stored.into is None else json.loads(stored.into)
    request = HandOverRequest(asked.to, asked.first, asked.last, asked.resource, into, staff, link)
    document, plan, lost = chain.hand_over(raw, solution, request)
    return imported_plan(Imported(document, plan, [*warnings, *lost], KINDS[asked.to].warnings(plan)))


def hand_over_once(body: Upload, key: str, asked: HandOverQuery) -> Once | None:
    return body.once(key, [asked.model_dump(), [hashlib.sha256(data).hexdigest() for _, data in body.files]])


@router.post(
    "/{job_id}/hand-over",
    status_code=201,
    responses=problems(*BAD_BODY, 404, 409, 412),
    openapi_extra=openapi.STAFF_BODY,
)
async def hand_over(
    work: Work,
    caller: Caller,
    job_id: JobId,
    body: OptionalBody,
    asked: Annotated[HandOverQuery, Query()],
    expected: Expected,
    request: Request,
    response: Response,
    key: IdempotencyKey = None,
) -> PlanReceipt:
    """Stores the next kind of plan, made from this job's solution: a shop or shifts from a production plan, shifts from
    a shop, or a roster from shifts. Its `metadata.source` names this job, its plan and that plan's revision. The body,
    if any, holds the employees of a roster."""
    job, result = await run_in_threadpool(caller.result, job_id)
    _, source = await run_in_threadpool(caller.revision, job.plan_id, job.revision)
    into, roster = [
        None if plan_id is None else (await run_in_threadpool(caller.revision, plan_id))[1]
        for plan_id in (asked.into, asked.employees)
    ]
    stored = Stored(source.document, result, *(each.document if each else None for each in (into, roster)))
    link = source_link(job)
    once = None if key is None else await work.run(body.likely_size, hand_over_once, body, key, asked)
    new = await work.run(
        body.likely_size + sum(len(each or "") for each in stored), next_plan, body, stored, asked, link
    )
    if into is None:
        row, is_new = await run_in_threadpool(caller.add_plan, new, once)
        plan_id, number = row.id, 1
    else:  # the rest of the plan is that revision's, so a later one must not be overwritten with it
        plan_id, allowed = into.plan_id, {into.revision} if expected is None else expected & {into.revision}
        number, is_new = await run_in_threadpool(caller.revise_once, plan_id, new, allowed, once)
    response.headers.update({"ETag": f'"{number}"', "Location": location(request, "get_plan", plan_id=plan_id)})
    response.headers.update({} if is_new else {REPLAYED: "true"})
    return stored_receipt(*await run_in_threadpool(caller.revision, plan_id, number))
