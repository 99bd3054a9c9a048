"""Stored results to answers. This runs in helper processes."""

import json
from dataclasses import dataclass

from pydantic_core import to_json

from app.api.errors import ApiError
from app.files.result_view import view_of
from app.planning.core.result import Result
from app.planning.kinds import KINDS, parse_plan
from app.runner import lacks_report, with_report
from app.web.exports import Export


@dataclass(frozen=True)
class StoredResult:
    """The JSON of a job's result and of its plan."""

    job_id: str
    result: str
    plan: str

    @property
    def size(self) -> int:
        return len(self.result) + len(self.plan)

    def read(self) -> Result:
        result = Result.model_validate_json(self.result)
        return with_report(result, json.loads(self.plan)) if lacks_report(result) else result


def render_result(stored: StoredResult, evidence: bool) -> str:
    result = stored.read()
    return (result if evidence else result.without_evidence()).model_dump_json()


def render_view(stored: StoredResult) -> str:
    return view_of(parse_plan(json.loads(stored.plan))[1], stored.read()).model_dump_json()


def export_result(stored: StoredResult, export: Export) -> tuple[bytes, str]:
    """And a name for the file."""
    plan = parse_plan(json.loads(stored.plan))[1]
    return export.of(plan, stored.read()), f"{plan.name or 'plan'} {export.table or 'result'}"


def compare_results(first: StoredResult, second: StoredResult) -> str:
    before, after = first.read(), second.read()
    for stored, result in ((first, before), (second, after)):
        if result.solution is None:
            message = f"The job {stored.job_id} has no solution: its status is {result.status}."
            raise ApiError.of(409, "no_solution", message)
    return to_json(KINDS[before.kind].compare(before, after), inf_nan_mode="null").decode()
