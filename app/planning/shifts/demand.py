"""A plan's scenarios as people per period, whether they are listed, drawn from a forecast or given as arrivals."""

import math
from dataclasses import dataclass

import numpy as np

from app.planning.core.kind import once_per_plan
from app.planning.shifts.arrays import Floats
from app.planning.shifts.erlang import people_needed
from app.planning.shifts.schema import Forecast, ShiftsPlan


@dataclass(frozen=True)
class Scenarios:
    names: list[str]
    probability: Floats
    people: Floats
    """The people needed, with a row for each scenario and a column for each period."""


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
    people = demand if plan.queue is None else people_needed(demand, plan.queue, plan.period_minutes)
    return Scenarios(names, weights / weights.sum(), people.round(9))


def draw(forecast: Forecast) -> Floats:
    """NumPy keeps the stream of `RandomState` fixed, so a stored plan means the same scenarios in every release."""
    swing = np.random.RandomState(forecast.seed).standard_normal((forecast.count, len(forecast.demand)))
    fresh = math.sqrt(1 - forecast.correlation**2)
    for t in range(1, swing.shape[1]):
        swing[:, t] = forecast.correlation * swing[:, t - 1] + fresh * swing[:, t]
    return np.asarray(np.maximum(0.0, np.round(np.array(forecast.demand) * (1 + forecast.spread * swing))))
