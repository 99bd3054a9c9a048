"""A dual simplex with branch-and-bound, for the small model of one scenario that is solved many thousands of times.

It keeps the inverse of the basis as a dense table, which suits a few hundred rows of small whole coefficients, and
needs no presolve, scaling or factorisation. Nothing rests on its accuracy: bounds are derived from its prices by
arithmetic that holds for any prices, and its solutions are replayed by `check.py`.

The model is `matrix @ value == rhs` within bounds. Its last columns are the surpluses, minus the identity.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from app.planning.core.compiled import inner, kernel

OPTIMAL, INFEASIBLE, STALLED = 0, 1, 2
FEASIBLE, WHOLE, PIVOT, ZERO, TIE = 1e-7, 1e-5, 1e-7, 1e-11, 1e-12
DEEPEST, SAME_COST = 2000, 1e-5
COLUMN, LOWER, UPPER, FLOOR, GOES_UP, OTHER_SIDE = range(6)


class Simplex(NamedTuple):
    """A model and the memory to solve it in."""

    column_start: Any
    column_row: Any
    column_value: Any
    row_start: Any
    row_column: Any
    row_value: Any
    cost: Any
    lower: Any
    upper: Any
    value: Any
    reduced: Any
    free: Any
    """+1 for a column that may rise from its lower bound, -1 for one that may fall, 0 if basic or fixed."""
    is_basic: Any
    basis: Any
    inverse: Any
    """`inverse[k]` is column k of the inverse."""
    weight: Any
    """The squared length of each row of the inverse, for steepest-edge pricing."""
    pivot_row: Any
    pivot_column: Any
    touched: Any
    row_support: Any
    column_support: Any
    branches: Any
    halt: Any
    """Another thread sets `halt[0]` to end the work at once."""


def workspace(matrix: Any, cost: Any, lower: Any, upper: Any, halt: Any) -> Simplex:
    (rows, columns), forms = matrix.shape, (matrix.tocsc(), matrix.tocsr())
    entries = [part for m in forms for part in (m.indptr.astype(np.uint32), m.indices.astype(np.uint32), m.data)]
    state = np.zeros(columns), np.zeros(columns), np.zeros(columns), np.zeros(columns, np.bool_)
    basis = np.zeros(rows, np.uint32), np.zeros((rows, rows)), np.zeros(rows)
    scratch = np.zeros(columns), np.zeros(rows), *(np.zeros(n, np.uint32) for n in (matrix.nnz, rows, rows))
    given = cost.copy(), lower.copy(), upper.copy()
    return Simplex._make([*entries, *given, *state, *basis, *scratch, np.zeros((DEEPEST, 6)), halt])


@inner
def restart(s: Simplex, rhs: Any) -> None:
    """The basis of surpluses, which is dual feasible because no cost is negative."""
    rows = len(s.basis)
    first = len(s.cost) - rows
    for i in range(rows):
        column = s.inverse[i]
        for k in range(rows):
            column[k] = 0.0
        column[i], s.weight[i], s.basis[i] = -1.0, 1.0, first + i
        s.value[first + i], s.reduced[first + i], s.free[first + i], s.is_basic[first + i] = -rhs[i], 0.0, 0.0, True
    for j in range(first):
        s.value[j], s.reduced[j], s.is_basic[j] = s.lower[j], s.cost[j], False
        s.free[j] = 1.0 if s.upper[j] > s.lower[j] else 0.0
        if s.lower[j] != 0:
            for e in range(s.column_start[j], s.column_start[j + 1]):
                s.value[first + s.column_row[e]] += s.column_value[e] * s.lower[j]


@inner
def _express(s: Simplex, j: int) -> None:
    """Column j in terms of the basis."""
    result = s.pivot_column
    for i in range(len(result)):
        result[i] = 0.0
    for e in range(s.column_start[j], s.column_start[j + 1]):
        column, factor = s.inverse[s.column_row[e]], s.column_value[e]
        for i in range(len(result)):
            result[i] += factor * column[i]


@inner
def _set_bounds(s: Simplex, j: int, lower: float, upper: float) -> None:
    s.lower[j], s.upper[j] = lower, upper
    if s.is_basic[j]:
        return
    rests_low = s.reduced[j] >= 0
    s.free[j] = 0.0 if lower == upper else 1.0 if rests_low else -1.0
    step = (lower if rests_low else upper) - s.value[j]
    if step != 0:
        _express(s, j)
        s.value[j] += step
        for i in range(len(s.basis)):
            s.value[s.basis[i]] -= step * s.pivot_column[i]


@inner
def _leaving_row(s: Simplex) -> int:
    row, score = -1, 0.0
    for i in range(len(s.basis)):
        j = s.basis[i]
        breach = max(s.lower[j] - s.value[j], s.value[j] - s.upper[j])
        if breach > FEASIBLE and breach * breach > score * s.weight[i]:
            row, score = i, breach * breach / s.weight[i]
    return row


@inner
def _exchange(s: Simplex, row: int, support: int, step: float) -> None:
    """Move the basic values by `step` of the entering column, and update the inverse and its weights."""
    entering, pivot, count = s.pivot_column, s.pivot_column[row], 0
    for i in range(len(entering)):
        if abs(entering[i]) > ZERO and i != row:
            s.value[s.basis[i]] -= step * entering[i]
            s.column_support[count] = i
            count += 1
    length = 0.0
    for n in range(support):
        column = s.inverse[s.row_support[n]]
        factor = column[row] / pivot
        column[row] = factor
        length += factor * factor
        for c in range(count):
            i = s.column_support[c]
            old = column[i]
            new = old - factor * entering[i]
            column[i] = new
            s.weight[i] += new * new - old * old
    s.weight[row] = length


@inner
def optimise(s: Simplex) -> int:
    rows, alpha = len(s.basis), s.pivot_row
    for _ in range(20 * rows + 100):
        row = _leaving_row(s)
        if row < 0:
            return OPTIMAL
        if s.halt[0]:
            break
        leaving = s.basis[row]
        sign = -1.0 if s.value[leaving] < s.lower[leaving] else 1.0
        support = touched = 0
        for k in range(rows):
            factor = s.inverse[k, row]
            if abs(factor) > ZERO:
                s.row_support[support] = k
                support += 1
                for e in range(s.row_start[k], s.row_start[k + 1]):
                    j = s.row_column[e]
                    s.touched[touched] = j
                    touched += alpha[j] == 0
                    alpha[j] += factor * s.row_value[e]
        entering, ratio, size = -1, math.inf, 0.0
        for n in range(touched):
            j = s.touched[n]
            pull = sign * alpha[j] * s.free[j]
            if pull > PIVOT:
                own = max(0.0, s.reduced[j] * s.free[j]) / pull
                if own < ratio - TIE or (own <= ratio + TIE and pull > size):
                    entering, ratio, size = int(np.int64(j)), own, pull
        change = 0.0 if entering < 0 else sign * ratio
        for n in range(touched):
            j = s.touched[n]
            s.reduced[j] -= change * alpha[j]
            alpha[j] = 0.0
        if entering < 0:
            return INFEASIBLE
        _express(s, entering)
        target = s.lower[leaving] if sign < 0 else s.upper[leaving]
        step = (s.value[leaving] - target) / s.pivot_column[row]
        _exchange(s, row, support, step)
        s.value[leaving], s.is_basic[leaving] = target, False
        s.free[leaving] = 0.0 if s.lower[leaving] == s.upper[leaving] else -sign
        s.value[entering] += step
        s.basis[row], s.is_basic[entering], s.free[entering], s.reduced[entering] = entering, True, 0.0, 0.0
    return STALLED


@inner
def _fractional_column(s: Simplex, priority: Any) -> int:
    """Of the highest priority, the one nearest to the whole number above it."""
    column, score = -1, -1.0
    for j in s.basis:
        if j < len(priority):
            part = s.value[j] - math.floor(s.value[j])
            if WHOLE < part < 1 - WHOLE and priority[j] + part > score:
                column, score = int(np.int64(j)), priority[j] + part
    return column


@inner
def _total(s: Simplex, cost: Any) -> float:
    total = 0.0
    for j in range(len(cost)):
        total += cost[j] * s.value[j]
    return total


@inner
def _take_side(s: Simplex, node: Any, cost: Any) -> float:
    """Solve the side of a branch that `node` names. Its cost: infinite without a solution, NaN if that is unknown."""
    lower, upper = (node[FLOOR] + 1, node[UPPER]) if node[GOES_UP] else (node[LOWER], node[FLOOR])
    _set_bounds(s, int(node[COLUMN]), lower, upper)
    status = optimise(s)
    return _total(s, cost) if status == OPTIMAL else math.inf if status == INFEASIBLE else math.nan


@inner
def _descend(s: Simplex, node: Any, j: int, cost: Any, total: float) -> float:
    """Branch on column j and take the cheaper side. Going up is taken unseen if it costs nothing."""
    node[COLUMN], node[LOWER], node[UPPER], node[FLOOR] = j, s.lower[j], s.upper[j], math.floor(s.value[j])
    node[GOES_UP], node[OTHER_SIDE] = 1, total
    up = _take_side(s, node, cost)
    if not up > total + SAME_COST:
        return up
    node[GOES_UP], node[OTHER_SIDE] = 0, up
    down = _take_side(s, node, cost)
    if not down > up:
        return down
    node[GOES_UP], node[OTHER_SIDE] = 1, down
    return _take_side(s, node, cost)


@kernel
def make_whole(s: Simplex, cost: Any, priority: Any, step: float, nodes: int, best: Any, known: Any) -> bool:
    """Search depth-first for a solution cheaper than `known[0]`, and write it to `best` and its cost to `known[0]`.

    Returns whether nothing cheaper is left. It gives up after `nodes` dead ends. The costs of two whole solutions
    differ by a multiple of `step`, or by anything if that is 0.
    """
    margin, depth, complete = max(0.99 * step, SAME_COST), 0, True
    root = total = _total(s, cost) if optimise(s) == OPTIMAL else math.nan
    while True:
        complete = complete and not math.isnan(total) and depth < DEEPEST
        if depth < DEEPEST and total < known[0] - margin:
            j = _fractional_column(s, priority)
            if j >= 0:
                total = _descend(s, s.branches[depth], j, cost, total)
                depth += 1
                continue
            for k in range(len(best)):
                best[k] = math.floor(s.value[k] + 0.5)
            known[0] = total
        nodes -= 1
        cutoff = known[0] - margin
        while depth > 0:
            node = s.branches[depth - 1]
            if node[OTHER_SIDE] < cutoff and root < cutoff:
                if nodes >= 0 and not s.halt[0]:
                    break
                complete = False
            _set_bounds(s, int(node[COLUMN]), node[LOWER], node[UPPER])
            depth -= 1
        if depth == 0:
            return bool(complete or root >= cutoff)
        node = s.branches[depth - 1]
        node[GOES_UP], node[OTHER_SIDE] = 1 - node[GOES_UP], math.inf
        total = _take_side(s, node, cost)


@kernel
def solve_day(s: Simplex, rhs: Any, prices: Any) -> bool:
    """Solve the relaxation. `prices` gets those of the first rows."""
    restart(s, rhs)
    status = optimise(s)
    for t in range(len(prices)):
        prices[t] = s.reduced[len(s.cost) - len(s.basis) + t]
    return status == OPTIMAL
