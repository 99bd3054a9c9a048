"""The figures of a production plan: its runs, the stock of each item and the load of each line."""

from collections.abc import Iterator

from app.planning.core.documents import per_period
from app.planning.core.result import Result
from app.planning.core.views import Bar, Chart, Figure, Gantt, Series
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import plan_with_demand
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.lot_sizing.wording import figure
from app.planning.uncertainty.charts import protection_charts

PERIODS_AT_ONCE = 7
"""More would squeeze the runs of a Gantt chart into slivers."""


def charts(plan: LotSizingPlan, result: Result) -> list[Figure]:
    return [*_runs(result), *_stock(plan, result), *_load(plan, result), *protection_charts(result)]


def _runs(result: Result) -> Iterator[Gantt]:
    """Every period has the same width, which on each line stands for its capacity or, if more, the time used."""
    periods, lines = result.report["periods"], {line["id"]: line for line in result.report["lines"]}
    numbers = {period: t for t, period in enumerate(periods)}
    bars: dict[int, list[Bar]] = {first: [] for first in range(0, len(periods), PERIODS_AT_ONCE)}
    for run in result.report["runs"]:
        line, t, item = run["line"], numbers[run["period"]], run["item"]
        width = max(lines[line]["capacity"][t], lines[line]["used"][t]) or 1.0
        start, end, shown = t + run["start"] / width, t + run["end"] / width, bars[t - t % PERIODS_AT_ONCE]
        if changeover := run["changeover"]:
            note = f"Changeover of {figure(changeover)} to {item}"
            shown.append(Bar(line, start - changeover / width, start, "", note, "muted"))
        note = f"{figure(run['quantity'])} of {item} in {run['period']}" + (", pinned" if run["fixed"] else "")
        shown.append(Bar(line, start, end, item, note))
    for first, shown in bars.items():
        names = periods[first : first + PERIODS_AT_ONCE]
        ticks = [(first + n, name) for n, name in enumerate([*names, ""])]
        subject = f"{names[0]} to {names[-1]}" if len(bars) > 1 else None
        yield Gantt("Runs and changeovers", list(lines), shown, "Period", ticks, subject=subject)


def _stock(plan: LotSizingPlan, result: Result) -> Iterator[Chart]:
    worst, demand = None, result.worst_case.scenario["demand"] if result.worst_case else {}
    if demand:
        solution = LotSizingSolution.model_validate(result.without_evidence().solution)
        worst = Outcome(plan_with_demand(plan, demand), solution.runs, solution.deliveries).stocks
    for grid in result.report["items"]:
        item, met = grid["id"], [wanted - lost for wanted, lost in zip(grid["demand"], grid["lost"], strict=True)]
        series = [Series("Demand served" if any(grid["lost"]) else "Demand", met, "bar", "muted")]
        if any(grid["lost"]):
            series.append(Series("Demand lost", grid["lost"], "bar", "bad"))
        series.append(Series("Closing stock", grid["closing_stock"]))
        if any(grid["target"]):
            series.append(Series("Target", grid["target"], "dashed", "good"))
        if worst is not None and item in demand:
            series.append(Series("Worst-case demand", demand[item], "points", "warning"))
            series.append(Series("Worst-case stock", [round(s, 6) for s in worst[item].closing], "dashed", "warning"))
        yield Chart("Stock", result.report["periods"], series, y_title="Units", subject=item)


def _load(plan: LotSizingPlan, result: Result) -> Iterator[Chart]:
    periods = result.report["periods"]
    for line, grid in zip(plan.lines, result.report["lines"], strict=True):
        parts = zip(grid["used"], grid["production"], grid["setups"], grid["changeovers"], strict=True)
        extra = per_period(line.max_overtime, len(periods))
        limit = [capacity + more for capacity, more in zip(grid["capacity"], extra, strict=True)]
        series = [
            Series("Production", grid["production"], "bar"),
            Series("Setups", grid["setups"], "bar", "second"),
            Series("Changeovers", grid["changeovers"], "bar", "muted"),
            Series("Booked, unused", [max(round(used - sum(rest), 3), 0) for used, *rest in parts], "bar", "good"),
            Series("Capacity", grid["capacity"], "step", "warning"),
            Series("With overtime", limit if any(extra) else [], "step", "bad"),
        ]
        yield Chart("Line load", periods, [s for s in series if any(s.values)], y_title="Time", subject=line.id)
