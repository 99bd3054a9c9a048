"""A result as the tables that a planner reads first, and what changed between two results."""

from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.core.views import Table
from app.planning.coverage.report import CoverageReport
from app.planning.probability.presentation.tables import level_tables, percent, shortfall_tables, stated


def summary(result: Result) -> list[Table]:
    tables = []
    if points := (report := CoverageReport.of(result)).points:
        chosen = [(point.id, point.group, point.mean_volume) for point in points if point.chosen]
        tables = [Table("Chosen points", ("Point", "Group", "Mean volume"), chosen), coverage_table(report)]
    return [*tables, *shortfall_tables(result), *level_tables(result, "Cost")]


def coverage_table(report: CoverageReport) -> Table:
    seen = (percent(report.share), stated(report), percent(report.assured_share), report.expected_overrun)
    return Table("Coverage", ("Share", "Is seen", "Assured share", "Expected volume missing"), [seen])


def compare(first: Result, second: Result) -> dict[str, Any]:
    before, after = (set((result.solution or {}).get("points", ())) for result in (first, second))
    return {
        "objective": difference(first.objective, second.objective),
        "probability": difference(CoverageReport.of(first).probability, CoverageReport.of(second).probability),
        "costs": differences(first.costs, second.costs),
        "added": sorted(after - before),
        "removed": sorted(before - after),
    }
