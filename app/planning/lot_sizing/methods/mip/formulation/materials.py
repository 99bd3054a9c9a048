"""Raw materials: deliveries, use and expiry."""

import numpy as np

from app.planning.lot_sizing.methods.mip.formulation.model import LotModel
from app.planning.lot_sizing.methods.mip.formulation.shelf_life import can_expire, unexpired
from app.planning.solvers.mip_model import Linear, total


def supply_materials(model: LotModel) -> None:
    """Runs use material that has arrived and not expired. Discarding it early never pays, so nothing forbids that."""
    materials, periods = model.instance.materials, range(model.instance.periods)
    for material, opening in enumerate(materials.opening):
        life, used = int(materials.shelf_life[material]), _use(model, material)
        inflow = [_delivery(model, material, t) for t in periods]
        stock = [model.variable() for _ in periods]
        for t in periods:
            waste: Linear = 0.0
            if can_expire(opening, life, t):
                waste = model.variable()
                for ceiling in unexpired(opening, life, inflow, stock, t):
                    model.require(stock[t] <= ceiling)
            before = stock[t - 1] if t else float(opening.sum())
            model.require(stock[t] + waste + used[t] == before + inflow[t])
            model.pay(materials.unit_cost[material], model.orders.get((material, t), inflow[t]))
            model.pay(materials.waste_cost[material], waste)


def _use(model: LotModel, material: int) -> list[Linear]:
    recipe = model.instance.items.recipe[:, material]
    terms: list[list[Linear]] = [[] for _ in range(model.instance.periods)]
    for item in np.flatnonzero(recipe):
        for run in model.runs_of[item]:
            terms[run.period].append(float(recipe[item]) * run.quantity)
    return [total(period) for period in terms]


def _delivery(model: LotModel, material: int, period: int) -> Linear:
    """A plan either orders a material or has it imposed. Both happen only when looking for shortfalls."""
    materials = model.instance.materials
    imposed = float(materials.arrivals[material, period])
    if not materials.ordered[material]:
        return imposed
    size = float(materials.lot_size[material])
    model.orders[material, period] = size * model.count(period) if size else model.variable()
    return model.orders[material, period] + imposed
