"""One scenario's model, cut down to the shifts in use, and the two engines that solve it."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.recourse import day_simplex
from app.planning.solvers.lp import LpBuilder

MOST_DENSE_ROWS = 3000
"""Beyond this, the dense inverse of `day_simplex` is too large, and HiGHS takes over."""

POLL_SECONDS = 0.25
DEAD_ENDS = 12
"""A depth-first search rarely undoes an early mistake, so many short ones in different orders do better."""

JITTER = 2e-8
"""Breaks cost nothing, so ties are everywhere. Tiny different costs keep the simplex from circling among them."""


class DayModel:
    """With `counts`, the regular shifts are given. Without, they are decisions too, as if demand were known.

    After the instance's `columns` come two more for each period: whole people missing, and the last fraction of a
    person where demand is fractional. Pricing that fraction apart makes the relaxation exact at whole coverage.
    """

    def __init__(self, instance: Instance, counts: Floats | None, shortage_only: bool = False) -> None:
        self.periods = periods = instance.periods
        self.mandatory = instance.mandatory
        kept, upper, rhs = np.ones(len(instance.cost), dtype=np.bool_), instance.upper, instance.rhs
        if counts is not None:
            staffed = np.concatenate([counts, instance.upper[instance.regular : len(instance.slots)]])
            kept, upper = staffed[instance.owner] > 0, np.ceil(staffed[instance.owner])
            kept[: instance.regular] = False
            rhs = rhs - instance.matrix[:, : instance.regular] @ counts
        self.columns = np.flatnonzero(kept)
        matrix = instance.matrix[:, self.columns]
        rows = np.flatnonzero((np.diff(matrix.indptr) > 0) | (np.arange(len(rhs)) < periods))
        missing = sparse.eye_array(len(rows), periods)
        self.matrix = sparse.hstack([matrix[rows], missing, missing], format="csr")
        self._cover = matrix[:periods]
        self.rhs, self.equal = rhs[rows], instance.equal[rows]
        self.shortage_cost = np.ones(periods) if shortage_only else instance.shortage_cost
        self.cost = np.concatenate([instance.cost[kept] * (not shortage_only), self.shortage_cost, np.zeros(periods)])
        self.lower = np.concatenate([instance.lower[kept], np.zeros(2 * periods)])
        self.upper = np.concatenate([upper[kept], np.full(periods, np.inf), np.zeros(periods)])
        self.jitter = JITTER * (1 + np.random.RandomState(0).random(len(self.cost)))
        # Once the breaks are whole, what is left is close to a network flow, and mostly whole by itself.
        is_break: Floats = np.concatenate([np.zeros(len(instance.slots)), instance.equal[instance.link_row]])
        self.priority = is_break[kept] + 2.0 * (self.columns < instance.regular)
        self.step = _common_step(self.cost)

    def engine(self, halt: NDArray[np.bool_]) -> "DenseEngine | HighsEngine":
        """Each thread needs its own. Setting `halt[0]` makes it give up."""
        return DenseEngine(self, halt) if len(self.rhs) <= MOST_DENSE_ROWS else HighsEngine(self, halt)

    def for_demand(self, demand: Floats) -> tuple[Floats, Floats]:
        """The right-hand side, and the cost of leaving out each period's last fraction of a person."""
        rhs = self.rhs.copy()
        rhs[: self.periods] += np.ceil(demand)
        return rhs, demand % 1 * self.shortage_cost

    def cost_of(self, values: Floats, demand: Floats) -> tuple[float, Floats]:
        """The cost of whole values for `columns`, and the people missing in each period."""
        missing = np.maximum(0.0, demand + self.rhs[: self.periods] - self._cover @ values)
        return float(self.cost[: len(values)] @ values + self.shortage_cost @ missing), missing


def _common_step(cost: Floats) -> float:
    """The largest amount of which every cost is a multiple, or 0 if there is none worth having."""
    step = 0.0
    for amount in np.unique(cost).tolist():
        while amount > 1e-7:
            step, amount = amount, abs(math.remainder(step, amount))
    return step if step > 1e-4 else 0.0


