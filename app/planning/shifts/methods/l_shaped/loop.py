"""The L-shaped method on the relaxation: cut the master until its bound meets the best point found."""

from collections.abc import Callable

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.job import Work
from app.planning.shifts.methods.l_shaped.master import Master

STEADINESS = 0.7
"""Cuts are taken this far from the master's point towards the best one, which keeps the search from zigzagging."""


def relax(
    work: Work,
    master: Master,
    start: Floats,
    tolerance: float,
    left: Callable[[], float],
    steadiness: float = STEADINESS,
    most_rounds: int = 10_000,
) -> Floats | None:
    """The best fractional shifts found within the master's box, or None if it holds none that cover demand."""
    best, bound = np.clip(start, *master.box), -np.inf
    proves = not master.restricted
    value = work.probe(master, best, left)
    if any(best[slots].sum() > most + 1e-7 for slots, most in work.instance.regular_limits()):
        value = np.inf
    pull, idle = steadiness, 0
    for _ in range(most_rounds):
        if value is None or (answer := master.solve(left)) is None:
            if value is not None and master.infeasible:
                work.infeasible = work.infeasible or not master.restricted
                return None
            break
        point, proved = answer
        raised, bound = proved > bound + 1e-9 * abs(proved), max(bound, proved)
        if proves:
            work.offer_bound(bound)
        if (np.isfinite(value) and value - bound <= tolerance * abs(value) + 1e-9) or work.search.proved or idle > 20:
            break
        # A cut that leaves the bound where it was has not reached the master's point: go nearer to that.
        pull = steadiness if raised and value < 2 * bound + 1 else pull / 2 if np.isfinite(value) else 0.0
        trial = pull * best + (1 - pull) * point
        trial[trial < 1e-7] = 0.0
        if (found := work.probe(master, trial, left)) is None:
            break
        idle = 0 if raised or found < value - 1e-9 else idle + 1
        if found < value:
            best, value = trial, found
    return best
