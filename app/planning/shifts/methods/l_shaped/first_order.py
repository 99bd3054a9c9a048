"""A warm start for the L-shaped method, whose cuts alone take many rounds when there are many regular shifts.

The primal-dual hybrid gradient method (Chambolle and Pock 2011), with reflection, Halpern's anchor and restarts (Lu and
Yang 2024), runs on the relaxation of all scenarios at once. With T one such step on the primal and dual values z,

    z[k + 1] = keep * (z[k] + reach * (T(z[k]) - z[k])) + (1 - keep) * z[0],    where keep rises towards 1

A step is two sparse products. It gives nearly optimal shifts, and prices that make one strong cut.
"""

import itertools
import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from app.planning.shifts.arrays import Floats
from app.planning.shifts.evaluation.risk import objective_weights
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.l_shaped.cuts import cuts_from, worth_of_shifts
from app.planning.shifts.methods.l_shaped.first_order_step import Blocks, DayRules, Rows, step
from app.planning.shifts.methods.recourse.scenarios import Expired

STEPS_BETWEEN_RESTARTS = 100
"""Each restart moves the anchor and gives an estimate. Fewer steps give more estimates, and slower convergence."""

BALANCE = 0.07
"""The ratio of primal to dual step length, for each person of mean demand. Found by trial."""

BLOCK, LANES = 128, 32
"""The most scenarios that are stepped together, which suits the cache, and how many a vector loop takes at once."""

LEAST_SHARE = 500_000
"""Scenarios times entries of the matrix. Handing less to another thread costs more than it saves."""


@dataclass(frozen=True)
class Estimate:
    shifts: Floats
    constant: Floats
    slopes: Floats
    """With `constant`, a cut for each scenario."""
    weights: Floats
    """The objective is at least the mean of the scenarios' costs under these weights."""


class _Steps:
    """The model with each variable's step length folded in. `balance` trades primal against dual step length."""

    def __init__(self, instance: Instance, balance: float) -> None:
        regular, size = instance.regular, abs(instance.matrix)
        primal, dual = balance / np.maximum(size.sum(axis=0), 1), 1 / balance / np.maximum(size.sum(axis=1), 1)
        pull = sparse.csr_array(sparse.diags_array(primal) @ instance.matrix.T)
        push = sparse.csr_array(sparse.diags_array(dual) @ instance.matrix)
        self.pull_shifts, self.push_shifts = pull[:regular], push[:, :regular]
        self.shift_cost, day_cost = np.split(primal * instance.cost, [regular])
        highest = np.append(instance.shortage_cost, np.full(len(dual) - instance.periods, np.inf))
        vectors = day_cost, dual, np.where(instance.equal, -np.inf, 0.0), highest
        self.day = DayRules(_rows(pull[regular:]), _rows(push[:, regular:]), *map(_single, vectors))


def _single(values: Any) -> Any:
    return np.ascontiguousarray(values, dtype=np.float32)


def _rows(matrix: Any) -> Rows:
    return Rows(matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), _single(matrix.data))


class _Share:
    """The scenarios that one thread steps."""

    def __init__(self, instance: Instance, rules: DayRules, demand: Floats) -> None:
        self.rules, self.count = rules, len(demand)
        width = math.ceil(self.count / math.ceil(self.count / BLOCK))
        self.width = width if width < LANES // 4 else LANES * math.ceil(width / LANES)
        rhs = np.tile(instance.rhs, (len(demand), 1))
        fraction_cost = np.full(rhs.shape, -np.inf)
        rhs[:, : instance.periods] = np.floor(demand)
        fraction_cost[:, : instance.periods] = demand % 1 * instance.shortage_cost
        given = [self._blocked(table) for table in (rhs * rules.price_step, fraction_cost, np.zeros(len(demand)))]
        prices = given[0].shape
        day = (prices[0], len(rules.cost), self.width)
        shapes = day, day, prices, prices, prices[1:], day[1:], self.width
        self.blocks = Blocks._make([*given, *(np.zeros(shape, np.float32) for shape in shapes)])

    def _blocked(self, table: Floats) -> Any:
        """From a row for each scenario. The last block is filled up with scenarios that have no weight."""
        padded = np.concatenate([table, np.zeros((-self.count % self.width, *table.shape[1:]))])
        return _single(np.moveaxis(padded.reshape(-1, self.width, *table.shape[1:]), 1, -1))

    def restart(self, weights: Floats) -> None:
        blocks = self.blocks
        blocks.weights[:] = self._blocked(weights)
        blocks.day_anchor[:], blocks.price_anchor[:] = blocks.day, blocks.prices

    def step(self, rostered: Any, keep: float, reach: float) -> Any:
        """Returns this share's part of the mean prices."""
        self.blocks.weighted_prices[:] = 0
        step(self.rules, self.blocks, rostered, np.float32(keep), np.float32(reach))
        return self.blocks.weighted_prices.sum(axis=1, dtype=np.float64)

    def prices(self, periods: int) -> Any:
        return np.moveaxis(self.blocks.prices[:, :periods], -1, 1).reshape(-1, periods)[: self.count]


