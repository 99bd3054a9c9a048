"""Sequences a robust lot-sizing job: a first plan, the plan for the forecast, the chosen method, then other budgets."""

from contextlib import suppress

import numpy as np

from app.planning.robust_lot_sizing.methods import COMPACT, EXTENDED_BENDERS
from app.planning.robust_lot_sizing.methods.job import RobustJob, RobustSearch
from app.planning.robust_lot_sizing.schema import RobustPlan, RobustSolution
from app.planning.solvers.mip_model import Abandoned
from app.planning.uncertainty.protection import both_costs, price_of_protection, time_for_own_plan


def solve(search: RobustSearch) -> None:
    with time_for_own_plan(search):
        _solve(search)
    price_of_protection(search, _solve, _with_budget_times)


def with_evidence(search: RobustSearch, solution: RobustSolution) -> RobustSolution:
    job = RobustJob(search)
    if len(solution.production) != job.instance.periods:
        return solution
    worst = job.worst(np.array(solution.production) / job.instance.unit, share=1.0)
    return job.with_evidence(solution.production, worst)


def warm_up() -> None:
    """Importing this module has loaded the solvers, and nothing here is compiled."""


def _solve(search: RobustSearch) -> None:
    job, forecast_plan = RobustJob(search), None
    if search.method in (EXTENDED_BENDERS, COMPACT) and not job.graph.exact:
        _warn_of_inexact_graph(job)
    _offer_first_plans(job)
    with suppress(Abandoned):
        master = job.master()
        if (planned := job.plan(master, share=0.3)) is not None:
            master.add_scenario(job.separate(planned.production).scenario)
            forecast_plan = both_costs(job.latest.worst_case)
        search.dispatch(job, master, job.best if planned is None else planned.production)
    search.add_findings(
        adversary="budget_graph" if job.graph.exact else "mip", forecast_plan=forecast_plan, rounds=job.rounds
    )


def _offer_first_plans(job: RobustJob) -> None:
    """One that follows the forecast as closely as it can, and the job's start cut to the plan's limits."""
    instance, start = job.instance, job.search.start
    production, supply = np.zeros(instance.periods), instance.opening
    for t, level in enumerate(instance.demand.forecast):
        wanted = level - supply if level - supply > instance.demand.noise else 0.0
        production[t] = min(max(wanted, instance.least[t]), instance.most[t])
        supply += production[t]
    job.offer(production, share=0.0)
    if start is not None:
        given = start.production[: instance.periods]
        production[: len(given)] = np.array(given) / instance.unit
        job.offer(np.clip(production, instance.least, instance.most), share=0.2)


def _warn_of_inexact_graph(job: RobustJob) -> None:
    if job.graph.sound:
        cause = "the deviations and the budget have no common step that keeps the graph small enough"
    else:
        cause = "the intervals of neighbouring periods overlap"
    message = (
        f"The method {job.search.options.method} is not exact for this plan: {cause}. "
        "The worst cost is true, but a better plan may exist. The methods auto and benders are exact."
    )
    job.search.warn("method_not_exact", message, "cumulative_deviation")


def _with_budget_times(plan: RobustPlan, factor: float) -> tuple[RobustPlan, float]:
    budget = float(int(plan.budget * factor + 1e-9)) if plan.budget_type == "periods" else plan.budget * factor
    return plan.model_copy(update={"budget": budget}), budget
