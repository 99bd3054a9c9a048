"""The figures of a staff plan: coverage, the shifts, the spread of cost and the saving."""

import math
from collections.abc import Iterator

import numpy as np

from app.planning.core.result import Result
from app.planning.core.views import Bar, Chart, Figure, Gantt, Series
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.presentation.clock import period_names
from app.planning.shifts.report import Service, ShiftsReport, StaffCoverage
from app.planning.shifts.schema import ShiftsPlan

MOST_TICKS = 8
MOST_BINS = 24


def charts(plan: ShiftsPlan, result: Result) -> list[Figure]:
    report = ShiftsReport.of(result)
    return [*through_the_day(plan, report), *of_the_whole(plan, report)]


def through_the_day(plan: ShiftsPlan, report: ShiftsReport) -> list[Chart]:
    periods = period_names(plan)
    coverage = [_coverage(periods, report.coverage, (report.scenario_count or 1) > 1)] if report.coverage else []
    return [*([_service(periods, report.service)] if report.service else []), *coverage]


def of_the_whole(plan: ShiftsPlan, report: ShiftsReport) -> list[Figure]:
    return [_shifts(plan, period_names(plan), report), *_spread(plan, report), *_saving(report)]


def _service(periods: list[str], service: Service) -> Chart:
    def percents(shares: list[float | None]) -> list[float | None]:
        return [None if share is None else round(100 * share, 2) for share in shares]

    series = [
        Series("Occupancy", percents(service.by_period.occupancy), tone="muted"),
        Series("Target", [100 * service.target] * len(periods), "dashed", "warning"),
        Series("Answered in time", percents(service.by_period.service_level)),
    ]
    if service.formula == "erlang_a":
        series.append(Series("Hung up", percents(service.by_period.abandon_rate), tone="bad"))
    return Chart("Service", periods, series, y_title="%")


def _coverage(periods: list[str], coverage: StaffCoverage, is_uncertain: bool) -> Chart:
    demand, mean = coverage.demand, ", mean" if is_uncertain else ""
    series = [Series("Needed on 8 days in 10", demand.p10, "band", "muted", demand.p90)] if is_uncertain else []
    series += [Series(f"Needed{mean}", demand.mean, "dashed", "warning"), Series("Rostered", coverage.rostered, "step")]
    if coverage.at_work and coverage.at_work.mean != coverage.rostered:
        series.append(Series(f"At work{mean}", coverage.at_work.mean, tone="good"))
    return Chart("Coverage", periods, series, y_title="People")


def _shifts(plan: ShiftsPlan, periods: list[str], report: ShiftsReport) -> Gantt:
    types, horizon, grid = {shift.id: shift for shift in plan.shift_types}, Horizon.of(plan), plan.period_minutes
    bars, whole = [], len(periods) * grid
    for shift in report.shifts:
        name, start, count = shift.type, shift.start_minute, shift.count
        lane, end = f"{periods[start // grid]}: {count} x {name}", start + horizon.length(types[name], start)
        bars.append(Bar(lane, start, min(end, whole), name, lane))
        if end > whole:
            bars.append(Bar(lane, 0, end - whole, name, lane))
    ticks = [(t * grid, periods[t]) for t in range(0, len(periods), math.ceil(len(periods) / MOST_TICKS))]
    return Gantt("Shifts", list(dict.fromkeys(bar.lane for bar in bars)), bars, ticks=ticks)


def _spread(plan: ShiftsPlan, report: ShiftsReport) -> Iterator[Chart]:
    if len(set(costs := report.scenario_costs)) > 1:
        bins = min(MOST_BINS, math.ceil(2 * len(costs) ** (1 / 3)))
        shares, edges = np.histogram(costs, bins, weights=100 * scenarios_of(plan).probability)
        series = Series("Scenarios", shares.round(3).tolist(), "bar")
        yield Chart("Spread of cost", ((edges[:-1] + edges[1:]) / 2).tolist(), [series], "Cost", "% of scenarios")


def _saving(report: ShiftsReport) -> Iterator[Chart]:
    if (figures := report.value_of_planning) and (base := figures.mean_demand_plan) is not None:
        costs = {"This plan": figures.this_plan, "If demand were known ahead": figures.wait_and_see}
        savings = {name: base - cost for name, cost in costs.items() if cost is not None}
        series = Series("Saving", list(savings.values()), "bar", "good")
        yield Chart("Saving over planning for mean demand", list(savings), [series], y_title="Mean saving")
