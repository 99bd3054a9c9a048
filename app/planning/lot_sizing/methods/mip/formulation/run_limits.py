"""How large a run need ever be. Together, the limits here keep at least one optimal plan.

Take the optimal plan that makes least. Each of its units serves a customer, goes into another item or keeps stock on
target, apart from what lot rules force and what is made in order to use up a material or a component.
"""

import math
from fractions import Fraction

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints
from app.planning.lot_sizing.methods.mip.formulation.bill import components_of, parents_first
from app.planning.lot_sizing.methods.mip.formulation.model import Flags
from app.planning.lot_sizing.methods.mip.formulation.sequences import has_changeovers

LARGEST_STEP = Fraction(10**100)


def largest_runs(instance: Instance) -> Floats:
    """By product and period; 0 where no run is possible or none can help."""
    items, products, count = instance.items, instance.products, instance.periods
    fixed, room = _fixed_quantities(instance), _room_on_lines(instance)
    helps_anyway = _may_help_its_line(instance)[:, None] | (instance.change_cost < 0)  # or it spares a change
    carried, extra = instance.lines.carry_over[products.line], _to_use_up_ingredients(instance, fixed)
    made_as: list[list[int]] = [[] for _ in items.demand]
    for product, item in enumerate(products.item.tolist()):
        made_as[item].append(product)
    largest = np.zeros_like(room)
    # The most that other items take in each period, and from each period on.
    taken, taken_from = np.zeros_like(items.demand), np.zeros((len(items.demand), count + 1))
    for item in parents_first(instance):
        rows, least, step = made_as[item], items.min_lot[item], items.multiple[item]
        helpful = _helpful(instance, item, taken[item], taken_from[item])
        helpful = np.where((helpful > 0) | helps_anyway[rows] | (extra[item] > 0), np.maximum(helpful, least), 0.0)
        helpful, allowed = helpful + extra[item], np.minimum(_allowed(instance, item, taken[item]), room[rows])
        if step:
            most = step * np.minimum(np.ceil(helpful / step - 1e-9), np.floor(allowed / step + 1e-9))
        else:
            most = np.minimum(helpful, allowed)
        most[:, : instance.frozen] = 0
        smallest = np.where(carried[rows], items.min_continued[item], least)
        largest[rows] = np.where(most >= smallest * (1 - 1e-9), np.maximum(most, smallest), 0.0)
        if components := components_of(instance, item):
            made = np.maximum(largest[rows], fixed[rows]).sum(axis=0)
            forced = fixed[rows].sum(axis=0) + len(rows) * (least + step + extra[item])
            made_from = _from_on(forced)[:-1] + _wanted_from(instance, item, taken_from[item])
            for component, each in components:
                taken[component] += each * made
                taken_from[component, :-1] += each * np.minimum(made_from, _from_on(made)[:-1])
    return largest


def _fixed_quantities(instance: Instance) -> Floats:
    fixed = np.zeros((len(instance.products.item), instance.periods))
    for product, period, quantity in instance.fixed:
        fixed[product, period] = quantity
    return fixed


def _may_help_its_line(instance: Instance) -> Flags:
    """By product: a run that nobody needs may still shorten a changeover, or make a setup that a later run goes on."""
    lines = [has_changeovers(instance, m) or carries.any() for m, carries in enumerate(instance.lines.carry_over)]
    return np.array(lines, dtype=np.bool_)[instance.products.line]


