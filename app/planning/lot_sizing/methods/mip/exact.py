"""The exact model as a method: proved optima and proved infeasibility for plans that are small enough."""

import time
from contextlib import suppress
from dataclasses import replace

from app.planning.lot_sizing.methods import MIP
from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation import MOST_VARIABLES, build_model, estimated_size
from app.planning.lot_sizing.methods.mip.formulation.model import Form, LotModel, Schedule
from app.planning.lot_sizing.methods.mip.formulation.schedules import read_lots, read_solution, schedule_of, start_from
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch, run_model, settings_for
from app.planning.lot_sizing.methods.mip.shortfalls import explain_if_infeasible
from app.planning.solvers import mip
from app.planning.solvers.mip_model import Abandoned

__all__ = ["estimated_size", "solve_exactly"]


def solve_exactly(
    search: LotSearch,
    instance: Instance,
    *,
    seconds: float | None = None,
    threads: int | None = None,
    aggregated: bool = False,
) -> None:
    """Offer the model's plans and bounds, starting from the best plan so far, or explain why there is no plan.

    `aggregated` takes the plain model, which has the same optimum and a weaker relaxation.
    """
    if not search.can_run(MIP):
        return
    if estimated_size(instance) > MOST_VARIABLES:
        search.warn("model_too_large", "The plan is too large for the exact model, which was left out.")
        return
    deadline = time.monotonic() + min(search.remaining, search.remaining if seconds is None else seconds)
    with suppress(Abandoned):
        form = Form(strong=not aggregated)
        model = build_model(instance, form, lambda: search.should_stop() or time.monotonic() > deadline)
        for precise in (False, True):
            settings = settings_for(search, instance, deadline - time.monotonic(), threads=threads)
            outcome = _solve(search, model, replace(settings, precise=precise))
            if outcome.status == "infeasible":
                explain_if_infeasible(search, instance, proved=search.can_bound(MIP))
            if outcome.values is not None and not search.proved:
                _resize(search, model, outcome.values, deadline)
            if outcome.status != "optimal" or search.proved:
                return


def _solve(search: LotSearch, model: LotModel, settings: mip.Settings) -> mip.Outcome:
    instance, best = model.instance, search.best
    schedule: Schedule = {} if best is None else schedule_of(instance, instance.lots(best.solution.runs))
    return mip.solve(
        model,
        settings,
        start=start_from(model, schedule),
        should_stop=search.should_stop,
        on_solution=lambda values: search.offer(read_solution(model, values)),
        on_bound=lambda bound: search.offer_bound(max(bound, 0.0), MIP),  # no cost is negative
    )


def _resize(search: LotSearch, model: LotModel, values: mip.Values, deadline: float) -> None:
    """Size the same runs again. A solver takes 0.000001 for 0, and a run that has "not started" may make something."""
    settled = schedule_of(model.instance, read_lots(model, values))
    run_model(search, model.instance, Form(strong=False, settled=settled), deadline - time.monotonic(), offer=True)
