"""A result as the tables that a planner reads first, and what changed between two results."""

from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.core.views import Table
from app.planning.robust_lot_sizing.report import RobustReport
from app.planning.robust_lot_sizing.schema import TOLERANCE
from app.planning.uncertainty.tables import protection_tables


def summary(result: Result) -> list[Table]:
    report = RobustReport.of(result)
    if result.solution is None or report.forecast is None or report.worst is None:
        return []
    cells = [row for case in (report.forecast, report.worst) for row in (case.demand, case.closing_stock, case.backlog)]
    columns = ("Period", "Make", "Forecast", "Stock", "Backlog", "Worst demand", "Stock then", "Backlog then")
    schedule = list(zip(report.periods, result.solution["production"], *cells, strict=True))
    costs = [(name.capitalize(), cost) for name, cost in result.costs.items() if cost]
    return [
        Table("Schedule", columns, schedule),
        Table("Costs", ("Cost", "In the worst case"), [*costs, ("Total", result.objective)]),
        *protection_tables(result),
    ]


def compare(first: Result, second: Result) -> dict[str, Any]:
    """Periods go by label, since the results may answer different revisions of a plan."""
    before, after = (
        dict(zip(RobustReport.of(result).periods, (result.solution or {}).get("production", ()), strict=False))
        for result in (first, second)
    )
    return {
        "objective": difference(first.objective, second.objective),
        "forecast_cost": difference(RobustReport.of(first).forecast_cost, RobustReport.of(second).forecast_cost),
        "costs": differences(first.costs, second.costs),
        "production": [
            {"period": period, **difference(before.get(period, 0.0), after.get(period, 0.0))}
            for period in before | after
            if abs(after.get(period, 0.0) - before.get(period, 0.0)) > TOLERANCE
        ],
    }