def _room_on_lines(instance: Instance) -> Floats:
    """By product and period: the units that its line and its resources have time for."""
    lines, products, resources = instance.lines, instance.products, instance.resources
    time = lines.limit[products.line] - products.family_time[:, None]
    for uses, limit in zip(resources.uses.T, resources.limit, strict=True):
        time[uses > 0] = np.minimum(time[uses > 0], limit / uses[uses > 0, None])
    time, pace = time - products.setup_time[:, None] * ~lines.carry_over[products.line], products.unit_time[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(pace > 0, time / pace, np.where(time >= 0, np.inf, 0.0))


def _allowed(instance: Instance, item: int, taken: Floats) -> Floats:
    """What the largest lot, the cap on stock and the materials that cannot be ordered permit, by period of the run."""
    items, materials, count = instance.items, instance.materials, instance.periods
    arrival, periods = items.usable_from[item], np.arange(count)
    at = np.minimum(arrival, count - 1)
    due = _sums(items.demand[item], _oldest_waiting(instance, item), arrival)
    capped = (arrival < count) & (items.output_last_usable[item] > arrival)  # else the excess is waste by then
    most: Floats = np.minimum(items.max_lot[item], np.where(capped, (items.cap[item] + taken)[at] + due, np.inf))
    for k in np.flatnonzero((items.recipe[item] > 0) & (materials.first_delivery > 0)):
        oldest = np.searchsorted(materials.last_usable[k], periods)
        usable = (_sums(materials.arrivals[k], oldest, periods) + materials.opening[k].sum()) / items.recipe[item, k]
        most = np.where(periods < materials.first_delivery[k], np.minimum(most, usable), most)
    return most


def _helpful(instance: Instance, item: int, taken: Floats, taken_from: Floats) -> Floats:
    """By period of the run: all the demand and the use that it could serve, plus the highest target."""
    items = instance.items
    arrival, last = items.usable_from[item], items.output_last_usable[item]
    most = _sums(items.demand[item], _oldest_waiting(instance, item), last)
    most += np.minimum(_sums(taken, arrival, last), taken_from[arrival])
    if (target := priced_target(instance, item)).any():
        most += [target[first:end].max(initial=0.0) for first, end in zip(arrival, last, strict=True)]
    return np.where(arrival < instance.periods, most, 0.0)


def _wanted_from(instance: Instance, item: int, taken_from: Floats) -> Floats:
    """By period: all that the runs from then on could serve, and every target that they could keep."""
    demand = _from_on(instance.items.demand[item])[_oldest_waiting(instance, item)]
    wanted: Floats = demand + (taken_from + _from_on(priced_target(instance, item)))[instance.items.usable_from[item]]
    return wanted


def priced_target(instance: Instance, item: int) -> Floats:
    return np.where(instance.items.shortfall_cost[item] > 0, instance.items.target[item], 0.0)


def _oldest_waiting(instance: Instance, item: int) -> Ints:
    """By period of the run: the first period whose demand may still be waiting when the output arrives."""
    oldest: Ints = np.searchsorted(instance.items.last_served[item], instance.items.usable_from[item])
    return oldest


def _to_use_up_ingredients(instance: Instance, fixed: Floats) -> Floats:
    """By item: how much more than is needed a run may make, because leaving a material or a component would cost.

    A run that is larger still can shrink by a common step, which is whole lots of the item and of each such
    ingredient, and cancel those lots. What cannot be cancelled is the stock that comes anyway, the stock that keeps a
    target, and the least that each delivery or run of the ingredient must be.
    """
    items, materials, count = instance.items, instance.materials, instance.periods
    expires = (materials.last_usable[:, 0] < count) | materials.opening[:, :count].any(axis=1)
    costly = (expires & (materials.waste_cost > 0)) | materials.holding_cost.any(axis=1)
    deliveries = (materials.last_usable - np.arange(count)).max(axis=1, initial=0) + 1
    bought = materials.opening.sum(axis=1) + (materials.arrivals + materials.target).sum(axis=1)
    bought += deliveries * materials.ordered * (materials.lot_size + materials.min_order)
    burdens = items.holding_cost.any(axis=1) | (items.waste_cost > 0) | np.isfinite(items.cap).any(axis=1)
    given = items.opening.sum(axis=1) + (items.receipts + items.target).sum(axis=1)
    given += np.bincount(instance.products.item, fixed.sum(axis=1), len(given))
    runs = count * np.bincount(instance.products.item, minlength=len(given))
    extra, steps = np.zeros(len(given)), [_fraction(step) for step in items.multiple]
    for item in instance.bill.bottom_up.tolist():
        ingredients = [
            (bought[k], _fraction(materials.lot_size[k] * materials.ordered[k]), items.recipe[item, k])
            for k in np.flatnonzero((items.recipe[item] > 0) & costly)
        ] + [
            (given[c] + runs[c] * (items.min_lot[c] + float(steps[c]) + extra[c]), steps[c], each)
            for c, each in components_of(instance, item)
            if burdens[c]
        ]
        if ingredients:
            steps[item] = _common_step([steps[item], *(step / _fraction(each) for _, step, each in ingredients)])
            extra[item] = max(units / each for units, _, each in ingredients) + float(steps[item])
    return extra


def _common_step(steps: list[Fraction]) -> Fraction:
    """The least common multiple of those that are not 0."""
    if not (steps := [step for step in steps if step]):
        return Fraction(0)
    common = Fraction(math.lcm(*(s.numerator for s in steps)), math.gcd(*(s.denominator for s in steps)))
    return min(common, LARGEST_STEP)


def _fraction(value: float) -> Fraction:
    return Fraction(str(float(value)))


def _from_on(values: Floats) -> Floats:
    """The total from each period on, and 0 for the time after the horizon."""
    return np.append(np.cumsum(values[::-1])[::-1], 0.0)


def _sums(values: Floats, first: Ints, last: Ints) -> Floats:
    """The totals from each `first` period to its `last`."""
    running = np.concatenate([[0.0], np.cumsum(values)])
    sums: Floats = running[np.minimum(last + 1, len(values))] - running[first]
    return sums
