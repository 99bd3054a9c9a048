"""The extensive form (the deterministic equivalent): every scenario in one mixed-integer model, which is exact.

minimise    wages @ shifts + sum over scenarios s of probability[s] * cost @ recourse[s]
subject to  the rows of `instance.py` for (shifts, recourse[s]) and demand[s], for every s

With `meet_service_level`, `service/steps.py` adds the rows that reach the target.
"""

import numpy as np

from app.planning.shifts.demand import meets_service_level
from app.planning.shifts.methods import EXTENSIVE
from app.planning.shifts.methods.formulation import Extensive, settings, whole_values
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.recourse.day_model import DayModel
from app.planning.shifts.methods.recourse.scenarios import Days
from app.planning.shifts.methods.service import steps
from app.planning.solvers import mip
from app.planning.solvers.mip_model import Abandoned

MOST_VARIABLES = 1_500_000
"""PuLP takes over a kilobyte for each."""


def size(job: ShiftsJob) -> int:
    instance = job.instance
    if meets_service_level(instance.plan):
        return steps.size(instance)
    return len(instance.demand) * (len(instance.cost) + instance.periods)


def solve_extensive(job: ShiftsJob, share: float = 0.92) -> None:
    """Solve the model within this share of the remaining time."""
    instance, search, left = job.instance, job.search, job.clock(share)
    if not search.can_run(EXTENSIVE):
        return
    if size(job) > MOST_VARIABLES:
        message = f"The extensive model would have {size(job):,} variables; the most is {MOST_VARIABLES:,}."
        search.warn("model_too_large", f'{message} Use the method "auto".')
        return
    try:
        build = steps.ServiceModel if meets_service_level(instance.plan) else Extensive
        whole = build(instance, lambda: left() <= 0)
    except Abandoned:
        return

    def offer(values: mip.Values) -> None:
        counts = whole_values(values, whole.shifts)
        days = Days(DayModel(instance, counts), instance.demand)
        for s in range(len(instance.demand)):
            variables = whole.days[s % len(whole.days)]
            days.keep(s, whole_values(values, variables)[days.model.columns - instance.regular])
        job.offer(counts, days)

    start = {}
    if job.best is not None:
        start = dict(zip(whole.shifts, job.best[0].tolist(), strict=True))
        for variables, (columns, people) in zip(whole.days, job.best[1].taken, strict=False):
            values = np.bincount(columns - instance.regular, people, len(variables))
            start |= dict(zip(variables, values.tolist(), strict=True))
    outcome = mip.solve(
        whole.model,
        settings(search, left(), 0.99 * search.options.gap, search.threads),
        start=start,
        should_stop=search.should_stop,
        on_solution=offer,
        on_bound=lambda bound: job.offer_bound(bound, EXTENSIVE),
    )
    job.infeasible = job.infeasible or (outcome.status == "infeasible" and search.can_bound(EXTENSIVE))
