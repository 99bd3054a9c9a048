"""Stored results to answers. This runs in helper processes."""

import json
from dataclasses import dataclass

from pydantic_core import to_json

from app.api.errors import ApiError
from app.planning.core.result import Result
from app.planning.kinds import KINDS
from app.runner import lacks_report, with_report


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


def compare_results(first: StoredResult, second: StoredResult) -> str:
    before, after = first.read(), second.read()
    for stored, result in ((first, before), (second, after)):
        if result.solution is None:
            message = f"The job {stored.job_id} has no solution: its status is {result.status}."
            raise ApiError.of(409, "no_solution", message)
    return to_json(KINDS[before.kind].compare(before, after), inf_nan_mode="null").decode()
