"""A plan's scenarios as people per period, whether they are listed, drawn from a forecast or given as arrivals."""

import math
from dataclasses import dataclass

import numpy as np

from app.planning.core.documents import per_period
from app.planning.core.kind import once_per_plan
from app.planning.shifts.arrays import Floats
from app.planning.shifts.erlang import Traffic, agents_needed, people_for
from app.planning.shifts.schema import Forecast, Queue, ShiftsPlan


@dataclass(frozen=True)
class Calls:
    """The arrivals of a plan with a queue."""

    queue: Queue
    arrivals: Floats
    """With a row for each scenario and a column for each period."""
    traffic: Traffic
    shrinkage: Floats
    """By period."""

    def people_needed(self, level: float) -> Floats:
        return people_for(agents_needed(self.traffic, self.queue, level), self.shrinkage)


@dataclass(frozen=True)
class Scenarios:
    names: list[str]
    probability: Floats
    people: Floats
    """The people needed, with a row for each scenario and a column for each period."""
    to_cover: Floats
    """The people who must be at work, or be paid for as uncovered. Only `meet_service_level` makes them fewer."""
    calls: Calls | None


def meets_service_level(plan: ShiftsPlan) -> bool:
    return plan.queue is not None and plan.queue.meet_service_level


def uncovered_prices(plan: ShiftsPlan) -> float | list[float] | None:
    """None where `Scenarios.to_cover` must be covered."""
    return None if meets_service_level(plan) else plan.uncovered_hourly_cost


def size(plan: ShiftsPlan) -> int:
    """As `Kind.size`. Scenarios are handled as arrays, so about 50 of their periods make the work of one cell."""
    if plan.forecast is not None:
        return plan.forecast.count * len(plan.forecast.demand) // 50
    return sum(len(scenario.demand) for scenario in plan.scenarios or ()) // 50


@once_per_plan
def scenarios_of(plan: ShiftsPlan) -> Scenarios:
    if plan.forecast is not None:
        demand = draw(plan.forecast)
        names, weights = [str(s + 1) for s in range(len(demand))], np.ones(len(demand))
    else:
        listed = plan.scenarios or []
        demand = np.array([scenario.demand for scenario in listed], dtype=np.float64)
        names = [scenario.name or str(s + 1) for s, scenario in enumerate(listed)]
        weights = np.array([1.0 if scenario.probability is None else scenario.probability for scenario in listed])
    if (queue := plan.queue) is None:
        return Scenarios(names, weights / weights.sum(), people := demand.round(9), people, None)
    calls = _calls(plan, queue, demand)
    to_cover = people = calls.people_needed(queue.service_level)
    if queue.meet_service_level:
        least = queue.min_period_service_level
        to_cover = np.zeros(people.shape) if least is None else calls.people_needed(least)
    return Scenarios(names, weights / weights.sum(), people, to_cover, calls)


def _calls(plan: ShiftsPlan, queue: Queue, arrivals: Floats) -> Calls:
    periods, own = arrivals.shape[1], [scenario.handling_seconds for scenario in plan.scenarios or ()]
    times = [each or queue.handling_seconds for each in own] if any(own) else [queue.handling_seconds]
    handling = np.array([per_period(each, periods) for each in times], dtype=np.float64)
    shrinkage = np.array(per_period(queue.shrinkage, periods), dtype=np.float64)
    return Calls(queue, arrivals, Traffic.of(arrivals, handling, plan.period_minutes), shrinkage)


def draw(forecast: Forecast) -> Floats:
    """NumPy keeps the stream of `RandomState` fixed, so a stored plan means the same scenarios in every release."""
    swing = np.random.RandomState(forecast.seed).standard_normal((forecast.count, len(forecast.demand)))
    fresh = math.sqrt(1 - forecast.correlation**2)
    for t in range(1, swing.shape[1]):
        swing[:, t] = forecast.correlation * swing[:, t - 1] + fresh * swing[:, t]
    return np.asarray(np.maximum(0.0, np.round(np.array(forecast.demand) * (1 + forecast.spread * swing))))
