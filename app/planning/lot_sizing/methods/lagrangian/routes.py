"""A lower bound on the changeover time of any sequence, for every set of classes that it may visit.

A line's products are grouped into a few classes of like changeovers. Every run but the first pays at least its
`entry` time; what a change of class takes beyond that is tabulated once, for all sets of classes, by the Held-Karp
recursion. The line's best route at any prices is then a search in that table.
"""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from app.planning.core.compiled import inner, kernel
from app.planning.lot_sizing.methods.instance import Floats, Ints

MOST_CLASSES = 22
_LANES = 24  # a fixed row length lets the compiler vectorise the recursion
_SINGLE_PRECISION = 4e-6  # more than the relative error of summing MOST_CLASSES single-precision times

Singles = NDArray[np.float32]


class Routes(NamedTuple):
    group: Ints  # each product's class
    entry: Floats  # by product
    shortest: Singles  # by set of classes, as a bit mask; never falls as the set grows


def classes_of(times: Floats, most: int) -> Ints:
    """Products with the same changeovers share a class; then the nearest classes merge until `most` are left."""
    count = len(times)
    if min(count, most) < 2 or not times.any():
        return np.zeros(count, dtype=np.int64)
    if count <= min(most, 10):
        return np.arange(count)
    apart = np.maximum(times, times.T)
    filled = times + np.diag(np.where(np.eye(count, dtype=bool), np.inf, apart).min(axis=1))
    unlike = scipy.spatial.distance.pdist(np.hstack([filled, filled.T]), "chebyshev")
    distance = np.where(unlike > 0, unlike + apart[np.triu_indices(count, 1)], 0)
    tree = scipy.cluster.hierarchy.linkage(distance, "complete")
    groups: Ints = scipy.cluster.hierarchy.fcluster(tree, most, "maxclust").astype(np.int64) - 1
    return groups


def tabulate(times: Floats, group: Ints) -> Routes:
    """For every sequence: time >= the sum of `entry` over its runs + `shortest` of any subset of its classes."""
    sizes = np.bincount(group)
    count = len(sizes)
    into = np.where(np.eye(len(times), dtype=bool), np.inf, times)
    entry = np.where(sizes[group] > 1, into.min(axis=0, initial=np.inf), 0.0)
    between = np.full((count, count), np.inf)
    np.minimum.at(between, (group[:, None], group[None, :]), into - entry)
    for via in np.flatnonzero(sizes > 1):  # a sequence may come back to a class that has another product
        between = np.minimum(between, between[:, via, None] + between[None, via, :])
    refund = np.zeros(count)
    np.maximum.at(refund, group, entry)

    step = np.zeros((_LANES, _LANES), dtype=np.float32)
    step[:count, :count] = np.where(np.isfinite(between), between, 0) * (1 - _SINGLE_PRECISION)
    onward = np.empty((2**count, _LANES), dtype=np.float32)
    onward[0, :count] = -refund * (1 + _SINGLE_PRECISION)
    shortest = np.zeros(2**count, dtype=np.float32)
    _held_karp(step, onward, shortest, count)
    return Routes(group, entry, shortest)


@kernel
def _held_karp(step: Singles, onward: Singles, shortest: Singles, count: int) -> None:
    """`onward[s, j]` is the least time to visit the set `s` and then enter class `j`."""
    for visited in range(1, len(shortest)):
        row, best = onward[visited], np.float32(np.inf)
        for j in range(_LANES):
            row[j] = np.inf
        for last in range(count):
            if visited >> last & 1:
                time = onward[visited ^ (1 << last), last]
                best = min(best, time)
                for j in range(_LANES):
                    row[j] = min(row[j], time + step[last, j])
        shortest[visited] = best
    for c in range(count):  # visiting more classes, as bridges, can be quicker
        for base in range(0, len(shortest), 2 << c):
            for visited in range(base, base + (1 << c)):
                shortest[visited] = min(shortest[visited], shortest[visited + (1 << c)])


@inner
def best_route(
    shortest: Singles, prize: Floats, count: int, needed: int, guess: int, work: Ints, sums: Floats
) -> tuple[int, float]:
    """The set of classes, holding `needed`, with the least time minus prizes; by branch and bound.

    `work` and `sums` are scratch space.
    """
    best, best_value = guess | needed, float(shortest[guess | needed])
    start = 0.0
    free = 0
    for c in range(count):
        if best >> c & 1:
            best_value -= prize[c]
        if needed >> c & 1:
            start += prize[c]
        elif prize[c] > 0:
            k = free
            while k > 0 and prize[work[0, k - 1]] < prize[c]:
                work[0, k] = work[0, k - 1]
                k -= 1
            work[0, k] = c
            free += 1
    order, sets, depths, left, gains = work[0], work[1], work[2], sums[0], sums[1]
    left[free] = 0.0
    for k in range(free - 1, -1, -1):
        left[k] = left[k + 1] + prize[order[k]]
    sets[0], depths[0], gains[0], size = needed, 0, start, 1
    while size > 0:
        size -= 1
        chosen, depth, gain = sets[size], depths[size], gains[size]
        value = shortest[chosen] - gain
        if value < best_value:
            best, best_value = chosen, value
        for k in range(depth, free):
            if value - left[k] >= best_value:
                break
            wider = chosen | 1 << order[k]
            if shortest[wider] - gain - left[k] < best_value:
                sets[size], depths[size], gains[size] = wider, k + 1, gain + prize[order[k]]
                size += 1
    return best, best_value
