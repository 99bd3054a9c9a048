"""A result as the tables that a planner reads first, and what changed between two results."""

from typing import Any

from app.planning.core.result import Result, difference
from app.planning.core.views import Table, Value
from app.planning.probability.presentation.tables import level_tables, percent, shortfall_tables, stated
from app.planning.service_level.report import ConstraintStanding, ServiceLevelReport


def value_name(result: Result) -> str:
    return "Value" if "value" in result.costs else "Cost" if "cost" in result.costs else "Objective"


def summary(result: Result) -> list[Table]:
    chosen = [entry for entry in (result.solution or {}).get("values", {}).items() if entry[1]]
    tables = [Table("Decisions", ("Variable", "Value"), chosen)] if result.solution else []
    return [*tables, *risk_tables(result), *shortfall_tables(result), *level_tables(result, value_name(result))]


def risk_tables(result: Result) -> list[Table]:
    report = ServiceLevelReport.of(result)
    rows: list[tuple[Value, ...]] = [
        (*load_of(row), _asked(row), stated(row), row.expected_overrun) for row in report.constraints if row.uncertain
    ]
    if len(rows) > 1:
        rows.append(("All together", None, None, None, percent(report.required), stated(report), None))
    columns = ("Constraint", "Mean", "Must be", "Limit", "Asked for", "Holds", "Expected overrun")
    return [Table("Uncertain constraints", columns, rows)] if rows else []


def load_of(row: ConstraintStanding) -> tuple[str, float, str, float]:
    return row.id, row.mean, row.relation.replace("_", " "), row.limit


def _asked(row: ConstraintStanding) -> str | None:
    return percent(row.required) if row.budget is None else f"budget {row.budget:g}"


def compare(first: Result, second: Result) -> dict[str, Any]:
    before, after = ((result.solution or {}).get("values", {}) for result in (first, second))
    return {
        "objective": difference(first.objective, second.objective),
        "probability": difference(ServiceLevelReport.of(first).probability, ServiceLevelReport.of(second).probability),
        "values": [
            {"variable": name, **change}
            for name in before | after
            if (change := difference(before.get(name, 0.0), after.get(name, 0.0)))["change"]
        ],
    }
