"""A result as the tables that a planner reads first, and what changed between two results."""

from typing import Any

from app.planning.core.kind import Table
from app.planning.core.result import Result, difference
from app.planning.probability.comparison import level_tables, percent, shortfall_tables, stated

RELATIONS = {"at_most": "at most", "at_least": "at least", "equals": "equals"}


def value_name(result: Result) -> str:
    return "Value" if "value" in result.costs else "Cost" if "cost" in result.costs else "Objective"


def summary(result: Result) -> list[Table]:
    tables = []
    if result.solution is not None:
        tables.append(Table("Decisions", ("Variable", "Value"), [v for v in result.solution["values"].items() if v[1]]))
    if risks := [row for row in result.report.get("constraints", ()) if row["uncertain"]]:
        columns = ("Constraint", "Mean", "Must be", "Limit", "Asked for", "Holds", "Expected overrun")
        rows = [
            (
                row["id"],
                row["mean"],
                RELATIONS[row["relation"]],
                row["limit"],
                _asked(row),
                stated(row),
                row["expected_overrun"],
            )
            for row in risks
        ]
        together = ("All together", None, None, None, percent(result.report["required"]), stated(result.report), None)
        tables.append(Table("Uncertain constraints", columns, [*rows, together] if len(rows) > 1 else rows))
    return [*tables, *shortfall_tables(result), *level_tables(result, value_name(result))]


def _asked(row: dict[str, Any]) -> str | None:
    return percent(row["required"]) if row["budget"] is None else f"budget {row['budget']:g}"


def compare(first: Result, second: Result) -> dict[str, Any]:
    before, after = ((result.solution or {}).get("values", {}) for result in (first, second))
    return {
        "objective": difference(first.objective, second.objective),
        "probability": difference(first.report.get("probability"), second.report.get("probability")),
        "values": [
            {"variable": name, **change}
            for name in before | after
            if (change := difference(before.get(name, 0.0), after.get(name, 0.0)))["change"]
        ],
    }
