"""Tabu search (Glover, 1986) over one family's slot counts, with the quantities sized exactly at every step.

Moving one item cannot free a slot, so the annealer cannot do this. The family's cost f is convex in its slot counts, so
the duals g of a sizing at y give the cut f(x) >= f(y) + g (x - y). Cuts rule out most steps without another sizing.
"""

import functools
import itertools
from collections.abc import Callable

import numpy as np
from scipy import sparse

from app.planning.lot_sizing.methods.annealing.sizing import SizingModel
from app.planning.lot_sizing.methods.instance import Floats, Ints

SIZINGS = 40
"""The most linear programmes that one walk solves."""

FARTHEST = 2
"""Periods that one step may move a slot by."""


@functools.cache
def _steps(lines: int, periods: int) -> sparse.csr_array:
    """One row for each step: a slot more or fewer, a slot moved, or two lines trading periods."""
    index = np.arange(lines * periods).reshape(lines, periods)
    steps = [{k: 1} for k in index.ravel()]
    for a, b in itertools.product(range(lines), repeat=2):
        for apart in range(0 if a < b else 1, FARTHEST + 1):
            steps += [{index[a, t]: 1, index[b, t + apart]: -1} for t in range(periods - apart)]
        for t in range(periods - 1 if a < b else 0):
            steps.append({index[a, t]: 1, index[b, t]: -1, index[a, t + 1]: -1, index[b, t + 1]: 1})
    rows, columns, signs = zip(*((n, k, sign) for n, step in enumerate(steps) for k, sign in step.items()), strict=True)
    forth = sparse.csr_array((np.array(signs, dtype=np.float64), (rows, columns)), shape=(len(steps), index.size))
    return sparse.vstack([forth, -forth], format="csr")


class SlotWalk:
    """Varies the slot `columns` of a family's model, which are by line and period and cost `price` on top."""

    def __init__(self, model: SizingModel, columns: Ints, price: Floats, remaining: Callable[[], float]) -> None:
        self._lp, self._columns, self._price, self._remaining = model.lp, columns.ravel(), price.ravel(), remaining
        self._steps = _steps(*columns.shape)
        self._costs: dict[bytes, float] = {}
        self._heights, self._slopes = np.zeros(SIZINGS), np.zeros((SIZINGS, columns.size))
        self._rises = np.zeros((SIZINGS, self._steps.shape[0]))

    def best(self, start: Floats, room: Floats, temperature: float, random: np.random.Generator) -> Floats:
        """The cheapest counts met, none above `room`. The walk never returns to where it has been."""
        first = np.minimum(start, room).ravel() + 0.0  # counts are compared as bytes, and -0.0 would differ
        adds, drops, been = self._steps > 0, self._steps < 0, set()
        at = first if self._size(first) else None
        while at is not None:
            been.add(at.tobytes())
            noise = -temperature * random.gumbel(size=self._steps.shape[0])
            noise[(adds @ (at >= room.ravel())) | (drops @ (at <= 0))] = np.inf
            at = self._step_from(at, noise, been)
        cheapest = min(self._costs, key=self._costs.__getitem__, default=first.tobytes())
        return np.frombuffer(cheapest).reshape(start.shape)

    def _step_from(self, at: Floats, noise: Floats, been: set[bytes]) -> Floats | None:
        """The neighbour with the least cost plus noise, sizing only those that the cuts cannot rule out."""
        steps = self._steps
        least = self._under(at, slice(len(self._costs)))
        while noise[step := int(np.argmin(least + noise))] < np.inf:
            there, span = at.copy(), slice(steps.indptr[step], steps.indptr[step + 1])
            there[steps.indices[span]] += steps.data[span]
            if there.tobytes() in been:
                noise[step] = np.inf
            elif there.tobytes() in self._costs:
                return there
            elif self._size(there):
                least = np.maximum(least, self._under(at, slice(len(self._costs) - 1, len(self._costs))))
            else:
                break
        return None

    def _under(self, at: Floats, cuts: slice) -> Floats:
        """The least that each neighbour can cost."""
        here = self._heights[cuts] + self._slopes[cuts] @ at
        least: Floats = (here[:, None] + self._rises[cuts]).max(axis=0)
        return least

    def _size(self, slots: Floats) -> bool:
        count = len(self._costs)
        self._lp.set_bounds(self._columns, slots, slots)
        if count == SIZINGS or not self._lp.solve(self._remaining):
            return False
        cost = self._costs[slots.tobytes()] = self._lp.objective + float(self._price @ slots)
        slope = self._slopes[count] = self._lp.column_prices()[self._columns] + self._price
        self._heights[count], self._rises[count] = cost - slope @ slots, self._steps @ slope
        return True
