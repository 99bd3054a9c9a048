"""A job on a plan with uncertain items: the search, its stress test, and the price of protection."""

from app.planning.lot_sizing.evaluation.scenarios import (
    demand_set,
    minimizes_worst_case,
    states_uncertainty,
    uncertain_items,
)
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.robust.minimize import SolveForForecast, adapt_to_budget, minimize_worst_case
from app.planning.lot_sizing.methods.robust.progress import offer_tested, testing_progress
from app.planning.lot_sizing.methods.robust.stress_test import StressTest, likely_seconds
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.uncertainty.protection import price_of_protection, time_for_own_plan

MOST_FOR_STRESS_TESTS = 0.3
"""The share of the time limit that a search for the forecast gives up at most."""


def solve_with_uncertainty(search: LotSearch, solve: SolveForForecast) -> None:
    """`solve` is the job's method, which knows nothing of uncertainty."""
    if not states_uncertainty(search.plan):
        if search.options.budget_factors:
            search.warn("no_uncertainty", "No item has a budget to multiply.", "budget_factors")
        solve(search)
    elif minimizes_worst_case(search.plan):
        with time_for_own_plan(search):
            minimize_worst_case(search, solve)
        price_of_protection(search, lambda point: adapt_to_budget(point, solve), _with_budgets_times)
    else:
        test, tests = StressTest(search), 1 + len(search.options.budget_factors or ())
        seconds = max(search.remaining - tests * likely_seconds(search), _least_share(search))
        with search.within(seconds), testing_progress(search, search, test):
            solve(search)
        if search.best is not None:
            with time_for_own_plan(search):
                offer_tested(search, test.run(search.best.solution))
            price_of_protection(search, _test_start, _with_budgets_times)


def with_evidence(search: LotSearch, solution: LotSizingSolution) -> LotSizingSolution:
    return StressTest(search).run(solution)


def _least_share(search: LotSearch) -> float:
    return (1 - MOST_FOR_STRESS_TESTS) * search.remaining


def _test_start(search: LotSearch) -> None:
    if search.start is not None:
        search.offer(with_evidence(search, search.start))


def _with_budgets_times(plan: LotSizingPlan, factor: float) -> tuple[LotSizingPlan, float]:
    """And the sum of those budgets."""
    sets, changed = {item.id: demand_set(item) for item in uncertain_items(plan)}, plan
    if factor != 1:
        limits = {
            i: {"budget": s.budget * factor, "cumulative_deviation": s.deviation.tolist()} for i, s in sets.items()
        }
        changed = plan.model_copy(
            update={"items": [item.model_copy(update=limits.get(item.id)) for item in plan.items]}
        )
    return changed, round(sum(each.budget * factor for each in sets.values()), 9)
