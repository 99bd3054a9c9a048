"""Chooses the method for a lot-sizing job. Each starts from a greedy plan, and from the job's start once repaired."""

from collections.abc import Callable

from app.planning.lot_sizing.methods import auto
from app.planning.lot_sizing.methods.annealing.incumbent import SharedIncumbent
from app.planning.lot_sizing.methods.annealing.shortlist import shortlisted
from app.planning.lot_sizing.methods.baselines import clustered, relax_and_fix, three_phase
from app.planning.lot_sizing.methods.instance import Instance, build_instance
from app.planning.lot_sizing.methods.mip.exact import solve_exactly
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.mip.shortfalls import explain_if_infeasible
from app.planning.lot_sizing.methods.robust.job import solve_with_uncertainty, with_evidence
from app.planning.lot_sizing.warm_up import warm_up

__all__ = ["solve", "warm_up", "with_evidence"]

MODEL_METHODS: dict[str, Callable[[LotSearch, Instance], None]] = {
    "mip": solve_exactly,
    "relax_and_fix": relax_and_fix.solve,
    "clustered": clustered.solve,
    "three_phase": three_phase.solve,
}


def solve(search: LotSearch) -> None:
    solve_with_uncertainty(search, _solve_for_forecast)


def _solve_for_forecast(search: LotSearch) -> None:
    instance = build_instance(search.plan)
    if not len(instance.products.item):  # nothing can be made, so there is nothing to search
        solve_exactly(search, instance)
        return
    incumbent = SharedIncumbent(search, shortlisted(search, instance))
    if search.options.method == "auto":
        auto.solve(incumbent, instance)
        return
    MODEL_METHODS[search.options.method](search, instance)
    if not search.should_stop():
        explain_if_infeasible(search, instance)
