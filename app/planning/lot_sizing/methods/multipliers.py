"""The scale and the limits of the Lagrange multipliers, or prices, on line time and materials."""

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats
from app.planning.lot_sizing.methods.problem_data import ProblemData


def time_price_scale(data: ProblemData) -> float:
    """What a unit of time is typically worth even where it is free: the cost of making things a period early."""
    product = data.product[data.product["unit_time"] > 0]
    bucket = data.bucket[product["item"]]
    for cost in ("holding_cost", "shortfall_cost", "backlog_cost", "lost_sale_cost"):
        worth = bucket[cost].mean(axis=1) / product["unit_time"] * (0.01 if cost == "lost_sale_cost" else 1)
        if (worth > 0).any():
            return float(np.median(worth[worth > 0]))
    return 1.0


class MaterialPrices:
    """Prices by material and period. They never make a unit's total price negative, nor exceed the cost of ordering."""

    def __init__(self, data: ProblemData) -> None:
        material, product, periods = data.material, data.product, data.bucket.shape[1]
        recipe = data.recipe[product["item"]]
        making = (
            product["unit_cost"]
            + product["unit_time"]
            * (data.cell["time_cost"].min(axis=1) * (data.cell["slot_length"][:, 0] == 0))[product["line"]]
        )
        per_material = np.where(recipe > 0, (making / np.maximum(recipe.sum(axis=1), 1e-200))[:, None], np.inf)
        self._lowest = -np.minimum(material["waste_cost"], per_material.min(axis=0, initial=np.inf))[:, None]
        self._highest = np.where(material["ordered"], material["unit_cost"], material["penalty"])[:, None]
        self.first = np.repeat(np.where(material["ordered"], material["unit_cost"], 0.0)[:, None], periods, axis=1)
        self.usual_usage = (data.recipe.T @ data.bucket["demand"].mean(axis=1) + 1e-9)[:, None]
        carrying = (data.bucket["holding_cost"] + 0.01 * data.bucket["lost_sale_cost"]).mean(axis=1)
        per_unit = (data.recipe > 0).T @ carrying / np.maximum(data.recipe.sum(axis=0), 1e-9)
        self._scale = (material["unit_cost"] + material["waste_cost"] + per_unit)[:, None]

    def moved(self, prices: Floats, step: Floats) -> Floats:
        """The prices after a relative step."""
        moved: Floats = np.clip(prices + step * (abs(prices) + self._scale), self._lowest, self._highest)
        return moved
