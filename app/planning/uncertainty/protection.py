"""The price of protection: the same plan solved for several budgets, within one job."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from app.planning.core.kind import PlanT, SolutionT
from app.planning.core.result import WorstCase
from app.planning.core.search import Search
from app.planning.uncertainty.report import BothCosts, ProtectionPoint


def both_costs(worst: WorstCase | None) -> BothCosts | None:
    if worst is None:
        return None
    return BothCosts(
        forecast_cost=worst.forecast_cost,
        worst_cost=worst.objective,
        worst_cost_bound=worst.bound,
        worst_cost_proved=worst.proved,
    )


def price_of_protection(
    search: Search[PlanT, SolutionT],
    solve: Callable[[Search[PlanT, SolutionT]], None],
    with_budget_times: Callable[[PlanT, float], tuple[PlanT, float]],
) -> None:
    """Add a point to the report for each of the job's `budget_factors`. They share the time that is left.

    `solve` gets a search whose start is the job's own solution.
    """
    factors = sorted(set(search.options.budget_factors or ()))
    if not factors or search.best is None:
        return
    points = []
    for done, factor in enumerate(factors):
        plan, budget = with_budget_times(search.plan, factor)
        point = search
        if plan != search.plan:
            if search.remaining <= 0:
                continue
            point = search.aside(plan, search.remaining / (len(factors) - done), search.options.gap)
            point.start = search.best.solution
            solve(point)
        if point.best is not None and (costs := both_costs(point.best.evaluation.worst_case)):
            outcome = point.result(report=False).without_evidence().model_dump(include={"status", "gap", "solution"})
            points.append(ProtectionPoint(budget_factor=factor, budget=budget, **dict(costs), **outcome))
    if len(points) < len(factors):
        message = f"There was no time for {len(factors) - len(points)} of the {len(factors)} budgets."
        search.warn("budgets_left_out", message, "budget_factors")
    search.add_findings(price_of_protection=points)


def time_for_own_plan(search: Search[PlanT, SolutionT]) -> AbstractContextManager[None]:
    """Keeps half the time for the other budgets, if the job has any."""
    return search.within(search.remaining / 2 if search.options.budget_factors else search.remaining)
