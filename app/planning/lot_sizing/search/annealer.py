"""Anneal a schedule against priced capacity, then size it exactly.

Hard capacities would freeze a search on full lines, where nothing can be added until something else gives way. So
while it anneals, a cell's limit is an augmented Lagrangian term: a price that follows the cell's overload, and a
curve around it that steepens as the search cools. That settles which runs exist and their order. A linear programme
then finds their quantities, and a last descent at true costs mends what the programme cannot see.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.planning.lot_sizing.instance import Floats, Instance, Ints
from app.planning.lot_sizing.plant import FREE, Plant, records
from app.planning.lot_sizing.price_scales import MaterialPrices, time_price_scale
from app.planning.lot_sizing.search.moves import anneal, refresh, replan_all, seed_moves
from app.planning.lot_sizing.search.schedule import Prices, Schedule, new_scratch
from app.planning.lot_sizing.search.sizing import SizingModel, resize
from app.planning.lot_sizing.stock_kernels import trace_materials

HOT, COLD = 1.5, 0.03
"""Temperatures, in typical setups of a cell."""

WIDE, NARROW = 3.0, 0.18
"""The overload that doubles a cell's price, in mean capacities, when hot and when cold."""

PRICE_GAIN, LATE_GAIN = 0.05, 3.5
"""How fast a price follows its cell's overload, and how much faster when cold."""


@dataclass(frozen=True)
class Candidate:
    """A schedule at its true cost, penalties included, with the prices under which it was found."""

    schedule: Schedule
    cost: float
    scarcity: Floats  # by cell: what its time is worth beyond its cost
    material_prices: Floats


