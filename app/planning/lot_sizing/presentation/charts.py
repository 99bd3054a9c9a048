"""The figures of a production plan: its runs, the stock of items and materials, and the load of lines and resources."""

from collections.abc import Iterator, Sequence

from app.planning.core.documents import per_period
from app.planning.core.result import Result
from app.planning.core.views import Chart, Figure, Series
from app.planning.lot_sizing.arrays import Capacity, arrays_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import plan_with_demand
from app.planning.lot_sizing.presentation.gantt import runs_by_period, runs_on_the_clock
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingScenario, LotSizingSolution
from app.planning.lot_sizing.schema.report import ItemGrid, LineGrid, LotSizingReport, MaterialGrid, ResourceGrid
from app.planning.uncertainty.charts import protection_charts


def charts(plan: LotSizingPlan, result: Result) -> list[Figure]:
    report = LotSizingReport.of(result)
    on_the_clock = report.runs and all(run.starts_at for run in report.runs)
    runs = runs_on_the_clock(outcome_of(plan, result), report) if on_the_clock else runs_by_period(report)
    figures = (
        item_stock(plan, result, report.items),
        material_stock(plan, report.materials),
        line_load(plan, report.lines),
        resource_load(plan, report.resources),
    )
    return [*runs, *(chart for each in figures for chart in each), *protection_charts(result)]


def outcome_of(plan: LotSizingPlan, result: Result) -> Outcome:
    solution = LotSizingSolution.model_validate(result.without_evidence().solution)
    return Outcome(plan, solution.runs, solution.deliveries)


def _chart(title: str, plan: LotSizingPlan, series: list[Series], y_title: str, subject: str) -> Chart:
    """A bar is taller for a longer period, which the axis must say."""
    timeline = arrays_of(plan).timeline
    shortest, longest = min(timeline.lengths, default=0), max(timeline.lengths, default=0)
    x_title = ""
    if longest > 1.5 * shortest:
        first = next(t for t, length in enumerate(timeline.lengths) if length > 1.5 * shortest)
        x_title = (
            f"Periods last from {shortest} to {longest} days; the first long one starts on {timeline.labels[first]}"
        )
    return Chart(title, timeline.labels, series, x_title, y_title, subject)


def _shown(*series: Series) -> list[Series]:
    return [each for each in series if any(each.values)]


def item_stock(plan: LotSizingPlan, result: Result, grids: Sequence[ItemGrid]) -> Iterator[Chart]:
    arrays = arrays_of(plan)
    scenario = LotSizingScenario.model_construct(**result.worst_case.scenario).demand if result.worst_case else {}
    demand = {item: per_period(units, arrays.timeline.count) for item, units in scenario.items()}
    worst = outcome_of(plan_with_demand(plan, demand), result).stocks if demand else {}
    for grid in grids:
        item = arrays.items[grid.id].given
        met = [wanted - lost for wanted, lost in zip(grid.demand, grid.lost, strict=True)]
        served = Series("Demand served" if any(grid.lost) else "Demand", met, "bar", "muted")
        series = [
            *(
                [served]
                if grid.used is None
                else _shown(served, Series("Used in other items", grid.used, "bar", "second"))
            ),
            *_shown(Series("Demand lost", grid.lost, "bar", "bad")),
            Series("Closing stock", grid.closing_stock),
            *_shown(Series("Target", grid.target, "dashed", "good")),
        ]
        if item.id in demand:
            series.append(Series("Worst-case demand", demand[item.id], "points", "warning"))
            series.append(
                Series("Worst-case stock", [round(s, 6) for s in worst[item.id].closing], "dashed", "warning")
            )
        yield _chart("Stock", plan, series, item.unit or "Units", item.id)


def material_stock(plan: LotSizingPlan, grids: Sequence[MaterialGrid]) -> Iterator[Chart]:
    for grid in grids:
        material = arrays_of(plan).materials[grid.id].given
        series = [
            Series("Used", grid.used, "bar", "muted"),
            *_shown(Series("Missing", grid.missing, "bar", "bad"), Series("Waste", grid.waste, "bar", "warning")),
            Series("Closing stock", grid.closing_stock),
            *_shown(Series("Target", grid.target or (), "dashed", "good")),
        ]
        yield _chart("Material stock", plan, series, material.unit or "Units", material.id)


def _limits(given: Capacity) -> list[Series]:
    overtime = Series("With overtime", given.limit if given.limit != given.capacity else [], "step", "bad")
    return _shown(Series("Capacity", given.capacity, "step", "warning"), overtime)


def _time(plan: LotSizingPlan) -> str:
    return "Time" if plan.time_unit is None else f"{plan.time_unit.capitalize()}s"


def line_load(plan: LotSizingPlan, grids: Sequence[LineGrid]) -> Iterator[Chart]:
    lines = {line.id: line for line in arrays_of(plan).lines}
    for grid in grids:
        line = lines[grid.id]
        parts = zip(grid.used, grid.production, grid.setups, grid.changeovers, strict=True)
        series = _shown(
            Series("Production", grid.production, "bar"),
            Series("Setups", grid.setups, "bar", "second"),
            Series("Changeovers", grid.changeovers, "bar", "muted"),
            Series("Booked, unused", [max(round(used - sum(rest), 3), 0) for used, *rest in parts], "bar", "good"),
        )
        yield _chart("Line load", plan, [*series, *_limits(line)], _time(plan), line.id)


def resource_load(plan: LotSizingPlan, grids: Sequence[ResourceGrid]) -> Iterator[Chart]:
    for grid in grids:
        given = arrays_of(plan).resources[grid.id]
        yield _chart("Resource load", plan, [Series("Used", grid.used, "bar"), *_limits(given)], _time(plan), given.id)
