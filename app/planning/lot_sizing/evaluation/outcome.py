"""What follows from a solution's decisions: the load of every line and the balance of every item and material."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from operator import add

from app.planning.core.kind import once_per_plan
from app.planning.lot_sizing.arrays import ItemArrays, arrays_of
from app.planning.lot_sizing.arrays.stocks import ReplayedItem
from app.planning.lot_sizing.evaluation.balances import (
    Balance,
    item_balance,
    material_balance,
    output_of,
    reserved_for_runs,
)
from app.planning.lot_sizing.evaluation.loads import Load, Placed, load_of
from app.planning.lot_sizing.schema import Delivery, LotSizingPlan, Run


class Outcome:
    """Lines and periods go by index; items, materials and resources by id. Each part is worked out when first read.

    Runs and deliveries that name something the plan lacks have no effect.
    """

    def __init__(self, plan: LotSizingPlan, runs: Sequence[Run], deliveries: Sequence[Delivery] = ()) -> None:
        self.plan, self.runs, self.deliveries = plan, runs, deliveries
        self.arrays = arrays = arrays_of(plan)
        self.labels, self.count, self.periods = arrays.timeline.labels, arrays.timeline.count, arrays.timeline.index
        self.items, self.lines, self.makers = arrays.items, arrays.lines, arrays.makers
        self.products = {(line.id, p.item): (m, p) for m, line in enumerate(plan.lines) for p in line.products}

    @staticmethod
    def of_fixed_runs(plan: LotSizingPlan) -> "Outcome":
        return _Forced(plan, arrays_of(plan).fixed_runs)

    @cached_property
    def forced(self) -> "Outcome":
        """What happens with the fixed runs alone. No limit is tighter than this."""
        return Outcome.of_fixed_runs(self.plan)

    @cached_property
    def loads(self) -> dict[tuple[int, int], Load]:
        """By line and period, for those that have runs."""
        cells: dict[tuple[int, int], list[Placed]] = {}
        for position, run in enumerate(self.runs):
            made, period = self.products.get((run.line, run.item)), self.periods.get(run.period)
            if made is not None and period is not None:
                placed = Placed(position, self.items[run.item], made[1], run.quantity)
                self._place(cells.setdefault((made[0], period), []), made[0], period, placed)
        loads = {}
        for m, line in enumerate(self.lines):
            carried = self.items.get(line.given.last_item or "")
            for t, carry_over in enumerate(line.carry_over):
                carried = carried if carry_over else None
                if runs := cells.get((m, t)):
                    loads[m, t], carried = load_of(line, runs, carried), runs[-1].item
        return loads

    def _place(self, runs: list[Placed], line: int, period: int, run: Placed) -> None:
        """The fixed runs of one item follow each other, wherever the solution lists them."""
        if self._fixed and (most := self._fixed.get((line, period, run.item.id), 0)) > 1:
            same = [k for k, other in enumerate(runs) if other.item is run.item]
            if 0 < len(same) < most:
                runs.insert(same[-1] + 1, run._replace(shares_setup=True))
                return
        runs.append(run)

    @cached_property
    def made(self) -> dict[str, list[float]]:
        """Units of each item, in the period of the run."""
        made = {item: [0.0] * self.count for item in self.items}
        for (_, period), load in self.loads.items():
            for run in load.runs:
                made[run.item.id][period] += run.quantity
        return made

    def output(self, item: ItemArrays) -> list[float]:
        """Units in the period in which they leave quarantine."""
        return output_of(item, self.made[item.id])

    @cached_property
    def needed(self) -> dict[str, list[float]]:
        """Units that the runs of each period take of each item that is a component."""
        return self._needs({item.id: item.components for item in self.items.values()})

    def _needs(self, recipes: dict[str, dict[str, float]]) -> dict[str, list[float]]:
        needed: dict[str, list[float]] = {}
        for item, recipe in recipes.items():
            for part, each in recipe.items():
                so_far = needed.get(part) or [0.0] * self.count
                needed[part] = [need + each * units for need, units in zip(so_far, self.made[item], strict=True)]
        return needed

    @cached_property
    def stocks(self) -> dict[str, Balance]:
        return {name: self._balance(item) for name, item in self.items.items()}

    def _balance(self, item: ItemArrays) -> Balance:
        made, needed = self.made[item.id], self.needed.get(item.id)
        if needed and isinstance(item.given, ReplayedItem):
            return item_balance(item, made, needed, reserved_for_runs(item, made, needed))
        return item_balance(item, made, needed)

    @cached_property
    def ordered(self) -> dict[str, list[float]]:
        """Units of each material that the solution orders, in the period of their delivery."""
        ordered = {name: [0.0] * self.count for name in self.arrays.materials}
        for delivery in self.deliveries:
            material, period = self.arrays.materials.get(delivery.material), self.periods.get(delivery.period)
            if material is not None and period is not None and material.given.arrivals is None:
                ordered[material.id][period] += delivery.lots * (material.given.lot_size or 1.0)
        return ordered

    @cached_property
    def delivered(self) -> dict[str, list[float]]:
        """Units of each material: ordered, on open orders or imposed."""
        return {
            name: [units + more for units, more in zip(self.ordered[name], material.receipts, strict=True)]
            for name, material in self.arrays.materials.items()
        }

    @cached_property
    def materials_needed(self) -> dict[str, list[float]]:
        """Units that each period takes of each material, for its runs and to make good a negative stock."""
        needed = self._needs({item.id: item.materials for item in self.items.values()})
        return {
            name: list(map(add, needed[name], material.owed)) if name in needed else material.owed
            for name, material in self.arrays.materials.items()
        }

    @cached_property
    def materials(self) -> dict[str, Balance]:
        return {
            name: material_balance(material, self.ordered[name], self.materials_needed[name])
            for name, material in self.arrays.materials.items()
        }

    @cached_property
    def resources(self) -> dict[str, list[float]]:
        """The time taken of each resource in each period."""
        taken = {name: [0.0] * self.count for name in self.arrays.resources}
        for (_, period), load in self.loads.items():
            for name, time in load.resources.items():
                taken[name][period] += time
        return taken

    @cached_property
    def line_time(self) -> list[list[float]]:
        """The time used of each line in each period."""
        used = [[0.0] * self.count for _ in self.lines]
        for (m, t), load in self.loads.items():
            used[m][t] = load.used
        return used

    def used(self, line: int, period: int) -> float:
        load = self.loads.get((line, period))
        return 0.0 if load is None else load.used

    def is_fixed(self, line: int, period: int, item: ItemArrays) -> bool:
        return (line, period, item.id) in self._fixed

    @cached_property
    def _fixed(self) -> dict[tuple[int, int, str], int]:
        """How many fixed runs there are, by line, period and item."""
        runs = self.arrays.fixed_runs
        return Counter((self.products[run.line, run.item][0], self.periods[run.period], run.item) for run in runs)

    def time_limit(self, line: int, period: int) -> float:
        """The stated limit, raised to what the fixed runs take."""
        return max(self.lines[line].limit[period], self.forced.used(line, period))

    def resource_limits(self, resource: str) -> list[float]:
        """The stated limits, raised to what the fixed runs take."""
        return list(map(max, self.arrays.resources[resource].limit, self.forced.resources[resource]))

    def stock_limits(self, item: ItemArrays) -> list[float] | None:
        """The stated caps, raised to what opening stock, receipts and fixed runs leave."""
        return None if item.cap is None else list(map(max, item.cap, self.forced.stocks[item.id].closing))


class _Forced(Outcome):
    @cached_property
    def stocks(self) -> dict[str, Balance]:
        return _forced_stocks(self.plan)


@once_per_plan
def _forced_stocks(plan: LotSizingPlan) -> dict[str, Balance]:
    """The warnings, the methods and every check of a job read these."""
    return Outcome(plan, arrays_of(plan).fixed_runs).stocks
