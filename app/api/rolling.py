"""The parameters of the route that rolls a plan forward, and its work, which runs in helper processes."""

import hashlib
import json
from dataclasses import replace
from typing import NamedTuple

from pydantic import Field

from app.api.bodies import imported_plan
from app.api.errors import ApiError
from app.api.export_bodies import ExportQuery, export_in
from app.api.uploads import MAPPING, Upload
from app.api.workload import require_room
from app.files.next_plan import Roll, next_plan
from app.planning.core.faults import Fault
from app.planning.kinds import parse_plan
from app.store.submissions import NewPlan, Once


class RollQuery(ExportQuery):
    to: str = Field(min_length=1, max_length=200, description="The new first period: a date, or a period's label.")
    job_id: str = Field(pattern=r"^[^\x00]*$", description="The job of this plan whose solution was carried out.")
    revision: int | None = Field(None, ge=1, lt=2**31, description="The revision to roll. Absent: the latest.")
    complete: bool = Field(False, description="Whether what the lists of the actuals leave out did not happen.")
    extend: bool | None = Field(
        None, description="Whether to add periods at the end. Absent: only for a plan with a `horizon`."
    )


class Solved(NamedTuple):
    """The job whose solution was carried out."""

    state: str
    result: str | None
    revision: int
    rolled_revision: int


def roll_once(body: Upload, key: str, asked: RollQuery) -> Once | None:
    """A form's boundary differs from one request to the next, so only its files count."""
    files = body.spreadsheets()
    actuals = [hashlib.sha256(data).hexdigest() for _, data in files] if files else body.document().parse()
    query = asked.model_dump(exclude={name for name in ("mapping", "sheet") if getattr(asked, name) is None})
    mapping = [hashlib.sha256(data).hexdigest()] if (data := body.part(MAPPING)) else []
    return body.once(key, [query, actuals, *mapping])


def roll_plan(body: Upload, plan_text: str, job: Solved, asked: RollQuery) -> NewPlan:
    if (solution := json.loads(job.result or "{}").get("solution")) is None:
        code = "no_solution" if job.result else "no_result"
        raise ApiError.of(409, code, f"The job {asked.job_id} is {job.state}, and has no solution to roll.")
    raw = json.loads(plan_text)
    require_room(parse_plan(raw)[1])
    actuals = export_in(body, asked) if body.spreadsheets() else body.document()
    new = imported_plan(next_plan(raw, solution, Roll(asked.to, asked.extend, actuals, asked.complete)))
    if job.revision == job.rolled_revision:
        return new
    message = f"The job solved revision {job.revision}. Its solution is applied to revision {job.rolled_revision}."
    return replace(new, warnings=[Fault(code="solved_other_revision", message=message, path="job_id"), *new.warnings])
