"""The exact method: every scenario in one mixed-integer model."""

import numpy as np

from app.planning.shifts.methods import EXTENSIVE
from app.planning.shifts.methods.formulation import Extensive, settings, whole_values
from app.planning.shifts.methods.job import Work
from app.planning.shifts.methods.recourse.day_model import DayModel
from app.planning.shifts.methods.recourse.scenarios import Days
from app.planning.solvers import mip
from app.planning.solvers.mip_model import Abandoned

MOST_VARIABLES = 1_500_000
"""PuLP takes over a kilobyte for each."""


def size(work: Work) -> int:
    return len(work.instance.demand) * (len(work.instance.cost) + work.instance.periods)


def solve_extensive(work: Work, share: float = 0.92) -> None:
    """Within this share of the remaining time."""
    instance, search, left = work.instance, work.search, work.clock(share)
    if not search.can_run(EXTENSIVE):
        return
    if size(work) > MOST_VARIABLES:
        message = f"The extensive model would have {size(work):,} variables; the most is {MOST_VARIABLES:,}."
        search.warn("model_too_large", f'{message} Use the method "auto".')
        return
    try:
        whole = Extensive(instance, lambda: left() <= 0)
    except Abandoned:
        return

    def offer(values: mip.Values) -> None:
        counts = whole_values(values, whole.shifts)
        days = Days(DayModel(instance, counts), instance.demand)
        for s, variables in enumerate(whole.days):
            days.keep(s, whole_values(values, variables)[days.model.columns - instance.regular])
        work.offer(counts, days)

    start = {}
    if work.best is not None:
        start = dict(zip(whole.shifts, work.best[0].tolist(), strict=True))
        for variables, (columns, people) in zip(whole.days, work.best[1].taken, strict=True):
            values = np.bincount(columns - instance.regular, people, len(variables))
            start |= dict(zip(variables, values.tolist(), strict=True))
    outcome = mip.solve(
        whole.model,
        settings(search, left(), 0.99 * search.options.gap, search.threads),
        start=start,
        should_stop=search.should_stop,
        on_solution=offer,
        on_bound=lambda bound: work.offer_bound(bound, EXTENSIVE),
    )
    work.infeasible = work.infeasible or (outcome.status == "infeasible" and search.can_bound(EXTENSIVE))
