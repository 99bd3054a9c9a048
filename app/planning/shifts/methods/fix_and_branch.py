"""Pacqueau's method (2011, section 5.2.1): relax, round up what is nearly whole, then branch on the master alone."""

import numpy as np

from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.l_shaped import loop as l_shaped
from app.planning.shifts.methods.l_shaped.integer_master import cut_at_whole_points, solve_whole
from app.planning.shifts.methods.l_shaped.master import Master
from app.planning.shifts.methods.rounding import running_sum

NEARLY_WHOLE = 0.8
"""A shift whose fraction is above this is rounded up and fixed."""

MOST_GROUPS = 200
"""Pacqueau has a cut for each scenario. Beyond this many, scenarios share one."""


def fix_and_branch(job: ShiftsJob) -> None:
    instance, gap = job.instance, job.search.options.gap
    master = Master(instance, MOST_GROUPS)
    tolerance = max(gap / 2, 1e-6)
    relaxed = shifts = l_shaped.relax(job, master, master.box[0], tolerance, job.clock(0.4), stabilisation=0.0)
    if relaxed is None:
        return
    if instance.plan.max_distinct_shifts is not None:  # rounding up would use up the cap on shifts chosen blindly
        cut_at_whole_points(job, master, gap, job.clock(0.7))
        return
    left = job.clock(0.4)
    while shifts is not None and left() > 0:
        fraction = shifts % 1
        if not (fixing := (fraction > NEARLY_WHOLE) & (fraction < 1 - 1e-6)).any():
            break
        master.restrict(*(np.where(fixing, np.ceil(shifts), limit) for limit in master.box))
        shifts = l_shaped.relax(job, master, shifts, tolerance, left, stabilisation=0.0)
    counts = solve_whole(job, master, gap, job.clock(0.4))
    job.try_shifts(running_sum(instance, relaxed) if counts is None else counts)
    if job.search.best is None:  # the rounding broke a limit, or left demand uncovered
        master.restrict()
        cut_at_whole_points(job, master, 1.0, job.clock(0.7))
