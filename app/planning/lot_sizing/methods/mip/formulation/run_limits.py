"""How large a run need ever be. Every limit here keeps at least one optimal plan."""

import math
from fractions import Fraction

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance


def largest_runs(instance: Instance) -> Floats:
    """By product and period; 0 where no run is possible or none can help."""
    items, products = instance.items, instance.products
    helpful = np.array([_helpful(instance, item) for item in range(len(items.demand))])[products.item]
    allowed = np.array([_allowed(instance, item) for item in range(len(items.demand))])[products.item]
    least, step = items.min_lot[products.item, None], items.multiple[products.item, None]
    # A run that nobody needs may still shorten the changeover between two others.
    may_bridge = np.array([times.any() for times in instance.changeovers], dtype=np.bool_)[products.line, None]
    helpful = np.where((helpful > 0) | may_bridge, np.maximum(helpful, least), 0.0)
    room, pace = instance.lines.limit[products.line] - products.setup_time[:, None], products.unit_time[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        allowed = np.minimum(allowed, np.where(pace > 0, room / pace, np.where(room >= 0, np.inf, 0.0)))
        in_steps = step * np.minimum(np.ceil(helpful / step - 1e-9), np.floor(allowed / step + 1e-9))
    most = np.where(step > 0, in_steps, np.minimum(helpful, allowed))
    most[:, : instance.frozen] = 0
    return np.where(most >= least * (1 - 1e-9), np.maximum(most, least), 0.0)


def _allowed(instance: Instance, item: int) -> Floats:
    """What the largest lot, the cap on stock and imposed materials permit, by period of the run."""
    items, materials, count = instance.items, instance.materials, instance.periods
    most = np.full(count, items.max_lot[item])
    lead = items.lead_time[item]
    if items.shelf_life[item] > 0:  # else the excess is waste before the cap is measured
        due = _sums(items.demand[item], before=items.max_wait[item], after=0)
        most[: count - lead] = np.minimum(most[: count - lead], (items.cap[item] + due)[lead:])
    for k in np.flatnonzero((items.recipe[item] > 0) & ~materials.ordered):
        usable = _sums(materials.arrivals[k], before=materials.shelf_life[k], after=0) + materials.opening[k].sum()
        most = np.minimum(most, usable / items.recipe[item, k])
    return most


def _helpful(instance: Instance, item: int) -> Floats:
    """By period of the run: all the demand that it could serve plus the highest target, or more to use up material."""
    items, count = instance.items, instance.periods
    lead, life = items.lead_time[item], items.shelf_life[item]
    target = np.where(items.shortfall_cost[item] > 0, items.target[item], 0.0)
    highest = np.array([target[t : t + life].max(initial=0.0) for t in range(count)])
    most = np.zeros(count)
    most[: count - lead] = (_sums(items.demand[item], before=items.max_wait[item], after=life) + highest)[lead:]
    extra = _to_use_up_material(instance, item)
    return np.maximum(most, items.min_lot[item]) + extra if extra else most


def _to_use_up_material(instance: Instance, item: int) -> float:
    """How much more than is needed it may pay to make, so that material does not expire.

    A run that is larger still can shrink by a quantity that is whole lots of every material and a whole multiple
    of the item, and cancel those lots. It may share one lot of each delivery with other runs.
    """
    materials, recipe, count = instance.materials, instance.items.recipe[item], instance.periods
    expires = (materials.shelf_life < count) | materials.opening[:, :count].any(axis=1)
    costly = np.flatnonzero((recipe > 0) & (materials.waste_cost > 0) & expires)
    if len(costly) == 0:
        return 0.0
    if not materials.ordered[costly].all():
        return math.inf  # the imposed deliveries are the limit
    shared = materials.opening.sum(axis=1) + (materials.shelf_life + 1) * materials.lot_size
    steps = [_fraction(materials.lot_size[k]) / _fraction(recipe[k]) for k in costly if materials.lot_size[k]]
    if steps and instance.items.multiple[item]:
        steps.append(_fraction(instance.items.multiple[item]))
    common = (
        Fraction(math.lcm(*(s.numerator for s in steps)), math.gcd(*(s.denominator for s in steps))) if steps else 0
    )
    return float((shared[costly] / recipe[costly]).max()) + float(min(common, Fraction(10**300)))


def _fraction(value: float) -> Fraction:
    return Fraction(str(float(value)))


def _sums(values: Floats, before: int, after: int) -> Floats:
    """For each period, the total from `before` periods earlier to `after` periods later."""
    running, periods = np.concatenate([[0.0], np.cumsum(values)]), np.arange(len(values))
    sums: Floats = running[np.minimum(periods + after + 1, len(values))] - running[np.maximum(periods - before, 0)]
    return sums
