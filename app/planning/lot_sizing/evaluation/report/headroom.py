"""What a solution leaves free, and what it would take to make more of an item on top of it."""

import math
from typing import NamedTuple

from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.loads import booked_time, family_of, family_times
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import Product


class Addition(NamedTuple):
    """More of an item on one line in one period."""

    time: float
    free_time: float
    cost: float
    """Of the run, its time and the materials to order. Time that is not there is priced without overtime."""
    unit_costs: float
    """The part of `cost` that the same units would also cause in a later run."""
    lacking: tuple[str, float] | None
    """An imposed material that would run out, and by how much."""

    @property
    def fits(self) -> bool:
        return self.time <= self.free_time + 1e-9


class Headroom:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        plan, count = outcome.plan, outcome.count
        self._materials = {material.id: material for material in plan.materials}
        self._spare = {material: _spare_units(balance) for material, balance in outcome.materials.items()}
        self._used = [[outcome.used(m, t) for t in range(count)] for m in range(len(plan.lines))]
        self._free = [
            [max(outcome.time_limit(m, t) - u, 0.0) for t, u in enumerate(row)] for m, row in enumerate(self._used)
        ]
        self._families = {
            (m, t): family_times(load.runs, load.setups)
            for (m, t), load in outcome.loads.items()
            if plan.lines[m].slot_length
        }
        self._insertions: dict[tuple[int, int, object], float] = {}
        self.running = {
            (m, t, run.item.id): run.quantity for (m, t), load in outcome.loads.items() for run in load.runs
        }
        """The quantity of each run, by line, period and item."""

    def adding(self, item: ItemArrays, product: Product, m: int, t: int, quantity: float) -> Addition:
        """Enlarge the item's run on line `m` in period `t` by `quantity`, or insert one where it takes least time."""
        line, free, time_cost = self._outcome.plan.lines[m], self._free[m][t], self._outcome.lines[m].time_cost[t]
        time, cost = product.unit_time * quantity, product.unit_cost * quantity
        unit_costs = cost + time * time_cost
        if (m, t, item.id) not in self.running:
            time, cost = time + product.setup_time, cost + product.setup_cost
            if time <= free and (line.changeovers or line.changeover_rules):
                changeover = self._insertion(item, m, t)
                time, cost = time + changeover, cost + changeover * line.changeover_cost
        if line.slot_length is not None:
            worked = self._families.get((m, t), {}).get(family_of(item.given), 0.0)
            time = booked_time(worked + time, line.slot_length) - booked_time(worked, line.slot_length)
        cost += time * time_cost
        if time <= free + 1e-9 and (over := self._used[m][t] + time - self._outcome.lines[m].capacity[t]) > 0:
            cost += min(over, time) * self._outcome.lines[m].overtime_cost[t]
        lacking = None
        for name, each in item.materials.items():
            material, missing = self._materials[name], each * quantity - self._spare[name][t]
            if missing <= 1e-9:
                continue
            if material.arrivals is not None:
                lacking = lacking or (name, missing)
                continue
            bought = material.lot_size * math.ceil(missing / material.lot_size) if material.lot_size else missing
            cost += bought * material.unit_cost
            unit_costs += missing * material.unit_cost
            if material.shelf_life is not None:
                cost += (bought - missing) * material.waste_cost
        return Addition(time, free, cost, unit_costs, lacking)

    def _insertion(self, item: ItemArrays, m: int, t: int) -> float:
        """The least changeover time that one more run adds, with the others left in their order."""
        line, load = self._outcome.lines[m], self._outcome.loads.get((m, t))
        if load is None:
            return 0.0
        key = (m, t, item.id if line.given.changeovers else tuple(item.given.attributes.items()))
        if key not in self._insertions:
            into = [0.0, *(line.changeover_time(run.item.given, item.given) for run in load.runs)]
            out_of = [*(line.changeover_time(item.given, run.item.given) for run in load.runs), 0.0]
            added = (a + b - saved for a, b, saved in zip(into, out_of, [*load.changeovers, 0.0], strict=True))
            self._insertions[key] = max(min(added), 0.0)
        return self._insertions[key]


def _spare_units(balance: Balance) -> list[float]:
    """What each period could use on top without starving a later one."""
    spare, later = [], math.inf
    for waste, closing in zip(reversed(balance.waste), reversed(balance.closing), strict=True):
        later = waste + min(closing, later)
        spare.append(later)
    return spare[::-1]
