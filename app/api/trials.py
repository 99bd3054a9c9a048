"""A stored result with a planner's changes made: its cost, and its screen. This runs in helper processes."""

import json
from typing import Annotated, Any

from pydantic import Field
from pydantic_core import from_json, to_json

from app.api.bodies import new_job
from app.api.errors import ApiError
from app.api.results import StoredResult
from app.api.uploads import Upload
from app.api.what_if import Change, Changes, Tried, make_changes
from app.files.screen import first_faults, screen_of
from app.planning.core.documents import Document, Text
from app.planning.core.faults import Fault, parse
from app.planning.core.report import without_garbage_collection
from app.planning.core.result import EVIDENCE, Output, Status
from app.settings import Settings
from app.store.submissions import NewJob, NewPlan


class Trial(Document):
    """What to change in a job's plan and solution."""

    changes: Changes = Field(default_factory=list)
    """Made in this order."""


class TrialRequest(Trial):
    """Changes to cost."""

    documents: bool = False
    """Also give the changed plan and solution."""


class ScreenRequest(Trial):
    """Which tab of a result to give, and with what changes."""

    part: Text | None = None
    """One of the answer's `panels` or `tables`. Absent: the first."""
    subject: Text | None = None
    """The id of one of that tab's `subjects`. Absent: the first."""
    offset: Annotated[int, Field(ge=0, le=10**9)] = 0
    """For a table: its `next_offset`."""
    evidence: Any = None
    """What the route `what-if/evidence` gave for the same changes."""


class TrialCost(Output):
    """What the changes cost."""

    status: Status
    """`feasible`, `invalid`, or `unknown` while the cost is."""
    objective: float | None
    """Null if it takes a solver."""
    violations: list[Fault]
    """The first 200 broken rules."""
    violation_count: int
    """How many there are."""
    needs_job: bool
    """The objective or the worst case takes a solver, so only the route `what-if/evidence` completes it."""
    changes: list[Change]
    """The same changes, with each choice that was left open made. Sending these next time saves making it again."""
    plan: dict[str, Any] | None
    """With `documents`: the changed plan, ready to post; null if only the solution changes."""
    solution: dict[str, Any] | None
    """With `documents`: the changed solution, ready to evaluate or to start from."""


class TrialEvidence(Output):
    """What a solver found out about a changed solution."""

    evidence: Any
    """To send with requests for the screen. Null if the solution breaks rules that keep it from being costed."""


def _tried(stored: StoredResult, changes: list[Change], evidence: object = None) -> Tried:
    if (solution := from_json(stored.result)["solution"]) is None:
        raise ApiError.of(409, "no_solution", f"The job {stored.job_id} has no solution to change.")
    return make_changes(json.loads(stored.plan), solution, changes, evidence)


def cost_trial(stored: StoredResult, body: Upload) -> bytes:
    """Without the report, which takes several times as long as the cost."""
    request = body.document().parse(lambda data: parse(TrialRequest, data))
    tried = _tried(stored, request.changes)
    result = tried.checked()
    answer = TrialCost(
        status=result.status,
        objective=result.objective,
        violations=first_faults(tried.plan, result.violations),
        violation_count=len(result.violations),
        needs_job=tried.kind.needs_evidence(tried.plan),
        changes=tried.changes,
        plan=tried.raw_plan if request.documents and tried.raw_plan != json.loads(stored.plan) else None,
        solution=tried.raw_solution if request.documents else None,
    )
    return to_json(answer)


@without_garbage_collection()
def render_screen(stored: StoredResult, body: Upload) -> bytes:
    request = body.document().parse(lambda data: parse(ScreenRequest, data))
    if request.changes:
        tried = _tried(stored, request.changes, request.evidence)
        plan, result = tried.plan, tried.reported()
    else:
        plan, result = stored.read_plan(), stored.read()
    return to_json(screen_of(plan, result, request.part, request.subject, request.offset), inf_nan_mode="null")


def trial_job(stored: StoredResult, body: Upload, settings: Settings) -> tuple[NewPlan, NewJob]:
    tried = _tried(stored, body.document().parse(lambda data: parse(Trial, data)).changes)
    job = new_job({"task": "evaluate", "solution": tried.raw_solution}, tried.kind.name, settings)
    return NewPlan.of(tried.plan, json.dumps(tried.raw_plan, ensure_ascii=False), []), job


def render_evidence(result: str) -> bytes:
    return to_json(TrialEvidence(evidence=(from_json(result)["solution"] or {}).get(EVIDENCE)))
