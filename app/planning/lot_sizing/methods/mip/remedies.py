"""The ways out of an infeasible plan. Each is a changed plan whose only cost is the amount of the remedy."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from app.planning.core.faults import quoted
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation.model import Flags, Form
from app.planning.lot_sizing.methods.mip.model_runs import Found
from app.planning.lot_sizing.schema import TOLERANCE

Entries = Iterator[dict[str, Any]]

NOISE = 1e-6
"""A smaller amount is a solver's round-off."""


@dataclass(frozen=True)
class Remedy:
    """Without `time` or `material`, it serves less and lets fixed runs lack components."""

    name: str
    time: bool = False
    """Lines and resources may work any overtime."""
    material: bool = False
    """Materials may come when they cannot be ordered."""

    def may_help(self, instance: Instance) -> bool:
        return len(instance.products.item) > 0 and (not self.material or bool(_out_of_reach(instance).any()))

    def changed(self, instance: Instance) -> Instance:
        changed = _free_of_charge(instance)
        if self.time:
            lines, resources = _with_any_overtime(changed.lines), _with_any_overtime(changed.resources)
            changed = replace(changed, lines=lines, resources=resources)
        if self.material:
            changed = _with_any_deliveries(changed)
        return changed if self.time or self.material else _with_lost_sales(changed)

    def form(self, instance: Instance, form: Form) -> Form:
        surcharges = _out_of_reach(instance).astype(np.float64) if self.material else None
        return replace(form, order_surcharges=surcharges, components_may_lack=not (self.time or self.material))

    def entries(self, instance: Instance, found: Found) -> Entries:
        outcome = Outcome(instance.plan, instance.solution(found.lots or ()).runs)
        if self.time:
            yield from _time_entries(instance, outcome, self.name)
        if self.material and found.orders is not None:
            yield from material_entries(instance, found.orders * _out_of_reach(instance), self.name)
        if not (self.time or self.material):
            yield from _stock_entries(instance, outcome, self.name)


SERVE_LESS = Remedy("demand")
MORE_TIME = Remedy("capacity", time=True)
MORE_MATERIAL = Remedy("material", material=True)
MORE_OF_BOTH = Remedy("capacity_and_material", time=True, material=True)


def _out_of_reach(instance: Instance) -> Flags:
    """By material and period: its arrivals are imposed, or its supplier cannot deliver yet."""
    return np.arange(instance.periods) < instance.materials.first_delivery[:, None]


def _zeroed(table: Any, *others: str) -> Any:
    names = [name for name in table._fields if name.endswith("_cost") or name in others]
    return table._replace(**{name: np.zeros_like(getattr(table, name)) for name in names})


def _free_of_charge(instance: Instance) -> Instance:
    return replace(
        instance,
        items=_zeroed(instance.items, "target"),
        lines=_zeroed(instance.lines),
        products=_zeroed(instance.products),
        materials=_zeroed(instance.materials, "target"),
        resources=_zeroed(instance.resources),
        changeover_costs=[np.zeros_like(costs) for costs in instance.changeover_costs],
        change_cost=np.zeros_like(instance.change_cost),
    )


def _with_lost_sales(instance: Instance) -> Instance:
    items = instance.items
    price = np.ones_like(items.demand) * ~items.may_lose[:, None]
    return replace(instance, items=items._replace(may_lose=np.ones_like(items.may_lose), lost_sale_cost=price))


def _with_any_overtime(table: Any) -> Any:
    limit = table.limit
    return table._replace(capacity=limit, limit=np.full_like(limit, np.inf), overtime_cost=np.ones_like(limit))


def _with_any_deliveries(instance: Instance) -> Instance:
    """Lots and minimum orders can go, since a material may always be ordered in excess."""
    materials = _zeroed(instance.materials, "first_delivery", "lot_size", "min_order")
    return replace(instance, materials=materials._replace(ordered=np.ones_like(materials.ordered)))


def missing_for_fixed_runs(instance: Instance) -> Floats:
    """By material and period, the units that the fixed runs lack where none can be ordered."""
    lacking = [balance.missing for balance in instance.forced.materials.values()]
    missing: Floats = np.reshape(lacking, (-1, instance.periods)) * _out_of_reach(instance)
    return missing if (missing > TOLERANCE).any() else np.zeros_like(missing)


def _amounts(instance: Instance, names: list[str], table: Any) -> Iterator[tuple[str, str, float]]:
    """Rounded up, so that applying them is enough."""
    table = np.reshape(table, (-1, instance.periods))
    for row, t in np.argwhere(table > NOISE).tolist():
        yield names[row], instance.labels[t], math.ceil(table[row, t] * 1e6 - 0.01) / 1e6


def _entry(kind: str, choice: str | None, period: str, amount: float, message: str, **subject: str) -> dict[str, Any]:
    """`choice` names the alternative that the entry belongs to; an entry without one is needed whichever is chosen."""
    return {"type": kind, "alternative": choice, **subject, "period": period, "amount": amount, "message": message}


def _stock_entries(instance: Instance, outcome: Outcome, choice: str) -> Entries:
    names, stocks = list(outcome.stocks), outcome.stocks.values()
    unserved = np.array([stock.lost for stock in stocks]) * ~instance.items.may_lose[:, None]
    for name, period, amount in _amounts(instance, names, unserved):
        what = f"The demand for {quoted(name)} in period {period}"
        message = f"{what} cannot be served in full: it is {amount:,.10g} short."
        yield _entry("demand", choice, period, amount, message, item=name)
    for name, period, amount in _amounts(instance, names, [stock.missing for stock in stocks]):
        message = f"The runs of period {period} need {amount:,.10g} more units of {quoted(name)} than can be made."
        yield _entry("component", choice, period, amount, message, item=name)


def _time_entries(instance: Instance, outcome: Outcome, choice: str) -> Entries:
    """Counted from the plan's own capacity and overtime, which fixed runs may already exceed."""
    arrays, periods = instance.arrays, range(instance.periods)
    on_lines = [[outcome.used(m, t) for t in periods] for m in range(len(arrays.lines))]
    for noun, owners, times, limits in (
        ("line", arrays.lines, on_lines, instance.lines.limit),
        ("resource", list(arrays.resources.values()), list(outcome.resources.values()), instance.resources.limit),
    ):
        used, stated = np.reshape(times, limits.shape), np.reshape([owner.limit for owner in owners], limits.shape)
        extra = np.where(used > limits + NOISE, used - stated, 0.0)
        for name, period, amount in _amounts(instance, [owner.id for owner in owners], extra):
            what = f"give {noun} {quoted(name)} {amount:,.10g} more time in period {period}"
            yield _entry("capacity", choice, period, amount, f"Instead of serving less: {what}.", **{noun: name})


def material_entries(instance: Instance, units: Floats, choice: str | None) -> Entries:
    materials = instance.arrays.materials
    for name, period, amount in _amounts(instance, list(materials), units):
        what = f"{amount:,.10g} more units of {quoted(name)} in period {period}"
        if materials[name].given.arrivals is None:
            what += ", sooner than its supplier's lead time allows"
        message = f"Instead of serving less: get {what}." if choice else f"The fixed runs need {what}."
        yield _entry("material", choice, period, amount, message, material=name)
