"""A head start for the L-shaped method, whose cuts alone take many rounds when there are many regular shifts.

The primal-dual hybrid gradient method, with reflection, Halpern's anchor and restarts, runs on the relaxation of all
scenarios at once. A step is two sparse products. It gives nearly optimal shifts, and prices that make one strong cut.
"""

import itertools
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from app.planning.shifts.cuts import cuts_from, worth_of_shifts
from app.planning.shifts.instance import Floats, Instance
from app.planning.shifts.recourse import Expired
from app.planning.shifts.risk import objective_weights

STEPS_BETWEEN_RESTARTS = 100
BALANCE = 0.07
"""The ratio of primal to dual step length, for each person of mean demand. Found by trial."""

BLOCK = 50
"""Scenarios that are stepped together: enough for vector instructions, few enough for the cache."""


@dataclass(frozen=True)
class Estimate:
    shifts: Floats
    constant: Floats
    slopes: Floats
    """With `constant`, a cut for each scenario."""
    weights: Floats
    """The objective is at least the mean of the scenarios' costs under these weights."""


class _Steps:
    """The model with each variable's step size folded in. `balance` trades primal against dual step length."""

    def __init__(self, instance: Instance, balance: float) -> None:
        regular, size = instance.regular, abs(instance.matrix)
        primal, dual = balance / np.maximum(size.sum(axis=0), 1), 1 / balance / np.maximum(size.sum(axis=1), 1)
        pull = sparse.csr_array(sparse.diags_array(primal) @ instance.matrix.T, dtype=np.float32)
        push = sparse.csr_array(sparse.diags_array(dual) @ instance.matrix, dtype=np.float32)
        self.pull_shifts, self.pull_day = pull[:regular], pull[regular:]
        self.push_shifts, self.push_day = push[:, :regular], push[:, regular:]
        cost = (primal * instance.cost).astype(np.float32)
        self.shift_cost, self.day_cost, self.dual = cost[:regular], cost[regular:, None], dual[:, None]
        self.lowest = np.where(instance.equal, -np.inf, 0.0).astype(np.float32)[:, None]
        self.highest = instance.shortage_cost.astype(np.float32)[:, None]


class _Block:
    """Some scenarios' recourse and prices, one column each."""

    def __init__(self, instance: Instance, steps: _Steps, demand: Floats) -> None:
        self.steps, fraction = steps, demand.T % 1
        self.fraction_cost = (fraction * steps.highest).astype(np.float32) if fraction.any() else None
        rhs = np.repeat(instance.rhs[:, None], len(demand), axis=1)
        rhs[: instance.periods] = np.floor(demand.T)
        self.rhs = (steps.dual * rhs).astype(np.float32)
        self.day = np.zeros((len(instance.cost) - instance.regular, len(demand)), dtype=np.float32)
        self.prices = np.zeros_like(self.rhs)
        self.anchor = self.day, self.prices

    def step(self, weights: Any, rostered: Any, keep: float) -> Any:
        """Returns this block's part of the mean prices. With `keep` 0 the step is plain, and the new anchor."""
        steps = self.steps
        day = steps.pull_day @ self.prices
        day += self.day
        day -= steps.day_cost
        np.maximum(day, 0, out=day)
        reflected = 2 * day
        reflected -= self.day
        prices = self.rhs - steps.push_day @ reflected
        prices -= rostered[:, None]
        prices += self.prices
        cover = prices[: len(steps.highest)]
        if self.fraction_cost is not None:  # up to that price, demand counts as rounded up
            np.clip(self.fraction_cost, cover, cover + steps.dual[: len(cover)], out=cover)
        np.minimum(cover, steps.highest, out=cover)
        np.maximum(prices, steps.lowest, out=prices)
        if keep:
            prices = keep * (2 * prices - self.prices) + (1 - keep) * self.anchor[1]
            reflected *= keep
            day = reflected + (1 - keep) * self.anchor[0]
        else:
            self.anchor = day, prices
        self.day, self.prices = day, prices
        return prices @ weights


def approach(
    instance: Instance, demand: Floats, probability: Floats, pool: Executor, expired: Expired
) -> Iterator[Estimate]:
    """Ever better estimates. With `risk`, the scenarios' weights move towards the dearest at each restart."""
    steps = _Steps(instance, balance=BALANCE * max(1.0, float(demand.mean())))
    parts = np.array_split(np.arange(len(demand)), -(-len(demand) // BLOCK))
    blocks = [_Block(instance, steps, demand[part]) for part in parts]
    lower, upper = (limit[: instance.regular] for limit in (instance.lower, instance.upper))
    shifts = anchor = lower.astype(np.float32)
    mean_prices, weights = np.zeros(len(instance.rhs), dtype=np.float32), probability
    for restart in itertools.count(2):
        shares = [weights[part].astype(np.float32) for part in parts]
        for k in range(1, STEPS_BETWEEN_RESTARTS + 1):
            if expired():
                return
            keep = k / (k + 1) if k < STEPS_BETWEEN_RESTARTS else 0.0
            moved = np.clip(shifts - steps.shift_cost + steps.pull_shifts @ mean_prices, lower, upper, dtype=np.float32)
            reflected = 2 * moved - shifts
            step = partial(_Block.step, rostered=steps.push_shifts @ reflected, keep=keep)
            mean_prices = np.sum(list((pool.map if len(blocks) > 1 else map)(step, blocks, shares)), axis=0)
            shifts = keep * reflected + (1 - keep) * anchor if keep else moved
        anchor = shifts
        prices = np.hstack([block.prices[: instance.periods] for block in blocks]).T.astype(np.float64)
        constant, slopes = cuts_from(instance, demand, _affordable(instance, prices, weights))
        yield Estimate(np.clip(shifts.astype(np.float64), lower, upper), constant, slopes, weights)
        weights = (
            weights + (objective_weights(constant - slopes @ shifts, probability, instance.risk) - weights) / restart
        )


def _affordable(instance: Instance, prices: Floats, probability: Floats) -> Floats:
    """Lower the prices round each shift that would earn more than it costs, which would leave the cut unbounded."""
    regular, slots = instance.regular, len(instance.slots)
    worth = worth_of_shifts(instance, prices)
    worth[:regular] = (worth[:regular] @ probability - instance.cost[:regular])[:, None]
    cost = instance.cost[:slots, None]
    scale = np.where(worth > 0, cost / np.maximum(cost + worth, 1e-300), 1.0)
    for limited, _ in instance.limits:
        scale[limited] = 1.0
    cover = instance.matrix[: instance.periods]
    for t in range(instance.periods):
        reaching = instance.owner[cover.indices[cover.indptr[t] : cover.indptr[t + 1]]]
        prices[:, t] *= scale[reaching].min(axis=0, initial=1.0)
    return prices
