"""The routes that tell what changed between two results. Their work runs in helper processes."""

from dataclasses import replace
from typing import Annotated, Any

from fastapi import APIRouter, Path, Response
from fastapi.concurrency import run_in_threadpool
from pydantic_core import to_json

from app.api.access import Caller
from app.api.errors import ApiError
from app.api.inputs import NO_NUL, JobId
from app.api.jobs import stored_result
from app.api.problems import problems
from app.api.request_work import Work
from app.api.results import StoredResult
from app.api.workload import ALLOWANCE, BYTES_PER_JSON_BYTE
from app.planning.core.comparison import Comparison, Solved, by_shape, cost_figures
from app.planning.core.faults import quoted
from app.planning.core.result import Result
from app.planning.kinds import KINDS
from app.store.workspace import Workspace

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"], responses=problems(404, 409, 422))

OtherId = Annotated[str, Path(pattern=NO_NUL, description="The other job's `id`.")]
MOST_ROWS = 10_000


@router.get("/{job_id}/compare/{other_id}", response_model=dict[str, Any])
async def compare(work: Work, caller: Caller, job_id: JobId, other_id: OtherId) -> Response:
    """Tells what changed from this job's solution to the other's, and what that costs. Fields vary by kind."""
    first, second = await run_in_threadpool(_stored_pair, caller, job_id, other_id)
    changes = await work.run(first.size + second.size, compare_results, first, second)
    return Response(changes, media_type="application/json")


@router.get("/{job_id}/compare/{other_id}/view", response_model=Comparison)
async def get_comparison(work: Work, caller: Caller, job_id: JobId, other_id: OtherId) -> Response:
    """Tells the same as figures and tables, in one form for every kind. Plans with different horizons are compared
    over the time that they share."""
    first, second = await run_in_threadpool(_stored_pair, caller, job_id, other_id)
    view = await work.run(first.size + second.size, render_comparison, first, second)
    return Response(view, media_type="application/json")


def _stored_pair(caller: Workspace, job_id: str, other_id: str) -> tuple[StoredResult, StoredResult]:
    kind, other = caller.job(job_id).kind, caller.job(other_id).kind
    if kind != other:
        raise ApiError.of(422, "different_kinds", f"A {kind} result cannot be compared with a {other} result.")
    return stored_result(caller, job_id), stored_result(caller, other_id)


def compare_results(first: StoredResult, second: StoredResult) -> bytes:
    before, after = _solved_pair(first, second)
    return to_json(KINDS[before.kind].compare(before, after), inf_nan_mode="null")


def render_comparison(first: StoredResult, second: StoredResult) -> bytes:
    before, after = _solved_pair(first, second)
    kind, plan = KINDS[after.kind], second.read_plan()
    if kind.comparison is not None:
        whole = kind.comparison(Solved(first.read_plan(), before), Solved(plan, after))
    else:
        costs = cost_figures(before, after, kind.tables.objective_name, 1 if kind.maximises(plan) else -1)
        whole = by_shape(kind.compare(before, after), costs)
    notes = [
        f"Only the first {MOST_ROWS:,} of {len(table.rows):,} rows of {quoted(table.title)} are shown."
        for table in whole.tables
        if len(table.rows) > MOST_ROWS
    ]
    for which, result in (("first", before), ("second", after)):
        notes += [f"The {which} result breaks rules of its plan."] if result.violations else []
    tables = [replace(table, rows=table.rows[:MOST_ROWS]) for table in whole.tables if table.rows]
    return to_json(Comparison(whole.figures, tables, [*whole.notes, *notes]), inf_nan_mode="null")


def _solved_pair(first: StoredResult, second: StoredResult) -> tuple[Result, Result]:
    allowance, size = ALLOWANCE.get(), first.size + second.size
    if size * BYTES_PER_JSON_BYTE > allowance.memory_mb * 2**20:
        what = f"These two results have {size / 2**20:,.0f} MiB of JSON, more than can be compared"
        raise allowance.refusal(what, "Compare their CSV files")
    before, after = first.read(), second.read()
    for stored, result in ((first, before), (second, after)):
        if result.solution is None:
            message = f"The job {stored.job_id} has no solution: its status is {result.status}."
            raise ApiError.of(409, "no_solution", message)
    return before, after
