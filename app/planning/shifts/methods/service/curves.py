"""The service curve of each scenario and period: what it adds to the overall service level, by the people at work.

A curve is flat up to the load, then steep, then flat again, and shrinkage gives it steps. It never falls, which is all
that the ceilings here rely on.
"""

from typing import NamedTuple

import numpy as np

from app.planning.core.kind import once_per_plan
from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.erlang import agents_among, ample_agents, people_for, performance
from app.planning.shifts.schema import ShiftsPlan


class CurveParameters(NamedTuple):
    values: int = 1_000_000  # of the queue formula in all; beyond that, curves are known at every few agents only
    least_knots: int = 12  # of one curve, however many curves there are
    joint_knots: int = 2_000  # of a period's curve summed over the scenarios


PARAMETERS = CurveParameters()


class Curves:
    """`table[pair, k]` is the share that `low[pair] + k * stride[pair]` agents answer in time."""

    def __init__(self, plan: ShiftsPlan) -> None:
        scenarios = scenarios_of(plan)
        calls = scenarios.calls
        assert calls is not None
        load, total = calls.traffic.load, float(scenarios.probability @ calls.arrivals.sum(axis=1))
        self.calls, self.pair, self.probability = calls, calls.traffic.position, scenarios.probability
        self.least = scenarios.to_cover
        self.target = calls.queue.service_level if total else 0.0
        self.weight: Floats = calls.arrivals / (total or 1.0)
        """The overall service level is the mean over the scenarios of the sum of weight times share."""
        self.low = np.floor(load) if calls.queue.patience_seconds is None else np.zeros(len(load))
        self.ample = ample_agents(load)
        widths = self.ample - self.low
        knots = int(min(widths.max() + 2, max(PARAMETERS.least_knots, PARAMETERS.values // len(load))))
        self.stride: Floats = np.maximum(1, np.ceil(widths / (knots - 1)))
        agents = self.low[:, None] + self.stride[:, None] * np.arange(knots)
        within = agents < (self.ample + self.stride)[:, None]
        pairs = np.nonzero(within)[0]
        self.table: Floats = np.zeros(agents.shape)
        self.table[within] = performance(
            agents[within], load[pairs], calls.traffic.handling[pairs], calls.queue
        ).in_time
        self.table = np.maximum.accumulate(self.table, axis=1)
        self._ceiling: Floats = np.where(agents >= self.ample[:, None], 1.0, self.table)

    def ceilings(self, t: int) -> tuple[Floats, Floats]:
        """Points (people, service) with a row for each scenario, rising in both. Any staffing that the period allows
        has at least the people, and at most the service, of one of them."""
        pair, knots = self.pair[:, t], np.arange(self.table.shape[1])
        agents = np.where(knots > 0, self.low[pair, None] + self.stride[pair, None] * (knots - 1) + 1, 0)
        people = np.maximum(people_for(agents, self.calls.shrinkage[t]), self.least[:, t, None])
        return people, self.weight[:, t, None] * self._ceiling[pair]

    def joint_ceilings(self, t: int) -> tuple[Floats, Floats]:
        """The same in one row, where every scenario has the same people at work."""
        pairs, position = np.unique(self.pair[:, t], return_inverse=True)
        weights, shrinkage = np.bincount(position, self.probability * self.weight[:, t]), self.calls.shrinkage[t]
        least = self.least[:, t].max()
        first, last = np.maximum(
            people_for(np.array([self.low[pairs].min(), self.ample[pairs].max()]), shrinkage), least
        )
        count = int(min(last - first + 1, PARAMETERS.joint_knots, max(2, 10 * PARAMETERS.values // len(pairs))))
        ends = np.linspace(first, last, count).round()
        knots = np.ceil((agents_among(ends, shrinkage) - self.low[pairs, None]) / self.stride[pairs, None])
        shares = self._ceiling[pairs[:, None], knots.clip(0, self.table.shape[1] - 1).astype(np.int64)]
        return np.append(least, ends[:-1] + 1)[None], np.asarray(weights @ shares, np.float64)[None]


curves_of = once_per_plan(Curves)
