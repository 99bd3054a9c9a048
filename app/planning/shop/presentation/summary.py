"""A result as the tables that a planner reads first, and what changed between two results."""

from collections.abc import Iterable
from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.core.views import Table

_JOBS = {"job": "Job", "start": "Start", "finish": "Finish", "promised_finish": "Promise", "due": "Due"}
_MACHINES = {"machine": "Machine", "work": "Work", "setup": "Setup", "downtime": "Downtime", "idle": "Idle"}
_OPERATION = {"job": "Job", "operation": "Operation", "name": "Name", "machine": "Machine"}
_TIMETABLE = (
    ("Schedule", "operations", _OPERATION | {"setup_time": "Setup", "start": "Start", "end": "End"}),
    ("Machines", "machines", _MACHINES),
    ("Jobs", "jobs", _JOBS | {"worst_tardiness": "Tardy by at most"}),
    ("Fixed starts that are missed", "shortfalls", {"message": "Cause", "missing_time": "Missing time"}),
)
_RISK = (
    ("What threatens the date", "threats", _OPERATION | {"deviation": "Late by", "delay": "Gain if on time"}),
    ("Worst value by budget", "by_budget", {"budget": "Late operations", "objective": "Worst value"}),
)


def summary(result: Result) -> list[Table]:
    return _tables(result, _TIMETABLE) + risk_tables(result)


def risk_tables(result: Result) -> list[Table]:
    return _tables(result, _RISK)


def _tables(result: Result, wanted: Iterable[tuple[str, str, dict[str, str]]]) -> list[Table]:
    return [
        Table(title, list(columns.values()), [[row[field] for field in columns] for row in result.report[part]])
        for title, part, columns in wanted
        if result.report.get(part)
    ]


def compare(first: Result, second: Result) -> dict[str, Any]:
    """Jobs and operations go by name, since the results may answer different revisions of a plan."""
    promised = [{job["job"]: job["promised_finish"] for job in r.report.get("jobs", ())} for r in (first, second)]
    before, after = (
        {(each["job"], each["operation"]): each for each in (result.solution or {}).get("operations", ())}
        for result in (first, second)
    )
    return {
        "objective": difference(first.objective, second.objective),
        "costs": differences(first.costs, second.costs),
        "makespan": difference(first.report.get("makespan"), second.report.get("makespan")),
        "promised_finish": {job: each for job, each in differences(*promised).items() if each["change"] != 0},
        "operations": [
            {
                "job": job,
                "operation": operation,
                "machine": {"before": old.get("machine"), "after": new.get("machine")},
                "start": difference(old.get("start"), new.get("start")),
                "end": difference(old.get("end"), new.get("end")),
            }
            for job, operation in before | after
            if (old := before.get((job, operation), {})) != (new := after.get((job, operation), {}))
        ],
    }
