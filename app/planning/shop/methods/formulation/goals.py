"""What a shop model minimises, and how far its times need to reach."""

import math
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from app.planning.shop.clock import Calendar
from app.planning.shop.methods.formulation.model import ShopModel
from app.planning.shop.methods.instance import NEVER, NO_LIMIT, Shop


class Goal(NamedTuple):
    """A model holds only the schedules that beat a known one, so that having none is a proof."""

    scale: float
    """The model's objective for each tick of the plan's."""
    to_beat: float

    def bound(self, proved: float) -> float:
        """The plan's bound, from the model's."""
        return min(self.to_beat, (math.ceil(proved - 1e-6) if math.isfinite(proved) else proved) / self.scale)


def horizon_of(shop: Shop, to_beat: float) -> int:
    """No operation of a schedule that starts everything as soon as it can, and beats that value, ends later."""
    tables, calendars = shop.tables, set(shop.work_calendars)
    longest = np.maximum.reduceat(tables.duration + tables.deviation, tables.first_option[:-1]) + tables.min_wait
    release, work = int(tables.release.max()), int(longest.sum() + shop.size * tables.setups.max())
    always = Calendar({span for calendar in calendars for span in calendar.downtime})
    if (shop.max_wait < NO_LIMIT).any():  # a job may have to wait until the machines' hours suit it
        release = max(release, always.resumes[-1])
    horizon = always.finish(release, work + 1)
    if math.isinf(to_beat):
        return horizon
    lasts = tables.job_after == shop.size
    if not tables.summed:
        return min(horizon, int(to_beat) - int(tables.delivery[lasts].min()))
    allowed = to_beat / np.maximum(tables.weight[lasts], 1e-30) * (1 + 1e-9) + 1 - tables.delivery[lasts]
    return int(min(horizon, allowed.max())) if tables.weight.all() else horizon


def highest_value(shop: Shop, horizon: int) -> int:
    """Of the makespan or of one job's tardiness. A job may have been due before time 0."""
    return horizon + max(0, int(shop.tables.delivery.max()))


def minimize_objective(model: ShopModel, least: float, to_beat: float) -> Goal:
    """Fixed starts are kept in the first layer, in which nothing may be late if there are any."""
    shop, tables = model.shop, model.shop.tables
    for v in np.flatnonzero(tables.fixed >= 0).tolist():
        model.require(model.layers[0].start[v] == int(tables.fixed[v]))
    lasts, most = np.flatnonzero(tables.delivery > NEVER).tolist(), highest_value(shop, model.horizon)
    if tables.summed:
        scale, weights = _whole_weights(tables.weight[lasts].tolist(), most)
        tardiness = [model.number(0, most) for _ in lasts]
        objective = LinearExpr.weighted_sum(tardiness, weights)
    else:
        scale, objective = 1.0, (worst := model.number(int(least), most))
        tardiness = [worst] * len(lasts)
    for layer in model.layers:
        for v, late in zip(lasts, tardiness, strict=True):
            model.require(late >= layer.end[v] + int(tables.delivery[v]))
    if math.isfinite(to_beat):
        model.require(objective < math.ceil(to_beat * scale * (1 - 1e-13 * shop.tables.summed)))
    model.cp.minimize(objective)
    return Goal(scale, to_beat)


def minimize_slip(model: ShopModel, to_beat: float) -> Goal:
    """The total by which the fixed operations start too late."""
    fixed, slips = model.shop.tables.fixed, []
    for v in np.flatnonzero(fixed >= 0).tolist():
        slips.append(slip := model.number(0, model.horizon))
        model.require(model.layers[0].start[v] == int(fixed[v]) + slip)
    model.require(LinearExpr.sum(slips) < int(to_beat))
    model.cp.minimize(LinearExpr.sum(slips))
    return Goal(1.0, to_beat)


def _whole_weights(weights: list[float], horizon: int) -> tuple[float, list[int]]:
    """The least power of ten that makes them whole. Where that is too much they are rounded down, so bounds hold."""
    most = 2.0**53 / (max(sum(weights), 1e-30) * (horizon + 1))
    for scale in (10.0**digits for digits in range(16) if 10.0**digits <= most):
        if all(abs(weight * scale - round(weight * scale)) <= 1e-15 * weight * scale for weight in weights):
            return scale, [round(weight * scale) for weight in weights]
    return most, [math.floor(weight * most) for weight in weights]
