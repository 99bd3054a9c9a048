"""Stored results and plans to answers. This runs in helper processes."""

import json
from dataclasses import dataclass

from pydantic_core import from_json, to_json

from app.api.workload import ALLOWANCE, choose_lane, require_room
from app.files.plan_files import PLAN_WRITERS
from app.files.result_view import has_more_cells, view_of
from app.planning.core.documents import Plan
from app.planning.core.result import Result
from app.planning.kinds import parse_plan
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

    def read_plan(self) -> Plan:
        plan = parse_plan(json.loads(self.plan))[1]
        choose_lane(plan)
        return plan

    def read(self, *, report: bool = True) -> Result:
        """With `report`, a result that was stored without one gets it."""
        fields = from_json(self.result)  # to parse and validate in one step, Pydantic would hold the JSON twice
        result = Result.model_validate(fields)
        if not report or not lacks_report(result):
            return result
        raw = json.loads(self.plan)
        require_room(parse_plan(raw)[1])
        return with_report(result, raw)


def render_result(stored: StoredResult, evidence: bool) -> bytes:
    result = stored.read()
    return to_json(result if evidence else result.without_evidence())


def render_view(stored: StoredResult) -> bytes:
    return to_json(view_of(stored.read_plan(), stored.read(), shortened=True))


def export_result(stored: StoredResult, export: Export) -> tuple[bytes, str]:
    """And a name for the file."""
    plan, allowance = stored.read_plan(), ALLOWANCE.get()
    result = stored.read(report=export.needs_report)
    if export.format == "xlsx" and has_more_cells(plan, result, most := allowance.most_sheet_cells):
        what = f"This result's tables have more than the {most:,} cells that can be written to a workbook"
        raise allowance.refusal(what, "Take them one at a time with format=csv")
    return export.of(
        plan, result, shortened=True
    ), f"{plan.name or 'plan'} {export.table or export.employee or 'result'}"


def plan_file(plan_text: str, format: str) -> bytes:
    return PLAN_WRITERS[format](json.loads(plan_text))
