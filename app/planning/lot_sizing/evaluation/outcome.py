"""What follows from a solution's decisions: the load of every line and the balance of every item and material."""

from collections.abc import Sequence
from functools import cached_property

from app.planning.core.documents import per_period, period_labels
from app.planning.lot_sizing.evaluation.balances import Balance, item_balance, material_balance
from app.planning.lot_sizing.evaluation.loads import Load, Placed, load_of
from app.planning.lot_sizing.readings import stock_caps
from app.planning.lot_sizing.schema import Delivery, Item, LotSizingPlan, Product, Run


class Outcome:
    """Lines and periods go by index, items and materials by id. Each part is worked out when it is first read.

    Runs and deliveries that name something the plan lacks have no effect.
    """

    def __init__(self, plan: LotSizingPlan, runs: Sequence[Run], deliveries: Sequence[Delivery] = ()) -> None:
        self.plan, self.runs, self.deliveries = plan, runs, deliveries
        self.labels = period_labels(plan.periods)
        self.count = len(self.labels)
        self.periods = {label: t for t, label in enumerate(self.labels)}
        self.items = {item.id: item for item in plan.items}
        self.products = {(line.id, p.item): (m, p) for m, line in enumerate(plan.lines) for p in line.products}

    @cached_property
    def makers(self) -> dict[str, list[tuple[int, Product]]]:
        """The lines that can make each item."""
        makers: dict[str, list[tuple[int, Product]]] = {item: [] for item in self.items}
        for (_, item), made in self.products.items():
            makers[item].append(made)
        return makers

    @cached_property
    def loads(self) -> dict[tuple[int, int], Load]:
        """By line and period, for those that have runs."""
        cells: dict[tuple[int, int], list[Placed]] = {}
        for position, run in enumerate(self.runs):
            made, period = self.products.get((run.line, run.item)), self.periods.get(run.period)
            if made is not None and period is not None:
                placed = Placed(position, self.items[run.item], made[1], run.quantity)
                cells.setdefault((made[0], period), []).append(placed)
        return {cell: load_of(self.plan.lines[cell[0]], cells[cell]) for cell in sorted(cells)}

    @cached_property
    def made(self) -> dict[str, list[float]]:
        """Units of each item, in the period of the run."""
        made = {item: [0.0] * self.count for item in self.items}
        for (_, period), load in self.loads.items():
            for run in load.runs:
                made[run.item.id][period] += run.quantity
        return made

    def output(self, item: Item) -> list[float]:
        """Units in the period in which they leave quarantine."""
        delay = min(item.lead_time, self.count)
        return [0.0] * delay + self.made[item.id][: self.count - delay]

    @cached_property
    def stocks(self) -> dict[str, Balance]:
        return {item.id: item_balance(item, self.labels, self.output(item)) for item in self.plan.items}

    @cached_property
    def delivered(self) -> dict[str, list[float]]:
        """Units of each material, ordered or imposed."""
        ordered = {m.id: [0.0] * self.count for m in self.plan.materials}
        for delivery in self.deliveries:
            if delivery.material in ordered and delivery.period in self.periods:
                ordered[delivery.material][self.periods[delivery.period]] += delivery.lots
        delivered = {}
        for material in self.plan.materials:
            lots = ordered[material.id] if material.arrivals is None else per_period(material.arrivals, self.count)
            delivered[material.id] = [count * (material.lot_size or 1.0) for count in lots]
        return delivered

    @cached_property
    def materials(self) -> dict[str, Balance]:
        needed = {material.id: [0.0] * self.count for material in self.plan.materials}
        for item in self.plan.items:
            for material, each in item.recipe.items():
                made = self.made[item.id]
                needed[material] = [need + each * units for need, units in zip(needed[material], made, strict=True)]
        return {m.id: material_balance(m, self.labels, self.delivered[m.id], needed[m.id]) for m in self.plan.materials}

    @cached_property
    def forced(self) -> "Outcome":
        """What happens with the fixed runs alone. No limit is tighter than this."""
        return Outcome(self.plan, self.plan.fixed_runs)

    @cached_property
    def capacities(self) -> list[list[float]]:
        return [per_period(line.capacity, self.count) for line in self.plan.lines]

    @cached_property
    def stated_limits(self) -> list[list[float]]:
        """Capacity plus the most overtime, by line and period."""
        return [
            [
                planned + extra
                for planned, extra in zip(capacity, per_period(line.max_overtime, self.count), strict=True)
            ]
            for line, capacity in zip(self.plan.lines, self.capacities, strict=True)
        ]

    def used(self, line: int, period: int) -> float:
        load = self.loads.get((line, period))
        return 0.0 if load is None else load.used

    def is_fixed(self, line: int, period: int, item: Item) -> bool:
        return (line, period, item.id) in self._fixed

    @cached_property
    def _fixed(self) -> set[tuple[int, int, str]]:
        return {(m, t, run.item.id) for (m, t), load in self.forced.loads.items() for run in load.runs}

    def time_limit(self, line: int, period: int) -> float:
        """The stated limit, raised to what the fixed runs take."""
        return max(self.stated_limits[line][period], self.forced.used(line, period))

    def stock_limits(self, item: Item) -> list[float] | None:
        """The stated caps, raised to what opening stock, receipts and fixed runs leave."""
        caps = stock_caps(item, self.count)
        if caps is None:
            return None
        return list(map(max, caps, item_balance(item, self.labels, self.forced.output(item)).closing))
