"""Meets `max_distinct_shifts` by closing the least needed shifts a few at a time, and moving their people."""

from collections.abc import Callable

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.job import Work
from app.planning.shifts.methods.l_shaped import loop as l_shaped
from app.planning.shifts.methods.l_shaped.master import Master

CLOSING_SHARE = 0.3
ROUNDS = 6


def thin(work: Work, master: Master, shifts: Floats, left: Callable[[], float]) -> Floats:
    """Fractional shifts of which few enough are in use. Without time, the people are moved but not re-planned."""
    instance, most = work.instance, work.instance.plan.max_distinct_shifts
    if most is None:
        return shifts
    needed, shifts = master.lower[: master.shifts] > 0, np.where(shifts > 1e-6, shifts, 0.0)
    while (excess := np.count_nonzero(shifts) - most) > 0 and (open_to_close := (shifts > 0) & ~needed).any():
        count = min(max(1, int(CLOSING_SHARE * excess)), int(open_to_close.sum()))
        fewer, closed = _close(work, shifts, needed, count)
        master.restrict(upper=instance.upper[: master.shifts] * (fewer > 0))
        found = l_shaped.relax(work, master, fewer, 1e-3, left, most_rounds=ROUNDS * (1 if excess > 1 else 4))
        if found is None:
            needed[closed[-1]] = True
        else:
            shifts = found
    master.restrict()
    return shifts


def _close(work: Work, shifts: Floats, needed: np.ndarray, count: int) -> tuple[Floats, list[int]]:
    """Merge shifts into their most alike, each time where that changes the fewest person-periods."""
    shifts, used, closed = shifts.copy(), np.flatnonzero(shifts), []
    cover = work.instance.cover[:, used]
    shared = (cover.T @ cover).toarray()
    apart = shared.diagonal()[:, None] + shared.diagonal() - 2 * shared + np.diag(np.full(len(used), 1e9))
    for _ in range(count):
        harm = np.where((shifts[used] > 0) & ~needed[used], shifts[used] * apart.min(axis=1), np.inf)
        k = int(harm.argmin())
        shifts[used[apart[k].argmin()]] += shifts[used[k]]
        shifts[used[k]], apart[:, k] = 0.0, 1e9
        closed.append(int(used[k]))
    return shifts, closed
