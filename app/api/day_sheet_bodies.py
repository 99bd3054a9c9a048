"""Stored results to day sheets, and to the jobs that plan today. This runs in helper processes."""

import json
from dataclasses import replace
from typing import Any

from pydantic_core import to_json

from app.api.bodies import new_job
from app.api.errors import ApiError
from app.api.results import StoredResult
from app.api.uploads import Upload
from app.planning.core.documents import Document
from app.planning.core.faults import InvalidInput, faults_under, parse
from app.planning.core.result import Result
from app.planning.kinds import KINDS
from app.settings import Settings
from app.store.submissions import NewJob, NewPlan, Once
from app.web.exports import Export


class _TodayRequest(Document):
    today: dict[str, Any]
    options: dict[str, Any] | None = None


def render_day_sheet(stored: StoredResult, scenario: str | None, export: Export | None) -> tuple[bytes, str | None]:
    """And a name for the file. Without `export`, it is JSON."""
    result = _solved(stored)
    kind = KINDS[result.kind]
    plan, day = kind.in_scenario(stored.read_plan(), result, scenario)
    if export is None:
        return to_json(day.without_evidence()), plan.name
    return replace(export, table=kind.require_day_sheets().table).of(plan, day, shortened=True), plan.name


def read_today(
    stored: StoredResult, link: dict[str, object], body: Upload, key: str | None, settings: Settings
) -> tuple[NewPlan, NewJob, Once | None]:
    """`link` says where the result is stored, for the new plan's `metadata.source`."""
    result, document = _solved(stored), body.document()
    kind = KINDS[result.kind]
    sheets, request = kind.require_day_sheets(), document.parse(lambda data: parse(_TodayRequest, data))
    with faults_under("today"):
        raw = sheets.for_today(stored.read_plan(), parse(sheets.today_model, request.today))
        raw["metadata"] = (raw.get("metadata") or {}) | {"source": {"kind": kind.name, **link}}
        try:
            plan = kind.parse_plan(raw)
        except InvalidInput as error:  # only the day is new, and the caller knows it by another path
            faults = [each.model_copy(update={"path": each.path.partition("].")[2]}) for each in error.faults]
            raise InvalidInput(faults) from None
    with faults_under("options"):
        given = {"task": "evaluate", "solution": result.without_evidence().solution}
        job = new_job((request.options or {}) | given, kind.name, settings)
    once = body.once(key, {"job": stored.job_id, "request": document.parse()})
    return NewPlan.of(plan, json.dumps(raw, ensure_ascii=False), kind.warnings(plan)), job, once


def _solved(stored: StoredResult) -> Result:
    if (result := stored.read(report=False)).solution is None:
        raise ApiError.of(
            409, "no_solution", f"The job {stored.job_id} has no solution: its status is {result.status}."
        )
    return result