def approach(
    instance: Instance, demand: Floats, probability: Floats, threads: int, expired: Expired
) -> Iterator[Estimate]:
    """Ever better estimates. With `risk`, the scenarios' weights move towards the dearest at each restart."""
    steps = _Steps(instance, balance=BALANCE * max(1.0, float(demand.mean())))
    count = min(max(2, threads), len(demand), 1 + len(demand) * instance.matrix.nnz // LEAST_SHARE)
    parts = np.array_split(np.arange(len(demand)), count)
    shares = [_Share(instance, steps.day, demand[part]) for part in parts]
    lower, upper = (limit[: instance.regular] for limit in (instance.lower, instance.upper))
    shifts, mean_prices, weights = lower, np.zeros(len(instance.rhs)), probability
    for restart in itertools.count(2):
        anchor = shifts
        for share, part in zip(shares, parts, strict=True):
            share.restart(weights[part])
        with ThreadPoolExecutor(threads) as pool:
            for k in range(1, STEPS_BETWEEN_RESTARTS + 1):
                if expired():
                    return
                keep, reach = (k / (k + 1), 2) if k < STEPS_BETWEEN_RESTARTS else (1, 1)
                change = np.clip(shifts - steps.shift_cost + steps.pull_shifts @ mean_prices, lower, upper) - shifts
                rostered = _single(steps.push_shifts @ (shifts + 2 * change))
                move = partial(_Share.step, rostered=rostered, keep=keep, reach=reach)
                others = pool.map(move, shares[1:]) if threads > 1 else map(move, shares[1:])
                mean_prices = sum(others, move(shares[0]))
                shifts = keep * (shifts + reach * change) + (1 - keep) * anchor
        prices = np.vstack([share.prices(instance.periods) for share in shares]).astype(np.float64)
        constant, slopes = cuts_from(instance, demand, _affordable(instance, prices, weights))
        yield Estimate(np.clip(shifts, lower, upper), constant, slopes, weights)
        aim = objective_weights(constant - slopes @ shifts, probability, instance.risk)
        weights = weights + (aim - weights) / restart


def _affordable(instance: Instance, prices: Floats, probability: Floats) -> Floats:
    """Lower the prices round each shift that would earn more than it costs, which would leave the cut unbounded."""
    regular, slots = instance.regular, len(instance.slots)
    worth = worth_of_shifts(instance, prices)
    worth[:regular] = (worth[:regular] @ probability - instance.cost[:regular])[:, None]
    cost = instance.cost[:slots, None]
    scale = np.where(worth > 0, cost / np.maximum(cost + worth, 1e-300), 1.0)
    for limited, _ in instance.limits:
        scale[limited] = 1.0
    for limit in instance.shared_limits:
        scale[limit.slots] = 1.0
    scale[:regular][np.isfinite(instance.pinned)] = 1.0
    cover = instance.matrix[: instance.periods]
    for t in range(instance.periods):
        reaching = instance.owner[cover.indices[cover.indptr[t] : cover.indptr[t + 1]]]
        prices[:, t] *= scale[reaching].min(axis=0, initial=1.0)
    return prices
