"""A Lagrangian bound on the cost of reaching a service level, which can also prove that it is out of reach.

With a price `worth` on the service level, prices on the people at work, and multipliers on the other rows, the problem
falls apart into one choice for each column and one for each scenario and period:

    cost >= worth * target + multipliers @ limits + sum over columns of the least of reduced cost * count
            + sum over s, t of probability[s] * the least over n of (price[s, t] * n - worth * service[s, t](n))

That holds for any prices. Good ones come from a linear programme in which like scenarios share their recourse and each
service curve is replaced by its concave envelope. The bound is on the mean cost, which `risk` can only raise.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.service.curves import curves_of
from app.planning.solvers.lp import LpBuilder


class BoundParameters(NamedTuple):
    columns: tuple[int, ...] = (2_500, 10_000)  # of each linear programme; more allow more groups and a tighter bound
    # The slopes at which an envelope is known, as shares of its steepest.
    slopes: tuple[float, ...] = (0.999, 0.96, 0.92, 0.86, 0.78, 0.68, 0.55, 0.4, 0.27, 0.15, 0.07, 0.02, 0.002, 0.0)
    penalty: float = 1e3  # times the dearest column, for each person-period that the programme lacks


PARAMETERS = BoundParameters()


class Bound(NamedTuple):
    cost: float
    """Infinite if no shifts reach the target."""
    shifts: Floats
    """The fractional shifts of the linear programme."""


def group_counts(instance: Instance) -> list[int]:
    """The numbers of groups of scenarios for a quick bound and, if that differs, for a tighter one."""
    each = len(instance.cost) + len(PARAMETERS.slopes) * instance.periods
    most = int(np.count_nonzero(instance.probability)) if instance.has_recourse else 1
    return sorted({min(most, max(1, columns // each)) for columns in PARAMETERS.columns})


def lagrangian_bound(instance: Instance, groups: int, left: Callable[[], float]) -> Bound | None:
    """None if time ran out."""
    relaxation = _Relaxation(instance, groups)
    envelopes = [relaxation.envelope(t) for t in range(instance.periods) if left() > 0]
    if len(envelopes) < instance.periods:
        return None
    people, service = np.array(envelopes).transpose(1, 2, 0, 3)
    if (solved := relaxation.solve(people, service, left)) is None:
        return None
    shifts, prices, worth = solved
    constant = relaxation.constant(prices, worth)
    if constant + relaxation.least_of_columns(prices, np.zeros(len(instance.cost))) > 1e-7 * (1 + worth):
        return Bound(np.inf, shifts)  # it would be above 0 even if staff were free
    return Bound(constant + relaxation.least_of_columns(prices, instance.cost), shifts)


class _Relaxation:
    def __init__(self, instance: Instance, groups: int) -> None:
        self.instance, self.curves = instance, curves_of(instance.plan)
        self.chances = instance.probability if instance.has_recourse else np.ones(1)
        self.likely = np.flatnonzero(self.chances)
        totals = self.curves.low[self.curves.pair[self.likely]] + self.curves.ample[self.curves.pair[self.likely]]
        self.group = np.argsort(np.argsort(totals.sum(axis=1), kind="stable")) * groups // len(self.likely)
        self.mass = np.bincount(self.group, self.chances[self.likely])
        self.most_at_work = _most_at_work(instance)

    def points(self, t: int) -> tuple[Floats, Floats]:
        """The period's ceilings. One that takes more people than can be there is replaced by the first."""
        people, service = self.curves.ceilings(t) if self.instance.has_recourse else self.curves.joint_ceilings(t)
        people, service = people[self.likely], service[self.likely]
        possible = people <= self.most_at_work[t]
        return np.where(possible, people, people[:, :1]), np.where(possible, service, service[:, :1])

    def envelope(self, t: int) -> Floats:
        """Corners of each group's concave envelope: mean people and mean service, by group and slope."""
        people, service = self.points(t)
        rows, shares = np.arange(len(people)), self.chances[self.likely] / self.mass[self.group]
        steepest = np.zeros(len(self.mass))
        rise = (service - service[:, :1]) / np.maximum(people - people[:, :1], 1)
        np.maximum.at(steepest, self.group, np.where(people > people[:, :1], rise, 0).max(axis=1))
        corners = []
        for slope in (2.0, *PARAMETERS.slopes):
            best = (service - (slope * steepest[self.group, None] + 1e-13) * people).argmax(axis=1)
            corners.append([np.bincount(self.group, shares * figure[rows, best]) for figure in (people, service)])
        return np.array(corners).transpose(1, 2, 0)

    def solve(self, people: Floats, service: Floats, left: Callable[[], float]) -> tuple[Floats, Floats, float] | None:
        """From corners by group, period and slope: the shifts, each group's row prices, and the worth of service."""
        instance, regular, periods, builder = self.instance, self.instance.regular, self.instance.periods, LpBuilder()
        scale = max(1.0, float(self.mass @ people[:, :, -1].sum(axis=1)))  # brings the service row's factors near 1
        penalty = PARAMETERS.penalty * max(1.0, instance.cost.max(initial=0))
        shifts = builder.columns(instance.cost[:regular], instance.upper[:regular], instance.lower[:regular])
        target = builder.rows([scale * (self.curves.target - self.mass @ service[:, :, 0].sum(axis=1))], np.inf)
        builder.add(target, builder.columns([penalty]), 1.0)
        entries, blocks = instance.matrix.tocoo(), []
        for mass, needed, served in zip(self.mass, people, service, strict=True):
            day = builder.columns(mass * instance.cost[regular:], instance.upper[regular:])
            rhs = np.concatenate([needed[:, 0], instance.rhs[periods:]])
            blocks.append(rows := builder.rows(rhs, np.where(instance.equal, rhs, np.inf)))
            builder.add(rows[entries.row], np.concatenate([shifts, day])[entries.col], entries.data)
            builder.add(rows[:periods], builder.columns(np.full(periods, 10 * penalty * mass)), 1.0)
            widths, gains = np.diff(needed), np.diff(served)
            used = widths > 1e-9
            segments = builder.columns(np.zeros(used.sum()), widths[used])
            builder.add(rows[np.nonzero(used)[0]], segments, -1.0)
            builder.add(target, segments, scale * mass * gains[used] / widths[used])
        lp = builder.build()
        if not lp.solve(left):
            return None
        duals = lp.row_prices()
        prices = duals[np.array(blocks)]
        worth = scale * max(0.0, float(duals[target[0]]))
        return lp.values()[shifts], np.where(instance.equal, prices, np.maximum(prices, 0.0)), worth

    def constant(self, prices: Floats, worth: float) -> float:
        """The terms of the bound that do not depend on costs."""
        total = worth * self.curves.target + float((prices @ self.instance.rhs).sum())
        for t in range(self.instance.periods):
            people, service = self.points(t)
            price = (prices[:, t] / self.mass)[self.group, None]
            total += float(self.chances[self.likely] @ (price * people - worth * service).min(axis=1))
        return total

    def least_of_columns(self, prices: Floats, cost: Floats) -> float:
        instance, regular = self.instance, self.instance.regular
        reduced = self.mass[:, None] * cost - prices @ instance.matrix
        shifts = reduced[:, :regular].sum(axis=0)
        total = np.minimum(shifts * instance.lower[:regular], shifts * instance.upper[:regular]).sum()
        return float(total + (np.minimum(reduced[:, regular:], 0.0) @ instance.upper[regular:]).sum())


def _most_at_work(instance: Instance) -> Floats:
    """By period. In a cycle, a person's overtime can come round to the shift again, and counts twice."""
    slots, columns = len(instance.slots), np.arange(len(instance.owner))
    owners = sparse.csr_array((np.ones(len(columns)), (columns, instance.owner)), shape=(len(columns), slots))
    times = 2 if instance.plan.cyclic else 1
    reach = sparse.csc_array((instance.cover.maximum(0) @ owners).minimum(times))
    most, unlimited = np.zeros(instance.periods), instance.upper[:slots].copy()
    for members, limit in instance.limits:
        most += np.minimum(reach[:, members] @ unlimited[members], times * limit)
        unlimited[members] = 0.0
    return np.asarray(most + reach @ unlimited)
