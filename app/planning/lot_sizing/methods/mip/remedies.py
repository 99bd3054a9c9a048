"""The ways out of an infeasible plan. Each is a changed plan whose only cost is the amount of the remedy."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from app.planning.core.faults import quoted
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation.line_time import slots_for, work_by_family
from app.planning.lot_sizing.methods.mip.formulation.schedules import schedule_of
from app.planning.lot_sizing.methods.mip.formulation.sequences import chain_time
from app.planning.lot_sizing.methods.mip.model_runs import Found
from app.planning.lot_sizing.schema import TOLERANCE

Entries = Iterator[dict[str, Any]]

NOISE = 1e-6
"""A smaller amount is a solver's round-off."""


@dataclass(frozen=True)
class Remedy:
    name: str
    may_help: Callable[[Instance], bool]
    allow: Callable[[Instance], Instance]
    entries: Callable[[Instance, Found], Entries]


def _free_of_charge(instance: Instance) -> Instance:
    def zeroed(table: Any, *others: str) -> Any:
        names = [name for name in table._fields if name.endswith("_cost") or name in others]
        return table._replace(**{name: np.zeros_like(getattr(table, name)) for name in names})

    return replace(
        instance,
        items=zeroed(instance.items, "target"),
        lines=zeroed(instance.lines),
        products=zeroed(instance.products),
        materials=zeroed(instance.materials),
    )


def _allow_lost_sales(instance: Instance) -> Instance:
    free = _free_of_charge(instance)
    price = np.ones_like(free.items.demand) * ~free.items.may_lose[:, None]
    return replace(free, items=free.items._replace(may_lose=np.ones_like(free.items.may_lose), lost_sale_cost=price))


def _allow_any_overtime(instance: Instance) -> Instance:
    free = _free_of_charge(instance)
    limit = free.lines.limit
    lines = free.lines._replace(capacity=limit, limit=np.full_like(limit, np.inf), overtime_cost=np.ones_like(limit))
    return replace(free, lines=lines)


def _allow_more_deliveries(instance: Instance) -> Instance:
    free = _free_of_charge(instance)
    ordered = free.materials.ordered
    materials = free.materials._replace(
        ordered=np.ones_like(ordered), lot_size=free.materials.lot_size * ordered, unit_cost=np.where(ordered, 0.0, 1.0)
    )
    return replace(free, materials=materials)


def _unmet(opening: Floats, inflow: Floats, shelf_life: int, demand: Floats, wait: int) -> Floats:
    """The demand of each period that is never served, when stock goes soonest to expire first to the oldest demand."""
    count = len(demand)
    stock, unmet = opening.copy(), demand.copy()
    queue: deque[int] = deque()
    for t in range(count):
        stock[min(t + shelf_life, count)] += inflow[t]
        queue.append(t)
        for lot in t + np.flatnonzero(stock[t:]):
            while queue and stock[lot] > 0:
                served = min(stock[lot], unmet[queue[0]])
                stock[lot] -= served
                unmet[queue[0]] -= served
                if unmet[queue[0]] <= 0:
                    queue.popleft()
        if queue and queue[0] + wait <= t:
            queue.popleft()
    return unmet


def missing_for_fixed_runs(instance: Instance) -> Floats:
    """Units of each imposed material that the fixed runs lack, by period."""
    materials = instance.materials
    use, missing = np.zeros_like(materials.arrivals), np.zeros_like(materials.arrivals)
    for product, period, quantity in instance.fixed:
        use[:, period] += quantity * instance.items.recipe[instance.products.item[product]]
    for k in np.flatnonzero(~materials.ordered):
        missing[k] = _unmet(materials.opening[k], materials.arrivals[k], materials.shelf_life[k], use[k], wait=0)
    return missing if (missing > TOLERANCE).any() else np.zeros_like(missing)


def _amounts(instance: Instance, table: Floats) -> Iterator[tuple[int, str, float]]:
    """Rounded up, so that applying them is enough."""
    for row, t in np.argwhere(table > NOISE).tolist():
        yield row, instance.labels[t], math.ceil(table[row, t] * 1e6 - 0.01) / 1e6


def _entry(kind: str, alternative: bool, period: str, amount: float, message: str, **subject: str) -> dict[str, Any]:
    """`alternative` names the set that the entry belongs to; an entry without one is needed whichever is chosen."""
    choice = kind if alternative else None
    return {"type": kind, "alternative": choice, **subject, "period": period, "amount": amount, "message": message}


def _demand_entries(instance: Instance, found: Found) -> Entries:
    items = instance.items
    inflow, unmet = items.receipts.copy(), np.zeros_like(items.demand)
    for product, made_in, quantity in found.lots or ():
        item = instance.products.item[product]
        if made_in + items.lead_time[item] < instance.periods:
            inflow[item, made_in + items.lead_time[item]] += quantity
    for i in np.flatnonzero(~items.may_lose):
        unmet[i] = _unmet(items.opening[i], inflow[i], items.shelf_life[i], items.demand[i], items.max_wait[i])
    for row, period, amount in _amounts(instance, unmet):
        name = instance.plan.items[row].id
        message = (
            f"The demand for {quoted(name)} in period {period} cannot be served in full: it is {amount:,.10g} short."
        )
        yield _entry("demand", True, period, amount, message, item=name)


def _capacity_entries(instance: Instance, found: Found) -> Entries:
    """Counted from the plan's own capacity and overtime, which fixed runs may already exceed."""
    lines = instance.lines
    extra = np.zeros_like(lines.limit)
    for (m, t), lots in schedule_of(instance, found.lots or ()).items():
        work, length = work_by_family(instance, lots).values(), lines.slot_length[m]
        if length:
            used = length * sum(slots_for(time, length) for time in work)
        else:
            used = sum(work) + chain_time(instance, m, [lot.product for lot in lots])
        if used > lines.limit[m, t] + NOISE:
            extra[m, t] = used - instance.arrays.lines[m].limit[t]
    for row, period, amount in _amounts(instance, extra):
        name = instance.plan.lines[row].id
        message = f"Instead of serving less: give line {quoted(name)} {amount:,.10g} more time in period {period}."
        yield _entry("capacity", True, period, amount, message, line=name)


def material_entries(instance: Instance, units: Floats, *, alternative: bool) -> Entries:
    for row, period, amount in _amounts(instance, units):
        name = instance.plan.materials[row].id
        what = f"{amount:,.10g} more units of {quoted(name)} in period {period}"
        message = f"Instead of serving less: get {what}." if alternative else f"The fixed runs need {what}."
        yield _entry("material", alternative, period, amount, message, material=name)


def _delivery_entries(instance: Instance, found: Found) -> Entries:
    if found.orders is not None:
        yield from material_entries(instance, found.orders * ~instance.materials.ordered[:, None], alternative=True)


SERVE_LESS = Remedy("demand", lambda instance: True, _allow_lost_sales, _demand_entries)
MORE_TIME = Remedy("capacity", lambda instance: len(instance.products.item) > 0, _allow_any_overtime, _capacity_entries)
MORE_MATERIAL = Remedy(
    "material", lambda instance: not instance.materials.ordered.all(), _allow_more_deliveries, _delivery_entries
)
