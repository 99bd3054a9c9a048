"""The tables that show what uncertainty costs, for any kind of plan."""

from app.planning.core.result import Result
from app.planning.core.views import Table
from app.planning.uncertainty.report import BothCosts, ProtectionReport


def protection_tables(result: Result) -> list[Table]:
    if (worst := result.worst_case) is None:
        return []
    plans = [("This plan", worst.forecast_cost, worst.objective, None if worst.proved else worst.bound)]
    if other := (report := ProtectionReport.of(result)).forecast_plan:
        plans.append(("Made for the forecast alone", other.forecast_cost, other.worst_cost, _doubt(other)))
    budgets = [
        (point.budget_factor, point.budget, point.forecast_cost, point.worst_cost, _doubt(point))
        for point in report.price_of_protection
    ]
    costs = ("Forecast cost", "Worst-case cost", "Not proved worst: at most")
    tables = [
        Table("Worst case", ("Plan", *costs), plans),
        Table("Price of protection", ("Budget factor", "Budget", *costs), budgets),
    ]
    return [_without_empty_end(table) for table in tables if table.rows]


def _doubt(entry: BothCosts) -> float | None:
    return None if entry.worst_cost_proved else entry.worst_cost_bound


def _without_empty_end(table: Table) -> Table:
    if any(row[-1] is not None for row in table.rows):
        return table
    return Table(table.title, table.columns[:-1], [row[:-1] for row in table.rows])
