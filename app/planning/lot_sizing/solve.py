"""Chooses the method for a lot-sizing job. All but `mrp` start from the best of quick plans and the job's start."""

from app.planning.lot_sizing.methods import AUTO, GENETIC, MRP, SHORTFALLS
from app.planning.lot_sizing.methods.auto import greedy_start
from app.planning.lot_sizing.methods.instance import build_instance
from app.planning.lot_sizing.methods.mip.exact import solve_exactly
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.mip.shortfalls import explain_if_infeasible
from app.planning.lot_sizing.methods.mrp.saving import compared_with_baseline
from app.planning.lot_sizing.methods.robust.job import solve_with_uncertainty, with_evidence
from app.planning.lot_sizing.warm_up import warm_up

__all__ = ["solve", "warm_up", "with_evidence"]


def solve(search: LotSearch) -> None:
    with compared_with_baseline(search):
        solve_with_uncertainty(search, _solve_for_forecast)


def _solve_for_forecast(search: LotSearch) -> None:
    if search.method is MRP:
        search.dispatch(search)
        if search.best is None and not search.should_stop():
            _explain_aside(search)
        return
    instance = build_instance(search.plan)
    if not len(instance.products.item):  # nothing can be made, so there is nothing to search
        solve_exactly(search, instance)
        return
    if search.method not in (AUTO, GENETIC):  # which make their own, and search on from it
        greedy_start(search, instance)
    search.dispatch(search, instance)
    if not search.should_stop():
        explain_if_infeasible(search, instance)


def _explain_aside(search: LotSearch) -> None:
    """Take over a proof that no plan exists, but not a plan that the solver meets on the way."""
    aside = search.aside(search.plan, search.remaining, search.options.gap)
    explain_if_infeasible(aside, build_instance(search.plan))
    if aside.best is None and aside.proved:
        search.warnings[:] = aside.warnings
        search.prove_infeasible(aside.result().report, SHORTFALLS)
