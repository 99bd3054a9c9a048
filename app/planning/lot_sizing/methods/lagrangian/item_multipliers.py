"""Prices for two rules that an item's relaxed plan would otherwise ignore.

Shelf life: closing stock is no more than what arrived recently enough to keep. So stock pays a price, and each arrival
earns the prices of the periods that it can last through. Minimum lots: a run pays for a whole lot and earns the same
price on each unit. Earnings are held below the cost of making and wasting a unit, or the relaxation would be unbounded.
"""

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.lagrangian.direction import Direction
from app.planning.lot_sizing.methods.lagrangian.relaxation import Relaxation
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData, still_usable

SMALL_LOT = 0.2
"""In periods of demand. While all minimum lots are below this they hardly bind, and get no price."""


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
        worth = (bucket["holding_cost"] + 0.1 * bucket["shortfall_cost"] + 0.001 * bucket["lost_sale_cost"]).mean(
            axis=1
        )
        self._stock_scale = ((item["shelf_life"] < periods) * 4 * (worth + 0.1 * item["waste_cost"]))[:, None]
        large = item["min_lot"] > SMALL_LOT * bucket["demand"].mean(axis=1)
        self._lot_scale = (large * worth)[self._owner, None]
        self._lot_price = np.zeros(data.status.shape)
        self._stale, self._short = Direction(1e-12), Direction(1e-12)
        self.constant = 0.0
        """What the prices add to the relaxation's value."""

    def move(self, relaxed: Relaxation, length: float) -> None:
        """Take a step. It comes after all other prices have moved, since they limit these."""
        if not (self._stock_scale.any() or self._lot_scale.any()):
            return
        data, product, run = self._data, self._data.product, relaxed.run
        making = product["unit_time"][:, None] * run["rate"] * relaxed.cell["price"][product["line"]]
        making += product["unit_cost"][:, None] + data.recipe[self._owner] @ relaxed.material["price"]
        making = np.maximum(making, 0)
        least = data.item["min_lot"][self._owner, None]
        short = self._short.follow(least * (run["quantity"] > 0) - run["quantity"])
        self._lot_price = np.clip(self._lot_price + length * (self._lot_scale + self._lot_price) * short, 0, making)
        price = relaxed.stock["price"] = self._stock_prices(relaxed, length, making - self._lot_price)
        earned = _sum_between(price, self._period, self._period + self._life)
        run["setup_charge"], run["unit_credit"] = (
            self._lot_price * least,
            self._lot_price + earned[self._owner[:, None], self._arrival],
        )
        self.constant = -float((price * self._keeping).sum())

    def _stock_prices(self, relaxed: Relaxation, length: float, making: Floats) -> Floats:
        data, period, life, price = self._data, self._period, self._life, relaxed.stock["price"]
        arrivals, places = np.zeros(price.shape), (self._owner[:, None], self._arrival)
        np.add.at(arrivals, places, relaxed.run["quantity"])
        stale = relaxed.stock["closing"] - self._keeping - _sum_between(arrivals, period - life + 1, period + 1)
        price = np.maximum(0, price + length * self._stock_scale * self._stale.follow(stale))

        cheapest = np.full(price.shape, np.inf)
        np.minimum.at(cheapest, places, np.where(data.status == FREE, making, np.inf))
        earned = np.maximum(_sum_between(price, period, period + life), 1e-12)
        allowed = np.minimum((cheapest + data.item["waste_cost"][:, None]) / earned, 1)
        scale = np.ones(price.shape)
        for age in range(life.max()):
            older = allowed[:, : price.shape[1] - age]
            scale[:, age:] = np.minimum(scale[:, age:], np.where(age < life, older, 1))
        scaled: Floats = price * scale
        return scaled
