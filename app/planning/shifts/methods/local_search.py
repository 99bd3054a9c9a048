"""Improves whole shifts by small moves. The cuts say which move may pay, and trying it adds cuts."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.l_shaped.master import Master


class LocalSearchParameters(NamedTuple):
    patience: int = 20  # trials without a gain, after which the search ends
    least_gain: float = 2e-5  # the share of the cost that counts as a gain
    neighbours: int = 6  # like shifts to which a person may move, beyond one for each type; more take longer


PARAMETERS = LocalSearchParameters()


def improve(job: ShiftsJob, master: Master, starts: list[Floats], left: Callable[[], float]) -> None:
    """Trials are costed with relaxed recourse. The best gets whole-number recourse, and is offered."""
    best, value = None, math.inf
    tried: set[bytes] = set()
    alike, waiting, idle = most_alike(job.instance), list(starts), 0
    while idle < PARAMETERS.patience and not job.search.proved:
        trial = waiting.pop(0) if waiting else _promising_move(master, alike, best, value, tried)
        if trial is None or (found := job.separate(master, trial, left)) is None:
            break
        tried.add(trial.tobytes())
        idle = 0 if found < value * (1 - PARAMETERS.least_gain) else idle + 1
        if found < value:
            best, value = trial, found
            bound = (job.search.bound or 0.0) / job.instance.unit
            if value - bound <= 0.8 * job.search.options.gap * value:
                job.try_shifts(best)
    for counts in starts[:1] if best is None else [best]:
        job.try_shifts(counts)
    for counts in reversed(starts):  # whole people may fail to cover what fractions could
        if job.search.best is None and left() > 0:
            job.try_shifts(counts)


def most_alike(instance: Instance) -> list[list[int]]:
    """For each regular shift, the others whose periods differ least from its own."""
    cover = instance.cover[:, : instance.regular]
    shared, lengths, alike = (cover.T @ cover).tocsr(), cover.sum(axis=0), []
    for j in range(instance.regular):
        row = slice(shared.indptr[j], shared.indptr[j + 1])
        others = shared.indices[row][np.argsort(lengths[shared.indices[row]] - 2 * shared.data[row], kind="stable")]
        count = PARAMETERS.neighbours + len(instance.plan.shift_types)
        alike.append([k for k in others[:count].tolist() if k != j])
    return alike


def _promising_move(
    master: Master, alike: list[list[int]], counts: Floats | None, value: float, tried: set[bytes]
) -> Floats | None:
    """The neighbour with the lowest estimate, if that is below `value`. Estimates never exceed the true cost."""
    if counts is None or not len(counts):
        return None
    changes = _moves(counts, alike, whole_shifts=master.instance.plan.max_distinct_shifts is not None)
    estimates = master.estimates(counts, changes)
    for m in np.argsort(estimates, kind="stable"):
        if estimates[m] >= value - 1e-7:
            break
        trial: Floats = counts + changes[[m]].toarray()[0]
        if trial.tobytes() not in tried and master.instance.allows(trial):
            return trial
    return None


def _moves(counts: Floats, alike: list[list[int]], whole_shifts: bool) -> Any:
    """One person more or fewer, or moved to a like shift; under a cap on distinct shifts, also everyone on a shift."""
    moves = [(j, j, 0.0, 1.0) for j in range(len(counts))]
    used = np.flatnonzero(counts).tolist()
    for n, j in enumerate(used):
        moves.append((j, j, -1.0, 0.0))
        targets = {*alike[j], *used[max(0, n - 2) : n + 3]} - {j}
        moves += [(j, k, -size, size) for k in targets for size in {1.0, counts[j] if whole_shifts else 1.0}]
    table = np.array(moves)
    places = np.repeat(np.arange(len(moves)), 2), table[:, :2].ravel().astype(np.int64)
    return sparse.csr_array((table[:, 2:].ravel(), places), shape=(len(moves), len(counts)))
