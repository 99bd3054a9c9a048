"""The exact method: solve the relaxation, check its plan, cut that off if it fails, and solve again."""

import math
from contextlib import suppress
from functools import partial

from app.planning.probability.methods.job import FAR, AnyWork, Found
from app.planning.probability.methods.relaxation import Relaxation
from app.planning.probability.methods.safety_factors import repair
from app.planning.solvers.mip_model import Abandoned

FIRST_GAP = 0.002
LEARNT_PER_ROUND = 5


def close_gap(work: AnyWork, relaxation: Relaxation) -> bool:
    """Returns whether the plan is proved infeasible."""
    search, wanted = work.search, 0.9 * work.search.options.gap
    gap = max(FIRST_GAP, wanted) if relaxation.margins else wanted
    narrowed_for, rounds = None, 0
    while not search.should_stop():
        if narrowed_for != work.cost_to_beat:
            narrowed_for = work.cost_to_beat
            _narrow(work, relaxation)
        share, rounds = 0.1 * search.remaining, rounds + 1
        seconds = search.remaining * (0.7 if _may_mislead(work, relaxation) else 1.0)
        rules = partial(relaxation.tighten, surcharges={})
        found = work.run(relaxation.programme, rules, seconds, gap, proves=relaxation.proves, patience=share)
        if found.status == "infeasible":
            return search.best is None and relaxation.proves and not found.boxed
        if found.point is None or search.should_stop():
            if found.point is None and seconds >= search.remaining > 0.5 * seconds:
                return False  # the solver failed, and would again
            continue
        if found.valid and found.boxed:
            _warn_of_missing_limits(work)
            return False
        if found.valid and found.doubted:
            return False
        changed = False
        for point in found.rejected[-LEARNT_PER_ROUND:]:
            changed |= not search.should_stop() and relaxation.learn(point)
        if not found.valid and (not changed or _worth_repair(work, found, gap, rounds)):
            repair(work, relaxation, found.point, share, gap)
        if found.status == "optimal" and (found.valid or not changed):
            if gap <= wanted and (found.valid or work.precise):
                return False
            work.precise |= gap <= wanted
            gap = wanted
        elif (left := search.gap) is not None:
            gap = max(min(gap, left / 3), wanted)
    return False


def _warn_of_missing_limits(work: AnyWork) -> None:
    """A valid plan at `FAR` shows that there is no end only if the rows' own limits lie well before that."""
    rows = (row for row in work.programme.rows if row.sizes.any())
    if all(abs(row.limit) <= 1e-3 * FAR * row.sizes[row.sizes > 1e-15 * row.sizes.max()].min() for row in rows):
        work.search.warn("unbounded", "The objective can improve without end. Limit the variables with min or max.")
    else:
        message = f"The search ended without a proof: values reach {FAR:,.0f}. Limit the variables with min or max."
        work.search.warn("gap_not_closed", message)


def _narrow(work: AnyWork, relaxation: Relaxation) -> None:
    search = work.search
    spared = 0.8 * search.remaining
    with suppress(Abandoned):
        relaxation.narrow(work.cost_to_beat, lambda: search.remaining - spared)


def _may_mislead(work: AnyWork, relaxation: Relaxation) -> bool:
    """CBC shows its plan only at the end, so time is kept for the case that the plan fails its check."""
    inexact = any(margin.exact is None for margin in relaxation.margins) or work.programme.joint is not None
    return work.search.solver == "cbc" and inexact and work.search.remaining > 2


def _worth_repair(work: AnyWork, found: Found, gap: float, rounds: int) -> bool:
    """After a slow round, and otherwise ever more seldom, since cutting alone usually ends a small plan sooner."""
    if not work.programme.whole.all() or found.status != "optimal":
        return True
    return math.log2(rounds).is_integer() and (work.search.gap or math.inf) > gap
