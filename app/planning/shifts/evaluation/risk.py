"""The objective as a weighted mean of the scenarios' costs."""

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.schema import Risk


def tail_limits(probability: Floats, tail: float) -> Floats:
    """The largest share of the tail that each scenario can fill."""
    return np.ones_like(probability) if tail == 0 else np.minimum(probability, tail) / tail


def tail_weights(costs: Floats, limits: Floats) -> Floats:
    """Weights that add up to 1, given to the dearest scenarios first."""
    order = np.argsort(-costs, kind="stable")
    weights = np.empty_like(limits)
    weights[order] = np.diff(np.minimum(np.cumsum(limits[order]), 1.0), prepend=0.0)
    return weights


def objective_weights(costs: Floats, probability: Floats, risk: Risk | None) -> Floats:
    if risk is None:
        return probability
    return (1 - risk.weight) * probability + risk.weight * tail_weights(costs, tail_limits(probability, risk.tail))