class DenseEngine:
    def __init__(self, model: DayModel, halt: NDArray[np.bool_]) -> None:
        self._model, rows = model, len(model.rhs)
        self._cost, self._fractions = model.cost.copy(), slice(len(model.cost) - model.periods, len(model.cost))
        self._simplex = day_simplex.workspace(
            sparse.hstack([model.matrix, -sparse.eye_array(rows)]),
            np.concatenate([model.cost + model.jitter, np.zeros(rows)]),
            np.concatenate([model.lower, np.zeros(rows)]),
            np.concatenate([model.upper, np.where(model.equal, 0.0, np.inf)]),
            halt,
        )

    def relax(self, demand: Floats, prices: Floats) -> bool:
        """Solve the relaxation, and write the price of each period's demand."""
        rhs, fraction_cost = self._model.for_demand(demand)
        self._cost[self._fractions] = self._simplex.cost[self._fractions] = fraction_cost
        self._simplex.upper[self._fractions] = demand % 1 > 0
        return day_simplex.solve_day(self._simplex, rhs, prices)

    def values(self) -> Floats:
        return np.array(self._simplex.value[: len(self._cost)])

    @property
    def objective(self) -> float:
        return float(self._cost @ self._simplex.value[: len(self._cost)])

    def make_whole(self, attempts: int) -> tuple[Floats | None, bool]:
        """After `relax`: whole values for the model's `columns`, and whether they are proved the best."""
        model, best, known = self._model, np.zeros(len(self._model.columns)), np.full(1, np.inf)
        step, proved = 0.0 if self._cost[self._fractions].any() else model.step, False
        for attempt in range(attempts):
            priority = (
                model.priority + 3 * np.random.default_rng(attempt).random(len(best)) if attempt else model.priority
            )
            nodes = DEAD_ENDS * (attempt + 1) if attempts > 1 else 0
            proved = day_simplex.make_whole(self._simplex, self._cost, priority, step, nodes, best, known)
            if proved or self._simplex.halt[0]:
                break
        return (best, proved) if np.isfinite(known[0]) else (None, False)


class HighsEngine:
    """The same calls for a long horizon. It dives once and does not backtrack."""

    def __init__(self, model: DayModel, halt: NDArray[np.bool_]) -> None:
        self._model, builder = model, LpBuilder()
        self._remaining = lambda: 0.0 if halt[0] else POLL_SECONDS
        self._columns = builder.columns(model.cost, model.upper, model.lower)
        self._rows = builder.rows(model.rhs, np.where(model.equal, model.rhs, np.inf))
        entries = model.matrix.tocoo()
        builder.add(entries.row, entries.col, entries.data)
        self._lp = builder.build()

    def relax(self, demand: Floats, prices: Floats) -> bool:
        model, periods = self._model, self._model.periods
        rhs, fraction_cost = model.for_demand(demand)
        self._lp.set_row_bounds(self._rows[:periods], rhs[:periods], np.inf)
        self._lp.set_costs(self._columns[-periods:], fraction_cost)
        self._lp.set_bounds(self._columns, model.lower, np.concatenate([model.upper[:-periods], demand % 1 > 0]))
        if solved := self._lp.solve(self._remaining):
            prices[:] = self._lp.row_prices()[:periods]
        return solved

    def values(self) -> Floats:
        return self._lp.values()

    @property
    def objective(self) -> float:
        return self._lp.objective

    def make_whole(self, attempts: int) -> tuple[Floats | None, bool]:
        model, root = self._model, self._lp.objective
        lower, upper = model.lower.copy(), model.upper.copy()
        while True:
            values = self.values()[: len(model.columns)]
            fractional = np.abs(values - values.round()) > day_simplex.WHOLE
            if not fractional.any():
                return values.round(), self._lp.objective <= root + 1e-5
            j = int(np.argmax(fractional * (model.priority + values % 1)))
            for side in ((math.ceil(values[j]), upper[j]), (lower[j], math.floor(values[j]))):
                lower[j], upper[j] = side
                self._lp.set_bounds(self._columns[j : j + 1], *side)
                if self._lp.solve(self._remaining):
                    break
            else:
                return None, False
