"""Rows whose samples are paired hold in all but a share of the observations. This model of them is exact."""

import math
from collections.abc import Sequence

import numpy as np

from app.planning.probability.evaluation.sums import least_accepted
from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.methods.formulation import Formulation, reach
from app.planning.probability.methods.margin import Margin
from app.planning.solvers.mip_model import Linear, total

MOST_COMPARED = 2e7
"""The most pairs of observations times columns that are compared to tighten the model."""


def fail_in_few_observations(model: Formulation, margins: Sequence[Margin]) -> None:
    paired = [margin for margin in margins if margin.row.terms.observed is not None]
    for margin in paired:
        if margin.row.level is not None and margin.exact is None:
            _fail_together(model, [margin], margin.row.level)
    if paired and model.programme.joint is not None:
        _fail_together(model, paired, model.programme.joint)


def _fail_together(model: Formulation, margins: Sequence[Margin], level: float) -> None:
    failing: list[Linear] = []
    for margin in margins:
        row, observed = margin.row, margin.row.terms.observed
        assert observed is not None
        allowed = len(observed) - math.ceil(least_accepted(level) * len(observed))
        failing = failing or [model.variable(1, whole=True) for _ in observed]
        spare = row.limit - model.mean_load(row)
        excesses = _largest_excess(model, margin, observed, allowed)
        for line, fails, excess in zip(observed, failing, excesses.tolist(), strict=True):
            if excess < math.inf:
                model.require(model.sum_of(row, line.__mul__) <= spare + max(excess, 0.0) * fails)
    model.require(total(failing) <= allowed)


def _largest_excess(model: Formulation, margin: Margin, observed: Floats, allowed: int) -> Floats:
    """By how much each observation can break the row, given that one of any `allowed + 1` others keeps it."""
    row, programme = margin.row, model.programme
    places = {column: place for place, column in enumerate(row.columns.tolist())}
    loads = np.tile(row.factors, (len(observed), 1))
    held = np.flatnonzero(row.scale)
    loads[:, [places[holder] for holder in row.holders[held].tolist()]] += observed[:, held] * row.scale[held]
    limits, ends = row.limit - observed @ row.offset, (programme.lower[row.columns], programme.upper[row.columns])
    deviations = observed @ row.offset + reach(loads - row.factors, *ends)
    excess = np.minimum(reach(loads, *ends) - limits, deviations - margin.least(programme))
    if len(observed) * loads.size <= MOST_COMPARED:
        sizes = np.maximum(np.abs(loads).sum(axis=1), 1e-100)
        for k, (load, limit) in enumerate(zip(loads, limits, strict=True)):
            ratio = np.minimum(sizes[k] / sizes, 1e3)
            alike = reach(load - loads, *ends) - (limit - limits)
            scaled = reach(load - ratio[:, None] * loads, *ends) - (limit - ratio * limits)
            excess[k] = min(excess[k], np.sort(np.minimum(alike, scaled))[allowed])
    return np.asarray(excess)
