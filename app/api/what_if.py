"""Edits to a plan and its solution, costed at once and with no solver. This runs in helper processes."""

from typing import Annotated, Any

from pydantic import Field

from app.api.uploads import Upload
from app.api.workload import require_room
from app.files.result_view import ResultView, view_of
from app.planning.core.documents import Amount, Document, Id
from app.planning.core.edits import unknown_edit
from app.planning.core.faults import faults_under, parse, path_of
from app.planning.core.result import EVIDENCE, Output, Result, Status
from app.planning.core.views import Edit
from app.planning.kinds import parse_plan


class Change(Document):
    """The `edit` of a cell in a result's view, with the cell's new value."""

    what: Id
    """Such as `demand`, `run` or `pin`."""
    at: list[Id]
    """Which one."""
    value: Amount | bool
    """A run or a shift of 0 is dropped."""


class WhatIfRequest(Document):
    """A plan, a solution of it, and what to change in them."""

    plan: dict[str, Any]
    """A valid plan."""
    solution: dict[str, Any]
    """Such as a result's."""
    changes: Annotated[list[Change], Field(max_length=1000)] = Field(default_factory=list)
    """Made in this order."""


class WhatIf(Output):
    """What the changes lead to."""

    plan: dict[str, Any]
    """The changed plan, ready to post."""
    solution: dict[str, Any]
    """The changed solution, ready to evaluate or to start from."""
    view: ResultView
    """Its costs, broken rules, tables and charts."""
    needs_job: bool
    """Its objective or worst case takes a solver, so only a job with the task `evaluate` gives it."""


def try_changes(body: Upload) -> str:
    """The `WhatIf`, as JSON."""
    request = body.document().parse(lambda data: parse(WhatIfRequest, data))
    raw, decisions = request.plan, {name: value for name, value in request.solution.items() if name != EVIDENCE}
    kind, plan, solution = _parsed(raw, decisions)
    for n, change in enumerate(request.changes):
        edit = Edit(change.what, change.at)
        with faults_under(path_of("changes", n)):
            if kind.tables.change is None:
                raise unknown_edit(edit)
            kind.tables.change(raw, decisions, edit, change.value)
    if request.changes:
        kind, plan, solution = _parsed(raw, decisions)
    evaluation = kind.evaluate(plan, solution)
    status: Status = "invalid" if evaluation.violations else "unknown" if evaluation.objective is None else "feasible"
    result = Result(
        **dict(evaluation) | {"warnings": [*kind.warnings(plan), *evaluation.warnings]},
        kind=kind.name,
        method="evaluate",
        solver=None,
        seconds=0,
        status=status,
        stop_reason="finished",
        solution=solution.model_dump(mode="json", exclude_none=True),
    )
    view = view_of(plan, result, shortened=True)
    return WhatIf(plan=raw, solution=decisions, view=view, needs_job=kind.needs_evidence(plan)).model_dump_json()


def _parsed(raw: dict[str, Any], decisions: dict[str, Any]) -> tuple[Any, Any, Any]:
    with faults_under("plan"):
        kind, plan = parse_plan(raw)
        require_room(plan)
    with faults_under("solution"):
        return kind, plan, kind.parse_solution(decisions)
