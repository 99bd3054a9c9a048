"""The geometric cooling schedule, and the augmented Lagrangian term (Rockafellar, 1973) for line capacity.

Hard capacities would freeze a search on full lines, where nothing can be added until something else gives way. So a
cell with the multiplier u pays (max(0, u + r * (load - limit))**2 - u**2) / (2 * r). The factor r grows as the search
cools, and u moves in proportion to the overload.
"""

from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.methods.annealing.schedule import Prices, Schedule
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.multipliers import MaterialPrices, time_price_scale
from app.planning.lot_sizing.methods.problem_data import ProblemData, records
from app.planning.lot_sizing.methods.stock_kernels import trace_materials


class CoolingPoint(NamedTuple):
    """One end of a cooling schedule. Each figure moves geometrically from its hot value to its cold one."""

    temperature: float  # in typical setups of the cell
    width: float  # the overload that doubles the cell's price, in mean capacities
    gain: float  # the price's relative step for an overload of one mean capacity


SEQUENCED = CoolingPoint(1.5, 3.0, 0.05), CoolingPoint(0.03, 0.18, 0.175)
"""Whole blocks of runs have to move between long changeovers, which takes more temperature and more room."""

PLAIN = CoolingPoint(0.15, 0.3, 0.5), CoolingPoint(0.02, 0.05, 1.75)

RIGID = CoolingPoint(3.0, 1.0, 0.03), CoolingPoint(0.06, 0.06, 0.07)
"""Where lots cannot shrink to fit, whole runs must be packed into the limits, so the limits have to end up steep."""

RIGID_LOT, RIGID_SHARE = 0.4, 0.15
"""A plan is rigid if items whose smallest lot is above the first, in periods of demand, have the second of its work."""

VARIATION = CoolingPoint(0.8, 0.08, 0.4), CoolingPoint(2.0, 1.5, 2.0)
"""The least and the most that `vary` multiplies a schedule by."""

MATERIAL_GAIN = 0.025
"""The relative step of a material's price for a shortage of one period's usual usage."""


class Cooling:
    def __init__(self, instance: Instance, data: ProblemData) -> None:
        self._data = data
        self._materials = MaterialPrices(data)
        self.price_scale = time_price_scale(data)
        cell, product = data.cell, data.product
        per_line = np.maximum(np.bincount(product["line"], minlength=len(cell)), 1)
        self._setup_cost = (np.bincount(product["line"], product["setup_cost"], len(cell)) / per_line)[:, None]
        self._setup_time = (np.bincount(product["line"], product["setup_time"], len(cell)) / per_line)[:, None]
        self._setup_time += 0.25 * np.array([[times.mean() if len(times) else 0.0] for times in instance.changeovers])
        self._setup_time += cell["slot_length"][:, :1] / 20
        self._capacity = max(float(cell["limit"].mean()), 1e-9)
        demand = data.bucket["demand"].mean(axis=1)[product["item"]]
        work, large = demand * product["unit_time"], data.item["min_lot"][product["item"]] > RIGID_LOT * demand
        self.rigid = bool(work[large].sum() > RIGID_SHARE * work.sum())
        schedules = np.array([RIGID if self.rigid else SEQUENCED, PLAIN])
        self._usual = np.where(cell["sequenced"][:, :1], *schedules[..., None, None])
        self._hot, self._cold = self._usual
        self._overload_penalty = (
            2 * data.item["penalty"].max() / product["unit_time"][product["unit_time"] > 0].min(initial=1.0)
        )
        self._spare = np.zeros(data.supply.shape)

    def vary(self, random: np.random.Generator, everywhere: bool) -> None:
        """Draw another schedule for the lines without changeovers, or for all. Tight plans need a narrower one."""
        factors = np.exp(random.uniform(*np.log(VARIATION)))[:, None, None]
        kept = self._data.cell["sequenced"][:, :1] & (not everywhere)
        self._hot, self._cold = self._usual * np.where(kept, 1, factors)

    def strict(self) -> Prices:
        """True costs, hard limits and no temperature."""
        threshold = self._data.cell["limit"] + 1e-5
        return Prices(
            records(threshold=threshold, quadratic=0.0, linear=self._overload_penalty, multiplier=0.0, temperature=0.0),
            self._materials.first,
        )

    def soft(self, multiplier: Floats, material_prices: Floats) -> Prices:
        """Prices for `follow` to move."""
        return Prices(
            records(threshold=0.0, quadratic=0.0, linear=0.0, multiplier=multiplier, temperature=0.0),
            material_prices.copy(),
        )

    def follow(self, prices: Prices, schedule: Schedule, hotness: float, least_gain: float) -> None:
        """Move the prices a step after the schedule. `hotness` is from 0 to 1, and `least_gain` the least gain."""
        data, cell = self._data, self._data.cell
        temperature, width, gain = self._cold * (self._hot / self._cold) ** hotness
        price = cell["time_cost"] + prices.cell["multiplier"] + self.price_scale
        overload = np.clip((schedule.cell["load"] - cell["limit"]) / self._capacity, -width / 2, width / 2)
        multiplier = np.clip(
            prices.cell["multiplier"] + np.maximum(gain, least_gain) * price * overload, 0, self._overload_penalty
        )
        prices.cell["threshold"] = cell["limit"] - multiplier / price * width * self._capacity
        prices.cell["quadratic"], prices.cell["multiplier"] = price / (2 * width * self._capacity), multiplier
        prices.cell["temperature"] = temperature * (
            (price + cell["changeover_cost"]) * self._setup_time + self._setup_cost
        )
        if len(data.material):
            trace_materials(data, schedule.usage, self._spare)
            step = -max(MATERIAL_GAIN, least_gain / 2) * np.clip(self._spare / self._materials.usual_usage, -1, 1)
            moved = self._materials.moved(prices.material, step)
            prices.material[...] = np.where(data.material["ordered"][:, None], prices.material, moved)
