"""What follows from a solution: its shifts on the clock, coverage against demand, and the spread of cost."""

import math
from typing import Any

import numpy as np
from scipy import special

from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.evaluation.check import evidence_faults
from app.planning.shifts.evaluation.day_sheet import day_sheet
from app.planning.shifts.evaluation.replay import Replay, head_counts, rostered
from app.planning.shifts.evaluation.risk import tail_limits, tail_weights
from app.planning.shifts.evaluation.service import service_of, service_warnings
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.pay import pay_of
from app.planning.shifts.report import (
    ConfidenceInterval,
    CostDistribution,
    PeopleBand,
    RosteredShift,
    ShiftsReport,
    StaffCoverage,
)
from app.planning.shifts.schema import ShiftsPlan, ShiftsSolution

CONFIDENCE = 0.95


def report(plan: ShiftsPlan, solution: ShiftsSolution) -> ShiftsReport:
    """Without evidence, only the parts that do not depend on what is done on the day."""
    horizon, scenarios = Horizon.of(plan), scenarios_of(plan)
    probability, types = scenarios.probability, {shift.id: shift for shift in plan.shift_types}
    shifts = [
        RosteredShift(
            type=name,
            start_minute=start,
            start=horizon.time(start),
            end=horizon.time(start + horizon.length(types[name], start)),
            count=count,
            cost=round(count * pay_of(plan).wage(types[name], start), 6),
        )
        for (name, start), count in sorted(head_counts(solution.shifts).items(), key=lambda pair: pair[0][::-1])
        if name in types and horizon.objection(types[name], start) is None
    ]
    coverage = StaffCoverage(
        demand=_band(scenarios.people, probability), rostered=rostered(plan, horizon, solution.shifts).tolist()
    )
    parts = ShiftsReport(
        periods=[horizon.time(minute) for minute in range(0, horizon.minutes, plan.period_minutes)],
        scenario_count=len(probability),
        shifts=shifts,
        staff=sum(shift.count for shift in shifts),
        distinct_shifts=len(shifts),
        coverage=coverage,
        hours={"regular": sum(s.count * horizon.paid_hours(types[s.type], s.start_minute) for s in shifts)},
    )
    if solution.evidence is None or any(evidence_faults(plan, solution.evidence)):
        return parts
    replay = Replay(plan, solution.shifts, solution.evidence)
    coverage.at_work, coverage.uncovered = _band(replay.at_work, probability), _band(replay.missing, probability)
    parts.hours |= {name: round(float(probability @ hours), 6) for name, hours in replay.hours.items()}
    needed, missing = (float(probability @ people.sum(axis=1)) for people in (scenarios.people, replay.missing))
    parts.coverage_rate = round(1 - missing / needed, 6) if needed else 1.0
    parts.cost_distribution = _distribution(plan, replay.totals, probability)
    parts.scenario_costs = replay.totals.round(6).tolist()
    if len(probability) == 1:
        parts.day_sheet = day_sheet(replay)
    if plan.queue is not None:
        parts.service = service_of(scenarios, replay.at_work)
        parts.warnings = list(service_warnings(plan, parts.service, parts.periods))
    if plan.premiums:
        _add_cost_of_breaks(shifts, replay)
    return parts


def _add_cost_of_breaks(shifts: list[RosteredShift], replay: Replay) -> None:
    """Under premiums, wages depend on when unpaid breaks are taken."""
    by_start = {(shift.type, shift.start_minute): shift for shift in shifts}
    for action, cost in zip(replay.actions, (replay.scenarios.probability @ replay.taken) * replay.wages, strict=True):
        if action.action == "break" and (shift := by_start.get((action.type, action.start_minute))):
            shift.cost = round(shift.cost + float(cost), 6)


def confidence_interval(values: Floats, probability: Floats) -> ConfidenceInterval | None:
    """Student's interval for the mean, taking the scenarios as independent draws. One scenario gives none."""
    draws = 1 / float(probability @ probability)
    if draws < 1.5:
        return None
    mean = float(probability @ values)
    error = math.sqrt(float(probability @ (values - mean) ** 2) / (draws - 1))
    reach = error * float(special.stdtrit(draws - 1, (1 + CONFIDENCE) / 2))
    return ConfidenceInterval(level=CONFIDENCE, low=round(mean - reach, 6), high=round(mean + reach, 6))


def _quantiles(values: Floats, probability: Floats, percents: tuple[int, ...]) -> dict[str, Any]:
    found = np.quantile(values, np.array(percents) / 100, axis=0, weights=probability, method="inverted_cdf")
    return {f"p{percent}": row.round(6).tolist() for percent, row in zip(percents, found, strict=True)}


def _band(people: Floats, probability: Floats) -> PeopleBand:
    return PeopleBand(mean=(probability @ people).round(6).tolist(), **_quantiles(people, probability, (10, 50, 90)))


def _distribution(plan: ShiftsPlan, costs: Floats, probability: Floats) -> CostDistribution:
    mean = float(probability @ costs)
    tail = None if plan.risk is None else tail_weights(costs, tail_limits(probability, plan.risk.tail))
    return CostDistribution(
        mean=round(mean, 6),
        standard_deviation=round(math.sqrt(probability @ (costs - mean) ** 2), 6),
        min=round(float(costs.min()), 6),
        **_quantiles(costs, probability, (5, 10, 25, 50, 75, 90, 95)),
        max=round(float(costs.max()), 6),
        tail_mean=None if tail is None else round(float(tail @ costs), 6),
        confidence_interval=confidence_interval(costs, probability),
    )
