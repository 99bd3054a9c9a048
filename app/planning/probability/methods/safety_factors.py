"""Valid plans soon: raise a safety factor on every uncertain coefficient until the model's best plan holds.

    sum over terms j of (mean[j] + min(factor * standard deviation[j], worst deviation[j])) * x[j] <= limit

This is the fast algorithm of Klopfenstein (2008), with a margin that grows with the load in place of a fixed one. It
needs no whole numbers in the data, and leaves an empty row, such as that of a closed site, free of any margin.
"""

import statistics
from functools import partial

import numpy as np

from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.methods.formulation import Formulation, keep_linear_rows
from app.planning.probability.methods.job import AnyJob
from app.planning.probability.methods.margin import Margin
from app.planning.probability.methods.relaxation import Relaxation, SafetyFactors

MOST_ROUNDS = 12
"""The most times that the factors are raised. Later rounds raise them further than the last plan needed."""

FIRST_GAP = 0.003
"""The gap to which `auto` solves these models. A smaller one delays the first valid plan."""

_NUDGE = 1e-7


def first_plan(job: AnyJob, relaxation: Relaxation, seconds: float, gap: float) -> bool:
    """Says whether it found one. Each model is as simple as the plan on means, and the first is that or the start."""
    search, factors = job.search, dict[Margin, float]()
    rules = partial(_with_factors, relaxation, factors)
    point = None if search.start is None else job.translation.point(search.plan, search.start)
    for done in range(MOST_ROUNDS):
        if point is not None:
            fitting = _fitting(relaxation, np.clip(point, job.programme.lower, job.programme.upper))
            for margin, needed in fitting.items():
                if needed > (before := factors.get(margin, 0.0)):
                    factors[margin] = needed + max(done - 1, 0) * (needed - before + 0.01 * needed) + _NUDGE
        found = job.run(job.programme, rules, seconds, gap)
        if found.status == "unknown" and found.point is None and not search.should_stop():
            seconds = max(seconds, search.remaining / 3)
            found = job.run(job.programme, rules, seconds, gap)
        if found.valid or found.point is None or search.should_stop():
            return found.valid
        point = found.point
    return False


def _fitting(relaxation: Relaxation, x: Floats) -> dict[Margin, float]:
    """The factor that would give each row its true margin at this plan. Empty rows take the usual one."""
    fitting = {
        margin: (short + margin.row.slack(x)) / spread
        for margin, short in relaxation.shortages(x).items()
        if (spread := _spread(margin, x)) > 0
    }
    usual = statistics.median(fitting.values()) if fitting else 0.0
    return {margin: fitting.get(margin, usual) for margin in relaxation.margins}


def _with_factors(relaxation: Relaxation, factors: SafetyFactors, model: Formulation) -> None:
    keep_linear_rows(model)
    for margin in relaxation.margins:
        alone = model.programme.joint is None or len(relaxation.margins) == 1
        figure = margin.exact if margin.exact and alone else partial(_addition, margin, factors.get(margin, 0.0))
        model.require(model.mean_load(margin.row) + model.sum_of(margin.row, figure) <= margin.row.limit)


def _addition(margin: Margin, factor: float, weights: Floats) -> Floats:
    terms = margin.row.terms
    return np.minimum(factor * terms.spread(weights), terms.worst(weights))


def repair(job: AnyJob, relaxation: Relaxation, x: Floats, seconds: float, gap: float) -> None:
    """Look for a valid plan near the relaxation's best, by adding what that one lacked."""
    factors = dict[Margin, float]()
    for done in range(MOST_ROUNDS // 2):
        for margin, short in relaxation.shortages(x).items():
            if short > -_NUDGE * (spread := _spread(margin, x)) and spread > 0:
                factors[margin] = factors.get(margin, 0.0) + 2**done * (max(short, 0.0) / spread + _NUDGE)
        found = job.run(relaxation.programme, partial(relaxation.tighten, factors=factors), seconds, gap)
        if found.valid or found.point is None or job.search.should_stop():
            return
        relaxation.learn(x := found.point)


def _spread(margin: Margin, x: Floats) -> float:
    return float(margin.row.terms.spread(margin.row.weights(x)).sum())
