"""Assign runs with estimated changeovers, sequence them, size them, and estimate again (§5.2 of the VIF thesis)."""

import math
from dataclasses import replace

from app.planning.lot_sizing.methods.baselines.windows import FORM, GAP, size_and_offer
from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation.model import Cell, LotModel, Schedule, Sequencing
from app.planning.lot_sizing.methods.mip.formulation.routes import marginal_time
from app.planning.lot_sizing.methods.mip.formulation.schedules import schedule_of
from app.planning.lot_sizing.methods.mip.formulation.sequences import chain_time
from app.planning.lot_sizing.methods.mip.model_runs import Found, LotSearch, run_model
from app.planning.solvers.mip_model import weighted

ROUNDS_WITHOUT_GAIN = 5
ASSIGNING_SHARE = 0.25
"""Of the time left, for one round's first phase."""


def solve(search: LotSearch, instance: Instance) -> None:
    sequenced = any(times.any() for times in instance.changeovers)
    share = ASSIGNING_SHARE if sequenced else 0.9  # without changeovers there is nothing to estimate again
    schedule: Schedule = {}
    best, idle = math.inf, 0
    while idle < ROUNDS_WITHOUT_GAIN and not search.should_stop():
        assigned = _assign(search, instance, schedule, share * search.remaining)
        if not schedule and assigned.bound is not None:  # with no changeovers yet, the first round is a relaxation
            search.offer_bound(max(assigned.bound, 0.0), "the model without changeovers")
        if assigned.status == "infeasible":
            return
        if assigned.lots is None:
            share = min(2 * share, 0.9)
            continue
        sized = size_and_offer(search, instance, assigned.lots)
        schedule = schedule_of(instance, assigned.lots if sized.lots is None else sized.lots)
        best, idle = (sized.cost, 0) if sized.cost < best * (1 - 1e-6) else (best, idle + 1)
        if not sequenced:
            return


def _assign(search: LotSearch, instance: Instance, schedule: Schedule, seconds: float) -> Found:
    """Each run takes the time that it adds to the last round's sequence, or would add at its best place there."""

    def estimates(model: LotModel, cell: Cell) -> Sequencing:
        route = [lot.product for lot in schedule.get((cell.line, cell.period), ())]
        times = {run: max(marginal_time(instance, cell.line, route, run.product), 0.0) for run in cell.runs}
        # A sequence takes more than its runs' marginal times; the rest stays booked.
        rest = chain_time(instance, cell.line, route) - sum(times[run] for run in cell.runs if run.product in route)
        return Sequencing(cell, weighted((time, run.started) for run, time in times.items()) + max(rest, 0.0))

    form, deadline = replace(FORM, sequencer=estimates), search.elapsed + seconds
    relaxed = run_model(search, instance, replace(form, relaxed_from=0), seconds / 2)
    start = schedule if relaxed.lots is None else schedule_of(instance, relaxed.lots)
    return run_model(search, instance, form, deadline - search.elapsed, gap=GAP, start=start, offer=True)
