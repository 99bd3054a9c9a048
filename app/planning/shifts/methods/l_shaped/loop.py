"""The L-shaped method (Van Slyke and Wets 1969) on the relaxation: cut the master until its bound meets the best point.

It is stabilised by in-out separation (Ben-Ameur and Neto 2007). Cuts are taken at

    trial = s * best point + (1 - s) * master's point

and s is halved whenever a cut leaves the bound where it was.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.l_shaped.master import Master


class StabilisationParameters(NamedTuple):
    weight: float = 0.7  # the s above; 0 is the plain method, which zigzags, and near 1 the steps are short
    patience: int = 20  # rounds without a better bound or point, after which the loop ends


PARAMETERS = StabilisationParameters()


def relax(
    job: ShiftsJob,
    master: Master,
    start: Floats,
    tolerance: float,
    left: Callable[[], float],
    stabilisation: float = PARAMETERS.weight,
    most_rounds: int = 10_000,
) -> Floats | None:
    """The best fractional shifts found within the master's box, or None if it holds none that cover demand."""
    best, bound = np.clip(start, *master.box), -np.inf
    proves = not master.restricted
    value = job.separate(master, best, left)
    if not job.instance.within_limits(best):
        value = np.inf
    pull, idle = stabilisation, 0
    for _ in range(most_rounds):
        if value is None or (answer := master.solve(left)) is None:
            if value is not None and master.infeasible:
                job.infeasible = job.infeasible or not master.restricted
                return None
            break
        point, proved = answer
        raised, bound = proved > bound + 1e-9 * abs(proved), max(bound, proved)
        if proves:
            job.offer_bound(bound)
        if (
            (np.isfinite(value) and value - bound <= tolerance * abs(value) + 1e-9)
            or job.search.proved
            or idle > PARAMETERS.patience
        ):
            break
        # A cut that leaves the bound where it was has not reached the master's point: go nearer to that.
        pull = stabilisation if raised and value < 2 * bound + 1 else pull / 2 if np.isfinite(value) else 0.0
        trial = pull * best + (1 - pull) * point
        trial[trial < 1e-7] = 0.0
        if (found := job.separate(master, trial, left)) is None:
            break
        idle = 0 if raised or found < value - 1e-9 else idle + 1
        if found < value:
            best, value = trial, found
    return best
