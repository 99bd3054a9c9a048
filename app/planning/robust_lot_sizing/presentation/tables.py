"""A robust plan's sheets, the tables of its results, and the edits that they offer."""

from app.planning.core.edits import position, raw_labels, set_period, unknown_edit
from app.planning.core.result import Result
from app.planning.core.sheets import Raw, Sheet, Tables
from app.planning.core.views import Cell, Edit, Indicator, Table
from app.planning.robust_lot_sizing.report import RobustReport
from app.planning.robust_lot_sizing.schema import RobustPlan
from app.planning.uncertainty.tables import protection_tables

_SERIES = ("demand", "cumulative_deviation", "capacity", "min_production", "holding_cost", "backlog_cost", "setup_cost")
SHEETS = (Sheet("Periods", "", series=_SERIES, about="The forecast, and whatever else varies by period."),)
ALIASES = {
    "Periods": ("Périodes", "Demand", "Demande"),
    "budget_type": ("type de budget",),
    "min_production": ("production min",),
    "price": ("prix",),
}


def results(_: RobustPlan, result: Result) -> list[Table]:
    report, production = RobustReport.of(result), (result.solution or {})["production"]
    columns = ["Period", "Make", "Forecast", "Stock", "Backlog"]
    if report.forecast is None:
        return [Table("Schedule", columns, [])]
    forecast, worst = report.forecast, report.worst
    figures = [forecast.closing_stock, forecast.backlog, *(dict(worst).values() if worst else ())]
    rows = [
        (
            period,
            Cell(production[t], edit=Edit("production", (period,))),
            Cell(forecast.demand[t], edit=Edit("demand", (period,))),
            *(figure[t] for figure in figures),
        )
        for t, period in enumerate(report.periods)
    ]
    columns += ["Worst demand", "Stock then", "Backlog then"] if worst else []
    return [Table("Schedule", columns, rows), *protection_tables(result)]


def indicators(_: RobustPlan, result: Result) -> list[Indicator]:
    return [] if (setups := RobustReport.of(result).setups) is None else [Indicator("Setups", setups)]


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> None:
    labels = raw_labels(plan)
    match edit.what, list(edit.at):
        case "demand", [period]:
            set_period(plan, "demand", position(edit, period, labels), len(labels), value)
        case "production", [period] if len(solution["production"]) == len(labels):
            solution["production"][position(edit, period, labels)] = value
        case _:
            raise unknown_edit(edit)


TABLES = Tables(
    SHEETS, results, indicators, ALIASES, demand=("Periods",), change=change, objective_name="Worst-case cost"
)
