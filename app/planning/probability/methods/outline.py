"""Sequences a job: a first plan, the exact method, the two plans to compare with, then other service levels."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from app.planning.core.kind import PlanT, SolutionT
from app.planning.core.result import relative_gap
from app.planning.core.search import Search
from app.planning.probability.evaluation.comparison import compared
from app.planning.probability.evaluation.programme import Row
from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.methods.formulation import is_open_ended, keep_rows_with
from app.planning.probability.methods.job import AnyJob, ChanceJob, ModelResult, Translation
from app.planning.probability.methods.outer_approximation import close_gap
from app.planning.probability.methods.relaxation import Relaxation
from app.planning.probability.methods.safety_factors import FIRST_GAP, first_plan
from app.planning.probability.methods.sweep import sweep, time_for_own_level
from app.planning.probability.report import ChanceReport, SimplerPlan
from app.planning.solvers.mip_model import Abandoned

COMPARISON_SHARE = 0.05
"""The share of the time limit for each simpler plan. With time to spare, each gets as long as the search took."""

COMPARABLE_GAP = 0.01
"""A plan that may be further than this from its own optimum would overstate the gain, so none is given."""

SIMPLE_PLANS: dict[str, Callable[[Row, Floats], Floats]] = {
    "worst_case": lambda row, weights: row.terms.pessimistic(weights),
    "means": lambda row, weights: np.zeros(len(weights)),
}


def run_job(search: Search[PlanT, SolutionT], translation: Translation[PlanT, SolutionT]) -> None:
    job, simple = ChanceJob(search, translation), dict[str, ModelResult]()
    nothing = np.clip(0.0, job.programme.lower, job.programme.upper)  # doing nothing is often allowed
    if not is_open_ended(job.programme):
        job.offer(nothing)
    with time_for_own_level(search):
        share = COMPARISON_SHARE * search.remaining
        with search.within(search.remaining - 2 * share * bool(job.programme.uncertain)):
            infeasible = optimise(job)
        if search.best is None and all(warning.code != "unbounded" for warning in search.warnings):
            job.offer(nothing)  # only now, since an objective without an end gets a warning and no plan
        report = translation.explain(search) if infeasible else ChanceReport()
        if infeasible:
            search.prove_infeasible(report)
        if job.programme.uncertain:
            share = max(share, min(search.elapsed, search.remaining / 2))
            with suppress(Abandoned):
                for name in SIMPLE_PLANS:
                    simple[name] = _simple_plan(job, name, share, search.options.gap)
    if (points := sweep(search, partial(solve_alone, translation=translation), translation.at_level)) is not None:
        report.service_levels = points
    if simple:
        report.comparison = {name: _described(job, found) for name, found in simple.items()}
    if infeasible:
        search.prove_infeasible(report)
    search.add_findings(**report.model_dump(include={"service_levels", "comparison"}, exclude_unset=True))


def solve_alone(search: Search[PlanT, SolutionT], translation: Translation[PlanT, SolutionT]) -> None:
    """The best plan, with nothing to explain it or compare it with."""
    if optimise(ChanceJob(search, translation)):
        search.prove_infeasible(ChanceReport())


def optimise(job: AnyJob) -> bool:
    """Run the job's method. Returns whether the plan is proved infeasible."""
    with suppress(Abandoned):
        job.search.dispatch(job, Relaxation(job.programme))
    return job.infeasible


def auto(job: AnyJob, relaxation: Relaxation) -> None:
    _find_first_plan(job, relaxation, 0.04, max(FIRST_GAP, job.search.options.gap))
    _solve_exactly(job, relaxation)


def fast(job: AnyJob, relaxation: Relaxation) -> None:
    if not _find_first_plan(job, relaxation, 0.25, job.search.options.gap):
        _solve_exactly(job, relaxation)


def _find_first_plan(job: AnyJob, relaxation: Relaxation, share: float, gap: float) -> bool:
    seconds = share * job.search.remaining
    return bool(relaxation.margins) and (
        first_plan(job, relaxation, seconds, gap) or _simple_plan(job, "worst_case", seconds, FIRST_GAP).valid
    )


def _solve_exactly(job: AnyJob, relaxation: Relaxation) -> None:
    search, job.infeasible = job.search, close_gap(job, relaxation)
    if not job.infeasible and not search.should_stop() and search.remaining > 0.2 * search.options.time_limit:
        _warn_of_open_gap(search, relaxation)


def _warn_of_open_gap(search: Search[Any, Any], relaxation: Relaxation) -> None:
    if any(warning.code in ("unbounded", "gap_not_closed") for warning in search.warnings):
        return
    if not relaxation.proves:
        cause = "some plans lie so near the target that the limits on their probability cannot decide"
    elif relaxation.programme.whole.all():
        cause = "the solver's tolerances, or a variable without a max, leave nothing more to cut"
    else:
        cause = "continuous variables meet a joint probability, or laws that are not bell-shaped"
    message = f"The search ended without a proof: {cause}. Every figure is true, but a better plan may exist."
    search.warn("gap_not_closed", message)


def _simple_plan(job: AnyJob, name: str, seconds: float, gap: float) -> ModelResult:
    rules = partial(keep_rows_with, deviation=SIMPLE_PLANS[name])
    return job.run(job.programme, rules, seconds, gap, for_comparison=True)


def _described(job: AnyJob, found: ModelResult) -> SimplerPlan:
    search = job.search
    if found.point is None or found.boxed:
        return compared(search, "unknown" if found.boxed else found.status)
    cost = float(job.programme.cost @ found.point)
    chance, solution = job.programme.joint_chance(found.point), job.translation.solution(search.plan, found.point)
    entry = compared(search, found.status, search.sign * cost * job.programme.unit, chance, solution)
    near = found.status == "optimal" or (found.bound is not None and relative_gap(cost, found.bound) <= COMPARABLE_GAP)
    return entry if near else entry.model_copy(update={"gain": None})
