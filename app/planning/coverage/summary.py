"""A result as the tables that a planner reads first, and what changed between two results."""

from typing import Any

from app.planning.core.kind import Table
from app.planning.core.result import Result, difference, differences
from app.planning.probability.comparison import level_tables, percent, shortfall_tables, stated


def summary(result: Result) -> list[Table]:
    report, tables = result.report, []
    if "points" in report:
        chosen = [(point["id"], point["group"], point["mean_volume"]) for point in report["points"] if point["chosen"]]
        seen = (percent(report["share"]), stated(report), percent(report["assured_share"]), report["expected_overrun"])
        tables = [
            Table("Chosen points", ("Point", "Group", "Mean volume"), chosen),
            Table("Coverage", ("Share", "Is seen", "Assured share", "Expected volume missing"), [seen]),
        ]
    return [*tables, *shortfall_tables(result), *level_tables(result, "Cost")]


def compare(first: Result, second: Result) -> dict[str, Any]:
    before, after = (set((result.solution or {}).get("points", ())) for result in (first, second))
    return {
        "objective": difference(first.objective, second.objective),
        "probability": difference(first.report.get("probability"), second.report.get("probability")),
        "costs": differences(first.costs, second.costs),
        "added": sorted(after - before),
        "removed": sorted(before - after),
    }
