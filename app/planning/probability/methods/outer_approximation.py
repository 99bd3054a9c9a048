"""The exact method, an outer approximation: solve a relaxation, check its plan, cut that off if it fails, and repeat.

A chance constraint P(load(x) <= limit) >= p holds exactly when

    mean load(x) + margin(x) <= limit,    with margin(x) the p-quantile of load(x) - mean load(x).

The relaxation has a lower estimate of each margin, so its optimum is a bound, and is optimal once it passes the check.
"""

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from app.planning.probability.methods.job import FAR, AnyJob, ModelResult
from app.planning.probability.methods.relaxation import Relaxation
from app.planning.probability.methods.safety_factors import repair
from app.planning.solvers.mip_model import Abandoned


class CutParameters(NamedTuple):
    first_gap: float = 0.002  # of the first relaxations, whose plans are likely to be cut off anyway
    plans_per_round: int = 5  # failed plans that give cuts; more mean fewer rounds, on larger models


PARAMETERS = CutParameters()


def close_gap(job: AnyJob, relaxation: Relaxation) -> bool:
    """Returns whether the plan is proved infeasible."""
    search, wanted = job.search, 0.9 * job.search.options.gap
    gap = max(PARAMETERS.first_gap, wanted) if relaxation.margins else wanted
    narrowed_for, rounds = None, 0
    while not search.should_stop():
        if narrowed_for != job.cost_to_beat:
            narrowed_for = job.cost_to_beat
            _narrow(job, relaxation)
        share, rounds = 0.1 * search.remaining, rounds + 1
        seconds = search.remaining * (0.7 if _may_mislead(job, relaxation) else 1.0)
        rules = partial(relaxation.tighten, factors={})
        found = job.run(relaxation.programme, rules, seconds, gap, proves=relaxation.proves, patience=share)
        if found.status == "infeasible":
            return search.best is None and relaxation.proves and not found.boxed
        if found.point is None or search.should_stop():
            if found.point is None and seconds >= search.remaining > 0.5 * seconds:
                return False  # the solver failed, and would again
            continue
        if found.valid and found.boxed:
            _warn_of_missing_limits(job)
            return False
        if found.valid and found.doubted:
            return False
        changed = False
        for point in found.rejected[-PARAMETERS.plans_per_round :]:
            changed |= not search.should_stop() and relaxation.learn(point)
        if not found.valid and (not changed or _worth_repair(job, found, gap, rounds)):
            repair(job, relaxation, found.point, share, gap)
        if found.status == "optimal" and (found.valid or not changed):
            if gap <= wanted and (found.valid or job.precise):
                return False
            job.precise |= gap <= wanted
            gap = wanted
        elif (left := search.gap) is not None:
            gap = max(min(gap, left / 3), wanted)
    return False


def _warn_of_missing_limits(job: AnyJob) -> None:
    """A valid plan at `FAR` shows that there is no end only if the rows' own limits lie well before that."""
    rows = (row for row in job.programme.rows if row.sizes.any())
    if all(abs(row.limit) <= 1e-3 * FAR * row.sizes[row.sizes > 1e-15 * row.sizes.max()].min() for row in rows):
        job.search.warn("unbounded", "The objective can improve without end. Limit the variables with min or max.")
    else:
        message = f"The search ended without a proof: values reach {FAR:,.0f}. Limit the variables with min or max."
        job.search.warn("gap_not_closed", message)


def _narrow(job: AnyJob, relaxation: Relaxation) -> None:
    search = job.search
    spared = 0.8 * search.remaining
    with suppress(Abandoned):
        relaxation.narrow(job.cost_to_beat, lambda: search.remaining - spared)


def _may_mislead(job: AnyJob, relaxation: Relaxation) -> bool:
    """CBC shows its plan only at the end, so time is kept for the case that the plan fails its check."""
    inexact = any(margin.exact is None for margin in relaxation.margins) or job.programme.joint is not None
    return job.search.solver == "cbc" and inexact and job.search.remaining > 2


def _worth_repair(job: AnyJob, found: ModelResult, gap: float, rounds: int) -> bool:
    """After a slow round, and otherwise ever more seldom, since cutting alone usually ends a small plan sooner."""
    if not job.programme.whole.all() or found.status != "optimal":
        return True
    return math.log2(rounds).is_integer() and (job.search.gap or math.inf) > gap