class Annealer:
    """One thread's search. Create it in that thread, whose random generator it seeds."""

    def __init__(self, instance: Instance, plant: Plant, seed: list[int], remaining: Callable[[], float]) -> None:
        self.plant, self.remaining = plant, remaining
        self.random = np.random.default_rng(seed)
        seed_moves(int(self.random.integers(2**31)))
        self.free = np.flatnonzero(plant.status == FREE)
        self._scratch = new_scratch(plant)
        self._materials = MaterialPrices(plant)
        self.price_scale = time_price_scale(plant)
        cell, product = plant.cell, plant.product
        per_line = np.maximum(np.bincount(product["line"], minlength=len(cell)), 1)
        self._setup_cost = (np.bincount(product["line"], product["setup_cost"], len(cell)) / per_line)[:, None]
        self._setup_time = (np.bincount(product["line"], product["setup_time"], len(cell)) / per_line)[:, None]
        self._setup_time += 0.25 * np.array([[times.mean() if len(times) else 0.0] for times in instance.changeovers])
        self._setup_time += cell["slot_length"][:, :1] / 20
        self._capacity = np.maximum(cell["limit"].mean(), 1e-9)
        wall = 2 * plant.item["penalty"].max() / product["unit_time"][product["unit_time"] > 0].min(initial=1.0)
        cells = records(knee=cell["limit"] + 1e-5, curve=0.0, wall=wall, scarcity=0.0, setup=0.0)
        self._strict = Prices(cells, self._materials.first)

    @cached_property
    def sizing(self) -> SizingModel:
        return SizingModel(self.plant)

    def cost(self, schedule: Schedule) -> float:
        """The true cost, with penalties. It also brings the schedule's loads up to date."""
        return refresh(self.plant, schedule, self._strict, self._scratch, True)

    def complete(self, schedule: Schedule) -> Candidate:
        """The greedy plan, and the repair of a start: each item in turn takes its best runs in the room left."""
        self.cost(schedule)
        day = self.plant.day
        urgent_first = np.argsort(-day["lost_sale_cost"].mean(axis=1), kind="stable")
        replan_all(self.plant, schedule.clone(), schedule, self._strict, self._scratch, urgent_first, True)
        return Candidate(schedule, self.cost(schedule), np.zeros(self.plant.cell.shape), self._materials.first)

    def cool(self, start: Candidate, region: Ints, sweeps: float, warmth: float, seconds: float) -> Candidate:
        """Anneal the runs in `region` from `warmth`, which is 1 to forget the start, then size the plan."""
        plant, cell, kept = self.plant, self.plant.cell, start.schedule.clone()
        scarcity, prices = start.scarcity, Prices(self._strict.cell.copy(), start.material_prices.copy())
        prices.cell["wall"] = 0
        refresh(plant, kept, prices, self._scratch, False)
        trial, spare = kept.clone(), np.zeros(plant.supply.shape)
        batch = max(len(region) // 4, 40)
        batches = max(10, int(sweeps * len(region) / batch))
        left = self.remaining()
        for done in range(batches):
            progress = max(done / batches, (left - self.remaining()) / max(seconds, 1e-9))
            if progress >= 1 or self.remaining() <= 0:
                break
            level = warmth * (1 - progress)
            width = self._capacity * NARROW * (WIDE / NARROW) ** level
            heat = COLD * (HOT / COLD) ** level
            gain = PRICE_GAIN if start.scarcity.any() else max(PRICE_GAIN, 1 - 5 * progress)
            price = cell["time_cost"] + scarcity + self.price_scale
            overload = np.clip((kept.cell["load"] - cell["limit"]) / width, -0.5, 0.5)
            scarcity = np.clip(
                scarcity + gain * price * overload * width / self._capacity * LATE_GAIN ** (1 - level),
                0,
                self._strict.cell["wall"],
            )
            prices.cell["knee"] = cell["limit"] - scarcity / price * width
            prices.cell["curve"], prices.cell["scarcity"] = price / width / 2, scarcity
            prices.cell["setup"] = (price + cell["changeover_cost"]) * self._setup_time + self._setup_cost
            if len(plant.material):
                trace_materials(plant, kept.usage, spare)
                moved = self._materials.moved(
                    prices.material, -gain / 2 * np.clip(spare / self._materials.usual_usage, -1, 1)
                )
                prices.material[...] = np.where(plant.material["ordered"][:, None], prices.material, moved)
            anneal(plant, trial, kept, prices, self._scratch, region, batch, heat, False)
        return Candidate(kept, np.inf, scarcity, prices.material)

    def finish(self, draft: Candidate, region: Ints, *, keep_slots: bool = False) -> Candidate:
        """Make a plan of an annealed schedule, in place."""
        self._size(draft.schedule, keep_slots)
        return replace(draft, cost=self.descend(draft.schedule, region, 1))

    def _size(self, schedule: Schedule, keep_slots: bool) -> None:
        """Give the schedule's runs their best quantities."""
        self.cost(schedule)
        model, quantity = self.sizing, schedule.quantity.copy()
        model.take_runs(schedule)
        if keep_slots:
            model.hold_slots(model.booked(schedule))
        value = np.inf
        for turn in range(6):
            model.follow_stockouts(quantity, lenient=turn % 2 == 0)
            if not model.solve(quantity, self.remaining):
                return
            value, before = model.lp.objective, value
            if before - value < 1e-7 * abs(value) and turn > 1:
                break
        if model.slots.size and not keep_slots and model.round_slots(self.remaining):
            model.solve(quantity, self.remaining)
        model.keep_lot_rules(quantity, self.remaining)
        resize(schedule, self.plant, quantity)

    def descend(self, schedule: Schedule, region: Ints, sweeps: float) -> float:
        """Improve the schedule at true costs and hard limits. Returns its cost."""
        self.cost(schedule)
        trial, moves = schedule.clone(), int(sweeps * len(region))
        for done in range(0, moves, 5000):
            if self.remaining() > 0:
                count = min(5000, moves - done)
                anneal(self.plant, trial, schedule, self._strict, self._scratch, region, count, 0.0, True)
        return self.cost(schedule)
