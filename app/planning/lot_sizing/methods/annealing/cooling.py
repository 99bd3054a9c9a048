"""How temperatures and prices move while a schedule is annealed.

Hard capacities would freeze a search on full lines, where nothing can be added until something else gives way. So a
cell's limit is an augmented Lagrangian term: a price that follows the cell's overload, and a curve around that price
which steepens as the search cools.
"""

from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.methods.annealing.schedule import Prices, Schedule
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.multipliers import MaterialPrices, time_price_scale
from app.planning.lot_sizing.methods.problem_data import Plant, records
from app.planning.lot_sizing.methods.stock_kernels import trace_materials


class Course(NamedTuple):
    """Each figure moves geometrically from its hot value to its cold one."""

    heat: float  # in typical setups of the cell
    width: float  # the overload that doubles the cell's price, in mean capacities
    gain: float  # the price's relative step for an overload of one mean capacity


SEQUENCED = Course(1.5, 3.0, 0.05), Course(0.03, 0.18, 0.175)
"""Whole blocks of runs have to move between long changeovers, which takes more heat and more room."""

PLAIN = Course(0.15, 0.3, 0.5), Course(0.02, 0.05, 1.75)

VARIATION = Course(0.8, 0.08, 0.4), Course(2.0, 1.5, 2.0)
"""The least and the most that `vary` multiplies a course by."""

MATERIAL_GAIN = 0.025


class Cooling:
    def __init__(self, instance: Instance, plant: Plant) -> None:
        self._plant = plant
        self._materials = MaterialPrices(plant)
        self.price_scale = time_price_scale(plant)
        cell, product = plant.cell, plant.product
        per_line = np.maximum(np.bincount(product["line"], minlength=len(cell)), 1)
        self._setup_cost = (np.bincount(product["line"], product["setup_cost"], len(cell)) / per_line)[:, None]
        self._setup_time = (np.bincount(product["line"], product["setup_time"], len(cell)) / per_line)[:, None]
        self._setup_time += 0.25 * np.array([[times.mean() if len(times) else 0.0] for times in instance.changeovers])
        self._setup_time += cell["slot_length"][:, :1] / 20
        self._capacity = max(float(cell["limit"].mean()), 1e-9)
        self._usual = np.where(cell["sequenced"][:, :1], *np.array([SEQUENCED, PLAIN])[..., None, None])
        self._hot, self._cold = self._usual
        self._wall = 2 * plant.item["penalty"].max() / product["unit_time"][product["unit_time"] > 0].min(initial=1.0)
        self._spare = np.zeros(plant.supply.shape)

    def vary(self, random: np.random.Generator, everywhere: bool) -> None:
        """Draw another course for the lines without changeovers, or for all. Tight plans need a narrower one."""
        factors = np.exp(random.uniform(*np.log(VARIATION)))[:, None, None]
        kept = self._plant.cell["sequenced"][:, :1] & (not everywhere)
        self._hot, self._cold = self._usual * np.where(kept, 1, factors)

    def strict(self) -> Prices:
        """True costs, hard limits and no heat."""
        knee = self._plant.cell["limit"] + 1e-5
        return Prices(records(knee=knee, curve=0.0, wall=self._wall, scarcity=0.0, heat=0.0), self._materials.first)

    def soft(self, scarcity: Floats, material_prices: Floats) -> Prices:
        """Prices for `follow` to move."""
        return Prices(records(knee=0.0, curve=0.0, wall=0.0, scarcity=scarcity, heat=0.0), material_prices.copy())

    def follow(self, prices: Prices, schedule: Schedule, warmth: float, haste: float) -> None:
        """Move the prices a step after the schedule. `warmth` is from 0 to 1, and `haste` the least gain."""
        plant, cell = self._plant, self._plant.cell
        heat, width, gain = self._cold * (self._hot / self._cold) ** warmth
        price = cell["time_cost"] + prices.cell["scarcity"] + self.price_scale
        overload = np.clip((schedule.cell["load"] - cell["limit"]) / self._capacity, -width / 2, width / 2)
        scarcity = np.clip(prices.cell["scarcity"] + np.maximum(gain, haste) * price * overload, 0, self._wall)
        prices.cell["knee"] = cell["limit"] - scarcity / price * width * self._capacity
        prices.cell["curve"], prices.cell["scarcity"] = price / (2 * width * self._capacity), scarcity
        prices.cell["heat"] = heat * ((price + cell["changeover_cost"]) * self._setup_time + self._setup_cost)
        if len(plant.material):
            trace_materials(plant, schedule.usage, self._spare)
            step = -max(MATERIAL_GAIN, haste / 2) * np.clip(self._spare / self._materials.usual_usage, -1, 1)
            moved = self._materials.moved(prices.material, step)
            prices.material[...] = np.where(plant.material["ordered"][:, None], prices.material, moved)
