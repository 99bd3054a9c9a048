"""A job on a plan with uncertain items: the search, its stress test, and the price of protection."""

from app.planning.lot_sizing.evaluation.scenarios import minimizes_worst_case, states_uncertainty, uncertain_items
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.robust.minimize import SolveForForecast, adapt_to_budget, minimize_worst_case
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
        tests = 1 + len(search.options.budget_factors or ())
        with search.within(max(search.remaining - tests * likely_seconds(search), _least_share(search))):
            solve(search)
        if search.best is not None:
            with time_for_own_plan(search):
                _offer_tested(search, search.best.solution)
            price_of_protection(search, lambda point: _offer_tested(point, point.start), _with_budgets_times)


def with_evidence(search: LotSearch, solution: LotSizingSolution) -> LotSizingSolution:
    return StressTest(search).run(solution)


def _least_share(search: LotSearch) -> float:
    return (1 - MOST_FOR_STRESS_TESTS) * search.remaining


def _offer_tested(search: LotSearch, solution: LotSizingSolution | None) -> None:
    if solution is not None:
        findings = search.best.findings if search.best else {}
        search.offer(with_evidence(search, solution), wins_ties=True)
        search.add_findings(**findings)


def _with_budgets_times(plan: LotSizingPlan, factor: float) -> tuple[LotSizingPlan, float]:
    """And the sum of those budgets."""
    items = [i if i.budget is None else i.model_copy(update={"budget": i.budget * factor}) for i in plan.items]
    changed = plan.model_copy(update={"items": items})
    return changed, round(sum(item.given.budget or 0.0 for item in uncertain_items(changed)), 9)
