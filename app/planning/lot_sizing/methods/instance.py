"""A plan as arrays, which is how every method reads it. The checker does not use this."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.core.documents import per_period, period_labels
from app.planning.lot_sizing import readings
from app.planning.lot_sizing.schema import (
    SMALLEST_RUN,
    TOLERANCE,
    Delivery,
    Item,
    Line,
    LotSizingPlan,
    LotSizingSolution,
    Run,
    StockLot,
)

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Items(NamedTuple):
    """By item, or by item and period."""

    demand: Floats
    receipts: Floats
    opening: Floats  # by item and last usable period; the extra last column outlasts the horizon
    target: Floats
    cap: Floats  # on closing stock, raised to what opening stock, receipts and fixed runs force; may be infinite
    holding_cost: Floats
    shortfall_cost: Floats
    lost_sale_cost: Floats  # 0 where `may_lose` is false
    may_lose: NDArray[np.bool_]
    backlog_cost: Floats
    max_wait: Ints  # 0 without backlog
    shelf_life: Ints  # the number of periods when it keeps
    waste_cost: Floats
    min_lot: Floats  # the smallest run that all lot rules allow
    max_lot: Floats  # the largest; infinite without a limit, and below `min_lot` when the rules allow none
    multiple: Floats  # 0 for any quantity
    lead_time: Ints
    family: Ints
    recipe: Floats  # by item and material


class Lines(NamedTuple):
    """By line, or by line and period."""

    capacity: Floats
    limit: Floats  # capacity plus overtime, raised to what fixed runs force
    time_cost: Floats
    overtime_cost: Floats
    changeover_cost: Floats
    slot_length: Floats  # 0 without slots
    first_product: Ints  # line m makes products first_product[m] to first_product[m + 1] - 1


class Products(NamedTuple):
    """By product: an item on a line."""

    item: Ints
    line: Ints
    unit_time: Floats
    unit_cost: Floats
    setup_time: Floats
    setup_cost: Floats


class Materials(NamedTuple):
    """By material, or by material and period."""

    ordered: NDArray[np.bool_]
    lot_size: Floats  # 0 when any quantity can be ordered
    arrivals: Floats  # in units
    opening: Floats  # as for items
    shelf_life: Ints
    unit_cost: Floats
    waste_cost: Floats


class Lot(NamedTuple):
    """A run, by index."""

    product: int
    period: int
    quantity: float


@dataclass(frozen=True)
class Instance:
    plan: LotSizingPlan
    labels: list[str]
    items: Items
    lines: Lines
    products: Products
    materials: Materials
    changeovers: list[Floats]  # for each line, the time between its products, counted from its first
    fixed: list[Lot]  # in the order of `plan.fixed_runs`
    frozen: int

    @property
    def periods(self) -> int:
        return len(self.labels)

    def products_of(self, line: int) -> range:
        return range(self.lines.first_product[line], self.lines.first_product[line + 1])

    def lots(self, runs: Iterable[Run]) -> list[Lot]:
        """The runs by index, without those that name something the plan lacks."""
        return _lots(self.plan, self.labels, runs)

    def solution(self, lots: Iterable[Lot], orders: Floats | None = None) -> LotSizingSolution:
        """The document for `lots`, which include the fixed ones and are in order within each line and period.

        `orders` holds the units delivered, by material and period.
        """
        fixed = {(lot.product, lot.period): run for lot, run in zip(self.fixed, self.plan.fixed_runs, strict=True)}
        line, item = self.products.line.tolist(), self.products.item.tolist()
        runs = [
            fixed.get((product, period))
            or Run.model_construct(
                line=self.plan.lines[line[product]].id,
                period=self.labels[period],
                item=self.plan.items[item[product]].id,
                quantity=round(float(quantity), 9),
                id=None,
                metadata=None,
            )
            for product, period, quantity in sorted(lots, key=lambda lot: (line[lot.product], lot.period))
        ]
        deliveries = []
        if orders is not None:
            for material, units in zip(self.plan.materials, orders.tolist(), strict=True):
                counts = (round(u / material.lot_size) if material.lot_size else round(u, 9) for u in units)
                deliveries += [
                    Delivery.model_construct(material=material.id, period=label, lots=float(count))
                    for label, count in zip(self.labels, counts, strict=True)
                    if count > 0 and material.arrivals is None
                ]
        return LotSizingSolution.model_construct(runs=runs, deliveries=deliveries)


def build_instance(plan: LotSizingPlan) -> Instance:
    labels = period_labels(plan.periods)
    by_id = {item.id: item for item in plan.items}
    instance = Instance(
        plan=plan,
        labels=labels,
        items=_items(plan, labels),
        lines=_lines(plan, len(labels)),
        products=_products(plan),
        materials=_materials(plan, labels),
        changeovers=[_changeovers(line, [by_id[p.item] for p in line.products]) for line in plan.lines],
        fixed=_lots(plan, labels, plan.fixed_runs),
        frozen=min(plan.frozen_periods, len(labels)),
    )
    _raise_stock_caps(instance)
    _raise_line_limits(instance)
    return instance


def _floats(values: Iterable[float]) -> Floats:
    return np.array(list(values), dtype=np.float64)


def _ints(values: Iterable[int]) -> Ints:
    return np.array(list(values), dtype=np.int64)


def _table(values: Iterable[float | list[float] | None], count: int) -> Floats:
    return np.array([per_period(value or 0.0, count) for value in values], dtype=np.float64).reshape(-1, count)


def _at_most(count: int, value: int | None) -> int:
    return count if value is None else min(value, count)


def _opening(stocks: Sequence[tuple[float | list[StockLot], int | None]], labels: list[str]) -> Floats:
    opening = np.zeros((len(stocks), len(labels) + 1))
    for row, (stock, shelf_life) in zip(opening, stocks, strict=True):
        for last, quantity in readings.opening_lots(stock, shelf_life, labels):
            row[last] += quantity
    return opening


def _lot_range(item: Item) -> tuple[float, float]:
    least, most, step = max(item.min_lot, SMALLEST_RUN), item.max_lot or math.inf, item.lot_multiple
    if step is None:
        return least, most
    return step * max(1, math.ceil(least / step - 1e-9)), step * float(np.floor(most / step + 1e-9))


def _items(plan: LotSizingPlan, labels: list[str]) -> Items:
    items, count = plan.items, len(labels)
    families: dict[str | int, int] = {}
    return Items(
        demand=_table((item.demand for item in items), count),
        receipts=_table((item.receipts for item in items), count),
        opening=_opening([(item.initial_stock, item.shelf_life) for item in items], labels),
        target=_table((readings.safety_targets(item, count) for item in items), count),
        cap=_table((readings.stock_caps(item, count) or math.inf for item in items), count),
        holding_cost=_table((item.holding_cost for item in items), count),
        shortfall_cost=_table((item.shortfall_cost for item in items), count),
        lost_sale_cost=_table((item.lost_sale_cost for item in items), count),
        may_lose=np.array([item.lost_sale_cost is not None for item in items]),
        backlog_cost=_table((item.backlog_cost for item in items), count),
        max_wait=_ints(0 if i.backlog_cost is None else _at_most(count, i.max_backlog_periods) for i in items),
        shelf_life=_ints(_at_most(count, item.shelf_life) for item in items),
        waste_cost=_floats(item.waste_cost for item in items),
        min_lot=_floats(_lot_range(item)[0] for item in items),
        max_lot=_floats(_lot_range(item)[1] for item in items),
        multiple=_floats(item.lot_multiple or 0.0 for item in items),
        lead_time=_ints(_at_most(count, item.lead_time) for item in items),
        family=_ints(families.setdefault(item.family or i, len(families)) for i, item in enumerate(items)),
        recipe=np.array([[item.recipe.get(m.id, 0.0) for m in plan.materials] for item in items], dtype=np.float64),
    )


def _lines(plan: LotSizingPlan, count: int) -> Lines:
    capacity = _table((line.capacity for line in plan.lines), count)
    return Lines(
        capacity=capacity,
        limit=capacity + _table((line.max_overtime for line in plan.lines), count),
        time_cost=_table((line.time_cost for line in plan.lines), count),
        overtime_cost=_table((line.overtime_cost for line in plan.lines), count),
        changeover_cost=_floats(line.changeover_cost for line in plan.lines),
        slot_length=_floats(line.slot_length or 0.0 for line in plan.lines),
        first_product=np.cumsum([0, *(len(line.products) for line in plan.lines)], dtype=np.int64),
    )


def _products(plan: LotSizingPlan) -> Products:
    index = {item.id: i for i, item in enumerate(plan.items)}
    made = [product for line in plan.lines for product in line.products]
    return Products(
        item=_ints(index[product.item] for product in made),
        line=_ints(m for m, line in enumerate(plan.lines) for _ in line.products),
        unit_time=_floats(product.unit_time for product in made),
        unit_cost=_floats(product.unit_cost for product in made),
        setup_time=_floats(product.setup_time for product in made),
        setup_cost=_floats(product.setup_cost for product in made),
    )


def _materials(plan: LotSizingPlan, labels: list[str]) -> Materials:
    materials = plan.materials
    units_in_lot = _floats(material.lot_size or 1.0 for material in materials)
    return Materials(
        ordered=np.array([material.arrivals is None for material in materials], dtype=np.bool_),
        lot_size=_floats(material.lot_size or 0.0 for material in materials),
        arrivals=_table((material.arrivals for material in materials), len(labels)) * units_in_lot[:, None],
        opening=_opening([(material.initial_stock, material.shelf_life) for material in materials], labels),
        shelf_life=_ints(_at_most(len(labels), material.shelf_life) for material in materials),
        unit_cost=_floats(material.unit_cost for material in materials),
        waste_cost=_floats(material.waste_cost for material in materials),
    )


def _changeovers(line: Line, items: list[Item]) -> Floats:
    times = np.zeros((len(items), len(items)))
    for attribute, rule in line.changeover_rules.items():
        states: dict[str, int] = {}
        state = _ints(states.setdefault(item.attributes.get(attribute, ""), len(states)) for item in items)
        between = _floats(rule.get(a, {}).get(b, 0.0) for a in states for b in states)
        times = np.maximum(times, between.reshape(len(states), len(states))[np.ix_(state, state)])
    index = {item.id: k for k, item in enumerate(items)}
    for before, row in line.changeovers.items():
        for after, time in row.items():
            if before in index and after in index:
                times[index[before], index[after]] = time
    np.fill_diagonal(times, 0.0)
    return times


def _lots(plan: LotSizingPlan, labels: list[str], runs: Iterable[Run]) -> list[Lot]:
    pairs = ((line.id, product.item) for line in plan.lines for product in line.products)
    product = {pair: p for p, pair in enumerate(pairs)}
    period = {label: t for t, label in enumerate(labels)}
    return [
        Lot(product[run.line, run.item], period[run.period], run.quantity)
        for run in runs
        if (run.line, run.item) in product and run.period in period
    ]


def unplanned_stock(instance: Instance) -> tuple[Floats, Floats, Floats]:
    """Inflow, closing stock and waste, by item and period, when nothing but the fixed runs is made."""
    items, count = instance.items, instance.periods
    inflow = items.receipts.copy()
    for product, period, quantity in instance.fixed:
        item = instance.products.item[product]
        if period + items.lead_time[item] < count:
            inflow[item, period + items.lead_time[item]] += quantity
    stock, waiting = items.opening.copy(), np.zeros_like(inflow)
    closing, waste = np.zeros_like(inflow), np.zeros_like(inflow)
    rows, periods = np.arange(len(inflow)), np.arange(count)
    for t in range(count):
        stock[rows, np.minimum(t + items.shelf_life, count)] += inflow[:, t]
        waiting[:, t] = items.demand[:, t]
        served = np.minimum(stock.sum(axis=1), waiting.sum(axis=1))[:, None]
        stock, waiting = (np.clip(np.cumsum(queue, axis=1) - served, 0, queue) for queue in (stock, waiting))
        waiting[periods + items.max_wait[:, None] <= t] = 0
        waste[:, t], stock[:, t] = stock[:, t], 0
        closing[:, t] = stock.sum(axis=1)
    return inflow, closing, waste


def _raise_stock_caps(instance: Instance) -> None:
    """Rule 4: the stock that remains when nothing but the fixed runs is made is always allowed."""
    np.maximum(instance.items.cap, unplanned_stock(instance)[1], out=instance.items.cap)


def _raise_line_limits(instance: Instance) -> None:
    """Rule 4: the time that the fixed runs take by themselves is always allowed."""
    products, lines = instance.products, instance.lines
    cells: dict[tuple[int, int], list[Lot]] = {}
    for lot in instance.fixed:
        cells.setdefault((products.line[lot.product], lot.period), []).append(lot)
    for (line, period), lots in cells.items():
        made = _ints(lot.product for lot in lots)
        times = products.setup_time[made] + products.unit_time[made] * [lot.quantity for lot in lots]
        if slot := lines.slot_length[line]:
            by_family = np.bincount(instance.items.family[products.item[made]], weights=times)
            used = slot * np.ceil(np.maximum(by_family - TOLERANCE, 0) / slot).sum()
        else:
            local = made - lines.first_product[line]
            used = times.sum() + instance.changeovers[line][local[:-1], local[1:]].sum()
        lines.limit[line, period] = max(lines.limit[line, period], used)
