"""Raw materials: orders, deliveries, use and expiry."""

import math

import numpy as np

from app.planning.lot_sizing.methods.mip.formulation.bill import can_change, uses_by
from app.planning.lot_sizing.methods.mip.formulation.model import LotModel
from app.planning.lot_sizing.methods.mip.formulation.shelf_life import Arrival, open_store, waste_what_expires
from app.planning.solvers.mip_model import Linear, weighted


def supply_materials(model: LotModel) -> None:
    instance, around = model.instance, model.form.around
    for material, recipe in enumerate(instance.items.recipe.T):
        users = [(item, float(recipe[item])) for item in np.flatnonzero(recipe).tolist()]
        if around is None or can_change(model, (item for item, _ in users)):
            _supply(model, material, users)
        else:
            model.orders |= {(material, t): units for t, units in enumerate(around.orders[material].tolist())}


def _supply(model: LotModel, material: int, users: list[tuple[int, float]]) -> None:
    """Runs use material that has arrived and not expired. All that arrives is paid for, ordered or not."""
    materials, count, uses = model.instance.materials, model.instance.periods, uses_by(model, users)
    owed = materials.owed[material].tolist()
    most_used = [debt + sum(each * run.most for each, run in runs) for debt, runs in zip(owed, uses, strict=True)]
    arrivals = []
    for t, last in enumerate(materials.last_usable[material].tolist()):
        given, wanted = float(materials.arrivals[material, t]), sum(most_used[t : last + 1])
        units, most = _order(model, material, t, wanted + materials.target[material, t:last].max(initial=0.0))
        arrivals.append(Arrival(t, last, units + given, most + given))
        model.pay(materials.unit_cost[material], units + given)
        if model.form.order_surcharges is not None:
            model.pay(model.form.order_surcharges[material, t], units)
    store = open_store(model, materials, material, arrivals, np.full(count, np.inf))
    for t, runs in enumerate(uses):
        store.balance(model, t, weighted((each, run.quantity) for each, run in runs) + owed[t])
    waste_what_expires(model, store, and_nothing_else=model.form.serve_first and materials.holding_cost[material].any())


def _order(model: LotModel, material: int, period: int, wanted: float) -> tuple[Linear, float]:
    """The units ordered for a period and the most that they need be. Nothing arrives inside the lead time."""
    materials, around, key = model.instance.materials, model.form.around, (material, period)
    kept = around is not None and not around.reordered[period]
    if period < materials.first_delivery[material] or not (around.orders[key] if around and kept else wanted):
        return 0.0, 0.0
    if around and not around.resized[:, period].any():
        model.orders[key] = held = float(around.orders[key])
        return held, held
    size, least = float(materials.lot_size[material]), float(materials.min_order[material])
    if size:
        least = size * math.ceil(least / size - 1e-9)
    most = max(size * math.ceil(wanted / size - 1e-9) if size else float(wanted), least, size)
    units = model.orders[key] = size * model.count(period) if size and model.form.whole_lots else model.variable()
    if least > size or materials.order_cost[material]:
        placed: Linear = 1.0 if kept else model.orders_placed.setdefault(key, model.choice(period))
        model.require(units >= max(least, size) * placed)
        model.require(units <= most * placed)
        model.pay(materials.order_cost[material], placed)
    return units, most
