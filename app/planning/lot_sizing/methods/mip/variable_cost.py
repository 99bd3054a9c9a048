"""A bound that takes no time: the variable cost of what must be made or lost.

Give each unit of an item a value v that is at most the least cost of making it from ingredients at their values. By
weak duality of the stock balances, every plan then costs at least

    sum of demand * min(v, lost sale cost) + last target * min(v, its shortfall cost) - v * the stock that comes anyway

over items and materials. Any such values give a bound. Here, what is already in stock in excess is worth nothing.
"""

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.mip.formulation.bill import components_of, parents_first


def variable_cost_bound(instance: Instance) -> float:
    items, materials = instance.items, instance.materials
    in_stock = items.opening.sum(axis=1) + items.receipts.sum(axis=1)
    bought = materials.opening.sum(axis=1) + materials.arrivals.sum(axis=1)
    lacking = items.demand.sum(axis=1) + items.target[:, -1] - in_stock
    for item in parents_first(instance):
        for component, each in components_of(instance, item):
            lacking[component] += each * max(lacking[item], 0.0)
    prices = materials.unit_cost * (np.maximum(lacking, 0.0) @ items.recipe + materials.target[:, -1] > bought)
    values = _values(instance, prices, lacking)
    served = np.where(items.may_lose[:, None], np.minimum(values[:, None], items.lost_sale_cost), values[:, None])
    bound = (served * items.demand).sum() - values @ in_stock - prices @ bought + prices @ materials.owed.sum(axis=1)
    bound += materials.unit_cost @ materials.arrivals.sum(axis=1)
    for table, worth in ((items, values), (materials, prices)):
        bound += np.minimum(worth, table.shortfall_cost[:, -1]) @ table.target[:, -1]
    return max(float(bound), 0.0)


def _values(instance: Instance, prices: Floats, lacking: Floats) -> Floats:
    items, products, resources = instance.items, instance.products, instance.resources
    time_cost = instance.lines.time_cost.min(axis=1)[products.line] + resources.uses @ resources.time_cost.min(axis=1)
    making = np.full(len(lacking), np.inf)
    np.minimum.at(making, products.item, products.unit_cost + products.unit_time * time_cost)
    dearest_loss = items.lost_sale_cost.max(axis=1)
    values: Floats = np.where(np.isfinite(making), making + items.recipe @ prices, dearest_loss)
    for item in instance.bill.bottom_up.tolist():
        values[item] += sum(each * values[component] for component, each in components_of(instance, item))
        if items.may_lose[item] and item not in instance.bill.component:
            values[item] = min(values[item], dearest_loss[item])
        values[item] *= lacking[item] > 0
    return values
