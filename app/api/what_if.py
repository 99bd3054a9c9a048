"""Edits to a plan and its solution, costed at once and with no solver. This runs in helper processes."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from app.api.uploads import Upload
from app.api.workload import require_room
from app.files.result_view import ResultView, view_of
from app.planning.core.documents import Amount, Document, Id, Plan
from app.planning.core.edits import unknown_edit
from app.planning.core.faults import faults_under, parse, path_of
from app.planning.core.result import EVIDENCE, Output, Result, Status
from app.planning.core.views import Edit
from app.planning.kinds import KINDS, AnyKind, parse_plan


class Change(Document):
    """The `edit` of a cell in a result's view, with the cell's new value."""

    what: Id
    """Such as `demand`, `run` or `pin`."""
    at: list[Id]
    """Which one."""
    value: Amount | bool
    """A run or a shift of 0 is dropped."""


Changes = Annotated[list[Change], Field(max_length=1000)]


class WhatIfRequest(Document):
    """A plan, a solution of it, and what to change in them."""

    plan: dict[str, Any]
    """A valid plan."""
    solution: dict[str, Any]
    """Such as a result's."""
    changes: Changes = Field(default_factory=list)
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


@dataclass(frozen=True)
class Tried:
    """A plan and a solution after some changes."""

    raw_plan: dict[str, Any]
    raw_solution: dict[str, Any]
    changes: list[Change]
    """With each choice made that they left open."""
    kind: AnyKind
    plan: Plan
    solution: Document

    def checked(self) -> Result:
        """Without the solution, the report and the plan's warnings."""
        found = self.kind.check(self.plan, self.solution)
        status: Status = "invalid" if found.violations else "unknown" if found.objective is None else "feasible"
        ran: dict[str, Any] = {"method": "evaluate", "solver": None, "seconds": 0, "stop_reason": "finished"}
        return Result(**dict(found), **ran, kind=self.kind.name, status=status)

    def reported(self) -> Result:
        result = self.kind.with_report(self.checked(), self.plan, self.solution)
        solution = self.solution.model_dump(mode="json", exclude_none=True)
        return result.model_copy(
            update={"solution": solution, "warnings": [*self.kind.warnings(self.plan), *result.warnings]}
        )


def make_changes(
    raw: dict[str, Any], solution: dict[str, Any], changes: list[Change], evidence: object = None
) -> Tried:
    """`raw` and `solution` are valid, and are changed in place. Their own evidence no longer holds, and is dropped."""
    kind, made = KINDS[raw["kind"]], []
    solution.pop(EVIDENCE, None)
    for n, change in enumerate(changes):
        edit = Edit(change.what, change.at)
        with faults_under(path_of("changes", n)):
            if kind.tables.change is None:
                raise unknown_edit(edit)
            edit, value = kind.tables.change(raw, solution, edit, change.value) or (edit, change.value)
        made.append(Change(what=edit.what, at=list(edit.at), value=value))
    return Tried(raw, solution, made, *_parsed(raw, solution if evidence is None else solution | {EVIDENCE: evidence}))


def try_changes(body: Upload) -> str:
    """The `WhatIf`, as JSON."""
    request = body.document().parse(lambda data: parse(WhatIfRequest, data))
    decisions = {name: value for name, value in request.solution.items() if name != EVIDENCE}
    tried = Tried(request.plan, decisions, [], *_parsed(request.plan, decisions))
    if request.changes:
        tried = make_changes(request.plan, decisions, request.changes)
    view, needs_job = view_of(tried.plan, tried.reported(), shortened=True), tried.kind.needs_evidence(tried.plan)
    return WhatIf(plan=request.plan, solution=decisions, view=view, needs_job=needs_job).model_dump_json()


def _parsed(raw: dict[str, Any], decisions: dict[str, Any]) -> tuple[Any, Any, Any]:
    with faults_under("plan"):
        kind, plan = parse_plan(raw)
        require_room(plan)
    with faults_under("solution"):
        return kind, plan, kind.parse_solution(decisions)
