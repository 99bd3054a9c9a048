"""Valid plans soon: add to every uncertain coefficient until the model's best plan holds.

This is the thesis's fast algorithm, with a margin that grows with the load in place of a fixed one. It needs no
whole numbers in the data, and leaves an empty row, such as that of a closed site, free of any margin.
"""

import statistics
from functools import partial

import numpy as np

from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.methods.formulation import Formulation, keep_linear_rows
from app.planning.probability.methods.job import AnyWork
from app.planning.probability.methods.margin import Margin
from app.planning.probability.methods.relaxation import Relaxation, Surcharges

MOST_ROUNDS = 12
FIRST_GAP = 0.003
_NUDGE = 1e-7


def first_plan(work: AnyWork, relaxation: Relaxation, seconds: float, gap: float) -> bool:
    """Says whether it found one. Each model is as simple as the plan on means, and the first is that or the start."""
    search, surcharges = work.search, dict[Margin, float]()
    rules = partial(_with_surcharges, relaxation, surcharges)
    point = None if search.start is None else work.variant.point(search.plan, search.start)
    for done in range(MOST_ROUNDS):
        if point is not None:
            fitting = _fitting(relaxation, np.clip(point, work.programme.lower, work.programme.upper))
            for margin, needed in fitting.items():
                if needed > (before := surcharges.get(margin, 0.0)):
                    surcharges[margin] = needed + max(done - 1, 0) * (needed - before + 0.01 * needed) + _NUDGE
        found = work.run(work.programme, rules, seconds, gap)
        if found.status == "unknown" and found.point is None and not search.should_stop():
            seconds = max(seconds, search.remaining / 3)
            found = work.run(work.programme, rules, seconds, gap)
        if found.valid or found.point is None or search.should_stop():
            return found.valid
        point = found.point
    return False


def _fitting(relaxation: Relaxation, x: Floats) -> dict[Margin, float]:
    """The surcharge that would give each row its true margin at this plan. Empty rows take the usual one."""
    fitting = {
        margin: (short + margin.row.slack(x)) / spread
        for margin, short in relaxation.shortages(x).items()
        if (spread := _spread(margin, x)) > 0
    }
    usual = statistics.median(fitting.values()) if fitting else 0.0
    return {margin: fitting.get(margin, usual) for margin in relaxation.margins}


def _with_surcharges(relaxation: Relaxation, surcharges: Surcharges, model: Formulation) -> None:
    keep_linear_rows(model)
    for margin in relaxation.margins:
        alone = model.programme.joint is None or len(relaxation.margins) == 1
        figure = margin.exact if margin.exact and alone else partial(_surcharge, margin, surcharges.get(margin, 0.0))
        model.require(model.mean_load(margin.row) + model.sum_of(margin.row, figure) <= margin.row.limit)


def _surcharge(margin: Margin, factor: float, weights: Floats) -> Floats:
    terms = margin.row.terms
    return np.minimum(factor * terms.spread(weights), terms.worst(weights))


def repair(work: AnyWork, relaxation: Relaxation, x: Floats, seconds: float, gap: float) -> None:
    """Look for a valid plan near the relaxation's best, by adding what that one lacked."""
    surcharges = dict[Margin, float]()
    for done in range(MOST_ROUNDS // 2):
        for margin, short in relaxation.shortages(x).items():
            if short > -_NUDGE * (spread := _spread(margin, x)) and spread > 0:
                surcharges[margin] = surcharges.get(margin, 0.0) + 2**done * (max(short, 0.0) / spread + _NUDGE)
        found = work.run(relaxation.programme, partial(relaxation.tighten, surcharges=surcharges), seconds, gap)
        if found.valid or found.point is None or work.search.should_stop():
            return
        relaxation.learn(x := found.point)


def _spread(margin: Margin, x: Floats) -> float:
    return float(margin.row.terms.spread(margin.row.weights(x)).sum())
