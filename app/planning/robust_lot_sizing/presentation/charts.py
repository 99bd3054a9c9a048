"""The figures of a robust plan: supply inside the envelope of demand, stock, and the price of protection."""

from itertools import accumulate

from app.planning.core.result import Result
from app.planning.core.views import Chart, Figure, Series
from app.planning.robust_lot_sizing.instance import build_instance
from app.planning.robust_lot_sizing.report import DemandCourse, RobustReport
from app.planning.robust_lot_sizing.schema import RobustPlan
from app.planning.uncertainty.charts import protection_charts


def charts(plan: RobustPlan, result: Result) -> list[Figure]:
    report, production = RobustReport.of(result), (result.solution or {})["production"]
    if report.forecast is None:
        return []
    instance = build_instance(plan)
    limits = instance.demand.lowest, instance.demand.forecast, instance.demand.highest
    lowest, forecast, highest = ((instance.unit * sums).round(6).tolist() for sums in limits)
    sums = [
        Series("Possible demand", lowest, "band", "muted", highest),
        Series("Forecast", forecast, "dashed", "muted"),
        Series("Opening stock and production", list(accumulate(production, initial=plan.initial_stock))[1:]),
    ]
    stock = [Series("Production", production, "bar", "muted"), Series("Stock on forecast", _net(report.forecast))]
    if worst := report.worst:
        sums.append(Series("Worst scenario", list(accumulate(worst.demand)), tone="bad"))
        stock.append(Series("Stock in the worst scenario", _net(worst), tone="bad"))
    return [
        Chart("Production and demand, cumulative", report.periods, sums, y_title="Units"),
        Chart("Stock, or backlog below zero", report.periods, stock, y_title="Units"),
        *protection_charts(result),
    ]


def _net(grid: DemandCourse) -> list[float]:
    return [stock - backlog for stock, backlog in zip(grid.closing_stock, grid.backlog, strict=True)]
