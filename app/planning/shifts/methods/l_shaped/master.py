"""The master problem: the regular shifts, with each group of scenarios' recourse known only through cuts.

    minimise    wages @ shifts + sum over groups g of probability[g] * recourse[g]
    subject to  recourse[g] >= constant - slopes @ shifts    (optimality cuts)
                0 >= constant - slopes @ shifts              (feasibility cuts)

Columns are the shifts, then each group's mean recourse. With `risk` there follow each group's excess over the value at
risk, and that value itself (Rockafellar and Uryasev's form of CVaR).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from app.planning.shifts.arrays import Floats, Indices
from app.planning.shifts.evaluation.risk import tail_limits, tail_weights
from app.planning.shifts.methods.instance import Instance
from app.planning.solvers.lp import LpBuilder

MOST_GROUPS = 40
"""Groups of scenarios that each get a cut. More need fewer rounds, and make each LP slower."""

IDLE_SOLVES = 6
"""A cut that has been slack for this many solves leaves the LP."""

DEAREST = 10
"""This many of the dearest scenarios get a tail cut of their own, and as many uncovered ones a feasibility cut."""

VIOLATION_PRICE = 1e4
"""What an estimate charges for each person-period that is missing though it must be covered."""


class Master:
    def __init__(self, instance: Instance, most_groups: int = MOST_GROUPS) -> None:
        demand, probability = instance.demand, instance.probability
        self.instance, self.probability = instance, probability
        self.shifts, self.groups = shifts, groups = instance.regular, min(most_groups, len(demand))
        self.weight = 0.0 if instance.risk is None else instance.risk.weight
        self._tail_limits = tail_limits(probability, 1.0 if instance.risk is None else instance.risk.tail)
        # Like scenarios bend at like staffing, so their sum loses least.
        self._group = np.argsort(np.argsort(demand.sum(axis=1), kind="stable")) * groups // len(demand)
        self._mass = np.bincount(self._group, probability)
        self._means = self._by_group(probability / np.maximum(self._mass, 1e-300)[self._group])
        risky = np.full(groups + 1 if self.weight else 0, self.weight)
        self.cost = np.concatenate([instance.cost[:shifts], (1 - self.weight) * self._mass, risky])
        self.lower = np.concatenate([instance.lower[:shifts], np.zeros(len(self.cost) - shifts)])
        self.upper = np.concatenate([instance.upper[:shifts], np.full(len(self.cost) - shifts, np.inf)])
        builder = LpBuilder()
        builder.columns(self.cost, self.upper, self.lower)
        builder.rows([], [])
        builder.add([], [], [])
        self._lp = builder.build()
        self.rows, self.rhs = np.zeros((0, len(self.cost))), np.zeros(0)
        """The LP: `rows @ columns >= rhs`."""
        self._idle = np.zeros(0)
        self.box = self.lower[:shifts].copy(), self.upper[:shifts].copy()
        self.restricted = False
        self._history: list[tuple[Floats, Floats]] = []
        self._feasibility_cuts = np.zeros((0, shifts)), np.zeros(0)
        for slots, most in instance.regular_limits():
            self._add(-np.isin(np.arange(shifts), slots)[None].astype(np.float64), np.array([-most]), lasting=True)
        for slots, weights, limit in instance.shared_limits:
            self._add(-np.bincount(slots, weights, shifts)[None].astype(np.float64), np.array([-limit]), lasting=True)

    def _by_group(self, weights: Floats) -> Any:
        return sparse.csr_array((weights, (self._group, np.arange(len(weights)))), shape=(self.groups, len(weights)))

    def add_optimality_cuts(self, counts: Floats, constant: Floats, slopes: Floats) -> float:
        """Add every scenario's cut, summed by group. Returns the objective that they give to `counts`."""
        recourse, groups = constant - slopes @ counts, np.arange(self.groups)
        mean_slopes, mean_constant = self._means @ slopes, self._means @ constant
        self._add(mean_slopes, mean_constant, self.shifts + groups)
        tail = tail_weights(recourse, self._tail_limits)
        if self.weight:
            summed, excess = self._by_group(tail), self.shifts + self.groups
            shares = summed.sum(axis=1)
            used = np.flatnonzero(shares)
            self._add((summed @ slopes)[used], (summed @ constant)[used], excess + used, shares[used])
            top = np.argsort(-recourse)[: DEAREST if len(recourse) > self.groups else None]
            share = self._tail_limits[top]
            self._add(share[:, None] * slopes[top], share * constant[top], excess + self._group[top], share)
        self._history.append((np.vstack([mean_slopes, tail @ slopes]), np.append(mean_constant, tail @ constant)))
        weights = (1 - self.weight) * self.probability + self.weight * tail
        return float(self.cost[: self.shifts] @ counts + weights @ recourse)

    def add_feasibility_cuts(self, constant: Floats, slopes: Floats) -> None:
        """Feasibility cuts: demand can be covered only if `slopes @ shifts >= constant`."""
        self._add(slopes, constant, lasting=True)
        self._feasibility_cuts = (
            np.vstack([self._feasibility_cuts[0], slopes]),
            np.append(self._feasibility_cuts[1], constant),
        )

    def _add(
        self,
        slopes: Floats,
        rhs: Floats,
        own_column: Indices | None = None,
        tail_share: Floats | None = None,
        lasting: bool = False,
    ) -> None:
        rows = np.zeros((len(rhs), len(self.cost)))
        rows[:, : self.shifts] = np.where(np.abs(slopes) < 1e-5, 0.0, slopes)
        dropped = np.maximum(slopes - rows[:, : self.shifts], 0.0) @ self.upper[: self.shifts]
        if own_column is not None:
            rows[np.arange(len(rhs)), own_column] = 1.0
        if tail_share is not None:
            rows[:, -1] = tail_share
        self._lp.add_rows(rows, rhs - dropped)
        self.rows, self.rhs = np.vstack([self.rows, rows]), np.append(self.rhs, rhs - dropped)
        self._idle = np.append(self._idle, np.full(len(rhs), -np.inf if lasting else 0.0))

    def restrict(self, lower: Floats | None = None, upper: Floats | None = None) -> None:
        """Narrow the shifts' bounds for a heuristic, or with no arguments restore them."""
        self.restricted = lower is not None or upper is not None
        self.box = (
            (self.lower[: self.shifts] if lower is None else lower).copy(),
            (self.upper[: self.shifts] if upper is None else upper).copy(),
        )
        self._lp.set_bounds(np.arange(self.shifts), *self.box)

    def solve(self, remaining: Callable[[], float]) -> tuple[Floats, float] | None:
        """The cheapest shifts according to the cuts, and a bound on every choice within `box`."""
        if not self._lp.solve(remaining):
            if self.infeasible:
                return None
            self._lp.forget_basis()
            if not self._lp.solve(remaining):
                return None
        point, prices = self._lp.values(), np.maximum(self._lp.row_prices(), 0.0)
        bound = self._bound(prices)
        self._idle = np.where(self.rows @ point > self.rhs + 1e-6, self._idle + 1, np.minimum(self._idle, 0))
        if (stale := self._idle > IDLE_SOLVES).any():
            self._lp.delete_rows(np.flatnonzero(stale))
            self.rows, self.rhs, self._idle = self.rows[~stale], self.rhs[~stale], self._idle[~stale]
        return np.clip(point[: self.shifts], *self.box), bound

    @property
    def infeasible(self) -> bool:
        return self._lp.infeasible

    def _bound(self, prices: Floats) -> float:
        """Weak duality in our own arithmetic, so that the solver's tolerances can only weaken the bound."""
        unbounded = self.rows[:, self.shifts :]
        excess = np.maximum(prices @ unbounded / np.maximum(self.cost[self.shifts :], 1e-300), 1.0)
        prices = prices / np.max(np.where(unbounded > 0, excess, 1.0), axis=1)
        reduced = self.cost[: self.shifts] - prices @ self.rows[:, : self.shifts]
        return float(prices @ self.rhs + np.minimum(reduced * self.box[0], reduced * self.box[1]).sum())

    def estimates(self, counts: Floats, changes: Any) -> Floats:
        """For `counts` plus each row of `changes`: the least that it can cost, by every cut seen so far."""
        floor = np.zeros((changes.shape[0], self.groups + 1))
        for slopes, constant in self._history:
            np.maximum(floor, constant - slopes @ counts - changes @ slopes.T, out=floor)
        slopes, constant = self._feasibility_cuts
        missing = (constant - slopes @ counts - changes @ slopes.T).max(axis=1, initial=0.0)
        wages = self.cost[: self.shifts]
        recourse = floor @ np.append((1 - self.weight) * self._mass, self.weight)
        return np.asarray(wages @ counts + changes @ wages + recourse + VIOLATION_PRICE * missing * (missing > 1e-5))
