"""Lagrange multipliers for two rules, on the items whose dynamic programme does not keep them.

Shelf life: closing stock is no more than what arrived recently enough to keep. So stock pays a price, and each arrival
earns the prices of the periods that it can last through. Minimum lots: a run pays for a whole lot and earns the same
price on each unit. Earnings are held below the cost of making and wasting a unit, or the relaxation would be unbounded.
"""

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.lagrangian.direction import Direction
from app.planning.lot_sizing.methods.lagrangian.item_levels import SMALL_LOT, ItemProblems
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData, still_usable


def _sum_between(values: Floats, first: Ints, stop: Ints) -> Floats:
    """For each row, the sums over the periods from `first` up to `stop`, as far as those exist."""
    totals, count = np.pad(np.cumsum(values, axis=1), ((0, 0), (1, 0))), values.shape[1]
    until, before = (np.take_along_axis(totals, np.clip(end, 0, count), axis=1) for end in (stop, first))
    between: Floats = until - before
    return between


class ItemMultipliers:
    def __init__(self, data: ProblemData) -> None:
        self._data = data
        item, bucket, periods = data.item, data.bucket, data.bucket.shape[1]
        self._owner = data.product["item"]
        self._period = np.broadcast_to(np.arange(periods), bucket.shape)
        self._life = np.where(item["shelf_life"] < periods, item["shelf_life"], 0)[:, None]
        self._arrival = np.minimum(np.arange(periods) + item["lead_time"][self._owner, None], periods - 1)
        self._keeping = still_usable(item["lasting"], bucket["expiring"], bucket["inflow"], item["shelf_life"])
        carrying = bucket["holding_cost"] + 0.1 * bucket["shortfall_cost"] + 0.001 * bucket["lost_sale_cost"]
        worth = carrying.mean(axis=1)
        self._stock_scale = ((item["shelf_life"] < periods) * 4 * (worth + 0.1 * item["waste_cost"]))[:, None]
        large = item["min_lot"] > SMALL_LOT * bucket["demand"].mean(axis=1)
        self._lot_scale = (large * worth)[self._owner, None]
        self._lot_price, self._stock_price = np.zeros(data.status.shape), np.zeros(bucket.shape)
        self._stale, self._short = Direction(1e-12), Direction(1e-12)

    def charge(self, problems: ItemProblems, making: Floats) -> Floats:
        """Add the prices to the subproblems, whose units cost `making`. Returns what they add to each item's cost."""
        if not (self._stock_scale.any() or self._lot_scale.any()):
            return np.zeros(len(self._life))
        making, run = np.maximum(making, 0), problems.run
        self._lot_price = np.minimum(self._lot_price, making) * (problems.item["least"] == 0)[self._owner, None]
        self._limit_earnings(making - self._lot_price)
        price = problems.stock["price"] = self._stock_price * ~problems.item["ages"][:, None]
        earned = _sum_between(price, self._period, self._period + self._life)
        run["setup"] += self._lot_price * self._data.item["min_lot"][self._owner, None]
        run["unit"] -= self._lot_price + earned[self._owner[:, None], self._arrival]
        constant: Floats = -(price * self._keeping).sum(axis=1)
        return constant

    def move(self, problems: ItemProblems, length: float) -> None:
        """Take a step after the solved subproblems."""
        if not (self._stock_scale.any() or self._lot_scale.any()):
            return
        quantity, period, life = problems.run["quantity"], self._period, self._life
        short = self._short.follow(self._data.item["min_lot"][self._owner, None] * (quantity > 0) - quantity)
        self._lot_price = np.maximum(0, self._lot_price + length * (self._lot_scale + self._lot_price) * short)
        arrivals = np.zeros(period.shape)
        np.add.at(arrivals, (self._owner[:, None], self._arrival), quantity)
        stale = problems.stock["closing"] - self._keeping - _sum_between(arrivals, period - life + 1, period + 1)
        step = length * self._stock_scale * self._stale.follow(stale) * ~problems.item["ages"][:, None]
        self._stock_price = np.maximum(0, self._stock_price + step)

    def _limit_earnings(self, making: Floats) -> None:
        data, period, life, price = self._data, self._period, self._life, self._stock_price
        cheapest, places = np.full(price.shape, np.inf), (self._owner[:, None], self._arrival)
        np.minimum.at(cheapest, places, np.where(data.status == FREE, making, np.inf))
        earned = np.maximum(_sum_between(price, period, period + life), 1e-12)
        allowed = np.minimum((cheapest + data.item["waste_cost"][:, None]) / earned, 1)
        scale = np.ones(price.shape)
        for age in range(life.max()):
            older = allowed[:, : data.bucket.shape[1] - age]
            scale[:, age:] = np.minimum(scale[:, age:], np.where(age < life, older, 1))
        price *= scale
