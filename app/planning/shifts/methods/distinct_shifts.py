"""Meets `max_distinct_shifts` by closing the least needed shifts a few at a time, and moving their people."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.l_shaped import loop as l_shaped
from app.planning.shifts.methods.l_shaped.master import Master


class ClosingParameters(NamedTuple):
    share: float = 0.3  # of the shifts too many, closed at once; less is slower, and chooses better
    rounds: int = 6  # of L-shaped cuts that move the people after each closing


PARAMETERS = ClosingParameters()


def limit_distinct_shifts(job: ShiftsJob, master: Master, shifts: Floats, left: Callable[[], float]) -> Floats:
    """Fractional shifts of which few enough are in use. Without time, the people are moved but not re-planned."""
    instance, most = job.instance, job.instance.plan.max_distinct_shifts
    if most is None:
        return shifts
    needed, shifts = master.lower[: master.shifts] > 0, np.where(shifts > 1e-6, shifts, 0.0)
    while (excess := np.count_nonzero(shifts) - most) > 0 and (open_to_close := (shifts > 0) & ~needed).any():
        count = min(max(1, int(PARAMETERS.share * excess)), int(open_to_close.sum()))
        fewer, closed = _close(job, shifts, needed, count)
        master.restrict(upper=instance.upper[: master.shifts] * (fewer > 0))
        found = l_shaped.relax(job, master, fewer, 1e-3, left, most_rounds=PARAMETERS.rounds * (1 if excess > 1 else 4))
        if found is None:
            needed[closed[-1]] = True
        else:
            shifts = found
    master.restrict()
    return shifts


def _close(job: ShiftsJob, shifts: Floats, needed: np.ndarray, count: int) -> tuple[Floats, list[int]]:
    """Merge shifts into their most alike, each time where that changes the fewest person-periods."""
    shifts, used, closed = shifts.copy(), np.flatnonzero(shifts), []
    cover = job.instance.cover[:, used]
    shared = (cover.T @ cover).toarray()
    apart = shared.diagonal()[:, None] + shared.diagonal() - 2 * shared + np.diag(np.full(len(used), 1e9))
    for _ in range(count):
        harm = np.where((shifts[used] > 0) & ~needed[used], shifts[used] * apart.min(axis=1), np.inf)
        k = int(harm.argmin())
        shifts[used[apart[k].argmin()]] += shifts[used[k]]
        shifts[used[k]], apart[:, k] = 0.0, 1e9
        closed.append(int(used[k]))
    return shifts, closed
