"""Builds the rows that the tests of the store and the workers start from."""

import json

from app.planning.core.options import Options
from app.planning.core.result import Result
from app.planning.kinds import parse_plan
from app.store.submissions import NewJob, NewPlan
from app.store.workspace import Workspace
from tests.samples import runs, small_plan


def new_plan(**fields) -> NewPlan:
    plan = small_plan(**fields)
    return NewPlan.of(parse_plan(plan)[1], json.dumps(plan), [])


def add_job(workspace: Workspace, name: str = "offer", webhook_url: str | None = None) -> str:
    return workspace.add_job(new_plan(name=name), NewJob.of(Options(), webhook_url))[0].id


def found(objective: float | None, stop_reason=None) -> Result:
    solved = {} if objective is None else {"objective": objective, "solution": runs(40, 90)}
    status = "feasible" if solved else "unknown"
    return Result(
        kind="lot_sizing", method="auto", solver=None, seconds=1, status=status, stop_reason=stop_reason, **solved
    )


def stored(workspace: Workspace, job_id: str) -> Result:
    return Result.model_validate_json(workspace.result(job_id)[1])
